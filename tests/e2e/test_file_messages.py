"""The ids and arguments of the problems in files, and `lastmile check` in other tongues."""

import json
import re
import shutil
import zipfile

import pytest
from harness import PROGRAM, ROOT, check, lastmile
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.table import Table, TableColumn
from sheets import write_sheet

EXAMPLES = [
    ROOT / "examples" / name
    for name in ("budget.xlsx", "orders.xlsx", "Tasks", "Shop.SemanticModel")
]
TONGUES = ["de", "es", "ja"]
HOLE = re.compile(r"\{(\w+)\}")


def read_template():
    """By id: the English, and its plural if it has one."""
    text = (ROOT / "messages/template.pot").read_text().replace('"\n"', "")
    found = re.findall(r'(?m)^msgctxt (".*")\nmsgid (".*")(?:\nmsgid_plural (".*"))?', text)
    return {json.loads(id_): [json.loads(f) for f in forms if f] for id_, *forms in found}


def told_in(problems):
    """Each problem, and each edit of its fixes."""
    edits = [edit for each in problems for fix in each["fixes"] for edit in fix["edits"]]
    return problems + edits


def without_words(value):
    if isinstance(value, dict):
        return {k: without_words(v) for k, v in value.items() if k not in ("message", "arguments")}
    return [without_words(each) for each in value] if isinstance(value, list) else value


@pytest.fixture(scope="module")
def samples(tmp_path_factory):
    """The examples, and files with the kinds of problem that those lack."""
    folder = tmp_path_factory.mktemp("samples")

    def prepare(book):
        book.defined_names.append(DefinedName("A1", attr_text="S!$A$1"))
        table = Table(displayName="T", ref="M1:N2")
        table.tableColumns = [TableColumn(id=1, name="M"), TableColumn(id=2, name="N")]
        book.active.add_table(table)

    cells = {f"A{row}": row for row in range(1, 8)}
    cells |= {f"B{row}": f"=A{row}*2" for row in range(1, 8)} | {"B4": "=A4*2+1"}
    cells |= {"D1": "=D2+1", "D2": "=D1+1", "F1": "4 kg", "G1": "=F1*2", "G3": "=A1/F3"}
    cells |= {"I1": 1, "I2": "2", "I3": "=SUM(I1:I2)", "K1": "=SUM(A1:A3*A1:A3)"}
    cells |= {"P1": 1, "P2": 2, "P3": "=SUM(P1:P3)"}
    write_sheet(folder / "book.xlsx", cells | {"M1": "M", "N1": 2027, "M2": 1}, prepare)
    (folder / "table.csv").write_text("a,b\n=SUM(1,2),3\n")
    (folder / "Screen.pa.yaml").write_text(
        'Screens:\n  Home:\n    Properties:\n      Fill: ="a: b"\n      Fill: =1\n'
    )
    (folder / "T.tmdl").write_text("table T\n\tcolumn A\n\t\t\tdataType: string\n")
    return [*EXAMPLES, *sorted(folder.iterdir())]


@pytest.fixture(scope="module")
def wordless(tmp_path_factory):
    """A copy of the program, with a tongue "xx" whose messages are only their holes in « and »."""
    prefix = tmp_path_factory.mktemp("prefix")
    built = PROGRAM.resolve().parents[1]
    share = prefix / "share/lastmile"
    (share / "messages").mkdir(parents=True)
    (share / "languages").symlink_to(built / "share/lastmile/languages")
    (prefix / "lib").symlink_to(built / "lib")
    (prefix / "bin").mkdir()
    header = "Content-Type: text/plain; charset=UTF-8\nPlural-Forms: nplurals=1; plural=0;\n"
    lines = ['msgid ""', f"msgstr {json.dumps(header)}"]
    for id_, forms in read_template().items():
        holes = " ".join(f"{{{name}}}" for name in HOLE.findall(re.sub("{{|}}", "", forms[-1])))
        entry = {"msgctxt": id_} | dict(zip(("msgid", "msgid_plural"), forms, strict=False))
        entry["msgstr[0]" if len(forms) > 1 else "msgstr"] = f"«{holes}»"
        lines += ["", *(f"{k} {json.dumps(v, ensure_ascii=False)}" for k, v in entry.items())]
    (share / "messages/xx.po").write_text("\n".join(lines) + "\n")
    program = shutil.copy(PROGRAM, prefix / "bin")
    return lambda *words: (
        lastmile("check", "--message-locale", "xx", *words, program=program, cwd=ROOT).stdout
    )


def test_every_message_is_one_of_the_templates_filled_with_its_arguments(samples):
    template = read_template()
    problems = check(*samples)
    assert {each["code"] for each in problems} >= {
        *("bad-name", "broken-pattern", "circular-reference", "duplicate-key", "error-value"),
        *("missing-column", "number-as-text", "short-sum", "table-heading", "tmdl-syntax"),
        *("unclosed-call", "unknown-property", "unquoted-cell", "yaml-syntax"),
    }
    for told in told_in(problems):
        arguments = told["arguments"]
        advice = f". {arguments['advice']}" if "advice" in arguments else ""
        forms = template[told["messageId"]]
        assert told["message"] in [form.format(**arguments) + advice for form in forms]


def test_the_arguments_are_named():
    (problem,) = check("--select", "short-sum", EXAMPLES[0])
    assert (problem["messageId"], problem["arguments"]) == ("short-sum.last-cell", {"cells": "D5"})
    (edit,) = problem["fixes"][0]["edits"]
    assert (edit["messageId"], edit["arguments"]) == ("remedy.last-cell", {})


def test_a_users_braces_are_no_holes(tmp_path, wordless):
    path = write_sheet(tmp_path / "book.xlsx", {"A1": "{source}}", "B1": "=A1*2"})
    (problem,) = check(path)
    assert problem["message"] == """#VALUE!: A1 has the text "{source}}", and '*' needs a number"""
    problem = json.loads(wordless("--format", "json", path))
    assert problem["message"] == """«#VALUE! «A1 «"{source}}"» '*'»»"""
    assert problem["arguments"] == {"error": "#VALUE!", "cause": """«A1 «"{source}}"» '*'»"""}


def test_the_text_report_has_no_words_of_its_own(wordless):
    report = wordless("examples/orders.xlsx")
    for of_file in ("examples/orders.xlsx", "error-value", "VLOOKUP", "TRIM", "FALSE"):
        report = report.replace(of_file, "")
    assert set(re.findall("[A-Za-z]{2,}", report)) == {"Orders", "Prices", "Washer"}


@pytest.mark.parametrize("flags", [[], ["--diff"], ["--format", "github"]])
def test_no_report_keeps_a_word_of_english(samples, wordless, flags):
    english = r"(?<![-\w])(?:[Tt]he|is|in|has|and|not|it|cells?|[Tt]ry|sure|safe|fix)(?![-\w])"
    assert re.findall(english, lastmile("check", *flags, *samples).stdout)
    report = wordless(*flags, *samples)
    assert "«" in report and re.findall(english, report) == []


def test_why_a_stored_error_cannot_be_traced_is_translated(tmp_path, wordless):
    path = write_sheet(tmp_path / "book.xlsx", {"A1": '=WEBSERVICE("a")'})
    with zipfile.ZipFile(path) as book:
        parts = {name: book.read(name) for name in book.namelist()}
    sheet = "xl/worksheets/sheet1.xml"
    parts[sheet] = re.sub(rb"<v ?/>|<v></v>", b"<v>#VALUE!</v>", parts[sheet])
    parts[sheet] = (
        parts[sheet].replace(b'<c r="A1"', b'<c r="A1" t="e"').replace(b"<f>", b"<f>_xlfn.")
    )
    with zipfile.ZipFile(path, "w") as book:
        for name, part in parts.items():
            book.writestr(name, part)
    (problem,) = check(path)
    assert problem["arguments"]["cause"] == "WEBSERVICE needs something outside the workbook"
    assert json.loads(wordless("--format", "json", path))["message"] == "«#VALUE! «WEBSERVICE»»"


def test_a_users_pack_brings_its_own_catalog(tmp_path, recipe):
    path = tmp_path / "table.csv"
    path.write_text("=milk and eggs\n")
    grammar = recipe / "grammar.ebnf"
    grammar.write_text(grammar.read_text().replace("formula = sum", 'formula = [ "=" ] sum'))
    template = lastmile("lang", "messages", recipe).stdout
    (recipe / "messages").mkdir()
    (recipe / "messages/de.po").write_text(
        template.replace('"Add with +"\nmsgstr ""', '"Add with +"\nmsgstr "Mit + addieren"')
    )
    problems = check("--languages", recipe, "-l", "recipe", "--message-locale", "de", path)
    assert [each["message"] for each in problems] == ["Mit + addieren"]


@pytest.mark.parametrize("tongue", TONGUES)
def test_a_tongue_changes_every_message_and_nothing_else(samples, tongue):
    english, other = check(*samples), check("--message-locale", tongue, *samples)
    assert without_words(other) == without_words(english)
    for before, after in zip(told_in(english), told_in(other), strict=True):
        assert after["message"] != before["message"]
        assert after["arguments"].keys() == before["arguments"].keys()


def test_a_tongue_with_no_catalog_is_english(samples):
    unknown = lastmile("check", "--message-locale", "tlh", *samples)
    assert unknown.stdout == lastmile("check", *samples).stdout


def test_a_baseline_is_the_same_in_any_tongue(tmp_path, samples, wordless):
    english, other = tmp_path / "english.json", tmp_path / "other.json"
    lastmile("check", "--write-baseline", english, *samples)
    wordless("--write-baseline", other, *samples)
    assert other.read_text() == english.read_text()
    assert wordless("--format", "json", *samples) != ""
    assert wordless("--format", "json", "--baseline", english, *samples) == ""
