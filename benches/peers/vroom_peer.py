"""VROOM, on matrices alone. It is deterministic, and may finish before its time.

It has no reloads, releases or longest duration. With trips, an order is a shipment from the depot, whose set-up time is
the reload and whose window opens at the release. Vehicles take turns to work the first and the last `max_duration` of
their shift. By default it explores at its highest level, and tuned at its lowest, which gives one descent all the time.
"""

from __future__ import annotations

import math
from datetime import timedelta

import numpy as np
import sdvrp_rs as sd
import vroom
from sdvrp_rs._model.core_records import Activity

from .shared import Flattened

_SCALE = 100
_END_OF_TIME = 10**7
_LEVELS = {"default": 5, "tuned": 0}


def solve(instance: sd.Instance, seconds: float, seed: int, setup: str) -> sd.Plan | None:
    flat, problem = Flattened.of(instance), vroom.Input()
    problem.set_durations_matrix("car", np.ceil(flat.duration * _SCALE - 1e-6).astype(np.uint32))
    problem.set_distances_matrix("car", np.round(flat.distance * 1000).astype(np.uint32))
    kinds, calls = _add_vehicles(problem, flat), _add_orders(problem, flat)
    solution = problem.solve(_LEVELS[setup], nb_threads=1, timeout=timedelta(seconds=seconds))
    steps = solution.routes[solution.routes["type"].isin(["job", "pickup", "delivery"])]
    routes = steps.groupby("vehicle_id")["id"]
    return flat.plan((kinds[vehicle], [calls[step] for step in ids]) for vehicle, ids in routes)


def _window(opens: float, closes: float) -> vroom.TimeWindow:
    return vroom.TimeWindow(math.ceil(max(opens, 0) * _SCALE), math.floor(min(closes, _END_OF_TIME) * _SCALE))


def _amount(loads: list[float]) -> vroom.Amount:
    return vroom.Amount([round(min(load, 1e9) * _SCALE) for load in loads])


def _add_vehicles(problem: vroom.Input, flat: Flattened) -> list[int]:
    """Returns each vehicle's type."""
    kinds: list[int] = []
    for kind, vehicle in enumerate(flat.model.vehicles):
        opens, closes, longest = vehicle.depart_from, vehicle.end_by, vehicle.max_duration
        shifts = [(opens, min(opens + longest, closes)), (max(closes - longest, opens), closes)]
        costs = vroom.VehicleCosts(
            round(vehicle.fixed_cost * _SCALE), round(3600 * vehicle.time_cost), round(flat.rate(kind) * _SCALE)
        )
        breaks = [
            vroom.Break(n, [_window(b.ready, b.due)], round(b.duration * _SCALE)) for n, b in enumerate(vehicle.breaks)
        ]
        for copy in range(min(vehicle.available, len(flat.pieces))):
            problem.add_vehicle(
                vroom.Vehicle(
                    len(kinds),
                    vehicle.start,
                    vehicle.end,
                    capacity=_amount([vehicle.capacity, *vehicle.extra_capacity]),
                    skills={_group(flat, piece) for piece in flat.pieces if flat.may_serve(kind, piece)},
                    time_window=_window(*shifts[copy % 2]),
                    breaks=breaks,
                    costs=costs,
                    speed_factor=1 / vehicle.pace,
                    max_tasks=vehicle.max_stops * (2 if vehicle.max_trips > 1 else 1),
                )
            )
            kinds.append(kind)
    return kinds


def _group(flat: Flattened, piece: Activity) -> int:
    """One skill for each set of types that may serve."""
    return sum(flat.may_serve(kind, piece) << kind for kind in range(len(flat.model.vehicles)))


def _add_orders(problem: vroom.Input, flat: Flattened) -> list[Activity]:
    """Returns the call that each id stands for."""
    calls, vehicle = list[Activity](), flat.model.vehicles[0]

    def at_customer(index: int, call: Activity) -> dict[str, object]:
        order = flat.order(call)
        spans = flat.model.terms[order.terms].windows or [order]
        calls.append(call)
        windows = [_window(span.ready, span.due) for span in spans]
        return {
            "id": len(calls) - 1,
            "location": flat.model.depots + index,
            "default_service": math.ceil(flat.stay(call) * _SCALE),
            "time_windows": windows,
        }

    def at_depot(release: float) -> vroom.ShipmentStep:
        calls.append((vehicle.start, 0, 0))
        return vroom.ShipmentStep(
            len(calls) - 1,
            vehicle.start,
            round(vehicle.reload_time * _SCALE),
            time_windows=[_window(release, math.inf)],
        )

    receivers = dict(flat.shipments())
    for index, piece in enumerate(flat.pieces):
        skills, (delivery, pickup) = {_group(flat, piece)}, (_amount(flat.loads(piece, kind)) for kind in (0, 1))
        if index in receivers:
            ends = (vroom.ShipmentStep(**at_customer(end, flat.pieces[end])) for end in (index, receivers[index]))
            problem.add_shipment(*ends, pickup, skills)
        elif flat.order(piece).receives_from is not None:
            continue
        elif vehicle.max_trips > 1:
            # It keeps room for the larger of its two kinds, since one shipment cannot carry both.
            room = _amount(list(map(max, flat.loads(piece, 0), flat.loads(piece, 1))))
            problem.add_shipment(
                at_depot(flat.order(piece).release), vroom.ShipmentStep(**at_customer(index, piece)), room, skills
            )
        else:
            problem.add_job(vroom.Job(**at_customer(index, piece), delivery=delivery, pickup=pickup, skills=skills))
    return calls
