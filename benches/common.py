"""What the benchmarks share: the data folder, fresh worker processes and Markdown tables."""

from __future__ import annotations

import argparse
import csv
import multiprocessing
import os
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import sdvrp_rs as sd
import traffic_files
from planted_rules import with_planted_rules

warnings.simplefilter("ignore", sd.InputWarning)

_WITH_RULES = "+rules"
_STEPS_FOR_A_GOOD_PLAN = 500_000


@dataclass(frozen=True)
class Case:
    """A row of best_known.csv."""

    suite: str
    path: Path
    rounding: str | None
    best_known: float
    vehicles: int | None

    def read(self, **options: Any) -> sd.Instance:
        source = traffic_files.read(self.path) if self.suite == "traffic" else self.path
        instance = sd.read(source, rounding=self.rounding, **options)
        if not self.suite.endswith(_WITH_RULES):
            return instance
        if (best := self.path.with_suffix(".sol")).exists():
            return with_planted_rules(instance, sd.read_plan(best))
        # Files without a published plan serve for racing a peer, and so get only the rules that it can express.
        plan = sd.solve(instance, iterations=_STEPS_FOR_A_GOOD_PLAN, seed=0, threads=1)
        return with_planted_rules(instance, plan, ("kinds", "phases", "groups"))

    def gap(self, cost: float) -> float:
        """In percent."""
        return 100 * (cost / self.best_known - 1)


def cases(data: Path, *suites: str) -> list[Case]:
    with (data / "best_known.csv").open(newline="") as file:
        rows = list(csv.DictReader(file))
    return [
        Case(suite, data / r["file"], r["rounding"] or None, float(r["best_known"]), int(r["vehicles"] or 0) or None)
        for r in rows
        for suite in suites
        if r["suite"] == suite.removesuffix(_WITH_RULES)
    ]


def parser(description: str | None) -> argparse.ArgumentParser:
    arguments = argparse.ArgumentParser(description=description)
    arguments.add_argument("data", type=Path, help="the data folder, with its best_known.csv")
    arguments.add_argument("--jobs", type=int, default=2, help="runs at once; at most the number of cores")
    return arguments


def in_processes(work: Callable[[Any], Any], jobs: Iterable[Any], at_once: int) -> Iterator[Any]:
    """Results in order, each from a new process: peers' native libraries clash, and memory is measured apart."""
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    with multiprocessing.get_context("spawn").Pool(at_once, maxtasksperchild=1) as pool:
        yield from pool.imap(work, jobs)


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    lines = [header, ["---"] * len(header), *rows]
    print("\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines), end="\n\n", flush=True)
