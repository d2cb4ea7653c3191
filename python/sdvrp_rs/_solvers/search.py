"""The default engine, from nothing or from an earlier plan."""

from __future__ import annotations

from .. import _core
from .._model.instance import Instance
from .._plan.records import Plan
from .run import Run, run_core


def search(
    instance: Instance, run: Run, initial: Plan | None, now: float | None = None, change_cost: float = 0
) -> Plan:
    if initial is None:
        return run_core(instance, run, "auto", _core.search, [])
    from .replan.again import search_again

    return search_again(instance, run, initial, now, change_cost)
