"""What each visit of a plan moves, in ticks, where the plan may leave that out."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

from .._base.errors import InputError, quote
from .._model.units import Model
from .route import Route, Visit

Ticks = tuple[int, int]
"""A delivery and a pickup."""


class Shares:
    def __init__(self, model: Model, routes: Sequence[Route]) -> None:
        self._model = model
        self._visits: dict[tuple[str, str | None], list[Visit]] = defaultdict(list)
        for route in routes:
            for visit in route.visits:
                self._visits[self._key(visit, route.day)].append(visit)

    def _key(self, visit: Visit, day: str | None) -> tuple[str, str | None]:
        if day is not None and self._model.calendar_of(self._model.node_of.get(visit.customer, 0)).is_split_over_days:
            day = None
        return visit.customer, day

    def visits_with(self, visit: Visit, day: str | None) -> list[Visit]:
        """All visits that share one order with a visit on that `day`, itself among them."""
        return self._visits[self._key(visit, day)]

    def of(self, node: int, visit: Visit, day: str | None) -> Ticks:
        """For a visit to the customer of that `node`. An order's only visit may state nothing: it moves everything."""
        model, visits = self._model, len(self.visits_with(visit, day))
        if node >= len(model.nodes):
            return round((visit.delivery or 0) * model.scale), round((visit.pickup or 0) * model.scale)
        order = model.nodes[node]
        if visits > 1 and visit.delivery is None and visit.pickup is None and order.delivery + order.pickup:
            if order.max_visits == 1:
                return order.delivery, order.pickup
            raise InputError(
                f"customer {quote(visit.customer)} has {visits} visits, but the plan gives no amounts for them"
            )

        def ticks(amount: float | None, ordered: int) -> int:
            if amount is None:
                return ordered if visits == 1 else 0
            return ordered if abs(amount - ordered / model.scale) < 1e-9 else round(amount * model.scale)

        return ticks(visit.delivery, order.delivery), ticks(visit.pickup, order.pickup)
