"""The generators' workbooks again, as XlsxWriter writes them for one who knows its whole guide.

Only what holds formulas is written. XlsxWriter adds the functions' prefixes itself.
"""


def sales_dashboard(book):
    orders, board = book.add_worksheet("Order Data"), book.add_worksheet("Dashboard")
    names = ["Region", "Units", "Unit Price", "Revenue"]
    orders.add_table("A1:D5", {"name": "Orders", "columns": [{"header": name} for name in names]})
    revenue = "=Orders[[#This Row],[Units]]*Orders[[#This Row],[Unit Price]]"
    orders.write_column("D2", [revenue] * 4)
    orders.conditional_format("A2:A5", {"type": "cell", "criteria": "==", "value": '"West"'})
    largest = "=D2=_xlfn.MAXIFS(D:D,A:A,A2)"
    orders.conditional_format("D2:D5", {"type": "formula", "criteria": largest})
    board.write_dynamic_array_formula("A2", "=SORT(UNIQUE(Orders[Region]))")
    sums = "=SUMIFS(Orders[Revenue],Orders[Region],ANCHORARRAY(A2))"
    board.write_dynamic_array_formula("B2", sums)
    write_plain(board, "E2", '=_xlfn.XLOOKUP(E1,Orders[Region],Orders[Units],"none")')
    board.write("E3", "=SUM('Order Data'!D2:D5)")
    units = '=TEXTJOIN("+",TRUE,IF(Orders[Region]=E1,Orders[Units],""))'
    board.write_dynamic_array_formula("E4", units)
    board.data_validation("E1", {"validate": "list", "source": ["East", "North", "West"]})
    chart = book.add_chart({"type": "column"})
    chart.add_series({"name": "='Dashboard'!B1", "values": "='Dashboard'!$B$2:$B$4"})
    board.insert_chart("G2", chart)


def loan_model(book):
    inputs, plan = book.add_worksheet("Loan Inputs"), book.add_worksheet("Schedule")
    for row, name in enumerate(["Principal", "Months", "Fee"], 1):
        book.define_name(name, f"='Loan Inputs'!$B${row}")
    extra = "IF(_xlfn.ISOMITTED(_xlpm.extra),Fee,_xlpm.extra)"
    book.define_name("WithFee", f"=_xlfn.LAMBDA(_xlpm.amount,_xlop.extra,_xlpm.amount*(1+{extra}))")
    inputs.data_validation("B2", {"validate": "custom", "value": "=B2=INT(B2)"})
    plan.write("E1", "=Principal/Months")
    plan.write_dynamic_array_formula("A2", "=SEQUENCE(Months)")
    owed = "=SCAN(Principal,ANCHORARRAY(A2),LAMBDA(_xlpm.owed,_xlpm.n,_xlpm.owed-$E$1))"
    plan.write_dynamic_array_formula("B2", owed)
    write_plain(plan, "E2", "=_xlfn.LET(_xlpm.cost,Principal*Fee,ROUND(_xlpm.cost/Months,2))")
    plan.write_dynamic_array_formula("E3", "=WithFee(E1,0.5)")
    plan.write_dynamic_array_formula("E4", '=IFS(E1>500,"high",TRUE,"low")')
    bar = {"type": "data_bar", "max_type": "formula", "max_value": "='Loan Inputs'!$B$1"}
    plan.conditional_format("B2:B5", bar)


def gradebook(book):
    marks, report = book.add_worksheet("R&D Class"), book.add_worksheet("Report")
    names = ["Student #", "2024", "2025", "Best", "Grade"]
    marks.add_table("A1:E4", {"name": "Marks", "columns": [{"header": name} for name in names]})
    best = "Marks[[#This Row],[Best]]"
    marks.write_column("D2", ["=MAX(Marks[[#This Row],[2024]:[2025]])"] * 3)
    marks.write_column("E2", [f'=IF({best}>=90,"A",IF({best}>=70,"B","C"))'] * 3)
    marks.conditional_format("E2:E4", {"type": "formula", "criteria": '=OR($E2="A",$E2="B")'})
    report.write_url("A1", "internal:'R&D Class'!A1")
    report.write_dynamic_array_formula("A2", "=FILTER(Marks[Student '#],Marks[Best]>=70)")
    means = "=BYROW('R&D Class'!B2:C4,LAMBDA(_xlpm.marks,AVERAGE(_xlpm.marks)))"
    report.write_dynamic_array_formula("B2", means)
    report.write("D2", "=STDEV.P(Marks[2024])>10")
    report.write_dynamic_array_formula("D3", "=MAX(IF(Marks[2025]>Marks[2024],Marks[2025]))")
    report.data_validation("D5", {"validate": "list", "source": ["A", "B", "C"]})


def inventory(book):
    stock, out = book.add_worksheet("Stock Levels"), book.add_worksheet("Reorder")
    columns = [{"header": name} for name in ["Item", "Qty", "Cost"]]
    stock.add_table("A1:C4", {"name": "Stock", "columns": columns})
    stock.conditional_format("B2:B4", {"type": "formula", "criteria": "=_xlfn.XOR(B2<10,C2>5)"})
    out.write_dynamic_array_formula("A1", "=SORTBY(Stock[Item],Stock[Qty])")
    out.write_dynamic_array_formula("B1", "=Stock[Qty]*Stock[Cost]")
    write_plain(out, "D1", "=COUNTA(_xlfn.ANCHORARRAY(A1))")
    low = '_xlfn.MINIFS(Stock[Qty],Stock[Cost],">1")'
    write_plain(out, "D2", f"=_xlfn.LET(_xlpm.low,{low},_xlpm.low*2)")
    out.write("D3", "=CONCAT(Stock[Item])")
    out.data_validation("D5", {"validate": "list", "source": "=_xlfn.ANCHORARRAY($A$1)"})
    out.add_sparkline("E1", {"range": "'Stock Levels'!B2:B4"})
    chart = book.add_chart({"type": "column"})
    chart.add_series({"values": [stock.name, 1, 1, 3, 1], "categories": [stock.name, 1, 0, 3, 0]})
    out.insert_chart("G2", chart)


def survey(book):
    answers, summary = book.add_worksheet("Answers"), book.add_worksheet("Summary")
    for row in range(2, 5):
        answers.write(f"C{row}", f"=B{row}>3.0")
        write_plain(answers, f"D{row}", f'=_xlfn.TEXTBEFORE(A{row}&";",";")')
    summary.write("B2", "=MAX(Answers!B2:B4)-MIN(Answers!B2:B4)")
    summary.write_dynamic_array_formula("B3", "=MAX(LEN(Answers!A2:A4))")
    summary.write_dynamic_array_formula("B4", '=TEXTSPLIT(Answers!A2,";")')
    summary.write_dynamic_array_formula("B5", "=TAKE(SORT(Answers!B2:B4,1,-1),2)")


def write_plain(sheet, cell, formula):
    """XlsxWriter marks any formula that names certain functions, and cannot be told not to.

    Excel marks only one that needs it, so such a cell may be either way.
    """
    sheet.write(cell, formula)
    sheet.__dict__.setdefault("either_way", []).append(cell)
