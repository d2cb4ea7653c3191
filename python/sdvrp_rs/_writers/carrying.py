"""Orders on their way from one of a dispatcher's days to another: what a day leaves, and a week's share for a day."""

from __future__ import annotations

import json
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from .._base.clock import Stamp
from .._base.json_text import document
from .._model import fields as f
from .._model.instance import Instance
from .._model.records import Customer
from .._plan.records import Plan, Unserved
from .._readers.dispatch.inheritance import Leftovers
from .._readers.dispatch.order_rows import OrderRow
from .._readers.dispatch.workday import Workday
from .._readers.matrices.nodes import for_nodes
from .._readers.orders import storage
from .._readers.orders.day_cells import FIELDS
from .._readers.orders.entries import FORMAT, Book, Entry, Record
from .leftover_orders import remaining_orders
from .view import instance_of

LEFT_OVER = "Left over"
"""The heading of the note that says why."""
_KINDS = ("delivery", "pickup")
_PLACES = 6
_OF_DAYS = (*FIELDS, "closed_days", "days_apart", "same_vehicle")
_NO_DAYS: dict[str, Any] = {"days": None, "frequency": 1, "patterns": (), "days_apart": 1, "same_vehicle": False}
Amounts = tuple[float, float]
"""A delivery and a pickup."""


def leftovers_of(day: Workday, left: Sequence[Unserved] | None, name: str) -> Leftovers:
    """What is `left` of a day of that `name`. With None, it was never planned, and passes on what it had taken in."""
    live = [row for row in day.rows if not row.entry.values.get("cancelled")]
    orders, stops = [row.entry.values for row in live if row.is_for_later], list[Mapping[str, Any]]()
    if left is None:
        orders += [_undated(row.entry.values) for row in live if row.origin == "carried" and not row.is_for_later]
        stops += day.inheritance.leftovers.stops
    elif day.instance:
        rows, still_open = _rows_of_plain_stops(day, day.instance), {entry.customer for entry in left}
        for entry in (entry for entry in left if entry.customer in rows):
            for _, values in _shares(rows[entry.customer], (entry.delivery, entry.pickup)):
                notes = {**values.get("notes", {}), LEFT_OVER: f"from {name}: {entry.reason}"}
                orders.append(_after_only(_undated(values), still_open) | {"notes": notes})
        others = [entry for entry in left if entry.customer not in rows]
        stops += [_stop_left(stop, name) for stop in remaining_orders(day.instance, others)]
    if day.source.text is not None:
        return Leftovers(day.inheritance.leftovers.book, stops)
    named = {order["customer"] for order in orders}
    # As the files had them, since that is how a later day knows them again.
    known = {own.values["id"]: own for book in (day.book, day.completed) if book for own in book.customers}
    customers = [Entry(own.values) for name, own in known.items() if name in named]
    return Leftovers(Book(customers=customers, orders=list(map(Entry, orders))), stops)


def _stop_left(stop: Customer, name: str) -> dict[str, Any]:
    fields = f.as_fields(replace(stop, release=None, notes={**stop.notes, LEFT_OVER: f"from {name}"}))
    maps = {name: dict(value) for name, value in fields.items() if isinstance(value, Mapping)}
    return fields | maps | {"windows": [f.as_fields(window) for window in stop.windows]}


def _rows_by_stop(day: Workday) -> dict[str, list[OrderRow]]:
    rows = defaultdict[str, list[OrderRow]](list)
    for row in day.rows:
        if row.key in day.stop_of_row and not row.entry.values.get("cancelled"):
            rows[day.stop_of_row[row.key]].append(row)
    return dict(rows)


def _rows_of_plain_stops(day: Workday, instance: Instance) -> dict[str, list[OrderRow]]:
    """A shipment's two ends may be in one row, or one end in many, so what is left of it is no row."""
    ends = {end for stop in instance.customers if stop.deliver_to for end in (stop.id, stop.deliver_to)}
    return {stop: rows for stop, rows in _rows_by_stop(day).items() if stop not in ends}


def _shares(rows: Sequence[OrderRow], amounts: Amounts) -> Iterator[tuple[OrderRow, Record]]:
    """A stop's rows, cut down to so much in all. Nobody knows which of them were served, so the last ones stay."""
    left, kept = dict(zip(_KINDS, amounts, strict=True)), list[tuple[OrderRow, Record]]()
    is_a_call = not any(row.entry.values.get(kind) for row in rows for kind in _KINDS)
    for row in reversed(rows):
        values = dict(row.entry.values)
        for kind in (kind for kind in _KINDS if values.get(kind)):
            taken = round(min(values[kind], left[kind]), _PLACES)
            extra = values.pop(f"extra_{kind}", {})
            if taken and extra:
                values[f"extra_{kind}"] = {
                    name: round(own * taken / values[kind], _PLACES) for name, own in extra.items()
                }
            values[kind], left[kind] = taken, left[kind] - taken
        if is_a_call or any(values.get(kind) for kind in _KINDS):
            kept.append((row, values))
    if kept and len(kept) < len(rows):
        # A later row may leave blank what the first one says.
        stated = {name: value for name, value in rows[0].entry.values.items() if not name.endswith((*_KINDS, "notes"))}
        kept[-1] = kept[-1][0], stated | kept[-1][1]
    return reversed(kept)


def _undated(values: Record) -> Record:
    return _without_days({name: _at_time_of_day(value) for name, value in values.items() if name != "release"})


def _without_days(values: Record) -> Record:
    return {name: value for name, value in values.items() if name not in _OF_DAYS}


def _at_time_of_day(value: Any) -> Any:
    if isinstance(value, list):
        return list(map(_at_time_of_day, value))
    return Stamp(value.minutes) if isinstance(value, Stamp) and value.date else value


def _after_only(values: Record, still_open: Collection[str]) -> Record:
    """Another day cannot name an order that is not among its own."""
    after = [name for name in values.get("after_orders", ()) if name in still_open]
    others = {name: value for name, value in values.items() if name != "after_orders"}
    return others | ({"after_orders": after} if after else {})


class ShareOfWeek(NamedTuple):
    content: bytes
    """The day's file: an order book, or else an instance."""
    stops: list[str]
    """For each of an order book's orders, the id of its stop in the week."""
    amounts: Mapping[str, Amounts]
    """By the id of each of its stops in the week."""


def share_of_week(week: Workday, plan: Plan, day: str, date: str) -> ShareOfWeek:
    """The orders that a week's plan has on one `day`, and those left out that have no later day."""
    instance, amounts = instance_of(plan), dict[str, Amounts]()
    customers = {customer.id: customer for customer in instance.customers}
    visits = [visit for route in plan.routes if route.day == day for visit in route.visits]
    left = [entry for entry in (*plan.unserved, *plan.skipped) if _last_day(customers[entry.customer], instance) == day]
    for share in [(visit.customer, visit.delivery, visit.pickup) for visit in visits] + [
        (entry.customer, entry.delivery, entry.pickup) for entry in left
    ]:
        delivery, pickup = amounts.get(share[0], (0.0, 0.0))
        order = customers[share[0]]
        amounts[order.id] = min(delivery + share[1], order.delivery), min(pickup + share[2], order.pickup)
    if week.book is None or week.completed is None:
        return ShareOfWeek(_instance_of_day(instance, amounts, day, date), [], amounts)
    plain, origins = _rows_of_plain_stops(week, instance), week.draft.origins if week.draft else {}
    needed, orders, stops = {*amounts, *(origins.get(name) for name in amounts)}, [], []
    for stop, rows in _rows_by_stop(week).items():
        if stop in plain and stop in amounts:
            shares = [values for _, values in _shares(rows, amounts[stop])]
        else:
            shares = [row.entry.values for row in rows if stop not in plain and stop in needed]
        orders += [Entry(_without_days(values) | {"date": date}) for values in shares]
        stops += [stop] * len(shares)
    settings = {name: value for name, value in week.completed.settings.items() if name not in ("date", "days")}
    book = replace(week.completed, orders=orders, settings=settings)
    return ShareOfWeek(document(FORMAT, storage.content_of(book)).encode(), stops, amounts)


def _last_day(customer: Customer, instance: Instance) -> str | None:
    """None for one that is served on several days, whose missing visit may have been due on any."""
    days = [day for day in instance.days if customer.days is None or day in customer.days]
    return days[-1] if days and customer.frequency == 1 else None


def _instance_of_day(instance: Instance, amounts: Mapping[str, Amounts], day: str, date: str) -> bytes:
    shares = [Unserved(customer=name, delivery=delivery, pickup=pickup) for name, (delivery, pickup) in amounts.items()]
    customers = [replace(stop, **_NO_DAYS) for stop in remaining_orders(instance, shares)]
    fleet = [
        replace(kind, days=None, max_total_duration=None, count=kind.count if day in (kind.days or [day]) else 0)
        for kind in instance.vehicle_types
    ]
    depots = len(instance.depots)
    nodes = [*range(depots), *(node for node, stop in enumerate(instance.customers, depots) if stop.id in amounts)]
    travel = f.as_fields(instance.travel)
    if instance._roads:
        travel = {name: value for name, value in travel.items() if name not in ("distance", "duration", "profiles")}
    changes: dict[str, Any] = {"customers": customers, "vehicle_types": fleet, "travel": for_nodes(travel, nodes)}
    rules = replace(instance.rules, split_days=False)
    return json.dumps(replace(instance, days=(), date=date, rules=rules, **changes).to_dict()).encode()
