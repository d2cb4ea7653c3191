"""The set-partitioning formulation, for instances without splitting: a variable for each route that the core lists."""

from __future__ import annotations

import math

import numpy as np

from ..._model.units import Model
from .arcs import MAX_COST, Routes
from .program import Program


class PartitionModel:
    """`columns` holds, for each type and set of customers, its cheapest order: (type, cost, nodes)."""

    def __init__(self, model: Model, columns: list[tuple[int, float, list[int]]]) -> None:
        self.program, self._model, self._columns = Program(), model, columns
        highs, size = self.program.highs, len(model.customers)
        # One row a customer, then one a vehicle type. Built column by column, since there may be many.
        for least, most in [(1, 1)] * size + [(0, min(vehicle.available, size)) for vehicle in model.vehicles]:
            highs.addRow(least, most, 0, [], [])
        entries = [
            (cost, [*sorted(node - model.depots for node in nodes), size + kind]) for kind, cost, nodes in columns
        ]
        orders = enumerate(model.nodes[model.depots :])
        entries += [(min(order.skip_cost, MAX_COST), [row]) for row, order in orders if order.skip_cost < math.inf]
        # A variable that covers nothing keeps the model from being empty.
        entries.append((0.0, []))
        rows = np.array([row for _, covered in entries for row in covered], np.int32)
        starts = np.cumsum([0, *(len(covered) for _, covered in entries[:-1])], dtype=np.int32)
        ones = np.ones(len(entries))
        highs.addCols(
            len(entries),
            np.array([cost for cost, _ in entries]),
            0 * ones,
            ones,
            len(rows),
            starts,
            rows,
            np.ones(len(rows)),
        )
        highs.changeColsIntegrality(len(entries), np.arange(len(entries), dtype=np.int32), ones.astype(np.uint8))
        # Presolve takes far longer on so many columns than the search does.
        highs.setOptionValue("presolve", "off")

    def start_from(self, routes: Routes) -> None:
        used = {(kind, frozenset(activity[0] for activity in activities)) for kind, activities in routes}
        self.program.start_from(
            {i: float((kind, frozenset(nodes)) in used) for i, (kind, _, nodes) in enumerate(self._columns)}
        )

    def routes(self, values: list[float]) -> Routes:
        chosen = (column for column, value in zip(self._columns, values, strict=False) if value > 0.5)
        return [(kind, [(node, *self._model.nodes[node][:2]) for node in nodes]) for kind, _, nodes in chosen]
