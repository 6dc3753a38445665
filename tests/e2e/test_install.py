"""The installed program, the Debian package, and the engine in another CMake project."""

import json
import shutil
import subprocess

import pytest
from harness import PROGRAM, ROOT, lastmile

BUILD = PROGRAM.parents[1]


def run(*command):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def check_prefix(prefix, serve):
    server = serve(program=prefix / "bin/lastmile")
    for language in json.loads(server.http("/v1/languages").text)["languages"]:
        assert language["hasRanker"]
        answer = server.http("/v1/repair", {"language": language["id"], "formula": "Abs(1"})
        assert json.loads(answer.text)["candidates"][0]["formula"] == "Abs(1)"
    asked = {"language": "excel", "formula": "=ABS(1"}
    answers = [server.http("/v1/repair", asked | {"messageLocale": tag}) for tag in ("", "ja")]
    assert [answer.text.isascii() for answer in answers] == [True, False]
    with open(f"/proc/{server.process.pid}/maps") as maps:
        assert str(ROOT) + "/" not in maps.read()
    assert not any(path.is_symlink() for path in prefix.rglob("*"))


def embed(folder, *options):
    run("cmake", "-S", ROOT / "examples/embed", "-B", folder, "-G", "Ninja", *options)
    run("cmake", "--build", folder)
    assert run(folder / "embed").splitlines()[0] == "=ROUND(SUM(B2:B9),2)  (safe to apply)"


@pytest.fixture
def prefix(tmp_path):
    run("cmake", "--install", BUILD, "--prefix", tmp_path / "first")
    return (tmp_path / "first").rename(tmp_path / "moved")


def test_an_installation_works_from_anywhere(prefix, serve, tmp_path):
    check_prefix(prefix, serve)
    (tmp_path / "link").symlink_to(prefix / "bin/lastmile")
    done = lastmile("repair", "-l", "sheets", "=SUM(A2:A", program=tmp_path / "link", cwd="/")
    assert done.stdout == "=SUM(A2:A)\n"


def test_the_debian_package_holds_everything(serve, tmp_path):
    run("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", tmp_path)
    (package,) = tmp_path.glob("*.deb")
    assert "libtorch" in run("dpkg-deb", "--field", package, "Depends")
    run("dpkg-deb", "--extract", package, tmp_path / "root")
    check_prefix(tmp_path / "root/usr", serve)


def test_find_package(prefix, tmp_path):
    embed(tmp_path / "embed", f"-DCMAKE_PREFIX_PATH={prefix}")


def test_fetch_content(tmp_path):
    source = tmp_path / "source"
    for folder in ("cmake", "proto", "engine", "languages"):
        shutil.copytree(ROOT / folder, source / folder)
    shutil.copy(ROOT / "CMakeLists.txt", source)
    git = ("git", "-C", source, "-c", "user.name=test", "-c", "user.email=test@example.com")
    for command in (("init", "-b", "main"), ("add", "."), ("commit", "-m", "Add the engine")):
        run(*git, *command)
    embed(tmp_path / "embed", f"-DLASTMILE_GIT={source.as_uri()}")
