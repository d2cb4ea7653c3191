"""Instance and plan JSON, with one record a line."""

from __future__ import annotations

import json
import math
from typing import Any

import numpy as np

from .._errors import InputError
from .._model import fields as f
from .._model.instance import PARTS, Instance
from .._plan.records import Plan
from .._readers.json_text import VERSION


def instance_json(instance: Instance) -> str:
    content: dict[str, Any] = {"format": "sdvrp-instance", "version": VERSION} | f.as_fields(instance)
    content |= {name: f.as_fields(getattr(instance, name)) for name in ("rules", "costs")}
    content |= {name: [f.as_fields(record) for record in getattr(instance, name)] for name in PARTS}
    return _dump(content | {"travel": f.as_fields(instance.travel)}) + "\n"


def plan_json(plan: Plan) -> str:
    if plan._vehicle_numbers is not None:
        raise InputError("a plan from a .sol file has only node numbers; write check(instance, plan) instead")
    content = {"format": "sdvrp-plan", "version": VERSION, "feasible": plan.feasible, "cost": _stated(plan.cost)}
    if plan.bound is not None:
        content |= {"optimal": plan.optimal, "bound": plan.bound, "gap": plan.gap}
    content["routes"] = [
        _stated(route) | {"visits": [_stated(visit) for visit in route.visits]} for route in plan.routes
    ]
    content |= {
        name: [_stated(entry) for entry in getattr(plan, name)] for name in ("unserved", "skipped", "violations")
    }
    return _dump(content) + "\n"


def _stated(record: Any) -> dict[str, Any]:
    return {name: value for name in f.names_of(type(record)) if (value := getattr(record, name)) is not None}


def _plain(value: Any) -> Any:
    """Whole numbers lose their decimal point, and a missing road becomes null."""
    if isinstance(value, float):
        return None if value == math.inf else int(value) if value.is_integer() and abs(value) < 1e15 else value
    return value


def _dump(value: Any, indent: str = "") -> str:
    inner = indent + " "
    if isinstance(value, dict):
        if not any(isinstance(item, list | dict | np.ndarray) for item in value.values()):
            return json.dumps({name: _plain(item) for name, item in value.items()}, ensure_ascii=False)
        return (
            "{\n"
            + ",\n".join(f'{inner}"{name}": {_dump(item, inner)}' for name, item in value.items())
            + f"\n{indent}}}"
        )
    if isinstance(value, np.ndarray) and value.ndim == 1:
        return json.dumps([_plain(cell) for cell in value.tolist()])
    if isinstance(value, list | np.ndarray) and len(value):
        return "[\n" + ",\n".join(inner + _dump(item, inner) for item in value) + f"\n{indent}]"
    return json.dumps(_plain(value), ensure_ascii=False)
