"""Amendments to an order book: its customers, its orders, and the names in its fleet."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, Literal, NamedTuple

from ..._base.clock import dates_in
from ..._base.errors import InputError, located, quote
from ..._base.findings import Place
from ..note_headings import references_in
from ..orders import storage
from ..orders.dates import dates_of, orders_on
from ..orders.entries import Book, Entry
from .amendments import Amendments, Texts
from .typed_fields import MAPS, with_map_value

Origin = Literal["file", "carried", "new"]
APART = "apart"
"""Among a new order's fields, it makes that order a stop of its own."""
_OF_THE_BOOKS_FLEET = ("driver", "days")
"""Orders may name a driver, and which days a vehicle works is settled with the date."""
_OF_A_WINDOW = ("ready", "due", "window")


class OrderRow(NamedTuple):
    key: str
    """It lasts when the file is replaced, or the order is edited."""
    entry: Entry
    origin: Origin
    is_for_later: bool = False
    """Whether it has been put off to a later date, which takes it in."""


def amended_book(book: Book, carried: Sequence[Entry], typed: Amendments) -> tuple[Book, list[OrderRow]]:
    """With a row for each of its orders, and for those that are put off."""
    customers, chosen = _customers(book.customers, typed), typed.options.get("date")
    dates = dates_of(orders_on(book.orders, chosen) if chosen else book.orders)
    day = _Day(chosen or (dates[0] if len(dates) == 1 else None), dates[0] if dates else chosen)
    rows = []
    for row in _rows(book.orders, carried, typed):
        if (name := row.entry.values["customer"]) not in customers:
            raise InputError(f"there is no customer {quote(name)}; add them first", at=Place(field="customer"))
        rows.append(_amended_row(row, typed, day))
    orders = [row.entry for row in rows if not row.is_for_later]
    return replace(book, customers=list(customers.values()), orders=orders, vehicles=_fleet(book, typed)), rows


class _Day(NamedTuple):
    date: str | None
    """None for a week, or where nothing gives a date."""
    label: str | None
    """What the file's own orders for it, or for a week's first day, have as their date."""


def _rows(orders: Sequence[Entry], carried: Sequence[Entry], typed: Amendments) -> Iterator[OrderRow]:
    seen = Counter[str]()
    groups: dict[Origin, Sequence[Entry]] = {"carried": carried, "file": orders}
    for origin, entries in groups.items():
        for entry in entries:
            values = entry.values
            name = f"{origin}|{values['customer']}|{references_in(values.get('notes', {})) or values.get('date', '')}"
            seen[name] += 1
            yield OrderRow(f"{name}|{seen[name]}", entry, origin)
    for key, texts in typed.orders.items():
        if texts.get("customer"):
            yield OrderRow(key, Entry({"customer": texts["customer"]}, is_apart=APART in texts), "new")


def _amended_row(row: OrderRow, typed: Amendments, day: _Day) -> OrderRow:
    entry, texts = row.entry, typed.orders.get(row.key, {})
    if row.origin == "file" and (of_its_customer := typed.customers.get(entry.values["customer"])):
        entry = _without(entry, of_its_customer)
    if texts:
        with located(Place(record="order", id=entry.values["customer"])):
            entry = _edited(entry, "orders", {name: text for name, text in texts.items() if name != APART})
    if row.origin == "file" and "date" not in texts:
        return row._replace(entry=entry)
    date = entry.values.get("date")
    if date and day.date and _is_later(date, day.date, is_typed=bool(texts.get("date"))):
        return row._replace(entry=entry, is_for_later=True)
    if day.label and (day.date or not date):
        entry = entry._replace(values=entry.values | {"date": day.label})
    return row._replace(entry=entry)


def _is_later(date: str, day: str, is_typed: bool) -> bool:
    """An order that was put off to a date that has passed is for today, but none can be put off into the past."""
    if date == day:
        return False
    if len(dates_in(date)) != 1:
        raise InputError(f"{quote(date)} is no date such as 2026-03-02", at=Place(field="date"))
    (own,), readings = dates_in(date), dates_in(day)
    if is_typed and not readings:
        raise InputError(
            "this day needs a date of its own, before an order can have a later one", at=Place(field="date")
        )
    if is_typed and own < min(readings):
        raise InputError(f"{quote(date)} is before this day", at=Place(field="date"))
    return bool(readings) and own not in readings and own > min(readings)


def _without(order: Entry, of_its_customer: Texts) -> Entry:
    """A table may repeat a customer's hours or phone in each order, where they would hide what was typed."""
    values = dict(order.values)
    for name in of_its_customer:
        field, _, key = name.partition(" ")
        if key:
            values |= with_map_value(values, name, "")
        else:
            for own in _OF_A_WINDOW if field == "window" else (field,):
                values.pop(own, None)
    return order._replace(values=values)


def _customers(known: Sequence[Entry], typed: Amendments) -> dict[str, Entry]:
    customers = {entry.values["id"]: entry for entry in known}
    for name, texts in typed.customers.items():
        with located(Place(record="customer", id=name)):
            customers[name] = _edited(customers.get(name, Entry({"id": name})), "customers", texts)
    return customers


def _fleet(book: Book, typed: Amendments) -> list[Entry]:
    """A file with no fleet has one type of any vehicle, until others are typed in and nothing is said of that one."""
    vehicles = book.vehicles
    if not typed.vehicles:
        return vehicles
    fleet = {entry.values["id"]: entry for entry in vehicles}
    if not fleet and ("1" in typed.vehicles or "capacity" in book.settings or typed.options.get("capacity")):
        fleet = {"1": Entry({"id": "1"})}
    if len(fleet) < len(vehicles):
        # The draft refuses an id that occurs twice.
        return vehicles
    for name, texts in typed.vehicles.items():
        own = {key: texts[key] for key in _OF_THE_BOOKS_FLEET if key in texts}
        with located(Place(record="vehicle type", id=name)):
            fleet[name] = _edited(fleet.get(name, Entry({"id": name})), "vehicles", own)
    return list(fleet.values())


def _edited(entry: Entry, part: str, texts: Texts) -> Entry:
    for name, text in texts.items():
        changes: dict[str, Any] = {name: text}
        with located(Place(field=name)):
            if name == "id":
                raise InputError("an id cannot be changed")
            if name.partition(" ")[0] in MAPS and " " in name:
                changes = with_map_value(entry.values, name, text)
            elif name == "window" and not text:
                changes = dict.fromkeys(_OF_A_WINDOW)
            entry = storage.edited(entry, part, changes)
    return entry
