"""Latency and completed calls against offered load, from idle to three times capacity.

The server has one core and the generator the others, so that neither starves the other.
"""

import json
import os
import statistics
import sys
from typing import Any

from harness import ROOT, Server, lastmile
from matplotlib import pyplot

SECONDS = 8
SHARES_OF_CAPACITY = (0.05, 0.25, 0.5, 0.75, 0.9, 1.1, 1.5, 2, 3)
OVERLOAD_TURNS = 7


def load(server: Server, files: list[str], *flags: str) -> Any:
    timing = ("--duration", str(SECONDS), "--json")
    return json.loads(
        lastmile("load", "--target", server.address, *timing, *flags, "-f", *files).stdout
    )


def overload_share(server: Server, files: list[str]) -> float:
    """Of the capacity just before it, as a shared machine's speed drifts within a minute."""
    capacity: float = load(server, files, "--concurrency", "32")["throughput"]
    completed: float = load(server, files, "--rate", str(3 * capacity))["throughput"]
    return completed / capacity


def plot(rates: list[float], reports: list[Any]) -> None:
    figure, (latency, completed) = pyplot.subplots(1, 2, figsize=(10, 3.6), layout="constrained")
    for name in ("p50", "p99"):
        latency.plot(rates, [report["latencyMs"][name] for report in reports], "o-", label=name)
    latency.set(
        xlabel="Calls offered a second", ylabel="Accepted calls' latency (ms)", yscale="log"
    )
    latency.legend()
    completed.plot(rates, [report["throughput"] for report in reports], "o-")
    completed.set(
        xlabel="Calls offered a second", ylabel="Calls completed a second", ylim=(0, None)
    )
    figure.savefig(ROOT / "docs/images/load.png", dpi=90)


def main(files: list[str]) -> None:
    first, *others = sorted(os.sched_getaffinity(0))
    with Server(wrapper=("taskset", "-c", str(first))) as server:
        os.sched_setaffinity(0, others or [first])
        cpu = server.metric("process_cpu_seconds_total")
        closed = load(server, files, "--concurrency", "32")
        cpu = server.metric("process_cpu_seconds_total") - cpu
        each = 1000 * cpu / closed["sent"]
        print(f"capacity {closed['throughput']:.0f} a second, {each:.2f} ms of CPU a call")
        rates = [share * closed["throughput"] for share in SHARES_OF_CAPACITY]
        reports = [load(server, files, "--rate", str(rate)) for rate in rates]
        shares = [overload_share(server, files) for _ in range(OVERLOAD_TURNS)]
    for rate, report in zip(rates, reports):
        latency = report["latencyMs"]
        print(
            f"offered {rate:.0f}: completed {report['throughput']:.0f},",
            f"p50 {latency['p50']:.1f} ms, p99 {latency['p99']:.1f} ms,",
            f"{report['degraded']} degraded, {report['statuses']}",
        )
    highest = max(report["throughput"] for report in [closed, *reports])
    print(
        f"at three times capacity: {reports[-1]['throughput'] / highest:.0%} of the highest rate,",
        f"and {statistics.median(shares):.0%} of capacity ({min(shares):.0%} to {max(shares):.0%})",
    )
    plot(rates, reports)


if __name__ == "__main__":
    main(sys.argv[1:])
