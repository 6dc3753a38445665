"""What `lastmile check` learns from values, how it reports that, and the same over the API."""

import csv
import json
import re
import shlex
import shutil
import subprocess

import openpyxl
import pytest
from harness import ROOT, check, lastmile
from openpyxl.formatting.rule import FormulaRule
from openpyxl.workbook.defined_name import DefinedName
from sheets import write_sheet

PRICES = {"E1": "Nut", "F1": 2, "E2": "Bolt ", "F2": 3}
ORDERS = PRICES | {"A1": "Nut", "A2": "Bolt", "C1": "=SUM(B1:B2)"}
ORDERS |= {f"B{row}": f"=VLOOKUP(A{row},$E$1:$F$2,2,FALSE)" for row in (1, 2)}


@pytest.fixture
def path(tmp_path):
    return tmp_path / "book.xlsx"


def by_libreoffice(path):
    office = ["soffice", f"-env:UserInstallation={path.parent.as_uri()}/office", "--headless"]
    subprocess.run([*office, "--convert-to", "csv", "--outdir", path.parent, path], check=True)
    return list(csv.reader(path.with_suffix(".csv").read_text().splitlines()))


def test_the_manuals_example_is_what_it_prints():
    page = (ROOT / "docs/causes.md").read_text()
    ((command, printed),) = re.findall(r"^\$ lastmile (.*)\n((?:[^$`].*\n)+)", page, re.M)
    assert lastmile(*shlex.split(command), cwd=ROOT).stdout.startswith(printed)


def test_a_cause_has_its_cells_and_fixes_that_were_run(path):
    (problem,) = check(write_sheet(path, ORDERS))
    assert (problem["cells"], problem["spoils"], problem["value"]) == (["S!B2", "S!C1"], 1, "#N/A")
    assert [problem["fixes"][0][key] for key in ("value", "mends", "safe")] == ["3", 2, False]
    assert problem["dataFix"]["cells"] == [
        {"place": "S!E2", "before": '"Bolt "', "after": '"Bolt"'}
    ]
    assert check(path, "--no-values") == []


def test_stored_values_change_nothing(path):
    before = check(write_sheet(path, ORDERS))
    assert lastmile("calc", "--in-place", path).returncode == 0
    assert check(path) == before


@pytest.mark.parametrize(("flag", "key"), [("--unsafe-fixes", "Bolt "), ("--data-fixes", "Bolt")])
def test_libreoffice_gets_what_a_fix_promised(path, flag, key):
    before = write_sheet(path, ORDERS).read_bytes()
    assert len(check(path, "--fix")) == 1 and path.read_bytes() == before
    assert check(path, "--fix", flag) == []
    rows = by_libreoffice(path)
    assert (rows[1][1], rows[0][2], rows[1][4]) == ("3", "5", key)


def test_only_plain_numbers_are_retyped_and_other_copies_of_the_text_stay(path):
    cells = {"A1": 1, "A2": " 20", "A3": "=SUM(A1:A2)", "D1": " 20"}
    write_sheet(path, cells | {"B1": 1, "B2": "5%", "B3": "=SUM(B1:B2)"})
    assert [p["place"] for p in check(path, "--fix", "--data-fixes")] == ["S!B3"]
    sheet = openpyxl.load_workbook(path).active
    assert [sheet[place].value for place in ("A2", "B2", "D1")] == [20, "5%", " 20"]


def test_formulas_that_fail_on_one_cell_are_one_problem_and_are_all_mended(path):
    cells = {"A1": "Nut ", "E1": "Nut", "F1": 2, "G1": 3}
    cells |= {"B1": "=VLOOKUP(A1,E1:G1,2,FALSE)", "C1": "=VLOOKUP(A1,E1:G1,3,FALSE)"}
    (problem,) = check(write_sheet(path, cells))
    assert (problem["cells"], problem["fixes"][0]["mends"]) == (["S!B1:C1"], 2)
    assert check(path, "--fix", "--unsafe-fixes") == []


def test_a_finding_takes_the_fix_that_the_data_shows_whatever_is_selected(path):
    write_sheet(path, {"A1": 1, "B1": "one", "D1": "=VLOOKUP(1,A1:A2,5,FALSE)"})
    for flags in ([], ["--select", "index-past-table"]):
        (problem,) = check(path, *flags)
        assert (problem["code"], problem["fixes"][0]["value"]) == ("index-past-table", "one")


def test_a_finding_hides_no_error_of_other_formulas(path):
    cells = PRICES | {"A1": "Nut ", "B1": "=VLOOKUP(A1,E1:F2,3,0)", "C5": "=MATCH(A1,E1:E2,0)"}
    assert any("S!C5" in problem["cells"] for problem in check(write_sheet(path, cells)))


def test_values_overrule_what_the_text_alone_suggests(path):
    assert check(write_sheet(path, {"A1": "101", "B1": '=IF(A1="101",500,0)'})) == []
    (blocked,) = check(
        write_sheet(path, {"A1": 1, "A2": 2, "B1": "=_xlfn.UNIQUE(A1:A2)", "B2": "x"})
    )
    assert (blocked["fixes"][0]["value"], blocked["fixes"][0]["safe"]) == ("#SPILL!", False)
    (circle,) = check(write_sheet(path, {"A1": 1, "B1": 2, "C1": "=VLOOKUP(1,A1:B2,3,0)"}))
    assert circle["fixes"][0]["formula"] == "=VLOOKUP(1,A1:B2,2,0)"


@pytest.mark.parametrize(
    ("formula", "fixed"),
    [
        ("=IFNA(ROWS(C$1:C1),0)", "=_xlfn.IFNA(ROWS(C$1:C1),0)"),
        ("=IFNA(SUM(B1:D1),0)", "=_xlfn.IFNA(SUM(B1:D1),0)"),
        ("=VLOOKUP(ROW(C1),A1:B1,3,0)", "=VLOOKUP(ROW(C1),A1:B1,2,0)"),
    ],
)
def test_a_fix_may_name_its_own_cell_as_the_formula_did(path, formula, fixed):
    problems = check(write_sheet(path, {"A1": 1, "B1": 2, "C1": formula}))
    assert fixed in [fix["formula"] for problem in problems for fix in problem["fixes"][:1]]


def test_today_is_known_and_chance_is_not(path):
    write_sheet(path, {"A1": '=INT(TEXT(TODAY(),"yyyy")&"x")', "A3": "=1/RANDBETWEEN(0,0)"})
    assert [problem["place"] for problem in check(path)] == ["S!A1"]


def test_the_report_goes_by_sheet_with_the_worst_first_and_sums_up_dead_names(path):
    def more(book):
        book.create_sheet("T")["A1"] = "=SUM(1"
        book.active.conditional_formatting.add("A1:A5", FormulaRule(formula=["#REF!>1"]))
        book.defined_names.append(DefinedName("Gone", attr_text="#REF!+1"))

    write_sheet(path, ORDERS | {"A5": "=SQRT(-F1)"}, more)
    report = lastmile("check", path.name, cwd=path.parent).stdout
    assert re.findall(r"^book.xlsx(?:, sheet |:)(\S+?):", report, re.M) == [
        *("T", "T!A1", "S", "S!B2", "S!A5")
    ]
    assert "2 names, formats or charts refer to cells that were deleted" in report
    assert re.search(r"^ +2  error-value$", report, re.M)
    assert "name Gone" in lastmile("check", "--select", "lost-reference", path).stdout


def test_the_summary_counts_problems_before_and_after_a_fix(path):
    write_sheet(path, {f"B{row}": f"=ABS(A{row}" for row in range(1, 4)})
    assert "--fix would mend 1." in lastmile("check", path).stdout
    assert "Fixed 1 with 3 changes," in lastmile("check", "--fix", path).stdout


def test_a_baseline_sets_aside_old_problems_wherever_they_move_and_no_new_one(path, tmp_path):
    known = tmp_path / "known.json"
    write_sheet(path, {"A1": -1, "B1": "=SQRT(A1)", "C1": "=ABS(A1"})
    assert lastmile("check", "--write-baseline", known, path).returncode == 0
    assert "SQRT" not in known.read_text() and json.loads(known.read_text())["formatVersion"] == 1

    moved = {"A3": -1, "B3": "=SQRT(A3)", "C3": "=ABS(A3"}
    before = write_sheet(path, moved).read_bytes()
    done = lastmile("check", "--fix", "--strict", "--baseline", known.name, ".", cwd=tmp_path)
    assert (done.returncode, path.read_bytes()) == (0, before) and "sets aside 2" in done.stdout
    write_sheet(path, moved | {"A4": -1, "B4": "=SQRT(A4)", "E1": "=LN(A3)"})
    assert {p["place"] for p in check("--baseline", known, path)} == {"S!B3", "S!E1"}


def test_an_old_cause_in_a_baseline_does_not_hide_a_new_one(path, tmp_path):
    write_sheet(path, ORDERS | {"A2": "Pin"})
    lastmile("check", "--write-baseline", tmp_path / "known.json", path)
    assert check("--baseline", tmp_path / "known.json", path) == []
    assert len(check("--baseline", tmp_path / "known.json", write_sheet(path, ORDERS))) == 1


@pytest.mark.parametrize("flag", ["--baseline", "--write-baseline"])
def test_what_is_no_baseline_is_refused_and_kept(path, tmp_path, flag):
    other = shutil.copy(write_sheet(path, ORDERS), tmp_path / "other.xlsx")
    (newer := tmp_path / "newer.json").write_text('{"formatVersion": 2}')
    assert lastmile("check", flag, other, path).returncode == 2
    assert other.read_bytes() == path.read_bytes()
    assert "newer lastmile" in lastmile("check", flag, newer, path).stderr
    newer.write_text('{"formatVersion": 1,\n<<<<<<< merged')
    assert "at line 2" in lastmile("check", flag, newer, path).stderr


def ask(server, formula, cells, **fields):
    listed = [
        {"address": place}
        | ({"text" if isinstance(value, str) else "number": value} if value else {})
        for place, value in cells.items()
    ]
    context = {"cell": "Plan!H1", "cells": listed}
    request = {"language": "excel", "formula": formula, "context": context} | fields
    return json.loads(server.http("/v1/repair", request).text)


def test_candidates_carry_their_values_and_what_was_not_sent_is_unknown(server):
    cells = {"A1": 4, "A2": None, "Data!A1": 5}
    for formula, value in [
        ("=SUM(A1:A2,Data!A1", "9"),
        ("=SUM(A1:A3", ""),
        ("=SUM(Other!A1", ""),
        ("=SUM(Rate", ""),
        ("=SUM(A1/A2", "#DIV/0!"),
    ]:
        assert ask(server, formula, cells)["candidates"][0]["value"] == value
    assert ask(server, "=Plan!A1&ROW()", cells)["value"] == "41"
    assert "no cell" in ask(server, "=1", {"A1:A2": 1})["message"]


def test_a_candidate_that_gives_an_error_ranks_lower(server):
    def first(cells):
        return ask(server, "=A1/(B1+C1*D1", cells)["candidates"][0]["formula"]

    usual = first({"A1": 1, "B1": 1, "C1": 1, "D1": 1})
    zeros = {"B1": 2, "C1": -1, "D1": 2} if usual.endswith(")") else {"B1": 1, "C1": -1, "D1": 2}
    assert first({"A1": 1} | zeros) != usual


def test_findings_from_values_are_in_the_authors_locale_and_can_be_switched_off(server):
    formula, cells = "=1,5*SVERWEIS(A1;E1:F2;2;FALSCH)", PRICES | {"A1": "Nut "}
    (finding,) = ask(server, formula, cells, check=True, locale="de-DE")["findings"]
    assert formula[finding["span"]["start"] : finding["span"]["end"]] == formula[5:]
    fix = finding["fixes"][0]
    assert (fix["formula"], fix["value"]) == ("=1,5*SVERWEIS(GLÄTTEN(A1);E1:F2;2;FALSCH)", "3")
    off = {"disabledRules": ["error-value"]}
    assert ask(server, formula, cells, check=True, locale="de-DE", options=off)["findings"] == []


def test_what_another_locale_reads_in_its_own_way_has_no_value(server):
    cells = {"A1": 1, "A2": "1,5", "A3": "4 kg"}
    for formula in ['=SUMMEWENN(A1;">0,5")', '=TEXT(A1;"TT")', "=A2*2"]:
        assert ask(server, formula, cells, locale="de-DE")["value"] == ""
    (finding,) = ask(server, "=A3*2", cells, check=True, locale="de-DE")["findings"]
    assert finding["fixes"][0]["formula"] == '=WECHSELN(A3;"kg";"")*2'
