"""Small calls beside large workbooks that arrive without pause, and the server's peak memory."""

import json
import re
import statistics
import subprocess
import tempfile
from pathlib import Path
from typing import Any

from harness import PROGRAM, ROOT, Server, Word
from large_workbook import write

FORMULAS_IN_BOOK = 250_000
CALLERS = 8
RATE = 200
SECONDS = 10
TURNS = 5


def start_load(server: Server, seconds: int, *flags: Word) -> subprocess.Popen[bytes]:
    timing = ["--duration", str(seconds), "--deadline-ms", "60000", "--json"]
    return subprocess.Popen(
        [PROGRAM, "load", "--target", server.address, *timing, *flags],
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
    )


def report_of(load: subprocess.Popen[bytes]) -> Any:
    return json.loads(load.communicate()[0])


def small_calls(server: Server) -> float:
    report = report_of(start_load(server, SECONDS, "--rate", str(RATE)))
    assert report["statuses"] == {"OK": report["sent"]}, report
    return float(report["latencyMs"]["p99"])


def main() -> None:
    manifest = (ROOT / "deploy/kubernetes/base/deployment.yaml").read_text()
    limit = re.findall(r"limits:.*memory: (\d+)Mi", manifest)[0]
    ratios, rates = [], []
    with tempfile.TemporaryDirectory() as folder, Server("--threads", "2") as server:
        book = Path(folder, "large.xlsx")
        # One formula is broken, so that the whole is fixed and read back.
        write(book, FORMULAS_IN_BOOK, ["=SQRT(B1"])
        for _ in range(TURNS):
            alone = small_calls(server)
            sending = ("--upload", book, "--fix", "--concurrency", str(CALLERS))
            uploads = start_load(server, SECONDS + 1, *sending)
            beside = small_calls(server)
            report = report_of(uploads)
            assert report["failedFiles"] == 0, report
            ratios.append(beside / alone)
            rates.append(report["throughput"])
            print(f"p99 {alone:.1f} ms alone, {beside:.1f} beside {report['statuses']}", flush=True)
        size = book.stat().st_size / 1e6
        each = 1 / statistics.median(rates)
        print(f"{FORMULAS_IN_BOOK:,} formulas in {size:.1f} MB: {each:.1f} s to check and fix")
        print(
            f"small calls' p99: {statistics.median(ratios):.1f} times what it is alone",
            f"({min(ratios):.1f} to {max(ratios):.1f});",
            f"peak {server.memory('VmHWM'):.0f} MiB of the manifests' {limit}",
        )


if __name__ == "__main__":
    main()
