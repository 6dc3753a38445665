"""`lastmile calc`: what it prints, and what it stores."""

import datetime
import json
import re
import shlex
import zipfile

import openpyxl
import pytest
from harness import ROOT, lastmile
from openpyxl.utils.datetime import CALENDAR_MAC_1904
from openpyxl.workbook.defined_name import DefinedName
from sheets import write_sheet
from test_written_workbooks import SHEET, edit, parts, relate


@pytest.fixture
def path(tmp_path):
    return tmp_path / "book.xlsx"


def write(path, cells, prepare=lambda book: None):
    """As a program writes it, and then `check --fix`."""
    write_sheet(path, cells, prepare)
    lastmile("check", "--fix", path)


def with_rows(path, rows):
    openpyxl.Workbook().save(path)
    whole = parts(path)[SHEET]
    edit(
        path,
        SHEET,
        re.search("<sheetData.*(</sheetData>|<sheetData ?/>)|<sheetData ?/>", whole)[0],
        rows,
    )


def calc(*arguments):
    done = lastmile("calc", *arguments)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


def stored(path):
    sheet = openpyxl.load_workbook(path, data_only=True, read_only=True).active
    return [list(row) for row in sheet.iter_rows(values_only=True)]


def as_if_excel_saved(path):
    relate(path, "calcChain", "calcChain.xml")
    edit(path, "xl/workbook.xml", ' fullCalcOnLoad="1"', "")


def test_the_manuals_examples_are_what_it_prints():
    page = (ROOT / "docs/calculating.md").read_text()
    examples = re.findall(r"^\$ lastmile (.*)\n((?:[^$`].*\n)+)", page, re.M)
    assert examples
    for command, printed in examples:
        assert lastmile(*shlex.split(command), cwd=ROOT).stdout == printed


def test_it_prints_cells_ranges_and_names(path):
    def name(book):
        book.defined_names.append(DefinedName("Net", attr_text="S!$B$1"))

    write(path, {"A1": 2, "B1": "=A1/3", "B2": '="a""b"', "B4": "=1/0", "C1": "=B4"}, name)
    assert calc(path, "net", "S!B2:B9", "C1", "Z9").splitlines() == [
        "S!B1\t0.666666666666667",
        'S!B2\t"a""b"',
        "S!B4\t#DIV/0!",
        "S!C1\t#DIV/0!\tfrom S!B4",
        "S!Z9\t",
    ]


def test_unknowns_are_counted_with_their_cause(path):
    write(path, {"A1": '=WEBSERVICE("http://127.0.0.1:9/")', "A2": "=IFERROR(A1,0)", "A3": "=A3"})
    report = json.loads(calc(path, "--json", "A2"))
    cause = "WEBSERVICE needs something outside the workbook"
    assert report["cells"] == [
        {"place": "S!A2", "type": "unknown", "value": None, "cause": cause, "origin": "S!A1"}
    ]
    assert [(each["place"], each["cells"]) for each in report["unknowns"]] == [
        ("S!A1", 2),
        ("S!A3", 1),
    ]
    assert lastmile("calc", "--strict", path).returncode == 1


def test_a_function_without_its_prefix_is_unknown_until_it_is_fixed(path):
    with_rows(path, "<sheetData><row><c><f>SEQUENCE(2)</f></c></row></sheetData>")
    assert "check --fix" in calc(path)
    lastmile("check", "--fix", path)
    assert calc(path, "A2") == "Sheet!A2\t2\n"


def test_it_stores_each_kind_of_value_and_changes_nothing_else(path, tmp_path):
    formulas = ["=0.1+0.2*3", '=" <a>&"&CHAR(10)', "=1=1", "=NA()", "=CUBEVALUE(1)"]
    write(path, {f"{column}1": formula for column, formula in zip("ABCDE", formulas, strict=True)})
    before, output = parts(path), tmp_path / "out.xlsx"
    calc(path, "--output", output)
    assert stored(output) == [[pytest.approx(0.7), " <a>&\n", True, "#N/A", None]]
    after = parts(output)

    def without_values(whole):
        return whole | {
            SHEET: re.sub(r'<v[ >].*?</v>|<v ?/>| t="\w+"', "", whole[SHEET], flags=re.S)
        }

    assert parts(path) == before
    assert without_values(after) == without_values(before)
    again = output.read_bytes()
    calc(output, "--in-place")
    assert output.read_bytes() == again


def test_fix_still_marks_an_array_after_its_values_were_stored(path):
    book = openpyxl.Workbook()
    for row in [[2, "=SUM(A1:A2*2)"], [3]]:
        book.active.append(row)
    book.save(path)
    calc(path, "--in-place")
    assert stored(path)[0] == [2, 4]
    lastmile("check", "--fix", path)
    assert stored(path)[0] == [2, None]
    assert calc(path, "B1") == "Sheet!B1\t10\n"


def test_stored_values_do_not_change_what_fix_does_to_somebodys_workbook(path):
    book = openpyxl.Workbook()
    for row in [[2, "=SUM(A1:A2*2)", "=_xlfn.UNIQUE(A1:A2)"], [3]]:
        book.active.append(row)
    book.save(path)
    edit(path, "xl/workbook.xml", "124519", "191029")
    before = lastmile("check", path).stdout
    calc(path, "--in-place")
    assert lastmile("check", path).stdout == before
    lastmile("check", "--fix", path)
    assert calc(path, "B1", "C2") == "Sheet!B1\t4\nSheet!C2\t3\n"


def test_a_new_cell_keeps_the_format_of_its_row_or_column(path):
    def prepare(book):
        book.active.column_dimensions["A"].number_format = "0.0"
        book.active.row_dimensions[3].number_format = "0%"

    write(path, {"A1": "=SEQUENCE(4,2)"}, prepare)
    calc(path, "--in-place")
    formats = [[cell.number_format for cell in row] for row in openpyxl.load_workbook(path).active]
    assert formats[1:] == [["0.0", "General"], ["0%", "0%"], ["0.0", "General"]]


def test_an_input_inside_an_unknown_spill_stays_an_input(path):
    spill = '<c cm="1"><f t="array" ref="A1:B1">AddIn()</f><v>1</v></c><c><v>2</v></c>'
    with_rows(path, f"<sheetData><row>{spill}<c><f>B1</f></c></row></sheetData>")
    calc(path, "--in-place", "--set", "B1=5")
    assert calc(path, "C1") == "Sheet!C1\t5\n"


@pytest.mark.parametrize(
    "cell",
    [
        '<c t="s"><v>99</v></c>',
        '<c><f t="shared" si="7"/></c>',
        '<c t="e" vm="1"><v>#VALUE!</v></c>',
        f'<c t="inlineStr"><is><t>{"a" * 40_000}</t></is></c>',
    ],
    ids=["lost text", "lost formula", "picture", "long text"],
)
def test_a_cell_that_cannot_be_read_is_unknown(path, cell):
    with_rows(path, f"<sheetData><row>{cell}<c><f>ISBLANK(A1)</f></c></row></sheetData>")
    assert calc(path, "B1").startswith("Sheet!B1\tunknown\tfrom Sheet!A1")


def test_a_spill_grows_shrinks_and_is_blocked(path):
    write(path, {"A1": 2, "B1": "=SEQUENCE(A1,2)", "A4": "end"})
    calc(path, "--in-place", "--set", "A1=5")
    assert stored(path) == [[5, 1, 2], [None, 3, 4], [None, 5, 6], ["end", 7, 8], [None, 9, 10]]
    calc(path, "--in-place", "--set", "A1=1")
    assert stored(path)[:2] == [[1, 1, 2], [None, None, None]]
    assert 'ref="B1:C1"' in parts(path)[SHEET]
    assert "#SPILL!" in calc(path, "--in-place", "--set", "C1=x")
    assert stored(path)[0] == [1, "#VALUE!", "x"]


@pytest.mark.parametrize(
    "rows",
    [
        '<sheetData><row><c cm="1"><f t="array" ref="A1">{1,2;3,4}</f></c></row></sheetData>',
        """<sheetData><!-- a --><row r='1'><c r='A1' cm='1' t = 'str'><f t='array' ref='A1'
        ><![CDATA[{1,2;3,4}]]></f><v>old</v><extLst/></c><c r="B1" s="0"/></row>
        <row r="2"/></sheetData>""",
    ],
)
def test_it_writes_into_xml_of_any_habit(path, rows):
    with_rows(path, rows)
    calc(path, "--in-place")
    assert stored(path) == [[1, 2], [3, 4]]


def test_rows_out_of_order_are_calculated_but_not_stored(path):
    rows = '<row r="2"><c r="A2"><f>A1*2</f></c></row><row r="1"><c r="A1"><f>4</f></c></row>'
    with_rows(path, f"<sheetData>{rows}</sheetData>")
    before = path.read_bytes()
    assert calc(path, "A2") == "Sheet!A2\t8\n"
    done = lastmile("calc", "--in-place", path)
    assert (done.returncode, path.read_bytes()) == (2, before)
    assert "not written as Excel writes it" in done.stderr


def test_excels_value_stays_where_ours_differs_until_an_input_makes_it_stale(path):
    cells = "<c><v>2</v></c><c><f>A1*2</f><v>4</v></c><c><f>A1*3</f><v>7</v></c>"
    with_rows(path, f"<sheetData><row>{cells}</row></sheetData>")
    edit(path, SHEET, 'ref="A1:A1"', 'ref="A1:C1"')
    as_if_excel_saved(path)
    before = path.read_bytes()
    assert "another value than Excel stored" in calc(path, "--in-place")
    assert path.read_bytes() == before
    calc(path, "--in-place", "--set", "A1=5")
    assert stored(path) == [[5, 10, None]]
    assert "fullCalcOnLoad" in parts(path)["xl/workbook.xml"]


def test_it_reads_hidden_rows_merged_cells_and_the_date_system(path):
    def prepare(book):
        book.epoch = CALENDAR_MAC_1904
        book.active.row_dimensions[2].hidden = True
        book.active.merge_cells("E2:F2")

    cells = {"A1": 1, "A2": 2, "B1": "=SUBTOTAL(109,A1:A2)", "C1": datetime.date(2024, 2, 29)}
    write(path, cells | {"D1": '=TEXT(C1,"d mmm ")&TODAY()-C1', "E1": "=SEQUENCE(2)"}, prepare)
    printed = calc(path, "--now", "2024-03-02T09:30", "--all")
    assert printed.splitlines() == ["S!B1\t1", 'S!D1\t"29 Feb 2"', "S!E1\t#SPILL!"]


def test_it_explains_a_fill_as_the_screen_shows_it(path):
    write(path, {f"A{row}": f"=LET(n,ROW(B{row}),IF(n>1,SUM(n*{{1,2}}),1/0))" for row in (1, 2)})
    lines = calc(path, "--explain", "A2").splitlines()
    assert lines[1] == "  LET(n,ROW(B2),IF(n>1,SUM(n*{1,2}),1/0))  →  6"
    assert "        n*{1,2}  →  {2,4}" in lines
    assert not any(line.strip().startswith("1/0") for line in lines)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["Other!A1"], "there is no sheet 'Other'"),
        (["A0"], "'A0' is no cell or range"),
        (["--explain", "A1:A2"], "several cells"),
        (["--set", "A1"], "CELL=VALUE"),
        (["--set", "A1==1"], "an input is a value"),
        (["--set", "B1=3", "--in-place"], "it has a formula"),
        (["--set", "D1=3"], "merged cell"),
        (["--output", "values.csv"], "must end in the same way"),
        (["--now", "tomorrow"], "such as 2026-01-31"),
    ],
)
def test_a_bad_request_names_its_cause_and_changes_nothing(path, arguments, cause):
    write(path, {"A1": 1, "B1": "=A1"}, lambda book: book.active.merge_cells("C1:D1"))
    before = path.read_bytes()
    done = lastmile("calc", path, *arguments)
    assert (done.returncode, done.stdout, path.read_bytes()) == (2, "", before)
    assert cause in done.stderr


def test_a_signed_workbook_is_not_changed(path):
    write(path, {"A1": "=1"})
    with zipfile.ZipFile(path, "a") as archive:
        archive.writestr("_xmlsignatures/sig1.xml", "<a/>")
    assert "signed" in lastmile("calc", "--in-place", path).stderr
