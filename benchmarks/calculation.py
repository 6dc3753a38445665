"""Calculating and storing a million formulas, against a tenth of them and against openpyxl."""

import sys
import tempfile
from pathlib import Path

from harness import PROGRAM
from large_workbook import measure, write

with tempfile.TemporaryDirectory() as folder:
    small, large, output = (Path(folder, f"{name}.xlsx") for name in ("small", "large", "output"))
    write(small, 100_000)
    write(large, 1_000_000)
    tenth, _ = min(measure(PROGRAM, "calc", "--output", output, small) for _ in range(3))
    whole, peak = min(measure(PROGRAM, "calc", "--output", output, large) for _ in range(3))
    load = "import openpyxl, sys; openpyxl.load_workbook(sys.argv[1])"
    loading, _ = measure(sys.executable, "-c", load, large)
print(f"1,000,000 formulas: {whole / loading:.2f} of openpyxl's {loading:.1f} s, in {peak:.0f} MiB")
print(f"ten times the rows: {whole / tenth:.1f} times the time")
