"""vrp-cli, on one-trip days with hard windows, kinds of goods, phases and groups.

Its `compatibility` keeps any two kinds apart, so it can say only that all kinds are incompatible. It has no ride
limits, no release times, and no order between two jobs unless their vehicle is named.
"""

from __future__ import annotations

import datetime as dt
import json
import os

import numpy as np
import sdvrp_rs as sd

from .shared import Flattened

_TICKS = 10
"""Its data are whole numbers, and the files' have one decimal."""


def _time(minutes: float) -> str:
    return f"{dt.datetime(2000, 1, 1) + dt.timedelta(seconds=round(minutes * _TICKS)):%Y-%m-%dT%H:%M:%SZ}"


def solve(instance: sd.Instance, seconds: float, seed: int, setup: str) -> sd.Plan | None:
    os.environ["RAYON_NUM_THREADS"] = "1"
    import vrp_cli

    flat = Flattened.of(instance)
    vehicle, least_phase = flat.model.vehicles[0], min(customer.phase for customer in instance.customers)
    jobs = []
    for index, (customer, piece) in enumerate(zip(instance.customers, flat.pieces, strict=True), 1):
        order = flat.order(piece)
        times = [[_time(order.first), _time(order.last)]]
        place = {"location": {"index": index}, "duration": order.service * _TICKS, "times": times}
        task = {"places": [place], "demand": [order.delivery], "order": 1 + customer.phase - least_phase}
        rules = {"group": customer.same_route, "compatibility": customer.goods_kind}
        jobs.append({"id": str(index), "deliveries": [task]} | {name: rule for name, rule in rules.items() if rule})
    depot = {"location": {"index": 0}}
    kind = {
        "typeId": "van",
        "vehicleIds": [f"van {number}" for number in range(vehicle.available)],
        "profile": {"matrix": "car"},
        "costs": {"fixed": 0, "distance": 1, "time": 0},
        "shifts": [{"start": depot | {"earliest": _time(0)}, "end": depot | {"latest": _time(vehicle.end_by)}}],
        "capacity": [vehicle.capacity],
    }
    problem = {
        "plan": {"jobs": jobs},
        "fleet": {"vehicles": [kind], "profiles": [{"name": "car"}]},
        # With no objective for it, the order is a hard rule.
        "objectives": [[{"type": "minimize-unassigned"}], [{"type": "minimize-distance"}]],
    }
    distances, durations = (
        np.round(own * _TICKS).astype(int).ravel().tolist() for own in (flat.distance, flat.duration)
    )
    matrix = {"profile": "car", "distances": distances, "travelTimes": durations}
    config: dict[str, object] = {"termination": {"maxTime": round(seconds), "maxGenerations": 10**9}}
    if setup == "tuned":
        config["evolution"] = {"population": {"type": "elitism", "maxSize": 2, "selectionSize": 1}}
    answer = json.loads(vrp_cli.solve_pragmatic(json.dumps(problem), [json.dumps(matrix)], json.dumps(config)))

    def calls(tour: dict) -> list[tuple[int, int, int]]:
        activities = (activity for stop in tour["stops"] for activity in stop["activities"])
        return [flat.pieces[int(own["jobId"]) - 1] for own in activities if own["type"] == "delivery"]

    return flat.plan((0, calls(tour)) for tour in answer["tours"])
