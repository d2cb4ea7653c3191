"""Plan JSON."""

from __future__ import annotations

from typing import Any

from .._base.errors import InputError
from .._base.json_text import document
from .._model import fields as f
from .._plan.records import Plan


def plan_json(plan: Plan) -> str:
    if plan._vehicle_numbers is not None:
        raise InputError("a plan from a .sol file has only node numbers; write check(instance, plan) instead")
    content: dict[str, Any] = {"feasible": plan.feasible, "cost": _stated(plan.cost)}
    if plan.bound is not None:
        content |= {"optimal": plan.optimal, "bound": plan.bound, "gap": plan.gap}
    content["routes"] = [
        _stated(route) | {"visits": [_stated(visit) for visit in route.visits]} for route in plan.routes
    ]
    content |= {
        name: [_stated(entry) for entry in getattr(plan, name)] for name in ("unserved", "skipped", "violations")
    }
    return document("sdvrp-plan", content)


def _stated(record: Any) -> dict[str, Any]:
    return {name: value for name in f.names_of(type(record)) if (value := getattr(record, name)) not in (None, ())}
