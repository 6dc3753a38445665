"""CheckFiles, on servers of the tests' own."""

import base64
import io
import json
import os
import subprocess
import sys
import zipfile

import grpc
import openpyxl
import pytest
from harness import GENERATED, ROOT, api, check, eventually, lastmile
from sheets import write_sheet

BUDGET = (ROOT / "examples/budget.xlsx").read_bytes()
# Each row takes the whole search, so that the file takes minutes.
SLOW = "".join(f"={'IF(A1>0 B1,' * 30}{n}\n" for n in range(20_000)).encode()


def request_for(files, **fields):
    listed = [{"name": name, "content": content} for name, content in files.items()]
    return api.CheckFilesRequest(files=listed, **fields)


def json_for(files, **fields):
    listed = [
        {"name": name, "content": base64.b64encode(content).decode()}
        for name, content in files.items()
    ]
    return {"files": listed, **fields}


def upload(server, files, timeout=60, **fields):
    return server.method("CheckFiles")(request_for(files, **fields), timeout=timeout)


@pytest.mark.parametrize("example", ["budget.xlsx", "orders.xlsx", "Tasks", "Shop.SemanticModel"])
def test_the_problems_are_those_of_the_command(server, example):
    top = ROOT / "examples" / example
    files = {
        str(path): path.read_bytes() for path in [top, *sorted(top.rglob("*"))] if path.is_file()
    }
    reply = server.http("/v1/files:check", json_for(files, offsetUnit="OFFSET_UNIT_CODE_POINT"))
    served, listed = json.loads(reply.text)["problems"], check(top)
    assert len(served) == len(listed) > 0
    for ours, theirs in zip(served, listed):
        assert ours.pop("severity") == "SEVERITY_" + theirs.pop("severity").upper()
        for fix, same in zip(ours.pop("fixes"), theirs.pop("fixes"), strict=True):
            assert fix == {"value": "", "mends": 0} | same
        assert ours == {"value": ""} | theirs


@pytest.mark.parametrize("more", [(), ("unsafe_fixes",), ("data_fixes",)])
@pytest.mark.parametrize("name", ["budget.xlsx", "orders.xlsx"])
def test_a_fixed_file_is_that_of_the_command(server, tmp_path, name, more):
    path, output = ROOT / "examples" / name, tmp_path / name
    lastmile(
        "check", "--fix", *("--" + each.replace("_", "-") for each in more), path, "-o", output
    )
    reply = upload(server, {name: path.read_bytes()}, fix=True, **dict.fromkeys(more, True))

    def parts(content):
        archive = zipfile.ZipFile(io.BytesIO(content))
        return {part: archive.read(part) for part in archive.namelist()}

    fixed = reply.fixed[0].content if reply.fixed else path.read_bytes()
    assert parts(fixed) == parts(output.read_bytes())
    assert bool(reply.changes) == bool(reply.fixed)
    left = reply.remaining if reply.fixed else reply.problems
    assert [each.place for each in left] == [each["place"] for each in check(output)]


def test_a_name_is_only_a_label(server, tmp_path):
    (tmp_path / "App.pa.yaml").write_text("App:\n  Properties:\n    OnStart: =Set(varSecret, 1)\n")
    screen = tmp_path / "Home.pa.yaml"
    text = b"Screens:\n  Home:\n    Properties:\n      OnVisible: =Notify(varSecert\n"
    reply = upload(server, {str(screen): text}, fix=True)
    assert reply.problems and "varSecret" not in str(reply)
    assert not screen.exists()


def test_files_that_need_too_much_memory_cost_no_other(serve, tmp_path):
    server = serve("--no-models", "--file-memory", "20000000")
    padded = io.BytesIO(BUDGET)
    with zipfile.ZipFile(padded, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("padding.bin", b" " * 30_000_000)
    spill = write_sheet(tmp_path / "a.xlsx", {"A1": "=SUM(_xlfn.SEQUENCE(4000,4000))"})
    large = {
        "padded.xlsx": padded.getvalue(),
        "spill.xlsx": spill.read_bytes(),
        "formula.csv": b"=" + b"1+" * 100_000 + b"1",
        "rows.csv": b"=1\n" * 1_000_000,
        "lines.pa.yaml": b"a:\n" * 1_000_000,
        "lines.tmdl": b"table a\n" * 500_000,
        "values.bim": b'{"model": {"a": [' + b"0," * 1_000_000 + b"0]}}",
    }
    reply = upload(server, large | {"budget.xlsx": BUDGET})
    assert [error.name for error in reply.errors] == list(large)
    assert all("--file-memory" in error.message and error.code == 8 for error in reply.errors)
    assert {problem.path for problem in reply.problems} == {"budget.xlsx"}
    assert server.metric('lastmile_files_total{status="RESOURCE_EXHAUSTED"') == len(large)
    assert server.metric('lastmile_files_total{status="OK"') == 1


def test_what_is_done_by_the_deadline_comes_back(serve):
    by_flag, by_call = serve("--no-models", "--file-time-ms", "1500"), serve("--no-models")
    for server, timeout in ((by_flag, 60), (by_call, 3)):
        reply = upload(server, {"slow.tsv": SLOW, "budget.xlsx": BUDGET}, timeout)
        assert [(error.name, error.code) for error in reply.errors] == [("slow.tsv", 4)]
        assert {problem.path for problem in reply.problems} == {"budget.xlsx"}


@pytest.mark.parametrize("port", ["grpc", "http"])
def test_formulas_are_served_beside_a_check_and_it_stops_when_its_caller_leaves(serve, port):
    server = serve("--no-models", "--threads", "1", "--file-time-ms", "600000")
    if port == "grpc":
        leave = server.method("CheckFiles").future(request_for({"slow.tsv": SLOW})).cancel
    else:
        body, client = json.dumps(json_for({"slow.tsv": SLOW})).encode(), server.socket()
        client.sendall(
            b"POST /v1/files:check HTTP/1.1\r\nContent-Length: %d\r\n\r\n" % len(body) + body
        )
        leave = client.close
    eventually(lambda: server.metric("lastmile_calls_in_flight") == 1)
    assert server.repair("=ABS(1").candidates
    assert server.repair("=ABS(1" + " " * 20_000).candidates
    leave()
    eventually(lambda: server.metric('lastmile_calls_total{status="CANCELLED"') == 1)


def test_uploads_leave_room_for_formulas(serve):
    server = serve("--no-models", "--max-bytes", str(3 * len(SLOW)))
    send = server.method("CheckFiles")
    first = send.future(request_for({"slow.tsv": SLOW}))
    eventually(lambda: server.metric("lastmile_calls_in_flight") == 1)
    with pytest.raises(grpc.RpcError, match="RESOURCE_EXHAUSTED"):
        upload(server, {"slow.tsv": SLOW})
    assert server.repair("=ABS(1").candidates
    first.cancel()


def test_it_needs_the_token_and_logs_nothing_of_the_files(serve, tmp_path):
    (tmp_path / "tokens").write_text("open-sesame\n")
    server = serve("--no-models", "--token-file", tmp_path / "tokens", "--log-level", "debug")
    files = {"Private.csv": b"=Private(", "Private.xlsx": b"Private"}
    with pytest.raises(grpc.RpcError, match="UNAUTHENTICATED"):
        upload(server, files)
    assert server.http("/v1/files:check", json_for(files)).status == 401
    token = {"Authorization": "Bearer open-sesame"}
    assert server.http("/v1/files:check", json_for(files), token).status == 200
    for bad in (
        {"select": ["Private"]},
        {"locale": "Private words"},
        {"files": [{"content": "Private!"}]},
    ):
        assert server.http("/v1/files:check", json_for(files) | bad, token).status == 400
    assert '"files":"2"' in server.log()
    assert "Private" not in server.log() + server.http("/metrics", port="metrics").text


def test_load_sends_files(server, tmp_path):
    (tmp_path / "cut.xlsx").write_bytes(b"PK")
    flags = ("--target", server.address, "--duration", "0.3", "--concurrency", "1", "--json")
    done = lastmile("load", *flags, "--fix", "--upload", ROOT / "examples/Tasks", tmp_path)
    report = json.loads(done.stdout)
    assert report["statuses"] == {"OK": report["sent"]}
    assert report["failedFiles"] == report["sent"]
    assert done.returncode == 1


def test_the_examples(server, tmp_path):
    book = write_sheet(tmp_path / "a.xlsx", {"A1": 4, "B1": "=SQRT(A1"})
    script = [sys.executable, ROOT / "examples/check_files.py", server.address, tmp_path / "out"]
    env = os.environ | {"PYTHONPATH": GENERATED.name}
    assert subprocess.run([*script, book], env=env, check=False).returncode == 0
    assert openpyxl.load_workbook(f"{tmp_path}/out{book}").active["B1"].value == "=SQRT(A1)"
    command = [ROOT / "examples/check_file.sh", f"http://{server.ports['http']}", book]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert (done.returncode, done.stdout) == (1, "S!B1: The call to SQRT is not closed\n")
    assert subprocess.call([*command[:2], f"{tmp_path}/out{book}"]) == 0
    assert subprocess.call([*command[:2], ROOT / "README.md"]) == 1


def test_a_small_slow_file_leaves_time_for_a_larger_one(serve):
    server = serve("--no-models", "--file-time-ms", "4000")
    reply = upload(server, {"slow.tsv": SLOW, "large.tsv": b"=ABS(1\n" + b"x" * len(SLOW)})
    assert [error.name for error in reply.errors] == ["slow.tsv"]
    assert [problem.path for problem in reply.problems] == ["large.tsv"]


def test_uploads_leave_calls_for_formulas(serve):
    server = serve("--no-models", "--max-calls", "10")
    send = server.method("CheckFiles")
    calls = [send.future(request_for({"slow.tsv": SLOW[:500_000]})) for _ in range(12)]
    eventually(lambda: sum(call.done() for call in calls) >= 6)
    assert server.repair("=ABS(1").candidates
    for call in calls:
        call.cancel()
