"""Start-up against `--version`, the server's memory, and HTTP against gRPC."""

import json
import statistics
import sys
import time
from collections.abc import Callable
from functools import partial
from http.client import HTTPConnection
from pathlib import Path

from harness import Server, api, lastmile


def seconds(step: Callable[[], object]) -> float:
    start = time.perf_counter()
    step()
    return time.perf_counter() - start


def ratio(pairs: list[tuple[Callable[[], object], Callable[[], object]]]) -> str:
    """Of the medians. The two sides take turns, so that noise falls on both."""
    times = [(seconds(first), seconds(second)) for first, second in pairs]
    first_median, second_median = (statistics.median(side) * 1000 for side in zip(*times))
    return f"{first_median / second_median:.2f} ({first_median:.2f} / {second_median:.2f} ms)"


def post(connection: HTTPConnection, body: bytes) -> None:
    connection.request("POST", "/v1/repair", body, {"Content-Type": "application/json"})
    response = connection.getresponse()
    assert response.read() and response.status == 200


def main(files: list[str]) -> None:
    for language in ("excel", "powerfx"):
        repair = partial(lastmile, "repair", "--no-models", "--language", language, "Abs(1")
        print(
            f"{language} repair / --version:",
            ratio([(repair, partial(lastmile, "--version"))] * 40),
        )
    requests = [
        {"language": Path(file).stem.split("-")[0], "formula": case["Buggy"]}
        for file in files
        for case in json.loads(Path(file).read_text())
    ]
    for title, flags in (("no models", ["--no-models"]), ("models", [])):
        with Server(*flags) as server:
            connection, method = HTTPConnection(server.ports["http"]), server.method("Repair")
            pairs: list[tuple[Callable[[], object], Callable[[], object]]] = [
                (
                    partial(post, connection, json.dumps(request).encode()),
                    partial(method, api.RepairRequest(**request)),
                )
                for request in requests * 5
            ]
            print(f"{title}: HTTP / gRPC {ratio(pairs)}, peak {server.memory('VmHWM'):.0f} MiB")


if __name__ == "__main__":
    main(sys.argv[1:])
