"""`lastmile check`: its reports, statuses and settings, and the text formats."""

import json
import resource
import shutil
import zipfile

import pytest
from harness import ROOT, check, lastmile, on_terminal
from sarif_pydantic import Sarif

SCREEN = """\
# Écran
Screens:
  Home:
    Properties:
      Fill: =RGBA(0, 0, 0, 1
      OnVisible: |-
        =Set(name, "é");  // kept
        Set(size, Len(name)
"""
MENDED = SCREEN.replace("0, 1\n", "0, 1)\n").replace("(name)\n", "(name))\n")


@pytest.fixture
def screen(tmp_path):
    path = tmp_path / "My screen.pa.yaml"
    path.write_text(SCREEN)
    return path


def test_the_docs_show_the_real_output():
    done = lastmile("check", "examples/budget.xlsx", cwd=ROOT)
    assert done.returncode == 1
    assert done.stdout in (ROOT / "docs/checking.md").read_text()
    traced = lastmile("check", "examples/orders.xlsx", cwd=ROOT).stdout.partition("\n\n")[0]
    assert traced in (ROOT / "README.md").read_text()


def test_json_has_the_place_the_span_and_the_fixes(screen):
    first, second = check(screen)
    assert (first["path"], first["place"], first["severity"]) == (str(screen), "5:14", "error")
    assert second["formula"][second["span"]["start"] : second["span"]["end"]] == "Set("
    assert (second["place"], second["count"]) == ("8:9", 1)
    assert second["fixes"][0]["formula"].endswith("Len(name))")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_a_fix_keeps_the_encoding_and_the_line_ends(tmp_path, encoding, line_end):
    table = 'Totals\n\nnamé\tsum\nx\t=LEN("é"\n'
    files = {"a.pa.yaml": (SCREEN, MENDED), "b.tsv": (table, table.replace('"\n', '")\n'))}
    for name, (text, _) in files.items():
        (tmp_path / name).write_bytes(text.replace("\n", line_end).encode(encoding))
    assert [problem["place"] for problem in check(tmp_path)] == ["5:14", "8:9", "4:4"]
    assert lastmile("check", "--fix", tmp_path).returncode == 0
    for name, (_, text) in files.items():
        assert (tmp_path / name).read_bytes() == text.replace("\n", line_end).encode(encoding)


def test_a_legacy_encoding_follows_the_locale(tmp_path):
    (tmp_path / "a.csv").write_bytes("итог;=СУММ(A1:A5\n".encode("cp1251"))
    assert lastmile("check", "--fix", "--locale", "ru-RU", tmp_path).returncode == 0
    assert (tmp_path / "a.csv").read_bytes().decode("cp1251") == "итог;=СУММ(A1:A5)\n"
    saved = "=СУММ(A1".encode("cp1251")
    done = lastmile("repair", "-l", "excel", "--locale", "ru-RU", "--file", "-", stdin=saved)
    assert done.stdout == "=СУММ(A1)\n"


def test_diff_and_output_leave_the_original(screen, tmp_path):
    done = lastmile("check", "--diff", screen)
    assert "- RGBA(0, 0, 0, 1\n+ RGBA(0, 0, 0, 1)\n" in done.stdout
    assert done.returncode == 1
    assert lastmile("check", "--output", tmp_path / "copy", screen).returncode == 0
    assert (screen.read_text(), (tmp_path / "copy").read_text()) == (SCREEN, MENDED)


def test_a_fix_keeps_the_mode_and_a_link(screen, tmp_path):
    screen.chmod(0o640)
    (tmp_path / "link.pa.yaml").symlink_to(screen)
    assert lastmile("check", "--fix", tmp_path).returncode == 0
    assert (screen.read_text(), screen.stat().st_mode & 0o777) == (MENDED, 0o640)
    assert (tmp_path / "link.pa.yaml").is_symlink()


def test_a_write_that_runs_out_of_room_leaves_the_original_alone(screen):
    def little_room():
        resource.setrlimit(resource.RLIMIT_FSIZE, (50, 50))

    done = lastmile("check", "--fix", screen, preexec_fn=little_room)
    assert (done.returncode, screen.read_text()) == (2, SCREEN)
    assert "File too large" in done.stderr
    assert list(screen.parent.iterdir()) == [screen]


def test_codes_and_strictness_come_from_flags_or_the_nearest_settings(tmp_path):
    (tmp_path / "in").mkdir()
    (tmp_path / "in/a.csv").write_text("=ABS(1\n=#REF!+1\n")

    def run(*flags):
        done = lastmile("check", "--format", "json", *flags, ".", cwd=tmp_path / "in")
        return done.returncode, [json.loads(line)["code"] for line in done.stdout.splitlines()]

    assert run() == (1, ["unclosed-call", "lost-reference"])
    assert run("--select", "lost-reference", "--fix") == (0, ["lost-reference"])
    assert run("--select", "lost-refrence") == (2, [])
    settings = tmp_path / "lastmile.toml"
    settings.write_text('[check]\nstrict = true\nignore = [\n "unclosed-call", # later\n]\n')
    assert run() == (1, ["lost-reference"])
    assert run("--ignore", "lost-reference") == (1, ["unclosed-call"])
    settings.write_text("fix = true\n")
    assert run() == (2, [])


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("old.xls", b"\xd0\xcf\x11\xe0", "save a copy as .xlsx"),
        ("open.ods", b"PK", "save a copy as .xlsx"),
        ("secret.xlsx", b"\xd0\xcf\x11\xe0", "password"),
        ("cut.xlsx", b"PK\3\4", "damaged"),
        ("empty.xlsx", b"", "empty"),
        ("notes.txt", b"=1", "repair --file"),
    ],
)
def test_a_file_that_cannot_be_read_is_named_and_costs_no_other(screen, name, content, cause):
    (screen.parent / name).write_bytes(content)
    done = lastmile("check", screen.parent / name, screen)
    assert done.returncode == 2
    assert f"{name}: " in done.stderr and cause in done.stderr
    assert "2 errors" in done.stdout


def test_a_walk_passes_over_what_is_not_the_authors(screen, tmp_path):
    (tmp_path / ".git").mkdir()
    for name in (".git/a.pa.yaml", "._a.pa.yaml", "~$a.xlsx", "compose.yaml"):
        shutil.copy(screen, tmp_path / name)
    (tmp_path / "loop").symlink_to(tmp_path)
    assert {problem["path"] for problem in check(tmp_path)} == {str(screen)}


def test_a_packed_app_is_read_and_never_written(tmp_path):
    rule = {"Property": "Items", "InvariantScript": "Filter(Jobs, IsBlank(Owner)"}
    screen = {"TopParent": {"Name": "Home", "Children": [{"Name": "List", "Rules": [rule]}]}}
    sources = {"DataSources": [{"Name": "Jobs", "Schema": "*[Owner:s]"}]}
    with zipfile.ZipFile(app := tmp_path / "a.msapp", "w") as archive:
        archive.writestr("Controls\\1.json", json.dumps(screen))
        archive.writestr("References\\DataSources.json", json.dumps(sources))
    before = app.read_bytes()
    (problem,) = check(app, "--fix")
    assert (problem["place"], app.read_bytes()) == ("List.Items", before)
    assert problem["fixes"][0]["formula"] == "Filter(Jobs, IsBlank(Owner))"


def test_sarif_is_read_by_a_sarif_library(screen):
    done = lastmile("check", "--format", "sarif", screen.name, ROOT / "examples", cwd=screen.parent)
    (run,) = Sarif.model_validate_json(done.stdout).runs
    place = run.results[0].locations[0].physical_location
    assert (place.artifact_location.uri, place.region.start_line) == ("My%20screen.pa.yaml", 5)
    assert {result.rule_id for result in run.results} == {rule.id for rule in run.tool.driver.rules}
    assert "Budget!D6" in run.results[-2].message.text
    assert "Orders!C4" in run.results[-1].message.text


def test_a_formula_stays_text_on_github_and_on_a_terminal(tmp_path):
    (tmp_path / "a,b.csv").write_text('x,"=LEN(""100%\n::error::\x1b[2J"""\n')
    (line,) = lastmile("check", "--format", "github", ".", cwd=tmp_path).stdout.splitlines()
    assert line.startswith("::error file=a%2Cb.csv,line=1,")
    shown = on_terminal("check", tmp_path, status=1)
    assert "\x1b[1;31merror" in shown and "\x1b[2J" not in shown


@pytest.mark.parametrize("command", [("repair", "-l", "excel", "--file"), ("eval",)])
@pytest.mark.parametrize("name", ["a.csv", "a.pa.yaml", "a.xlsx"])
def test_other_commands_refuse_what_they_would_misread(tmp_path, command, name):
    (tmp_path / name).write_text("a: =1")
    done = lastmile(*command, tmp_path / name)
    assert (done.returncode, done.stdout) == (2, "")
    assert "lastmile check" in done.stderr


def test_repair_does_not_take_a_files_name_for_a_formula():
    done = lastmile("repair", "-l", "excel", "book.xlsx")
    assert (done.returncode, done.stdout) == (2, "")
    assert "lastmile check book.xlsx" in done.stderr


def test_a_folder_with_nothing_to_check_says_what_it_has(tmp_path):
    assert "it has no files" in lastmile("check", tmp_path).stderr
    for name in ("a.json", "b.json", "Sales.PBIX", "LICENSE", ".git/x.csv"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text("=1")
    done = lastmile("check", "--format", "json", tmp_path)
    assert (done.returncode, done.stdout) == (2, "")
    assert "passed over 1 .pbix, 2 .json, 1 other, 1 hidden or linked folder" in done.stderr
    assert "as a project (.pbip)" in done.stderr
    sarif = json.loads(lastmile("check", "--format", "sarif", tmp_path).stdout)
    assert not sarif["runs"][0]["invocations"][0]["executionSuccessful"]
