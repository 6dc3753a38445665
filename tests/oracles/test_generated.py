"""Workbooks from five model-written scripts, before and after `lastmile check --fix`."""

import shutil
import subprocess
import sys
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import formulon
import ironcalc
import pytest
import told_everything
import xlsxwriter
from program import PROGRAM
from xlsxwriter.utility import xl_cell_to_rowcol

# The second sheet's values, worked out from each script's data: down from each cell.
VALUES = {
    "sales_dashboard": {
        "A2": ["East", "North", "West"],
        "B2": [60, 80, 150],
        "E2": [4, 290, "4+1"],
    },
    "loan_model": {"A2": [1, 2, 3, 4], "B2": [900, 600, 300, 0], "E1": [300, 30, 450, "low"]},
    "gradebook": {"A2": ["s1", "s2"], "B2": [63, 90.5, 62], "D2": [True, 71]},
    "inventory": {"A1": ["nut", "gear", "bolt"], "B1": [80, 5, 108], "D1": [3, 24, "boltnutgear"]},
    "survey": {"B2": [2, 8, "red", 4, 3], "C4": ["blue"]},
}


@pytest.fixture(scope="module", params=VALUES)
def books(request, tmp_path_factory):
    """The script's name, what it writes, and that once it is fixed."""
    folder = tmp_path_factory.mktemp(request.param)
    written, fixed = folder / "written.xlsx", folder / "fixed.xlsx"
    script = Path(__file__).parent / "generators" / f"{request.param}.py"
    subprocess.run([sys.executable, "-W", "ignore", script, written], check=True)
    shutil.copyfile(written, fixed)
    subprocess.run([PROGRAM, "check", "--fix", "--strict", fixed], check=True)
    return request.param, written, fixed


def name_of(element):
    return element.tag.rpartition("}")[2]


def stored(path, either_way):
    """All in a workbook that is a formula or bears on one, whichever library wrote it."""
    found = set()
    with zipfile.ZipFile(path) as archive:
        parts = {n: archive.read(n) for n in archive.namelist() if n.endswith((".xml", ".rels"))}
    for part, content in parts.items():
        root = ElementTree.fromstring(content)
        for parent in root.iter():
            for element in parent:
                name, text = name_of(element), element.text
                if name == "f" and name_of(parent) == "c":
                    cell = parent.get("r")
                    mark = parent.get("cm"), element.get("t"), element.get("ref")
                    found.add((part, cell, text, None if (part, cell) in either_way else mark))
                elif name in ("f", "formula", "formula1", "definedName"):
                    # XlsxWriter keeps its filter's name to itself.
                    if element.get("hidden") != "1":
                        found.add((part, name, element.get("name"), text))
                elif name == "tableColumn":
                    found.add((part, element.get("id"), element.get("name")))
                elif name == "autoFilter":
                    found.add((part, name, element.get("ref")))
                elif name == "hyperlink" or element.get("type") == "formula":
                    found.add(
                        (part, name, element.get("location") or element.get("val").lstrip("="))
                    )
                elif "metadata" in element.get("PartName", "") + element.get("Target", ""):
                    found.add((part, *sorted(v for k, v in element.items() if k != "Id")))
    return found | {("xl/metadata.xml", parts.get("xl/metadata.xml"))}


def test_the_fixed_workbook_is_what_xlsxwriter_writes_when_told_everything(books, tmp_path):
    name, written, fixed = books
    with xlsxwriter.Workbook(tmp_path / "told.xlsx", {"use_future_functions": True}) as book:
        getattr(told_everything, name)(book)
    either_way = {
        (f"xl/worksheets/sheet{sheet.index + 1}.xml", cell)
        for sheet in book.worksheets()
        for cell in getattr(sheet, "either_way", [])
    }
    told = stored(tmp_path / "told.xlsx", either_way)
    assert stored(fixed, either_way) == told
    assert stored(written, either_way) != told


def formulon_cells(path):
    book = formulon.Workbook.load(path.read_bytes())
    book.recalc()
    return lambda row, column: book.get_value(1, row, column).to_python()


def ironcalc_cells(path):
    model = ironcalc.load_from_xlsx(str(path), "en", "UTC", "en")
    model.evaluate()
    return lambda row, column: model.get_cell_value(1, row + 1, column + 1)


def test_an_independent_engine_computes_it(books):
    name, _, fixed = books
    # Formulon has no optional parameters, and IronCalc lacks some of what the others use.
    value_at = (ironcalc_cells if name == "loan_model" else formulon_cells)(fixed)
    for cell, values in VALUES[name].items():
        row, column = xl_cell_to_rowcol(cell)
        assert [value_at(row + below, column) for below in range(len(values))] == values


def test_a_second_fix_changes_nothing(books):
    before = books[2].read_bytes()
    subprocess.run([PROGRAM, "check", "--fix", books[2]], check=True)
    assert books[2].read_bytes() == before
