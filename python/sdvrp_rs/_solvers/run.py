"""One search in the core: its limits going in, and a priced plan coming out."""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, NamedTuple

from .. import _core
from .._base.errors import InputError, quote
from .._base.notation import said_time
from .._model import fields as f
from .._model.instance import clock_of
from .._plan.changes import with_changes
from .._plan.pricing import plan_of
from .._plan.reasons import NO_ROOM
from .._plan.records import Cheapest, Plan, Progress
from .._plan.words import Words

if TYPE_CHECKING:
    from .._core import _Outcome

_LARGE_PLAN = 5_000
_SEARCH_SHARE_IF_LARGE = 0.96
"""A plan of so many stops takes a few percent of its search's time to turn into records."""


@dataclass
class RouteWatcher:
    """An `on_progress` that is also told the ids along each route of the best plan."""

    on_progress: Callable[[Progress], object]
    routes: Sequence[Sequence[str]] = ()

    def __call__(self, progress: Progress) -> None:
        self.on_progress(progress)


class Limits(NamedTuple):
    """As the core reads them."""

    seconds: float | None
    iterations: int | None
    seed: int
    threads: int
    balance: float | None
    """As a share of the cost."""
    margin: float


@dataclass(frozen=True)
class Run:
    """The validated limits of one call to `solve`."""

    time_limit: float | None = f.checked(f.ceiling)
    iterations: int | None = f.checked(f.whole(0, 2**62))
    seed: int = f.checked(f.whole(0, 2**64 - 1), 0)
    threads: int | None = f.checked(f.whole(1, 1024))
    on_progress: Callable[[Progress], object] | None = None
    began: float = 0.0
    balance: float | None = f.checked(f.number(0, 1000))
    margin: float | None = f.checked(f.not_negative)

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
    words: Words, run: Run, name: str, engine: Callable[..., _Outcome], *arguments: object, earlier: Plan | None = None
) -> Plan:
    """Runs an `engine` of the core with its further `arguments`. `earlier` is the plan that it goes on from."""
    model = words.model
    problem, set_up = model.core, run.seconds

    def report(seconds: float, iteration: int, cost: float, unserved: int, routes: list[list[int]]) -> None:
        if isinstance(run.on_progress, RouteWatcher):
            run.on_progress.routes = [[words.id_of(n) for n in route if n < len(model.nodes)] for route in routes]
        if run.on_progress:
            run.on_progress(Progress(set_up + seconds, iteration, cost, unserved))

    seconds = run.seconds_left
    if seconds and len(model.customers) + min(sum(model.vehicle_loads), model.fleet_size) > _LARGE_PLAN:
        seconds = max(_SEARCH_SHARE_IF_LARGE * (run.time_limit or 0) - run.seconds, 0.0)
    threads, balance = run.threads or _core.usable_cores(), run.balance and run.balance / 100
    limits = Limits(seconds, run.iterations, run.seed, threads, balance, run.margin or 0.0)
    outcome = engine(problem, limits, report if run.on_progress else None, *arguments)
    checked, error = outcome["checked"], outcome["error"]

    def finish() -> Plan:
        when = "" if checked["now"] is None else f" after {said_time(checked['now'], clock_of(words.instance))}"
        if when:
            when += words.on_day(checked["today"])
        plan, past = plan_of(words, checked, "the search was interrupted" if error else NO_ROOM + when), 0.0
        if earlier and outcome["changes"]:
            plan = with_changes(plan, earlier, words, checked, outcome["changes"])
            # The search saw only the cost of what is left.
            past = plan.cost.total - outcome["history"][-1]["cost"] if outcome["history"] else 0.0
        if cheapest := outcome["cheapest"]:
            plan = replace(plan, _cheapest=Cheapest(cheapest["cost"], tuple(cheapest["durations"])))
        history = [
            Progress(set_up + best["seconds"], best["iteration"], past + best["cost"], best["unserved"])
            for best in outcome["history"]
        ]
        return replace(plan, history=history, algorithm=name, iterations=outcome["iterations"], seconds=run.seconds)

    try:
        plan = finish()
    except KeyboardInterrupt as interrupt:
        plan, error = finish(), interrupt
    if error:
        error.plan = plan  # type: ignore[attr-defined]
        raise error
    return plan
