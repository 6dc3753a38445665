"""Checking a large workbook, against loading it with openpyxl and against one a tenth its size."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import openpyxl
from harness import PROGRAM, Word

FORMULAS = (
    "=A{0}*B{0}",
    '=IF(C{0}>100,"big","small")',
    "=ROUND(C{0}*(1+$A$1/100),2)",
    "=SUM(E$1:E{0})",
    "=IFERROR(VLOOKUP(A{0},$A$1:$B$50,2,FALSE),0)",
)


def write(path: Path, formulas: int) -> None:
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet("Data")
    for row in range(1, formulas // len(FORMULAS) + 1):
        sheet.append([row % 97, row % 13, *(formula.format(row) for formula in FORMULAS)])
    book.save(path)


def measure(*command: Word) -> tuple[float, float]:
    """Seconds, and the peak memory in MiB."""
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{command[0]} failed")
    return time.perf_counter() - start, usage.ru_maxrss / 1024


with tempfile.TemporaryDirectory() as folder:
    small, large = Path(folder, "small.xlsx"), Path(folder, "large.xlsx")
    write(small, 50_000)
    write(large, 500_000)
    tenth, _ = min(measure(PROGRAM, "check", small) for _ in range(3))
    whole, peak = min(measure(PROGRAM, "check", large) for _ in range(3))
    load = "import openpyxl, sys; openpyxl.load_workbook(sys.argv[1])"
    loading, _ = measure(sys.executable, "-c", load, large)
print(f"500,000 formulas: {whole / loading:.2f} of openpyxl's {loading:.1f} s, in {peak:.0f} MiB")
print(f"ten times the cells: {whole / tenth:.1f} times the time")
