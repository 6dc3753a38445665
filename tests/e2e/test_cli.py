import json
import os
import pty
import subprocess

import pytest
from harness import PROGRAM, ROOT, lastmile

EXCEL = ("repair", "--language", "excel")
CLOSE_CALL = "=MAX(B2*(C2+D2)-E2)/2)"  # Its best repairs are close, so the ranker is asked.


def test_the_readme_example():
    done = lastmile(*EXCEL, '=IF(AND(K2>0,K3>0,"both","not")')
    assert (done.returncode, done.stdout) == (0, '=IF(AND(K2>0,K3>0),"both","not")\n')


@pytest.mark.parametrize(("formula", "status"), [("=1+2", 0), ("=)1 ]2 }3 )4 ]5 }6 )7", 1)])
def test_a_formula_that_is_not_repaired_is_printed_as_it_is(formula, status):
    done = lastmile(*EXCEL, formula)
    assert (done.returncode, done.stdout) == (status, formula + "\n")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["repair", "=1"], "language is missing"),
        (["repair", "-l", "cobol", "=1"], "excel, powerfx"),
        ([*EXCEL], "give a formula"),
        ([*EXCEL, "--file", "nowhere.txt"], "nowhere.txt"),
        ([*EXCEL, "--locale", "not a locale", "=1"], "BCP 47"),
        ([*EXCEL, "--device", "cuda:63", "=1"], "GPU"),
        ([*EXCEL, "--languages", "/nowhere", "=1"], "/nowhere"),
    ],
)
def test_bad_usage_names_its_cause(arguments, cause):
    done = lastmile(*arguments)
    assert (done.returncode, done.stdout) == (2, "")
    assert cause in done.stderr


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_a_file_is_answered_line_for_line_however_it_was_saved(encoding, line_end):
    saved = line_end.join(['=LEN("€é"', "", "=1"]).encode(encoding)
    done = lastmile(*EXCEL, "--no-models", "--file", "-", stdin=saved)
    assert (done.returncode, done.stdout) == (0, '=LEN("€é")\n\n=1\n')


def test_one_bad_line_does_not_cost_the_others():
    done = lastmile(*EXCEL, "--file", "-", stdin=b"=ABS(1\n" + b"(" * 300 + b"\n=ABS(2\n")
    assert done.stdout.splitlines() == ["=ABS(1)", "(" * 300, "=ABS(2)"]
    assert done.returncode == 2
    assert "-:2: the brackets are nested 300 deep" in done.stderr


def test_json_lines_are_answered_in_json():
    lines = b'{"language": "powerfx", "formula": "Len(\\n1"}\n{"formula": \n{"formula": "=1"}'
    done = lastmile(*EXCEL, "--file", "-", stdin=lines)
    repaired, bad, valid = map(json.loads, done.stdout.splitlines())
    assert repaired["candidates"][0]["formula"] == "Len(\n1)"
    assert "bad JSON" in bad["error"]["message"]
    assert valid["outcome"] == "OUTCOME_VALID"


def test_a_json_list_is_not_taken_for_formulas():
    done = lastmile(*EXCEL, "--file", "-", stdin=b'[\n  {\n    "formula": "=1"\n  }\n]')
    assert (done.returncode, done.stdout) == (2, "")
    assert "one object a line" in done.stderr


def test_a_record_is_a_formula_and_not_a_request():
    done = lastmile("repair", "-l", "powerfx", "--file", "-", stdin=b'{"Name": "Rex"}')
    assert done.stdout == '{Name: "Rex"}\n'


def test_the_answer_is_the_servers(server):
    served = server.http("/v1/repair", {"language": "excel", "formula": CLOSE_CALL})
    assert json.loads(lastmile(*EXCEL, "--json", CLOSE_CALL).stdout) == json.loads(served.text)


@pytest.mark.parametrize(
    ("arguments", "loads"),
    [(["=ABS(1"], False), ([CLOSE_CALL], True), (["--no-models", CLOSE_CALL], False)],
)
def test_libtorch_is_loaded_only_when_a_formula_needs_it(arguments, loads):
    done = lastmile(*EXCEL, "--json", *arguments, env=os.environ | {"LD_DEBUG": "files"})
    assert ("libtorch" in done.stderr) == loads
    assert not json.loads(done.stdout)["degraded"]


def test_a_terminal_also_sees_the_edits_and_their_reasons():
    ours, theirs = pty.openpty()
    subprocess.run([PROGRAM, *EXCEL, '=LEN("\x1b[2J"'], stdout=theirs, check=True, env={})
    shown = os.read(ours, 10_000).decode()
    assert "32m)\x1b[0m" in shown
    assert "Close the call to LEN" in shown
    assert "\x1b[2J" not in shown


def test_eval_counts_and_lists_misses(tmp_path):
    cases = [{"Buggy": "=abs( 1", "GroundTruth": "=ABS(1)"}, {"Buggy": "=N(2", "GroundTruth": "=3"}]
    (tmp_path / "excel.json").write_text(json.dumps(cases))
    printed = lastmile("eval", tmp_path / "excel.json", "--preset", "paper").stdout
    assert "2 cases, top-1 1, top-3 1, top-5 1" in printed
    assert "broken =N(2" in printed


def test_every_pack_passes_its_check():
    for folder in ("languages", "examples/languages"):
        done = lastmile("lang", "check", ROOT / folder)
        assert (done.returncode, done.stderr) == (0, "")


def test_lang_check_reports_an_example_that_fails(recipe):
    (recipe / "functions.tsv").write_text("name\nhalf\n")
    done = lastmile("lang", "check", recipe)
    assert done.returncode == 1
    assert "language.textproto:15: the example scael(milk, 2) gives a valid formula" in done.stderr


def test_the_rule_reference_is_current():
    assert lastmile("lang", "rules").stdout == (ROOT / "docs/rules.md").read_text()


def test_the_guide_shows_the_example_pack_as_it_is():
    guide = (ROOT / "docs/languages.md").read_text()
    for file in (ROOT / "examples/languages/recipe").iterdir():
        assert file.read_text() in guide
