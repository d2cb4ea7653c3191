"""The list of the customers that a day knows, with its depots."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from ...._model.interface import Customer, Depot, doubt_in, stops_of, was_not_found
from ...._readers.interface import address_parts, is_phone, joined_address
from ...._writers.interface import address_of
from ..work.open_day import OpenDay
from .lists import Input, typed_number, typed_window
from .wording import Wording

_URGENCY = {"unknown": 0, "doubtful": 1}


@dataclass(frozen=True)
class CustomerLine:
    id: str
    name: str
    place: Customer | Depot | None
    """As this day has it. None for a customer with no order."""
    doubt: str
    """As a marker's class: unknown, doubtful, chosen or nothing."""
    texts: Mapping[str, str]
    inputs: Mapping[str, Input]
    """By column."""

    @property
    def is_depot(self) -> bool:
        return isinstance(self.place, Depot)


def customer_lines(day: OpenDay, words: Wording) -> list[CustomerLine]:
    """Those whose places need a look come first."""
    return sorted(_lines(day, words), key=lambda line: _URGENCY.get(line.doubt, len(_URGENCY)))


def _lines(day: OpenDay, words: Wording) -> Iterator[CustomerLine]:
    workday, draft = day.workday, day.workday.draft
    stops = stops_of(workday.instance) if workday.instance else draft.stops if draft else []
    origins = draft.origins | draft.ordered_by if draft else {}
    places = {origins.get(stop.id, stop.id): stop for stop in reversed(stops)}
    known = {entry.values["id"]: entry.values for entry in (workday.book.customers if workday.book else ())}
    depots = [name for name, stop in reversed(places.items()) if isinstance(stop, Depot)]
    for name in dict.fromkeys([*depots, *known, *reversed(places)]):
        yield _line(day, words, name, places.get(name), known.get(name))


def _line(
    day: OpenDay, words: Wording, name: str, place: Customer | Depot | None, values: Mapping[str, Any] | None
) -> CustomerLine:
    own, typed = values or {}, day.workday.typed.places.get(name, {})
    stop = place if isinstance(place, Customer) else None
    notes = {**(stop.notes if stop else {}), **own.get("notes", {})}
    phone = next(filter(is_phone, notes), "Phone")
    title = own.get("name") or (place and place.name) or name
    texts = {"id": name, "name": title, "address": typed.get("address") or _address(place, own, notes)}
    inputs = {"address": Input("places", name, "address", texts["address"], f"Address of {title}")}
    if not isinstance(place, Depot):
        texts["phone"] = notes.get(phone, "")
        texts["window"] = typed_window(own, words) or (words.window(stop) if stop else "")
        texts["service_time"] = typed_number(own.get("service_time", stop and stop.service_time))
        texts["driver"] = _usual_driver(day, name, own)
        columns = {"name": "name", "phone": f"notes {phone}", "window": "window", "service_time": "service_time"}
        labels = {"name": "Name", "phone": "Phone", "window": "Hours", "service_time": "Time at the stop"}
        part, key = ("customers", name) if values or not stop else ("stops", stop.id)
        inputs |= {c: Input(part, key, field, texts[c], f"{labels[c]} of {title}") for c, field in columns.items()}
    return CustomerLine(name, title, place, _doubt(day, place, typed), texts, inputs)


def _address(place: Customer | Depot | None, values: Mapping[str, Any], notes: Mapping[str, str]) -> str:
    if address := (place and address_of(place)) or values.get("address"):
        return str(address)
    if "address" in (parts := {field: notes[heading] for heading, field in address_parts(notes).items()}):
        return joined_address(parts)
    own = {name: getattr(place, name) if place else values.get(name) for name in ("lat", "lon", "x", "y")}
    return ", ".join(f"{value:.12g}" for value in own.values() if value is not None)


def _usual_driver(day: OpenDay, name: str, values: Mapping[str, Any]) -> str:
    usual = values.get("preferred_vehicles") or [day.workday.usual_vehicles.get(name)]
    kinds = day.opened.kinds
    return ", ".join((kinds[own].driver or own) if own in kinds else own for own in usual if own and len(kinds) > 1)


def _doubt(day: OpenDay, place: Customer | Depot | None, typed: Mapping[str, str]) -> str:
    if place is None:
        return ""
    is_unplaced = (place.lat, place.x, place.address) == (None, None, None) and not typed
    if was_not_found(place) or (is_unplaced and day.workday.error and day.workday.error.kind == "no_place"):
        return "unknown"
    return "chosen" if place.address_match == "chosen" else "doubtful" if doubt_in(place.address_match) else ""
