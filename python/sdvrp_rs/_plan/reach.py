"""Whether a vehicle type can call at a customer at all, by the best way there and back."""

from __future__ import annotations

import math
from functools import cache, partial

from .._model.instance import Instance
from .._model.units import Model, Vehicle
from .._text import figure, moment

_TOLERANCE = 1e-6
_MAX_NODES_FOR_DETOURS = 1_200


class Reach:
    """With `is_sure`, a verdict holds for every route; otherwise only for the direct legs."""

    def __init__(self, instance: Instance, model: Model) -> None:
        travel = instance.travel
        is_straight = travel.distance is None and travel.duration is None and travel.rounding == "none"
        # Elsewhere a detour through other stops may beat the direct leg, so a proof needs shortest paths.
        by_detours = not is_straight and len(model.nodes) <= _MAX_NODES_FOR_DETOURS
        self.is_sure = is_straight or by_detours
        self._nodes, self._at = model.nodes, partial(moment, is_clock=instance.clock, precise=True)
        self._distances = cache(partial(model.core.least, is_timed=False, by_detours=by_detours))
        self._durations = cache(partial(model.core.least, is_timed=True, by_detours=by_detours))
        self._arrivals = cache(partial(model.core.arrivals, by_detours=by_detours))

    def spare_time(self, node: int, vehicle: Vehicle) -> float | str:
        """The most time that this type has for handling goods at the customer, or why it cannot call at all."""
        order, at = self._nodes[node], self._at
        if vehicle.depart_from > vehicle.depart_by:
            return f"no vehicle may leave before {at(vehicle.depart_from)}, nor after {at(vehicle.depart_by)}"
        out, back = self._distances(vehicle.start, False)[node], self._distances(vehicle.end, True)[node]
        if math.isinf(out + back):
            return "no road leads to it" if math.isinf(out) else "no road leads from it back to the depot"
        if out + back > vehicle.max_distance + _TOLERANCE:
            return f"the shortest trip is {figure(out + back)} long, and max_distance is {figure(vehicle.max_distance)}"
        arrival = self._arrivals(vehicle.start, vehicle.depart_from)[node]
        if math.isinf(arrival):
            return "every road to it passes a customer whose window has closed by then"
        if arrival > order.last + _TOLERANCE:
            return f"the earliest arrival is {at(arrival)}, and its acceptable window closes at {at(order.last)}"
        out, back = self._durations(vehicle.start, False)[node], self._durations(vehicle.end, True)[node]
        end = max(arrival, order.first) + order.service + back
        if end > vehicle.end_by + _TOLERANCE:
            return f"the earliest end of a route through it is {at(end)}, and routes must end by {at(vehicle.end_by)}"
        duration = max(out, order.first - vehicle.depart_by) + order.service + back
        if duration > vehicle.max_duration + _TOLERANCE:
            return f"the shortest trip takes {figure(duration)}, and max_duration is {figure(vehicle.max_duration)}"
        return min(vehicle.end_by - end, vehicle.max_duration - duration) + _TOLERANCE
