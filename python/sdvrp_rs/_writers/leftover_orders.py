"""The orders that remain after a day, as rows for another day's table."""

from __future__ import annotations

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from .._base.clock import dates_in, read_stamp, readings_of
from .._base.dates import Clock
from .._base.errors import quote, warn
from .._base.findings import Remedy
from .._base.text import DAY, figure, moment, unambiguous_figure
from .._model import fields as f
from .._model.instance import Instance, clock_of
from .._model.records import Customer
from .._plan.records import Unserved
from .._readers.cells.grid import cell_text
from .._readers.cells.lists import ranges
from .._readers.cells.numerals import decimal_marks
from .._readers.draft import Draft
from .._readers.orders.entries import Line
from .._readers.tables.dates import date_in
from .._readers.tables.sheet import Column, Sheet
from .._readers.tables.values import read_records

Table = list[list[Any]]
"""Its first row is its header."""
_KINDS = ("delivery", "pickup")
_PLACES = 9
_PLACES_OF_A_SHARE = 6
"""Shares in whole pallets are exact to so many places."""
_AT_THE_DEPOT = " from the depot"
_WITHOUT_A_COLUMN = ("service_time_by_type", "setup_time_by_type")


def leftover_orders(
    instance: Instance, draft: Draft, sheet: Sheet | None, left: Sequence[Unserved], days: int
) -> Table:
    """In the layout of the orders' own `sheet`, where that can hold them. Their dates are so many `days` later."""
    if sheet and all(line.entry.sheet == sheet.name for line in draft.lines):
        if (table := _in_own_layout(instance, draft, sheet, left, days)) is not None:
            return table
        warn("what is left of the shipments does not fit the orders' own columns, so the table has the standard ones")
    return _in_standard_layout(instance, left, days, _priorities_as_typed(draft))


def _in_own_layout(instance: Instance, draft: Draft, sheet: Sheet, left: Sequence[Unserved], days: int) -> Table | None:
    lines = defaultdict[str, list[Line]](list)
    for line in draft.lines:
        lines[line.values["id"]].append(line)
    customers, missing = {own.id: own for own in instance.customers}, {entry.customer: entry for entry in left}
    receivers = {own.deliver_to: own.id for own in instance.customers if own.deliver_to}
    shares: dict[int | None, dict[str, float]] = {}
    for name, entry in missing.items():
        partner = customers[name].deliver_to or receivers.get(name)
        if partner and not (partner in missing and _is_whole(entry, customers[name]) and name not in draft.origins):
            return None
        shares |= _shares_by_line(lines[name], entry, is_whole=_is_whole(entry, customers[name]))
    amounts = [column for column in sheet.all_columns if column.field.removeprefix("extra_") in (*_KINDS, "amount")]
    numbers: dict[int | None, dict[str, Any]] = dict(read_records(sheet, amounts, None))
    has_decimal_commas, width = _has_decimal_commas(sheet), len(sheet.header)
    table = [list(map(cell_text, sheet.header))]
    cells: dict[int | None, list[Any]] = dict(sheet.rows)
    # Tomorrow's table cannot name an order that was served today.
    still_open = {draft.origins.get(name, name) for name in missing}
    for line in (line for line in draft.lines if line.entry.row in shares):
        row, rows = line.entry.row, [own.entry.row for own in lines[line.values["id"]]]
        own = [*cells[row], *[""] * width][:width]
        if row == next(number for number in rows if number in shares):
            _fill_blanks(own, [cells[number] for number in rows if number not in shares], sheet, amounts)
        for column in amounts:
            share, amount = shares[row][_kind_in(line.values, column)], numbers[row].get(column.field)
            amount = (amount or {}).get(column.measure) if column.measure else amount
            if share < 1 and amount is not None:
                amount = round(amount * share, _PLACES_OF_A_SHARE if column.measure else _PLACES)
                own[column.index] = _with_decimal_comma(amount) if has_decimal_commas else amount
        if "after_orders" in line.values and (after := sheet.columns.get("after_orders")):
            own[after.index] = "; ".join(name for name in line.values["after_orders"] if name in still_open)
        table.append(_on_a_later_day(own, sheet, clock_of(instance), days))
    return table


def _fill_blanks(cells: list[Any], served: Sequence[Sequence[Any]], sheet: Sheet, amounts: Sequence[Column]) -> None:
    """A later line may leave blank what an earlier one says, and that one may be gone now."""
    for column in sheet.all_columns:
        is_shared = column.field not in ("", "skip_cost") and column not in amounts
        if is_shared and column.index < len(cells) and not cell_text(cells[column.index]):
            stated = (line[column.index] for line in served if column.index < len(line))
            cells[column.index] = next((cell for cell in stated if cell_text(cell)), "")


def _has_decimal_commas(sheet: Sheet) -> bool:
    numeric = (column for column in sheet.all_columns if column.kind in ("number", "amount", "angle"))
    marks = decimal_marks(cell for column in numeric for cell in column.distinct)
    return marks == {","} or (not marks and sheet.delimiter == ";")


def _with_decimal_comma(amount: float) -> str:
    return unambiguous_figure(amount).replace(".", ",")


def _is_whole(entry: Unserved, customer: Customer) -> bool:
    return all(abs(getattr(entry, kind) - getattr(customer, kind)) < 10**-_PLACES for kind in _KINDS)


def _shares_by_line(lines: Sequence[Line], entry: Unserved, is_whole: bool) -> dict[int | None, dict[str, float]]:
    """By row, the share of each kind that is left. Nobody knows which lines were served, so the last ones stay."""
    left, shares = {kind: getattr(entry, kind) for kind in _KINDS}, {}
    for row, line in ((line.entry.row, line.values) for line in reversed(lines)):
        own = dict.fromkeys(_KINDS, float(is_whole))
        for kind in (kind for kind in _KINDS if line.get(kind) and not is_whole):
            taken = min(line[kind], left[kind])
            own[kind], left[kind] = taken / line[kind], round(left[kind] - taken, _PLACES)
        if any(own.values()):
            shares[row] = own
    return shares


def _kind_in(line: Mapping[str, Any], column: Column) -> str:
    """A column of amounts holds the pickup of a line that only collects."""
    if column.field in ("delivery", "extra_amount"):
        return "pickup" if line.get("pickup") and not line.get("delivery") else "delivery"
    return column.field.removeprefix("extra_")


def _on_a_later_day(cells: list[Any], sheet: Sheet, clock: Clock, days: int) -> list[Any]:
    def moved(cell: Any, kind: str) -> Any:
        if kind == "date" and clock.dates and dates_in(date := date_in(cell)):
            return _date_text(clock, days + clock.days_to(date))
        if kind == "time" and (stamp := read_stamp(cell)) and stamp.date:
            return _time_text(clock, clock.minutes(stamp), days, has_offset=stamp.offset is not None)
        if kind == "window" and dates_in(text := cell_text(cell)):
            return "; ".join(" - ".join(moved(end, "time") for end in ends) for ends in ranges(text))
        return cell

    for column in sheet.all_columns:
        if column.index < len(cells):
            cells[column.index] = moved(cells[column.index], column.kind)
    return cells


def _date_text(clock: Clock, days: int) -> str:
    if len(readings_of(clock.date or "")) > 1:
        warn(f"the date {quote(clock.date)} is taken with its day first; pass ", Remedy("date"), " if its month is")
    return (clock.dates[0] + dt.timedelta(days=days)).isoformat()


def _time_text(clock: Clock, minutes: float, days: int, has_offset: bool) -> str:
    """The same time of day, so many days later."""
    later = replace(clock, date=_date_text(clock, days))
    time = later.datetime(later.elapsed(clock.wall(minutes)))
    time = time if has_offset else time.replace(tzinfo=None)
    return time.isoformat(" ", "seconds" if time.second else "minutes")


def _priorities_as_typed(draft: Draft) -> dict[str, Any]:
    """By id. A table may rank with words, or with 1 as the most urgent, and tomorrow's will do the same."""
    rows = ((line, entry) for line in draft.lines for entry in (line.customer, line.entry) if entry)
    typed = {line.values["id"]: entry.values["priority"] for line, entry in rows if "priority" in entry.values}
    if not typed:
        return {}
    return {own.id: typed.get(draft.origins.get(own.id, own.id)) or typed.get(own.id) for own in draft.customers}


def _in_standard_layout(
    instance: Instance, left: Sequence[Unserved], days: int, priorities: Mapping[str, Any]
) -> Table:
    clock, rows = clock_of(instance), []
    is_dated = bool(instance._inferred and "customers" in instance._inferred.dated)

    def time_cell(minutes: float | None) -> Any:
        if minutes is None or not clock:
            return minutes
        return _time_text(clock, minutes, days, False) if is_dated else moment(minutes, clock, precise=True)

    for customer in remaining_orders(instance, left):
        fields, row = f.as_fields(customer), {}
        for name, field in f.declared(Customer).items():
            if name in fields and field.kind:
                value = fields[name]
                row[name] = (
                    time_cell(value) if field.kind == "time" else "; ".join(value) if field.kind == "list" else value
                )
        row |= {
            f"{kind} {measure}": amount
            for kind in _KINDS
            for measure, amount in fields.get(f"extra_{kind}", {}).items()
        }
        if priorities:
            row["priority"] = priorities.get(customer.id.removesuffix(_AT_THE_DEPOT))
        if customer.windows:
            row["window"] = "; ".join(
                f"{_in_a_range(own.ready, clock)}-{_in_a_range(own.due, clock)}" for own in customer.windows
            )
        is_fuzzy = any(own.earliest is not None or own.latest is not None for own in customer.windows)
        if (
            is_fuzzy
            or fields.keys() & set(_WITHOUT_A_COLUMN)
            or () in (customer.allowed_vehicles, customer.preferred_vehicles)
        ):
            warn(f"no column can hold all the rules of {quote(customer.id)}, so check its row")
        rows.append(row | {heading: text for heading, text in customer.notes.items() if heading.casefold() not in row})
    header = list(dict.fromkeys(["id", *(name for row in rows for name in row), *_KINDS]))
    return [header, *([row.get(name) for name in header] for row in rows)]


def _in_a_range(minutes: float | None, clock: Clock) -> str:
    if minutes is None:
        return ""
    return moment(clock.wall(minutes) % DAY, True, precise=True) if clock else figure(minutes)


def remaining_orders(instance: Instance, left: Sequence[Unserved]) -> Iterator[Customer]:
    """What a shipment's vehicle has collected and not delivered is now an order from the depot."""
    missing = {entry.customer: entry for entry in left}
    senders = {own.deliver_to: own.id for own in instance.customers if own.deliver_to}
    for customer in (own for own in instance.customers if own.id in missing):
        entry = missing[customer.id]
        customer = replace(customer, after_orders=[name for name in customer.after_orders if name in missing])
        if customer.id not in senders:
            yield _with_amounts(customer, entry.delivery, entry.pickup)
            continue
        sender = missing.get(senders[customer.id])
        if sender:
            yield _with_amounts(customer, sender.pickup, 0)
        if not sender or entry.delivery > sender.pickup:
            name = customer.id + _AT_THE_DEPOT if sender else customer.id
            at_depot = round(entry.delivery - (sender.pickup if sender else 0), _PLACES)
            yield replace(_with_amounts(customer, at_depot, 0), id=name)


def _with_amounts(customer: Customer, delivery: float, pickup: float) -> Customer:
    changes: dict[str, Any] = {}
    for kind, amount in zip(_KINDS, (delivery, pickup), strict=True):
        share = amount / ordered if (ordered := getattr(customer, kind)) else 1.0
        extra = {measure: round(own * share, _PLACES) for measure, own in getattr(customer, f"extra_{kind}").items()}
        changes |= {kind: amount, f"extra_{kind}": extra if share else {}}
    return replace(customer, **changes)
