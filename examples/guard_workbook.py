"""Writes a workbook with openpyxl, and lets lastmile check it before anybody opens it.

Usage: python guard_workbook.py sales.xlsx
"""

import sys

import openpyxl
from lastmile_formulas import Severity, fix

book = openpyxl.Workbook()
sheet = book.active
for row in (("Item", "Price"), ("pears", 2.5), ("figs", 4)):
    sheet.append(row)
# openpyxl saves both without a word, and Excel can use neither.
sheet["D1"] = "=ROUND(SUM(B2:B3),1"
sheet["D2"] = '=XLOOKUP("figs",A2:A3,B2:B3)'
book.save(sys.argv[1])

report = fix(sys.argv[1])
for change in report.changes:
    print(f"{change.place}: {change.after}")
for problem in report.problems:
    print(f"{problem.place}: {problem.message}", file=sys.stderr)
sys.exit(any(problem.severity is Severity.ERROR for problem in report.problems))
