#!/usr/bin/env python3
"""Prints a corpus for `lastmile train`: a list of formulas, and those in real workbooks and apps.

One workbook or app in four is held out, by its name. So is any formula of the others, or of the
list, that has the shape of one of theirs.
"""

import argparse
import gzip
import json
import os
import re
import subprocess
import tempfile
import zlib
from pathlib import Path

ONE_HELD_OUT_IN = 4
# Shorter shapes recur by chance.
SHORTEST_SHAPE = 15
TOKEN = re.compile(r"""//[^\n]*|/\*.*?\*/|("(?:[^"]|"")*"|'(?:[^']|'')*'|[\w$]+\(?|\S)""", re.S)
AS_ON_SCREEN = {r"_xl\w+?\.": "", r"\[#This Row\],": "@"}

Line = dict[str, str]


def shape(formula: str) -> tuple[str, ...]:
    """Its calls and marks. Lists mask the rest."""
    tokens = filter(None, TOKEN.findall(formula.removeprefix("=")))
    return tuple("x" if re.fullmatch(r"""["'].*|[\w$]+""", t, re.S) else t.lower() for t in tokens)


def is_held_out(unit: Path) -> bool:
    return zlib.crc32(unit.name.encode()) % ONE_HELD_OUT_IN == 0


def formulas_in(units: list[Path], language: str) -> list[Line]:
    program = os.environ.get("LASTMILE", str(Path(__file__).parents[1] / "run"))
    with tempfile.TemporaryDirectory() as folder:
        corpus = Path(folder) / "corpus.jsonl"
        # A file that cannot be read is reported, and the others still count.
        command = [
            program,
            "slips",
            "--count",
            "1",
            "--write-corpus",
            str(corpus),
            *map(str, units),
        ]
        subprocess.run(command, stdout=subprocess.DEVNULL, check=False)
        lines = [json.loads(line) for line in corpus.read_bytes().splitlines()]
    for line in lines:
        for stored, shown in AS_ON_SCREEN.items():
            line["formula"] = re.sub(stored, shown, line["formula"])
    return [line | {"source": "files"} for line in lines if line.pop("language") == language]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("language")
    parser.add_argument("formulas", type=Path, help="gzipped JSON Lines")
    parser.add_argument("units", type=Path, nargs="+", help="workbooks, packages, apps' folders")
    parser.add_argument("--held-out", type=Path, help="list the held-out ones in this file")
    arguments = parser.parse_args()
    held = [unit for unit in arguments.units if is_held_out(unit)]
    if arguments.held_out:
        arguments.held_out.write_text("".join(f"{unit}\n" for unit in held))
    unseen = {shape(line["formula"]) for line in formulas_in(held, arguments.language)}
    with gzip.open(arguments.formulas) as listed:
        lines = [json.loads(line) for line in listed]
    lines += formulas_in([u for u in arguments.units if not is_held_out(u)], arguments.language)
    for line in lines:
        if len(own := shape(line["formula"])) < SHORTEST_SHAPE or own not in unseen:
            print(json.dumps(line))


if __name__ == "__main__":
    main()
