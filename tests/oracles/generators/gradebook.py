"""A gradebook with years as headings, a filter, a link and results by row."""

import sys

from openpyxl import Workbook
from openpyxl.formatting.rule import FormulaRule
from openpyxl.styles import Font
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.hyperlink import Hyperlink
from openpyxl.worksheet.table import Table

wb = Workbook()
ws = wb.active
ws.title = "R&D Class"
ws.append(["Student #", 2024, 2025, "Best", "Grade"])
for student in [("s1", 55, 71), ("s2", 93, 88), ("s3", 64, 60)]:
    ws.append([*student, "=MAX([@[2024]:[2025]])", '=IF([@Best]>=90,"A",IF([@Best]>=70,"B","C"))'])
ws.add_table(Table(displayName="Marks", ref="A1:E4"))
ws.auto_filter.ref = "A1:E4"
ws.conditional_formatting.add("E2:E4", FormulaRule(['OR($E2={"A","B"})'], font=Font(bold=True)))

report = wb.create_sheet("Report")
report["A1"] = "Back to the marks"
report["A1"].hyperlink = Hyperlink("A1", location="R&D Class!A1")
report["A2"] = "=FILTER(Marks[Student #],Marks[Best]>=70)"
report["B2"] = "=BYROW(R&D Class!B2:C4,LAMBDA(marks,AVERAGE(marks)))"
report["D2"] = "=STDEV.P(Marks[2024])>10"
report["D3"] = "=MAX(IF(Marks[2025]>Marks[2024],Marks[2025]))"
grades = DataValidation(type="list", formula1=str(["A", "B", "C"]))
grades.add("D5")
report.add_data_validation(grades)
wb.save(sys.argv[1])
