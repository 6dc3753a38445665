"""A large workbook of five fills, and what a command takes."""

import os
import subprocess
import sys
import time
from collections.abc import Sequence
from pathlib import Path

import openpyxl
from harness import Word

FORMULAS = (
    "=A{0}*B{0}",
    '=IF(C{0}>100,"big","small")',
    "=ROUND(C{0}*(1+$A$1/100),2)",
    "=SUM(E$1:E{0})",
    "=IFERROR(VLOOKUP(A{0},$A$1:$B$50,2,FALSE),0)",
)


def write(path: Path, formulas: int, last_row: Sequence[str] = ()) -> None:
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet("Data")
    for row in range(1, formulas // len(FORMULAS) + 1):
        sheet.append([row % 97, row % 13, *(formula.format(row) for formula in FORMULAS)])
    sheet.append(last_row)
    book.save(path)


def measure(*command: Word) -> tuple[float, float]:
    """Seconds, and the peak memory in MiB."""
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{command[0]} failed")
    return time.perf_counter() - start, usage.ru_maxrss / 1024
