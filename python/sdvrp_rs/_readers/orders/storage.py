"""An order book as JSON. Its values are read as the cells of their columns would be."""

from __future__ import annotations

import datetime as dt
from collections.abc import Mapping
from typing import Any

from ..._base.clock import ClockTime, Stamp, time_text
from ..._base.errors import InputError, located, quote, suggestion
from ..._base.findings import Remedy
from ..._model import fields as f
from ..json_text import document, listed
from ..options import OPTIONS
from ..tables.headers import schema_of
from ..tables.settings_sheet import ANNOUNCE, setting_value
from ..tables.values import read_cell
from .entries import FORMAT, OF_A_PLACE, WINDOW, Book, Entry, ends_of
from .stop_values import MARKS

PARTS = ("customers", "orders", "depots", "vehicles")
_MAPS = {"notes": f.named(f.text), **dict.fromkeys(("extra_delivery", "extra_pickup", "extra_capacity"), f.amounts)}
# The fields of columns that are settled before a row becomes an entry.
_SETTLED = {*MARKS, "note", "lat_lon", "pickup_lat_lon", "ready_date", "due_date", "speed", "is_inactive"}
_SETTLED |= {"house_number", "address_2", "postcode", "city", "address_looked_up"}


def _kinds_of(part: str) -> dict[str, str]:
    fields = schema_of("vehicles" if part == "vehicles" else "stops").fields
    kinds = {name: field.kind for name, field in fields.items() if name not in _SETTLED}
    if part == "vehicles":
        own = {name: kind for name, kind in kinds.items() if name.removeprefix("end_") not in ("x", "y", "lat", "lon")}
        return own | {"extra_capacity": "map"}
    if part == "depots":
        return {name: kinds[name] for name in ("id", *OF_A_PLACE, *WINDOW, "window")}
    kinds |= {"cancelled": "flag", **dict.fromkeys(("notes", "extra_delivery", "extra_pickup"), "map")}
    return kinds if part == "customers" else {"customer": kinds.pop("id"), **kinds}


def content_of(book: Book) -> dict[str, Any]:
    content: dict[str, Any] = {"name": book.name, "settings": _plain(book.settings)}
    if book.distance_unit_km != 1:
        content["distance_unit_km"] = book.distance_unit_km
    times = (value for order in book.orders for value in order.values.values() if isinstance(value, Stamp))
    if zone := next((time.zone for time in times if time.zone), None):
        # Text has only a time's offset from UTC.
        content["settings"].setdefault("time_zone", zone)
    columns: dict[str, dict[str, str]] = {}
    for part in PARTS:
        content[part] = []
        for entry in getattr(book, part):
            content[part].append(values := _plain(entry.values))
            if entry.row is not None:
                values["source"] = {"sheet": entry.sheet, "row": entry.row}
                columns[entry.sheet] = columns.get(entry.sheet, {}) | dict(entry.headers)
    return content | {"columns": columns}


def storable(options: Mapping[str, Any]) -> dict[str, Any]:
    """The options, as settings."""
    for name in options:
        if OPTIONS[name].kind in ("path", "source") or name == "date":
            raise InputError(Remedy(name), " belongs to a day, so pass it when the book is planned")
    return dict(options)


def _plain(value: Any) -> Any:
    if isinstance(value, Stamp | dt.timedelta | dt.time | dt.datetime):
        return time_text(ClockTime(value) if isinstance(value, Stamp) else value)
    if isinstance(value, Mapping):
        return {name: _plain(each) for name, each in value.items()}
    return list(map(_plain, value)) if isinstance(value, list | tuple) else value


def book_from(source: Any) -> Book:
    names = ("name", "settings", "distance_unit_km", "columns", *PARTS)
    content = f.known_fields(document(source, FORMAT), names, "order book")
    book = Book(f.text("name", content.get("name") or ""))
    options = (ANNOUNCE, *(name for name, option in OPTIONS.items() if option.kind != "path"))
    book.settings = f.known_fields(content.get("settings") or {}, options, "settings")
    if "roads" in book.settings:
        book.settings["roads"] = setting_value("roads", "", book.settings["roads"], None)
    book.distance_unit_km = f.positive("distance_unit_km", content.get("distance_unit_km", 1.0))
    columns = f.named(f.named(f.text))("columns", {f"sheet {name}": own for name, own in _columns(content).items()})
    for part in PARTS:
        for number, fields in enumerate(listed(content, part) if part in content else (), 1):
            with located(f"{part}, entry {number}"):
                getattr(book, part).append(_entry(part, fields, columns))
    if len(ids := [customer.values["id"] for customer in book.customers]) > len(set(ids)):
        raise InputError(f"duplicate id {quote(max(ids, key=ids.count))}: each customer needs its own")
    return book


def _columns(content: Mapping[str, Any]) -> Mapping[str, Any]:
    if not isinstance(columns := content.get("columns") or {}, Mapping):
        raise InputError(f"columns must be an object of sheets, not {quote(columns)}")
    return columns


def _entry(part: str, fields: Any, columns: Mapping[str, Mapping[str, str]]) -> Entry:
    values = f.known_fields(fields, (*_kinds_of(part), "source"), "entry")
    source = f.known_fields(values.pop("source", None) or {}, ("sheet", "row"), "source")
    sheet, row = f.text("sheet", source.get("sheet", "")), source.get("row")
    row = None if row is None else f.whole(0)("row", row)
    return edited(Entry({}, sheet, row), part, values)._replace(headers=columns.get(f"sheet {sheet}", {}))


def edited(entry: Entry, part: str, changes: Mapping[str, Any]) -> Entry:
    """A value of None is removed. What is changed no longer comes from a cell."""
    kinds, values = _kinds_of(part), dict(entry.values)
    if changes.get("window"):
        values = {name: value for name, value in values.items() if name not in ("ready", "due")}
    elif "window" in values and changes.keys() & {"ready", "due"}:
        # One end changes, so the other needs a field of its own.
        first, *later = values.pop("window")
        values |= ends_of(first, "ready", "due") | (
            {"window_2": [*later, *values.get("window_2", ())]} if later else {}
        )
    for name, value in changes.items():
        if name not in kinds:
            raise InputError(f"unknown field {quote(name)}{suggestion(name, kinds)}")
        values.pop(name, None)
        if value is not None and value != "":
            with located(name):
                values[name] = _value(name, kinds[name], value)
    if (key := "customer" if part == "orders" else "id") not in values:
        raise InputError(f"{key} is missing")
    return entry._replace(
        values=values, headers={name: own for name, own in entry.headers.items() if name not in changes}
    )


def _value(name: str, kind: str, value: Any) -> Any:
    if kind == "map":
        return dict(_MAPS[name]("it", value))
    if not isinstance(value, list | tuple | Mapping):
        return read_cell(value, kind, "", ".")
    if kind == "days" and not isinstance(value, Mapping):
        return read_cell(", ".join(f.days("it", value)), kind, "", ".")
    if kind == "list":
        return list(f.identifiers("it", value))
    if kind == "window" and value and all(isinstance(ends, list | tuple) and len(ends) == 2 for ends in value):
        return [[None if end is None else read_cell(end, "time", "", ".") for end in ends] for ends in value]
    raise InputError(f"{quote(value)} is not what a cell could hold")
