"""What several of a stop's cells say together: its address, whether it is a pickup, and whether it is cancelled."""

from __future__ import annotations

from ..._base.clock import Stamp
from ..._base.errors import InputError, quote, warn
from ..._base.text import counted
from ..._model.address_match import NOT_FOUND
from ..address_notes import ADDRESS_FIELDS, joined_address
from ..mapping.marks import cancelled_statuses, pickup_types
from ..tables.sheet import REPEATABLE, Sheet
from ..words import has_word
from .entries import PLACE, Entry, Record

MARKS = ("type", "status", "is_cancelled", "is_active", "is_depot", "is_pickup")
"""The fields that say what a row is. An entry has their outcome instead."""
_MIDNIGHT = Stamp(0)
_COORDINATES = ("lat", "lon", "x", "y")


def settle_stops(sheet: Sheet, has_matrix: bool) -> None:
    columns = sheet.columns
    headers = {name: columns[name].header for name in ADDRESS_FIELDS if name in columns}
    # Beside a column of pickups, one that is headed as deliveries holds just those.
    is_either_way = "delivery" in columns and not (
        "pickup" in columns and has_word(columns["delivery"].header, "delivery")
    )
    pickups = pickup_types(columns["type"]) if "type" in columns else ()
    statuses = [(column.header, cancelled_statuses(column)) for column in sheet.all_columns if column.field == "status"]
    cancelling_types = cancelled_statuses(columns["type"]) - set(pickups) if "type" in columns else ()
    may_cancel = bool(statuses or cancelling_types or columns.keys() & {"is_cancelled", "is_active"})
    if not columns.keys().isdisjoint((*MARKS, "date")):
        _continue_orders(sheet)
    _drop_empty_windows(sheet)
    outdated = []
    for row, record in sheet.records:
        if may_cancel and (_is_cancelled(record, statuses) or record.get("type") in cancelling_types):
            record["cancelled"] = True
        if notes := record.pop("note", None):
            record["notes"] = notes
        if headers:
            _join_address(record, headers, has_matrix)
        if _has_outdated_place(record, record.pop("address_looked_up", None)):
            outdated.append(row)
            for name in ("lat", "lon", "address_found", "address_match"):
                record.pop(name, None)
        if record.get("delivery", 0) < 0 and "pickup" not in columns:
            raise InputError(
                f"delivery must not be negative, but is {quote(record['delivery'])}; "
                "a sign means a pickup in some files and a delivery in others, so give each a column",
                at=sheet.place(row, "delivery"),
            )
        is_pickup = record.get("is_pickup") or record.get("type") in pickups
        if is_pickup and is_either_way and "delivery" in record and not record.get("pickup"):
            record["pickup"] = record.pop("delivery")
        if amounts := record.pop("extra_amount", None):
            only_collects = not record.get("delivery") and (record.get("pickup") or is_pickup)
            own = record.setdefault("extra_pickup" if only_collects else "extra_delivery", {})
            own |= {measure: round(own.get(measure, 0) + amount, 12) for measure, amount in amounts.items()}
    if outdated:
        warn(
            f"the address was changed after the look-up in {counted(len(outdated), 'row')}, such as this, so the "
            "earlier place is not used; to keep a row's lat and lon, set its address_match to chosen",
            kind="changed_address",
            at=sheet.place(outdated[0], "address"),
        )


def _has_outdated_place(record: Record, looked_up: str | None) -> bool:
    """A converted table keeps the address that each place was found for."""
    is_from_the_map = "lat" in record and record.get("address_match") not in (None, "chosen", NOT_FOUND)
    return is_from_the_map and looked_up is not None and looked_up.split() != record.get("address", "").split()


def _is_cancelled(record: Record, statuses: list[tuple[str, set[str]]]) -> bool:
    """`statuses` has those that say so, by header."""
    is_marked = any(record.get("is_cancelled", {}).values()) or record.get("is_active") is False
    return is_marked or any(record.get("status", {}).get(header) in texts for header, texts in statuses)


def _join_address(record: Record, headers: dict[str, str], has_matrix: bool) -> None:
    """Its parts become notes. It stays an `address` only for lack of coordinates, or to explain those."""
    # Exports protect a postcode's leading zeros with an apostrophe.
    parts = {name: record.pop(name).removeprefix("'") for name in headers if name in record}
    if parts:
        record["notes"] = record.get("notes", {}) | {headers[name]: text for name, text in parts.items()}
    is_needed = "address_match" in record or (not has_matrix and record.keys().isdisjoint(_COORDINATES))
    if is_needed and "address" in parts:
        record["address"] = joined_address(parts)
    if "address_match" in record and "lat" not in record and record["address_match"] != NOT_FOUND:
        del record["address_match"]
        record.pop("address_found", None)


def _continue_orders(sheet: Sheet) -> None:
    """Exports state what holds for a whole order on its first line alone, with its place."""
    first: Record = {}
    later: list[tuple[Record, Record]] = []
    for _, record in sheet.records:
        key = "id" if "id" in record else "name"
        if not record.keys().isdisjoint(PLACE):
            first = record
        elif key in record and record[key] == first.get(key):
            later.append((record, first))
    for column in (column for column in sheet.all_columns if later and column.field in (*MARKS, "date")):
        name, header = column.field, column.header
        if name in REPEATABLE:
            # A column that later lines fill in too is about each line.
            if not any(header in record.get(name, ()) for record, _ in later):
                for record, first in (pair for pair in later if header in pair[1].get(name, ())):
                    record.setdefault(name, {})[header] = first[name][header]
        elif name == "date" or not any(name in record for record, _ in later):
            for record, first in (pair for pair in later if name in pair[1]):
                record.setdefault(name, first[name])


def _drop_empty_windows(sheet: Sheet) -> None:
    """Databases write 00:00 to 00:00 for no window."""
    rows = []
    for row, record in sheet.records:
        if record.get("window") == [[_MIDNIGHT] * 2] or record.get("due") == _MIDNIGHT == record.get("ready"):
            rows.append(row)
            for name in ("window", "ready", "due"):
                record.pop(name, None)
    if rows:
        warn("a window from 00:00 to 00:00 is taken as none", kind="slip", at=sheet.place(rows[0]))


def drop_marks(entry: Entry) -> None:
    for name in entry.values.keys() & MARKS:
        del entry.values[name]
