"""Why a customer is not served. A reason counts as proven only if it holds for every possible plan."""

from __future__ import annotations

import math
from functools import cached_property

import numpy as np

from .._errors import quote
from .._model.instance import Instance
from .._model.travel import Matrix
from .._model.units import UNLIMITED, Model, Node, Vehicle
from .._text import counted, figure, moment
from .records import Unserved

_TOLERANCE = 1e-6
_MAX_NODES_FOR_PATHS = 1_200
_MAX_TYPES_NAMED = 4


class Explainer:
    """Reasons for the customers of one instance."""

    def __init__(self, instance: Instance, model: Model, no_room: str) -> None:
        self._instance, self._model, self._no_room = instance, model, no_room
        self._reach: dict[tuple[int, bool, str, float], Matrix] = {}
        travel = instance.travel
        is_straight = travel.distance is None and travel.duration is None and travel.rounding == "none"
        # Elsewhere a detour through other stops may beat the direct leg, so a proof needs shortest paths.
        self._needs_paths = not is_straight and len(model.nodes) <= _MAX_NODES_FOR_PATHS
        self._is_sure = is_straight or self._needs_paths

    def unserved(self, node: int, left: tuple[int, int]) -> Unserved:
        reason, proven = self._obstacle(node) or self._fleet_shortage or (self._no_room, False)
        return self._entry(node, left, reason, proven)

    def skipped(self, node: int) -> Unserved:
        order = self._model.nodes[node]
        reason = f"it is optional, and is left out at its skip cost of {figure(order.skip_cost)}"
        return self._entry(node, order[:2], *(self._obstacle(node) or (reason, False)))

    def _entry(self, node: int, left: tuple[int, int], reason: str, proven: bool) -> Unserved:
        model = self._model
        name = self._instance.customers[node - model.depots].id
        delivery, pickup = left[0] / model.scale, left[1] / model.scale
        return Unserved(customer=name, delivery=delivery, pickup=pickup, reason=reason, proven=proven)

    def _obstacle(self, node: int) -> tuple[str, bool] | None:
        """What keeps the customer from being served in full, even with the whole fleet to itself."""
        kinds = zip(self._instance.vehicle_types, self._model.vehicles, strict=True)
        verdicts = [(kind.id, vehicle, self._spare_time(node, vehicle)) for kind, vehicle in kinds if vehicle.available]
        if not verdicts:
            return "there are no vehicles: every count is 0", True
        able = [(vehicle, spare) for _, vehicle, spare in verdicts if not isinstance(spare, str)]
        if able:
            reason = self._too_much(self._model.nodes[node], able)
            is_by_size_alone = len(able) == len(verdicts) and not self._model.handling_time
            return (reason, self._is_sure or is_by_size_alone) if reason else None
        if len({reason for _, _, reason in verdicts}) == 1:
            reason = str(verdicts[0][2])
        else:
            reason = "; ".join(f"for type {quote(name)}, {why}" for name, _, why in verdicts[:_MAX_TYPES_NAMED])
            reason += "; no other type can serve it either" if len(verdicts) > _MAX_TYPES_NAMED else ""
        return (reason, True) if self._is_sure else (f"by the direct legs, {reason}", False)

    def _spare_time(self, node: int, vehicle: Vehicle) -> float | str:
        """The most time that this type has for handling goods at the customer, or why it cannot call at all."""
        order = self._model.nodes[node]

        def at(time: float) -> str:
            return moment(time, self._instance.clock, precise=True)

        def least(measure: str) -> tuple[float, float]:
            out = self._least(vehicle.start, False, measure)[node]
            return float(out), float(self._least(vehicle.end, True, measure)[node])

        if vehicle.depart_from > vehicle.depart_by:
            return f"no vehicle may leave before {at(vehicle.depart_from)}, nor after {at(vehicle.depart_by)}"
        out, back = least("distance")
        if math.isinf(out + back):
            return "no road leads to it" if math.isinf(out) else "no road leads from it back to the depot"
        if out + back > vehicle.max_distance + _TOLERANCE:
            return f"the shortest trip is {figure(out + back)} long, and max_distance is {figure(vehicle.max_distance)}"
        arrival = float(self._least(vehicle.start, False, "arrival", vehicle.depart_from)[node])
        if math.isinf(arrival):
            return "every road to it passes a customer whose window has closed by then"
        if arrival > order.last + _TOLERANCE:
            return f"the earliest arrival is {at(arrival)}, and its acceptable window closes at {at(order.last)}"
        out, back = least("duration")
        end = max(arrival, order.first) + order.service + back
        if end > vehicle.end_by + _TOLERANCE:
            return f"the earliest end of a route through it is {at(end)}, and routes must end by {at(vehicle.end_by)}"
        duration = max(out, order.first - vehicle.depart_by) + order.service + back
        if duration > vehicle.max_duration + _TOLERANCE:
            return f"the shortest trip takes {figure(duration)}, and max_duration is {figure(vehicle.max_duration)}"
        return min(vehicle.end_by - end, vehicle.max_duration - duration) + _TOLERANCE

    def _too_much(self, order: Node, able: list[tuple[Vehicle, float]]) -> str | None:
        model, total = self._model, order.delivery + order.pickup
        if not total:
            return None

        def shown(ticks: float) -> str:
            return figure(ticks / model.scale)

        kind, most = max(("delivery", order.delivery), ("pickup", order.pickup), key=lambda pair: pair[1])
        capacity = max(vehicle.capacity for vehicle, _ in able)
        spare = max(spare for _, spare in able)
        handled = int(min(spare / model.handling_time, total)) if model.handling_time else total
        if handled < max(order.min_split, 1):
            return f"there is time to handle {shown(handled)} in a visit, which is too little for any visit"
        unit = model.split_unit
        if capacity < min(unit, most):
            return f"it splits in units of {shown(unit)}, and the largest vehicle carries {shown(capacity)}"
        # One visit may take the odd remainder on top of its whole units.
        by_size = 1 if most <= capacity else -((most % unit - most) // (capacity // unit * unit))
        by_size = max(by_size, -(-most // capacity))
        by_time = -(-total // handled)
        needed = max(by_size, by_time)
        cause = (
            f"its {kind} is {shown(most)}, and the largest vehicle that can reach it carries {shown(capacity)}"
            if by_size >= by_time
            else f"it moves {shown(total)}, and there is time to handle {shown(handled)} in a visit"
        )
        if needed > order.max_visits:
            return f"it needs {needed} visits and allows {order.max_visits}: {cause}"
        if needed > 1 and needed * order.min_split > total:
            return f"it needs {needed} visits, too many for its min_split of {shown(order.min_split)}: {cause}"
        room = sum(vehicle.capacity * vehicle.available for vehicle, _ in able)
        if room < most:
            return f"the fleet that can reach it carries {shown(room)} of the {shown(most)} ordered"
        vehicles = sum(vehicle.available for vehicle, _ in able)
        if needed > vehicles:
            return f"it needs {needed} visits, and {counted(vehicles, 'vehicle')} can reach it: {cause}"
        return None

    @cached_property
    def _fleet_shortage(self) -> tuple[str, bool] | None:
        """That someone must go short is proven; which customer does is the search's choice."""
        model = self._model
        room = sum(vehicle.capacity * vehicle.available for vehicle in model.vehicles)
        required = (
            [
                model.nodes[node]
                for node in model.customers
                if math.isinf(model.nodes[node].skip_cost) and not self._obstacle(node)
            ]
            if all(vehicle.available < UNLIMITED for vehicle in model.vehicles)
            else []
        )
        for index, purpose in enumerate(("delivery", "pickup")):
            ordered = sum(order[index] for order in required)
            if ordered > room:
                amounts = f"{figure(room / model.scale)} of the {figure(ordered / model.scale)}"
                return f"the fleet carries {amounts} ordered for {purpose}", True
        return None

    def _least(self, depot: int, inbound: bool, measure: str, departure: float = 0.0) -> Matrix:
        """The least distance, duration or arrival time from a depot to each node, or with `inbound` back to it."""
        key = depot, inbound, measure, departure
        if key not in self._reach:
            self._reach[key] = self._shortest_paths(*key)
        return self._reach[key]

    def _shortest_paths(self, depot: int, inbound: bool, measure: str, departure: float) -> Matrix:
        """Dijkstra's algorithm. A route can pass a customer only by serving it."""
        model, column = self._model, measure != "distance"
        least = departure + model.core.legs(depot, inbound)[column]
        is_open = np.arange(len(least)) >= model.depots
        while self._needs_paths and is_open.any():
            via = int(np.flatnonzero(is_open)[least[is_open].argmin()])
            is_open[via] = False
            order, value = model.nodes[via], least[via]
            if measure == "arrival":
                value = max(value, order.first) if value <= order.last + _TOLERANCE else math.inf
            np.minimum(least, value + column * order.service + model.core.legs(via, inbound)[column], out=least)
        return least
