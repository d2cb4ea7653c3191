"""An order book from mapped tables."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import count

from ..._base.errors import InputError, quote, suggestion, warn
from ..._base.findings import Remedy
from ..cells.grid import cell_text
from ..mapping import evidence
from ..mapping.tables import Tables
from ..options import Reading
from ..tables.headers import Rank
from ..tables.settings_sheet import ANNOUNCE, read_settings
from ..tables.sheet import IGNORE, Column, Sheet
from ..tables.units import KM_IN
from ..words import has_word
from . import depots, fleet
from .entries import OF_A_PLACE, PLACE, Book, Entry
from .relation_columns import refuse_a_depots_ride_limit
from .rows import read_rows
from .stop_values import drop_marks, settle_stops
from .traffic_sheet import read_traffic_sheet


def book_of(tables: Tables, reading: Reading) -> Book:
    tables.require_no_problem()
    units, is_clock = read_rows(tables, reading.decimal, reading.has_matrix)
    book = Book(tables.name, doubts=tables.doubts())
    if tables.grids.settings:
        book.settings = read_settings(tables.grids.settings, reading.decimal, units)
    if traffic := tables.grids.traffic:
        if "traffic" in book.settings:
            raise InputError(f"traffic is given twice: in the settings, and on the sheet {quote(traffic.name)}")
        book.settings["traffic"] = read_traffic_sheet(traffic, reading.decimal, is_clock)
    tables.warn(of_guesses=book.settings.get(ANNOUNCE, True))
    book.distance_unit_km = KM_IN.get(units.distance, 1.0)
    if book.distance_unit_km != 1 and not any(own.unit for sheet in tables.roles if (own := sheet.columns.get("x"))):
        warn(f"the places have no unit, so all distances are taken to be in {units.distance}, as the other sheets' are")
    if tables.vehicles:
        book.fleet_doubt = fleet.settle_ids(tables.vehicles)
        fleet.settle_availability(tables.vehicles)
        book.vehicles = _entries(tables.vehicles)
    _add_stops(book, tables, reading, units.is_on_earth)
    fleet.add_own_depots(book)
    fleet.settle_speeds(book)
    if not reading._known.has_depot:
        depots.require_a_depot(book.depots)
    book.unread_numbers = [column.header for column in tables.orders[0].unread if _may_be_amounts(column)]
    book.former_ids = _former_ids(book, tables)
    return book


def _former_ids(book: Book, tables: Tables) -> dict[str, str]:
    def was_unnamed(sheet: Sheet | None) -> bool:
        ranks = [own.rank for own in sheet.all_columns if own.field in ("id", "name", "driver")] if sheet else []
        return bool(ranks) and max(ranks) <= Rank.WORDS

    former: dict[str, str] = {}
    if was_unnamed(tables.orders[0]):
        former |= {f"row {depot.row}": depot.values["id"] for depot in book.depots}
        former |= {f"row {order.row}": order.values["customer"] for order in book.orders}
    if was_unnamed(tables.vehicles):
        former |= {str(number): vehicle.values["id"] for number, vehicle in enumerate(book.vehicles, 1)}
    return former


def _may_be_amounts(column: Column) -> bool:
    is_a_label = has_word(column.header, "id", "sequence", "route", "type") or evidence.is_a_record(column.header)
    return not is_a_label and all(map(evidence.is_number, column.sample))


def _entries(sheet: Sheet) -> list[Entry]:
    headers = {name: column.header for name, column in sheet.columns.items() if name not in (IGNORE, "note")}
    return [Entry(dict(record), sheet.name, row, headers) for row, record in sheet.records]


def _add_stops(book: Book, tables: Tables, reading: Reading, is_on_earth: bool) -> None:
    for sheet in tables.roles:
        if sheet is not tables.vehicles:
            settle_stops(sheet, reading.has_matrix)
    for sheet in tables.orders:
        if len(tables.orders) > 1 and (day := evidence.day_in_name(sheet.name)):
            for _, record in sheet.records:
                record.setdefault("date", day)
    has_others = bool(tables.depots and tables.depots.records) or reading.depot_at is not None
    sheets = [*filter(None, [tables.customers]), *tables.orders]
    marked = {sheet: depots.marked_rows(sheet, reading.depot, has_others) for sheet in sheets}
    if reading.depot_at is not None and (any(marked.values()) or (tables.depots and tables.depots.records)):
        raise InputError(Remedy("depot_at"), " is for a table without a depot, and this one has one")
    if reading.depot and not any(marked.values()):
        raise InputError(Remedy("depot"), f": no row has the id {quote(reading.depot)}", kind="no_depot")
    has_places = not sheets[0].columns.keys().isdisjoint((*PLACE, "lat_lon"))
    has_others |= reading._known.has_depot and not has_places
    if not has_others and not any(marked.values()) and not (tables.vehicles and "lat" in tables.vehicles.columns):
        marked[sheets[0]] = {row} if (row := depots.likely_row(sheets[0])) is not None else set()
    homes = _entries(tables.depots) if tables.depots else []
    entries = {sheet: _entries(sheet) for sheet in sheets}
    homes += [entry for sheet in sheets for entry in entries[sheet] if entry.row in marked[sheet]]
    lines = [entry for sheet in tables.orders for entry in entries[sheet] if entry.row not in marked[sheet]]
    if tables.customers and tables.key:
        _join(book, lines, tables.customers, tables.key, marked[tables.customers])
    else:
        _part_customers_from_orders(book, lines)
    refuse_a_depots_ride_limit(homes, [*book.customers, *book.orders])
    book.depots = list(_named_depots(homes, book.customers))
    if reading.depot_at is not None:
        book.depots = [depots.depot_at(reading.depot_at, is_on_earth)]
    elif not book.depots and (origin := depots.common_origin(book.orders)):
        book.depots = [origin]


def _named_depots(homes: Sequence[Entry], customers: Sequence[Entry]) -> Iterator[Entry]:
    taken = {customer.values["id"] for customer in customers}
    seen: dict[str, Entry] = {}
    for number, home in enumerate(homes, 1):
        values = home.values
        # A depot has no order number, and rows without ids go by their numbers, which every sheet has.
        stand_in = values.get("type") if "id" in home.headers else None
        name = values.get("id") or values.get("customer") or stand_in or values.get("name") or f"row {home.row}"
        if name == f"row {home.row}" and name in taken:
            name = f"depot {number}" if len(homes) > 1 else "depot"
        depot = depots.depot_of(home._replace(values=values | {"id": name}))
        first = seen.setdefault(name, depot)
        if first is depot:
            yield depot
        # A workbook with a sheet a day may have its depot on each.
        elif first.sheet == depot.sheet or first.values != depot.values:
            raise InputError(f"duplicate id {quote(name)}, already in {first.place()}", at=depot.place("id"))


def _as_order(line: Entry, customer: str) -> Entry:
    drop_marks(line)
    line.values.pop("id", None)
    line.values["customer"] = customer
    return line


def _part_customers_from_orders(book: Book, lines: Sequence[Entry]) -> None:
    """An order keeps only what differs from its customer's first row."""
    customers: dict[str, Entry] = {}
    by_name: dict[str, list[Entry]] = {}
    for line in lines:
        values, namesakes = line.values, by_name.setdefault(line.values.get("name", ""), [])
        is_placed = not values.keys().isdisjoint(PLACE)
        if "id" in values:
            key = values["id"]
        elif "id" not in line.headers:
            key = _id_by_name(line, namesakes, customers)
        elif namesakes and "name" in values and not is_placed:
            key = namesakes[-1].values["id"]
        else:
            raise InputError("the id is missing", at=line.place("id"))
        if key not in customers:
            customers[key] = Entry({"id": key}, line.sheet, line.row, line.headers)
            namesakes.append(customers[key])
        known = customers[key].values
        for name in OF_A_PLACE:
            if name in values and known.setdefault(name, values[name]) == values[name]:
                del values[name]
        book.orders.append(_as_order(line, key))
    book.customers = list(customers.values())


def _id_by_name(line: Entry, namesakes: Sequence[Entry], taken: dict[str, Entry]) -> str:
    """Two shops of one chain have one name, and two places."""
    values = line.values
    if "name" not in values:
        return _free_id(f"row {line.row}", taken)
    for customer in reversed(namesakes):
        if all(customer.values.get(name, values[name]) == values[name] for name in PLACE if name in values):
            return str(customer.values["id"])
    if namesakes:
        warn(f"{quote(values['name'])} is at several places, so each is a stop of its own", kind="same_name")
    return _free_id(values["name"], taken)


def _free_id(name: str, taken: dict[str, Entry]) -> str:
    return name if name not in taken else next(own for n in count(2) if (own := f"{name} ({n})") not in taken)


def _join(book: Book, lines: Sequence[Entry], sheet: Sheet, key: Column, depot_rows: set[int]) -> None:
    customers: dict[str, Entry] = {}
    by_key: dict[str, list[Entry]] = {}
    for entry, cell in zip(_entries(sheet), key.cells, strict=True):
        values = entry.values
        if entry.row not in depot_rows:
            if "id" in values and values["id"] in customers:
                first = customers[values["id"]].row
                raise InputError(f"duplicate {quote(values['id'])}, already in row {first}", at=entry.place("id"))
            values["id"] = _free_id(values.get("id") or values.get("name") or f"row {entry.row}", customers)
            customers[values["id"]] = entry
            drop_marks(entry)
        by_key.setdefault(cell_text(cell).casefold(), []).append(entry)
    book.customers = list(customers.values())
    for line in lines:
        name = line.values.get("customer", "")
        found = by_key.get(name.casefold(), []) if name else []
        if not found:
            message = f"{quote(name)} is not on the sheet {quote(sheet.name)}{suggestion(name, by_key)}"
            raise InputError(message, kind="unknown_customer", at=line.place("customer"))
        if len(found) > 1:
            raise InputError(
                f"duplicate {quote(name)}, already in row {found[0].row}", at=sheet.place(found[1].row, key)
            )
        if found[0].row in depot_rows:
            depots.depot_of(line)
            continue
        if "name" in found[0].values:
            line.values.pop("name", None)
        book.orders.append(_as_order(line, found[0].values["id"]))
