"""Reads the case files of tests/answers, and asks the built program what it answers now.

tests/answers/README.md has the format. Run as a program, this rewrites the files' answers.
"""

import argparse
import copy
import difflib
import json
import os
import re
import subprocess
import sys
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

Json = dict[str, Any]

ROOT = Path(__file__).resolve().parents[2]
FOLDER = ROOT / "tests/answers"
PROGRAM = Path(os.environ.get("LASTMILE", ROOT / "build/bin/lastmile"))

INDENT = "    "
CANDIDATES_SHOWN = 3
# The networks' floats vary by CPU, which can move a confidence across one step of its rounding.
CONFIDENCE_SLACK = 0.011
# The search's budgets count states. Its clock is set so far off that it never ends one.
TIME_BUDGET_MS = 3_600_000
# Only a program that hangs takes this long over one file.
TIMEOUT_SECONDS = 900

CONFIDENCE = re.compile(r"^ +(\d\.\d\d) ")
NAMES_TOKEN = re.compile(r"'[^']*'|[^\s:,\[\]{}']+|\S")
KINDS = {"sheet": "SYMBOL_KIND_SHEET", "function": "SYMBOL_KIND_FUNCTION"}


class CaseError(Exception):
    """A case file is malformed, or the program did not answer it."""


@dataclass
class Case:
    place: str
    line: str
    request: Json
    recorded: list[str]


class NamesParser:
    """Turns the short notation of `%names` into the API's symbols."""

    def __init__(self, text: str) -> None:
        self._tokens: list[str] = NAMES_TOKEN.findall(text)[::-1]

    def symbols(self, closer: str = "") -> list[Json]:
        symbols = [self._symbol()]
        while self._skip(","):
            symbols.append(self._symbol())
        if not self._skip(closer):
            raise ValueError(f"expected ',' or '{closer}'" if closer else "expected ','")
        return symbols

    def _symbol(self) -> Json:
        symbol: Json = {"name": self._word()}
        if not self._skip(":"):
            return symbol
        if self._skip("["):
            return symbol | {"kind": "SYMBOL_KIND_TABLE", "members": self.symbols("]")}
        if self._skip("{"):
            return symbol | {"type": "record", "members": self.symbols("}")}
        word = self._word()
        if word == "enum" and self._skip("{"):
            return symbol | {"kind": "SYMBOL_KIND_ENUM", "members": self.symbols("}")}
        if word == "control" and self._skip("{"):
            members = self.symbols("}")
            return symbol | {"type": word, "mainProperty": members[0]["name"], "members": members}
        return symbol | ({"kind": KINDS[word]} if word in KINDS else {"type": word})

    def _word(self) -> str:
        if not self._tokens or self._tokens[-1] in ":,[]{}'":
            raise ValueError("expected a name")
        return self._tokens.pop().strip("'")

    def _skip(self, token: str) -> bool:
        """Takes the token if it is next. The empty token stands for the end."""
        if self._tokens[-1:] != ([token] if token else []):
            return False
        del self._tokens[-1:]
        return True


def merge(into: Json, fields: Json) -> None:
    """Objects are merged and lists are joined. Any other value replaces the earlier one."""
    for key, value in fields.items():
        if isinstance(value, dict) and isinstance(into.get(key), dict):
            merge(into[key], value)
        elif isinstance(value, list) and isinstance(into.get(key), list):
            into[key] += value
        else:
            into[key] = value


def read_setting(line: str) -> Json:
    """The fields of a request that a line such as `%locale de-DE` sets."""
    name, _, value = line[1:].partition(" ")
    if name in ("language", "locale", "form"):
        return {name: value}
    if name == "preset":
        return {"options": {"preset": value}}
    if name == "check":
        return {"check": json.loads(value or "true")}
    if name == "complete":
        return {"context": {"complete": json.loads(value or "true")}}
    if name == "names":
        return {"context": {"symbols": NamesParser(value).symbols()}}
    if name not in ("context", "request"):
        raise ValueError(f"there is no setting %{name}")
    fields = json.loads(value)
    if not isinstance(fields, dict):
        raise ValueError(f"%{name} takes a JSON object")
    return {"context": fields} if name == "context" else fields


def escape(formula: str) -> str:
    """The formula itself if a line can hold it, or else a backslash and a JSON string."""
    if re.fullmatch(r"[^\s#%\\](.*\S)?", formula) and formula.isprintable():
        return formula
    quoted = json.dumps(formula, ensure_ascii=False)
    return "\\" + "".join(c if c.isprintable() else json.dumps(c)[1:-1] for c in quoted)


def unescape(line: str) -> str:
    return str(json.loads(line[1:])) if line.startswith("\\") else line


def read(path: Path) -> list[Case | str]:
    """The file's cases, with its other lines as they stand between them."""
    items: list[Case | str] = []
    whole_file: Json = {"language": path.parent.name}
    settings = whole_file
    for number, line in enumerate(path.read_text("utf-8").removesuffix("\n").split("\n"), 1):
        place = f"{os.path.relpath(path, ROOT)}:{number}"
        try:
            if not line.strip() or line.startswith(("#", "%")):
                items.append(line.rstrip())
                if line.startswith("## "):
                    settings = copy.deepcopy(whole_file)
                elif line.startswith("%"):
                    merge(settings, read_setting(line.rstrip()))
            elif not line[0].isspace():
                request = {"formula": unescape(line)} | copy.deepcopy(settings)
                items.append(Case(place, line, request, []))
            elif items and isinstance(items[-1], Case):
                items[-1].recorded.append(line)
            else:
                raise ValueError("an indented line is an answer, and must follow its formula")
        except ValueError as error:
            raise CaseError(f"{place}: {error}") from error
    return items


def ask(cases: Sequence[Case]) -> list[Json]:
    """The program's response to each case, all from one process."""
    if not cases:
        return []
    command = [str(PROGRAM), "repair", "--file", "-", "--backend", "eigen", "--device", "cpu"]
    done = subprocess.run(
        [*command, "--time-budget-ms", str(TIME_BUDGET_MS)],
        input="".join(json.dumps(case.request) + "\n" for case in cases).encode(),
        capture_output=True,
        # The caller's LASTMILE_NO_MODELS and the like would change the answers.
        env={name: text for name, text in os.environ.items() if not name.startswith("LASTMILE_")},
        timeout=TIMEOUT_SECONDS,
        check=False,
    )
    lines = done.stdout.splitlines()
    if len(lines) != len(cases) or done.returncode not in (0, 1, 2):
        raise CaseError(
            f"{cases[min(len(lines), len(cases) - 1)].place}: here or later, {PROGRAM} ended "
            f"with status {done.returncode}\n{done.stderr.decode(errors='replace')[-2000:]}"
        )
    responses: list[Json] = [json.loads(line) for line in lines]
    for case, response in zip(cases, responses):
        if "error" in response:
            raise CaseError(f"{case.place}: {response['error']['message']}")
    return responses


def describe_problem(problem: Json) -> str:
    span = problem.get("span", {})
    return f"{problem['code']} {span.get('start', 0)}-{span.get('end', 0)}"


def describe_fix(fix: Json) -> str:
    rules = " ".join(dict.fromkeys(edit.get("rule", "") for edit in fix.get("edits", [])))
    safe = " safe" if fix.get("safe") else ""
    return f"{fix.get('confidence', 0):.2f}{safe} [{rules}] {escape(fix.get('formula', ''))}"


def describe(response: Json) -> Iterator[str]:
    """The lines of an answer, before they are indented."""
    outcome = response["outcome"].removeprefix("OUTCOME_").lower().replace("_", " ")
    flags = "".join(f" ({flag})" for flag in ("truncated", "degraded") if response.get(flag))
    faults = ", ".join(map(describe_problem, response.get("diagnostics", [])))
    yield outcome + flags + (f": {faults}" if faults else "")
    yield from map(describe_fix, response.get("candidates", [])[:CANDIDATES_SHOWN])
    for finding in response.get("findings", []):
        severity = finding["severity"].removeprefix("SEVERITY_").lower()
        yield f"{severity}: {describe_problem(finding)}"
        yield from map(describe_fix, finding.get("fixes", [])[:1])


def agree(recorded: str, answered: str) -> bool:
    old, new = CONFIDENCE.match(recorded), CONFIDENCE.match(answered)
    if not old or not new:
        return recorded == answered
    close = abs(float(old[1]) - float(new[1])) <= CONFIDENCE_SLACK
    return close and recorded[old.end() :] == answered[new.end() :]


def refreshed(path: Path) -> str:
    """The file's text with the program's answers. A line that agrees stays as it was recorded."""
    items = read(path)
    responses = iter(ask([item for item in items if isinstance(item, Case)]))
    lines: list[str] = []
    for item in items:
        if isinstance(item, str):
            lines.append(item)
            continue
        lines.append(item.line)
        for line in describe(next(responses)):
            answered = INDENT + line
            lines.append(next((old for old in item.recorded if agree(old, answered)), answered))
    return "\n".join(lines) + "\n"


def difference(path: Path) -> str:
    """A unified diff from the recorded answers to the program's. It is empty if they agree."""
    old, new = path.read_text("utf-8").split("\n"), refreshed(path).split("\n")
    # A change has its formula in view, even in the last line of an answer.
    context = CANDIDATES_SHOWN + 1
    return "\n".join(difflib.unified_diff(old, new, "recorded", "now", n=context, lineterm=""))


def case_files(folder: Path = FOLDER) -> list[Path]:
    return sorted(folder.rglob("*.txt"))


def main() -> int:
    parser = argparse.ArgumentParser("scripts/refresh-answers", description="Records the answers.")
    parser.add_argument("paths", nargs="*", type=Path, default=[FOLDER], help="files or folders")
    given: list[Path] = [path.resolve() for path in parser.parse_args().paths]
    paths = [file for path in given for file in (case_files(path) if path.is_dir() else [path])]
    try:
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            texts = list(pool.map(refreshed, paths))
    except (CaseError, OSError) as error:
        print(error, file=sys.stderr)
        return 1
    changed = [(path, text) for path, text in zip(paths, texts) if text != path.read_text("utf-8")]
    for path, text in changed:
        path.write_text(text, "utf-8")
        print(os.path.relpath(path))
    print(f"{len(changed)} of {len(paths)} files changed")
    return 0


if __name__ == "__main__":
    sys.exit(main())
