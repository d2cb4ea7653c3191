"""The plan JSON format."""

from __future__ import annotations

from typing import Any

from ..._base.errors import InputError, located
from ..._model import fields as f
from ..._plan.records import BreakTaken, Cost, Plan, Reload, Route, Unserved, Violation, Visit
from ..json_text import document, listed

_PLAN_FIELDS = ("routes", "feasible", "cost", "unserved", "skipped", "violations", "optimal", "bound", "gap")
_figure = f.number(-1e308, 1e308)
_CHECKS: dict[str, f.Check] = {
    **dict.fromkeys(("customer", "vehicle_type", "depot"), f.identifier),
    **dict.fromkeys(("reason", "rule", "message"), f.text),
    **dict.fromkeys(("feasible", "optimal", "proven"), f.flag),
    **dict.fromkeys(("delivery", "pickup"), f.not_negative),
    **dict.fromkeys(("route", "vehicle", "number"), f.whole(1)),
    "after": f.whole(0),
    "extra_load": f.named(_figure),
}
_NESTED = ("routes", "visits", "reloads", "breaks", "cost", "unserved", "skipped", "violations")


def parse(text: str) -> Plan:
    content = _fields(document(text, "sdvrp-plan"), _PLAN_FIELDS, "plan", _NESTED)
    content.pop("gap", None)
    routes = []
    for number, source in enumerate(listed(content, "routes"), 1):
        with located(f"route {number}"):
            route = _fields(source, f.names_of(Route), "route", _NESTED)
            route["visits"] = [_record(Visit, visit, "visit", "customer") for visit in listed(route, "visits")]
            for name, part, key in (("reloads", Reload, "after"), ("breaks", BreakTaken, "number")):
                route[name] = [
                    _record(part, entry, name, key) for entry in (listed(route, name) if name in route else ())
                ]
            routes.append(Route(**route))
    for name, kind, *needed in (
        ("unserved", Unserved, "customer"),
        ("skipped", Unserved, "customer"),
        ("violations", Violation, "rule", "message"),
    ):
        if name in content:
            content[name] = [_record(kind, entry, name, *needed) for entry in listed(content, name)]
    content["cost"] = _record(Cost, content.get("cost", {}), "cost")
    content["routes"] = routes
    return Plan(**content)


def _fields(source: Any, names: tuple[str, ...], label: str, nested: tuple[str, ...] = ()) -> dict[str, Any]:
    stated = ((name, value) for name, value in f.known_fields(source, names, label).items() if value is not None)
    return {name: value if name in nested else _CHECKS.get(name, _figure)(name, value) for name, value in stated}


def _record(kind: type, source: Any, label: str, *needed: str) -> Any:
    content = _fields(source, f.names_of(kind), label)
    for name in needed:
        if name not in content:
            raise InputError(f"{label}: {name} is missing")
    return kind(**content)
