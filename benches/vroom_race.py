"""Races pyvroom, at its highest effort and on one thread, through a real server's /vroom.

Each problem is answered twice: with no time given, and with `--seconds`. VROOM itself checks every answer.
"""

from __future__ import annotations

import json
import statistics
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

from common import in_processes, parser, print_table

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from serving import Server
from vroom_problems import checked_by_vroom, for_pyvroom, random_problem

SIZES = (60, 100, 150, 200, 300)


def race(job: tuple[dict[str, Any], float]) -> list[tuple[float, dict[str, Any]]]:
    """The seconds and the summary of VROOM's answer, and of our two."""
    problem, seconds = job
    with tempfile.TemporaryDirectory() as name, Server(Path(name) / "data") as server:
        scratch = Path(name) / "problem.json"
        server.post("/vroom", random_problem(0, 5))
        began = time.perf_counter()
        summary = for_pyvroom(problem, scratch).solve(exploration_level=5, nb_threads=1).to_dict()["summary"]
        results = [(time.perf_counter() - began, summary)]
        for query in ({}, {"time_limit": seconds}):
            began = time.perf_counter()
            answer = server.post("/vroom", problem, **query).raise_for_status().json()
            took, checked = time.perf_counter() - began, checked_by_vroom(problem, answer, scratch)["summary"]
            verdict = len(checked["violations"]), checked["cost"] - answer["summary"]["cost"]
            results.append((took, answer["summary"] | {"verdict": verdict}))
        return results


def service(summary: dict[str, Any]) -> tuple[int, int]:
    return summary["priority"], -summary["unassigned"]


def against(ours: dict[str, Any], theirs: dict[str, Any]) -> str:
    if service(ours) == service(theirs):
        return f"{100 * (ours['cost'] / theirs['cost'] - 1):+.2f}%"
    priority, tasks = (a - b for a, b in zip(service(ours), service(theirs), strict=True))
    return f"{priority:+} priority, {tasks:+} tasks"


def main() -> None:
    arguments = parser(__doc__)
    arguments.add_argument("--seconds", type=float, default=10)
    arguments.add_argument("--first-seed", type=int, default=100)
    given = arguments.parse_args()
    files = {path.stem: json.loads(path.read_text()) for path in sorted((given.data / "vroom").glob("*.json"))}
    problems = {name: problem for name, problem in files.items() if len(problem.get("vehicles", ())) > 1}
    problems = {name: problem for name, problem in problems.items() if {"matrix", "matrices"} & set(problem)}
    for seed, size in enumerate(SIZES * 2, given.first_seed):
        problems[f"generated-{size}, seed {seed}"] = random_problem(seed, size)
    results = list(in_processes(race, [(problem, given.seconds) for problem in problems.values()], given.jobs))
    rows = []
    for name, ((took, theirs), (quick_took, quick), (_, long)) in zip(problems, results, strict=True):
        times = f"{took:.2f} s", f"{quick_took / took:.2f}"
        rows.append([name, *times, against(quick, theirs), against(long, theirs), quick["verdict"], long["verdict"]])
    checks = ["Violations and cost difference by VROOM's check", "The same, with time"]
    print_table(["Problem", "VROOM took", "Our time, to its", "No time given", f"{given.seconds:g} s", *checks], rows)
    for index, label in ((1, "With no time given"), (2, f"In {given.seconds:g} s")):
        pairs = [(result[index][1], result[0][1]) for result in results]
        gaps = [100 * (a["cost"] / b["cost"] - 1) for a, b in pairs if service(a) == service(b)]
        more, less = (sum(service(pair[side]) > service(pair[1 - side]) for pair in pairs) for side in (0, 1))
        print(f"{label}: more served on {more}, less on {less}; on the other {len(gaps)},", end=" ")
        print(f"{statistics.mean(gaps):+.2f}% in the mean and {max(gaps):+.2f}% at most")


if __name__ == "__main__":
    main()
