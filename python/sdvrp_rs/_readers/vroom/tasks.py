"""VROOM's jobs and shipments, as customers."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from ..._base.errors import InputError, located, quote
from ..._model.vroom import Task
from .values import Entry

_PER_TYPE = ("service_per_type", "setup_per_type")
_STEP = ("id", "description", "location", "location_index", "setup", "service", "time_windows", *_PER_TYPE)
_SHIPMENT = ("pickup", "delivery", "amount", "skills", "priority")
_HIGHEST_PRIORITY = 100

Order = tuple[Task, dict[str, Any]]
"""With its customer's fields, but for the place and the skip cost."""


def customer_id(kind: str, number: int) -> str:
    """A job, a pickup and a delivery may share a number."""
    return f"{kind} {number}"


def read_tasks(problem: Entry, measures: list[str]) -> Iterator[Order]:
    count = len(measures)
    for label, job in problem.entries("jobs", "job", {*_STEP, *_SHIPMENT}):
        with located(label):
            is_old = "amount" in job and "delivery" not in job and "pickup" not in job
            amounts = job.amounts("amount" if is_old else "delivery", count), job.amounts("pickup", count)
            yield _order("job", job, job, amounts, measures)
    for label, shipment in problem.entries("shipments", "shipment", _SHIPMENT):
        with located(label):
            amount, nothing, ends = shipment.amounts("amount", count), [0] * count, []
            for kind, amounts in (("pickup", (nothing, amount)), ("delivery", (amount, nothing))):
                step = Entry(shipment.required(kind), kind, _STEP)
                with located(kind):
                    ends.append(_order(kind, step, shipment, amounts, measures))
            ends[0][1]["deliver_to"] = ends[1][1]["id"]
            yield from ends


def _order(kind: str, step: Entry, terms: Entry, amounts: tuple[list[int], list[int]], measures: list[str]) -> Order:
    step.refuse(*_PER_TYPE)
    if (place := step.place("location")) is None:
        raise InputError("it needs a location or a location_index")
    priority, windows = terms.whole("priority", most=_HIGHEST_PRIORITY), step.windows()
    for earlier, later in pairwise(windows):
        if later[0] <= earlier[1]:
            raise InputError(f"its time_windows {quote(list(earlier))} and {quote(list(later))} overlap")
    task = Task(kind, step.id, step.description, place, step.whole("setup"), step.whole("service"), priority, *amounts)
    fields: dict[str, Any] = {"id": customer_id(kind, task.id), "name": task.description, "skills": terms.skills()}
    fields |= {"setup_time": task.setup, "service_time": task.service}
    spans = [{"ready": start, "due": end} for start, end in windows]
    fields |= spans[0] if len(spans) == 1 else {"windows": spans}
    for name, own in zip(("delivery", "pickup"), amounts, strict=True):
        fields[name] = own[0] if own else 0
        fields[f"extra_{name}"] = {measure: n for measure, n in zip(measures[1:], own[1:], strict=True) if n}
    return task, fields
