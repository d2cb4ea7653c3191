"""Time, memory and threads as instances grow. Unix only, since it reads the peak memory from `resource`."""

from __future__ import annotations

import resource
import subprocess
import sys
import time
from statistics import fmean, median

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


def gap(job: tuple[Case, float, int, int]) -> float:
    case, seconds, threads, seed = job
    return case.gap(sd.solve(case.read(), time_limit=seconds, threads=threads, seed=seed).cost.total)


def import_milliseconds() -> float:
    script = "import numpy, time; began = time.perf_counter(); import sdvrp_rs; print(time.perf_counter() - began)"
    return 1000 * median(float(subprocess.check_output([sys.executable, "-c", script])) for _ in range(9))


def main() -> None:
    arguments = parser(__doc__)
    arguments.add_argument("part", choices=["sizes", "threads"])
    arguments.add_argument("--seeds", type=int, default=1)
    chosen = arguments.parse_args()
    if chosen.part == "sizes":
        jobs: list[tuple[Case | tuple[int, int], float, int]] = [
            ((100, 1), 1, 1),
            ((1000, 1), 10, 1),
            ((1000, 50), 10, 1),
            ((10_000, 1), 10, 1),
            ((99_999, 1), 20, 1),
        ]
        jobs += [(case, 10, 2) for case in cases(chosen.data, "huge")]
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
        print_table(header, in_processes(measure, jobs, 1))
        print(f"import sdvrp_rs adds {import_milliseconds():.0f} ms to import numpy")
        return
    large, seeds, columns = cases(chosen.data, "large"), range(1, chosen.seeds + 1), []
    for seconds, threads in ((55, 1), (30, 2)):
        runs = [(case, seconds, threads, seed) for case in large for seed in seeds]
        gaps = list(in_processes(gap, runs, max(chosen.jobs // threads, 1)))
        columns.append(
            [*(fmean(gaps[start : start + len(seeds)]) for start in range(0, len(gaps), len(seeds))), fmean(gaps)]
        )
    names = [*(case.path.stem for case in large), "**mean**"]
    print_table(
        ["file", "1 thread, 55 s", "2 threads, 30 s"],
        [[n, f"{a:.2f}%", f"{b:.2f}%"] for n, a, b in zip(names, *columns, strict=True)],
    )


if __name__ == "__main__":
    main()
