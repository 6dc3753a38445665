"""Checking a large workbook, against loading it with openpyxl and against one a tenth its size."""

import sys
import tempfile
from pathlib import Path

from harness import PROGRAM
from large_workbook import measure, write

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
