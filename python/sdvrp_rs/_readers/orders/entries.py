"""What an order book holds: customers, dated orders, depots, vehicles and settings, each value with its cell."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ..._base.findings import Finding, Place

Record = dict[str, Any]
FORMAT = "sdvrp-orders"
PLACE = ("x", "y", "lat", "lon", "address")
WINDOW = ("earliest", "ready", "due", "latest")
OF_A_PLACE = ("name", *PLACE, "address_found", "address_match")
# By a record's field: the other columns that may have stated it.
_SOURCES = {
    "id": ("customer",),
    "ready": ("window",),
    "due": ("window",),
    "open": ("ready", "window"),
    "close": ("due", "window"),
    "windows": ("window_2", "ready_2", "due_2", "window"),
    "lat": ("lat_lon",),
    "lon": ("lat_lon",),
    "pickup": ("delivery",),
    "deliver_to": ("shipment",),
    "days": ("date", "day_range", "ready_date", "due_date"),
    "day_range": ("ready_date", "due_date"),
    "frequency": ("days", "patterns"),
    "patterns": ("days", "frequency"),
    "shift_start": ("shift",),
    "shift_end": ("shift",),
    "breaks": ("break_ready", "break_end", "break_duration"),
}


def ends_of(span: Sequence[Any], start: str, end: str) -> Record:
    """By those names. A span may be open at one end."""
    return {name: time for name, time in zip((start, end), span, strict=True) if time is not None}


class Entry(NamedTuple):
    """One row. Its values are by the field of their column, in the instance's units, and a clock time is a Stamp."""

    values: Record
    sheet: str = ""
    row: int | None = None
    headers: Mapping[str, str] = {}
    """By field."""
    is_apart: bool = False
    """Whether an order is a stop of its own, though it could share its customer's visit."""

    def header_of(self, name: str | None) -> str | None:
        names = (name or "", *_SOURCES.get(name or "", ()))
        return next((self.headers[own] for own in names if own in self.headers), None)

    def place(self, name: str | None = None) -> Place:
        return Place(sheet=self.sheet, row=self.row, column=self.header_of(name))


@dataclass(slots=True, eq=False)
class Line:
    """An entry while a day is made of it. An order's `values` begin as its customer's, and its own win."""

    values: Record
    entry: Entry
    customer: Entry | None = None

    def place(self, name: str | None = None) -> Place:
        is_the_customers = self.customer and self.customer.header_of(name) and not self.entry.header_of(name)
        return (self.customer if self.customer and is_the_customers else self.entry).place(name)


@dataclass
class Book:
    name: str = ""
    customers: list[Entry] = field(default_factory=list)
    orders: list[Entry] = field(default_factory=list)
    """Each has its `customer`, and may have a `date` and be `cancelled`."""
    depots: list[Entry] = field(default_factory=list)
    vehicles: list[Entry] = field(default_factory=list)
    settings: dict[str, Any] = field(default_factory=dict)
    """Options, which fill in what the rest leaves blank."""
    distance_unit_km: float = 1.0
    doubts: list[Finding] = field(default_factory=list, compare=False)
    """What its reader was unsure of. This and the rest are not stored."""
    fleet_doubt: Finding | None = field(default=None, compare=False)
    """For when no option gives the number of vehicles."""
    former_ids: dict[str, str] = field(default_factory=dict, compare=False)
    """See `Instance._former_ids`."""
    unread_numbers: list[str] = field(default_factory=list, compare=False)
    """The headers of unread columns that might be amounts."""
