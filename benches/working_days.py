"""The default engine on working days: beside its own long runs, between seeds, and with splits or breaks turned off.

The days are those of day_generator.py. The engine's settings were chosen on days 1 and 2 of each kind,
so the default is day 3.
"""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from statistics import fmean, geometric_mean
from typing import NamedTuple

import sdvrp_rs as sd
from common import cases, in_processes, parser, print_table
from day_generator import day

DAYS = (("trips", 100), ("trips", 300), ("breaks", 100), ("breaks", 300), ("all", 100), ("all", 300), ("bulk", 150))
SHORT = ("short", 180)
_LONG_SEED = 100


class Job(NamedTuple):
    instance: sd.Instance
    seconds: float
    seed: int


class Run(NamedTuple):
    cost: float
    speed: float
    served: int
    is_complete: bool


def solve(job: Job) -> Run:
    plan = sd.solve(job.instance, time_limit=job.seconds, seed=job.seed, threads=1)
    served = len(job.instance.customers) - len(plan.unserved)
    return Run(plan.cost.total, plan.iterations / plan.seconds, served, plan.feasible)


def without_choices(instance: sd.Instance) -> sd.Instance:
    """With no breaks, and one window that spans each customer's several."""
    customers = [
        replace(c, windows=(), ready=c.windows[0].ready, due=c.windows[-1].due) if c.windows else c
        for c in instance.customers
    ]
    fleet = [replace(kind, breaks=()) for kind in instance.vehicle_types]
    return replace(instance, customers=customers, vehicle_types=fleet)


def percent(value: float, base: float) -> float:
    return 100 * (value / base - 1)


class Bench:
    def __init__(self, seconds: float, seeds: int, at_once: int) -> None:
        self._seconds, self._seeds, self._at_once = seconds, seeds, at_once

    def runs(self, groups: list[list[Job]]) -> list[list[Run]]:
        results = in_processes(solve, [job for group in groups for job in group], self._at_once)
        return [[next(results) for _ in group] for group in groups]

    def jobs(self, instance: sd.Instance) -> list[Job]:
        return [Job(instance, self._seconds, seed) for seed in range(1, self._seeds + 1)]

    def days(self, instances: list[sd.Instance], long_seconds: float) -> None:
        groups = [
            group
            for instance in instances
            for group in (
                [Job(instance, long_seconds, _LONG_SEED)],
                self.jobs(instance),
                self.jobs(sd.read(instance, split=False)),
                # Only its speed matters, which a short run shows.
                [Job(without_choices(instance), self._seconds / 3, 1)],
            )
        ]
        results, rows = self.runs(groups), []
        for index in range(len(instances)):
            long, own, whole, plain = results[4 * index : 4 * index + 4]
            assert all(run.is_complete for run in (*long, *own, *whole))
            best, costs = min(run.cost for run in (*long, *own, *whole)), [run.cost for run in own]
            speed = fmean(run.speed for run in own)
            gaps = percent(fmean(costs), best), percent(max(costs), min(costs))
            splits = percent(fmean(costs), fmean(run.cost for run in whole))
            rows.append([best, *gaps, splits, speed / fmean(run.speed for run in whole), speed / plain[0].speed])
        columns = list(zip(*rows, strict=True))
        means = [*map(fmean, columns[1:4]), *map(geometric_mean, columns[4:])]

        def shown(row: list[float]) -> list[str]:
            return [f"{row[0]:.2f}%", f"{row[1]:.2f}%", f"{row[2]:+.2f}%", f"{row[3]:.2f}", f"{row[4]:.2f}"]

        print_table(
            ["day", "best", "gap", "dearest seed", "allowing splits", "speed with splits", "speed with breaks"],
            [
                *(
                    [instance.name, f"{row[0]:.0f}", *shown(row[1:])]
                    for instance, row in zip(instances, rows, strict=True)
                ),
                ["mean", "", *shown(means)],
            ],
        )

    def short(self, instance: sd.Instance) -> None:
        served = [run.served for run in self.runs([self.jobs(instance)])[0]]
        apart = f"{percent(max(served), min(served)):.1f}%"
        print_table(["day", "orders served, by seed", "apart"], [[instance.name, ", ".join(map(str, served)), apart]])

    def planted(self, data: Path) -> None:
        files = cases(data, "planted")
        results = self.runs([self.jobs(case.read()) for case in files])
        gaps = [fmean(case.gap(run.cost) for run in runs) for case, runs in zip(files, results, strict=True)]
        rows = [[case.path.stem, f"{gap:.2f}%"] for case, gap in zip(files, gaps, strict=True)]
        print_table(["planted", "gap"], [*rows, ["mean", f"{fmean(gaps):.2f}%"]])


def main() -> None:
    arguments = parser(__doc__)
    arguments.add_argument("--day", type=int, default=3, help="the seed that the days are made from")
    arguments.add_argument("--seconds", type=float, default=10)
    arguments.add_argument("--long-seconds", type=float, default=60)
    arguments.add_argument("--seeds", type=int, default=3)
    chosen = arguments.parse_args()
    bench = Bench(chosen.seconds, chosen.seeds, chosen.jobs)
    bench.days([day(kind, size, chosen.day) for kind, size in DAYS], chosen.long_seconds)
    bench.short(day(*SHORT, chosen.day))
    bench.planted(chosen.data)


if __name__ == "__main__":
    main()
