"""The reference under the names and signatures of `_core`'s kernels."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from .._model.core_records import Activity
from .._model.travel import Matrix
from .._solvers.settings import HGVNSA
from . import _decode, _moves, _population
from ._individual import Individual, Pricer
from ._population import sample, schedules
from ._problem import INF, Problem
from ._timing import frame_of

__all__ = ["Problem", "sample", "schedules"]


def decode(
    problem: Problem, settings: HGVNSA, chromosome: Sequence[int]
) -> tuple[list[tuple[list[Activity], float | None]], float]:
    pricer = Pricer(problem, settings)
    individual = _decode.decode(pricer, chromosome)
    return [(activities, pricer.departure(activities)) for activities in individual.routes], individual.fitness


def try_moves(
    problem: Problem, settings: HGVNSA, routes: list[list[Activity]], kind: int, pairs: NDArray[np.uintp]
) -> float:
    individual = Individual(Pricer(problem, settings))
    for slot, activities in enumerate(routes):
        _moves.adopt(individual, [slot], [activities], INF)
    places = individual.places
    for i, j in pairs.reshape(-1, 2).tolist():
        if i != j and places[i] and places[j]:
            slot, position = places[j][0]
            _moves.try_move(individual, kind, places[i][0], (slot, _moves.target(kind, position)))
    return individual.cost


def tdpm(problem: Problem, activities: Sequence[Activity]) -> tuple[float, float] | None:
    frame = frame_of(problem, problem.model.vehicles[0], activities)
    timing = frame.tdpm() if frame else None
    return (timing.departure, timing.cost) if timing else None


def spacetime(problem: Problem, settings: HGVNSA) -> Matrix:
    distances = _population.spacetime(problem, settings)
    return np.array([row.get(target, 0.0) for row in distances.values() for target in distances])


def apply_move(kind: int, routes: list[list[Activity]], a: _moves.Place, b: _moves.Place) -> list[list[Activity]]:
    routes, b = routes.copy(), (b[0], _moves.target(kind, b[1]))
    if a[0] == b[0]:
        routes[a[0]] = _moves.within(kind, routes[a[0]], a[1], b[1])
    else:
        routes[a[0]], routes[b[0]] = _moves.between(kind, routes[a[0]], a[1], routes[b[0]], b[1])
    return routes


def satisfaction(starts: Matrix, window: Sequence[float]) -> Matrix:
    earliest, ready, due, latest = window

    def at(start: float) -> float:
        if ready <= start <= due:
            return 1.0
        if not earliest < start < latest:
            return 0.0
        return (start - earliest) / (ready - earliest) if start < ready else (latest - start) / (latest - due)

    return np.array([at(start) for start in starts.tolist()])


def window_penalty(starts: Matrix, window: tuple[float, float], rates: tuple[float, float]) -> Matrix:
    (ready, due), (early, late) = window, rates
    return np.array(
        [early * (ready - t) if t < ready else late * (t - due) if t > due else 0.0 for t in starts.tolist()]
    )


def leg_fuel(lengths: Matrix, loads: Matrix, empty: float, per_load: float) -> Matrix:
    return np.array(
        [(empty + per_load * load) * length for length, load in zip(lengths.tolist(), loads.tolist(), strict=True)]
    )
