"""`lastmile mcp`'s tools, through the official Python SDK."""

import json
import re
import shutil

import jsonschema
import openpyxl
import pytest
from agents import connect
from harness import ROOT, check
from mcp import MCPError
from sheets import write_sheet

# The first has a safe fix, and the second only a guess.
SCREEN = "Text: =Upper(name\nX: =(a + b / 2\n"


@pytest.fixture(scope="module")
def examples():
    with connect(ROOT / "examples") as agent:
        yield agent


@pytest.fixture
def agent(tmp_path):
    with connect(tmp_path) as connected:
        yield connected


@pytest.mark.parametrize(("mode", "revision"), [("legacy", "2025-11-25"), ("auto", "2026-07-28")])
def test_clients_of_either_kind_find_and_call_the_tools(tmp_path, mode, revision):
    with connect(tmp_path, mode=mode) as agent:
        client = agent.client
        assert (client.protocol_version, client.server_info.name) == (revision, "lastmile")
        assert str(tmp_path) in client.instructions
        tools = agent.wait(client.list_tools).tools
        assert {tool.name: tool.annotations.read_only_hint for tool in tools} == {
            "repair_formula": True,
            "check_files": True,
            "fix_files": False,
            "calculate_cells": True,
            "explain_cell": True,
        }
        for tool in tools:
            jsonschema.Draft202012Validator.check_schema(tool.input_schema)
            jsonschema.Draft202012Validator.check_schema(tool.output_schema)
        answer = agent.ask("repair_formula", language="dax", formula="SUM(T[a]")
        assert answer["repairs"][0]["formula"] == "SUM(T[a])"
        with pytest.raises(MCPError, match="no tool 'mend'"):
            agent.wait(client.call_tool, "mend", {})


@pytest.mark.parametrize(
    ("language", "formula", "locale"),
    [
        ("excel", "=SUMME(A1;A2", "de-DE"),
        ("powerfx", "(é + b / 2", ""),
        ("sheets", "=SUMM(A:A)", ""),
    ],
)
def test_repairs_are_the_servers(examples, server, language, formula, locale):
    wanted = server.repair(formula, language, locale=locale, max_candidates=3)
    answer = examples.ask("repair_formula", language=language, formula=formula, locale=locale)
    assert answer["outcome"] == "repaired"
    assert [(each["formula"], each["safe"]) for each in answer["repairs"]] == [
        (each.formula, each.safe) for each in wanted.candidates
    ]
    assert [each["code"] for each in answer["problems"]] == [d.code for d in wanted.diagnostics]


def test_a_valid_formula_gets_its_doubts_and_its_value(examples):
    def ask(formula, **more):
        return examples.ask("repair_formula", language="excel", formula=formula, **more)

    assert ask("=1+1", locale=None) == {"outcome": "valid", "problems": []}
    (doubt,) = ask('=IF(1<A1<9,"é",0)')["problems"]
    assert (doubt["code"], doubt["fix"]["safe"]) == ("chained-comparison", False)
    assert ask("=A1*2", context={"cells": [{"address": "A1", "number": 4}]})["value"] == "8"
    assert ask('="é"&SUMM(A1)')["problems"][0]["at"] == "SUMM"
    assert "_xlfn.UNIQUE" in json.dumps(ask("=UNIQUE(A1:A9)", form="stored"))
    assert ask("")["outcome"] == "no_repair"


def test_the_example_of_a_context_works(examples):
    tool = examples.wait(examples.client.list_tools).tools[0]
    example = re.search(r"\{.*\}", tool.input_schema["properties"]["context"]["description"])[0]
    answer = examples.ask(
        tool.name, language="excel", formula="=SUM(Sales[Amout])", context=json.loads(example)
    )
    assert answer["repairs"][0]["formula"] == "=SUM(Sales[Amount])"


@pytest.mark.parametrize(
    ("tool", "arguments", "cause"),
    [
        ("repair_formula", {"formula": "=1"}, "'language' is missing"),
        ("repair_formula", {"language": "cobol", "formula": "1"}, "unknown language"),
        (
            "repair_formula",
            {"language": "excel", "formula": 1},
            "'formula' must be of the type str",
        ),
        (
            "repair_formula",
            {"language": "dax", "formula": "1", "context": {"a": 1}},
            "no field 'a'",
        ),
        ("check_files", {"path": "."}, "no argument 'path'; there are allow_functions, "),
        ("check_files", {"paths": "."}, "'paths' must be of the type array"),
        ("check_files", {"paths": [1]}, "'paths[]' must be of the type string"),
        ("check_files", {"paths": []}, "must name a file"),
        ("check_files", {"paths": ["."], "limit": 0}, "from 1 to 200"),
        ("check_files", {"paths": ["."], "offset": -1}, "from 0 to"),
        ("check_files", {"paths": ["."], "offset": 2**64 - 1}, "from 0 to"),
        ("check_files", {"paths": ["."], "limit": 1.5}, "type integer"),
        ("check_files", {"paths": ["."], "select": ["typo"]}, "no code 'typo'"),
        ("check_files", {"paths": ["none.xlsx"]}, "No such file"),
        ("check_files", {"paths": ["dotnet"]}, "nothing in this folder"),
        ("calculate_cells", {}, "give a 'path', or 'inputs'"),
        ("calculate_cells", {"inputs": [{"cell": "A1"}]}, "'inputs[].text' is missing"),
        ("calculate_cells", {"path": "repair.py"}, "only .xlsx"),
        ("explain_cell", {"path": "orders.xlsx", "cell": "Nowhere!A1"}, "Nowhere"),
        ("explain_cell", {"path": "orders.xlsx", "cell": ""}, "must name a cell"),
    ],
)
def test_a_mistake_in_a_call_is_told_to_the_agent(examples, tool, arguments, cause):
    assert cause in examples.refusal(tool, **arguments)


def test_it_finds_what_the_command_does_with_the_errors_first(examples):
    wanted = sorted(check(ROOT / "examples"), key=lambda each: each["severity"])
    answer = examples.ask("check_files", paths=["."])
    assert [
        (str(ROOT / "examples" / each["path"]), each["place"], each["code"], each["fix"]["safe"])
        for each in answer["problems"]
    ] == [(each["path"], each["place"], each["code"], each["fixes"][0]["safe"]) for each in wanted]
    assert answer["errors"] == sum(each["severity"] == "error" for each in wanted)
    assert answer["warnings"] == len(wanted) - answer["errors"]
    assert answer["safe_fixes"] == sum(each["fixes"][0]["safe"] for each in wanted)
    assert '"Washer " to "Washer"' in answer["problems"][-1]["data_fix"]
    chosen = examples.ask("check_files", paths=["budget.xlsx"], select=["short-sum"])
    assert [each["place"] for each in chosen["problems"]] == ["Budget!D6"]


def test_a_long_report_comes_in_pages(agent, tmp_path):
    (tmp_path / "a.csv").write_text("".join(f"=SUM(A{row}\n" for row in range(1, 61)))
    first = agent.ask("check_files", paths=["a.csv"])
    assert (first["errors"], first["omitted"]) == (60, {"problems": 35})
    assert "offset 25" in first["more"]
    rest = agent.ask("check_files", paths=["a.csv"], offset=25, limit=35)
    assert "omitted" not in rest and "more" not in rest
    lines = [int(each["place"].split(":")[0]) for each in first["problems"] + rest["problems"]]
    assert lines == list(range(1, 61))
    assert agent.ask("check_files", paths=["a.csv"], offset=99)["problems"] == []

    last = agent.ask("fix_files", paths=["a.csv"], dry_run=True, offset=59)
    assert [each["after"] for each in last["changes"]] == ["=SUM(A60)"]
    assert "needs `dry_run`" in agent.refusal("fix_files", paths=["a.csv"], offset=25)
    fixed = agent.ask("fix_files", paths=["a.csv"])
    assert (fixed["omitted"], fixed["errors"]) == ({"changes": 35}, 0)


def test_a_long_formula_is_shown_around_its_problem(agent, tmp_path):
    half = '"éé" & ' * 3000
    (tmp_path / "a.pa.yaml").write_text(f'Text: ={half}Uppr("a") & {half}"z"\n')
    (problem,) = agent.ask("check_files", paths=["."])["problems"]
    assert "Uppr(" in problem["formula"] and "Upper(" in problem["fix"]["formula"]
    (change,) = agent.ask("fix_files", paths=["."], unsafe_fixes=True)["changes"]
    assert "Uppr(" in change["before"] and "Upper(" in change["after"]
    assert len(json.dumps([problem, change], ensure_ascii=False)) < 1500


def test_only_safe_fixes_are_written_unless_more_are_asked_for(agent, tmp_path):
    (path := tmp_path / "Home.pa.yaml").write_text(SCREEN)
    tried = agent.ask("fix_files", paths=[path.name], dry_run=True)
    assert (tried["written"], path.read_text()) == (0, SCREEN)
    done = agent.ask("fix_files", paths=[str(path)])
    assert done == tried | {"written": 1}
    assert path.read_text() == SCREEN.replace("name", "name)")
    (left,) = done["problems"]
    assert (left["path"], left["fix"]["safe"]) == (path.name, False)
    assert agent.ask("fix_files", paths=["."])["written"] == 0

    path.write_text("Text: =If(1 < a < 9, 1)\n")
    assert agent.ask("fix_files", paths=["."])["changes"] == []
    assert agent.ask("fix_files", paths=["."], unsafe_fixes=True)["problems"] == []


def test_a_copy_leaves_the_original_and_replaces_no_file_unasked(agent, tmp_path):
    original = (ROOT / "examples/orders.xlsx").read_bytes()
    (tmp_path / "a.xlsx").write_bytes(original)
    (tmp_path / "b.xlsx").write_text("mine")
    asked = {"paths": ["a.xlsx"], "data_fixes": True}
    assert "`overwrite`" in agent.refusal("fix_files", **asked, output="b.xlsx")
    assert "must end in .xlsx" in agent.refusal("fix_files", **asked, output="notes.txt")
    assert "cannot write" in agent.refusal("fix_files", **asked, output="none/c.xlsx")
    assert "copy of one file" in agent.refusal("fix_files", paths=["."], output="c.xlsx")
    assert agent.ask("fix_files", **asked, output="c.xlsx", dry_run=True)["written"] == 0
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.xlsx", "b.xlsx"]
    assert (tmp_path / "b.xlsx").read_text() == "mine"

    assert agent.ask("fix_files", **asked, output="b.xlsx", overwrite=True)["problems"] == []
    assert openpyxl.load_workbook(tmp_path / "b.xlsx").active["A4"].value == "Washer"
    assert (tmp_path / "a.xlsx").read_bytes() == original


def test_a_bad_file_is_left_alone_and_costs_no_other(agent, tmp_path):
    shutil.copy(ROOT / "examples/budget.xlsx", tmp_path)
    for number in range(12):
        (tmp_path / f"bad{number}.xlsx").write_text("no zip")
    answer = agent.ask("fix_files", paths=["."])
    assert (answer["files"], answer["written"], answer["omitted"]) == (1, 1, {"failures": 2})
    assert "bad0.xlsx" in answer["failures"][0]
    assert (tmp_path / "bad0.xlsx").read_text() == "no zip"


def test_it_calculates_and_explains_a_workbook(examples):
    answer = examples.ask("calculate_cells", path="orders.xlsx", cells=["D5"])
    assert answer["cells"] == [
        {"place": "Orders!D5", "type": "error", "value": "#N/A", "origin": "Orders!C4"}
    ]
    assert [(each["place"], each["cells"]) for each in answer["errors"]] == [("Orders!C4", 3)]
    inputs = [{"cell": "A4", "text": "Washer"}, {"cell": "B2", "text": "10.5"}]
    tried = examples.ask("calculate_cells", path="orders.xlsx", cells=["D5"], inputs=inputs)
    assert (tried["cells"][0]["value"], tried["errors"]) == (pytest.approx(13.05), [])
    parts = examples.ask("explain_cell", path="orders.xlsx", cell="C4")["explanation"]
    assert ("A4", '"Washer "') in [(part["text"], part["value"]) for part in parts]


def test_formulas_are_calculated_with_no_file(examples):
    inputs = [{"cell": "A1", "text": "=SEQUENCE(1000)"}, {"cell": "B1", "text": "=YEAR(TODAY())"}]
    answer = examples.ask("calculate_cells", inputs=inputs, cells=["A:A"], offset=10, limit=2)
    assert [cell["value"] for cell in answer["cells"]] == [11, 12]
    assert (answer["omitted"], "offset 12" in answer["more"]) == ({"cells": 988}, True)
    parts = examples.ask("explain_cell", inputs=inputs, cell="B1", now="2031-05-06", limit=1)
    assert parts["explanation"][0]["value"] == "2031" and parts["omitted"]["explanation"] > 0


def test_a_long_value_is_cut_and_an_unknown_one_has_its_cause(agent, tmp_path):
    write_sheet(tmp_path / "a.xlsx", {"A1": '=REPT("€",30000)', "A2": '=RTD("a",,"b")'})
    answer = agent.ask("calculate_cells", path="a.xlsx")
    long, unknown = answer["cells"]
    assert re.fullmatch("€{100,200}…", long["value"])
    assert unknown["type"] == "unknown" and "RTD" in answer["unknowns"][0]["cause"]


def test_the_manual_shows_a_real_answer(examples):
    manual = (ROOT / "docs/agents.md").read_text()
    arguments, answer = re.search(r"(?s)// repair_formula (.*?)\n(.*?)```", manual).groups()
    assert examples.ask("repair_formula", **json.loads(arguments)) == json.loads(answer)
