"""Why a customer is not served. A reason counts as proven only if it holds for every possible plan."""

from __future__ import annotations

import math
from functools import cached_property

from .._errors import quote
from .._model.instance import Instance
from .._model.units import UNLIMITED, Model, Node, Vehicle
from .._text import counted, figure
from .reach import Reach
from .records import Unserved

_MAX_TYPES_NAMED = 4


class Explainer:
    """Reasons for the customers of one instance."""

    def __init__(self, instance: Instance, model: Model, no_room: str) -> None:
        self._instance, self._model, self._no_room = instance, model, no_room
        self._reach = Reach(instance, model)
        # Types with the same depots and limits reach the same customers, so the first such stands for them all.
        twins: dict[tuple[float, ...], int] = {}
        self._fleet: list[tuple[str, Vehicle, int]] = []
        for kind, vehicle in zip(instance.vehicle_types, model.vehicles, strict=True):
            if vehicle.available:
                self._fleet.append((kind.id, vehicle, twins.setdefault(vehicle.bounds, len(self._fleet))))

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
        if not self._fleet:
            return "there are no vehicles: every count is 0", True
        order, is_sure = self._model.nodes[node], self._reach.is_sure
        verdicts: list[float | str] = []
        for _, vehicle, twin in self._fleet:
            spare = verdicts[twin] if twin < len(verdicts) else self._reach.spare_time(node, vehicle)
            if not isinstance(spare, str) and self._fits_one_visit(order, vehicle, spare):
                return None
            verdicts.append(spare)
        kinds = list(zip(self._fleet, verdicts, strict=True))
        able = [(vehicle, spare) for (_, vehicle, _), spare in kinds if not isinstance(spare, str)]
        if able:
            reason = self._too_much(order, able)
            is_by_size_alone = len(able) == len(verdicts) and not self._model.handling_time
            return (reason, is_sure or is_by_size_alone) if reason else None
        if len(set(verdicts)) == 1:
            reason = str(verdicts[0])
        else:
            reason = "; ".join(f"for type {quote(name)}, {why}" for (name, _, _), why in kinds[:_MAX_TYPES_NAMED])
            reason += "; no other type can serve it either" if len(verdicts) > _MAX_TYPES_NAMED else ""
        return (reason, True) if is_sure else (f"by the direct legs, {reason}", False)

    def _fits_one_visit(self, order: Node, vehicle: Vehicle, spare: float) -> bool:
        handling = self._model.handling_time
        is_in_time = not handling or spare / handling >= order.delivery + order.pickup
        return is_in_time and order.delivery <= vehicle.capacity >= order.pickup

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
        if any(vehicle.available >= UNLIMITED for vehicle in model.vehicles):
            return None
        room = sum(vehicle.capacity * vehicle.available for vehicle in model.vehicles)
        nodes = [node for node in model.customers if math.isinf(model.nodes[node].skip_cost)]
        if all(sum(model.nodes[node][index] for node in nodes) <= room for index in (0, 1)):
            return None
        required = [model.nodes[node] for node in nodes if not self._obstacle(node)]
        for index, purpose in enumerate(("delivery", "pickup")):
            ordered = sum(order[index] for order in required)
            if ordered > room:
                amounts = f"{figure(room / model.scale)} of the {figure(ordered / model.scale)}"
                return f"the fleet carries {amounts} ordered for {purpose}", True
        return None
