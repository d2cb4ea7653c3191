"""OR-Tools, with soft bounds for the preferred windows and its callbacks as native tables.

By default it stops at the first local optimum. Tuned, it goes on with guided local search.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np
import sdvrp_rs as sd
from ortools.constraint_solver import pywrapcp, routing_enums_pb2

from .shared import Flattened

_TICKS = 1000
_CENTS = 10_000


def solve(instance: sd.Instance, seconds: float, seed: int, setup: str) -> sd.Plan | None:
    flat = Flattened.of(instance)
    # It takes no seed, so the seed shuffles the stops.
    order = np.random.default_rng(seed).permutation(len(flat.pieces))
    pieces, nodes, vehicle = [flat.pieces[index] for index in order], [0, *(order + 1)], flat.model.vehicles[0]
    loads = max(sum(piece[kind] for piece in pieces) for kind in (1, 2)) / vehicle.capacity
    fleet = min(vehicle.available, len(pieces), math.ceil(1.5 * loads) + 12)
    manager = pywrapcp.RoutingIndexManager(len(nodes), fleet, 0)
    routing = pywrapcp.RoutingModel(manager)
    costs = np.round(flat.distance[np.ix_(nodes, nodes)] * flat.rate(0) * _CENTS).astype(int)
    routing.SetArcCostEvaluatorOfAllVehicles(routing.RegisterTransitMatrix(costs.tolist()))
    routing.SetFixedCostOfAllVehicles(round(vehicle.fixed_cost * _CENTS))

    # The load leaves the depot as large as all of the route's deliveries.
    for name, changes in (("undelivered", [-d for _, d, _ in pieces]), ("load", [p - d for _, d, p in pieces])):
        routing.AddDimension(routing.RegisterUnaryTransitVector([0, *changes]), 0, vehicle.capacity, False, name)
    undelivered, load = routing.GetDimensionOrDie("undelivered"), routing.GetDimensionOrDie("load")
    for start in map(routing.Start, range(fleet)):
        routing.solver().Add(undelivered.CumulVar(start) == load.CumulVar(start))

    stays = np.array([0, *map(flat.stay, pieces)])
    times = np.ceil((flat.duration[np.ix_(nodes, nodes)] + stays[:, None]) * _TICKS - 1e-6).astype(int)
    horizon = int(min(vehicle.end_by, 1e9) * _TICKS)
    routing.AddDimension(routing.RegisterTransitMatrix(times.tolist()), horizon, horizon, False, "time")
    clock = routing.GetDimensionOrDie("time")
    for node, piece in enumerate(pieces, 1):
        window, index = flat.order(piece), manager.NodeToIndex(node)
        limits = (window.first, window.ready, window.due, window.last)
        first, ready, due, last = (int(min(max(time * _TICKS, 0), horizon)) for time in limits)
        clock.CumulVar(index).SetRange(first, last)
        clock.SetCumulVarSoftLowerBound(index, ready, round(window.early * _CENTS / _TICKS))
        clock.SetCumulVarSoftUpperBound(index, due, round(window.late * _CENTS / _TICKS))

    settings = pywrapcp.DefaultRoutingSearchParameters()
    if setup == "tuned":
        settings.first_solution_strategy = routing_enums_pb2.FirstSolutionStrategy.PARALLEL_CHEAPEST_INSERTION
        settings.local_search_metaheuristic = routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    return plan_within(seconds, routing, manager, settings, flat, pieces)


def plan_within(
    seconds: float,
    routing: pywrapcp.RoutingModel,
    manager: pywrapcp.RoutingIndexManager,
    settings: Any,
    flat: Flattened,
    pieces: list[tuple[int, int, int]],
) -> sd.Plan | None:
    """Solves a model whose nodes are the depot and then the `pieces`."""
    settings.time_limit.FromMilliseconds(round(seconds * 1000))
    if not (solution := routing.SolveWithParameters(settings)):
        return None

    def calls(index: int) -> list[tuple[int, int, int]]:
        visited = []
        while not routing.IsEnd(index := solution.Value(routing.NextVar(index))):
            visited.append(pieces[manager.IndexToNode(index) - 1])
        return visited

    return flat.plan((0, calls(routing.Start(number))) for number in range(routing.vehicles()))
