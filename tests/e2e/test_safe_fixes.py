"""`lastmile check --fix` writes only what is safe, and `lastmile slips` measures that."""

import json
import shutil
import zipfile

import openpyxl
import pytest
from harness import ROOT, check, lastmile
from openpyxl.workbook.defined_name import DefinedName

SURE, LIKELY = "=SUM(A1:A5", "=AVERAGE(A1:A5)*$4"
MACROS = (
    b'<Relationship Id="m" Target="vbaProject.bin" '
    b'Type="http://schemas.microsoft.com/office/2006/relationships/vbaProject"/></Rel'
)


# Excel marks the cell of any call to a function of the author's, and so does --fix.
UNMARKED = ("--ignore", "possible-array")


def write_book(path, formulas, sheets=(), names=None):
    book = openpyxl.Workbook()
    for row, formula in enumerate(formulas, 1):
        book.active.cell(row, 5, formula)
    for sheet in sheets:
        book.create_sheet(sheet)
    for name, text in (names or {}).items():
        book.defined_names.append(DefinedName(name, attr_text=text))
    book.save(path)
    return path


def rewrite(path, change):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    change(parts)
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)


def replace(path, part, old, new):
    def change(parts):
        assert old in parts[part]
        parts[part] = parts[part].replace(old, new)

    rewrite(path, change)


def formulas_in(path):
    return [cell.value for cell in openpyxl.load_workbook(path).active["E"]]


def left_alone(path, *flags):
    """The problems that remain in a file that --fix must not change."""
    before = path.read_bytes()
    problems = check(path, "--fix", *flags)
    assert path.read_bytes() == before
    return problems


@pytest.fixture
def path(tmp_path):
    return tmp_path / "book.xlsx"


def test_the_manual_shows_what_a_fix_prints(tmp_path):
    shutil.copy(ROOT / "examples/budget.xlsx", tmp_path)
    done = lastmile("check", "--fix", "budget.xlsx", cwd=tmp_path)
    assert done.returncode == 0
    assert done.stdout.split("\n\n")[-1] in (ROOT / "docs/checking.md").read_text()


@pytest.mark.parametrize(
    ("flags", "fixed"),
    [
        ((), [True, False]),
        (("--unsafe-fixes",), [True, True]),
        (("--min-confidence", "0.9"), [True, True]),
        (("--min-confidence", "1"), [False, False]),
        (("--unsafe-fixes", "--min-confidence", "1"), [True, False]),
    ],
)
def test_which_fixes_are_written(path, flags, fixed):
    check(write_book(path, [SURE, LIKELY]), "--fix", *flags)
    assert [formula not in (SURE, LIKELY) for formula in formulas_in(path)] == fixed


def test_every_report_says_which_fixes_are_safe(path):
    write_book(path, [SURE, LIKELY])
    assert [problem["fixes"][0]["safe"] for problem in check(path)] == [True, False]
    text = lastmile("check", path).stdout
    assert text.count("[safe]") == 1 and "1 fix is not safe, and left to you" in text
    lines = lastmile("check", "--format", "github", path).stdout.splitlines()
    assert [line.endswith("[safe]") for line in lines] == [True, False]
    (run,) = json.loads(lastmile("check", "--format", "sarif", path).stdout)["runs"]
    assert [result["properties"]["safe"] for result in run["results"]] == [True, False]


def test_repair_can_keep_to_what_is_safe():
    lines = f"{SURE}\n{LIKELY}\n".encode()
    done = lastmile("repair", "-l", "excel", "--safe", "--file", "-", stdin=lines)
    assert done.stdout == f"{SURE})\n{LIKELY}\n"


def test_a_sheet_or_name_is_not_taken_for_its_brother(path):
    names = {"H2Income": "Sheet!$A$1"}
    write_book(path, ["=Plan2031!B2", "=H1Income*2"], ["Plan2032"], names)
    assert [problem["severity"] for problem in left_alone(path)] == ["error", "error"]


def test_a_call_beside_macros_is_a_warning_and_stays(tmp_path):
    path = write_book(tmp_path / "book.xlsm", ["=HLOOKUP2(A1,B1:D9,2)", '=RegexTest(A1,"a")'])
    replace(path, "xl/_rels/workbook.xml.rels", b"</Rel", MACROS)
    assert {problem["severity"] for problem in left_alone(path, *UNMARKED)} == {"warning"}
    formulas = formulas_in(path)
    assert {problem["severity"] for problem in check(path, "--fix")} == {"warning"}
    assert formulas_in(path) == formulas


def test_a_call_that_was_calculated_stays(path):
    write_book(path, ["=AVERAGES(A1:A5)"])
    replace(path, "xl/worksheets/sheet1.xml", b"<v></v>", b"<v>7</v>")
    assert [problem["severity"] for problem in left_alone(path)] == ["warning"]


@pytest.mark.parametrize("error", ["#N/A", "#DIV/0!", "#VALUE!", "#NUM!", "#REF!", "#NAME?"])
def test_only_a_name_error_says_that_a_call_does_not_work(path, error):
    formulas = ["=MEDAIN(A1:A5)", "=XLOOKUP(A1,B1:B9,C1:C9)"]
    write_book(path, formulas)
    replace(path, "xl/worksheets/sheet1.xml", b"><f>", b' t="e"><f>')
    replace(path, "xl/worksheets/sheet1.xml", b"<v></v>", f"<v>{error}</v>".encode())
    check(path, "--fix")
    fixed = ["=MEDIAN(A1:A5)", "=_xlfn.XLOOKUP(A1,B1:B9,C1:C9)"]
    assert formulas_in(path) == (fixed if error == "#NAME?" else formulas)


def test_what_excel_takes_is_no_error(path):
    formulas = [
        "=Drop(A1)",
        "=SUM(【合計】!A1:A3)+Blatt№2!B2",
        '=IF(DEC2HEX(A1)="10",1,0)',
        '=_FV(A2,"Price")',
        "=SUMIFS(A:A,B1:B1048576,1)",
        "=SUM(E:E 8:9)",
    ]
    names = {"Drop": "_xlfn.LAMBDA(_xlpm.x,_xlpm.x-1)", "Here": "!$B$2"}
    assert left_alone(write_book(path, formulas, ["【合計】", "Blatt№2"], names), *UNMARKED) == []
    assert check(path, "--fix") == []
    assert formulas_in(path) == formulas


def test_a_part_with_an_escaped_name_and_an_escaped_line_end_are_read(path):
    write_book(path, ["=SUM(A1,_x000D_\nA2)", SURE])
    replace(path, "xl/_rels/workbook.xml.rels", b"sheet1.xml", b"my%20sheet.xml")
    sheets = "xl/worksheets/"
    rewrite(path, lambda p: p.update({f"{sheets}my sheet.xml": p.pop(f"{sheets}sheet1.xml")}))
    assert [problem["place"] for problem in check(path)] == ["Sheet!E2"]


def test_a_signature_is_found_wherever_it_is_kept(path):
    origin = (
        b"http://schemas.openxmlformats.org/package/2006/relationships/digital-signature/origin"
    )
    relation = b'<Relationship Id="s" Target="seal/origin.sigs" Type="%s"/></Rel' % origin
    replace(write_book(path, [SURE]), "_rels/.rels", b"</Rel", relation)
    rewrite(path, lambda parts: parts.update({"seal/origin.sigs": b""}))
    before = path.read_bytes()
    assert "signed" in lastmile("check", "--fix", path).stderr
    assert path.read_bytes() == before


def test_no_fix_makes_a_formula_too_long_for_excel(path):
    formula = "=SUM(" + ",".join([f'LEN("{"x" * 200}")'] * 39)
    formula += "+1" * ((8193 - len(formula)) // 2)
    formula += "0" * (8193 - len(formula))
    (problem,) = left_alone(write_book(path, [formula]))
    assert all(len(fix["formula"]) <= 8193 for fix in problem["fixes"])


def test_a_prefix_is_added_only_where_its_name_is_declared(path):
    write_book(path, ["=LET(Rate,2,Rate)+Rate"], names={"Rate": "Sheet!$A$1"})
    check(path, "--fix", "--unsafe-fixes")
    assert formulas_in(path) == ["=_xlfn.LET(_xlpm.Rate,2,_xlpm.Rate)+Rate"]


def test_an_error_that_shows_does_not_become_one_value_of_many(path):
    formulas = [
        "=UNIQUE(A1:A5)",
        "=UNIQEU(B1:B9)",
        "=SORTIEREN(A1:A5)",
        "=XLOOKUP(1,(Keys>1)*(Keys<5),Keys)",
        "=XLOOKUP(A1,B1:B9,C1:D9)",
        "=XLOOKUP(A1,B1:B9,Pairs)",
        "=XLOOKUP(A1:A3,B1:B9,C1:C9)",
        "=LET(x,A1:A9,SUM(x*x))",
    ]
    write_book(path, formulas, names={"Keys": "Sheet!$A$1:$A$9", "Pairs": "Sheet!$A$1:$B$9"})
    problems = left_alone(path, "--ignore", "unmarked-array,possible-array")
    assert [problem["severity"] for problem in problems] == ["error"] * len(formulas)
    errors = {p["place"] for p in check(path, "--fix") if p["severity"] == "error"}
    sheet = openpyxl.load_workbook(path).active
    for cell in (f"E{row}" for row in range(1, len(formulas) + 1)):
        assert (f"Sheet!{cell}" in errors) != (cell in sheet.formula_attributes), cell


@pytest.mark.parametrize(
    ("key", "result", "safe"),
    [
        ("Stock[[#This Row],[Id]]", "Items[Price]", True),
        ("Stock[Id]", "Items[Price]", False),
        ("A1", "Items[[Net]:[Tax]]", False),
        ("A1", "Items[#All]", False),
        ("A1", "Items", False),
    ],
)
def test_a_look_up_in_tables_gets_its_prefix_if_it_gives_one_value(key, result, safe):
    formula = f"=XLOOKUP({key},Items[Id],{result})"
    done = lastmile("repair", "-l", "excel", "--form", "stored", "--check", "--json", formula)
    assert json.loads(done.stdout)["findings"][0]["fixes"][0]["safe"] == safe


def test_escapes_in_text_stay_as_they_are(path):
    formula = '=SUBSTITUTE(A1,"_x005F_x00E9_","_x005F_x2013_"'
    check(write_book(path, [formula]), "--fix")
    assert formula.encode()[1:] + b")" in zipfile.ZipFile(path).read("xl/worksheets/sheet1.xml")


def test_a_table_of_another_locale_is_not_translated_unasked(tmp_path):
    (table := tmp_path / "a.csv").write_text("Netto;Brutto\n=SUMME(B2:B4);=B2*1,19\n")
    assert left_alone(table) != []


def test_a_last_definition_gets_its_semicolon_and_nothing_moves(tmp_path):
    definitions = "".join(f"      Size{n} = Max(App.Width / {n}, 20);\n" for n in range(2, 25))
    text = f"App:\n  Properties:\n    Formulas: |-\n      =Gap = Min(4, 8);\n{definitions}"
    (app := tmp_path / "App.pa.yaml").write_text(text.removesuffix(";\n") + "\n")
    check(app, "--fix", "--unsafe-fixes")
    assert app.read_text() == text


@pytest.mark.parametrize(
    "lines",
    [
        "    Text: =Concatenate(a, // first\n      b\n",
        "    Text: |-\n      =Concatenate(a,\n        Upper(b)\n     , c)\n",
        "    Text: =Len(a\n    & b)\n",
        '    Text: =Concatenate("Order ", Id #1, Name)\n',
        '    OnSelect: =Notify("Saved) # shows a toast\n',
    ],
)
def test_a_formula_that_the_yaml_may_have_cut_is_not_repaired(tmp_path, lines):
    (screen := tmp_path / "a.pa.yaml").write_text(f"Label:\n  Properties:\n{lines}")
    assert left_alone(screen) != []


def test_only_properties_hold_formulas(tmp_path):
    (screen := tmp_path / "a.pa.yaml").write_text("Card:\n  Description: =Sum(1,2\n")
    assert left_alone(screen) == []


def test_a_function_of_the_app_is_known_in_every_folder_of_its_sources(tmp_path):
    (screens := tmp_path / "Src/Screens/More").mkdir(parents=True)
    definition = "App:\n  Properties:\n    Formulas: |-\n      =Lowr(t: Text): Text = Lower(t);\n"
    (tmp_path / "Src/App.pa.yaml").write_text(definition)
    (screens / "a.pa.yaml").write_text("A:\n  Properties:\n    Text: =Lowr(x)\n")
    assert left_alone(screens / "a.pa.yaml") == []


def test_slips_are_counted_the_same_each_time_and_change_no_file(path, tmp_path):
    formulas = ['=IF(SUM(A1:A5)>3,"many","few")', "=ROUND(AVERAGE(A1:A5)*B1,2)"]
    before = write_book(path, formulas).read_bytes()
    cases = tmp_path / "slips.jsonl"
    runs = [lastmile("slips", "--json", "--count", "60", "-o", cases, path) for _ in range(2)]
    figures = json.loads(runs[0].stdout)
    assert runs[0].stdout == runs[1].stdout and path.read_bytes() == before
    assert figures["restored"] + figures["left"] + figures["altered"] == 60
    assert figures["restored"] > 10 and len(figures["kinds"]) > 10
    measured = json.loads(lastmile("eval", "--json", cases).stdout)
    assert measured["cases"] == 60 and measured["safeAndRight"] > 10


def test_slips_need_valid_formulas(path):
    done = lastmile("slips", write_book(path, [SURE]))
    assert done.returncode == 2 and "no valid formulas" in done.stderr
