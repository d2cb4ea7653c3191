"""Ids for the orders that one customer has on different days."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

from ..._base.errors import InputError, quote
from ..._base.text import counted
from .entries import Line, Record


def with_ids_by_day(lines: Sequence[Line]) -> dict[str, str]:
    """Gives a customer's orders for different days an id each, such as "Inn Tue". Returns the customer's id by each."""
    by_customer = defaultdict[str, dict[str, Record]](dict)
    names = [_name_of_days(line.values) for line in lines]
    for position, line in enumerate(lines):
        stops = by_customer[line.values["id"]]
        # A later line may leave blank what an earlier one says.
        names[position] = names[position] if names[position] or not stops else next(reversed(stops))
        stops.setdefault(names[position], line.values)
    origins = {}
    for line, name in zip(lines, names, strict=True):
        if len(by_customer[customer := line.values["id"]]) > 1 and name:
            line.values["id"] = f"{customer} {name}"
            origins[line.values["id"]] = customer
    if taken := next((name for name in origins if name in by_customer), None):
        raise InputError(
            f"{quote(taken)} is the id of a customer, and of an order of {quote(origins[taken])}; rename the first"
        )
    for line in lines:
        if "after_orders" in line.values:
            line.values["after_orders"] = [
                _on_its_days(name, line, by_customer) for name in line.values["after_orders"]
            ]
        if "deliver_to" in line.values:
            line.values["deliver_to"] = _on_its_days(line.values["deliver_to"], line, by_customer)
    return origins


def _name_of_days(values: Record) -> str:
    days = values.get("days") or [day for pattern in values.get("patterns", ()) for day in pattern]
    return "" if not days else days[0] if len(days) == 1 else f"{days[0]} to {days[-1]}"


def _on_its_days(customer: str, line: Line, by_customer: dict[str, dict[str, Record]]) -> str:
    """The id of that one of a customer's orders which a `line` can share a day with."""
    stops = list(by_customer.get(customer, {}).values())
    if len(stops) < 2:
        return customer
    own = line.values.get("days")
    shared = [stop["id"] for stop in stops if own is None or set(own) & set(stop.get("days") or own)]
    if len(shared) != 1:
        raise InputError(
            f"{quote(customer)} has {counted(len(shared), 'order')} on this row's days, and it must name one",
            at=line.place(),
        )
    return str(shared[0])
