"""How many vehicles of each type the MILP needs, so that the optimum is not cut off."""

from __future__ import annotations

import math
from collections.abc import Callable

from .._model.units import Model
from . import MAX_VEHICLES
from .arcs import ArcModel, Routes, most_visits

_SECONDS_A_BOUND = 1.5


def fleet_size(
    model: Model, start: Routes, ceiling: float, seconds: Callable[[], float | None]
) -> tuple[list[int], float]:
    """The vehicles to model, by type, and a lower bound on any plan that uses more.

    The relaxation that pools each type's vehicles gives the most routes of any plan that costs
    `ceiling` or less. Where all of those are modelled, the bound is infinite.
    """
    visits = sum(most_visits(model, order) for order in model.nodes[model.depots :])
    possible = [min(vehicle.available, visits) for vehicle in model.vehicles]
    used = [sum(kind == index for kind, _ in start) for index in range(len(possible))]
    if possible == used:
        return used, math.inf
    pooled = ArcModel(model, possible, pooled=True)
    program = pooled.program

    def least(objective: object) -> float:
        program.minimise(objective)
        left = seconds()
        return program.solve(
            _SECONDS_A_BOUND if left is None else min(_SECONDS_A_BOUND, left / 4 / len(possible))
        ).bound

    if ceiling < math.inf:
        program.require(pooled.cost <= ceiling * (1 + 1e-7) + 1e-6)
    enough = possible.copy()
    for block in pooled.blocks:
        if possible[block.kind] > used[block.kind]:
            most = min(-least(-1 * block.u) + 1e-4, possible[block.kind])
            enough[block.kind] = max(math.floor(max(most, 0)), used[block.kind])
    fleet = enough.copy()
    while sum(fleet) > max(MAX_VEHICLES, sum(used)):
        fleet[max(range(len(fleet)), key=lambda kind: fleet[kind] - used[kind])] -= 1
    if fleet == enough:
        return fleet, math.inf
    exceeds = {block: program.variable(f"exceeds_{block.kind}", 1, whole=True) for block in pooled.blocks}
    program.require(
        program.total(exceeds.values()) >= 1, *(b.u >= (fleet[b.kind] + 1) * flag for b, flag in exceeds.items())
    )
    return fleet, least(pooled.cost)
