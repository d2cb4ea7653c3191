"""Runs suites for sdvrp_rs and its peers at equal wall time, and prints the tables of docs/benchmarks.md."""

from __future__ import annotations

import importlib
import math
import time
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean

import sdvrp_rs as sd
from common import Case, cases, in_processes, parser, print_table
from sdvrp_rs import reference

US, US_BRIEFLY = "sdvrp_rs", "in a tenth of the time"
PEERS = {
    "Alkaid": ("alkaid", ["default"]),
    "PyVRP": ("pyvrp_peer", ["default", "tuned"]),
    "AILS-II": ("ails", ["default"]),
    "HGS": ("hgs", ["default", "tuned"]),
    "OR-Tools": ("ortools_peer", ["default", "tuned"]),
    "OR-Tools for rides": ("ortools_rides", ["default", "tuned"]),
    "vrp-cli": ("vrp_cli_peer", ["default", "tuned"]),
    "VROOM": ("vroom_peer", ["default", "tuned"]),
    "commiv": ("commiv_peer", ["default", "tuned"]),
}
"""Each peer's module and set-ups. On each file, the better set-up counts."""
SUITES = {
    "split": (10, ["Alkaid"]),
    "solomon": (10, ["PyVRP"]),
    "wang_chen": (10, ["PyVRP"]),
    "jd": (30, ["PyVRP"]),
    "large": (60, ["PyVRP"]),
    "long": (30, ["PyVRP"]),
    "cvrp": (30, ["AILS-II", "HGS"]),
    "dethloff": (2, ["PyVRP"]),
    "solomon25": (2, ["PyVRP"]),
    "full": (10, ["PyVRP", "OR-Tools"]),
    "fleet": (30, ["PyVRP"]),
    "trips": (10, ["PyVRP"]),
    "skills": (10, ["PyVRP"]),
    "shipments": (20, ["commiv"]),
    "couriers": (20, ["commiv"]),
    "cities": (30, ["PyVRP"]),
    "huge": (60, ["PyVRP"]),
    "traffic": (30, []),
    "rides": (10, ["OR-Tools for rides"]),
    "periodic": (30, []),
    "trips+rules": (10, []),
    "solomon+rules": (10, ["vrp-cli"]),
}
"""Each suite's seconds and peers. hours.py races a peer under traffic.

With +rules, a suite's files get rules between orders that a good plan for them obeys.
"""
HELD_OUT = {
    "RC2_10_4",
    "prize_R2_10_1",
    "X-n256-k16",
    "X-n895-k37",
    "nyc-n100-3",
    "nyc-n200-1",
    "Loggi-n401-k23",
    "ORTEC-VRPTW-ASYM-85919ddc-d1-n257-k20",
}
"""The files that no setting of the engine was chosen on."""
_MAX_CUSTOMERS_FOR_REFERENCE = 1500


@dataclass(frozen=True)
class Job:
    case: Case
    solver: str
    setup: str
    seed: int
    seconds: float
    threads: int
    records: Path | None


@dataclass(frozen=True)
class Outcome:
    """The cost is infinite if there is no valid plan."""

    cost: float
    vehicles: int
    fixed_cost: float
    seconds: float


def run(job: Job) -> Outcome:
    instance = job.case.read()
    if job.solver not in PEERS:
        began = time.perf_counter()
        found = sd.solve(instance, time_limit=job.seconds, seed=job.seed, threads=job.threads)
    else:
        peer = importlib.import_module(f"peers.{PEERS[job.solver][0]}")
        began = time.perf_counter()
        found = peer.solve(instance, job.seconds, job.seed, job.setup)
    seconds = time.perf_counter() - began
    # Checking gives a peer's routes our best timing. The reference, quadratic in memory, checks the checker.
    plan = found and sd.check(instance, found)
    if not plan or not plan.feasible:
        return Outcome(math.inf, 0, 0, seconds)
    if len(instance.customers) <= _MAX_CUSTOMERS_FOR_REFERENCE:
        second = reference.evaluate(instance, plan)
        if second.faults or not math.isclose(second.cost, plan.cost.total, rel_tol=1e-9):
            raise AssertionError(f"the reference disagrees on {job}: {second}")
    if job.records and job.solver == US and plan.cost.total < job.case.best_known - 1e-3:
        job.records.mkdir(parents=True, exist_ok=True)
        plan.write(job.records / f"{job.case.path.stem}-{plan.cost.total:.3f}.sol")
    return Outcome(plan.cost.total, len(plan.routes), plan.cost.fixed, seconds)


Runs = dict[str, list[Outcome]]
"""A solver's runs on one file, by set-up."""


def mean_gap(case: Case, outcomes: list[Outcome]) -> float:
    """Over the runs with a valid plan; infinite if there is none."""
    return fmean([case.gap(outcome.cost) for outcome in outcomes if outcome.cost < math.inf] or [math.inf])


def best_gap(case: Case, runs: Runs) -> float:
    return min(mean_gap(case, outcomes) for outcomes in runs.values())


def fleet_and_rest(case: Case, outcome: Outcome) -> str:
    """Where vehicles outweigh distance, the gap in the whole cost hides how long the routes are."""
    best_rest = case.best_known - case.vehicles * outcome.fixed_cost / outcome.vehicles
    longer = 100 * ((outcome.cost - outcome.fixed_cost) / best_rest - 1)
    return f"{outcome.vehicles - case.vehicles:+} vehicles and {longer:+.2f}% in distance"


def cell(case: Case, runs: Runs) -> str:
    def text(setup: str, outcomes: list[Outcome]) -> str:
        notes = [setup] * (len(runs) > 1)
        notes += [f"{failed} failed"] if (failed := sum(outcome.cost == math.inf for outcome in outcomes)) else []
        notes += [fleet_and_rest(case, outcome) for outcome in outcomes if case.vehicles and outcome.vehicles]
        return f"{mean_gap(case, outcomes):.2f}%" + (f" ({', '.join(notes)})" if notes else "")

    return "; ".join(text(*entry) for entry in runs.items())


def report(suite: str, seconds: float, results: dict[Case, dict[str, Runs]]) -> None:
    solvers = list(next(iter(results.values())))
    rows = [[c.path.stem, f"{c.best_known:.10g}", *(cell(c, runs[s]) for s in solvers)] for c, runs in results.items()]
    for name, files in {"mean": list(results), "held out": [c for c in results if c.path.stem in HELD_OUT]}.items():
        gaps = (fmean(best_gap(case, results[case][solver]) for case in files) for solver in solvers)
        rows += [[f"**{name}**", "", *(f"**{gap:.3f}%**" for gap in gaps)]] if files else []
    took = (fmean(o.seconds for runs in results.values() for each in runs[s].values() for o in each) for s in solvers)
    rows.append(["mean seconds", "", *(f"{mean:.1f}" for mean in took)])
    print(f"### {suite}, {seconds:g} s\n")
    print_table(["file", "best known", *solvers], rows)


def main() -> None:
    arguments = parser(__doc__)
    arguments.add_argument("suites", nargs="+", choices=SUITES)
    arguments.add_argument("--files", default="*", help="a pattern for the names of the files to run, such as 'Lera-*'")
    arguments.add_argument("--seeds", type=int, default=3)
    arguments.add_argument("--peer-seeds", type=int, help="fewer seeds for the peers, to save time")
    arguments.add_argument("--seconds", type=float, help="in place of each suite's own time")
    arguments.add_argument("--threads", type=int, default=1, help="for sdvrp_rs; the peers have only one")
    arguments.add_argument("--alone", action="store_true", help="without the peers")
    arguments.add_argument("--records", type=Path, help="a folder for plans that beat the best known")
    chosen = arguments.parse_args()
    for suite in chosen.suites:
        seconds, peers = chosen.seconds or SUITES[suite][0], [] if chosen.alone else SUITES[suite][1]
        entrants = [(US, "default", seconds), (US_BRIEFLY, "default", seconds / 10)]
        entrants += [(peer, setup, seconds) for peer in peers for setup in PEERS[peer][1]]
        jobs = [
            Job(case, solver, setup, seed, limit, chosen.threads, chosen.records)
            for case in cases(chosen.data, suite)
            if case.path.match(chosen.files)
            for seed in range(1, chosen.seeds + 1)
            for solver, setup, limit in entrants
            if solver not in PEERS or seed <= (chosen.peer_seeds or seed)
        ]
        results: dict[Case, dict[str, Runs]] = {}
        for job, outcome in zip(jobs, in_processes(run, jobs, max(chosen.jobs // chosen.threads, 1)), strict=True):
            results.setdefault(job.case, {}).setdefault(job.solver, {}).setdefault(job.setup, []).append(outcome)
        report(suite, seconds, results)


if __name__ == "__main__":
    main()
