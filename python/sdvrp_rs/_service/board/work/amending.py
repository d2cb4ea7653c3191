"""Changing a day's orders, fleet, settings or file, so that a day that could be planned still can."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from ...._base.interface import Finding, InputError, quote
from ...._model.interface import Customer, Depot, stops_of, was_not_found
from ...._readers.interface import Amendments
from ...limits import FieldError
from ..forms import Entry
from ..records import File, packed
from .entries import amendments_with
from .open_day import OpenDay
from .refitting import refitted, untouched_routes

_CHOOSING_OPTIONS = ("sheet", "decimal", "depot")


def amended(day: OpenDay, entries: Sequence[Entry], file: File | None = None) -> OpenDay:
    """Any plan keeps its routes, and is fitted to the new orders and fleet."""
    changed = with_entries(day, entries, file)
    _require_served_orders_to_stay(day, changed, entries)
    return refitted(day, changed)


def with_entries(day: OpenDay, entries: Sequence[Entry], file: File | None = None) -> OpenDay:
    """Its plan is still that of the day as it was."""
    typed = amendments_with(day, entries)
    changed = _with_amendments(day, typed, file)
    for position, entry in enumerate(entries):
        if entry.part == "places" and (stop := _place_of(changed, entry.name)) and was_not_found(stop):
            typed = _keeping_the_marker(day, typed, entry.name, stop, position)
            changed = _with_amendments(day, typed, file)
    if error := changed.workday.error:
        _refuse_unless_it_is_a_step(day, entries, error)
    elif day.version.plan:
        for vehicle in untouched_routes(day, changed):
            changed.opened.take_over(day.opened, day.stored_routes[vehicle])
    return changed


def _with_amendments(day: OpenDay, typed: Amendments, file: File | None) -> OpenDay:
    content = {part: entries for part, entries in vars(typed).items() if entries}
    return day.with_version(day.version._replace(amendments=packed(content)), file)


def _place_of(day: OpenDay, name: str) -> Customer | Depot | None:
    instance, draft = day.workday.instance, day.workday.draft
    if instance is None or draft is None:
        return None
    return next((stop for stop in stops_of(instance) if draft.ordered_by.get(stop.id, stop.id) == name), None)


def _keeping_the_marker(
    day: OpenDay, typed: Amendments, name: str, stop: Customer | Depot, position: int
) -> Amendments:
    """An address that the map lacks is of use only beside a place that someone has chosen."""
    earlier = _place_of(day, name)
    if earlier is None or earlier.address_match != "chosen":
        message = f"the map lacks this address ({stop.address_found}); drag its marker to the place, and type it then"
        raise FieldError(message, position)
    place = {**typed.places[name], "lat": repr(earlier.lat), "lon": repr(earlier.lon)}
    return replace(typed, places={**typed.places, name: place})


def _refuse_unless_it_is_a_step(day: OpenDay, entries: Sequence[Entry], error: Finding) -> None:
    """Another file, or another way to read one, may take several steps. Nobody's phone may go blank meanwhile."""
    was_readable = day.workday.instance is not None
    values = [position for position, entry in enumerate(entries) if not _chooses_how_to_read(entry)]
    # A capacity, for one, can bring out that the amounts are under a header that is not understood.
    if any(remedy.option in ("column", "ignore") for remedy in error.remedies):
        values = []
    if was_readable and not values and day.day.is_handed_out:
        message = f"drivers have this day, so it stays as it is until the change can be read: {error}"
        raise FieldError(message, 0) if entries else InputError(message)
    at_fault = [position for position in values if _is_about(entries[position], error, day)]
    if was_readable and values:
        same_field = [position for position in values if entries[position].field == error.place.field]
        raise FieldError(str(replace(error, places=())), (*at_fault, *same_field, *values)[0])
    if at_fault and error != day.workday.error:
        raise FieldError(str(replace(error, places=())), at_fault[0])


def _chooses_how_to_read(entry: Entry) -> bool:
    return entry.part == "columns" or (entry.part == "options" and entry.name in _CHOOSING_OPTIONS)


def _is_about(entry: Entry, error: Finding, day: OpenDay) -> bool:
    place = error.place
    if entry.part == "options":
        return place.field == entry.name and place.row is None
    customers = {row.key: row.entry.values["customer"] for row in day.workday.rows}
    fields = ("ready", "due", "window", "windows") if entry.field == "window" else (entry.field,)
    return place.field in fields and place.id == customers.get(entry.name, entry.name)


def _require_served_orders_to_stay(day: OpenDay, changed: OpenDay, entries: Sequence[Entry]) -> None:
    """Otherwise a later day would serve them again."""
    served = {call.customer for call, report in day.day.reports.items() if not report.has_failed}
    put_off = {row.key for row in changed.workday.rows if row.is_for_later}
    for position, entry in enumerate(entries):
        if entry.name in put_off and (stop := day.workday.stop_of_row.get(entry.name)) in served:
            raise FieldError(
                f"{quote(day.name_of_stop(stop or ''))} has been served, so it cannot be put off", position
            )
