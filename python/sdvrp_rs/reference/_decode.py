"""Step 3: insertion decoding, which turns an order of customers into split routes."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from .._model.units import Call
from ._individual import IMPROVES, Individual, Pricer
from ._problem import INF, TOLERANCE, Amounts


class Gap(NamedTuple):
    """A place that is in time for a customer, with the room for each kind and the time to handle a total."""

    slot: int
    position: int
    room: Amounts
    total: float

    def takes(self, amounts: Amounts) -> bool:
        return amounts[0] <= self.room[0] and amounts[1] <= self.room[1] and amounts[0] + amounts[1] <= self.total


class Insertion(NamedTuple):
    slot: int
    amounts: Amounts
    calls: list[Call]
    cost: float
    rise: float


def decode(pricer: Pricer, chromosome: Sequence[int]) -> Individual:
    individual = Individual(pricer)
    for node in chromosome:
        _place(individual, node, pricer.problem.nodes[node][:2])
    place_leftovers(individual)
    return individual


def place_leftovers(individual: Individual) -> None:
    """Tries again to serve those left out: other visits may have made room, or a way to them."""
    leftovers, individual.leftovers = individual.leftovers, []
    for node, delivery, pickup in leftovers:
        _place(individual, node, (delivery, pickup))


def _place(individual: Individual, node: int, left: Amounts) -> None:
    max_visits = individual.pricer.problem.nodes[node].max_visits
    while (visits := len(individual.places[node])) < max_visits:
        gaps = list(_gaps(individual, node))
        whole = _cheapest_whole(individual, gaps, node, left)
        may_split = individual.pricer.settings.split and max_visits > 1
        part = _cheapest_part(individual, gaps, node, left, whole.rise if whole else INF) if may_split else None
        if part:
            rest = left[0] - part.amounts[0], left[1] - part.amounts[1]
            others = [gap for gap in gaps if gap.slot != part.slot and visits + 2 <= max_visits]
            if not whole or (
                (then := _cheapest_whole(individual, others, node, rest))
                and part.rise + then.rise < whole.rise * IMPROVES
            ):
                individual.set_path(part.slot, part.calls, part.cost)
                left = rest
                continue
        if not whole:
            break
        individual.set_path(whole.slot, whole.calls, whole.cost)
        return
    individual.leftovers.append((node, *left))


def _gaps(individual: Individual, node: int) -> Iterator[Gap]:
    """The gaps in paths that lack the customer, and in the first empty slot if a vehicle is left for it."""
    problem, paths = individual.pricer.problem, individual.paths
    spare = None
    if len(individual.routes) < individual.pricer.vehicle.available:
        spare = next((slot for slot, path in enumerate(paths) if not path.calls), len(paths))
        individual.set_path(spare, [], 0.0)
    customer, durations, taken = problem.nodes[node], problem.duration, {slot for slot, _ in individual.places[node]}
    for slot, path in enumerate(paths):
        if (path.calls or slot == spare) and slot not in taken:
            for position, (before, after, leave, deadline, room) in enumerate(path.legs):
                start = max(leave + durations[before][node], customer.first)
                time = deadline - durations[node][after] - customer.service - start + TOLERANCE / 2
                if start <= customer.last + TOLERANCE and time >= 0:
                    yield Gap(slot, position, room, problem.handled_in(time))


def _cheapest_whole(individual: Individual, gaps: list[Gap], node: int, amounts: Amounts) -> Insertion | None:
    best = None
    for gap in gaps:
        if gap.takes(amounts):
            best = _priced(individual, gap, node, amounts, best.rise if best else INF) or best
    return best


def _cheapest_part(individual: Individual, gaps: list[Gap], node: int, left: Amounts, limit: float) -> Insertion | None:
    """Among gaps that take only a part, and for less than `limit`, the cheapest per unit taken."""
    best, least_rate = None, INF
    for gap in gaps:
        amounts = None if gap.takes(left) else individual.pricer.problem.part(node, left, gap.room, gap.total)
        if amounts and (found := _priced(individual, gap, node, amounts, min(limit, least_rate * sum(amounts)))):
            best, least_rate = found, found.rise / sum(amounts)
    return best


def _priced(individual: Individual, gap: Gap, node: int, amounts: Amounts, limit: float) -> Insertion | None:
    """The insertion, if the path's cost rises by less than `limit`."""
    pricer, path = individual.pricer, individual.paths[gap.slot]
    calls, ceiling = path.calls.copy(), (path.cost + limit) * IMPROVES
    calls.insert(gap.position, (node, *amounts))
    cost = pricer.problem.haul_cost(pricer.vehicle, calls)
    if cost < ceiling and (cost := cost + pricer.timing(calls).cost) < ceiling:
        return Insertion(gap.slot, amounts, calls, cost, cost - path.cost)
    return None
