"""The last commit, installed with pip by its git URL and as a wheel, outside the checkout."""

import json
import os
import shutil
import subprocess
import sys
import zipfile

import pytest
from agents import connect
from harness import ROOT, check
from samples import nearly, requests, served


def run(*command, **options):
    return subprocess.check_output(command, text=True, cwd="/", **options)


def new_environment(folder):
    run("/usr/bin/python3", "-m", "venv", folder)
    return folder / "bin"


@pytest.fixture(scope="module")
def from_git(tmp_path_factory):
    folder = tmp_path_factory.mktemp("git")
    tools = new_environment(folder / "venv")
    url = f"git+{ROOT.as_uri()}@{run('git', '-C', ROOT, 'rev-parse', 'HEAD').strip()}"
    jobs = os.environ | {"CMAKE_BUILD_PARALLEL_LEVEL": str(os.cpu_count())}
    run(tools / "pip", "install", "--cache-dir", folder / "cache", url, env=jobs)
    return tools, next((folder / "cache").rglob("lastmile_formulas-*.whl"))


@pytest.fixture(scope="module")
def wheel(from_git):
    shutil.rmtree(ROOT / "dist", ignore_errors=True)
    run(sys.executable, "-m", "auditwheel", "repair", "--wheel-dir", ROOT / "dist", from_git[1])
    (built,) = (ROOT / "dist").iterdir()
    return built


@pytest.fixture(scope="module")
def from_wheel(wheel, tmp_path_factory):
    tools = new_environment(tmp_path_factory.mktemp("wheel"))
    run(tools / "pip", "install", wheel, "openpyxl")
    return tools


def in_python(tools, script, value=None):
    head = "import dataclasses, json, sys\nfrom lastmile_formulas import *\n"
    head += "given = json.load(sys.stdin)\n"
    tail = "\nprint(json.dumps(answer, default=dataclasses.asdict))"
    return json.loads(run(tools / "python", "-c", head + script + tail, input=json.dumps(value)))


def with_python_ids(value):
    return json.loads(json.dumps(value).replace('"messageId":', '"message_id":'))


def test_the_wheel_is_small_portable_and_carries_its_notices(wheel):
    assert "manylinux" in wheel.name and wheel.stat().st_size < 10_000_000
    with zipfile.ZipFile(wheel) as archive:
        names = archive.namelist()
        notices = archive.read("lastmile_formulas/NOTICES.txt").decode()
    assert "lastmile_formulas/py.typed" in names
    assert not [name for name in names if "grpc" in name or "torch" in name]
    for library in (name.split("/")[1] for name in names if ".libs/lib" in name):
        stem = library.split("-")[0].split("_")[0].split(".")[0].replace("libcrypto", "libssl")
        assert f"==== {stem}" in notices


@pytest.mark.parametrize("way", ["from_git", "from_wheel"])
def test_it_repairs_and_checks_as_a_library_and_as_a_command(way, request):
    tools = request.getfixturevalue(way)
    tools = tools[0] if way == "from_git" else tools
    sample = ROOT / "examples/budget.xlsx"
    script = "answer = repair('=SUM(A1', language='excel').candidates[0].formula, check(given)"
    # Python's classes have every field, and the command leaves out what it does not know.
    wanted = [
        {"value": "", "data_fix": {"cells": [], "value": "", "mends": 0}}
        | problem
        | {"fixes": [{"value": "", "mends": 0} | fix for fix in problem["fixes"]]}
        for problem in check(sample)
    ]
    assert in_python(tools, script, str(sample)) == ["=SUM(A1)", with_python_ids(wanted)]
    assert run(tools / "lastmile", "repair", "-l", "dax", "SUM(T[a]") == "SUM(T[a])\n"
    assert subprocess.run([tools / "lastmile", "check", sample], check=False).returncode == 1


def test_its_command_serves_an_agent(from_wheel):
    with connect(ROOT / "examples", program=from_wheel / "lastmile") as agent:
        answer = agent.ask("repair_formula", language="excel", formula="=SUM(A1")
        assert answer["repairs"][0]["formula"] == "=SUM(A1)"
        problems = agent.ask("check_files", paths=["budget.xlsx"])["problems"]
        assert len(problems) == len(check(ROOT / "examples/budget.xlsx"))


def test_threads_get_the_servers_answers_in_code_points(from_wheel, server):
    script = """from concurrent.futures import ThreadPoolExecutor
answer = list(ThreadPoolExecutor(4).map(lambda request: repair(**request), given))"""
    asked = requests()
    for request, answer in zip(asked, in_python(from_wheel, script, asked), strict=True):
        wanted = served(server, request | {"offsetUnit": "OFFSET_UNIT_CODE_POINT"})
        wanted["language_version"] = wanted.pop("languageVersion")
        for finding in wanted["findings"]:
            finding["severity"] = finding["severity"].removeprefix("SEVERITY_").lower()
        for candidate in sum((each["fixes"] for each in wanted["findings"]), wanted["candidates"]):
            candidate["mends"] = 0  # Only a workbook has cells to mend.
        assert answer == nearly(with_python_ids(wanted)), request


def test_it_words_messages_in_another_tongue(from_wheel, server):
    script = """fault = repair("=SUM(A1", message_locale="de").diagnostics[0]
answer = [fault.message, fault.message_id, fault.arguments, len({fault, fault})]
answer.append([problem.message for problem in check(given, message_locale="de")])"""
    sample = ROOT / "examples/budget.xlsx"
    german = server.repair("=SUM(A1", message_locale="de").diagnostics[0].message
    problems = [problem["message"] for problem in check("--message-locale", "de", sample)]
    wanted = [german, "unclosed-call", {"function": "SUM"}, 1, problems]
    assert in_python(from_wheel, script, str(sample)) == wanted


def test_a_typed_context_and_errors(from_wheel):
    script = """
names = Context([Symbol("Sales", "table", members=[Symbol("Amount")])], complete=True)
answer = [repair("=SUM(Sales[Amout])", context=names).candidates[0].formula]
for call in (lambda: repair("1", "cobol"), lambda: check("/nowhere.xlsx")):
    try:
        call()
    except LastmileError as error:
        answer.append(f"{type(error).__name__}: {error}")"""
    mended, unknown, missing = in_python(from_wheel, script)
    assert mended == "=SUM(Sales[Amount])"
    assert unknown.startswith("LastmileError: unknown language")
    assert missing.startswith("FileError: cannot read /nowhere.xlsx")


def test_it_checks_a_model_and_refuses_a_folder_with_nothing_to_check(from_wheel, tmp_path):
    script = """model, empty = given
answer = [problem.code for problem in check(model)]
try:
    check(empty)
except FileError as error:
    answer.append("nothing in this folder" in str(error))"""
    paths = [str(ROOT / "examples/Shop.SemanticModel"), str(tmp_path)]
    codes = ["missing-column", "column-of-other-table", "unknown-name"]
    assert in_python(from_wheel, script, paths) == [*codes, True]


def test_it_traces_an_error_and_takes_cells(from_wheel, tmp_path):
    script = """source, output = given
(problem,) = check(source)
cells = Context(cells=[Cell("A1", number=-4), Cell("A2")])
answer = [
    [problem.cells, problem.fixes[0].value, problem.data_fix.cells[0].after],
    [check(source, values=False), fix(source, output=output, data_fixes=True).problems],
    repair("=SUM(A1:A2", context=cells).candidates[0].value,
]"""
    paths = [str(ROOT / "examples/orders.xlsx"), str(tmp_path / "out.xlsx")]
    assert in_python(from_wheel, script, paths) == [
        [["Orders!C4", "Orders!D4:D5"], "0.05", '"Washer"'],
        [[], []],
        "-4",
    ]


def test_it_calculates_and_stores(from_wheel, tmp_path):
    script = """import datetime, openpyxl
source, output = given
plain = calculate(source)
inputs = {"A4": "Washer", "B2": 10.5, "F1": datetime.date(2024, 1, 5), "F2": "007"}
tried = calculate(source, inputs=inputs, cells=["D5", "F1:F2"], output=output)
stored = openpyxl.load_workbook(output, data_only=True).active["D5"].value
answer = [plain.values["Orders!D5"], plain.errors[0].cells, tried.values, stored]"""
    paths = [str(ROOT / "examples/orders.xlsx"), str(tmp_path / "out.xlsx")]
    assert in_python(from_wheel, script, paths) == [
        {"error": "#N/A", "origin": "Orders!C4"},
        3,
        {"Orders!D5": 13.05, "Orders!F1": 45296, "Orders!F2": "007"},
        13.05,
    ]


def test_it_converts_between_the_screen_and_a_file(from_wheel):
    script = """
stored = convert("=SORT([Qty])", table="Stock")
answer = [stored.formula, stored.dynamic_array, convert(stored.formula, "a1").formula]
try:
    convert("=[@Qty]")
except LastmileError as error:
    answer.append(str(error))"""
    *forms, refusal = in_python(from_wheel, script)
    assert forms == ["=_xlfn._xlws.SORT(Stock[Qty])", True, "=SORT(Stock[Qty])"]
    assert "name of its table" in refusal


@pytest.mark.parametrize("options", [{}, {"unsafe_fixes": True, "min_confidence": 0}])
def test_it_writes_unsafe_fixes_only_when_asked(from_wheel, tmp_path, options):
    best = 'answer = repair("(a + b / 2", language="powerfx").candidates[0].formula'
    second = in_python(from_wheel, best) if options else "(a + b / 2"
    (path := tmp_path / "Home.pa.yaml").write_text("Text: =Upper(name\nX: =(a + b / 2\n")
    in_python(from_wheel, "answer = fix(given[0], **given[1])", [str(path), options])
    assert path.read_text() == f"Text: =Upper(name)\nX: ={second}\n"


def test_the_example_guards_a_workbook_from_openpyxl(from_wheel, tmp_path):
    printed = run(from_wheel / "python", ROOT / "examples/guard_workbook.py", tmp_path / "a.xlsx")
    assert "Sheet!D1: =ROUND(SUM(B2:B3),1)\nSheet!D2: =_xlfn.XLOOKUP(" in printed
    assert check(tmp_path / "a.xlsx") == []
