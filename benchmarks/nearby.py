"""What nearby formulas add: real formulas lose a mark, and are repaired with and without them.

Usage: nearby.py FOLDER_OF_WORKBOOKS
"""

import json
import random
import re
import sys
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import openpyxl
from harness import lastmile

MOST_FROM_SHEET = 10
warnings.simplefilter("ignore")


def cases(formulas: list[str], rng: random.Random) -> Iterator[dict[str, Any]]:
    # A fill counts once, though its other cells are still near.
    by_shape = {re.sub(r"\d+", "", formula): i for i, formula in enumerate(formulas)}
    for i in rng.sample(list(by_shape.values()), min(len(by_shape), MOST_FROM_SHEET)):
        formula = formulas[i]
        marks = [m.start() for m in re.finditer(r'"[^"]*"|[(),]', formula) if len(m[0]) == 1]
        if len(marks) > 3:
            at = rng.choice(marks)
            nearby = formulas[max(i - 4, 0) : i] + formulas[i + 1 : i + 5]
            broken = formula[:at] + formula[at + 1 :]
            yield {"broken": broken, "fixed": formula, "context": {"nearbyFormulas": nearby}}


def sheets(folder: Path) -> Iterator[list[str]]:
    for path in sorted(folder.rglob("*.xlsx")):
        try:
            book = openpyxl.load_workbook(path, read_only=True)
            for sheet in book.worksheets:
                rows = sheet.iter_rows(max_row=200, max_col=60, values_only=True)
                yield [v for row in rows for v in row if isinstance(v, str) and v.startswith("=")]
        except Exception as error:
            print(f"openpyxl cannot read {path.name}: {error}", file=sys.stderr)


rng = random.Random(1)
near = [case for formulas in sheets(Path(sys.argv[1])) for case in cases(formulas, rng)]
for name, rows in (("alone", [case | {"context": {}} for case in near]), ("with nearby", near)):
    lines = "\n".join(map(json.dumps, rows)).encode()
    report = json.loads(lastmile("eval", "--json", "-l", "excel", "-", stdin=lines).stdout)
    print(f"{name}: first on {report['top1']} of {report['cases']};", end=" ")
    print(f"confident on {report['confident']}, {report['confidentAndRight']} right")
