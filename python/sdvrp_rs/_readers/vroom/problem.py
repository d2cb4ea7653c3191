"""A whole VROOM problem, as an instance."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..._base.errors import InputError, located
from ..._base.limits import MAX_MATRIX_NODES
from ..._model import fields as f
from ..._model.records import Customer, Depot
from ..._model.travel import Matrix
from ..._model.vroom import METRES_A_KM, SECONDS_AN_HOUR, Place, Source, Task
from ..draft import Draft
from .fleet import Kind, measures_of, read_fleet
from .legs import Places
from .tasks import Order, read_tasks
from .values import Entry

_NO_START = "no start"


def from_vroom(content: Any, name: str, roads: Any) -> Draft:
    problem = Entry(content, "the problem")
    options, measures = _options(problem), measures_of(problem)
    if (count := len(problem.listed("jobs")) + 2 * len(problem.listed("shipments"))) > MAX_MATRIX_NODES:
        raise InputError(f"there are {count} tasks; the limit is {MAX_MATRIX_NODES}")
    orders = list(read_tasks(problem, measures))
    if not orders:
        raise InputError("there are no jobs and no shipments")
    tasks = {fields["id"]: task for task, fields in orders}
    kinds = read_fleet(problem, measures, tasks)
    depots = _depots(kinds)
    stops = {depot: place for place, depot in depots.items()} | {stop: task.place for stop, task in tasks.items()}
    if len(tasks) < len(orders):
        twice = next(fields["id"] for task, fields in orders if tasks[fields["id"]] is not task)
        raise InputError(f"{twice} is there twice; each needs its own id")

    places, profiles = Places(stops, problem, roads), list(dict.fromkeys(kind.fields["profile"] for kind in kinds))
    wants_geometry = options.pop("g", False)
    if wants_geometry and roads is None:
        raise InputError("options.g asks for geometry, which needs --roads")
    counts_distance = any(kind.vehicles[0].per_km or kind.fields["max_distance"] is not None for kind in kinds)
    legs = places.legs(profiles, counts_distance or wants_geometry)
    for profile in profiles if wants_geometry else ():
        places.on_roads(profile)
    has_distances = all(own.metres is not None for own in legs.values())
    has_setups = any(task.setup for task in tasks.values())
    matrices = {
        profile: {
            "duration": seconds,
            "distance": places.lengths(
                metres / METRES_A_KM if has_distances and metres is not None else seconds, has_setups
            ),
        }
        for profile, (seconds, metres) in legs.items()
    }
    fleet = [_vehicle_type(kind, depots, has_distances) for kind in kinds]
    coordinates = _coordinates(stops, has_distances)
    return Draft(
        name=name,
        depots=[Depot(depot, **coordinates[depot]) for depot in depots.values()],
        customers=_customers(orders, coordinates, _above_any_cost(fleet, matrices, len(orders))),
        vehicle_types=fleet,
        rules={"split": False},
        travel=matrices[profiles[0]] | {"profiles": matrices | {profiles[0]: {}}},
        roads=places.network,
        vroom=Source(
            tasks=tasks,
            vehicles={kind.fields["id"]: kind.vehicles for kind in kinds},
            measures=measures,
            has_distances=has_distances,
            wants_geometry=wants_geometry,
            starting_routes=[
                (kind.fields["id"], number, route)
                for kind in kinds
                for number, route in enumerate(kind.steps, 1)
                if route
            ],
            options=options,
        ),
    )


def _options(problem: Entry) -> dict[str, Any]:
    checks = {"g": f.flag, "c": f.flag, "t": f.whole(1), "x": f.whole(0, 5), "l": f.not_negative}
    with located("options"):
        given = Entry(problem.get("options", {}), "it")
        options = {name: check(name, given.get(name)) for name, check in checks.items() if name in given}
        if options.pop("c", False):
            raise InputError("c, the plan mode, is not supported")
    return options


def _depots(kinds: list[Kind]) -> dict[Place | None, str]:
    """Each place where vehicles start or end, named after the first that does."""
    depots: dict[Place | None, str] = {}
    for vehicle in (kind.vehicles[0] for kind in kinds):
        depots.setdefault(vehicle.start, f"start of vehicle {vehicle.id}" if vehicle.start else _NO_START)
        if vehicle.end:
            depots.setdefault(vehicle.end, f"end of vehicle {vehicle.id}")
    return depots


def _vehicle_type(kind: Kind, depots: Mapping[Place | None, str], has_distances: bool) -> dict[str, Any]:
    """Without distances, driving times stand in for them, and have the price."""
    vehicle = kind.vehicles[0]
    rate = vehicle.per_hour / SECONDS_AN_HOUR
    return kind.fields | {
        "count": len(kind.vehicles),
        "depot": depots[vehicle.start],
        "end_depot": vehicle.end and depots[vehicle.end],
        "returns": vehicle.end is not None,
        "distance_cost": vehicle.per_km if has_distances else rate / kind.fields["speed_factor"],
        "driving_cost": rate if has_distances else 0,
    }


def _coordinates(stops: Mapping[str, Place | None], has_distances: bool) -> dict[str, dict[str, Any]]:
    """For maps. Public files also have locations that are not on the globe."""
    points = [place.location for place in stops.values() if place and place.location]
    if len(points) < sum(map(bool, stops.values())):
        return {stop: {} for stop in stops}
    is_on_earth = has_distances and all(abs(lon) <= 180 and abs(lat) <= 90 for lon, lat in points)
    names = ("lon", "lat") if is_on_earth else ("x", "y")
    return {stop: dict(zip(names, (at and at.location) or points[0], strict=True)) for stop, at in stops.items()}


def _above_any_cost(fleet: list[dict[str, Any]], matrices: Mapping[str, Mapping[str, Matrix]], tasks: int) -> float:
    """No plan has more legs than tasks and routes together, and none is dearer than the longest."""
    longest = {
        profile: {name: matrix.max(where=np.isfinite(matrix), initial=0) for name, matrix in own.items()}
        for profile, own in matrices.items()
    }
    leg = max(
        kind["distance_cost"] * longest[kind["profile"]]["distance"]
        + kind["driving_cost"] * longest[kind["profile"]]["duration"] / kind["speed_factor"]
        for kind in fleet
    )
    routes = min(sum(kind["count"] for kind in fleet), tasks)
    return float(np.ceil((tasks + routes) * leg) + routes * max(kind["fixed_cost"] for kind in fleet) + 1)


def _customers(orders: list[Order], coordinates: Mapping[str, dict[str, Any]], task_worth: float) -> list[Customer]:
    """VROOM's order of merit is the sum of priorities, then the number of tasks, and then the cost."""

    def skip_cost(task: Task) -> float | None:
        worth = (task.priority * (len(orders) + 1) + 1) * task_worth
        return {"job": worth, "pickup": 2 * worth}.get(task.type)

    return [Customer(**fields, **coordinates[fields["id"]], skip_cost=skip_cost(task)) for task, fields in orders]
