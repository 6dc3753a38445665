"""A loan's schedule, from named inputs, a named function and one spilled column."""

import sys

from openpyxl import Workbook
from openpyxl.formatting.rule import DataBarRule
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.datavalidation import DataValidation

wb = Workbook()
ws = wb.active
ws.title = "Loan Inputs"
for row, (name, value) in enumerate([("Principal", 1200), ("Months", 4), ("Fee", 0.1)], 1):
    ws.append([name, value])
    wb.defined_names[name] = DefinedName(name, attr_text=f"{ws.title}!$B${row}")
wb.defined_names["WithFee"] = DefinedName(
    "WithFee", attr_text="=LAMBDA(amount,[extra],amount*(1+IF(ISOMITTED(extra),Fee,extra)))"
)
whole = DataValidation(type="custom", formula1='"B2=INT(B2)"')
whole.add("B2")
ws.add_data_validation(whole)

plan = wb.create_sheet("Schedule")
plan.append(["Month", "Owed", None, "Instalment", "=Principal/Months"])
plan["A2"] = "=SEQUENCE(Months)"
plan["B2"] = "=SCAN(Principal,A2#,LAMBDA(owed,n,owed-$E$1))"
plan["E2"] = "=LET(cost,Principal*Fee,ROUND(cost/Months,2))"
plan["E3"] = "=WithFee(E1,0.5)"
plan["E4"] = '=IFS(E1>500,"high",TRUE,"low")'
bar = DataBarRule("num", 0, "formula", "Loan Inputs!$B$1", color="638EC6")
plan.conditional_formatting.add("B2:B5", bar)
wb.save(sys.argv[1])
