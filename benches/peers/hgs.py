"""HGS-CVRP (Vidal, 2022), through hygese. Tuned, its population is small, which suits a short run on a large file."""

from __future__ import annotations

import hygese
import sdvrp_rs as sd

from .shared import Flattened, as_cvrp

_TUNED = {"mu": 8, "lambda_": 12, "nbElite": 3, "nbClose": 3}


def solve(instance: sd.Instance, seconds: float, seed: int, setup: str) -> sd.Plan:
    flat = Flattened.of(instance)
    parameters = hygese.AlgorithmParameters(timeLimit=seconds, seed=seed, **_TUNED if setup == "tuned" else {})
    found = hygese.Solver(parameters, verbose=False).solve_cvrp(as_cvrp(flat))
    return flat.plan((0, [flat.pieces[node - 1] for node in route]) for route in found.routes)
