"""Drivers' reports and delays, as the news of times that planning again takes."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import replace
from itertools import groupby

from ..._base.errors import InputError, quote
from ..._base.text import moment
from ..._plan.listed import ListedRoute, Listing
from ..._plan.records import Plan
from ..._plan.route import Reload, Route, Visit, activities_of, with_activities
from ..._plan.stated import Update
from .edits import untimed_visit
from .records import Call, calls_of, vehicle_of

Stop = tuple[Visit | Reload, float | None]
"""With the time at which the driver was done there."""


def with_news(plan: Plan, reports: Mapping[Call, float], delays: Mapping[str, float], now: float) -> Plan:
    is_clock = bool(plan.instance and plan.instance.clock)
    for call, time in reports.items():
        if time > now:
            raise InputError(
                f"the driver of {call.vehicle} was done at {quote(call.customer)} at {moment(time, is_clock)}, "
                f"which is after {moment(now, is_clock)}; give the time as it is now"
            )
    for vehicle in delays.keys() - set(map(vehicle_of, plan.routes)):
        raise InputError(f"the plan has no route for {quote(vehicle)}")
    listed = [_listed(route, reports, delays.get(vehicle_of(route)), now) for route in plan.routes]
    routes = tuple(each.route for each in listed)
    return replace(plan, routes=routes, _listing=Listing(routes, tuple(listed)))


def _listed(route: Route, reports: Mapping[Call, float], delay: float | None, now: float) -> ListedRoute:
    calls = calls_of(route)
    stops = [(at, reports.get(next(calls)) if isinstance(at, Visit) else None) for at in activities_of(route)]
    stops = _in_the_order_done(stops)
    updates = [None if time is None else Update(leave=time, is_observed=True) for _, time in stops]
    if delay:
        # It counts from the first stop that the driver has neither reported nor, with that delay, left.
        reported = max((position for position, update in enumerate(updates, 1) if update), default=0)
        planned = activities_of(route)
        ahead = [position for position in range(reported, len(stops)) if planned[position].leave > now - delay]
        if route.departure >= now or not ahead:
            state = "has not left yet; give its type a later shift" if route.departure >= now else "has no stop left"
            raise InputError(f"route {route.number} cannot be delayed, since it {state}")
        updates[ahead[0]] = Update(start=planned[ahead[0]].start + delay)
    return ListedRoute(with_activities(route, [at for at, _ in stops]), tuple(updates))


def _in_the_order_done(stops: list[Stop]) -> list[Stop]:
    """A driver may take a trip's stops in another order. Those that were passed over are still to be served."""
    ordered: list[Stop] = []
    for _, run in groupby(stops, lambda stop: isinstance(stop[0], Visit) and stop[0].stage != "done"):
        own = list(run)
        done = sorted(own, key=lambda stop: math.inf if stop[1] is None else stop[1])
        is_as_planned = done == own or not isinstance(own[0][0], Visit) or own[0][0].stage == "done"
        # The recorded legs and times of a changed order no longer hold.
        ordered += own if is_as_planned else [(untimed_visit(at), time) for at, time in done if isinstance(at, Visit)]
    return ordered
