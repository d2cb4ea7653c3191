"""A run of the exact solver: a start from the default engine, then a MILP that improves it or proves it."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import replace

from ... import _core
from ..._model.instance import Instance
from ..._model.units import model_of
from ..._plan.pricing import plan_of, priced
from ..._plan.records import Plan, Progress
from ..._plan.resolve import resolve
from ..._plan.words import Words
from ..run import Run
from ..search import as_start, search
from .arcs import ArcModel, Routes
from .partition import PartitionModel
from .relaxation import Relaxation

_START_SHARE = 0.2
_START_STEPS = 30_000
_PROGRESS_SECONDS = 0.1
_TOLERANCE = 1e-6


def first_plan(instance: Instance, run: Run, initial: Plan | None) -> tuple[Plan, Routes]:
    """The default engine's plan, and its routes if it is complete."""
    steps = _START_STEPS if run.iterations is None else run.iterations
    short = replace(run, time_limit=run.time_limit and run.time_limit * _START_SHARE, iterations=steps)
    plan = search(instance, short, initial and as_start(initial))
    return plan, [
        (route.who.vehicle, route.untimed)
        for route in resolve(instance, plan).plan.routes
        if plan.feasible and route.activities
    ]


class Proof:
    def __init__(self, instance: Instance, run: Run) -> None:
        self._instance, self._model, self._run = instance, model_of(instance), run
        self._milp: ArcModel | PartitionModel | None = None
        self._beyond = math.inf
        """A bound on the plans that the MILP leaves out."""
        self._floor = 0.0
        """A bound on all plans, from the relaxation or from enumeration."""
        self._reported = 0.0

    def carry_out(self, initial: Plan | None) -> Plan:
        self._best, start = first_plan(self._instance, self._run, initial)
        try:
            if self._model.customers and not any(entry.proven for entry in self._best.unserved):
                self._solve(start)
        except BaseException as error:
            error.plan = self._result()  # type: ignore[attr-defined]
            raise
        return self._result()

    def _solve(self, start: Routes) -> None:
        model, ceiling = self._model, self._best.cost.total if self._best.feasible else math.inf
        if all(order.max_visits == 1 for order in model.nodes):
            left = self._run.seconds_left
            columns, error = _core.list_routes(model.core, ceiling, left and left / 2)
            if error:
                raise error
            self._milp = None if columns is None else PartitionModel(model, columns)
        elif model.visit_cost and ceiling < math.inf and self._enumerate(ceiling):
            return
        if self._milp is None and self._run.seconds_left != 0:
            relaxation = Relaxation(model, ceiling, lambda: self._run.seconds_left)
            self._floor = relaxation.bound()
            if self._floor >= ceiling * (1 - _TOLERANCE):
                return
            fleet, self._beyond = relaxation.fleet(start)
            with suppress(TimeoutError):
                self._milp = ArcModel(model, fleet, is_too_late=lambda: self._run.seconds_left == 0)
        if self._milp:
            if start:
                self._milp.start_from(start)
            self._milp.program.solve(self._run.seconds_left, self._report)

    def _enumerate(self, ceiling: float) -> bool:
        """Whether the core's branch and bound settled the optimum, in half the time left."""
        left = self._run.seconds_left
        found = _core.enumerate_plans(self._model.core, ceiling, left and left / 2)
        if error := found["error"]:
            raise error
        cheaper = found["cheaper"] and plan_of(Words(self._instance, self._model), found["cheaper"])
        if not found["is_settled"] or (cheaper and not self._take(cheaper)):
            return False
        self._floor = self._best.cost.total
        return True

    def _report(self) -> None:
        if self._run.on_progress and self._run.seconds >= self._reported + _PROGRESS_SECONDS:
            self._reported = self._run.seconds
            self._take_solution()
            self._run.on_progress(self._progress(self._best))

    def _progress(self, plan: Plan) -> Progress:
        return Progress(self._run.seconds, self._best.iterations, plan.cost.total, len(plan.unserved))

    def _take_solution(self) -> None:
        if self._milp and (values := self._milp.program.outcome.values):
            self._take(priced(self._instance, self._model, [(*route, None) for route in self._milp.routes(values)]))

    def _take(self, plan: Plan) -> bool:
        """Routes are priced like any others, so that a solver's tolerances can never let a broken plan through."""
        best = self._best
        is_better = plan.feasible and (not best.feasible or plan.cost.total < best.cost.total * (1 - 1e-12))
        if is_better:
            self._best = replace(plan, history=[*best.history, self._progress(plan)], iterations=best.iterations)
        return is_better

    def _result(self) -> Plan:
        self._take_solution()
        plan = replace(self._best, algorithm="exact", seconds=self._run.seconds)
        bound = max(min(self._milp.program.outcome.bound, self._beyond) if self._milp else 0.0, self._floor, 0.0)
        if not plan.feasible:
            if bound < math.inf:
                return replace(plan, bound=bound or None)
            reason = "no plan serves every required customer, as the exact solver proved"
            return replace(plan, unserved=[replace(entry, reason=reason, proven=True) for entry in plan.unserved])
        total = plan.cost.total
        slack = _TOLERANCE * max(total, 100)
        # A bound above a valid plan's cost is numerical trouble, and proves nothing.
        bound = 0.0 if bound > total + slack else bound
        is_optimal = total <= bound + slack
        return replace(plan, optimal=is_optimal, bound=total if is_optimal else bound)
