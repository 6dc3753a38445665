"""Formulas that disagree with the cells around them, and those that only look so."""

import openpyxl
import pytest
from harness import check
from openpyxl.formula.translate import Translator
from openpyxl.utils import rows_from_range
from sheets import write_sheet

# A and B have figures in rows 2 to 9, under their headings.
DATA = {"A1": "Units", "B1": "Price"} | {
    f"{column}{row}": row * factor + 100
    for column, factor in (("A", 3), ("B", 7))
    for row in range(2, 10)
}


def fill(cells, formula):
    places = [place for row in rows_from_range(cells) for place in row]
    return {place: Translator(formula, places[0]).translate_formula(place) for place in places}


COSTS = fill("C2:C9", "=A2*B2")


def write(tmp_path, cells):
    return write_sheet(tmp_path / "book.xlsx", DATA | cells)


@pytest.mark.parametrize(
    ("cells", "code", "ranges", "fixed"),
    [
        (COSTS | {"C9": "=A8*B9"}, "broken-pattern", "C9", "=A9*B9"),
        (COSTS | {"C2": "=A2*B2+40"}, "broken-pattern", "C2", "=A2*B2"),
        (COSTS | {"C5": "=B5*A5*1.2"}, "broken-pattern", "C5", "=A5*B5"),
        (COSTS | {"C5": "=A5+B5"}, "broken-pattern", "C5", "=A5*B5"),
        (COSTS | fill("C5:C6", "=A5*B4"), "broken-pattern", "C5:C6", "=A5*B5"),
        (COSTS | {"C5": 9, "C6": 9}, "broken-pattern", "C5:C6", "=A5*B5"),
        (COSTS | {"C9": 21_000}, "broken-pattern", "C9", "=A9*B9"),
        (fill("D2:H2", "=D1+1") | {"F2": "=E1+1"}, "broken-pattern", "F2", "=F1+1"),
        ({"F1": 0.2} | fill("C2:C9", "=A2*F1"), "lost-anchor", "C2:C9", "=A2*$F$1"),
        (fill("C2:C9", "=RANK(A2,A2:A9)"), "lost-anchor", "C2:C9", "=RANK(A2,$A$2:$A$9)"),
        (
            {"A10": "=SUM(A2:A9)"} | fill("C2:C9", "=A2/A10"),
            "lost-anchor",
            "C2:C9",
            "=A2/$A$10",
        ),
        ({"A10": "=SUM(A2:A7)"}, "short-sum", "A10", "=SUM(A2:A9)"),
        ({"A10": "=AVERAGE(A3:A9)"}, "short-sum", "A10", "=AVERAGE(A2:A9)"),
        ({"A10": "=A2+A3+A5+A6+A7+A8+A9"}, "short-sum", "A10", "=A2+A3+A5+A6+A7+A8+A9+A4"),
        ({"A5": "=SUM(A2:A4)", "A10": "=SUM(A2:A9)"}, "double-count", "A10", "=SUM(A2:A4,A6:A9)"),
        ({"A10": "=SUM(A2:A4)+SUM(A5:A8)"}, "short-sum", "A10", "=SUM(A2:A4)+SUM(A5:A8,A9)"),
        (
            {"A5": "=SUM(A2:A4)", "D1": "=SUM(A$2:A$9)"},
            "double-count",
            "D1",
            "=SUM(A$2:A$4,A$6:A$9)",
        ),
        (COSTS | {"C5": "=#REF!*B5"}, "lost-reference", "C5", "=A5*B5"),
        ({"A10": "=MAX(A2:A12)"}, "circular-reference", "A10", "=MAX(A2:A9)"),
        (
            {"C2": 5} | fill("C3:C9", "=C2+A3") | {"C6": "=C6+A6"},
            "circular-reference",
            "C6",
            "=C5+A6",
        ),
    ],
)
def test_a_mistake_is_one_problem_with_its_cells_and_its_fix(tmp_path, cells, code, ranges, fixed):
    (problem,) = check(write(tmp_path, cells))
    assert (problem["code"], problem["fixes"][0]["formula"]) == (code, fixed)
    assert problem["cells"][0] == f"S!{ranges}"
    assert not problem["fixes"][0]["safe"]


@pytest.mark.parametrize(
    "cells",
    [
        COSTS | {"C5": "=B5*A5", "C7": "=+(A7*B7)"},
        fill("C2:C9", "=SUM(A2:B2)/2") | {"C5": "=0.5*(B5+A5)", "C7": "=A7*50%+B7/2"},
        fill("A10:D10", "=SUM(A2:A9)") | fill("C2:C10", "=A2/B2") | fill("D2:D9", "=A2-B2"),
        fill("A10:C10", "=SUM(A2:A9)") | fill("C2:C9", "=SUM(A2:B2)") | {"C10": "=SUM(A10:B10)"},
        {"C2": "=A2"} | fill("C3:C9", "=C2+A3"),
        fill("C3:C20", "=C2+1") | {"C2": 1, "C8": 1, "C14": 1},
        fill("C3:C20", "=C2+1") | {"C2": 46_020, "C14": 46_032},
        fill("C4:C9", "=AVERAGE(A2:A4)"),
        fill("C2:C9", "=SUM(A2:A$9)"),
        fill("C2:C8", "=A3-A2"),
        COSTS | {"A5": 0, "C5": 0},
        {"D2": 5} | fill("E2:H2", "=D2+7") | {"J2": "=H2+7"} | fill("K2:N2", "=J2+7"),
        fill("C3:C8", "=AVERAGE(A2:A4)") | {"C2": "=AVERAGE(A2:A3)"},
        {"A9": 900, "A10": "=SUM(A2:A8)"},
        {"A2": -50, "A10": "=SUM(A3:A9)"},
        dict(zip(fill("A1:D1", ""), ["Q1", "Q2", "Q3", "Staff"], strict=True))
        | {"C2": 99, "D2": 120, "E2": "=SUM(A2:C2)"},
        {"A5": "=SUM(A2:A4)", "A9": "=SUM(A6:A8)", "A10": "=A5+A9"},
        {"A5": "=SUBTOTAL(9,A2:A4)", "A10": "=SUBTOTAL(9,A2:A9)"},
        {"A5": "=SUM(A2:A4)", "A9": "=SUM(A6:A8)", "A10": "=SUM(A2:A9)/2"},
        {"A1": 2025, "B1": 2026} | fill("A10:B10", "=SUM(A2:A9)"),
        fill("A2:A9", "=B2/37") | {"A5": 2, "B5": "=A5*37"},
    ],
)
def test_what_is_meant_is_left_alone(tmp_path, cells):
    assert check(write(tmp_path, cells)) == []


def test_a_lost_anchor_is_mended_in_the_whole_fill_and_shows_a_cell_that_changes(tmp_path):
    path = write(tmp_path, {"F1": 0.5} | fill("C2:C9", "=A2*F1"))
    assert check(path)[0]["fixes"][0]["mends"] == 7
    assert check(path, "--fix", "--unsafe-fixes") == []
    assert openpyxl.load_workbook(path).active["C9"].value == "=A9*$F$1"


def test_what_may_be_an_exception_is_told_and_not_written(tmp_path):
    cells = fill("C2:C9", "=A2-B2") | {"C4": "=B4-A4", "C7": "=(A7-B7)*1.05"}
    assert len(check(write(tmp_path, cells), "--fix", "--unsafe-fixes")) == 2


def test_a_filled_circle_is_mended_at_once(tmp_path):
    cells = fill("A10:L10", "=SUM(A2:A10)")
    assert check(write(tmp_path, cells), "--fix", "--unsafe-fixes") == []


def test_a_fill_may_have_a_fix_for_only_some_of_its_cells(tmp_path):
    cells = dict.fromkeys(fill("A2:B90", ""), 1) | fill("A91:B91", "=SUM(A2:A90)")
    cells |= {f"A{row}": f"=A{row - 2}+A{row - 1}" for row in range(4, 90, 3)} | {"B5": "=B3+B4"}
    found = check(write(tmp_path, cells), "--select", "double-count")
    assert {p["place"]: len(p["fixes"]) for p in found} == {"S!A91": 0, "S!B91": 1}


def test_a_typed_number_is_never_overwritten(tmp_path):
    path = write(tmp_path, COSTS | {"C5": 1234567.89})
    before = path.read_bytes()
    (problem,) = check(path, "--fix", "--min-confidence", "0", "--data-fixes")
    assert problem["formula"] == "1234567.89" and path.read_bytes() == before
