"""The plan JSON format."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, TypeVar

from ..._base.errors import InputError, located
from ..._model import fields as f
from ..._plan.records import FORMAT, Cost, Plan, Progress, Unserved, Violation
from ..._plan.route import BreakTaken, Rates, Reload, RestTaken, Route, Visit
from ..._plan.validation import check_of
from ..json_text import document, listed, load

Record = TypeVar("Record")
_PLAN_FIELDS = (
    "routes",
    "idle",
    "now",
    "days",
    "today",
    "date",
    "time_zone",
    "margin",
    "short_of_margin",
    "feasible",
    "cost",
    "unserved",
    "skipped",
    "violations",
    "optimal",
    "bound",
    "gap",
    "run",
)
_NESTED = (
    "routes",
    "idle",
    "visits",
    "reloads",
    "breaks",
    "rests",
    "rates",
    "cost",
    "unserved",
    "skipped",
    "violations",
    "run",
)
_steps = f.whole(0, 2**64 - 1)
_RUN_CHECKS = {"algorithm": f.text, "iterations": _steps, "seconds": f.not_negative}
_PROGRESS_CHECKS = {"seconds": f.not_negative, "iteration": _steps, "cost": check_of("cost"), "unserved": f.whole(0)}


def parse(text: str) -> Plan:
    return plan_from_dict(load(text))


def plan_from_dict(source: Any) -> Plan:
    if isinstance(source, Mapping) and {"code", "summary"} <= source.keys():
        raise InputError(
            "this is VROOM's answer, which is not read as a plan; use the plan's own JSON, or put the routes in the "
            "vehicles' steps, with options.c to check them"
        )
    content = _fields(document(source, FORMAT), _PLAN_FIELDS, "plan", _NESTED)
    content.pop("gap", None)
    routes = []
    for number, route in enumerate(listed(content, "routes"), 1):
        with located(f"route {number}"):
            routes.append(route_from(route))
    if "idle" in content:
        with located("idle"):
            content["idle"] = [idle_from(entry) for entry in listed(content, "idle")]
    for name, kind, *needed in (
        ("unserved", Unserved, "customer"),
        ("skipped", Unserved, "customer"),
        ("violations", Violation, "rule", "message"),
    ):
        if name in content:
            content[name] = [_record(kind, entry, name, *needed) for entry in listed(content, name)]
    content["cost"] = _record(Cost, content.get("cost", {}), "cost")
    content["routes"] = routes
    if "run" in content:
        content |= _run_from(content.pop("run"))
    return Plan(**content)


def _run_from(source: Any) -> dict[str, Any]:
    """The fields of a `Plan` that say how it was found."""
    run = f.known_fields(source, (*_RUN_CHECKS, "history"), "run")
    fields = {
        name: check(f"run: {name}", run[name]) for name, check in _RUN_CHECKS.items() if run.get(name) is not None
    }
    if run.get("history") is not None:
        fields["history"] = [_progress_from(entry) for entry in listed(run, "history")]
    return fields


def _progress_from(source: Any) -> Progress:
    entry = f.known_fields(source, Progress._fields, "an entry of history")
    return Progress(**{name: check(f"history: {name}", entry.get(name)) for name, check in _PROGRESS_CHECKS.items()})


def route_from(source: Any) -> Route:
    route = _fields(source, f.names_of(Route), "route", _NESTED)
    route["visits"] = [visit_from(visit) for visit in listed(route, "visits")]
    for name, part, key in (
        ("reloads", Reload, "after"),
        ("breaks", BreakTaken, "number"),
        ("rests", RestTaken, "start"),
    ):
        route[name] = [_record(part, entry, name, key) for entry in (listed(route, name) if name in route else ())]
    if "rates" in route:
        route["rates"] = _record(Rates, route["rates"], "rates")
    return Route(**route)


def visit_from(source: Any) -> Visit:
    return _record(Visit, source, "visit", "customer")


def idle_from(source: Any) -> Route:
    vehicle = _fields(source, ("number", "vehicle_type", "vehicle", "down", "day"), "vehicle")
    return _record(Route, vehicle, "vehicle", "vehicle_type", "vehicle")


def _fields(source: Any, names: tuple[str, ...], label: str, nested: tuple[str, ...] = ()) -> dict[str, Any]:
    stated = ((name, value) for name, value in f.known_fields(source, names, label).items() if value is not None)
    return {name: value if name in nested else check_of(name)(name, value) for name, value in stated}


def _record(kind: type[Record], source: Any, label: str, *needed: str) -> Record:
    content = _fields(source, f.names_of(kind), label)
    for name in needed:
        if name not in content:
            raise InputError(f"{label}: {name} is missing")
    return kind(**content)
