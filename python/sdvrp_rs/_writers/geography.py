"""Where stops, routes and streets lie, for every kind of map."""

from __future__ import annotations

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from .._model.instance import Instance, stops_of
from .._model.records import Customer, Depot, was_not_found
from .._model.travel import KM_A_DEGREE
from .view import RouteView

CREDIT = "Map data © OpenStreetMap contributors"
_STREET_MARGIN = 0.7
"""Streets reach this share of the plan's larger side past it, so that they fill a frame of another shape."""


def position(stop: Depot | Customer) -> tuple[Any, Any]:
    return (stop.x, stop.y) if stop.lat is None else (stop.lon, stop.lat)


def legs_of(instance: Instance, route: RouteView) -> list[list[tuple[float, float]]]:
    """Each leg's positions: along the roads where they are known, and otherwise its two ends."""
    # A vehicle that went down before its first stop has a leg of no length.
    roads, path = instance._roads, route.path if route.path[1:] else route.path * 2
    # A plan that someone has edited may visit a stop that has no place. It is drawn at the stop before.
    placed = list(path[:1])
    for stop in path[1:]:
        placed.append(placed[-1] if was_not_found(stop) else stop)
    return [
        (roads and roads.line(route.vehicle.profile, origin, target)) or [position(origin), position(target)]
        for origin, target in pairwise(placed)
    ]


@dataclass(frozen=True)
class FlatMap:
    """Arrays of (east, north) with equal scales. With lat and lon, they are kilometres from the first depot."""

    places: dict[str, Any]
    legs: list[list[Any]]
    """By route."""
    streets: dict[str, list[Any]]
    low: Any
    high: Any
    """The corners of the plan."""


def flat_map(instance: Instance, routes: list[RouteView]) -> FlatMap | None:
    """None if a stop lacks coordinates. Those that were not found have no place on it."""
    roads, stops = instance._roads, [stop for stop in stops_of(instance) if not was_not_found(stop)]
    points = np.array([position(stop) for stop in stops], dtype=float)
    if not stops or np.isnan(points).any():
        return None
    home = points[0]
    scale = np.array([math.cos(math.radians(home[1])), 1]) * KM_A_DEGREE

    def flat(positions: Any) -> Any:
        if stops[0].lat is None:
            return np.asarray(positions, dtype=float)
        return ((np.asarray(positions) - home + 180) % 360 - 180) * scale

    places, legs = flat(points), [[flat(leg) for leg in legs_of(instance, route)] for route in routes]
    everything = np.vstack([places, *(leg for route in legs for leg in route)]) if roads else places
    low, high = everything.min(axis=0), everything.max(axis=0)
    streets = {}
    if roads:
        reach = max((high - low).max(), 0.5) * (0.5 + _STREET_MARGIN)
        found = roads.streets(*(home + ((low + high) / 2 + side) / scale for side in (-reach, reach)))
        streets = {kind: [flat(line) for line in lines] for kind, lines in found.items() if lines}
    by_id = {stop.id: place for stop, place in zip(stops, places, strict=True)}
    return FlatMap(by_id, legs, streets, low, high)
