"""The pieces of HG-VNSA in the user's terms, over either the Rust kernels or the reference's."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._base.errors import InputError, quote
from .._model import fields as f
from .._model.instance import Instance
from .._model.records import Customer, fuzzy_window
from .._model.travel import Matrix
from .._model.units import Model, model_of
from .._plan.pricing import priced
from .._plan.records import Plan
from .._plan.resolve import require_instance, resolve
from .._plan.route import Route, Visit
from .settings import HGVNSA, require_paper_model

_DEFAULTS = HGVNSA()
Routes = Sequence[Sequence[str]]


class Pieces:
    """`kernels` is a module with the functions of `_core`."""

    def __init__(self, kernels: Any) -> None:
        self._kernels = kernels

    def _problem(self, instance: Instance) -> tuple[Model, Any]:
        require_instance(instance)
        require_paper_model(instance)
        model, cache, key = model_of(instance), vars(instance), f"_{self._kernels.__name__}"
        if key not in cache:
            cache[key] = self._kernels.Problem(model)
        return model, cache[key]

    def _decode(self, instance: Instance, chromosome: Sequence[str], settings: HGVNSA) -> tuple[Model, Any, float]:
        model, problem = self._problem(instance)
        nodes = [model.node_of.get(customer, -1) for customer in chromosome]
        if sorted(nodes) != list(model.customers):
            raise InputError(f"a chromosome must list each customer's id once, unlike {quote(list(chromosome))}")
        routes, fitness = self._kernels.decode(problem, settings, nodes)
        return model, routes, fitness

    def decode(self, instance: Instance, chromosome: Sequence[str], settings: HGVNSA = _DEFAULTS) -> Plan:
        """The plan that insertion decoding makes of an order of the customers' ids."""
        model, routes, _ = self._decode(instance, chromosome, settings)
        return priced(instance, model, [(0, activities, departure) for activities, departure in routes])

    def fitness(self, instance: Instance, chromosome: Sequence[str], settings: HGVNSA = _DEFAULTS) -> float:
        """1 / the decoded cost; with k customers left short, divided further by 1 + k."""
        return self._decode(instance, chromosome, settings)[2]

    def tdpm(self, instance: Instance, visits: Sequence[str | Visit]) -> tuple[float, float] | None:
        """The departure and window penalty by the time difference pass method; None if no departure is in time.

        An id stands for a visit that moves the customer's whole order.
        """
        model, problem = self._problem(instance)
        route = Route(visits=[Visit(visit) if isinstance(visit, str) else visit for visit in visits])
        stated, words, unknown = resolve(instance, Plan(routes=[route]))
        if unknown:
            raise InputError(unknown[0].message)
        problem = problem if words.model is model else self._kernels.Problem(words.model)
        return self._kernels.tdpm(problem, stated.routes[0].untimed)  # type: ignore[no-any-return]

    def spacetime_distance(self, instance: Instance, settings: HGVNSA = _DEFAULTS) -> Matrix:
        """The spatio-temporal distance from each customer (rows) to each other (columns)."""
        model, problem = self._problem(instance)
        return np.reshape(self._kernels.spacetime(problem, settings), (len(model.customers),) * 2)

    def satisfaction(self, start: ArrayLike, earliest: float, ready: float, due: float, latest: float) -> Any:
        """The satisfaction, from 0 to 1, with service at `start`: a number or an array."""
        window = fuzzy_window(Customer("window", earliest=earliest, ready=ready, due=due, latest=latest))
        return _each(lambda starts: self._kernels.satisfaction(starts, window), start)

    def window_penalty(self, start: ArrayLike, ready: float, due: float, early: float, late: float) -> Any:
        """The penalty for service at `start`, at the rates `early` and `late`: a number or an array."""
        window = fuzzy_window(Customer("window", ready=ready, due=due, early_cost=early, late_cost=late))[1:3]
        return _each(lambda starts: self._kernels.window_penalty(starts, window, (early, late)), start)

    def leg_fuel(self, length: ArrayLike, load: ArrayLike, capacity: float, fuel_empty: float, fuel_full: float) -> Any:
        """The fuel burnt on legs of the given lengths and loads: numbers or arrays."""
        empty, full = f.not_negative("fuel_empty", fuel_empty), f.not_negative("fuel_full", fuel_full)
        per_load = (full - empty) / f.positive("capacity", capacity)
        return _each(lambda lengths, loads: self._kernels.leg_fuel(lengths, loads, empty, per_load), length, load)

    def relocate(self, routes: Routes, i: str, j: str) -> list[list[str]]:
        """0-1 exchange: the routes, as lists of ids, with i moved to just after j."""
        return self._move(0, routes, i, j)

    def swap(self, routes: Routes, i: str, j: str) -> list[list[str]]:
        """1-1 exchange: the routes with i and j swapped."""
        return self._move(1, routes, i, j)

    def two_opt(self, routes: Routes, i: str, j: str) -> list[list[str]]:
        """2-opt: the routes with i and j made adjacent, by a reversal in one route or an exchange of tails in two."""
        return self._move(2, routes, i, j)

    def _move(self, kind: int, routes: Routes, i: str, j: str) -> list[list[str]]:
        first_places: dict[str, tuple[int, int]] = {}
        for number, route in enumerate(routes):
            for position, customer in enumerate(route):
                first_places.setdefault(customer, (number, position))
        for customer in (i, j):
            if customer not in first_places:
                raise InputError(f"no route visits {quote(customer)}")
        ids = list(first_places)
        nodes = {customer: node for node, customer in enumerate(ids)}
        activities = [[(nodes[customer], 0, 0) for customer in route] for route in routes]
        moved = self._kernels.apply_move(kind, activities, first_places[i], first_places[j])
        return [[ids[node] for node, _, _ in route] for route in moved]

    def sample(self, fitness: Sequence[float]) -> list[int]:
        """Deterministic sampling: the indices of the next generation's parents."""
        values = [f.number(1e-300, 1e300)("fitness", value) for value in fitness]
        return list(self._kernels.sample(values))

    def si(self, generation: int, settings: HGVNSA = _DEFAULTS) -> int:
        """Si: the tries for each neighbourhood in a generation."""
        return self._schedules(generation, 1, settings)[0]

    def sr(self, generation: int, customers: int, settings: HGVNSA = _DEFAULTS) -> int:
        """Sr: from how many of its nearest others a customer's partner is drawn."""
        return self._schedules(generation, customers, settings)[1]

    def _schedules(self, generation: int, customers: int, settings: HGVNSA) -> tuple[int, int]:
        generation, customers = (
            f.whole(0, settings.max_gen)("generation", generation),
            f.whole(1)("customers", customers),
        )
        tries, reach = self._kernels.schedules(settings, generation, customers)
        return tries, reach


def _each(kernel: Callable[..., Matrix], *arguments: ArrayLike) -> Any:
    """Applies a kernel over flat arrays to numbers or to arrays of any shape."""
    try:
        arrays = np.broadcast_arrays(*(np.asarray(argument, dtype=np.float64) for argument in arguments))
    except (TypeError, ValueError) as error:
        raise InputError(f"expected numbers, or arrays of one shape: {error}") from None
    if not all(math.isfinite(array.sum()) for array in arrays):
        raise InputError("expected finite numbers, not NaN or infinity")
    result = kernel(*(array.ravel() for array in arrays)).reshape(arrays[0].shape)
    return result if result.ndim else float(result)
