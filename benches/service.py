"""What a request adds to a solve, and how a real server bears many clients at once."""

from __future__ import annotations

import argparse
import statistics
import sys
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import sdvrp_rs as sd
from common import print_table

ROOT = Path(__file__).parents[1]
sys.path.append(str(ROOT / "tests"))
from serving import Server, until  # noqa: E402


def seconds_of(work: Any, *arguments: Any, **keywords: Any) -> float:
    began = time.perf_counter()
    work(*arguments, **keywords)
    return time.perf_counter() - began


def overhead(server: Server, instance: sd.Instance) -> float:
    """With a number of steps that takes about a second, since a time limit would hide what a request adds."""
    steps, body = sd.solve(instance, time_limit=1, threads=1).iterations, instance.to_dict()
    return statistics.median(
        seconds_of(lambda: server.post("/api/solve", body, iterations=steps).raise_for_status())
        / seconds_of(sd.solve, instance, iterations=steps, threads=1)
        for _ in range(9)
    )


def client(server: Server, body: dict[str, Any], deadline: float, uses_jobs: bool) -> Counter[str]:
    outcomes: Counter[str] = Counter()
    while time.monotonic() < deadline:
        if uses_jobs:
            job = server.submit(body, time_limit=0.2)
            until(lambda job=job: time.sleep(0.3) or server.get(job).json()["finished"])
            outcomes[f"job {server.get(f'{job}/result').status_code}"] += 1
        else:
            outcomes[f"solve {server.post('/api/solve', body, time_limit=0.2).status_code}"] += 1
    return outcomes


def main() -> None:
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("--clients", type=int, default=20)
    arguments.add_argument("--seconds", type=float, default=120)
    given = arguments.parse_args()
    instance = sd.read(ROOT / "examples" / "parcel-hub.xlsx")
    with tempfile.TemporaryDirectory() as name, Server(Path(name) / "data") as server:
        ratio, deadline = overhead(server, instance), time.monotonic() + given.seconds
        waits, megabytes = [], []
        with ThreadPoolExecutor(given.clients) as threads:
            running = [
                threads.submit(client, server, instance.to_dict(), deadline, k % 2) for k in range(given.clients)
            ]
            while time.monotonic() < deadline:
                waits.append(1000 * seconds_of(lambda: server.get("/health").raise_for_status()))
                megabytes.append(sum(process.memory_info().rss for process in server.processes) / 1e6)
                time.sleep(0.2)
        outcomes = sum((each.result() for each in running), Counter())
    rows = [
        ["A request's time, to that in Python", f"{ratio:.3f}"],
        ["Answers", ", ".join(f"{name}: {count}" for name, count in sorted(outcomes.items()))],
        ["/health", f"{statistics.median(waits):.0f} ms in the median, {max(waits):.0f} ms at most"],
        [
            "Memory of all processes",
            f"{megabytes[len(megabytes) // 4]:.0f} MB after a quarter, {megabytes[-1]:.0f} MB at the end",
        ],
    ]
    print_table(["What", "Measured"], rows)


if __name__ == "__main__":
    main()
