"""The dispatcher's screens and the driver's page, as HTML. The templates escape all text."""

from __future__ import annotations

import datetime as dt
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from ...._base.interface import InputError
from ...._writers.interface import DriverSheet, actuals, driver_sheets, rules_in_force
from ..forms import View
from ..work.open_day import OpenDay
from ..work.reporting import closed, unreported
from ..work.stored_plans import vehicle_of
from . import layers
from .customers import customer_lines
from .lanes import COLOURS, Lane, lane_of
from .lists import Page
from .orders import Orders
from .parts import WHOLE, Parts, digest_of, templates
from .routes import Routes
from .set_up import settings_of, vehicles_of
from .wording import Wording, date_words

Values = dict[str, Any]
"""For a template. Its `layers` and its `map` go to the page's map."""


def for_dispatcher(day: OpenDay, view: View) -> dict[str, Any]:
    """By default, the screen of the plan if there is one."""
    words, parts, is_readable = Wording(day.workday), Parts(), day.workday.instance is not None
    has_plan = bool(day.version.plan and is_readable)
    screen = "plan" if day.day.is_proposed else view.screen or ("plan" if has_plan else "orders")
    is_ready = screen in _WHILE_UNREADABLE or (is_readable if screen == "plan" else has_plan and not day.instance.days)
    values = _SCREENS[screen](day, view, words) if is_ready else {}
    shared = {"day": day, "standing": day.day.standing, "view": view, "w": words, "part": parts, "screen": screen}
    parts(WHOLE, templates().get_template(f"{screen if is_ready else 'not_yet'}.html").render(shared | values))
    drawn: dict[str, str] = values.get("layers", {}) if values.get("map") else {}
    digests = {f"layer {name}": digest_of(layer) for name, layer in drawn.items()}
    lacking = (name for name in drawn if view.digests.get(f"layer {name}") != digests[f"layer {name}"])
    return {
        "name": day.day.file_name,
        "title": _title(day),
        "screen": screen,
        "parts": parts.lacking(view.digests),
        "digests": parts.digests | digests,
        "map": values.get("map"),
        "layers": {name: drawn[name] for name in lacking},
        "selected": [own.id for own in values["routes"].selected] if "routes" in values else None,
        "is_in_miles": words.notation.distance == "mi",
        "has_am_and_pm": words.notation.has_am_and_pm,
    }


def _title(day: OpenDay) -> str:
    facts = day.facts
    return "" if facts.date is None else f"Week from {date_words(facts.date)}" if facts.days else date_words(facts.date)


def _orders(day: OpenDay, view: View, words: Wording) -> Values:
    return {"orders": Orders(day, view, words)}


def _customers(day: OpenDay, view: View, words: Wording) -> Values:
    lines = customer_lines(day, words)
    kind = layers.kind_of_map([line.place for line in lines if line.place])
    return {"lines": lines, "page": Page(lines, view), "map": kind, "layers": layers.of_customers(lines, view.record)}


def _fleet(day: OpenDay, view: View, words: Wording) -> Values:
    vehicles = vehicles_of(day, words)
    return {
        "vehicles": vehicles,
        "chosen": next((own for own in vehicles if own.id == view.record), next(iter(vehicles), None)),
    }


def _settings(day: OpenDay, view: View, words: Wording) -> Values:
    instance = day.workday.instance
    return {"form": settings_of(day, words), "rules": rules_in_force(instance) if instance else []}


def _with_map(day: OpenDay, view: View, words: Wording) -> Values:
    routes, kind = Routes(day, view, words), layers.kind_of_map(day.instance.depots)
    return {
        "routes": routes,
        "colours": COLOURS,
        "map": kind,
        "layers": layers.of_routes(day, routes, words) if kind else {},
    }


def _handout(day: OpenDay, view: View, words: Wording) -> Values:
    return {"routes": Routes(day, view, words)}


def _loading(day: OpenDay, view: View, words: Wording) -> Values:
    routes = Routes(day, view, words)
    return {"routes": routes, "sheets": [(lane, _sheet_of(day, lane)) for lane in routes.shown_lanes]}


def _review(day: OpenDay, view: View, words: Wording) -> Values:
    values: Values = {"routes": Routes(day, view, words), "failure": None, "put_off": Orders(day, view, words).put_off}
    try:
        outcome = closed(day)
    except InputError as error:
        return values | {"failure": str(error)}
    visits = actuals.by_visit(outcome)
    still_open = [call for route in day.plan.routes for call in unreported(day, route)]
    left = (*outcome.done.unserved, *outcome.done.skipped)
    return values | {"visits": visits, "totals": actuals.by_route(visits), "left": left, "unreported": still_open}


_SCREENS: dict[str, Callable[[OpenDay, View, Wording], Values]] = {
    "orders": _orders,
    "customers": _customers,
    "fleet": _fleet,
    "settings": _settings,
    "plan": _with_map,
    "handout": _handout,
    "loading": _loading,
    "news": _with_map,
    "review": _review,
}
_WHILE_UNREADABLE = ("orders", "customers", "fleet", "settings")


def _sheet_of(day: OpenDay, lane: Lane) -> DriverSheet:
    """Its alerts are about the stops that are still to come."""
    over = {stop.call.customer for stop in lane.stops if not stop.is_open}
    faults = [*lane.faults, *(fault for fault in day.plan.violations if fault.route is None)]
    violations = [fault for fault in faults if fault.customer not in over]
    unserved = [entry for entry in day.plan.unserved if entry.customer not in over]
    return driver_sheets(
        replace(day.plan, routes=[lane.followed], violations=violations, unserved=unserved), [lane.route]
    )[0]


def for_driver(day: OpenDay | None, vehicle: str | None, clock: dt.datetime | None) -> str:
    """It shows one route, and nothing of the others."""
    template = templates().get_template("driver.html")
    vehicles = list(map(vehicle_of, day.plan.routes)) if day and day.workday.instance and day.version.plan else []
    if day is None or vehicle is None or vehicle not in vehicles:
        return template.render(lane=None)
    lane = lane_of(day, vehicles.index(vehicle), day.time_on(clock))
    return template.render(
        day=day,
        lane=lane,
        planned_calls=day.stored_routes[vehicle].calls,
        sheet=_sheet_of(day, lane),
        title=_title(day),
        w=Wording(day.workday),
    )
