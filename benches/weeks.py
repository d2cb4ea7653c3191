"""What a choice of days saves, what keeping the regulars' vehicles costs, and how weeks scale. Unix only.

The weeks are those of week_generator.py. None of the engine's settings was chosen on week 3, which is the default.
"""

from __future__ import annotations

import argparse
import resource
import sys
from typing import NamedTuple

import sdvrp_rs as sd
import week_generator as generator
from common import in_processes, print_table

KINDS = ("all", "trips", "breaks")
VARIANTS = ("free", "by chance", "each day alone", "regulars kept")
SIZES = (300, 3000, 30_000)


class Job(NamedTuple):
    kind: str
    size: int
    week: int
    variant: str
    seconds: float


def instances_of(job: Job) -> list[sd.Instance]:
    week = generator.week(job.kind, job.size, job.week)
    if job.variant == "free":
        return [week]
    if job.variant == "regulars kept":
        return [generator.with_regulars_kept(week)]
    fixed = generator.with_days_by_chance(week, job.week)
    return [fixed] if job.variant == "by chance" else generator.single_days(fixed)


def cost(job: Job) -> float:
    """Days that are planned alone share the time."""
    instances = instances_of(job)
    plans = [sd.solve(own, time_limit=job.seconds / len(instances), seed=1, threads=1) for own in instances]
    if not all(plan.feasible for plan in plans):
        raise AssertionError(f"no complete plan for {job}")
    return sum(plan.cost.total for plan in plans)


def peak_megabytes() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1024**2 if sys.platform == "darwin" else 1024)


def growth(job: Job) -> list[object]:
    """Its memory is what the instance and the search add to that of Python."""
    before = peak_megabytes()
    plan = sd.solve(instances_of(job)[0], time_limit=job.seconds, seed=1, threads=1)
    first = next((point for point in plan.history if not point.unserved), plan.history[0]).seconds
    return [job.variant, f"{job.size:,}", f"{first:.3f} s", f"{peak_megabytes() - before:.0f} MB", len(plan.unserved)]


def main() -> None:
    arguments = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    arguments.add_argument("table", choices=("costs", "scale"))
    arguments.add_argument("--week", type=int, default=3)
    arguments.add_argument("--seconds", type=float, default=60)
    arguments.add_argument("--jobs", type=int, default=2, help="runs at once; at most the number of cores")
    chosen = arguments.parse_args()
    if chosen.table == "scale":
        jobs = [
            Job("all", size, chosen.week, own, size / 2000 + 3) for size in SIZES for own in ("free", "regulars kept")
        ]
        print_table(["week", "customers", "first plan", "memory", "unserved"], in_processes(growth, jobs, chosen.jobs))
        return
    jobs = [Job(kind, SIZES[0], chosen.week, variant, chosen.seconds) for kind in KINDS for variant in VARIANTS]
    costs, rows = in_processes(cost, jobs, chosen.jobs), []
    for kind in KINDS:
        free, by_chance, alone, kept = (next(costs) for _ in VARIANTS)
        shares = free / by_chance, kept / free, by_chance / alone
        rows.append([kind, f"{free:.0f}", *(f"{share - 1:+.2%}" for share in shares)])
    print_table(
        ["rules", "cost", "against days by chance", "with regulars kept", "fixed days against each alone"], rows
    )


if __name__ == "__main__":
    main()
