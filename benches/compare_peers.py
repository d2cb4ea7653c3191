"""Runs suites for sdvrp_rs and its peers at equal wall time, and prints the tables of docs/benchmarks.md."""

from __future__ import annotations

import importlib
import math
import time
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from statistics import fmean, median

import sdvrp_rs as sd
from common import Case, cases, in_processes, parser, print_table
from sdvrp_rs import reference

US = "sdvrp_rs"
PEERS = {"Alkaid": "alkaid", "PyVRP": "pyvrp_peer", "OR-Tools": "ortools_peer"}
SUITES = {
    "split": (10, ["Alkaid"]),
    "solomon": (10, ["PyVRP"]),
    "wang_chen": (10, ["PyVRP"]),
    "jd": (30, ["PyVRP"]),
    "large": (60, ["PyVRP"]),
    "dethloff": (2, ["PyVRP"]),
    "solomon25": (2, ["PyVRP"]),
    "full": (10, ["PyVRP", "OR-Tools"]),
    "fleet": (30, ["PyVRP"]),
    "huge": (60, ["PyVRP"]),
}
_MAX_CUSTOMERS_FOR_REFERENCE = 1500


@dataclass(frozen=True)
class Job:
    case: Case
    solver: str
    seed: int
    seconds: float
    threads: int
    records: Path | None


@dataclass(frozen=True)
class Outcome:
    """The cost is infinite if there is no valid plan."""

    cost: float
    vehicles: int
    seconds: float
    history: tuple[sd.Progress, ...] = ()


def run(job: Job) -> Outcome:
    instance = job.case.read()
    if job.solver == US:
        began = time.perf_counter()
        found = sd.solve(instance, time_limit=job.seconds, seed=job.seed, threads=job.threads)
    else:
        peer = importlib.import_module(f"peers.{PEERS[job.solver]}")
        began = time.perf_counter()
        found = peer.solve(instance, job.seconds, job.seed)
    seconds = time.perf_counter() - began
    # Checking gives a peer's routes our best timing. The reference, quadratic in memory, checks the checker.
    plan = found and sd.check(instance, found)
    if not plan or not plan.feasible:
        return Outcome(math.inf, 0, seconds)
    if len(instance.customers) <= _MAX_CUSTOMERS_FOR_REFERENCE:
        second = reference.evaluate(instance, plan)
        if second.faults or not math.isclose(second.cost, plan.cost.total, rel_tol=1e-9):
            raise AssertionError(f"the reference disagrees on {job}: {second}")
    if job.records and job.solver == US and plan.cost.total < job.case.best_known - 1e-3:
        plan.write(job.records / f"{job.case.path.stem}-{plan.cost.total:.3f}.sol")
    return Outcome(plan.cost.total, len(plan.routes), seconds, tuple(found.history))


def speed_up(ours: Outcome, theirs: Outcome, seconds: float) -> float:
    """How many times sooner we reach the cost that the peer ends with; 0 if we never do."""
    reached = (point.seconds for point in ours.history if not point.unserved and point.cost <= theirs.cost * (1 + 1e-9))
    return seconds / next(reached, math.inf)


def report(suite: str, seconds: float, results: dict[Case, dict[str, list[Outcome]]]) -> None:
    solvers = list(next(iter(results.values())))

    def gap(case: Case, solver: str) -> float:
        valid = [case.gap(outcome.cost) for outcome in results[case][solver] if outcome.cost < math.inf]
        return fmean(valid) if valid else math.nan

    def cell(case: Case, solver: str) -> str:
        outcomes = results[case][solver]
        notes = [f"{failed} failed"] if (failed := sum(outcome.cost == math.inf for outcome in outcomes)) else []
        notes += ["/".join(str(outcome.vehicles) for outcome in outcomes) + " vehicles"] * bool(case.vehicles)
        return f"{gap(case, solver):.2f}%" + (f" ({', '.join(notes)})" if notes else "")

    def sooner(chosen: list[Case], peer: str) -> str:
        pairs = (pair for case in chosen for pair in product(results[case][US], results[case][peer]))
        return f"{ratio:.1f}×" if (ratio := median(speed_up(*pair, seconds) for pair in pairs)) else "never"

    print(f"### {suite}, {seconds:g} s\n")
    peers, every = solvers[1:], list(results)
    rows = [
        [
            case.path.stem,
            f"{case.best_known:.10g}",
            *(cell(case, s) for s in solvers),
            *(sooner([case], p) for p in peers),
        ]
        for case in every
    ]
    means = (f"**{fmean(gap(case, solver) for case in every):.3f}%**" for solver in solvers)
    rows.append(["**mean; median**", "", *means, *(f"**{sooner(every, peer)}**" for peer in peers)])
    rows.append(
        [
            "mean seconds",
            "",
            *(f"{fmean(o.seconds for c in every for o in results[c][s]):.1f}" for s in solvers),
            *[""] * len(peers),
        ]
    )
    print_table(["file", "best known", *solvers, *(f"sooner than {peer}" for peer in peers)], rows)


def main() -> None:
    arguments = parser(__doc__)
    arguments.add_argument("suites", nargs="+", choices=SUITES)
    arguments.add_argument("--seeds", type=int, default=3)
    arguments.add_argument("--peer-seeds", type=int, help="fewer seeds for the peers, to save time")
    arguments.add_argument("--seconds", type=float, help="in place of each suite's own time")
    arguments.add_argument("--threads", type=int, default=1, help="for sdvrp_rs; the peers have only one")
    arguments.add_argument("--alone", action="store_true", help="without the peers")
    arguments.add_argument("--records", type=Path, help="a folder for plans that beat the best known")
    chosen = arguments.parse_args()
    for suite in chosen.suites:
        seconds, solvers = chosen.seconds or SUITES[suite][0], [US, *([] if chosen.alone else SUITES[suite][1])]
        jobs = [
            Job(case, solver, seed, seconds, chosen.threads, chosen.records)
            for case in cases(chosen.data, suite)
            for seed in range(1, chosen.seeds + 1)
            for solver in solvers
            if solver == US or seed <= (chosen.peer_seeds or seed)
        ]
        results: dict[Case, dict[str, list[Outcome]]] = {}
        for job, outcome in zip(jobs, in_processes(run, jobs, max(chosen.jobs // chosen.threads, 1)), strict=True):
            results.setdefault(job.case, {}).setdefault(job.solver, []).append(outcome)
        report(suite, seconds, results)


if __name__ == "__main__":
    main()
