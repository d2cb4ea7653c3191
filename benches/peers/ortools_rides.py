"""OR-Tools on dial-a-ride files, with guided local search.

It gets the windows that the ride limits imply, and may leave a request out at a high price, so that it
always has a first plan.
"""

from __future__ import annotations

import numpy as np
import sdvrp_rs as sd
from ortools.constraint_solver import pywrapcp, routing_enums_pb2

from .ortools_peer import plan_within
from .shared import Flattened

_TICKS = 10_000
_PRICE_OF_A_STOP = 1000 * _TICKS


def solve(instance: sd.Instance, seconds: float, seed: int, setup: str) -> sd.Plan | None:
    flat = Flattened.of(instance)
    vehicle, orders = flat.model.vehicles[0], [flat.order(piece) for piece in flat.pieces]
    manager = pywrapcp.RoutingIndexManager(len(orders) + 1, vehicle.available, 0)
    routing = pywrapcp.RoutingModel(manager)
    costs = np.round(flat.distance * _TICKS).astype(int)
    routing.SetArcCostEvaluatorOfAllVehicles(routing.RegisterTransitMatrix(costs.tolist()))
    changes = [0, *(order.pickup - order.delivery for order in orders)]
    routing.AddDimension(routing.RegisterUnaryTransitVector(changes), 0, vehicle.capacity, True, "load")

    stays = np.array([0, *(order.service for order in orders)])
    times, horizon = np.ceil((flat.duration + stays[:, None]) * _TICKS).astype(int), int(vehicle.end_by * _TICKS)
    routing.AddDimension(routing.RegisterTransitMatrix(times.tolist()), horizon, horizon, False, "time")
    clock = routing.GetDimensionOrDie("time")
    for number in range(vehicle.available):
        clock.SetSpanUpperBoundForVehicle(int(vehicle.max_duration * _TICKS), number)
    for sender, receiver in flat.shipments():
        sent, received = orders[sender], orders[receiver]
        first, second = manager.NodeToIndex(sender + 1), manager.NodeToIndex(receiver + 1)
        longest = sent.service + sent.max_ride
        windows = {
            first: (max(sent.first, received.first - longest), min(sent.last, received.last)),
            second: (max(received.first, sent.first), min(received.last, sent.last + longest)),
        }
        for index, (opens, closes) in windows.items():
            clock.CumulVar(index).SetRange(int(opens * _TICKS), min(int(closes * _TICKS), horizon))
            routing.AddDisjunction([index], _PRICE_OF_A_STOP)
        routing.AddPickupAndDelivery(first, second)
        routing.solver().Add(routing.VehicleVar(first) == routing.VehicleVar(second))
        routing.solver().Add(clock.CumulVar(first) <= clock.CumulVar(second))
        routing.solver().Add(clock.CumulVar(second) <= clock.CumulVar(first) + int(longest * _TICKS))

    settings, strategies = pywrapcp.DefaultRoutingSearchParameters(), routing_enums_pb2.FirstSolutionStrategy
    settings.first_solution_strategy = (
        strategies.LOCAL_CHEAPEST_INSERTION if setup == "tuned" else strategies.PARALLEL_CHEAPEST_INSERTION
    )
    settings.local_search_metaheuristic = routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    return plan_within(seconds, routing, manager, settings, flat, flat.pieces)
