"""`lastmile check` on what programs write into a workbook around its formulas."""

import json
import re
import zipfile

import openpyxl
import pytest
from harness import check, lastmile
from openpyxl.chart import BarChart, Series
from openpyxl.formatting.rule import CellIsRule, DataBarRule, FormulaRule
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.table import Table, TableColumn, TableFormula

SHEET = "xl/worksheets/sheet1.xml"
MAIN = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
RELATIONS = "xl/_rels/workbook.xml.rels"


@pytest.fixture
def path(tmp_path):
    return tmp_path / "book.xlsx"


def book_of(cells=None):
    """The sheet S has the heading Net, and four numbers under it, which are named Nets."""
    book = openpyxl.Workbook()
    book.active.title = "S"
    book.create_sheet("Other One")
    book.defined_names.append(DefinedName("Nets", attr_text="S!$A$2:$A$5"))
    for cell, value in ({"A1": "Net", "A2": 7, "A3": 3, "A4": 9, "A5": 1} | (cells or {})).items():
        book.active[cell] = value
    return book


def parts(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name).decode() for name in archive.namelist()}


def edit(path, part, old, new):
    """Replaces text in a part. With no `old`, adds the part."""
    whole = parts(path)
    assert old in whole.get(part, "")
    whole[part] = whole[part].replace(old, new) if old else new
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in whole.items():
            archive.writestr(name, content)


def relate(path, kind, target):
    relation = f'<Relationship Id="x{kind}" Type="http://a/{kind}" Target="{target}"/>'
    edit(path, RELATIONS, "</Relationships>", relation + "</Relationships>")


def marked(path):
    return re.findall(r'<c r="(\w+)"[^>]* cm="\d+"><f t="array" ref="\1">', parts(path)[SHEET])


def verdicts(path, *flags):
    """Each problem's code, and whether its fix is safe, or None if it has none."""
    return [(p["code"], p["fixes"][0]["safe"] if p["fixes"] else None) for p in check(path, *flags)]


def filled(formula, column="C"):
    return {f"{column}{row}": formula.format(row) for row in range(2, 6)}


@pytest.mark.parametrize(
    ("cells", "before", "marks"),
    [
        ({"C2": "=_xlfn.UNIQUE(Nets)"}, [("unmarked-array", True)], ["C2"]),
        ({"C2": "=UNIQUE(Nets)"}, [("missing-prefix", True), ("unmarked-array", True)], ["C2"]),
        ({"C2": "=Nets*2"}, [("unmarked-array", True)], ["C2"]),
        (filled("=SUM(IF(Nets>A{},1))"), [("unmarked-array", True)], ["C2", "C3", "C4", "C5"]),
        (filled("=LARGE(IF(Nets>0,Nets),ROW()-1)"), [("unmarked-array", True)], list(filled(""))),
        ({"C2": "=INDEX(Nets,A5)"}, [], ["C2"]),
        ({"C2": "=SUM(Nets)", "C3": "=_xlfn.XLOOKUP(3,Nets,Nets)"}, [], []),
        # These work only in the old style.
        (filled("=Nets*2"), [], []),
        (filled("=MAX(5,Nets*2)"), [], []),
        ({"C2": "=A:A*2"}, [], []),
        (filled("=A2:A5*2"), [], []),
        (filled("=Nets*{}"), [], []),
        # These work in neither.
        ({"C9": "=Nets*2", "C10": "end"}, [("unmarked-array", False)], []),
    ],
)
def test_what_excel_would_mark_is_marked(path, cells, before, marks):
    book_of(cells).save(path)
    assert verdicts(path) == before
    assert verdicts(path, "--fix") == [each for each in before if not each[1]]
    assert marked(path) == marks
    assert ("xl/metadata.xml" in parts(path)) == bool(marks)
    openpyxl.load_workbook(path)


def test_a_prefix_waits_for_a_mark_that_cannot_follow_it(path):
    book_of({"C2": "=UNIQUE(Nets)"}).save(path)
    assert verdicts(path, "--fix", "--select", "missing-prefix") == [("missing-prefix", False)]
    book_of({"C2": "=IFNA(Nets,0)", "C3": 1, "C9": "=IFNA(Nets,1)", "C10": 1}).save(path)
    assert verdicts(path, "--fix") == [("missing-prefix", False), ("unmarked-array", False)]


def test_a_spill_that_openpyxl_saved_again_is_marked_again(path):
    book_of({"C2": "=UNIQUE(Nets)", "D2": "=SUM(Nets*2)"}).save(path)
    check(path, "--fix")
    openpyxl.load_workbook(path).save(path)
    assert verdicts(path) == [("unmarked-array", True)]
    assert check(path, "--fix") == []
    assert marked(path) == ["C2"]


def test_a_label_that_is_ignored_is_still_an_error_and_stays(path):
    book_of({"C1": "== Nets =="}).save(path)
    before = path.read_bytes()
    assert lastmile("check", "--fix", "--ignore", "label-as-formula", path).returncode == 1
    assert path.read_bytes() == before


def test_a_slight_mark_is_reported_if_selected_and_left_if_ignored(path):
    book_of({"C2": "=INDEX(Nets,A5)"}).save(path)
    assert verdicts(path, "--select", "possible-array") == [("possible-array", True)]
    check(path, "--fix", "--ignore", "possible-array")
    assert marked(path) == []


@pytest.mark.parametrize(
    ("history", "formula", "left"),
    [
        ("excel", "_xlfn.UNIQUE(Nets)", []),
        ("excel", "SUM(Nets*2)", []),
        ("other", "_xlfn.UNIQUE(Nets)", [("unmarked-array", False)]),
        ("other", "SUM(Nets*2)", []),
        ("resaved", "SUM(Nets*2)", [("unmarked-array", False)]),
        ("resaved", "INDEX(Nets,A5)", []),
    ],
)
def test_an_old_style_formula_that_a_person_may_have_meant_stays(path, history, formula, left):
    book_of({"C2": "=" + formula}).save(path)
    if history == "resaved":
        edit(path, "xl/workbook.xml", "124519", "191029")
    else:
        edit(path, SHEET, re.search("</f><v.*?</c>", parts(path)[SHEET])[0], "</f><v>0</v></c>")
        edit(path, "xl/workbook.xml", ' fullCalcOnLoad="1"', "")
    if history == "excel":
        relate(path, "calcChain", "calcChain.xml")
    before = path.read_bytes()
    assert verdicts(path, "--fix") == left
    assert path.read_bytes() == before


def test_cells_that_share_a_formula_each_get_their_own_array(path):
    book_of({"C2": "=1", "C3": "=2"}).save(path)
    edit(path, SHEET, "<f>1</f>", '<f t="shared" si="0" ref="C2:C3">SUM(LEN(Nets&amp;A2))</f>')
    edit(path, SHEET, "<f>2</f>", '<f t="shared" si="0"/>')
    assert check(path, "--fix") == []
    assert marked(path) == ["C2", "C3"]
    assert ">SUM(LEN(Nets&amp;A3))<" in parts(path)[SHEET]


def test_metadata_of_another_kind_is_kept(path):
    book_of({"C2": "=Nets*2"}).save(path)
    pictures = '<futureMetadata name="XLRICHVALUE" count="1"><bk/></futureMetadata>'
    values = '<valueMetadata count="1"><bk><rc t="1" v="0"/></bk></valueMetadata>'
    types = '<metadataTypes count="1"><metadataType name="XLRICHVALUE"/></metadataTypes>'
    edit(path, "xl/metadata.xml", "", f"<metadata {MAIN}>{types}{pictures}{values}</metadata>")
    relate(path, "sheetMetadata", "metadata.xml")
    assert check(path, "--fix") == []
    after = parts(path)
    cells = '<cellMetadata count="1"><bk><rc t="2" v="0"/></bk></cellMetadata>'
    assert pictures + '<futureMetadata name="XLDAPR"' in after["xl/metadata.xml"]
    assert cells + values in after["xl/metadata.xml"]
    assert '<metadataTypes count="2">' in after["xl/metadata.xml"]
    assert after[RELATIONS].count("metadata.xml") == 1
    assert after["[Content_Types].xml"].count("metadata.xml") == 1


def test_a_tables_own_formula_is_marked_with_its_cells(path):
    formula = "SUM(IF(T[Net]>T[[#This Row],[Net]],1))"
    book = book_of({"B1": "Rank"} | filled("=" + formula, "B"))
    own = TableFormula(attr_text=formula)
    columns = [TableColumn(1, name="Net"), TableColumn(2, name="Rank", calculatedColumnFormula=own)]
    book.active.add_table(Table(displayName="T", ref="A1:B5", tableColumns=columns))
    book.save(path)
    assert check(path, "--fix") == []
    assert len(marked(path)) == 4
    assert '<calculatedColumnFormula array="1">' in parts(path)["xl/tables/table1.xml"]


@pytest.mark.parametrize(
    ("kind", "written", "code", "fixed", "safe"),
    [
        ("list", "Low,Very high", "unquoted-text", '"Low,Very high"', True),
        ("list", "1,2,3", "unquoted-text", '"1,2,3"', True),
        ("list", '{"a";"b"}', "unquoted-text", '"a,b"', True),
        ("list", "'a','b'", "unquoted-text", '"a,b"', True),
        ("list", "Q1,Q2", "unquoted-text", '"Q1,Q2"', False),
        ("list", '"=$A$2:$A$5"', "quoted-formula", "$A$2:$A$5", False),
        ("list", '"' + "ab," * 90 + '"', "bad-list", None, None),
        ("list", "Other One!$A$1:$A$3", "unknown-name", "'Other One'!$A$1:$A$3", True),
        ("list", "$A$2,$A$4", "union-in-rule", None, None),
        ("list", '"a,SUM(b)"', None, None, None),
        ("list", "=Nets", None, None, None),
        ("equal", "In progress", "unquoted-text", '"In progress"', True),
        ("equal", "N/A", "unquoted-text", '"N/A"', False),
        ("equal", "limit*2", "unquoted-text", '"limit*2"', False),
        ("equal", "NA", "unquoted-text", None, False),
        ("list", "(Low,High)", "unquoted-text", '"Low,High"', False),
        ("list", "\"['a', 'b']\"", "unquoted-text", '"a,b"', False),
        ("list", "$A$2:$B$5", "bad-list", None, None),
        ("list", "UNIQUE(Nets)", "bad-list", None, None),
        ("list", "_xlfn.DROP(Nets,1)", None, None, None),
        ("list", "S", "sheet-as-name", None, None),
        ("lessThan", "2024-01-31", "date-as-division", "DATE(2024,1,31)", False),
        ("equal", "Max", "unquoted-text", '"Max"', True),
        ("equal", "Top_Score", "unquoted-text", '"Top_Score"', False),
        ("equal", '"TODAY()"', "quoted-formula", "TODAY()", False),
        ("equal", '"B2"', None, None, None),
        ("lessThan", "Limit", "unknown-name", None, None),
        ("test", '"$A2>5"', "quoted-formula", "$A2>5", True),
        ("bar", "A2", "relative-threshold", "$A$2", False),
    ],
)
def test_each_rule_is_read_as_its_place_needs(path, kind, written, code, fixed, safe):
    book = book_of()
    formats = book.active.conditional_formatting
    if kind == "list":
        book.active.add_data_validation(DataValidation("list", formula1=written, sqref="C2"))
    elif kind == "test":
        formats.add("A2:A5", FormulaRule([written]))
    elif kind == "bar":
        formats.add("A2:A5", DataBarRule("min", None, "formula", written, color="638EC6"))
    else:
        formats.add("A2:A5", CellIsRule(kind, [written]))
    book.save(path)
    assert verdicts(path) == ([(code, safe)] if code else [])
    if fixed:
        assert check(path)[0]["fixes"][0]["formula"] == "=" + fixed
        assert check(path, "--fix", "--unsafe-fixes") == []


@pytest.mark.parametrize("label", ["=== NOTES ===", "== Q1 (net) ==", "=-----", "= Gross profit"])
def test_a_label_becomes_text_only_when_that_is_asked_for(path, label):
    book_of({"C1": label}).save(path)
    assert verdicts(path, "--fix") == [("label-as-formula", False)]
    assert check(path, "--fix", "--unsafe-fixes") == []
    cell = openpyxl.load_workbook(path).active["C1"]
    assert (cell.value, cell.data_type) == (label, "s")


def test_a_doubled_sign_goes(path):
    book_of(filled("==A{}*2")).save(path)
    assert verdicts(path) == [("extra-equals", True)]
    assert check(path, "--fix") == []
    assert openpyxl.load_workbook(path).active["C4"].value == "=A4*2"


@pytest.mark.parametrize(
    ("name", "is_bad"),
    [("TAX2024", True), ("Tax rate", True), ("r", True), ("R2C3", True), ("2nd", True)]
    + [("net-1", True), ("NETS", True), ("TAXES2024", False), ("_Größe.1", False), ("ZZZ1", False)],
)
def test_a_name_is_one_that_excel_would_take(path, name, is_bad):
    book_of().save(path)
    defined = f'<definedName name="{name}">1</definedName></definedNames>'
    edit(path, "xl/workbook.xml", "</definedNames>", defined)
    assert verdicts(path) == [("bad-name", None)] * is_bad


def table_of(book, names, ref="A1:B5", **options):
    columns = [TableColumn(i, name=name) for i, name in enumerate(names, 1)]
    table = Table(
        displayName=f"T_{len(book.active.tables)}", ref=ref, tableColumns=columns, **options
    )
    book.active.add_table(table)
    return table


@pytest.mark.parametrize(
    ("cells", "column", "verdict"),
    [
        ({"B1": "Tax\nrate"}, "Tax_x000a_rate", None),
        ({"B1": 2024}, "2024", True),
        ({"B1": 'A "b" <c>', "D1": '=SUM(T_0[A "b" <c>])'}, "Column2", True),
        ({"B1": "Tax", "D1": "=SUM(T_0[Column2])"}, "Column2", False),
        ({"B1": 45292}, "2024-01-01", False),
        ({"B1": 0.05}, "0.05", False),
        ({"B1": 2024, "D1": "=HLOOKUP(2024,A1:B5,2,0)"}, "2024", False),
        ({"B1": "Tax", "D1": "=SUM(T_0[[#Data],Old])"}, "Old", False),
    ],
)
def test_a_heading_and_its_column_come_to_agree(path, cells, column, verdict):
    book = book_of(cells)
    table_of(book, ["Net", column])
    book.save(path)
    assert verdicts(path, "--select", "table-heading") == [("table-heading", verdict)] * (
        verdict is not None
    )
    assert verdicts(path, "--fix") == [("table-heading", False)] * (verdict is False)


def test_a_column_with_a_space_that_xlsxwriter_left_bare_gets_its_brackets(path):
    book = book_of({"A1": "Net sum", "B1": "Twice", "B2": "=[[#This Row],Net sum]*2"})
    table_of(book, ["Net sum", "Twice"])
    book.save(path)
    assert check(path, "--fix") == []
    assert openpyxl.load_workbook(path).active["B2"].value == "=T_0[[#This Row],[Net sum]]*2"


def test_no_column_takes_a_name_that_another_has(path):
    book = book_of({"A1": "Gross", "B1": "Net", "D1": "=SUM(T_0[Gross])"})
    table_of(book, ["Net", "Gross"])
    book.save(path)
    assert verdicts(path, "--fix") == [("table-heading", None)] * 2


def test_a_heading_that_a_sheets_own_name_reads_stays_a_number(path):
    book = book_of({"B1": 2024, "D1": "=Year+1"})
    table_of(book, ["Net", "2024"])
    book.defined_names.append(DefinedName("Year", localSheetId=0, attr_text="S!$B$1"))
    book.save(path)
    assert verdicts(path, "--fix") == [("table-heading", False)]


def test_an_old_array_is_not_made_to_spill_along_with_its_like(path):
    book_of({"C2": "=Nets*2", "E2": "=Nets*2"}).save(path)
    edit(path, SHEET, '<c r="C2"><f>', '<c r="C2"><f t="array" ref="C2">')
    assert verdicts(path, "--fix") == [("unmarked-array", False)]
    assert marked(path) == []


def test_a_row_of_data_is_not_made_into_headings(path):
    book = book_of()
    table_of(book, ["7"], "A2:A5")
    book.save(path)
    assert verdicts(path, "--fix") == [("table-heading", False)]


def test_a_table_that_disagrees_with_its_cells_is_reported(path):
    book = book_of({"B1": "net", "D1": "x", "F1": "y"})
    table_of(book, ["Net", "net"])
    table_of(book, ["a"], "B5:B6", headerRowCount=0)
    table_of(book, ["x"], "D1:D1")
    table_of(book, ["y"], "F1:F4", totalsRowCount=1).tableColumns[0].totalsRowFunction = "sum"
    table_of(book, ["z"], "H1:I4")
    book.active.auto_filter.ref = "A2:A9"
    book.save(path)
    assert [(p["place"], p["code"]) for p in check(path, "--fix")] == [
        ("S!B1", "table-heading"),
        ("table T_1", "table-range"),
        ("table T_2", "table-range"),
        ("S!F4", "table-totals"),
        ("table T_4", "table-range"),
        ("S (filter)", "bad-filter"),
    ]


def test_charts_and_links_are_read(path):
    book = book_of()
    chart = BarChart()
    chart.series.append(Series("S!$A$2:$A$5"))
    book.active.add_chart(chart)
    book.active["C1"].hyperlink = "#Other One!A1"
    book.save(path)
    edit(path, "xl/charts/chart1.xml", "'S'!", "Sheet1!")
    assert [(p["place"], p["code"]) for p in check(path, "--fix")] == [
        ("S (chart 1)", "unknown-sheet")
    ]
    assert "\"#'Other One'!A1\"" in parts(path)["xl/worksheets/_rels/sheet1.xml.rels"]


@pytest.mark.parametrize("excuse", [None, "flag", "setting", "externalLink", "vbaProject"])
def test_an_unknown_function_is_an_error_unless_something_may_define_it(path, excuse):
    book_of({"C1": "=BDP(A1)"}).save(path)
    (settings := path.with_name("settings.toml")).write_text('allow-functions = ["BDH", "BDP"]')
    flags = {"flag": ["--allow-functions", "bdp"], "setting": ["--config", settings]}.get(
        excuse, []
    )
    if excuse and not flags:
        relate(path, excuse, "elsewhere")
    assert verdicts(path, *flags) == [("undefined-function", None)] * (excuse is None)


def test_a_web_add_in_hides_no_built_in(path):
    book_of({"C1": "=XOR(A2)+_xldudf_ACME_RATE(1)"}).save(path)
    pane = '<Relationship Id="w" Type="http://a/webextensiontaskpanes" Target="w.xml"/>'
    edit(path, "_rels/.rels", "</Relationships>", pane + "</Relationships>")
    assert verdicts(path) == [("missing-prefix", True)]


def test_the_text_report_shows_a_formula_as_its_author_sees_it(path):
    stored = "=_xlfn.LET(_xlpm.n,A2,IF(1<_xlpm.n<5,1,0))"
    book_of({"C1": stored}).save(path)
    lines = lastmile("check", path).stdout.splitlines()
    assert lines[1:3] == ["       =LET(n,A2,IF(1<n<5,1,0))", "                    ^^^^^"]
    assert "=LET(n,A2,IF(AND(1<n,n<5),1,0))" in lines[3]
    assert check(path)[0]["formula"] == stored


def test_the_command_and_the_server_convert(server):
    done = lastmile("repair", "-l", "excel", "--convert-to", "stored", "--table", "T", "=SORT([a])")
    assert done.stdout == "=_xlfn._xlws.SORT(T[a])\n" and "dynamic array" in done.stderr
    done = lastmile("repair", "-l", "excel", "--convert-to", "stored", "=SUM(A1")
    assert (done.returncode, done.stdout) == (1, "=SUM(A1\n") and "not closed" in done.stderr
    request = {"language": "excel", "formula": '="😀"&_xlfn.XOR(A1)', "convertTo": "a1"}
    conversion = json.loads(server.http("/v1/repair", request).text)["conversion"]
    assert (conversion["formula"], conversion["dynamicArray"]) == ('="😀"&XOR(A1)', False)
    assert conversion["edits"][0]["span"] == {"start": 6, "end": 12}
