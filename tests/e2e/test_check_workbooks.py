"""`lastmile check` on workbooks that openpyxl writes and LibreOffice opens."""

import struct
import subprocess
import zipfile

import openpyxl
import pytest
from harness import check, lastmile
from openpyxl.formatting.rule import FormulaRule
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.table import Table, TableColumn, TableFormula


@pytest.fixture
def path(tmp_path):
    return tmp_path / "book.xlsx"


def book_of(cells):
    """With 10, 20, 30, 40 and 50 in A1:A5 of the sheet S."""
    book = openpyxl.Workbook()
    book.active.title = "S"
    for cell, value in ({f"A{row}": 10 * row for row in range(1, 6)} | cells).items():
        book.active[cell] = value
    return book


def found(path):
    return {(problem["place"], problem["code"]) for problem in check(path)}


def parts(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def test_libreoffice_computes_the_right_values_from_a_fixed_workbook(path, tmp_path):
    filled = {f"B{row}": f"=ROUND(A{row}/3,1" for row in range(1, 6)}
    others = {"C1": '=IF(A1>5;"a<b";"c&d")', "C2": "=AVERGE(A1:A5)", "C3": "=SUM(B1:B5)"}
    book_of(filled | others).save(path)
    before = parts(path)
    assert [problem["count"] for problem in check(path)] == [5, 1, 1]
    assert lastmile("check", "--fix", path).returncode == 0
    changed = {name for name, content in parts(path).items() if content != before[name]}
    assert changed <= {"xl/worksheets/sheet1.xml", "xl/workbook.xml"}
    assert parts(path)["xl/workbook.xml"].count(b'fullCalcOnLoad="1"') == 1

    office = ["soffice", f"-env:UserInstallation={tmp_path.as_uri()}/office", "--headless"]
    subprocess.run([*office, "--convert-to", "csv", "--outdir", tmp_path, path], check=True)
    rows = ["10,3.3,a<b", "20,6.7,30", "30,10,50", "40,13.3,", "50,16.7,"]
    assert path.with_suffix(".csv").read_text().splitlines() == rows


def test_formulas_outside_cells_are_fixed_too(path):
    book = book_of({"E1": "Net", "E2": 1, "G1": "=MyMacro(Rate)+SUM(Costs[Net])"})
    sheet = book.active
    book.defined_names.append(DefinedName("Rate", attr_text="MAX(S!$A$1,1"))
    sheet.conditional_formatting.add("A1:A5", FormulaRule(formula=["ISODD(A1"]))
    sheet.add_data_validation(DataValidation("custom", formula1="ISTEXT(C1", sqref="C1"))
    column = TableColumn(1, name="Net", calculatedColumnFormula=TableFormula(attr_text="ABS(1"))
    sheet.add_table(Table(displayName="Costs", ref="E1:E2", tableColumns=[column]))
    book.save(path)
    places = {"name Rate", "S!A1:A5 (conditional format)", "S!C1 (validation)", "Costs[Net]"}
    unknown = {("S!G1", "undefined-function")}
    assert found(path) == {(place, "unclosed-call") for place in places} | unknown
    assert check(path, "--fix", "--allow-functions", "MyMacro") == []
    assert openpyxl.load_workbook(path).defined_names["Rate"].attr_text == "MAX(S!$A$1,1)"


FILLED = {f"B{row}": f"=A{row}*2" for row in range(1, 6)}


@pytest.mark.parametrize(
    ("cells", "problem"),
    [
        ({"C1": "=C2+1", "C2": "=S!C1"}, ("S!C1", "circular-reference")),
        ({"A6": "=SUM(A:A)"}, ("S!A6", "circular-reference")),
        ({"C1": "=ROW(C1)+ROWS(C:C)+[1]S!C1"}, None),
        (FILLED | {"B3": "=A2*2"}, ("S!B3", "broken-pattern")),
        (FILLED | {"B3": 61}, ("S!B3", "broken-pattern")),
        (FILLED | {"B3": "=SUM(B1:B2)"}, None),
        ({"A6": "=SUM(A1:A4)"}, ("S!A6", "short-sum")),
        ({"A5": 100, "A6": "=SUM(A1:A4)"}, None),
        ({f"B{row}": f"=SUM(A$1:A{row})" for row in range(1, 6)}, None),
    ],
)
def test_the_checks_that_look_across_cells(path, cells, problem):
    book_of(cells).save(path)
    assert found(path) == ({problem} if problem else set())


def test_a_findings_fix_is_written_only_when_asked_for(path):
    book_of(FILLED | {"B3": "=A2*2"}).save(path)
    before = path.read_bytes()
    assert lastmile("check", "--fix", "--strict", path).returncode == 1
    assert path.read_bytes() == before
    assert check(path, "--fix", "--min-confidence", "0.5") == []
    assert openpyxl.load_workbook(path).active["B3"].value == "=A3*2"


def test_a_refused_formula_kept_as_text_is_reported_and_stays_text(path):
    book = book_of({"C1": "=SUM(A1:A5", "C2": "=SUM(A1:A5)", "C3": "== Notes =="})
    for cell in ("C1", "C2", "C3"):
        book.active[cell].data_type = "s"
    book.save(path)
    assert [(p["place"], p["code"]) for p in check(path, "--fix")] == [("S!C1", "formula-as-text")]


def test_a_formula_held_as_text_is_read_in_the_form_that_it_was_typed_in(path):
    book = book_of({"C5": "=SUM(R[-3]C:R[-1]C"})
    book.active["C5"].data_type = "s"
    book.save(path)
    assert [p["fixes"][0]["formula"] for p in check(path)] == ["=SUM(R[-3]C:R[-1]C)"]


def test_a_workbook_that_would_unpack_past_the_limit_is_refused(path):
    book_of({}).save(path)
    content = bytearray(path.read_bytes())
    struct.pack_into("<I", content, content.rindex(b"PK\1\2") + 24, 3 << 30)
    path.write_bytes(content)
    done = lastmile("check", path)
    assert done.returncode == 2 and "1 GiB" in done.stderr
