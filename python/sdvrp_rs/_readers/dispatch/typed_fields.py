"""Amendments to a draft: its vehicle types, its places and its stops."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from datetime import timedelta
from typing import Any

from ..._base.clock import Stamp
from ..._base.errors import InputError, in_clock_times, located, quote, suggestion
from ..._base.findings import Place
from ..._model import fields as f
from ..._model.records import Customer, VehicleType
from ..cells.lists import read_breaks, read_rest
from ..draft import Draft
from ..orders.entries import WINDOW, Record
from ..tables.values import read_cell
from .amendments import Amendments, Texts

MAPS = ("extra_delivery", "extra_pickup", "extra_capacity", "notes")
"""A form names one of their values after a space, as in "extra_delivery pallets"."""
_PLACE = ("lat", "lon", "x", "y", "address")
_NUMBERS = ("number", "amount", "count", "duration", "angle")
_KINDS = (*_NUMBERS, "text", "note", "list", "time", "flag", "phase", "breaks", "rest")
_FURTHER_KINDS: dict[type, dict[str, str]] = {VehicleType: {"driver": "text"}, Customer: {"window": "window"}}


def amend(draft: Draft, typed: Amendments, options: Mapping[str, Any]) -> None:
    draft.clock |= any(isinstance(value, timedelta) for value in options.values())
    if typed.added and draft.travel.get("distance") is not None:
        raise InputError("this file has a matrix, which knows no further stop; add the order to the file")
    kinds = {kind.get("id"): kind for kind in draft.vehicle_types}
    for name, texts in typed.vehicles.items():
        # An order book has taken the days in, since they depend on the date.
        own = {key: text for key, text in texts.items() if key != "days" or not draft.is_table}
        with located(Place(record="vehicle type", id=name)):
            draft.vehicle_changes[name] = fields_from(VehicleType, own, draft, kinds.get(name, {}))
    for name, texts in typed.added.items():
        with located(Place(record="order", id=name)):
            fields = fields_from(Customer, texts, draft, {})
        if fields.get("address"):
            fields["notes"] = {"Address": fields["address"], **fields.get("notes", {})}
        with in_clock_times(draft.clock):
            draft.customers.append(Customer(name, **fields))
        draft.stated[name] = fields.keys()
    draft.customers = [_amended(stop, typed.stops.get(stop.id), draft) for stop in draft.customers]
    for name, texts in typed.places.items():
        if fields := fields_from(Customer, {key: texts[key] for key in _PLACE if texts.get(key)}, draft, {}):
            blank = dict.fromkeys(("lat", "lon", "address_found"))
            draft.place_changes[name] = blank | {"address_match": "chosen" if "lat" in fields else None} | fields
    draft.cancelled += typed.cancelled


def _amended(stop: Customer, texts: Texts | None, draft: Draft) -> Customer:
    if not texts:
        return stop
    with located(Place(record="order", id=stop.id)):
        fields = fields_from(Customer, texts, draft, f.as_fields(stop))
    draft.stated[stop.id] = [*draft.stated.get(stop.id, ()), *fields]
    with in_clock_times(draft.clock):
        return replace(stop, **fields)


def fields_from(record: type, texts: Texts, draft: Draft, present: Mapping[str, Any]) -> Record:
    """The `present` fields keep the values of their maps that no text names."""
    declared = f.declared(record)
    kinds = {name: own.kind for name, own in declared.items() if own.kind in _KINDS and name != "id"}
    kinds |= _FURTHER_KINDS[record]
    fields: Record = {}
    for name, text in texts.items():
        with located(Place(field=name)):
            if name.partition(" ")[0] in declared.keys() & set(MAPS) and " " in name:
                fields |= with_map_value({**present, **fields}, name, text)
            elif name not in kinds:
                raise InputError(f"unknown field {quote(name)}{suggestion(name, kinds)}")
            elif name == "window":
                fields |= _windows(text, draft)
            elif name == "rest":
                fields |= read_rest(text or "none")
            else:
                fields[name] = _value(name, kinds[name], text, draft) if text else None
                if text and kinds[name] in _NUMBERS:
                    declared[name].check(name.replace("_", " "), fields[name])
    return fields


def with_map_value(present: Mapping[str, Any], name: str, text: str) -> Record:
    """The whole map that holds the value of that `name`, by its field."""
    field, _, key = name.partition(" ")
    others = {own: value for own, value in (present.get(field) or {}).items() if own != key}
    if not text:
        return {field: others}
    value = text if field == "notes" else f.not_negative(key, read_cell(text, "number", "", "."))
    return {field: {**(present.get(field) or {}), key: value}}


def _value(name: str, kind: str, text: str, draft: Draft) -> Any:
    if kind == "breaks":
        breaks, has_clock_times = read_breaks(text, draft.clock)
        draft.clock |= has_clock_times
        return breaks
    value = read_cell(text.casefold() if name == "skills" else text, kind, "", ".")
    return _minutes(value, text, draft) if kind == "time" else value


def _minutes(time: Stamp | float | None, text: str, draft: Draft) -> float | None:
    if draft.clock and isinstance(time, float):
        raise InputError(f"{quote(text)} is ambiguous beside clock times; write it like 08:30")
    draft.clock |= isinstance(time, Stamp)
    return time.minutes if isinstance(time, Stamp) else time


def _windows(text: str, draft: Draft) -> Record:
    spans = read_cell(text, "window", "", ".") if text else []
    windows = [{"ready": _minutes(ready, text, draft), "due": _minutes(due, text, draft)} for ready, due in spans]
    blank: Record = dict.fromkeys((*WINDOW, "windows"))
    return blank | (windows[0] if len(windows) == 1 else {"windows": windows})
