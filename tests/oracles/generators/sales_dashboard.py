"""A sales dashboard: a table of orders, spilled summaries, a drop-down and a chart."""

import sys

from openpyxl import Workbook
from openpyxl.chart import BarChart, Reference
from openpyxl.formatting.rule import CellIsRule, FormulaRule
from openpyxl.styles import Font, PatternFill
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.table import Table

wb = Workbook()
orders = wb.active
orders.title = "Order Data"
orders.append(["Region", "Units", "Unit Price", "Revenue"])
for order in [("West", 4, 25), ("East", 2, 30), ("West", 1, 50), ("North", 10, 8)]:
    orders.append([*order, "=[@Units]*[@[Unit Price]]"])
orders.add_table(Table(displayName="Orders", ref="A1:D5"))
red = PatternFill("solid", bgColor="FFC7CE")
orders.conditional_formatting.add("A2:A5", CellIsRule("equal", ["West"], fill=red))
orders.conditional_formatting.add("D2:D5", FormulaRule(["D2=MAXIFS(D:D,A:A,A2)"], fill=red))

ws = wb.create_sheet("Dashboard")
ws.append(["Region", "Revenue", None, "Pick a region", "West"])
ws["A1"].font = Font(bold=True)
ws["A2"] = "=SORT(UNIQUE(Orders[Region]))"
ws["B2"] = "=SUMIFS(Orders[Revenue],Orders[Region],A2#)"
ws["E2"] = '=XLOOKUP(E1,Orders[Region],Orders[Units],"none")'
ws["E3"] = "=SUM(Order Data!D2:D5)"
ws["E4"] = '=TEXTJOIN("+",TRUE,IF(Orders[Region]=E1,Orders[Units],""))'
regions = DataValidation(type="list", formula1="East,North,West")
regions.add("E1")
ws.add_data_validation(regions)

chart = BarChart()
chart.add_data(Reference(ws, min_col=2, min_row=1, max_row=4), titles_from_data=True)
ws.add_chart(chart, "G2")
wb.save(sys.argv[1])
