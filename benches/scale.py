"""Time and memory as instances grow. Unix only, since it reads the peak memory from `resource`."""

from __future__ import annotations

import resource
import subprocess
import sys
import time
from statistics import median

import sdvrp_rs as sd
from common import Case, cases, in_processes, parser, print_table
from synthetic import whole_model


def measure(job: tuple[Case | tuple[int, int], float, int]) -> list[object]:
    source, seconds, threads = job
    if isinstance(source, Case):
        name, instance = source.path.stem, source.read()
    else:
        name, instance = f"generated, {source[1]} vehicle type(s)", whole_model(source[0], vehicle_types=source[1])
    began = time.perf_counter()
    plan = sd.solve(instance, time_limit=seconds, threads=threads, seed=1)
    took, first = time.perf_counter() - began, next(point.seconds for point in plan.history if not point.unserved)
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1024**2 if sys.platform == "darwin" else 1024)
    speed = f"{plan.iterations / (took - first):,.0f}"
    return [
        name,
        f"{len(instance.customers):,}",
        threads,
        f"{seconds:g} s",
        f"{took:.2f} s",
        f"{first:.2f} s",
        speed,
        f"{megabytes:.0f} MB",
    ]


def import_milliseconds(statement: str) -> float:
    script = f"import numpy, time; began = time.perf_counter(); {statement}; print(time.perf_counter() - began)"
    return 1000 * median(float(subprocess.check_output([sys.executable, "-c", script])) for _ in range(9))


def main() -> None:
    huge = cases(parser(__doc__).parse_args().data, "huge")
    generated = [((100, 1), 1, 1), ((1000, 1), 8, 1), ((1000, 50), 2, 1), ((10_000, 1), 8, 1), ((99_999, 1), 15, 1)]
    header = [
        "instance",
        "customers",
        "threads",
        "limit",
        "took",
        "first complete plan",
        "steps a second",
        "peak memory",
    ]
    print_table(header, in_processes(measure, [*generated, *((case, 5, 2) for case in huge)], 1))
    for statement in ("import sdvrp_rs", "from sdvrp_rs import *"):
        print(f"`{statement}` adds {import_milliseconds(statement):.0f} ms to `import numpy`")


if __name__ == "__main__":
    main()
