"""Orders on one sheet, joined to their customers on another."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from ..._base.errors import InputError, quote, suggestion, warn
from ..._base.text import counted
from .columns import simplify
from .sheet import Sheet

_KEYS = [("id", "id"), ("name", "id"), ("name", "name"), ("id", "name")]
"""A field of the orders, and the one of the customers that it may refer to."""


def joined(orders: Sheet, customers: Sheet, depot_rows: set[int]) -> Sheet:
    """A row for each order, with its customer's cells after its own. The customers' depots get negative numbers."""

    def rows_by(name: str) -> dict[str, int]:
        return {record[name].casefold(): row for row, record in customers.records if name in record}

    def matches(key: tuple[str, str]) -> int:
        known = rows_by(key[1])
        return sum(record.get(key[0], "").casefold() in known for _, record in orders.records)

    own, theirs = max(_KEYS, key=matches)
    if not matches((own, theirs)):
        warn(f"ignored sheets: {quote(customers.name)}, since no order names one of its rows")
        return orders
    known, width = rows_by(theirs), len(orders.header)
    _require_unique(customers, theirs)
    records, cells = dict(customers.records), dict(customers.rows)
    result = replace(orders, records=[], rows=[], header=[*orders.header, *customers.header])
    result.columns = {name: replace(c, index=c.index + width) for name, c in customers.columns.items()}
    # A column that both sheets have stays marked as read on each.
    result.columns |= {f"their {name}": c for name, c in result.columns.items() if name in orders.columns}
    result.columns |= orders.columns
    result.merged = orders.merged | {index + width: row for index, row in customers.merged.items()}
    origins: dict[int, int] = {}
    result.joined = width, customers, origins

    def add(row: int, record: dict[str, Any], own_cells: list[Any], origin: int | None) -> None:
        origins.update({} if origin is None else {row: origin})
        result.records.append((row, record))
        result.rows.append((row, [*own_cells, *[""] * width][:width] + cells.get(origin or 0, [])))

    for row in sorted(depot_rows):
        add(-row, records[row], [], row)
    for (row, record), (_, own_cells) in zip(orders.records, orders.rows, strict=True):
        name = record.get(own, "")
        if (origin := known.get(name.casefold())) is None and simplify(name or record["id"]) != "depot":
            raise InputError(
                f"{orders.place(row, own)}: {quote(name)} is not on the sheet {quote(customers.name)}"
                + suggestion(name, known)
            )
        if origin is not None and origin not in depot_rows:
            place = records[origin]
            notes = place.get("notes", {}) | record.get("notes", {})
            if own == "name" and "id" in orders.columns:
                notes |= {orders.columns["id"].header: record["id"]}
            identity = {key: place[key] for key in ("id", "name") if key in place}
            add(row, place | record | identity | {"notes": notes}, own_cells, origin)
    idle = len(records) - len(set(origins.values()))
    warn(
        f"the orders get their places from the sheet {quote(customers.name)}"
        + f"; left out, for having no order: {counted(idle, 'customer')}" * bool(idle)
    )
    return result


def _require_unique(customers: Sheet, name: str) -> None:
    first_rows: dict[str, int] = {}
    for row, record in customers.records:
        if name in record and (first := first_rows.setdefault(record[name].casefold(), row)) != row:
            raise InputError(f"{customers.place(row, name)}: duplicate {quote(record[name])}, already in row {first}")
