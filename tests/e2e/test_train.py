import gzip
import json
import subprocess

import pytest
from harness import PROGRAM, ROOT, eventually, lastmile

FORMULAS = [f"scale(half({n}) + (milk + {n}), {n}) + eggs" for n in range(40)]
TINY = ("--width", "8", "--layers", "1", "--check-every", "1")


@pytest.fixture
def train(recipe, tmp_path):
    corpus = tmp_path / "corpus.jsonl.gz"
    lines = [json.dumps({"formula": f, "group": n // 2}) for n, f in enumerate(FORMULAS)]
    corpus.write_bytes(gzip.compress("\n".join(['{"formula": ', "half(", *lines]).encode()))
    return ("train", "--languages", recipe, "--corpus", corpus)


def test_a_prior_changes_the_order_and_bad_lines_are_reported(train, recipe):
    done = lastmile(*train, "prior")
    assert "40 formulas read, 2 bad lines skipped" in done.stdout
    assert "corpus.jsonl.gz:2: the formula is not valid" in done.stderr
    broken = "scale(half(1 + (milk + 1), 1)"
    done = lastmile("repair", "--languages", recipe, "-l", "recipe", broken)
    assert done.stdout == "scale(half(1) + (milk + 1), 1)\n"


def test_any_pack_trains_is_served_and_can_be_fine_tuned(train, recipe, serve, tmp_path):
    assert lastmile(*train, *TINY, "--rounds", "2").returncode == 0
    first = (recipe / "model.safetensors").read_bytes()
    listed = json.loads(serve("--languages", recipe).http("/v1/languages").text)
    assert listed["languages"][0]["hasRanker"]

    pairs = tmp_path / "pairs.jsonl"
    pairs.write_text(json.dumps({"broken": "(1 + 2) + 3)", "fixed": "(1 + 2 + 3)"}))
    tune = ("train", "--languages", recipe, "--corpus", pairs, "--fine-tune", "--rate", "0.02")
    assert lastmile(*tune, "--rounds", "5").returncode == 0
    assert (recipe / "model.safetensors").read_bytes() != first
    done = lastmile("repair", "--languages", recipe, "-l", "recipe", "(1 + 2) + 3)")
    assert done.stdout == "(1 + 2 + 3)\n"


def test_a_killed_run_leaves_the_old_weights_whole(train, recipe):
    (recipe / "model.safetensors").write_bytes(b"old")
    with subprocess.Popen([PROGRAM, *train, *TINY, "--patience", "1000"]) as run:
        eventually((recipe / "model.safetensors.checkpoint").exists)
        run.kill()
    assert (recipe / "model.safetensors").read_bytes() == b"old"


def test_damaged_weights_are_refused_by_name(recipe):
    (recipe / "model.safetensors").write_bytes(b"junk")
    done = lastmile("repair", "--languages", recipe, "-l", "recipe", "1")
    assert done.returncode == 2
    assert "model.safetensors: the weights are damaged" in done.stderr


def test_costs_are_learned_from_accepted_repairs(train, recipe, tmp_path):
    pairs = tmp_path / "pairs.jsonl"
    rows = [{"broken": f"{n} + (milk + 1", "fixed": f"{n} + milk + 1"} for n in range(200)]
    pairs.write_text("\n".join(map(json.dumps, rows)))
    repair = ("repair", "--languages", recipe, "-l", "recipe", "eggs + (milk + 1")
    assert lastmile(*repair).stdout == "eggs + (milk + 1)\n"
    done = lastmile(*train, "costs", "--pairs", pairs)
    assert "cross-validated: first on 200.0 of 200" in done.stdout
    assert lastmile(*repair).stdout == "eggs + milk + 1\n"


def test_a_corpus_comes_from_your_own_files(tmp_path):
    app = tmp_path / "Src" / "Home.pa.yaml"
    app.parent.mkdir()
    app.write_text(
        "Screens:\n  Home:\n    Properties:\n      OnVisible: =Set(step, Len(note) + 1)\n"
    )
    corpus = tmp_path / "corpus.jsonl"
    done = lastmile(
        "slips", "--count", "1", "--write-corpus", corpus, app, ROOT / "examples/budget.xlsx"
    )
    assert done.returncode == 0
    lines = [json.loads(line) for line in corpus.read_text().splitlines()]
    assert [line for line in lines if line["language"] == "powerfx"] == [
        {"language": "powerfx", "formula": "Set(step, Len(note) + 1)", "group": tmp_path.name}
    ]
    assert {line["group"] for line in lines if line["language"] == "excel"} == {"budget.xlsx"}
    done = lastmile("train", "prior", "-l", "powerfx", "--corpus", corpus, "-o", tmp_path / "prior")
    assert "1 formulas read, 0 bad lines skipped" in done.stdout
    done = lastmile("train", "prior", "-l", "dax", "--corpus", corpus, "-o", tmp_path / "prior")
    assert "its formulas are not in dax" in done.stderr
