"""Plan JSON."""

from __future__ import annotations

from functools import cache
from operator import attrgetter
from typing import Any

from .._base.clock import time_text
from .._base.errors import InputError
from .._base.json_text import as_dict, document
from .._model import fields as f
from .._plan.records import FORMAT, Plan
from .._plan.route import ACTUAL_TIMES

_ONLY_IF_SET = ("early", "late", "unpreferred", "locked", "down", "retry")


def plan_json(plan: Plan) -> str:
    return document(FORMAT, _content(plan))


def plan_to_dict(plan: Plan) -> dict[str, Any]:
    return as_dict(FORMAT, _content(plan))


def _content(plan: Plan) -> dict[str, Any]:
    if plan._vehicle_numbers is not None:
        raise InputError("a plan from a .sol file has only node numbers; write check(instance, plan) instead")
    content: dict[str, Any] = {"feasible": plan.feasible, "cost": plan.cost}
    if plan.bound is not None:
        content |= {"optimal": plan.optimal, "bound": plan.bound, "gap": plan.gap}
    content |= settings_of(plan)
    if plan.short_of_margin:
        content["short_of_margin"] = plan.short_of_margin
    content["routes"] = [stated(route) | {"visits": [stated(visit) for visit in route.visits]} for route in plan.routes]
    if plan.idle:
        content["idle"] = [stated(route) for route in plan.idle]
    for name in ("unserved", "skipped", "violations"):
        content[name] = [stated(entry) for entry in getattr(plan, name)]
    if plan.algorithm or plan.iterations or plan.seconds or plan.history:
        content["run"] = _run_of(plan)
    return content


def _run_of(plan: Plan) -> dict[str, Any]:
    """Wall times differ between runs of one seed, so they are kept apart from the plan itself."""
    history = [progress._asdict() for progress in plan.history]
    return {"algorithm": plan.algorithm, "iterations": plan.iterations, "seconds": plan.seconds, "history": history}


def settings_of(plan: Plan) -> dict[str, Any]:
    """What the plans that go on from it need to know of the whole."""
    settings: dict[str, Any] = {"days": plan.days or None, "today": plan.today, "now": plan.now}
    settings |= {"date": plan.date, "time_zone": plan.time_zone, "margin": plan.margin or None}
    return {name: value for name, value in settings.items() if value is not None}


@cache
def _getter(names: tuple[str, ...]) -> attrgetter[tuple[Any, ...]]:
    return attrgetter(*names)


def stated(record: Any) -> dict[str, Any]:
    """The fields that say something."""
    names = f.names_of(type(record))
    values = zip(names, _getter(names)(record), strict=True)
    fields = {
        name: value
        for name, value in values
        if value is not None and (value or (name not in _ONLY_IF_SET and value != ()))
    }
    if not fields.keys().isdisjoint(ACTUAL_TIMES):
        # In a plan that is not yet checked, these may still be clock times.
        fields |= {name: time_text(fields[name]) for name in ACTUAL_TIMES if name in fields}
    return fields
