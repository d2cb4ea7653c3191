"""Columns that name something else: a row's own id, a customer on another sheet, a vehicle or a receiver."""

from __future__ import annotations

from collections.abc import Collection, Iterator

from ..._base.errors import quote
from ..address_notes import has_house_number, says_only_number
from ..cells.grid import cell_text
from ..cells.lists import entries
from ..tables.headers import Rank, matches
from ..tables.sheet import IGNORE, Column, Sheet
from ..words import has_word, simplify
from .assign import Objection
from .evidence import mostly

_PLACE = ("x", "y", "lat", "lon", "lat_lon")


def texts_of(column: Column | None) -> set[str]:
    return {cell_text(cell).casefold() for cell in column.distinct} if column else set()


def objections_to_stops(
    sheet: Sheet, fleet: Sheet | None, has_a_row_each: bool, options: Collection[str]
) -> Iterator[Objection]:
    """On a sheet of customers or of depots, each `has_a_row_each`. Orders may have several lines.

    The `options` are those that are given, or that the settings have.
    """
    columns = sheet.columns
    if "id" in columns and (reason := _against_the_id(sheet, columns["id"], has_a_row_each)):
        yield columns["id"], reason
    if "skills" in columns and not (fleet and "skills" in fleet.columns):
        yield columns["skills"], "no sheet named Vehicles has a skills column to match"
    if (pins := columns.get("allowed_vehicles")) and pins.distinct and not _names_vehicles(pins, fleet):
        yield pins, f"{quote(cell_text(pins.distinct[0]))} is not on a sheet named Vehicles"
    collects = bool(columns.keys() & {"pickup", "type", "is_pickup"})
    if (receivers := columns.get("deliver_to")) and receivers.distinct:
        own = texts_of(columns.get("id")) | texts_of(columns.get("name"))
        named = {name for text in texts_of(receivers) for name in (text, *entries(text))}
        # Shipments concern a few orders, whereas a column for another purpose is filled in throughout.
        if own.isdisjoint(named) and not (collects and _is_sparse(receivers)):
            yield receivers, f"{quote(cell_text(receivers.distinct[0]))} is no customer"
    if "shipment" in columns and not collects:
        yield columns["shipment"], "a shipment needs just two rows, one of them with a pickup"
    yield from _against_guessed_rules(sheet, fleet, options)


def _against_guessed_rules(sheet: Sheet, fleet: Sheet | None, options: Collection[str]) -> Iterator[Objection]:
    """A header that may mean something else makes a rule between orders only if more speaks for that."""
    guessed = {name: column for name, column in sheet.columns.items() if column.rank < Rank.NAME}
    if "goods_kind" in guessed and "incompatible" not in options:
        yield guessed["goods_kind"], "no kinds of goods are incompatible"
    if earlier := guessed.get("after_orders"):
        own = texts_of(sheet.columns.get("id")) | texts_of(sheet.columns.get("name"))
        if own.isdisjoint(name for text in texts_of(earlier) for name in (text, *entries(text))):
            yield earlier, "it names no customer"
    if usual := guessed.get("preferred_vehicles"):
        may_be_pins = any(match.field == "allowed_vehicles" for match in matches(usual.header, sheet.schema))
        if not _names_vehicles(usual, fleet):
            yield usual, "it names nobody on a sheet named Vehicles"
        elif may_be_pins and "unpreferred" not in options:
            # Without a price, such a column binds as it always has.
            yield usual, "a visit by another vehicle has no price"


def _is_sparse(column: Column) -> bool:
    """One blank may be the depot's."""
    return column.cells.count("") > 1


def _names_vehicles(pins: Column, fleet: Sheet | None) -> bool:
    if fleet is None:
        return False
    known = texts_of(fleet.columns.get("id")) | texts_of(fleet.columns.get("driver"))
    has_names = ("driver" if has_word(pins.header, "driver") else "id") in fleet.columns
    return (has_names and _is_sparse(pins)) or any(name in known for text in texts_of(pins) for name in entries(text))


def _against_the_id(sheet: Sheet, key: Column, has_a_row_each: bool) -> str | None:
    name = sheet.columns.get("name")
    if key.rank <= Rank.WORDS and name and name.rank >= Rank.LOOSE and _identifies(sheet, name, has_a_row_each):
        return "the names identify the rows"
    if is_house_number(sheet, key) and ("lat" not in sheet.columns or "address_match" in sheet.columns):
        return "it holds house numbers"
    if name and key.rank < Rank.NAME and _leaves_lines_unplaced(sheet, key):
        return "some of its orders have a place only by their customer's name"
    # Under a header that is hardly known, equal values are no reason to add lines up.
    if _identifies(sheet, key, has_a_row_each or key.rank == Rank.SOME_WORDS):
        return None
    rivals = (
        column
        for column in sheet.all_columns
        if column.field in ("", "note") and any(match.field == "id" for match in matches(column.header, sheet.schema))
    )
    if key.rank == Rank.NAME and (
        simplify(key.header) == "id" or not any(_identifies(sheet, c, False) for c in rivals)
    ):
        # The fault is then in a row, and is refused there.
        return None
    return "it does not tell the places apart"


def _places_in(sheet: Sheet) -> list[list[object]]:
    columns = sheet.columns
    coordinates = [columns[name].cells for name in _PLACE if name in columns and columns[name].distinct]
    return coordinates or [columns[name].cells for name in ("address",) if name in columns]


def _leaves_lines_unplaced(sheet: Sheet, key: Column) -> bool:
    """Whether a row without a place has a name that has one, and a key that has none."""
    rows = list(zip(key.cells, sheet.columns["name"].cells, *_places_in(sheet), strict=True))
    placed = [row for row in rows if any(cell != "" for cell in row[2:])]
    keys, names = {"", *(row[0] for row in placed)}, {row[1] for row in placed} - {""}
    return "address" not in sheet.columns and any(row[0] not in keys and row[1] in names for row in rows)


def _identifies(sheet: Sheet, key: Column, has_a_row_each: bool) -> bool:
    """Whether rows with one value have one place, and hardly a row with a place lacks a value."""
    places = _places_in(sheet)
    seen: dict[object, object] = {}
    blanks = 0
    for value, *place in zip(key.cells, *places, strict=True):
        if value == "":
            blanks += any(cell != "" for cell in place)
        elif (has_a_row_each and value in seen) or (
            (has_a_row_each or "" not in place) and seen.setdefault(value, place) != place
        ):
            return False
    return blanks <= 1


def is_house_number(sheet: Sheet, column: Column) -> bool:
    """Whether it is headed just as a number, and follows streets that have none."""
    address = sheet.columns.get("address")
    if not address or "x" in sheet.columns or not says_only_number(column.header):
        return False
    is_beside = column.index == address.index + 1 or (column.index == address.index - 1 and column.field != "id")
    return is_beside and not mostly(address, lambda cell: has_house_number(cell_text(cell)))


def join(orders: Sheet, customers: Sheet) -> Column | None:
    """Reads the column by which the orders name their customers as `customer`. Returns the one that it refers to."""
    ours, theirs = orders.columns, customers.columns
    pairs = [
        (ours[own], theirs[other])
        for own, other in (("id", "id"), ("name", "id"), ("name", "name"), ("id", "name"))
        if own in ours and other in theirs
    ]
    pairs += [
        (own, other)
        for own in orders.all_columns
        for other in customers.all_columns
        if any(match.field == "id" for match in matches(own.header, orders.schema))
        and (simplify(own.header) == simplify(other.header) or other.field == "id")
    ]
    if "customer" in ours:
        pairs = [(ours["customer"], other) for other in sorted(customers.all_columns, key=lambda c: c.field != "id")]

    def merit(pair: tuple[Column, Column]) -> tuple[int, bool]:
        known = texts_of(pair[1])
        is_unique = len(known) + pair[1].cells.count("") == len(pair[1].cells)
        return sum(cell_text(cell).casefold() in known for cell in pair[0].cells), is_unique

    if not pairs or not merit(best := max(pairs, key=merit))[0]:
        return None
    own, other = best
    if own.rank != Rank.CHOSEN or own.field != "customer":
        orders.read_as(own, "customer", Rank.WORDS, f"it names rows of the sheet {quote(customers.name)}", "text")
    if not other.field:
        customers.read_as(other, IGNORE, Rank.CELLS, "the orders name their customers by it")
    if key := orders.columns.get("id"):
        is_a_name = texts_of(key) <= texts_of(theirs.get("name")) | texts_of(theirs.get("id"))
        orders.read_as(key, IGNORE if is_a_name else "note", key.rank, "the customers' sheet gives the ids")
    return other
