"""Step 6: the three neighbourhoods, within a route and between routes."""

from __future__ import annotations

from collections.abc import Sequence

from .._model.core_records import Activity
from ._individual import IMPROVES, Individual

RELOCATE, SWAP, TWO_OPT = MOVES = range(3)
Place = tuple[int, int]


def target(move: int, position: int) -> int:
    """The j that pairs a move with the visit at `position`. 0-1 exchange goes into leg j: just after that visit."""
    return position + (move == RELOCATE)


def within(move: int, activities: list[Activity], i: int, j: int) -> list[Activity]:
    activities = activities.copy()
    if move == RELOCATE:
        activities.insert(j - (i < j), activities.pop(i))
    elif move == SWAP:
        activities[i], activities[j] = activities[j], activities[i]
    else:
        low, high = min(i, j) + 1, max(i, j) + 1
        activities[low:high] = reversed(activities[low:high])
    return activities


def between(move: int, a: list[Activity], i: int, b: list[Activity], j: int) -> list[list[Activity]]:
    if move == RELOCATE:
        drafts = a[:i] + a[i + 1 :], [*b[:j], a[i], *b[j:]]
    elif move == SWAP:
        drafts = [*a[:i], b[j], *a[i + 1 :]], [*b[:j], a[i], *b[j + 1 :]]
    else:
        drafts = a[: i + 1] + b[j:], b[:j] + a[i + 1 :]
    return [_merged(drafts[0]), _merged(drafts[1])]


def _merged(activities: list[Activity]) -> list[Activity]:
    """Two visits to one customer become one, in the earlier place."""
    if len({activity[0] for activity in activities}) == len(activities):
        return activities
    merged: dict[int, Activity] = {}
    for node, delivery, pickup in activities:
        _, delivered, collected = merged.get(node, (node, 0, 0))
        merged[node] = node, delivered + delivery, collected + pickup
    return list(merged.values())


def try_move(individual: Individual, move: int, a: Place, b: Place) -> bool:
    """Applies a move to two (slot, position) places if that lowers the cost. Only the changed routes are priced."""
    (first, i), (second, j), slots = a, b, individual.slots
    if first != second:
        drafts = between(move, slots[first].activities, i, slots[second].activities, j)
        return adopt(individual, (first, second), drafts, (slots[first].cost + slots[second].cost) * IMPROVES)
    draft = within(move, slots[first].activities, i, j)
    return draft != slots[first].activities and adopt(individual, (first,), [draft], slots[first].cost * IMPROVES)


def adopt(individual: Individual, slots: Sequence[int], drafts: list[list[Activity]], ceiling: float) -> bool:
    """Puts the drafts in `slots` if together they cost less than `ceiling`. Timing is dear, so it comes last."""
    pricer, costs = individual.pricer, [0.0, 0.0]
    for index in reversed(range(len(drafts))):
        costs[index] = pricer.problem.haul_cost(pricer.vehicle, drafts[index])
        if costs[0] + costs[1] >= ceiling:
            return False
    for index in reversed(range(len(drafts))):
        costs[index] += pricer.timing(drafts[index]).cost
        if costs[0] + costs[1] >= ceiling:
            return False
    for slot, draft, cost in zip(slots, drafts, costs, strict=False):
        individual.set_route(slot, draft, cost)
    return True
