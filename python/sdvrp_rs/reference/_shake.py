"""The shake: random moves of the three neighbourhoods, made whatever they cost."""

from __future__ import annotations

from .._model.core_records import Activity
from ._decode import SPLITTINGS, place
from ._individual import Individual
from ._moves import MOVES, adopt, between, target, within
from ._problem import INF
from ._random import Random
from ._vns import Partners

_MOST_MOVES = 3
_BLAMED_BEFORE = 2
"""A late visit may be the fault of so many before it."""


class Shake:
    def __init__(self, individual: Individual, random: Random) -> None:
        self._individual, self._problem, self._random = individual, individual.pricer.problem, random
        self._displaced = [node for node, _, _ in individual.leftovers]

    def make(self, customer: int, partners: Partners) -> None:
        """Makes a chain of random moves from `customer`, each from the partner of the last.

        Then it decodes the customers that no longer fit, and the split ones of the changed routes.
        """
        individual, random = self._individual, self._random
        individual.leftovers = []
        for _ in range(1 + random.below(_MOST_MOVES)):
            # Two draws favour the nearest.
            near = partners.of[customer]
            partner = near[random.below(1 + random.below(len(near)))]
            self._force(customer, partner)
            customer = partner
        # The list may grow meanwhile.
        for displaced in self._displaced:
            while individual.places[displaced]:
                slot, position = individual.places[displaced][0]
                activities = individual.slots[slot].activities
                self._adopt_what_fits(slot, activities[:position] + activities[position + 1 :])
        random.shuffle(self._displaced)
        splitting = random.pick(SPLITTINGS)
        for displaced in self._displaced:
            place(individual, self._problem.whole(displaced), splitting)

    def _force(self, i: int, j: int) -> None:
        """Makes a random move on a random visit of each customer. One that has no visit is put in beside the other."""
        slots, places, random = self._individual.slots, self._individual.places, self._random
        if not places[j]:
            return
        second, b = random.pick(places[j])
        if not places[i]:
            draft = slots[second].activities.copy()
            draft.insert(b + random.below(2), self._problem.whole(i))
            self._displaced = [other for other in self._displaced if other != i]
            self._adopt_what_fits(second, draft)
            return
        (first, a), move = random.pick(places[i]), random.pick(MOVES)
        if first == second:
            self._adopt_what_fits(first, within(move, slots[first].activities, a, target(move, b)))
            return
        drafts = between(move, slots[first].activities, a, slots[second].activities, target(move, b))
        # The shares of split customers suited the old routes.
        for draft in drafts:
            for position in reversed(range(len(draft))):
                if draft[position] != self._problem.whole(draft[position][0]):
                    self._displace(draft, position)
        self._adopt_what_fits(first, drafts[0])
        self._adopt_what_fits(second, drafts[1])

    def _displace(self, draft: list[Activity], position: int) -> None:
        if (customer := draft.pop(position)[0]) not in self._displaced:
            self._displaced.append(customer)

    def _adopt_what_fits(self, slot: int, draft: list[Activity]) -> None:
        while not adopt(self._individual, [slot], [draft], INF):
            late, below = self._first_late(draft), self._random.below
            self._displace(draft, below(len(draft)) if late is None else late - below(min(late, _BLAMED_BEFORE) + 1))

    def _first_late(self, activities: list[Activity]) -> int | None:
        problem, vehicle = self._problem, self._individual.pricer.vehicle
        here, leave = vehicle.start, vehicle.depart_from
        for position, (node, delivery, pickup) in enumerate(activities):
            start = max(leave + problem.duration[here][node], problem.nodes[node].first)
            if start > problem.nodes[node].last + problem.tolerance:
                return position
            here, leave = node, start + problem.stay(node, delivery + pickup)
        return None
