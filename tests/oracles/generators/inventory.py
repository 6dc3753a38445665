"""An inventory by XlsxWriter, which mends some formulas by itself and not others."""

import sys

import xlsxwriter

wb = xlsxwriter.Workbook(sys.argv[1])
ws = wb.add_worksheet("Stock Levels")
rows = [["bolt", 40, 2], ["nut", 5, 1], ["gear", 12, 9]]
ws.add_table("A1:C4", {"name": "Stock", "data": rows})
ws.write_row("A1", ["Item", "Qty", "Cost"])
ws.conditional_format(
    "B2:B4", {"type": "formula", "criteria": "=XOR(B2<10,C2>5)", "format": wb.add_format()}
)

out = wb.add_worksheet("Reorder")
out.write("A1", "=SORTBY(Stock[Item],Stock[Qty])")
out.write("B1", "=Stock[Qty]*Stock[Cost]")
out.write("D1", "=COUNTA(A1#)")
out.write("D2", '=LET(low,MINIFS(Stock[Qty],Stock[Cost],">1"),low*2)')
out.write("D3", "=CONCAT(Stock[Item])")
out.data_validation("D5", {"validate": "list", "source": "=$A$1#"})
out.add_sparkline("E1", {"range": "Stock Levels!B2:B4"})
chart = wb.add_chart({"type": "column"})
chart.add_series({"values": "=Stock Levels!$B$2:$B$4", "categories": "=Stock Levels!$A$2:$A$4"})
out.insert_chart("G2", chart)
wb.close()
