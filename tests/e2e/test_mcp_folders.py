"""`lastmile mcp` reaches only the folders that it is given."""

import os
import shutil

import pytest
from agents import connect
from harness import ROOT, check, lastmile

OUTSIDE = "outside the folders"
BROKEN = "=SUM(A1\n"


@pytest.fixture(scope="module")
def top(tmp_path_factory):
    """`given` is given, and `given-not` only starts with its name."""
    top = tmp_path_factory.mktemp("folders")
    for folder in (top / "given", top / "given-not"):
        folder.mkdir()
        (folder / "a.csv").write_text(BROKEN)
        shutil.copy(ROOT / "examples/budget.xlsx", folder / "a.xlsx")
    (top / "given/link.xlsx").symlink_to("../given-not/a.xlsx")
    (top / "given/door").symlink_to(top / "given-not")
    (top / "given/dangling.xlsx").symlink_to("../given-not/new.xlsx")
    (top / "given/loop.xlsx").symlink_to("loop.xlsx")
    return top


@pytest.fixture(scope="module")
def agent(top):
    with connect(top / "given", cwd=top / "given-not") as connected:
        yield connected


def contents(folder):
    return {path: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize(
    "path",
    [
        "..",
        "../given-not/a.xlsx",
        "../given-not/new.xlsx",
        "{top}/given-not/a.xlsx",
        "{top}/given/../given-not/a.xlsx",
        "link.xlsx",
        "door",
        "door/",
        "door/a.xlsx",
        "door/new/new.xlsx",
        "none/../door/a.xlsx",
        "dangling.xlsx",
        "loop.xlsx",
    ],
)
def test_no_tool_reads_or_writes_outside(agent, top, path):
    path, before = path.format(top=top), contents(top / "given-not")
    assert OUTSIDE in agent.refusal("check_files", paths=["a.csv", path])
    assert OUTSIDE in agent.refusal("fix_files", paths=[path])
    assert OUTSIDE in agent.refusal("fix_files", paths=["a.xlsx"], output=path, overwrite=True)
    assert OUTSIDE in agent.refusal("calculate_cells", path=path)
    assert OUTSIDE in agent.refusal("explain_cell", path=path, cell="D6")
    assert contents(top / "given-not") == before


def test_two_dots_after_a_link_do_not_follow_it(agent):
    assert "No such file" in agent.refusal("check_files", paths=["door/../given-not/a.csv"])


def test_a_name_is_not_cut_short_and_a_pipe_is_not_opened(tmp_path):
    os.mkfifo(tmp_path / "pipe.csv")
    (tmp_path / "a.csv").write_text(BROKEN)
    with connect(tmp_path) as agent:
        assert "NUL" in agent.refusal("check_files", paths=["a.csv\0.csv"])
        assert "neither a file" in agent.refusal("check_files", paths=["pipe.csv"])
        asked = {"paths": ["a.csv"], "output": "pipe.csv", "overwrite": True}
        assert "neither a file" in agent.refusal("fix_files", **asked)
        assert agent.ask("check_files", paths=["."])["files"] == 1


def test_a_walk_follows_no_link_that_leads_outside(agent, top):
    before = contents(top / "given-not")
    answer = agent.ask("fix_files", paths=["."])
    assert {change["path"] for change in answer["changes"]} == {"a.csv", "a.xlsx"}
    (failure,) = answer["failures"]
    assert "link.xlsx" in failure and OUTSIDE in failure
    assert contents(top / "given-not") == before


def test_several_folders_and_links_among_them_are_reached(tmp_path):
    for name in ("one", "two"):
        (tmp_path / name).mkdir()
    (real := tmp_path / "two/a.csv").write_text(BROKEN)
    (tmp_path / "one/link.csv").symlink_to(real)
    (tmp_path / "alias").symlink_to("one")
    with connect(tmp_path / "alias", tmp_path / "two") as agent:
        (problem,) = agent.ask("check_files", paths=["../two"])["problems"]
        assert problem["path"] == str(real)
        assert agent.ask("fix_files", paths=[str(tmp_path / "alias/link.csv")])["written"] == 1
    assert real.read_text() == "=SUM(A1)\n" and (tmp_path / "one/link.csv").is_symlink()


def codes(folder, path="."):
    with connect(folder) as agent:
        return [each["code"] for each in agent.ask("check_files", paths=[path])["problems"]]


def test_a_models_names_are_not_read_from_above_the_folder(tmp_path):
    model = shutil.copytree(ROOT / "examples/Shop.SemanticModel", tmp_path / "Shop")
    (model / "DAXQueries/Bands.dax").write_text("EVALUATE Ordrs")
    assert codes(model, "DAXQueries") == ["unknown-name"]
    assert codes(model / "DAXQueries") == []


@pytest.mark.parametrize("way", ["above", "linked"])
def test_an_apps_names_are_not_read_from_outside(tmp_path, way):
    (folder := tmp_path / "Src/Screens").mkdir(parents=True)
    (app := tmp_path / "Src/App.pa.yaml").write_text("Formulas: |-\n  =Uppr(t: Text): Text = t;\n")
    (home := folder / "Home.pa.yaml").write_text("Text: =Uppr(name)\n")
    if way == "linked":
        (folder / app.name).symlink_to(app.rename(tmp_path / "elsewhere"))
    assert check(home) == [] and codes(tmp_path, str(home)) == []
    assert codes(folder, home.name) == ["unknown-function"]


def test_a_table_that_is_out_of_reach_makes_no_name_unknown(tmp_path):
    model = shutil.copytree(ROOT / "examples/Shop.SemanticModel", tmp_path / "Shop")
    items = model / "definition/tables/Items.tmdl"
    items.symlink_to(items.rename(tmp_path / items.name))
    (model / "DAXQueries/Bands.dax").write_text("EVALUATE Items")
    assert codes(model, "DAXQueries") == []


def test_no_settings_are_read(tmp_path):
    (folder := tmp_path / "given").mkdir()
    (tmp_path / "lastmile.toml").write_text('ignore = ["unclosed-call"]\n')
    (folder / "a.csv").write_text(BROKEN)
    assert lastmile("check", ".", cwd=folder).returncode == 0
    with connect(folder, cwd=folder) as agent:
        assert agent.ask("check_files", paths=["."])["errors"] == 1


def test_with_no_folder_only_formulas_are_served(tmp_path):
    (tmp_path / "a.csv").write_text(BROKEN)
    with connect(cwd=tmp_path) as agent:
        for path in ("a.csv", str(tmp_path / "a.csv")):
            assert "`lastmile mcp DIR`" in agent.refusal("check_files", paths=[path])
        answer = agent.ask("calculate_cells", inputs=[{"cell": "A1", "text": "=6*7"}])
        assert answer["cells"][0]["value"] == 42


@pytest.mark.parametrize(
    ("name", "cause"), [("none", "No such file"), ("a.csv", "not a folder"), ("", "folder's name")]
)
def test_it_does_not_start_with_what_is_no_folder(tmp_path, name, cause):
    (tmp_path / "a.csv").touch()
    done = lastmile("mcp", name, cwd=tmp_path)
    assert (done.returncode, done.stdout) == (2, "") and cause in done.stderr
