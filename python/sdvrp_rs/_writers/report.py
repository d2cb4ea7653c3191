"""The HTML report: one file that needs no network. This module does the geometry; the templates draw."""

from __future__ import annotations

import html
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

import numpy as np
from jinja2 import Environment, PackageLoader, StrictUndefined

from .._base.dates import Clock
from .._base.day_names import on_day
from .._base.notation import said_amount, said_time
from .._base.text import figure
from .._model.instance import Instance, clock_of
from .._model.records import Customer, VehicleType, acceptable_window, capacity_of, windows_of
from .._model.slips import likely_slips
from .._model.travel import Period
from .._plan.check import split_savings
from .._plan.records import Plan, Progress
from . import view
from .driver_sheets import address_link, address_of, driver_sheets, navigation_link, other_notes, phone_link
from .geography import CREDIT, flat_map
from .glance import Glance, as_text
from .report_map import report_map
from .rules import rules_in_force

_MAX_HISTORY_POINTS = 400
_CLOCK_STEPS = (5, 10, 15, 30, 60, 120, 180, 240, 360, 720, 1440)


@dataclass(frozen=True)
class Axis:
    """Maps a range onto percentages, clamping what lies outside."""

    low: float
    high: float

    def __call__(self, value: float) -> float:
        return round(100 * min(max((value - self.low) / ((self.high - self.low) or 1), 0), 1), 2)

    def ticks(self, is_clock: bool) -> list[float]:
        rough = (self.high - self.low) / 9 or 1
        decade = 10.0 ** math.floor(math.log10(rough))
        steps = (*(_CLOCK_STEPS if is_clock else ()), decade, 2 * decade, 5 * decade, 10 * decade)
        step = next(step for step in steps if step >= rough)
        return [index * step for index in range(math.ceil(self.low / step), math.floor(self.high / step) + 1)][:12]


def _templates(clock: Clock) -> Environment:
    environment = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"figure": figure, "amount": said_amount}
    environment.filters |= {"moment": partial(said_time, clock=clock), "label": view.label}
    environment.filters |= {"navigation_link": navigation_link, "phone_link": phone_link, "on_day": on_day}
    environment.filters |= {"address_of": address_of, "address_link": address_link, "other_notes": other_notes}
    environment.tests["finite"] = math.isfinite
    environment.globals |= {"is_split_on": view.is_split_on}
    return environment


def render(plan: Plan) -> str:
    instance, routes = view.instance_of(plan), view.routes_of(plan)
    environment = _templates(clock_of(instance))
    first, last = min((route.departure for route in routes), default=0), max((route.end for route in routes), default=1)
    margin = (last - first) * 0.04
    return environment.get_template("report.html").render(
        plan=plan,
        instance=instance,
        routes=routes,
        view=view,
        glance=Glance(plan, routes) if plan.days else None,
        as_text=as_text,
        colours={route.number: route.colour for route in routes},
        activities={stop.activity for route in routes for stop in route.schedule},
        slips=[*instance._doubts, *likely_slips(instance)],
        rules=rules_in_force(instance),
        customers={customer.id: customer for customer in instance.customers},
        splits=(splits := view.splits_of(routes)),
        savings=split_savings(instance, plan) if splits else {},
        sheets=driver_sheets(plan, routes),
        map=(flat := flat_map(instance, routes)) and report_map(flat),
        credit=CREDIT if instance._roads else None,
        axis=Axis(first - margin, last + margin),
        windows=partial(windows_shown, min_satisfaction=instance.rules.min_satisfaction),
        slow_periods=(slow := {kind.id: slow_periods(instance, kind) for kind in instance.vehicle_types}),
        has_slow_periods=any(slow.values()),
        load_outline=load_outline,
        convergence=_convergence(plan.history),
    )


def notebook_view(plan: Plan) -> str:
    """The report in a frame, which keeps its styles and script apart from the notebook's."""
    frame = 'sandbox="allow-scripts allow-modals" style="width:100%;height:720px;border:0"'
    return f'<iframe title="Plan" {frame} srcdoc="{html.escape(render(plan))}"></iframe>'


def windows_shown(customer: Customer, min_satisfaction: float) -> list[tuple[float, float, float, float]]:
    """The acceptable window around each preferred one."""
    stated = (window for window in windows_of(customer) if window.ready is not None or window.due is not None)
    return [acceptable_window(window, min_satisfaction) for window in stated]


def slow_periods(instance: Instance, kind: VehicleType) -> list[Period]:
    """Those in which a type is slower than usual. Where only periods have matrices, the quickest counts as usual."""
    own = instance.travel.profiles[kind.profile].traffic if kind.profile else None
    periods = instance.travel.traffic if own is None else own
    totals = [None if p.duration is None else p.duration.sum(where=np.isfinite(p.duration)) for p in periods]
    usual = instance.travel.duration
    sums = [total for total in totals if total is not None]
    quickest = usual.sum(where=np.isfinite(usual)) if usual is not None and sums else min(sums) if len(sums) > 1 else 0
    return [
        p
        for p, total in zip(periods, totals, strict=True)
        if ((p.speed_factor or 1) < 1 if total is None else total > quickest)
    ]


def load_outline(route: view.RouteView) -> str:
    """The load against the route's own duration, as the points of a polygon in a box of 100 by 100."""
    axis, height = Axis(route.departure, route.end), Axis(0, capacity_of(route.vehicle))
    points, load = [(0.0, 0.0), (0.0, route.first_load)], route.first_load
    for stop in route.schedule:
        points += [(axis(stop.start), load), (axis(stop.leave), stop.load)]
        load = stop.load
    return _points((x, 100 - height(y)) for x, y in [*points, (100, load), (100, 0)])


def _convergence(whole: Sequence[Progress]) -> dict[str, object] | None:
    """From the last time that the plan came to serve more: only since then are its costs comparable."""
    if not whole:
        return None
    gains = (
        n for n, (a, b) in enumerate(pairwise(whole), 1) if b.unserved != a.unserved or b.cost > a.cost * (1 + 1e-9)
    )
    history = whole[(first := max(gains, default=0)) :]
    history = [*history[:: len(history) // _MAX_HISTORY_POINTS + 1], history[-1]]
    # On a logarithmic time axis, the first moments and the long tail both show.
    times = [math.log(max(point.seconds, 1e-4)) for point in history]
    across, down = Axis(times[0], times[-1]), Axis(history[0].cost, history[-1].cost)
    corners = [(across(time), down(point.cost)) for time, point in zip(times, history, strict=True)]
    steps = [
        step
        for (_, y), (x, next_y) in zip([corners[0], *corners], corners, strict=False)
        for step in ((x, y), (x, next_y))
    ]
    return {
        "points": _points([*steps, (100, corners[-1][1])]),
        "first": history[0],
        "last": history[-1],
        "is_cut": first > 0,
    }


def _points(points: Iterable[tuple[float, float]]) -> str:
    return " ".join(f"{x:g},{y:g}" for x, y in points)
