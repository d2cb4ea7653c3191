"""A member of the population, and how its routes are priced."""

from __future__ import annotations

from bisect import insort
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from .._model.core_records import UNLIMITED, Activity, Vehicle
from .._solvers.settings import HGVNSA
from ._problem import INF, Problem
from ._timing import Timing, frame_of

IMPROVES = 1.0 - 1e-9
"""A gain smaller than this share of the cost is rounding, not an improvement."""
_WHOLLY_UNSERVED = 1 << 40


class Pricer:
    """Prices routes under the settings' way of choosing departures."""

    def __init__(self, problem: Problem, settings: HGVNSA) -> None:
        self.problem, self.settings, self.vehicle = problem, settings, problem.model.vehicles[0]
        if settings.departure == "opening":
            self.vehicle = self.vehicle._replace(depart_by=self.vehicle.depart_from)
        self._is_exact = settings.departure == "exact" or problem.model.waits_by_choice

    def timing(self, activities: Sequence[Activity]) -> Timing:
        frame = frame_of(self.problem, self.vehicle, activities) if activities else None
        if frame is None:
            return Timing(INF if activities else 0.0, 0.0)
        return frame.best(self.problem.model.waits_by_choice) if self._is_exact else frame.tdpm()

    def departure(self, activities: Sequence[Activity]) -> float | None:
        """The method's departure; None where the best timing is as good, and so preferred."""
        own, frame = self.timing(activities), frame_of(self.problem, self.vehicle, activities)
        is_best = frame and own.cost <= frame.best(self.problem.model.waits_by_choice).cost + 1e-9
        return None if is_best and self.settings.departure != "opening" else own.departure


@dataclass(frozen=True)
class PricedRoute:
    """A priced route. It never changes, so individuals share it."""

    problem: Problem
    vehicle: Vehicle
    activities: list[Activity]
    cost: float

    @cached_property
    def legs(self) -> list[tuple[int, int, float, float, tuple[int, int]]]:
        """For each leg: its two nodes, its earliest start, its latest end, and the room for a delivery and a pickup."""
        problem, vehicle, activities = self.problem, self.vehicle, self.activities
        nodes = [vehicle.start, *(activity[0] for activity in activities), vehicle.end]
        loads, leaves, deadlines = (
            [sum(activity[1] for activity in activities)],
            [vehicle.depart_from],
            [vehicle.end_by],
        )
        for here, (node, delivery, pickup) in zip(nodes, activities, strict=False):
            start = max(leaves[-1] + problem.duration[here][node], problem.nodes[node].first)
            leaves.append(start + problem.stay(node, delivery + pickup))
            loads.append(loads[-1] + pickup - delivery)
        for there, (node, delivery, pickup) in zip(reversed(nodes), reversed(activities), strict=False):
            start_by = deadlines[-1] - problem.duration[node][there] - problem.stay(node, delivery + pickup)
            deadlines.append(min(start_by, problem.nodes[node].last))
        rooms = [(vehicle.capacity - max(loads[: k + 1]), vehicle.capacity - max(loads[k:])) for k in range(len(loads))]
        return list(zip(nodes, nodes[1:], leaves, reversed(deadlines), rooms, strict=False))


@dataclass
class Individual:
    """Routes, and what they leave unserved. Emptied slots keep their slots."""

    pricer: Pricer
    slots: list[PricedRoute] = field(default_factory=list)
    places: dict[int, list[tuple[int, int]]] = field(default_factory=dict)
    """For each customer, the (slot, position) of its visits, by slot."""
    leftovers: list[Activity] = field(default_factory=list)
    vehicles: int = UNLIMITED
    """The most routes that it may have."""
    disturbed: list[int] = field(default_factory=list)
    """The customers whose visit, or the stop before or after it, has changed since the descent last looked."""
    founder: int = 0
    """The member of the first population that it descends from."""

    def __post_init__(self) -> None:
        self.places = self.places or {node: [] for node in self.pricer.problem.model.customers}

    def copy(self) -> Individual:
        slots, places, leftovers = self.slots.copy(), self.places.copy(), self.leftovers.copy()
        return replace(self, slots=slots, places=places, leftovers=leftovers, disturbed=self.disturbed.copy())

    @property
    def routes(self) -> list[list[Activity]]:
        return [route.activities for route in self.slots if route.activities]

    @property
    def cost(self) -> float:
        # Not sum(), which rounds differently from Python 3.12 on.
        total = 0.0
        for route in self.slots:
            total += route.cost
        return total

    @property
    def fitness(self) -> float:
        return 1 / (max(self.cost, 1e-12) * (1 + len(self.leftovers)))

    @property
    def shortfall(self) -> int:
        half, nodes = _WHOLLY_UNSERVED // 2, self.pricer.problem.nodes
        amounts = (
            (delivery + pickup, nodes[node].delivery + nodes[node].pickup) for node, delivery, pickup in self.leftovers
        )
        return sum(half + (half * left // ordered if ordered else half) for left, ordered in amounts)

    def beats(self, other: Individual) -> bool:
        return (self.shortfall, self.cost) < (other.shortfall, other.cost * IMPROVES)

    def set_route(self, slot: int, activities: list[Activity], cost: float) -> None:
        # A customer's list of places is replaced, never changed, because copies share it.
        places, route = self.places, PricedRoute(self.pricer.problem, self.pricer.vehicle, activities, cost)
        old = self.slots[slot].activities if slot < len(self.slots) else []
        known = {activity[0]: _surroundings(old, position) for position, activity in enumerate(old)}
        self.disturbed += [
            activity[0]
            for at, activity in enumerate(activities)
            if known.get(activity[0]) != _surroundings(activities, at)
        ]
        for node in known:
            places[node] = [place for place in places[node] if place[0] != slot]
        for position, (node, _, _) in enumerate(activities):
            places[node] = places[node].copy()
            insort(places[node], (slot, position))
        self.slots[slot : slot + 1] = [route]


def _surroundings(activities: list[Activity], position: int) -> list[Activity]:
    return activities[max(position - 1, 0) : position + 2]
