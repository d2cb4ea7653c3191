"""Two threads for 30 s against one for 55 s, on the large suite. They take turns, because a machine's speed drifts."""

from __future__ import annotations

import math
from statistics import fmean, variance

import sdvrp_rs as sd
from common import Case, cases, in_processes, parser, print_table

SECONDS = {1: 55, 2: 30}


def run(job: tuple[Case, int, int]) -> tuple[float, int]:
    case, threads, seed = job
    plan = sd.solve(case.read(), time_limit=SECONDS[threads], seed=seed, threads=threads)
    return case.gap(plan.cost.total) if plan.feasible else math.inf, plan.iterations


def main() -> None:
    arguments = parser(__doc__)
    arguments.add_argument("--turns", type=int, default=3, help="for each file; a turn runs two seeds on each side")
    chosen = arguments.parse_args()
    rows, means, variances = [], [], []
    for case in cases(chosen.data, "large"):
        runs: dict[int, list[tuple[float, int]]] = {threads: [] for threads in SECONDS}
        for turn in range(chosen.turns):
            for threads, results in runs.items():
                jobs = [(case, threads, 2 * turn + seed) for seed in (1, 2)]
                results += in_processes(run, jobs, max(chosen.jobs // threads, 1))
        gaps = [[gap for gap, _ in results] for results in runs.values()]
        one, two = (sum(steps for _, steps in results) for results in runs.values())
        means.append([fmean(side) for side in gaps])
        variances.append([variance(side) / len(side) for side in gaps])
        rows.append([case.path.stem, *(f"{mean:.2f}%" for mean in means[-1]), f"{two / one:.2f}"])
    totals = [
        f"**{fmean(side):.3f}% ± {math.sqrt(sum(spread)) / len(spread):.3f}**"
        for side, spread in zip(zip(*means, strict=True), zip(*variances, strict=True), strict=True)
    ]
    header = ["file", *(f"{threads} × {seconds} s" for threads, seconds in SECONDS.items()), "steps, two to one"]
    print_table(header, [*rows, ["**mean ± standard error**", *totals, ""]])


if __name__ == "__main__":
    main()
