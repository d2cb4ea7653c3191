"""The default engine on working days: beside another build, beside its own long runs, and with splits turned off.

The days are those of day_generator.py. None of the engine's settings was chosen on day 3, which is the default.
"""

from __future__ import annotations

import tempfile
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from itertools import zip_longest
from pathlib import Path
from statistics import fmean
from typing import Any

import sdvrp_rs as sd
from builds import OWN, Job, Run, run
from common import cases, parser, print_table
from day_generator import day

SMALL_DAYS = (("all", 80), ("trips", 100), ("breaks", 120), ("bulk", 150), ("all", 200), ("trips", 250))
LARGE_DAYS = (("all", 400), ("breaks", 450), ("trips", 500), ("all", 600))
TABLES = ("small", "large", "short", "planted", "roads", "limit")
_LONG_SEED = 100


def percent(value: float, base: float) -> float:
    return 100 * (value / base - 1)


def mean_cost(runs: Sequence[Run]) -> float:
    return fmean(run.cost for run in runs)


def with_traffic_and_rests(instance: sd.Instance) -> sd.Instance:
    rush_hours = [sd.Period(start=420, end=540, speed_factor=0.6), sd.Period(start=930, end=1080, speed_factor=0.7)]
    rest = sd.Rest(duration=45, after_driving=180, after_working=300)
    return replace(
        instance,
        travel=replace(instance.travel, traffic=rush_hours),
        vehicle_types=[replace(kind, rest=rest) for kind in instance.vehicle_types],
    )


@dataclass
class Bench:
    data: Path
    other: Path
    scratch: Path
    day_seed: int
    seconds: float
    long_seconds: float
    seeds: int
    at_once: int

    def file_of(self, instance: sd.Instance) -> Path:
        path = self.scratch / f"{instance.name}.json"
        instance.write(path)
        return path

    def jobs(self, build: Path, path: Path, seconds: float, seeds: int | None = None, **reading: Any) -> list[Job]:
        numbers = range(1, (seeds or self.seeds) + 1)
        return [Job(build, path, reading, {"time_limit": seconds, "seed": seed}) for seed in numbers]

    def runs(self, groups: Mapping[Any, list[Job]]) -> dict[Any, list[Run]]:
        """The groups take turns, because a machine's speed drifts."""
        named = ([(name, job) for job in jobs] for name, jobs in groups.items())
        turns = [entry for turn in zip_longest(*named) for entry in turn if entry]
        results: dict[Any, list[Run]] = {name: [] for name in groups}
        with ThreadPoolExecutor(self.at_once) as pool:
            for (name, _), result in zip(turns, pool.map(run, [job for _, job in turns]), strict=True):
                results[name].append(result)
        return results

    def day_row(self, instance: sd.Instance) -> tuple[float, list[float]]:
        """The best cost of all runs, and the figures of `days`."""
        path, brief = self.file_of(instance), self.seconds / 5
        runs = self.runs(
            {
                "long": [Job(OWN, path, {}, {"time_limit": self.long_seconds, "seed": _LONG_SEED})],
                "own": self.jobs(OWN, path, self.seconds),
                "other": self.jobs(self.other, path, self.seconds),
                "whole": self.jobs(OWN, path, self.seconds, split=False),
                "own briefly": self.jobs(OWN, path, brief),
                "other briefly": self.jobs(self.other, path, brief),
            }
        )
        everything = [run for group in runs.values() for run in group]
        assert all(run.is_complete for run in everything)
        best, costs = min(run.cost for run in everything), [run.cost for run in runs["own"]]
        return best, [
            percent(fmean(costs), best),
            percent(fmean(costs), mean_cost(runs["other"])),
            percent(mean_cost(runs["own briefly"]), mean_cost(runs["other briefly"])),
            percent(max(costs), min(costs)),
            percent(fmean(costs), mean_cost(runs["whole"])),
        ]

    def days(self, kinds: Sequence[tuple[str, int]]) -> None:
        found = {f"{kind}-{size}": self.day_row(day(kind, size, self.day_seed)) for kind, size in kinds}
        rows = [[name, f"{best:.0f}", *(f"{x:+.2f}%" for x in figures)] for name, (best, figures) in found.items()]
        columns = zip(*(figures for _, figures in found.values()), strict=True)
        rows.append(["mean", "", *(f"{fmean(column):+.2f}%" for column in columns)])
        print_table(
            ["day", "best", "gap", "against the other", "in a fifth of the time", "dearest seed", "allowing splits"],
            rows,
        )

    def both(self, path: Path, seconds: float, seeds: int | None = None, **reading: Any) -> dict[Any, list[Run]]:
        builds = {"ours": OWN, "the other": self.other}
        return self.runs({name: self.jobs(build, path, seconds, seeds, **reading) for name, build in builds.items()})

    def small(self) -> None:
        self.days(SMALL_DAYS)

    def large(self) -> None:
        self.days(LARGE_DAYS)

    def short(self) -> None:
        rows = []
        for name, runs in self.both(self.file_of(day("short", 180, self.day_seed)), self.seconds).items():
            served = [run.served for run in runs]
            rows.append([name, ", ".join(map(str, served)), f"{percent(max(served), min(served)):.1f}%"])
        print_table(["too few vehicles", "orders served, by seed", "apart"], rows)

    def planted(self) -> None:
        gaps = {
            case.path.stem: [case.gap(mean_cost(runs)) for runs in self.both(case.path, self.seconds).values()]
            for case in cases(self.data, "planted")
        }
        gaps["mean"] = [fmean(column) for column in zip(*gaps.values(), strict=True)]
        rows = [[name, *(f"{gap:.2f}%" for gap in row)] for name, row in gaps.items()]
        print_table(["planted", "our gap", "the other's"], rows)

    def roads(self) -> None:
        folder = self.data / "roads"
        matrices = {"matrix": folder / "km.csv", "duration_matrix": folder / "minutes.csv"}
        found = self.both(folder / "stops.csv", 3, 10, capacity=115, **matrices)
        rows = [[name, ", ".join(f"{run.cost:.2f}" for run in runs)] for name, runs in found.items()]
        print_table(["40 stops on roads, 3 s", "cost, by seed"], rows)

    def limit(self) -> None:
        found = self.both(self.file_of(with_traffic_and_rests(day("all", 1000, self.day_seed))), 1)
        rows = [
            [name, f"{max(run.seconds for run in runs):.2f} s", min(run.served for run in runs), round(mean_cost(runs))]
            for name, runs in found.items()
        ]
        print_table(["1,000 stops with traffic and rests, 1 s", "longest", "fewest served", "mean cost"], rows)


def main() -> None:
    arguments = parser(__doc__)
    arguments.add_argument("other", type=Path, help="the folder that holds the other build's sdvrp_rs")
    arguments.add_argument("--tables", nargs="+", choices=TABLES, default=TABLES)
    arguments.add_argument("--day", type=int, default=3, help="the seed that the days are made from")
    arguments.add_argument("--seconds", type=float, default=10)
    arguments.add_argument("--long-seconds", type=float, default=90)
    arguments.add_argument("--seeds", type=int, default=3)
    chosen = arguments.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        limits = chosen.seconds, chosen.long_seconds, chosen.seeds, chosen.jobs
        bench = Bench(chosen.data, chosen.other, Path(scratch), chosen.day, *limits)
        for table in chosen.tables:
            getattr(bench, table)()


if __name__ == "__main__":
    main()
