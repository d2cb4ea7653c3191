"""The relaxation that pools each type's vehicles: a quick bound, and how many vehicles the MILP needs."""

from __future__ import annotations

import math
from collections.abc import Callable

from ..._base.limits import MAX_EXACT_VEHICLES
from ..._model.units import Model
from .arcs import ArcModel, Routes, most_visits
from .program import Term

_SECONDS_A_BOUND = 1.5


class Relaxation:
    """It admits every plan that costs `ceiling` or less. `seconds` gives the time left, if there is a limit."""

    def __init__(self, model: Model, ceiling: float, seconds: Callable[[], float | None]) -> None:
        visits = sum(most_visits(model, order) for order in model.nodes[model.depots :])
        self._possible, self._seconds = [min(vehicle.available, visits) for vehicle in model.vehicles], seconds
        self._pooled = ArcModel(model, self._possible, pooled=True)
        if ceiling < math.inf:
            self._pooled.program.require(self._pooled.cost <= ceiling * (1 + 1e-7) + 1e-6)

    def bound(self) -> float:
        """No plan costs less."""
        return self._least(self._pooled.cost)

    def fleet(self, start: Routes) -> tuple[list[int], float]:
        """The vehicles to model, by type, and a bound on plans that use more: infinite if none is admitted."""
        program, blocks, enough = self._pooled.program, self._pooled.blocks, self._possible.copy()
        used = [sum(kind == index for kind, _ in start) for index in range(len(enough))]
        for block in blocks:
            if enough[block.kind] > used[block.kind]:
                most = min(-self._least(-1 * block.u) + 1e-4, enough[block.kind])
                enough[block.kind] = math.floor(max(most, used[block.kind]))
        fleet = enough.copy()
        while sum(fleet) > max(MAX_EXACT_VEHICLES, sum(used)):
            fleet[max(range(len(fleet)), key=lambda kind: fleet[kind] - used[kind])] -= 1
        if fleet == enough:
            return fleet, math.inf
        exceeds = {block: program.variable(f"exceeds_{block.kind}", 1, whole=True) for block in blocks}
        program.require(program.total(exceeds.values()) >= 1)
        program.require(*(block.u >= (fleet[block.kind] + 1) * flag for block, flag in exceeds.items()))
        return fleet, self.bound()

    def _least(self, objective: Term) -> float:
        left, program = self._seconds(), self._pooled.program
        program.minimise(objective)
        share = math.inf if left is None else left / 4 / len(self._possible)
        return program.solve(min(_SECONDS_A_BOUND, share)).bound
