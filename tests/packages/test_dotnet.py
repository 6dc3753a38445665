"""The .NET example, against a real server."""

import contextlib
import http.server
import os
import shutil
import subprocess
import threading

import pytest
from harness import ROOT

SDK = ROOT / ".venv/dotnet-sdk/lib/dotnet"
QUIET = {"DOTNET_CLI_TELEMETRY_OPTOUT": "1", "DOTNET_CLI_WORKLOAD_UPDATE_NOTIFY_DISABLE": "1"}
SETTINGS = QUIET | {"DOTNET_SYSTEM_GLOBALIZATION_INVARIANT": "1", "NO_PROXY": "127.0.0.1"}


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    folder = shutil.copytree(ROOT / "examples/dotnet", tmp_path_factory.mktemp("net") / "example")
    env = os.environ | SETTINGS
    build = [SDK / "dotnet", "build", folder, "--disable-build-servers", "--output", folder / "out"]
    subprocess.run(build, env=env, check=True)

    def run(address, *words):
        command = [SDK / "dotnet", folder / "out/Example.dll", f"http://{address}", *words]
        return subprocess.run(command, env=env, capture_output=True, text=True, check=False)

    return run


@contextlib.contextmanager
def proxy_to(server, refusals):
    """It answers with each status in turn, then passes calls on. None gives no answer."""
    closing = threading.Event()

    class Proxy(http.server.BaseHTTPRequestHandler):
        def do_POST(self):
            body = self.rfile.read(int(self.headers["Content-Length"]))
            status = refusals.pop(0) if refusals else 200
            if status is None:
                closing.wait()
                return
            self.send_response(status)
            self.end_headers()
            self.wfile.write(server.http(self.path, body).text.encode())

    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Proxy) as proxy:
        threading.Thread(target=proxy.serve_forever, daemon=True).start()
        yield f"127.0.0.1:{proxy.server_port}"
        closing.set()
        proxy.shutdown()


def test_its_edits_give_the_servers_formula(example, server):
    formula = '=IF(LEN("😀")>1;"é";"x")'
    wanted = server.repair(formula).candidates[0].formula
    assert example(server.ports["http"], "excel", formula).stdout == wanted + "\n"


def test_it_lists_a_files_problems(example, server):
    listed = example(server.ports["http"], ROOT / "examples/budget.xlsx").stdout
    assert listed.startswith("Budget!F2: The call to AND is not closed\n")


def test_it_retries_overload_but_not_a_bad_request(example, server):
    with proxy_to(server, [429, 503]) as address:
        assert example(address, "excel", "=ABS(1").stdout == "=ABS(1)\n"
    with proxy_to(server, [400]) as address:
        assert example(address, "excel", "=ABS(1").returncode == 1
    assert "unknown language" in example(server.ports["http"], "cobol", "1").stderr


def test_it_gives_up_at_its_deadline(example, server):
    with proxy_to(server, [None]) as address:
        assert example(address, "excel", "1").stderr == "The deadline has passed\n"
