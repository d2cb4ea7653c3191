"""Working days: our cost beside PyVRP and VROOM, the spread between seeds, and a large day's first plan. Unix only."""

from __future__ import annotations

import importlib
import math
import resource
from pathlib import Path

import sdvrp_rs as sd
from common import in_processes, parser, print_table
from synthetic import working_day

PEERS = {"PyVRP": "pyvrp_peer", "VROOM": "vroom_peer"}
SETUPS = ("default", "tuned")
Job = tuple[Path, str, str, int, float]


def cost(job: Job) -> float:
    """Infinite if there is no complete, valid plan. Peers cannot split."""
    path, solver, setup, seed, seconds = job
    instance = sd.read(path, split=setup == "split")
    if solver not in PEERS:
        plan = sd.solve(instance, time_limit=seconds, seed=seed, threads=1)
    elif found := importlib.import_module(f"peers.{PEERS[solver]}").solve(instance, seconds, seed, setup):
        # VROOM cannot count trips, so it may make more.
        reloads = solver == "VROOM" and instance.vehicle_types[0].max_trips > 1
        plan = sd.check(sd.read(instance, max_trips=100) if reloads else instance, found)
    else:
        return math.inf
    return plan.cost.total if plan.feasible else math.inf


def large_day(customers: int) -> list[object]:
    plan = sd.solve(working_day(customers), time_limit=10, threads=1)
    first = next((f"{point.seconds:.1f} s" for point in plan.history if not point.unserved), "none")
    return [customers, first, f"{resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB"]


def main() -> None:
    arguments = parser(__doc__)
    arguments.add_argument("--seconds", type=float, default=20)
    arguments.add_argument("--only", nargs="+", default=["peers", "seeds", "large"])
    chosen = arguments.parse_args()
    files = sorted((chosen.data / "day").glob("*.json"))

    def costs(path: Path, runs: list[tuple[str, str, int]]) -> list[float]:
        return list(in_processes(cost, [(path, *run, chosen.seconds) for run in runs], chosen.jobs))

    def shown(values: list[float]) -> list[str]:
        return [f"{value:.0f}" if value < math.inf else "no valid plan" for value in values]

    if "peers" in chosen.only:
        runs = [("sdvrp_rs", "whole", 1), ("sdvrp_rs", "split", 1), *((p, s, 1) for p in PEERS for s in SETUPS)]
        rows = [[path.stem, *shown(costs(path, runs))] for path in files if path.stem.startswith(("trips", "breaks"))]
        print_table(["file", *(f"{solver}, {setup}" for solver, setup, _ in runs)], rows)
    if "seeds" in chosen.only:
        runs = [("sdvrp_rs", "split", seed) for seed in range(1, 6)]
        found = {path.stem: costs(path, runs) for path in files if path.stem.startswith("all")}
        print_table(
            ["file", "five seeds", "spread"],
            [[n, ", ".join(shown(c)), f"{max(c) / min(c) - 1:.1%}"] for n, c in found.items()],
        )
    if "large" in chosen.only:
        print_table(["customers", "first complete plan", "peak memory"], in_processes(large_day, [3000], 1))


if __name__ == "__main__":
    main()
