"""Time and memory as instances grow. Unix only, since it reads the peak memory from `resource`."""

from __future__ import annotations

import resource
import subprocess
import sys
import time
from statistics import median
from typing import NamedTuple

import sdvrp_rs as sd
from common import Case, cases, in_processes, parser, print_table
from synthetic import whole_model

TURNS = 3


class Measures(NamedTuple):
    name: str
    customers: int
    took: float
    first_plan: float
    speed: float
    megabytes: float


def measure(job: tuple[Case | dict[str, int], float, int]) -> Measures:
    source, seconds, threads = job
    if isinstance(source, Case):
        name, instance = source.path.stem, source.read()
    else:
        notes = (f"{key.replace('_', ' ')} {value}" for key, value in source.items() if key != "customers")
        name, instance = ", ".join(["generated", *notes]), whole_model(**source)
    began = time.perf_counter()
    plan = sd.solve(instance, time_limit=seconds, threads=threads, seed=1)
    took = time.perf_counter() - began
    first = next((point for point in plan.history if not point.unserved), plan.history[0]).seconds
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1024**2 if sys.platform == "darwin" else 1024)
    return Measures(name, len(instance.customers), took, first, plan.iterations / (took - first), megabytes)


def row(runs: list[Measures], seconds: float, threads: int) -> list[object]:
    return [
        runs[0].name,
        f"{runs[0].customers:,}",
        threads,
        f"{seconds:g} s",
        f"{min(run.took for run in runs):.2f} to {max(run.took for run in runs):.2f} s",
        f"{median(run.first_plan for run in runs):.2f} s",
        f"{median(run.speed for run in runs):,.0f}",
        f"{max(run.megabytes for run in runs):.0f} MB",
    ]


def import_milliseconds(statement: str) -> float:
    script = f"import numpy, time; began = time.perf_counter(); {statement}; print(time.perf_counter() - began)"
    return 1000 * median(float(subprocess.check_output([sys.executable, "-c", script])) for _ in range(9))


def main() -> None:
    huge = cases(parser(__doc__).parse_args().data, "huge")
    generated = [
        ({"customers": 100}, 1, 1),
        ({"customers": 1000}, 8, 1),
        ({"customers": 1000, "vehicle_types": 50}, 8, 1),
        ({"customers": 1000, "capacity": 2}, 5, 1),
        ({"customers": 10_000}, 8, 1),
        ({"customers": 10_000, "vehicles": 100}, 3, 1),
        ({"customers": 99_999}, 15, 1),
        ({"customers": 99_999, "vehicles": 1000}, 20, 1),
    ]
    header = [
        "instance",
        "customers",
        "threads",
        "limit",
        "took",
        "first plan",
        "steps a second",
        "peak memory",
    ]
    jobs = [*generated, *((case, 5, 2) for case in huge)]
    # The jobs take turns, because a machine's speed drifts.
    runs = list(in_processes(measure, jobs * TURNS, 1))
    print_table(header, [row(runs[index :: len(jobs)], *job[1:]) for index, job in enumerate(jobs)])
    for statement in ("import sdvrp_rs", "from sdvrp_rs import *"):
        print(f"`{statement}` adds {import_milliseconds(statement):.0f} ms to `import numpy`")


if __name__ == "__main__":
    main()
