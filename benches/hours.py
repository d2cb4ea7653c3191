"""Traffic, rests and fair days: the race with KAYROS, what these rules cost in speed, and how even days become."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from statistics import fmean, geometric_mean

import sdvrp_rs as sd
from common import Case, cases, in_processes, parser, print_table
from day_generator import day

US, PEER = "sdvrp_rs", "KAYROS"


def gap(job: tuple[Case, str, float, int]) -> float:
    case, solver, seconds, seed = job
    instance = case.read()
    if solver == US:
        plan = sd.solve(instance, time_limit=seconds, seed=seed, threads=1)
    else:
        import kayros
        from kayros.io import load_instance

        # Loading does not count against its time.
        found = kayros.solve(load_instance(case.path), time_limit=seconds, seed=seed)
        routes = [sd.Route(visits=[sd.Visit(str(node)) for node in route]) for route in found.routes]
        plan = sd.check(instance, sd.Plan(routes=routes))
        assert abs(plan.cost.total - found.duration) < 1e-3, "the two solvers price a plan differently"
    assert plan.feasible
    return case.gap(plan.cost.total)


def race(files: list[Case], solvers: list[str], seconds: float, seed: int, at_once: int) -> None:
    gaps = in_processes(gap, [(case, solver, seconds, seed) for case in files for solver in solvers], at_once)
    rows = {case.path.name.partition(".")[0]: [next(gaps) for _ in solvers] for case in files}
    rows["mean"] = [fmean(column) for column in zip(*rows.values(), strict=True)]
    print_table([f"{seconds:g} s", *solvers], [[name, *(f"{gap:.2f}%" for gap in row)] for name, row in rows.items()])


def speed(instance: sd.Instance) -> float:
    plan = sd.solve(instance, time_limit=10, seed=1, threads=1)
    assert plan.feasible
    return plan.iterations / plan.seconds


def with_pay_and_priorities(instance: sd.Instance) -> sd.Instance:
    customers = [replace(c, priority=number % 3, setup_time=2) for number, c in enumerate(instance.customers)]
    measure = next(iter(instance.vehicle_types[0].extra_capacity))
    pay = {"driving_cost": 0.1, "max_driving": 400, "overtime_after": 420, "overtime_cost": 0.3}
    return sd.read(replace(instance, customers=customers), split_by=measure, **pay)


def speeds(data: Path, at_once: int) -> None:
    lawful = sd.read(data / "day" / "lawful-150.json")
    plain = replace(lawful, travel=replace(lawful.travel, traffic=()))
    pairs = {
        "traffic, rests, overtime and setup": [(lawful, sd.read(plain, rest="none", overtime_cost=0, setup_time=0))],
        "whole units, priorities, pay and setup": [
            (with_pay_and_priorities(own), own) for own in (day("all", 100, 3), day("all", 300, 3))
        ],
    }
    rows = []
    for rules, days in pairs.items():
        found = in_processes(speed, [instance for pair in days for instance in pair], at_once)
        rows.append([rules, f"{geometric_mean([next(found) / next(found) for _ in days]):.2f}"])
    print_table(["rules", "steps a second, against the same day without them"], rows)


def fair_days(data: Path, seed: int) -> None:
    instance, rows = sd.read(data / "day" / "uneven-100.json"), []
    for balance in (None, 5):
        plan = sd.solve(instance, time_limit=10, seed=seed, threads=1, balance=balance)
        days = [route.end - route.departure for route in plan.routes]
        rows.append([balance or "none", f"{plan.cost.total:.0f}", len(days), f"{max(days):.0f}", f"{min(days):.0f}"])
    print_table(["balance", "cost", "routes", "longest day", "shortest day"], rows)


def main() -> None:
    arguments = parser(__doc__)
    arguments.add_argument("--only", nargs="+", default=["dabia", "lera", "speed", "fair"])
    arguments.add_argument("--seed", type=int, default=1)
    chosen = arguments.parse_args()
    files = cases(chosen.data, "traffic")
    lera = [case for case in files if case.path.name.startswith("Lera")]
    if "dabia" in chosen.only:
        race([case for case in files if case not in lera], [US], 10, chosen.seed, chosen.jobs)
    if "lera" in chosen.only:
        race(lera, [US, PEER], 30, chosen.seed, chosen.jobs)
    if "speed" in chosen.only:
        speeds(chosen.data, chosen.jobs)
    if "fair" in chosen.only:
        fair_days(chosen.data, chosen.seed)


if __name__ == "__main__":
    main()
