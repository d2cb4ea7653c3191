"""What the map shows of a day, as layers of GeoJSON. A page is sent only those that it lacks."""

from __future__ import annotations

import json
from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any

from ...._model.interface import Customer, Depot, Instance, was_not_found
from ...._writers.interface import legs_of, position
from ..work.open_day import OpenDay
from .customers import CustomerLine
from .lanes import Lane
from .routes import Routes
from .wording import Wording

Feature = dict[str, Any]
_PLACES = 5
"""Of a degree, which is about a metre."""
_WAITING_STEP = 0.04
"""Between the markers of addresses that were not found, as a share of the map's width."""


def kind_of_map(stops: Sequence[Depot | Customer]) -> str | None:
    """None where only a matrix says where things are."""
    first = next((stop for stop in stops if _is_placed(stop)), None)
    return None if first is None else "plane" if first.lat is None else "earth"


def _is_placed(stop: Depot | Customer) -> bool:
    return position(stop)[0] is not None and not was_not_found(stop)


def _point(at: Sequence[float], **properties: Any) -> Feature:
    return {"type": "Feature", "geometry": {"type": "Point", "coordinates": at}, "properties": properties}


def _layer(features: Iterable[Feature], **properties: Any) -> str:
    return json.dumps({"type": "FeatureCollection", "features": list(features), **properties}, separators=(",", ":"))


def of_routes(day: OpenDay, routes: Routes, words: Wording) -> dict[str, str]:
    instance = day.instance
    depots = (_point(position(own), place=own.id, classes="depot", title=own.name or own.id) for own in instance.depots)
    layers = {"depots": _layer(depots)}
    for lane in routes.shown_lanes:
        layers[f"route-{lane.number}"] = day.remembered(
            lane.vehicle, "layer", lane, partial(_route, instance, lane, words)
        )
    loose = (
        [(own.id, own.customer) for own in routes.left_out]
        if routes.has_plan
        else [("", c) for c in instance.customers]
    )
    layers["left-out"] = _layer(
        _point(
            position(own), place=own.id, stop=name, classes="left-out" if name else "plain", title=own.name or own.id
        )
        for name, own in loose
        if _is_placed(own)
    )
    return layers


def _route(instance: Instance, lane: Lane, words: Wording) -> str:
    line = [
        [round(x, _PLACES), round(y, _PLACES)] for leg in legs_of(instance, lane.route) for x, y in leg if x is not None
    ]
    course = {"type": "Feature", "geometry": {"type": "LineString", "coordinates": line}, "properties": {}}
    stops = (
        _point(
            position(own.stop.customer),
            place=own.call.customer,
            stop=own.id,
            classes=own.state,
            label=own.number,
            title=f"{own.number}. {own.name}, {words.time(own.stop.start)}, {lane.name}",
        )
        for own in lane.stops
        if _is_placed(own.stop.customer)
    )
    return _layer([course, *stops], colour=lane.colour, vehicle=lane.vehicle)


def of_customers(lines: Sequence[CustomerLine], chosen: str) -> dict[str, str]:
    """The markers that can be dragged are a layer of their own, so that moving one leaves the many others alone."""
    placed = [position(line.place) for line in lines if line.place and _is_placed(line.place)]
    if not placed:
        return {}
    eastings, north = [x for x, _ in placed], max(y for _, y in placed)
    step, fixed, movable = _WAITING_STEP * ((max(eastings) - min(eastings)) or 0.01), list[Feature](), list[Feature]()
    for line in lines:
        can_move = bool(line.doubt) or line.id == chosen
        if line.place and _is_placed(line.place):
            at = position(line.place)
        elif can_move:
            at = min(eastings) + step * sum(own["properties"]["classes"] == "unknown" for own in movable), north
        else:
            continue
        kind = line.doubt or ("depot" if line.is_depot else "plain")
        feature = _point(at, place=line.id, record=line.id, classes=kind, title=line.name, is_movable=can_move)
        (movable if can_move else fixed).append(feature)
    return {"places": _layer(fixed), "movable": _layer(movable)}
