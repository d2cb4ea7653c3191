"""The exact solver: the whole model as a MILP, solved by HiGHS. docs/exact.md states the formulation."""

from __future__ import annotations

import os
from importlib.util import find_spec

from ..._base.errors import InputError
from ..._base.limits import MAX_EXACT_VEHICLES
from ..._model.instance import Instance
from ..._model.units import model_of
from ..._plan.records import Plan
from ..._plan.resolve import require_instance
from ..refusals import fields_beyond, refuse
from ..run import Run

MAX_CUSTOMERS = 25
MAX_SPLIT_CUSTOMERS = 15


def prove(instance: Instance, run: Run, initial: Plan | None) -> Plan:
    """The best plan, with a lower bound on all others."""
    _require_small(instance)
    from .proof import Proof

    return Proof(instance, run).carry_out(initial)


def write_milp(instance: Instance, path: str | os.PathLike[str]) -> None:
    """Writes the instance as a mixed-integer program, in an .lp or .mps file. Needs the `exact` extra."""
    require_instance(instance)
    _require_small(instance)
    from .export import write

    write(instance, path)


def _require_small(instance: Instance) -> None:
    refuse("the exact solver", fields_beyond("exact", instance))
    model = model_of(instance)
    orders = model.nodes[model.depots :]
    can_split = any(order.max_visits > 1 for order in orders)
    limit, where = (MAX_SPLIT_CUSTOMERS, "with") if can_split else (MAX_CUSTOMERS, "without")
    if len(orders) > limit:
        raise InputError(
            f"the exact solver's limit is {limit} customers {where} splitting, and there are {len(orders)}; "
            "use the algorithm 'auto'"
        )
    capacity = max(max(vehicle.capacity for vehicle in model.vehicles), 1)
    loads = -(-max(sum(order[:2][kind] for order in orders) for kind in (0, 1)) // capacity)
    needed = max(min(loads, model.fleet_size), len(model.vehicles))
    if needed > MAX_EXACT_VEHICLES:
        raise InputError(
            f"the exact solver's limit is {MAX_EXACT_VEHICLES} vehicles, and this takes {needed}; "
            "use the algorithm 'auto'"
        )
    if not find_spec("highspy"):
        raise InputError("the exact solver needs HiGHS: install the 'exact' extra, or run pip install highspy")
