"""Pricing and checking any plan against an instance."""

from __future__ import annotations

import math

from .. import _core
from .._base.errors import warn
from .._base.text import figure
from .._model.instance import Instance
from .changes import with_changes
from .clocks import on_one_clock
from .pricing import plan_of
from .records import Plan, PlanSource, as_plan
from .reports import vet_reports
from .resolve import require_instance, resolve

_LEFT_OUT = "the plan leaves it out"


def check(instance: Instance, plan: PlanSource, *, retime: bool = False) -> Plan:
    """Prices `plan` afresh. The result lists the rules that it breaks in `violations`.

    Args:
        plan: A plan, its file, its `to_dict()`, or its `to_records()` as a list or a data frame. Its past stands as it
            is recorded or reported. Other times that it leaves out are chosen at least cost.
        retime: Keeps the order and the departures, and lets delays accumulate, to show who would be late.
    """
    plan = as_plan(plan)
    require_instance(instance)
    instance, plan = on_one_clock(instance, plan)
    retime = retime or bool(plan._listing and plan._listing.has_new_outcomes)
    stated, words, unknown = resolve(instance, plan, "retime" if retime else "check")
    vet_reports(words, stated)
    if retime:
        found = _core.retime(words.model.core, stated)
        retimed = plan_of(words, found["checked"], _LEFT_OUT, unknown)
        return with_changes(retimed, plan, words, found["checked"], found["changes"])
    checked = plan_of(words, _core.check(words.model.core, stated), _LEFT_OUT, unknown)
    claimed = plan.cost.total
    if claimed and not math.isclose(claimed, checked.cost.total, rel_tol=1e-7, abs_tol=1e-6):
        warn(f"the plan states a cost of {figure(claimed)}; for this instance it costs {figure(checked.cost.total)}")
    return checked


def split_savings(instance: Instance, plan: Plan) -> dict[str, float]:
    """By customer, what its split saves. See rust/src/check/savings.rs."""
    stated, words, _ = resolve(instance, plan)
    return {words.id_of(node): saving for node, saving in _core.split_savings(words.model.core, stated).items()}
