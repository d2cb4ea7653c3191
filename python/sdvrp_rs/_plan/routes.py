"""The routes of a checked plan, as records in the user's own units."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice

import numpy as np

from .._core import Checked
from .._model import fields as f
from .._model.core_records import Call, CoreRoute
from .._model.frozen_map import FrozenMap
from .._model.instance import Instance
from .._model.units import Model
from .records import BreakTaken, Reload, Route, Visit

_EXTRA_PLACES = 9
"""A further load is a sum of floats, so its last digits are noise."""


def routes_of(instance: Instance, model: Model, routes: Sequence[CoreRoute], checked: Checked) -> list[Route]:
    """`routes` are those that are not empty."""
    reports = checked.reports
    activities = iter(_activities(model, [call for route in routes for call in route.calls], checked))
    records = f.in_bulk(
        Route,
        vehicle_type=[instance.vehicle_types[route.vehicle].id for route in routes],
        vehicle=list(vehicle_numbers(routes)),
        departure=[report[0] for report in reports],
        end=[report[1] for report in reports],
        distance=[report[2] for report in reports],
        breaks=[tuple(BreakTaken(number=index + 1, start=start) for index, start in report[3]) for report in reports],
        visits=[tuple(islice(activities, len(route.calls))) for route in routes],
    )
    return [
        _with_trips(instance, model, record, route.calls, report[4])
        if report[4] or min(route.calls)[0] < model.depots
        else record
        for record, route, report in zip(records, routes, reports, strict=True)
    ]


def vehicle_numbers(routes: Sequence[CoreRoute]) -> Iterator[int]:
    """A route keeps the vehicle that it states, unless an earlier one has it. The others take the lowest free."""
    stated = [((route.vehicle, route.number), index) for index, route in enumerate(routes) if route.number]
    holders, lowest = dict(reversed(stated)), defaultdict[int, int](int)
    for index, route in enumerate(routes):
        kind, number = route.vehicle, route.number
        if number is None or holders[kind, number] != index:
            number = lowest[kind] + 1
            while (kind, number) in holders:
                number += 1
            lowest[kind] = number
        yield number


def _activities(model: Model, calls: Sequence[Call], checked: Checked) -> list[Visit]:
    """A record for each. For a reload, only its times mean anything."""
    table, orders = np.fromiter(chain.from_iterable(calls), np.int64).reshape(-1, 3), model.orders
    rows = np.maximum(table[:, 0] - model.depots, 0)
    # A whole order comes back exactly as it was given.
    amounts = orders.amounts[rows]
    visits, kinds = np.nonzero(table[:, 1:] != orders.ticks[rows])
    # Python divides exactly, where NumPy would first round large ticks to floats.
    amounts[visits, kinds] = [ticks / model.scale for ticks in table[visits, 1 + kinds].tolist()]
    arrivals, starts, leaves, satisfactions = checked.timings
    return f.in_bulk(
        Visit,
        customer=orders.ids[rows].tolist(),
        delivery=amounts[:, 0].tolist(),
        pickup=amounts[:, 1].tolist(),
        arrival=arrivals,
        start=starts,
        leave=leaves,
        load=[load / model.scale for load in checked.loads],
        satisfaction=satisfactions,
    )


def _with_trips(instance: Instance, model: Model, route: Route, calls: list[Call], extra: list[list[float]]) -> Route:
    """Sets the reloads apart from the visits, and adds the further loads."""

    def on_leg(leg: int) -> FrozenMap[float] | None:
        return (
            FrozenMap(zip(model.measures, (round(loads[leg], _EXTRA_PLACES) + 0.0 for loads in extra), strict=True))
            or None
        )

    visits: list[Visit] = []
    reloads = []
    for leg, (at, (node, _, _)) in enumerate(zip(route.visits, calls, strict=True), 1):
        if node >= model.depots:
            visits.append(replace(at, extra_load=on_leg(leg)) if extra else at)
        else:
            times = {"arrival": at.arrival, "start": at.start, "leave": at.leave}
            reloads.append(Reload(after=len(visits), depot=instance.depots[node].id, extra_load=on_leg(leg), **times))
    return replace(route, visits=visits, reloads=reloads, extra_load=on_leg(0))
