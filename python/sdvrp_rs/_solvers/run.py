"""One search in the core: its limits going in, and a priced plan coming out."""

from __future__ import annotations

import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from itertools import starmap
from operator import itemgetter
from typing import Any

from .._base.errors import InputError, quote
from .._base.garbage import collection_paused
from .._model import fields as f
from .._model.core_records import Call, CoreRoute
from .._model.instance import Instance
from .._model.units import Model, model_of
from .._plan.pricing import price
from .._plan.records import Plan, Progress
from .cores import usable_cores

_LARGE_PLAN = 5_000
_SEARCH_SHARE_IF_LARGE = 0.96
"""A plan of so many stops takes a few percent of its search's time to turn into records."""
NO_ROOM = "the search found no room for it"
EngineRoutes = list[tuple[int, list[Call], float | None]]
"""Each with its vehicle type, its calls and any departure."""


@dataclass(frozen=True)
class Run:
    """The validated limits of one call to `solve`."""

    time_limit: float | None = f.checked(f.ceiling)
    iterations: int | None = f.checked(f.whole(0, 2**62))
    seed: int = f.checked(f.whole(0, 2**64 - 1), 0)
    threads: int | None = f.checked(f.whole(1, 1024))
    on_progress: Callable[[Progress], object] | None = None
    began: float = 0.0

    def __post_init__(self) -> None:
        f.validate(self, "solve")
        if self.on_progress is not None and not callable(self.on_progress):
            raise InputError(f"solve: on_progress must be a function, not {quote(self.on_progress)}")

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self.began

    @property
    def seconds_left(self) -> float | None:
        return None if self.time_limit is None else max(self.time_limit - self.seconds, 0.0)


def run_core(
    instance: Instance,
    run: Run,
    name: str,
    engine: Callable[..., Any],
    argument: object,
    model: Model | None = None,
    to_plan: Callable[[EngineRoutes, str], Plan] | None = None,
) -> Plan:
    """`model` may be a part of the instance's. `to_plan` takes the routes, and the reason for leaving anyone out."""
    model = model or model_of(instance)
    problem, set_up, to_plan = model.core, run.seconds, to_plan or partial(plan_of, instance, model)

    def report(seconds: float, iteration: int, cost: float, unserved: int) -> None:
        if run.on_progress:
            run.on_progress(Progress(set_up + seconds, iteration, cost, unserved))

    seconds = run.seconds_left
    if seconds and len(model.customers) + min(sum(model.vehicle_loads), model.fleet_size) > _LARGE_PLAN:
        seconds = max(_SEARCH_SHARE_IF_LARGE * (run.time_limit or 0) - run.seconds, 0.0)
    limits = seconds, run.iterations, run.seed, run.threads or usable_cores()
    routes, history, iterations, error = engine(problem, argument, limits, report if run.on_progress else None)

    def finish() -> Plan:
        plan = to_plan(routes, "the search was interrupted" if error else NO_ROOM)
        progress = [Progress(set_up + seconds, *rest) for seconds, *rest in history]
        return replace(plan, history=progress, algorithm=name, iterations=iterations, seconds=run.seconds)

    try:
        plan = finish()
    except KeyboardInterrupt as interrupt:
        plan, error = finish(), interrupt
    if error:
        error.plan = plan
        raise error
    return plan


def plan_of(instance: Instance, model: Model, routes: EngineRoutes, no_room: str = NO_ROOM) -> Plan:
    """The plan for an engine's routes, in an order that does not depend on the engine's own."""
    with collection_paused():
        ordered = sorted(routes, key=itemgetter(0, 1))
        return price(instance, model, list(starmap(CoreRoute, ordered)), no_room)
