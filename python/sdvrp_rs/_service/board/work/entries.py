"""From the fields of a form to amendments. A value that could never be used is refused here, at its field."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

from ...._base.interface import InputError, quote
from ...._plan.interface import goods_on_board
from ...._readers.interface import APART, Amendments, read_cell, require_readable_text
from ...limits import FieldError
from ..fields import SIZE_OF_UNIT, texts_of
from ..forms import Entry
from .dates import dates_of_days
from .open_day import OpenDay

_POINT = re.compile(r"\s*(-?\d+(?:\.\d+)?)\s*[,; ]\s*(-?\d+(?:\.\d+)?)\s*")
_NOUNS = {"vehicles": "a vehicle", "customers": "a customer", "added": "an order"}


def amendments_with(day: OpenDay, entries: Sequence[Entry]) -> Amendments:
    typed = _without_earlier_places(day, entries)
    for position, entry in enumerate(entries):
        try:
            _require_free_id(day, entry)
            for field, text in _texts(day, entry).items():
                require_readable_text(entry.part, field or entry.name, text)
                typed = typed.with_text(entry.part, entry.name, field, text)
        except InputError as error:
            raise FieldError(str(error), position) from None
    return typed


def _without_earlier_places(day: OpenDay, entries: Sequence[Entry]) -> Amendments:
    """A new place replaces the earlier one. But a marker that is moved keeps the address that was typed for it."""
    typed, places = day.workday.own, dict(day.workday.own.places)
    for entry in (entry for entry in entries if entry.part == "places" and entry.field):
        address = day.workday.typed.places.get(entry.name, {}).get("address")
        places[entry.name] = {"address": address} if address else {}
    return replace(typed, places=places)


def _require_free_id(day: OpenDay, entry: Entry) -> None:
    if not entry.is_new or entry.part not in _NOUNS:
        return
    book, draft = day.workday.book, day.workday.draft
    if entry.part == "vehicles":
        taken = {*(kind.get("id") for kind in (draft.vehicle_types if draft else ())), *day.workday.typed.vehicles}
    else:
        taken = {stop.id for stop in (draft.stops if draft else ())}
        taken |= {customer.values["id"] for customer in (book.customers if book else ())}
    if entry.name in taken:
        raise InputError(f"there is {_NOUNS[entry.part]} {quote(entry.name)} already; choose another id")


def _texts(day: OpenDay, entry: Entry) -> dict[str | None, str]:
    """By field, what it stands for."""
    text = entry.value.strip()
    if entry.part == "vehicles" and entry.field == "copy_of":
        return _copy_of(day, text) if text else {}
    if entry.part == "vehicles" and entry.field == "driver" and entry.is_new:
        return {"driver": text, "count": "1"}
    if entry.part == "orders" and entry.field == "customer" and _has_been_loaded_for(day, text):
        return {"customer": text, APART: "yes"}
    if entry.part == "orders" and entry.field == "date" and day.facts.days and day.workday.instance:
        text = next((name for name, date in dates_of_days(day).items() if date == text), text)
    if entry.field == "window" and text and day.workday.draft and day.workday.draft.clock:
        ends = (end for span in read_cell(text, "window", "", ".") for end in span)
        if any(isinstance(end, float) for end in ends):
            raise InputError(f"{quote(text)} is ambiguous; write it like 13:00-15:00, or 1 PM - 3 PM")
    if entry.field == "address" and (point := _POINT.fullmatch(text)):
        depots = day.workday.draft.depots if day.workday.draft else []
        names = ("x", "y") if any(depot.x is not None for depot in depots) else ("lat", "lon")
        return dict(zip(names, point.groups(), strict=True))
    if entry.unit and text:
        if entry.unit not in SIZE_OF_UNIT:
            raise InputError(f"unknown unit {quote(entry.unit)}")
        number = read_cell(text.strip(day.workday.notation.currency + " "), "number", "", ".")
        # A refusal then quotes what was typed.
        text = f"{number * SIZE_OF_UNIT[entry.unit]:.12g}" if number > 0 else text
    return {entry.field: text}


def require_clock_time(day: OpenDay, text: str) -> None:
    """To a program, 730 is a minute of the day. To someone who types it, it is half past seven."""
    if day.instance.clock and re.fullmatch(r"[\d.,\s]+", text):
        raise InputError(f"{quote(text)} is ambiguous; write it like 7:30, or 1:15 PM")


def _copy_of(day: OpenDay, name: str) -> dict[str | None, str]:
    day.opened.require_readable()
    if name not in day.opened.kinds:
        raise InputError(f"there is no vehicle {quote(name)} to copy")
    own = texts_of(day.opened.kinds[name], day.instance) | {"count": "1"}
    return {field: text for field, text in own.items() if text and field != "driver"}


def _has_been_loaded_for(day: OpenDay, customer: str) -> bool:
    """A further order of theirs then cannot join that visit."""
    routes = day.plan.routes if day.version.plan and day.workday.instance else ()
    for route in (day.followed(own).route for own in routes if any(v.customer == customer for v in own.visits)):
        is_served = any(visit.customer == customer and visit.stage for visit in route.visits)
        if is_served or customer in goods_on_board(day.instance, day.plan, route):
            return True
    return False
