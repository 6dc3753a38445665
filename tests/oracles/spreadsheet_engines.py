"""Spreadsheet engines that we did not write, asked for the types of the values that formulas give.

None of them is Excel or Google Sheets. Each takes en-US formulas, which may refer to CELLS. For
each formula it gives the type of every cell filled: "number", "text", "logical", or None for an
error or a blank.
"""

import csv
import functools
import subprocess
import tempfile
from pathlib import Path

import formulon
import ironcalc

# A1:A5 has two modes, C1:C5 is dates, D1:D4 is a database, E1:E2 its criteria, and E3 a formula.
CELLS = [
    [1, 2, 40000, "Size", "Size"],
    [1, 3, 40100, 1, ">0"],
    [2, 5, 40200, 2, "=1+1"],
    [2, 4, 40300, 4],
    [3, 9, 40400],
]
# Formulas stand clear of CELLS. Rows and columns count from 1.
_ROW, _COLUMN = 10, 10


def _cells():
    for row, values in enumerate(CELLS, 1):
        for column, value in enumerate(values, 1):
            yield row, column, value


def _type_of(value):
    return {bool: "logical", int: "number", float: "number", str: "text"}.get(type(value))


def ask_ironcalc(formulas):
    return [_in_ironcalc(formula) for formula in formulas]


def _in_ironcalc(formula):
    model = ironcalc.create("oracle", "en", "UTC", "en")
    for row, column, value in _cells():
        model.set_user_input(0, row, column, str(value))
    model.update_cell_with_formula(0, _ROW, _COLUMN, "=" + formula)
    model.evaluate()
    return [
        None
        if model.get_cell_type(*cell) == ironcalc.CellType.ErrorValue
        else _type_of(model.get_cell_value(*cell))
        for cell in model.get_all_cells()
        if cell[1] >= _ROW
    ]


def ask_formulon(formulas):
    book = _formulon_book()
    grids = (book.evaluate_formula_array(0, _ROW - 1, _COLUMN - 1, "=" + f) for f in formulas)
    kinds = formulon.ValueKind
    types = {kinds.NUMBER: "number", kinds.TEXT: "text", kinds.BOOL: "logical"}
    return [[types.get(value.kind) for row in grid for value in row] for grid in grids]


@functools.cache
def _formulon_book():
    book = formulon.Workbook.create_default()
    for row, column, value in _cells():
        if not isinstance(value, str):
            book.set_number(0, row - 1, column - 1, value)
        elif value.startswith("="):
            book.set_formula(0, row - 1, column - 1, value)
        else:
            book.set_text(0, row - 1, column - 1, value)
    book.recalc()
    return book


def ask_libreoffice(formulas):
    """Nothing spills here, and LibreOffice mostly takes a logical value for a number."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        with (folder / "asked.csv").open("w", newline="") as file:
            csv.writer(file).writerows([*CELLS, *([f"=TYPE({each})"] for each in formulas)])
        office = ["soffice", f"-env:UserInstallation={folder.as_uri()}/office", "--headless"]
        convert = ["--convert-to", "csv", "--outdir", folder / "out", folder / "asked.csv"]
        subprocess.run([*office, *convert], check=True, capture_output=True, timeout=120)
        with (folder / "out/asked.csv").open(newline="") as file:
            rows = list(csv.reader(file))[len(CELLS) :]
    return [[{"1": "number", "2": "text", "4": "logical"}.get(row[0])] for row in rows]
