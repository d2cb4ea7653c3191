"""Step 3: insertion decoding, which turns an order of customers into split routes."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import reduce
from typing import NamedTuple

from .._model.core_records import Activity
from ._individual import IMPROVES, Individual, Pricer
from ._problem import INF, Amounts

WHERE_CHEAPER, TO_FILL, WHERE_NEEDED = SPLITTINGS = range(3)
"""When decoding splits a customer that a vehicle could take whole. See rust/src/hgvnsa/decode.rs."""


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
    activities: list[Activity]
    cost: float
    rise: float


def decode(pricer: Pricer, chromosome: Sequence[int]) -> Individual:
    """The best of the decodings under each way of splitting."""
    may_split = pricer.settings.split and any(node.max_visits > 1 for node in pricer.problem.nodes)
    decoded = (_decoded(pricer, chromosome, splitting) for splitting in (SPLITTINGS if may_split else SPLITTINGS[:1]))
    return reduce(lambda best, other: other if other.beats(best) else best, decoded)


def _decoded(pricer: Pricer, chromosome: Sequence[int], splitting: int) -> Individual:
    individual = Individual(pricer, vehicles=pricer.vehicle.available)
    for node in chromosome:
        place(individual, pricer.problem.whole(node), splitting)
    # Other visits may have made room for those left out, or a way to them.
    leftovers, individual.leftovers = individual.leftovers, []
    for left in leftovers:
        place(individual, left, splitting)
    return individual


def place(individual: Individual, order: Activity, splitting: int) -> None:
    """Inserts an order in one visit or several. What finds no room is left out."""
    node, left = order[0], order[1:]
    while len(individual.places[node]) < individual.pricer.problem.nodes[node].max_visits:
        gaps, chosen = list(_gaps(individual, node)), None
        whole = _cheapest_whole(individual, gaps, node, left)
        if not whole:
            chosen = _cheapest_part(individual, gaps, node, left, INF)
        elif splitting != WHERE_NEEDED:
            chosen = _first_of_cheaper_parts(individual, gaps, node, whole, splitting)
        if not (chosen := chosen or whole):
            break
        individual.set_route(chosen.slot, chosen.activities, chosen.cost)
        if chosen is whole:
            return
        left = left[0] - chosen.amounts[0], left[1] - chosen.amounts[1]
    individual.leftovers.append((node, *left))


def _first_of_cheaper_parts(
    individual: Individual, gaps: list[Gap], node: int, whole: Insertion, splitting: int
) -> Insertion | None:
    """Fills one vehicle after another, and carries the remainder on, for as long as that may beat `whole`."""
    pricer, first, left, budget = individual.pricer, None, whole.amounts, whole.rise * IMPROVES
    for _ in range(len(individual.places[node]) + 1, pricer.problem.nodes[node].max_visits):
        if not (part := _cheapest_part(individual, gaps, node, left, budget)):
            break
        first, left, budget = first or part, (left[0] - part.amounts[0], left[1] - part.amounts[1]), budget - part.rise
        gaps = [gap for gap in gaps if gap.slot != part.slot]
        if rest := _cheapest_whole(individual, gaps, node, left):
            sets_out = splitting == TO_FILL and not individual.slots[rest.slot].activities
            freed = max(whole.amounts) - max(left) if sets_out else 0
            if rest.rise * (1 - freed / pricer.vehicle.capacity) < budget:
                return first
    return None


def _gaps(individual: Individual, node: int) -> Iterator[Gap]:
    """The gaps in slots that lack the customer, and in the first empty slot if a vehicle is left for it."""
    problem, slots = individual.pricer.problem, individual.slots
    spare = None
    if len(individual.routes) < individual.vehicles:
        spare = next((slot for slot, route in enumerate(slots) if not route.activities), len(slots))
        individual.set_route(spare, [], 0.0)
    customer, durations, taken = problem.nodes[node], problem.duration, {slot for slot, _ in individual.places[node]}
    for slot, route in enumerate(slots):
        if (route.activities or slot == spare) and slot not in taken:
            for position, (before, after, leave, deadline, room) in enumerate(route.legs):
                start = max(leave + durations[before][node], customer.first)
                time = deadline - durations[node][after] - customer.service - start + problem.tolerance / 2
                if start <= customer.last + problem.tolerance and time >= 0:
                    yield Gap(slot, position, room, problem.handled_in(time))


def _cheapest_whole(individual: Individual, gaps: list[Gap], node: int, amounts: Amounts) -> Insertion | None:
    best = None
    for gap in gaps:
        if gap.takes(amounts):
            best = _priced(individual, gap, node, amounts, best.rise if best else INF) or best
    return best


def _cheapest_part(individual: Individual, gaps: list[Gap], node: int, left: Amounts, limit: float) -> Insertion | None:
    """Among gaps that take only a part, and for less than `limit`, the cheapest per unit taken."""
    if not individual.pricer.settings.split or individual.pricer.problem.nodes[node].max_visits < 2:
        return None
    best, least_rate = None, INF
    for gap in gaps:
        amounts = None if gap.takes(left) else individual.pricer.problem.part(node, left, gap.room, gap.total)
        if amounts and (found := _priced(individual, gap, node, amounts, min(limit, least_rate * sum(amounts)))):
            best, least_rate = found, found.rise / sum(amounts)
    return best


def _priced(individual: Individual, gap: Gap, node: int, amounts: Amounts, limit: float) -> Insertion | None:
    """The insertion, if the route's cost rises by less than `limit`."""
    pricer, route = individual.pricer, individual.slots[gap.slot]
    activities, ceiling = route.activities.copy(), (route.cost + limit) * IMPROVES
    activities.insert(gap.position, (node, *amounts))
    cost = pricer.problem.haul_cost(pricer.vehicle, activities)
    if cost < ceiling and (cost := cost + pricer.timing(activities).cost) < ceiling:
        return Insertion(gap.slot, amounts, activities, cost, cost - route.cost)
    return None
