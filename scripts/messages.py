#!/usr/bin/env python3
"""Writes messages/template.pot from the code and the packs, and brings each catalog up to it.

scripts/messages.py [--program build/bin/lastmile] [--print]
"""

import argparse
import re
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
FOLDERS = ["engine", "calc", "audit", "formats", "project", "service", "server", "cli"]
KEYWORDS = ["Say:1c,2", "Phrase:1c,2", "SayCount:1c,2,3"]
HEADER = r"""# The messages of lastmile. scripts/messages.py writes this file; see docs/messages.md.
msgid ""
msgstr ""
"Project-Id-Version: lastmile\n"
"MIME-Version: 1.0\n"
"Content-Type: text/plain; charset=UTF-8\n"
"Content-Transfer-Encoding: 8bit\n"
"X-Lastmile-Format: 1\n"
"""


def output_of(*command: str | Path, given: str | None = None) -> str:
    return subprocess.check_output(command, cwd=ROOT, input=given, encoding="utf-8")


def entries_in(template: str) -> list[str]:
    return template.strip().split("\n\n")[1:]


def entries_of_code() -> list[str]:
    sources = sorted(
        str(path.relative_to(ROOT))
        for folder in FOLDERS
        for path in (ROOT / folder).rglob("*")
        if path.suffix in (".cc", ".h")
    )
    template = output_of(
        *("xgettext", "--language=C++", "--from-code=UTF-8", "--output=-", "--no-wrap"),
        *("--add-comments=TRANSLATORS", "--add-location=file", "--keyword"),
        *(f"--keyword={keyword}" for keyword in KEYWORDS),
        *sources,
    )
    # With this flag, gettext and the editors check a translation's holes.
    flag = "#, python-brace-format\nmsgctxt"
    return [re.sub(r"(?m)^(#,.*\n)?msgctxt", flag, entry) for entry in entries_in(template)]


def template_of(program: Path) -> str:
    of_packs = entries_in(output_of(program, "lang", "messages", ROOT / "languages"))
    template = "\n".join([HEADER, *(entry + "\n" for entry in entries_of_code() + of_packs)])
    return output_of("msgcat", "--no-wrap", "-", given=template)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", type=Path, default=ROOT / "build/bin/lastmile")
    parser.add_argument("--print", action="store_true", help="print the template; write nothing")
    options = parser.parse_args()
    text = template_of(options.program.resolve())
    if options.print:
        print(text, end="")
        return
    template = ROOT / "messages/template.pot"
    template.write_text(text, "utf-8")
    for catalog in sorted(template.parent.glob("*.po")):
        merged = output_of("msgmerge", "--quiet", "--previous", catalog, template)
        kept = output_of("msgattrib", "--no-obsolete", "--no-wrap", "-", given=merged)
        catalog.write_text(kept, "utf-8")


if __name__ == "__main__":
    main()
