"""VROOM's vehicles, as vehicle types. Those that differ only in their names share a type."""

from __future__ import annotations

import math
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

from ..._base.errors import InputError, located, quote
from ..._model import fields as f
from ..._model.vroom import METRES_A_KM, Break, Vehicle
from .tasks import customer_id
from .values import END_OF_TIME, Entry, window

_VEHICLE = (
    *("id", "description", "type", "profile", "start", "start_index", "end", "end_index", "capacity", "skills"),
    *("time_window", "speed_factor", "max_tasks", "max_travel_time", "max_distance", "costs", "breaks", "steps"),
)
_BREAK = ("id", "description", "time_windows", "service", "max_load")
_NO_ROOM = 0.5
"""A capacity must be positive, and no whole amount fits in this."""
_SHORTEST_BREAK = 1e-4
_FASTEST = 5


@dataclass
class Kind:
    fields: dict[str, Any]
    """Those of its vehicle type, but for the depots and the costs of driving."""
    vehicles: list[Vehicle]
    steps: list[list[str]]
    """For each vehicle, the customers of its starting route."""


def measures_of(problem: Entry) -> list[str]:
    if not problem.listed("vehicles"):
        raise InputError("there are no vehicles")
    with located("vehicles[0]"):
        capacity = Entry(problem.listed("vehicles")[0], "vehicle").listed("capacity")
    return [f"amount {number}" for number in range(1, len(capacity) + 1)]


def read_fleet(problem: Entry, measures: list[str], customers: Collection[str]) -> list[Kind]:
    kinds: dict[str, Kind] = {}
    ids: set[int] = set()
    for label, entry in problem.entries("vehicles", "vehicle", _VEHICLE):
        with located(label):
            if entry.id in ids:
                raise InputError("another vehicle has the same id")
            ids.add(entry.id)
            vehicle, fields = _vehicle(entry, measures)
            likeness = repr((fields, vehicle._replace(id=0, description=None, breaks=[])))
            kind = kinds.setdefault(likeness, Kind(fields | {"id": f"vehicle {vehicle.id}"}, [], []))
            kind.vehicles.append(vehicle)
            kind.steps.append(_starting_route(entry, customers))
    return list(kinds.values())


def _vehicle(entry: Entry, measures: list[str]) -> tuple[Vehicle, dict[str, Any]]:
    start, end = entry.place("start"), entry.place("end")
    if start is None and end is None:
        raise InputError("it needs a start or an end")
    shift = window("time_window", entry.get("time_window", (0, END_OF_TIME)))
    with located("costs"):
        costs = Entry(entry.get("costs", {}), "costs", ("fixed", "per_hour", "per_km", "per_task_hour"))
        costs.refuse("per_task_hour")
        rates = costs.whole("fixed"), costs.whole("per_hour", 3600), costs.whole("per_km")
    breaks = sorted(
        (_break(label, own, shift) for label, own in entry.entries("breaks", "break", _BREAK)),
        key=lambda both: (both[1]["ready"], both[1]["due"]),
    )
    capacity, metres = entry.amounts("capacity", len(measures)), entry.limit("max_distance")
    # VROOM multiplies driving times by the inverse of the factor, rounded to two decimals.
    hundredths = math.floor(100 / f.number(1e-4, _FASTEST)("speed_factor", entry.get("speed_factor", 1)) + 0.5)
    stops = entry.limit("max_tasks")
    fields = {
        "profile": f.identifier("profile", entry.get("profile", "car")),
        "capacity": (capacity[0] or _NO_ROOM) if capacity else 1,
        "extra_capacity": dict(zip(measures[1:], capacity[1:], strict=True)),
        "skills": entry.skills(),
        "shift_start": shift[0],
        "shift_end": shift[1] if shift[1] < END_OF_TIME else None,
        "speed_factor": 100 / hundredths,
        "max_stops": stops and min(stops, 10**9),
        "max_driving": entry.limit("max_travel_time"),
        "max_distance": metres and metres / METRES_A_KM,
        "fixed_cost": rates[0],
        "breaks": [rule for _, rule in breaks],
    }
    return Vehicle(entry.id, entry.description, start, end, [own for own, _ in breaks], *rates), fields


def _break(label: str, entry: Entry, shift: tuple[int, int]) -> tuple[Break, dict[str, float]]:
    """Our routes owe no break that could lie wholly before or after them, whereas VROOM's take every one.

    The two agree once the window is cut to the shift: a break that is not owed then fits before or after the route.
    """
    with located(label):
        if "max_load" in entry:
            raise InputError("max_load is not supported")
        windows, service = entry.windows() or [shift], entry.whole("service")
        if len(windows) > 1:
            raise InputError("several time_windows on a break are not supported")
        ready, due = max(windows[0][0], shift[0]), min(windows[0][1], shift[1] - service)
        if ready > due:
            raise InputError("it does not fit in the vehicle's time_window")
        rule = {"ready": ready, "due": due, "duration": service or _SHORTEST_BREAK}
        return Break(entry.id, entry.description, service), rule


def _starting_route(entry: Entry, customers: Collection[str]) -> list[str]:
    route = []
    for position, source in enumerate(entry.listed("steps")):
        with located(f"steps[{position}]"):
            step = Entry(source, "step")
            kind = f.one_of("start", "job", "pickup", "delivery", "break", "end")("type", step.required("type"))
            if kind in ("job", "pickup", "delivery"):
                route.append(customer_id(kind, step.id))
                if route[-1] not in customers:
                    raise InputError(f"there is no {kind} {quote(step.id)}")
    return route
