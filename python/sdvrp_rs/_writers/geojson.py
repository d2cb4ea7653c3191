"""GeoJSON by RFC 7946: a line for each route, and a point for each depot, activity and customer left out."""

from __future__ import annotations

import json
import math
from itertools import pairwise
from typing import Any

from .._model.records import Customer, Depot, was_not_found
from .._plan.records import Plan
from . import view
from .geography import CREDIT, legs_of, position
from .records import records


def render(plan: Plan) -> str:
    instance, routes = view.instance_of(plan), view.routes_of(plan)
    customers, splits = {customer.id: customer for customer in instance.customers}, view.splits_of(routes)
    features = [
        _feature(
            _line(_course(legs_of(instance, route))),
            kind="route",
            route=route.number,
            **_day_of(route),
            vehicle_type=route.vehicle.id,
            departure=route.departure,
            end=route.end,
            distance=route.distance,
            stroke=route.colour,
        )
        for route in routes
    ]
    features += [_point(depot, kind="depot", id=depot.id, name=depot.name) for depot in instance.depots]
    features += [
        _point(
            customers[r["customer"]],
            kind="visit",
            split=view.is_split_on(r.get("day"), splits.get(r["customer"])),
            **{name: r[name] for name in r if name != "record"},
        )
        for r in records(plan)
        if r["customer"] in customers
    ]
    for route in routes:
        # A break or a rest is shown at the stop that it follows.
        place: Depot | Customer = route.origin
        for stop in route.schedule:
            place = place if stop.is_former else stop.place or place
            if stop.activity != "visit":
                times = {"start": stop.start, "leave": stop.leave, **_day_of(route)}
                features.append(_point(place, kind=stop.activity, route=route.number, trip=stop.trip, **times))
    for kind, entries in (("unserved", plan.unserved), ("skipped", plan.skipped)):
        features += [_point(customers[e.customer], kind=kind, customer=e.customer, reason=e.reason) for e in entries]
    credit = {"attribution": CREDIT} if instance._roads else {}
    return json.dumps({"type": "FeatureCollection", **credit, "features": features}, ensure_ascii=False) + "\n"


def _day_of(route: view.RouteView) -> dict[str, str]:
    return {} if route.day is None else {"day": route.day}


def _course(legs: list[list[tuple[float, float]]]) -> list[list[float]]:
    """A leg starts where the one before ends."""
    return [
        list(point) for index, leg in enumerate(legs) for point in leg[index > 0 and legs[index - 1][-1] == leg[0] :]
    ]


def _feature(geometry: dict[str, Any] | None, /, **properties: Any) -> dict[str, Any]:
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def _point(stop: Depot | Customer, /, **properties: Any) -> dict[str, Any]:
    return _feature(None if was_not_found(stop) else {"type": "Point", "coordinates": position(stop)}, **properties)


def _line(positions: list[list[float]]) -> dict[str, Any]:
    """The RFC asks that a line be cut where it crosses the antimeridian."""
    parts = [positions[:1]]
    for (lon, lat), (next_lon, next_lat) in pairwise(positions):
        if abs(next_lon - lon) > 180:
            edge = math.copysign(180, lon)
            crossing = lat + (next_lat - lat) * (edge - lon) / ((next_lon + 2 * edge - lon) or 1)
            parts[-1].append([edge, crossing])
            parts.append([[-edge, crossing]])
        parts[-1].append([next_lon, next_lat])
    return (
        {"type": "MultiLineString", "coordinates": parts}
        if parts[1:]
        else {"type": "LineString", "coordinates": parts[0]}
    )
