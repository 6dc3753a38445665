"""Runs the built program, for tests and benchmarks. LASTMILE names another build of it."""

import contextlib
import importlib
import json
import os
import pty
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from http.client import HTTPConnection, HTTPSConnection
from pathlib import Path
from socket import create_connection
from typing import Any, Self

import grpc

Word = str | Path

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = Path(os.environ.get("LASTMILE", ROOT / "build/bin/lastmile"))

GENERATED = tempfile.TemporaryDirectory()
subprocess.run(
    ["protoc", "-I", ROOT / "proto", "--python_out", GENERATED.name, "lastmile/v1/repair.proto"],
    check=True,
)
sys.path.append(GENERATED.name)
api = importlib.import_module("lastmile.v1.repair_pb2")


def lastmile(*arguments: Word, stdin: bytes = b"", program: Path = PROGRAM, **options: Any) -> Any:
    """Runs a command to its end. Its output is decoded."""
    done: Any = subprocess.run(
        [program, *arguments], input=stdin, capture_output=True, timeout=300, check=False, **options
    )
    done.stdout, done.stderr = done.stdout.decode(), done.stderr.decode()
    return done


def on_terminal(*arguments: Word, status: int) -> str:
    """What a command shows on a terminal."""
    ours, theirs = pty.openpty()
    done = subprocess.run([PROGRAM, *arguments], stdout=theirs, check=False, env={})
    assert done.returncode == status
    os.close(theirs)
    shown = b""
    # A terminal hands its output over in parts, and then fails rather than ends.
    with contextlib.suppress(OSError):
        while part := os.read(ours, 10_000):
            shown += part
    os.close(ours)
    return shown.decode()


def check(*arguments: Word) -> list[Any]:
    """The problems that `lastmile check` reports. Every file must be readable."""
    done = lastmile("check", "--format", "json", *arguments)
    assert done.stderr == ""
    return [json.loads(line) for line in done.stdout.splitlines()]


def eventually(condition: Callable[[], Any]) -> Any:
    """Waits until the condition gives something true, and returns that."""
    give_up = time.monotonic() + 60
    while not (value := condition()):
        assert time.monotonic() < give_up, "the condition never held"
        time.sleep(0.02)
    return value


class Server:
    """`lastmile serve` on free ports of loopback, with a JSON log."""

    def __init__(
        self,
        *flags: Word,
        program: Path = PROGRAM,
        env: dict[str, str] | None = None,
        wrapper: Sequence[str] = (),
    ) -> None:
        settings = {f"LASTMILE_{port}LISTEN": "127.0.0.1:0" for port in ("", "HTTP_", "METRICS_")}
        settings["LASTMILE_LOG_FORMAT"] = "json"
        self._folder = tempfile.TemporaryDirectory()
        self._log = Path(self._folder.name, "log")
        with self._log.open("w") as log:
            self.process = subprocess.Popen(
                [*wrapper, program, "serve", *flags],
                stderr=log,
                cwd=self._folder.name,
                env=os.environ | settings | (env or {}),
            )
        eventually(lambda: '"serving"' in self.log() or self.process.poll() is not None)
        assert self.process.poll() is None, self.log()
        self.ports = dict(re.findall(r'"for":"(\w+)","address":"([^"]+)"', self.log()))
        self.address = self.ports["grpc"]
        self.channel = self.connect()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.channel.close()
        self.process.kill()
        self.process.wait()
        assert "Sanitizer" not in self.log(), self.log()
        self._folder.cleanup()

    def log(self) -> str:
        return self._log.read_text()

    def connect(self, credentials: Any = None) -> Any:
        options = [("grpc.enable_http_proxy", 0), ("grpc.use_local_subchannel_pool", 1)]
        if credentials:
            return grpc.secure_channel(self.address, credentials, options)
        return grpc.insecure_channel(self.address, options)

    def socket(self, port: str = "http") -> Any:
        host, number = self.ports[port].split(":")
        return create_connection((host, int(number)), timeout=60)

    def method(self, name: str, channel: Any = None) -> Any:
        return (channel or self.channel).unary_unary(
            f"/lastmile.v1.RepairService/{name}",
            getattr(api, f"{name}Request").SerializeToString,
            getattr(api, f"{name}Response").FromString,
        )

    def repair(self, formula: str, language: str = "excel", **fields: Any) -> Any:
        request = api.RepairRequest(language=language, formula=formula, **fields)
        return self.method("Repair")(request, timeout=60)

    def http(
        self,
        route: str,
        body: Any = None,
        headers: dict[str, str] | None = None,
        port: str = "http",
        context: Any = None,
    ) -> Any:
        """Gives the response, with its body as `text`. A dict is sent as JSON."""
        connection = HTTPConnection(self.ports[port], timeout=60)
        if context:
            connection = HTTPSConnection(self.ports[port], timeout=60, context=context)
        try:
            sent = json.dumps(body) if isinstance(body, dict) else body
            connection.request("GET" if body is None else "POST", route, sent, headers or {})
            response: Any = connection.getresponse()
            response.text = response.read().decode()
            return response
        finally:
            connection.close()

    def metric(self, pattern: str) -> float:
        """The sum of the series whose name and labels start with the pattern."""
        text = self.http("/metrics", port="metrics").text
        return sum(map(float, re.findall(rf"^{pattern}\S* (\S+)$", text, re.MULTILINE)))

    def memory(self, field: str) -> float:
        """A figure from /proc, such as VmRSS, in MiB."""
        text = Path(f"/proc/{self.process.pid}/status").read_text()
        return int(re.findall(rf"{field}:\s*(\d+)", text)[0]) / 1024
