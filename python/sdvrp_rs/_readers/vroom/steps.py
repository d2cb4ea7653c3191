"""A vehicle's `steps`: a route to start from, or in plan mode the route to keep."""

from __future__ import annotations

from collections.abc import Collection, Sequence

from ..._base.errors import InputError, located
from ..._model import fields as f
from ..._model.vroom import Break, Step
from .tasks import customer_id
from .values import Entry

_FIELDS = ("type", "id", "service_at", "service_after", "service_before")
_step_type = f.one_of("start", "job", "pickup", "delivery", "break", "end")


class StepReader:
    """It remembers the tasks that it has seen, since each may be in only one route."""

    def __init__(self, customers: Collection[str], is_plan_mode: bool) -> None:
        self._customers, self._is_plan_mode = customers, is_plan_mode
        self._planned: set[str] = set()

    def read(self, vehicle: Entry, breaks: Sequence[Break]) -> list[Step]:
        """With a start and an end, unless there are none at all. Only plan mode is told where breaks go."""
        sources, steps = vehicle.listed("steps"), list[Step]()
        for position, source in enumerate(sources):
            with located(f"steps[{position}]"):
                # A client may send back the steps of an answer, with all their figures.
                is_from_an_answer = isinstance(source, dict) and "arrival" in source
                entry = Entry(source, "step", None if is_from_an_answer else _FIELDS)
                kind = _step_type("type", entry.required("type"))
                if kind == "start" and position > 0:
                    raise InputError("the start must be the first step")
                if kind == "end" and position < len(sources) - 1:
                    raise InputError("the end must be the last step")
                if kind != "break" or self._is_plan_mode:
                    steps.append(_with_limits(self._step(kind, entry, breaks, steps), entry))
        if sources and not (steps and steps[0].kind == "start"):
            steps.insert(0, Step("start"))
        if sources and steps[-1].kind != "end":
            steps.append(Step("end"))
        return steps

    def _step(self, kind: str, entry: Entry, breaks: Sequence[Break], earlier: list[Step]) -> Step:
        if kind in ("start", "end"):
            return Step(kind)
        if kind == "break":
            return Step(kind, break_index=_break_index(entry.id, breaks, earlier))
        customer = customer_id(kind, entry.id)
        if customer not in self._customers:
            raise InputError(f"there is no {customer}")
        if customer in self._planned:
            raise InputError(f"{customer} is in the steps twice")
        self._planned.add(customer)
        return Step("visit", customer)


def _break_index(break_id: int, breaks: Sequence[Break], earlier: list[Step]) -> int:
    indices = [index for index, each in enumerate(breaks) if each.id == break_id]
    if not indices:
        raise InputError(f"the vehicle has no break {break_id}")
    taken = {step.break_index for step in earlier if step.kind == "break"}
    return next((index for index in indices if index not in taken), indices[0])


def _with_limits(step: Step, entry: Entry) -> Step:
    def given(*names: str) -> list[int]:
        return [entry.whole(name) for name in names if name in entry]

    return step._replace(
        after=max(given("service_at", "service_after"), default=None),
        before=min(given("service_at", "service_before"), default=None),
    )
