"""scripts/layers.py, on made-up trees. scripts/lint runs it on this one."""

import subprocess
import sys

import pytest
from harness import ROOT

HEADERS = [
    "engine/text/edit.h",
    "engine/request.h",
    "engine/syntax/tree.h",
    "engine/repair/rank/clues.h",
    "engine/repair_job.h",
    "project/project.h",
]


@pytest.fixture
def lint(tmp_path):
    """Lints a tree of empty headers, and one more file with the given include."""

    def run(file, include):
        subprocess.run(["git", "init", "--quiet", tmp_path], check=True)
        for name in [*HEADERS, file]:
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).touch()
        (tmp_path / file).write_text(f"// A file.\n#include {include}\n")
        command = [sys.executable, ROOT / "scripts/layers.py", tmp_path]
        return subprocess.run(command, capture_output=True, text=True)

    return run


@pytest.mark.parametrize(
    ("file", "include"),
    [
        ("engine/syntax/a.cc", '"engine/text/edit.h"'),
        ("engine/syntax/a.cc", '"engine/request.h"'),
        ("engine/syntax/patterns/a.cc", '"engine/syntax/tree.h"'),
        ("engine/a.cc", '"engine/repair/rank/clues.h"'),
        ("formats/a.cc", "<zip.h>"),
        ("models/torch/a.cc", "<torch/torch.h>"),
    ],
)
def test_a_file_may_include_what_comes_before_it(lint, file, include):
    done = lint(file, include)
    assert (done.returncode, done.stderr) == (0, "")


@pytest.mark.parametrize(
    ("file", "include"),
    [
        ("engine/text/a.cc", '"engine/syntax/tree.h"'),
        ("engine/text/a.cc", "<engine/syntax/tree.h>"),
        ("engine/text/a.cc", '"../syntax/tree.h"'),
        ("engine/text/a.h", '"engine/request.h"'),
        ("engine/repair/search/a.cc", '"engine/repair/rank/clues.h"'),
        ("engine/load/a.cc", '"engine/repair_job.h"'),
        ("formats/workbook/a.cc", '"project/project.h"'),
        ("engine/a.cc", "<grpcpp/grpcpp.h>"),
        ("engine/a.cc", "<zip.h>"),
        ("engine/a.cc", "<expat.h>"),
        ("engine/a.cc", "<yaml.h>"),
        ("engine/a.cc", "<torch/torch.h>"),
        ("service/a.cc", "<ATen/ATen.h>"),
    ],
)
def test_a_forbidden_include_is_named(lint, file, include):
    done = lint(file, include)
    assert done.returncode == 1
    assert done.stderr.startswith(f"{file}:2: includes {include[1:-1]}, but ")


@pytest.mark.parametrize("file", ["extras/a.cc", "engine/extras/a.h", "engine/repair/extras/a.cc"])
def test_a_folder_must_be_in_the_table(lint, file):
    done = lint(file, "<string>")
    assert done.returncode == 1
    assert done.stderr.startswith(f"{file}: its folder is not in the table")
