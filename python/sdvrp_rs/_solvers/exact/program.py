"""A HiGHS model that can be solved under a time limit and stopped with Ctrl-C."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np

Term = Any
"""A variable or a linear expression of highspy's."""
_POLL_SECONDS = 0.05
_SECONDS_TO_STOP = 0.3


@dataclass
class Outcome:
    """The best solution's values, if there is one, and the lower bound: infinite if there is proven to be none."""

    values: list[float] | None = None
    bound: float = -math.inf


class Program:
    """A minimisation problem."""

    def __init__(self) -> None:
        self.highs: Any = highspy.Highs()
        settings = {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0, "mip_feasibility_tolerance": 1e-7}
        for name, value in settings.items():
            self.highs.setOptionValue(name, value)
        self.outcome = Outcome()

    def variable(self, name: str, most: float = math.inf, whole: bool = False) -> Term:
        kind = highspy.HighsVarType.kInteger if whole else highspy.HighsVarType.kContinuous
        return self.highs.addVariable(0, most, type=kind, name=name)

    def total(self, terms: Iterable[Term]) -> Term:
        return self.highs.qsum(terms)

    def require(self, *constraints: Any) -> None:
        for constraint in constraints:
            indices, values = constraint.unique_elements()
            self.highs.addRow(*constraint.bounds, len(indices), indices, values)

    def minimise(self, objective: Term) -> None:
        self.highs.setObjective(objective, highspy.ObjSense.kMinimize)

    def start_from(self, values: dict[int, float]) -> None:
        """A partial solution, by variable index, which HiGHS completes."""
        self.highs.setSolution(len(values), np.array(list(values), np.int32), np.array(list(values.values()), float))

    def solve(self, seconds: float | None, on_tick: Callable[[], None] = lambda: None) -> Outcome:
        """Solves on another thread, so this one can take Ctrl-C. `self.outcome` is current even then."""
        highs, stop = self.highs, threading.Event()
        outcome = self.outcome = Outcome()

        def on_solution(event: Any) -> None:
            outcome.values = list(event.data_out.mip_solution)

        def on_poll(event: Any) -> None:
            event.interrupt(stop.is_set())

        def run() -> None:
            highs.run()
            finished.set()

        highs.clearCallbacks()
        highs.cbMipImprovingSolution += on_solution
        highs.cbMipInterrupt += on_poll
        highs.setOptionValue("time_limit", math.inf if seconds is None else seconds)
        finished = threading.Event()
        threading.Thread(target=run).start()
        try:
            while not finished.wait(_POLL_SECONDS):
                on_tick()
        finally:
            stop.set()
            if finished.wait(_SECONDS_TO_STOP):
                self._read_outcome()
        return outcome

    def _read_outcome(self) -> None:
        statuses, status, info = highspy.HighsModelStatus, self.highs.getModelStatus(), self.highs.getInfo()
        if status == statuses.kInfeasible:
            self.outcome.bound = math.inf
        elif status in (statuses.kOptimal, statuses.kTimeLimit, statuses.kInterrupt):
            self.outcome.bound = info.mip_dual_bound
        if info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible:
            self.outcome.values = list(self.highs.getSolution().col_value)
