"""The core's logs of the vehicles' days, as routes in the user's own units."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import accumulate, pairwise
from typing import TYPE_CHECKING

import numpy as np

from .._model import fields as f
from .._model.core_records import REST
from .._model.frozen_map import FrozenMap
from .route import BreakTaken, Rates, Reload, RestTaken, Route, Visit
from .words import Words

if TYPE_CHECKING:
    from .._core import _Activities, _Checked, _Identity, _Rates

_EXTRA_PLACES = 9
"""A further load is a sum of floats, so its last digits are noise."""
_AS_THEY_ARE = (
    "arrival",
    "start",
    "leave",
    "satisfaction",
    "distance",
    "driving",
    "early",
    "late",
    "unpreferred",
    "stage",
)


def routes_of(words: Words, checked: _Checked) -> list[Route]:
    logs, is_reload, scale = checked["routes"], checked["activities"]["is_reload"], words.model.scale
    activities, spans = (
        _as_visits(words, checked["activities"]),
        list(pairwise([0, *accumulate(log["size"] for log in logs)])),
    )
    rates = {log["who"]["vehicle"]: log["rates"] for log in logs if log["who"]["vehicle"] < len(words.model.vehicles)}
    shared = {vehicle: _rates(own, scale) for vehicle, own in rates.items()}
    routes = f.in_bulk(
        Route,
        **_identities(words, [log["who"] for log in logs]),
        **{name: [log[name] for log in logs] for name in ("departure", "end", "distance", "driving")},
        load=[log["load"] / scale for log in logs],
        extra_load=[_by_name(words, log["extra_load"]) for log in logs],
        rates=[shared.get(log["who"]["vehicle"]) or _rates(log["rates"], scale) for log in logs],
        breaks=[
            tuple(
                BreakTaken(number=b["index"] + 1, start=b["start"], end=b["end"])
                for b in log["breaks"]
                if b["index"] != REST
            )
            for log in logs
        ],
        rests=[
            tuple(RestTaken(start=b["start"], end=b["end"]) for b in log["breaks"] if b["index"] == REST)
            for log in logs
        ],
        visits=[tuple(activities[begins:ends]) for begins, ends in spans],
    )
    return [
        _with_reloads(route, is_reload[begins:ends]) if any(is_reload[begins:ends]) else route
        for route, (begins, ends) in zip(routes, spans, strict=True)
    ]


def idle_of(words: Words, checked: _Checked) -> list[Route]:
    return f.in_bulk(Route, **_identities(words, checked["idle"]))


def _identities(words: Words, vehicles: Sequence[_Identity]) -> dict[str, Sequence[object]]:
    return {
        "number": [who["route_number"] for who in vehicles],
        "vehicle_type": [words.types[who["vehicle"]].id for who in vehicles],
        "vehicle": [who["vehicle_number"] for who in vehicles],
        "day": [words.day_name(who["day"]) for who in vehicles],
        "down": [who["is_down"] for who in vehicles],
    }


def _rates(rates: _Rates, scale: int) -> Rates:
    return replace(Rates(**rates), load_cost=rates["load_cost"] * scale)


def _by_name(words: Words, loads: Sequence[float]) -> FrozenMap[float] | None:
    if not loads:
        return None
    return FrozenMap(zip(words.model.measures, (round(load, _EXTRA_PLACES) + 0.0 for load in loads), strict=True))


def _as_visits(words: Words, columns: _Activities) -> list[Visit]:
    """A record for each activity, even for a reload."""
    model, nodes = words.model, np.array(columns["node"], np.intp)
    ticks = np.array([columns["delivery"], columns["pickup"]], np.int64).T
    # A whole order comes back exactly as it was given.
    rows, amounts, is_whole = nodes - model.depots, np.zeros(ticks.shape), np.zeros(ticks.shape, bool)
    known = (rows >= 0) & (rows < len(model.customers))
    amounts[known], is_whole[known] = model.orders.amounts[rows[known]], ticks[known] == model.orders.ticks[rows[known]]
    # Python divides exactly, where NumPy would first round large ticks to floats.
    amounts[~is_whole] = [share / model.scale for share in ticks[~is_whole].tolist()]
    extra_loads = [_by_name(words, loads) for loads in zip(*columns["extra_loads"], strict=True)]
    visits = f.in_bulk(
        Visit,
        customer=words.ids[nodes].tolist(),
        delivery=amounts[:, 0].tolist(),
        pickup=amounts[:, 1].tolist(),
        load=[load / model.scale for load in columns["load"]],
        extra_load=extra_loads or [None] * len(nodes),
        deliver_to=[None if node is None else words.id_of(node) for node in columns["receiver"]],
        locked=columns["is_locked"],
        **{name: columns[name] for name in _AS_THEY_ARE},  # type: ignore[literal-required]
    )
    for report in columns["reports"]:
        visits[report["index"]] = replace(
            visits[report["index"]],
            outcome=report["outcome"],
            retry=report["is_retried"],
            note=report["note"],
            actual_arrival=report["arrival"],
            actual_start=report["start"],
            actual_leave=report["leave"],
            planned_delivery=report["planned"][0] / model.scale,
            planned_pickup=report["planned"][1] / model.scale,
            planned_start=report["planned_start"],
            planned_leave=report["planned_leave"],
        )
    return visits


def _with_reloads(route: Route, is_reload: Iterable[bool]) -> Route:
    """Sets the reloads apart from the visits."""
    visits, reloads = list[Visit](), []
    for at, is_at_depot in zip(route.visits, is_reload, strict=True):
        if is_at_depot:
            figures = {name: getattr(at, name) for name in f.names_of(Reload) if name in f.names_of(Visit)}
            reloads.append(Reload(after=len(visits), depot=at.customer, **figures))
        else:
            visits.append(at)
    return replace(route, visits=visits, reloads=reloads)
