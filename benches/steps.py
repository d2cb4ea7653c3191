"""Steps a second and gaps at a fixed number of steps, beside another build of the package in the same run."""

from __future__ import annotations

from pathlib import Path
from statistics import fmean, geometric_mean

import builds
from common import Case, cases, parser, print_table

SUITES = ("split", "solomon", "large", "fleet", "full")


def run(folder: Path, case: Case, steps: int, seed: int) -> tuple[float, float]:
    """Steps a second of processor time, and the gap."""
    result = builds.run(builds.Job(folder, case.path, {"rounding": case.rounding}, {"iterations": steps, "seed": seed}))
    return result.speed, case.gap(result.cost)


def main() -> None:
    arguments = parser(__doc__)
    arguments.add_argument("other", type=Path, help="the folder that holds the other build's sdvrp_rs")
    arguments.add_argument("--suites", nargs="+", default=SUITES)
    arguments.add_argument("--steps", type=int, default=50_000)
    arguments.add_argument("--runs", type=int, default=12, help="for each suite, spread over its files")
    chosen = arguments.parse_args()
    folders, rows = (builds.OWN, chosen.other), []
    for suite in chosen.suites:
        files = cases(chosen.data, suite)
        picked = [files[seed * len(files) // chosen.runs] for seed in range(chosen.runs)]
        # The builds take turns, because a machine's speed drifts.
        pairs = [[run(folder, case, chosen.steps, seed) for folder in folders] for seed, case in enumerate(picked)]
        speeds = [geometric_mean(pair[side][0] for pair in pairs) for side in (0, 1)]
        gaps = [f"{fmean(pair[side][1] for pair in pairs):.2f}%" for side in (0, 1)]
        rows.append([suite, *(f"{speed:,.0f}" for speed in speeds), f"{speeds[0] / speeds[1]:.2f}", *gaps])
    print_table(["suite", "steps a second", "the other's", "ratio", "gap", "the other's"], rows)


if __name__ == "__main__":
    main()
