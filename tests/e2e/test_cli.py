import json
import os
import shutil

import pytest
from harness import ROOT, lastmile, on_terminal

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
    [
        (["--device", "cpu", CLOSE_CALL], False),
        (["--backend", "torch", "=ABS(1"], False),
        (["--backend", "torch", CLOSE_CALL], True),
        (["--backend", "torch", "--no-models", CLOSE_CALL], False),
    ],
)
def test_libtorch_is_loaded_only_when_a_formula_needs_it(arguments, loads):
    done = lastmile(*EXCEL, "--json", *arguments, env=os.environ | {"LD_DEBUG": "files"})
    assert ("libtorch" in done.stderr) == loads
    assert not json.loads(done.stdout)["degraded"]


def test_a_terminal_also_sees_the_edits_and_their_reasons():
    shown = on_terminal(*EXCEL, '=LEN("\x1b[2J"', status=0)
    assert "32m)\x1b[0m" in shown
    assert "Close the call to LEN" in shown
    assert "\x1b[2J" not in shown


def test_eval_counts_and_lists_misses(tmp_path):
    cases = [{"Buggy": "=abs( 1", "GroundTruth": "=ABS(1)"}, {"Buggy": "=N(2", "GroundTruth": "=3"}]
    (tmp_path / "excel.json").write_text(json.dumps(cases))
    printed = lastmile("eval", tmp_path / "excel.json", "--preset", "paper").stdout
    assert "2 cases, top-1 1, top-3 1, top-5 1" in printed
    assert "broken =N(2" in printed


def test_eval_counts_by_rule_and_compares_two_packs(recipe, tmp_path):
    cases = tmp_path / "recipe.jsonl"
    cases.write_text(json.dumps({"broken": "scael(1, 2)", "fixed": "scale(1, 2)"}))
    report = json.loads(
        lastmile("eval", "--json", "--by-rule", "--languages", recipe, cases).stdout
    )
    assert report["rules"] == {"spelling": {"fired": 1, "right": 1}}
    other = shutil.copytree(recipe, tmp_path / "other")
    (other / "functions.tsv").write_text("name\nhalf\n")
    printed = lastmile("eval", "--languages", recipe, "--compare", other, cases).stdout
    assert "1 of 1 answers differ; top-1 1, and 0 with the other pack" in printed


def test_a_guess_is_called_one_and_can_be_refused():
    assert lastmile(*EXCEL, "=ABS(1").stderr == ""
    assert "is a guess" in lastmile(*EXCEL, "=B2+*C2").stderr
    done = lastmile(*EXCEL, "--min-confidence", "0.9", "=B2+*C2")
    assert (done.returncode, done.stdout) == (1, "=B2+*C2\n")


def test_findings_go_to_standard_error():
    done = lastmile(*EXCEL, "--check", "=1<B2<9")
    assert (done.returncode, done.stdout) == (0, "=1<B2<9\n")
    assert "[chained-comparison]" in done.stderr and "=AND(1<B2,B2<9)" in done.stderr


def test_new_packs_pass_their_checks_and_load_beside_the_built_in_ones(tmp_path):
    assert lastmile("lang", "new", tmp_path / "mine").returncode == 0
    assert lastmile("lang", "new", tmp_path / "office", "--extends", "excel").returncode == 0
    assert "not empty" in lastmile("lang", "new", tmp_path / "mine").stderr
    assert lastmile("lang", "check", tmp_path).returncode == 0
    added = ("--add-languages", tmp_path / "mine", "--add-languages", tmp_path / "office")
    for language in ("mine", "office", "dax"):
        assert lastmile("repair", *added, "-l", language, "double(2").stdout == "double(2)\n"


def test_every_pack_passes_its_check():
    for folder in ("languages", "examples/languages"):
        done = lastmile("lang", "check", ROOT / folder)
        assert (done.returncode, done.stderr) == (0, "")


def test_lang_check_reports_an_example_that_fails(recipe):
    (recipe / "functions.tsv").write_text("name\nhalf\n")
    done = lastmile("lang", "check", recipe)
    assert done.returncode == 1
    assert "language.textproto:15: the example scael(milk, 2) gives a valid formula" in done.stderr


@pytest.mark.parametrize("page", ["rules", "codes", "functions"])
def test_the_reference_is_current(page):
    assert lastmile("lang", page).stdout == (ROOT / f"docs/{page}.md").read_text()


def test_the_guide_shows_the_example_pack_as_it_is():
    guide = (ROOT / "docs/languages.md").read_text()
    for file in (ROOT / "examples/languages/recipe").iterdir():
        assert file.read_text() in guide
