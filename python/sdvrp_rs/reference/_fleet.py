"""The attempt to do with a vehicle fewer, or to find room for those left out."""

from __future__ import annotations

from collections import Counter

from ._individual import Individual
from ._random import Random
from ._shake import Shake
from ._vns import Partners, descend


class Attempt:
    """An individual that is held to its number of routes, and leaves customers out until it has found room."""

    def __init__(self) -> None:
        self._individual: Individual | None = None
        self._failures = Counter[int]()
        """How often each customer was left out. The hard ones then get room first."""

    def pursue(self, best: Individual, shakes: int, partners: Partners, random: Random) -> Individual | None:
        """Goes on for so many `shakes`, or begins from `best`. Returns an individual that serves all."""
        vehicle, customers = best.pricer.vehicle, best.pricer.problem.model.customers
        goal = best.vehicles if best.leftovers else len(best.routes) - 1
        if not best.leftovers and (not vehicle.fixed_cost or goal < _fewest_vehicles(best)):
            return None
        individual = self._individual
        if individual is None or individual.vehicles > goal:
            individual, self._failures = _held_to(best, goal), Counter()
        for _ in range(shakes):
            # Half the shakes force a leftover in, and the others stir the routes.
            customer = random.pick(customers) if random.below(2) else random.pick(individual.leftovers)[0]
            Shake(shaken := individual.copy(), random).make(customer, partners)
            shaken.disturbed.clear()
            if self._weight(shaken) <= self._weight(individual):
                individual = shaken
            self._failures.update(node for node, _, _ in individual.leftovers)
            if not individual.leftovers:
                self._individual, individual.vehicles = None, vehicle.available
                individual.disturbed += customers
                descend(individual, partners, random)
                return individual
        self._individual = individual
        return None

    def _weight(self, individual: Individual) -> int:
        return sum(self._failures[node] for node, _, _ in individual.leftovers)


def _held_to(best: Individual, vehicles: int) -> Individual:
    """A copy that, if it serves everyone, has given up its shortest route."""
    individual = best.copy()
    individual.vehicles = vehicles
    if not best.leftovers:
        _, slot = min((len(route.activities), slot) for slot, route in enumerate(best.slots) if route.activities)
        individual.leftovers += best.slots[slot].activities
        individual.set_route(slot, [], 0.0)
    return individual


def _fewest_vehicles(individual: Individual) -> int:
    """The vehicles that the deliveries or the pickups fill."""
    nodes, capacity = individual.pricer.problem.nodes, max(individual.pricer.vehicle.capacity, 1)
    return max(-(-max(sum(node.delivery for node in nodes), sum(node.pickup for node in nodes)) // capacity), 1)
