"""Pricing and checking any plan against an instance."""

from __future__ import annotations

import math
from typing import Any

from .._base.errors import warn
from .._model.instance import Instance
from .._readers import as_plan
from .._base.text import figure
from .changes import with_changes
from .follow import follow, without_objections_to_facts
from .pricing import price
from .records import Plan
from .resolve import resolve
from .words import Words

_LEFT_OUT = "the plan leaves it out"


def check(instance: Instance, plan: Plan | Any, *, retime: bool = False) -> Plan:
    """Prices `plan` afresh. The result lists the rules that it breaks in `violations`.

    Args:
        plan: A plan, its file, or its `to_records()`, as a list or a data frame. Times that it leaves out are chosen
            at least cost.
        retime: Keeps the order and the departures, and lets delays accumulate, to show who would be late.
    """
    plan = as_plan(plan)
    if retime:
        return _retimed(instance, plan)
    model, core_routes, unknown = resolve(instance, plan)
    checked = price(instance, model, core_routes, _LEFT_OUT, unknown)
    claimed = plan.cost.total
    if claimed and not math.isclose(claimed, checked.cost.total, rel_tol=1e-7, abs_tol=1e-6):
        warn(f"the plan states a cost of {figure(claimed)}; for this instance it costs {figure(checked.cost.total)}")
    return checked


def _retimed(instance: Instance, plan: Plan) -> Plan:
    model, routes, unknown = follow(instance, plan)
    checked, words = (
        price(instance, model, [route.core for route in routes], _LEFT_OUT, unknown),
        Words(instance, model),
    )
    # A driver keeps to the times on the sheet, even where the model would have them start on arrival.
    facts: set[tuple[int, str | None]] = {
        (number, words.id_of(call[0]) if call[0] >= model.depots else None)
        for number, route in enumerate(routes, 1)
        for call in route.core.calls
    }
    return with_changes(without_objections_to_facts(checked, facts), instance, plan, None)
