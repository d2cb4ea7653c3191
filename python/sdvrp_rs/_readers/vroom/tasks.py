"""VROOM's jobs and shipments, as customers."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

from ..._base.errors import InputError, located
from ..._model.vroom import Task
from .values import Entry

_PER_TYPE = ("service_per_type", "setup_per_type")
_STEP = ("id", "description", "location", "location_index", "setup", "service", "time_windows", *_PER_TYPE)
_SHIPMENT = ("pickup", "delivery", "amount", "skills", "priority")
_HIGHEST_PRIORITY = 100


class Order(NamedTuple):
    task: Task
    fields: dict[str, Any]
    """Its customer's, but for the place, the skip cost and the times by type."""
    windows: tuple[tuple[int, int], ...]
    service_per_type: dict[str, int]
    setup_per_type: dict[str, int]

    @property
    def has_setup(self) -> bool:
        return bool(self.fields["setup_time"]) or any(self.setup_per_type.values())

    @property
    def longest_stay(self) -> int:
        service: int = max([self.fields["service_time"], *self.service_per_type.values()])
        setup: int = max([self.fields["setup_time"], *self.setup_per_type.values()])
        return service + setup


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
            ends[0].fields["deliver_to"] = ends[1].fields["id"]
            yield from ends


def _order(kind: str, step: Entry, terms: Entry, amounts: tuple[list[int], list[int]], measures: list[str]) -> Order:
    if (place := step.place("location")) is None:
        raise InputError("it needs a location or a location_index")
    task = Task(kind, step.id, step.description, place, terms.whole("priority", most=_HIGHEST_PRIORITY), *amounts)
    fields: dict[str, Any] = {"id": customer_id(kind, task.id), "name": task.description, "skills": terms.skills()}
    fields |= {"setup_time": step.whole("setup"), "service_time": step.whole("service")}
    windows = step.windows()
    spans = [{"ready": start, "due": end} for start, end in windows]
    fields |= spans[0] if len(spans) == 1 else {"windows": spans}
    for name, own in zip(("delivery", "pickup"), amounts, strict=True):
        fields[name] = own[0] if own else 0
        fields[f"extra_{name}"] = {measure: n for measure, n in zip(measures[1:], own[1:], strict=True) if n}
    return Order(task, fields, windows, step.per_type("service_per_type"), step.per_type("setup_per_type"))
