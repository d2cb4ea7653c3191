"""Planners' tables: delimited text, workbooks and data frames, one row a stop."""

from __future__ import annotations

import re
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

from ..._base.clock import date_text, dates_in
from ..._base.dates import Clock
from ..._base.errors import InputError, in_clock_times, located, quote, warn
from ..._base.limits import MAX_NODES
from ..._model import fields as f
from ..._model.records import Customer, Depot
from ..._model.times import inferred_of
from ..cells import grid as grids
from ..cells.frames import grid_of
from ..cells.grid import Grid, cell_text
from ..draft import Draft
from ..options import Reading
from . import timeline
from .address_columns import house_number_taken_for_id, read_addresses
from .book import Book, sort_sheets, warn_of_ignored
from .cancelled import drop_cancelled_lines
from .chosen import Chosen, set_aside
from .columns import STOPS, VEHICLES, Column, Matcher, readings, simplify
from .day import DayReader, with_later_windows
from .day_columns import FLEET, ORDERS, PIECES, measure_name
from .fleet import read_fleet, settle_fleet
from .join import joined
from .locator import with_cell
from .notes import read_date, read_notes
from .order_lines import added_up, with_own_ids
from .settings_sheet import ANNOUNCE, read_settings
from .sheet import Sheet, convert_units, read_sheet, report_ignored
from .traffic_sheet import read_traffic_sheet
from .units import KM_IN, Units
from .unread import doubts, for_shell

Stop = TypeVar("Stop", Depot, Customer)
Record = dict[str, Any]

_DEPOT_WORDS = ("depot", "配送中心", "车场")
_VAGUE_DEPOT_WORDS = ("warehouse", "hub", "dc", "distributioncenter", "distributioncentre", "仓库")
_PICKUP_WORDS = ("pickup", "collection", "collect", "return", "returns", "取货", "集货")
_NO_COLUMN = Column(0, "", "", "")
_PLACE = ("name", "x", "y", "lat", "lon", "address", "address_found", "address_match")


def from_text(text: str, stem: str, reading: Reading) -> Draft:
    return _draft(stem, reading, Book(grids.from_text(text, Chosen(reading.column).for_finding_orders().rate)))


def from_workbook(data: bytes, stem: str, reading: Reading) -> Draft:
    from ..cells.workbook import sheets

    return _draft(stem, reading, sort_sheets(sheets(data), reading.sheet, Chosen(reading.column).for_finding_orders()))


def from_frame(source: Any, reading: Reading) -> Draft:
    return _draft("", reading, Book(grid_of(source)))


def _draft(name: str, reading: Reading, book: Book) -> Draft:
    book.depots = book.depots if reading.depots is None else grid_of(reading.depots, "depots")
    book.vehicles = book.vehicles if reading._fleet is None else grid_of(reading._fleet, "vehicles")
    chosen = Chosen(reading.column)
    set_aside(
        [book.orders, book.customers, book.depots or book.places_alone, book.vehicles], reading.ignore, "--ignore"
    )
    notes = set_aside([book.orders, book.customers], chosen.notes, "--column note")
    of_orders, of_customers, of_depots = (chosen.on(grid, STOPS) for grid in (book.orders, book.customers, book.depots))
    of_day = chosen.on(book.orders, ORDERS) | chosen.on(book.customers, ORDERS)
    # An id's header that the orders have was meant for them.
    of_fleet, of_fleet_day = chosen.on(book.vehicles, VEHICLES, if_unused=True), chosen.on(book.vehicles, FLEET)
    chosen.require_all_used(
        [(book.orders, STOPS), (book.customers, STOPS), (book.depots, STOPS), (book.vehicles, VEHICLES)]
    )
    orders = _read_stops(book.orders, of_orders, reading)
    places = _read_stops(book.customers, of_customers, reading)
    marked = (_marked_depots(sheet, reading.depot, has_others=False) for sheet in (orders, places))
    if book.places_alone and (book.depots or reading.depot_at or any(marked)):
        warn_of_ignored([book.places_alone])
    elif book.places_alone:
        book.depots = book.places_alone
        warn(f"the sheet {quote(book.depots.name)} is read as the depots")
    homes = _read_stops(book.depots, of_depots, reading)
    if reading.depot_at is not None:
        homes = _depot_at(reading, homes, orders, places)
    _name_unnamed_depots(homes, orders)
    fleet = Sheet("", {}, [])
    if book.vehicles:
        fleet = read_fleet(book.vehicles, of_fleet, orders, reading.decimal)
    units = _convert_units([orders, places, homes, fleet], reading)
    settings = read_settings(book.settings, reading.decimal, units) if book.settings else {}
    given = _given_clock(reading, settings)
    read_notes(orders, notes)
    label = read_date(orders)
    axis = _settled_times([orders, places, homes, fleet], given, label, reading)
    read_notes(places, notes)
    for sheet in (orders, places, homes):
        read_addresses(sheet, reading._has_matrix)
    sheets = {"orders": orders, "customers": places, "depots": homes, "vehicles": fleet}
    if book.customers:
        orders = joined(orders, places, _marked_depots(places, reading.depot, bool(homes.records)))
    draft = Draft(name=name, depots=[], customers=[], vehicle_types=[], clock=axis.is_clock, is_table=True)
    draft.date, draft.time_zone = axis.clock.date, axis.clock.time_zone
    draft.inferred = inferred_of(axis.clock, given, axis.dated)
    draft.sheets, draft.grids = sheets, book.grids or [book.orders]
    depot_rows = _depot_rows(orders, reading.depot, has_others=bool(homes.records))
    draft.origins = with_own_ids([entry for entry in orders.records if entry[0] not in depot_rows])
    draft.cancelled = drop_cancelled_lines(orders, depot_rows)
    with in_clock_times(axis.is_clock):
        _add_depots(draft, axis, homes, orders, depot_rows)
        customers = _add_customers(draft, axis, orders, depot_rows)
    draft.row_order = list(dict.fromkeys(record["id"] for _, record in (*homes.records, *orders.records)))
    draft.row_order = [name for name in draft.row_order if name not in draft.origins]
    draft.vehicle_types, draft.fleet_doubt = settle_fleet(fleet, reading.decimal)
    draft.announces, draft.settings = settings.pop(ANNOUNCE, True), settings
    if book.traffic:
        if "traffic" in draft.settings:
            raise InputError(f"traffic is given twice: in the settings, and on the sheet {quote(book.traffic.name)}")
        draft.settings["traffic"] = read_traffic_sheet(book.traffic, reading.decimal, axis.is_clock)
    split_by = reading._split_by or draft.settings.get("split_by")
    if isinstance(split_by, str):
        draft.measure_names[split_by] = measure_name(split_by)
    needs_capacity = "capacity" not in fleet.columns and "capacity" not in draft.settings
    day = DayReader(orders, fleet, draft.depots, axis, units, reading.decimal)
    draft.locate = partial(with_cell, orders, fleet)
    wanted = next(iter(draft.measure_names.values()), None)
    draft.additions = list(day.additions(of_day, of_fleet_day, customers, needs_capacity, wanted, draft.locate))
    changes = (own for addition in draft.additions if not addition.fault for own in addition.customers.values())
    measures = {name for own in changes for kind in ("extra_delivery", "extra_pickup") for name in own.get(kind, ())}
    draft.pieces = next((name for name in PIECES if name in measures), None)
    draft.sheets["joined"] = orders
    if not orders.columns.keys() & {"delivery", "pickup"}:
        draft.other_numbers = _numeric_headers(orders)
    draft.distance_unit_km = KM_IN.get(units.distance, 1.0)
    if draft.distance_unit_km != 1 and not units.is_on_earth and not orders.columns.get("x", _NO_COLUMN).unit:
        warn(f"the places have no unit, so all distances are taken to be in {units.distance}, as the other sheets' are")
    for sheet, schema in ((orders, {**STOPS, **ORDERS}), (homes, STOPS), (fleet, {**VEHICLES, **FLEET})):
        report_ignored(sheet, schema)
        draft.doubts += doubts(sheet, is_fleet=sheet is fleet)
        guessed = ((field, column) for field, column in sheet.columns.items() if column.is_by_words and field in schema)
        draft.guesses += [f"the column {quote(column.header)} is read as {field}" for field, column in guessed]
    amount = orders.columns.get("delivery", _NO_COLUMN)
    if readings(amount.header)[-1] == ("amount", "") and "delivery" not in of_orders:
        draft.doubts.append(
            f"the column {quote(amount.header)} is read as goods to deliver, though it may be money; pass "
            f"--column {for_shell('delivery=' + amount.header)} if it is goods, "
            f"or else --ignore {for_shell(amount.header)}"
        )
    return draft


def _given_clock(reading: Reading, settings: dict[str, Any]) -> Clock:
    date, zone = reading._date or settings.get("date"), reading._time_zone or settings.get("time_zone")
    return Clock(False, date and date_text(date), zone and f.time_zone("time_zone", zone))


def _settled_times(sheets: list[Sheet], given: Clock, label: str | None, reading: Reading) -> timeline.Timeline:
    """`label` is what a column of dates says. It stands unless the times themselves begin on another day."""
    orders, places, homes, fleet = sheets
    depot_rows = {id(sheet): _marked_depots(sheet, reading.depot, bool(homes.records)) for sheet in (orders, places)}

    def part_of(sheet: Sheet, row: int) -> str:
        if sheet is fleet:
            return "vehicle_types"
        return "depots" if sheet is homes or row in depot_rows[id(sheet)] else "customers"

    axis = timeline.settle(sheets, given, part_of)
    if label and not given.date and (not axis.dated or set(dates_in(label)) == set(axis.clock.dates)):
        axis.clock = replace(axis.clock, date=label)
    return axis


def _depot_at(reading: Reading, homes: Sheet, orders: Sheet, places: Sheet) -> Sheet:
    """A sheet with that one depot."""
    if (
        homes.records
        or reading.depot
        or any(_marked_depots(sheet, None, has_others=True) for sheet in (orders, places))
    ):
        raise InputError("--depot-at is for a table without a depot, and this one has one")
    names, given = ("lat", "lon") if _is_on_earth([orders, places], reading) else ("x", "y"), reading.depot_at
    if isinstance(given, str) and re.search(r"[^\W\d_]{2}", given) and names[0] == "lat":
        return Sheet("", {}, [(0, {"id": "depot", "address": given})])
    try:
        numbers = [
            float(part)
            for part in (re.split(r"\s*[,;\s]\s*", given.strip()) if isinstance(given, str) else given or ())
        ]
        record = {"id": "depot", **dict(zip(names, numbers, strict=True))}
    except (TypeError, ValueError):
        raise InputError(f"--depot-at takes two numbers, as {','.join(names).upper()}, not {quote(given)}") from None
    with located("--depot-at"):
        Depot(**record)  # type: ignore[arg-type]
    return Sheet("", {}, [(0, record)])


def _name_unnamed_depots(homes: Sheet, orders: Sheet) -> None:
    """Rows without ids go by their numbers, which both sheets have."""
    taken = {record["id"] for _, record in orders.records}
    for number, (row, record) in enumerate(homes.records, 1):
        if record["id"] == f"row {row}" and record["id"] in taken:
            record["id"] = "depot" + f" {number}" * (len(homes.records) > 1)


def _is_on_earth(sheets: list[Sheet], reading: Reading) -> bool:
    """Beside a matrix, an address is only a note for the driver."""
    columns = {name for sheet in sheets for name in sheet.columns}
    return "lat" in columns or ("address" in columns and "x" not in columns and not reading._has_matrix)


def _convert_units(sheets: list[Sheet], reading: Reading) -> Units:
    is_on_earth = _is_on_earth(sheets, reading)
    units = Units(distance="km" * is_on_earth, is_on_earth=is_on_earth)
    for sheet in sheets:
        for name in ("x", "y"):
            if name in sheet.columns and sheet.columns[name].unit not in KM_IN:
                # Brackets after a coordinate may name its grid.
                sheet.columns[name] = replace(sheet.columns[name], unit="")
        units.goods = units.goods or sheet.columns.get("delivery", _NO_COLUMN).unit
        convert_units(sheet, units)
    return units


def _numeric_headers(orders: Sheet) -> list[str]:
    """Those of the unread columns that could be amounts."""

    def is_numeric(index: int) -> bool:
        texts = {cell_text(row[index]) for _, row in orders.rows if index < len(row)} - {""}
        return bool(texts) and all(re.fullmatch(r"[\d.,]+", text) for text in texts)

    return [cell_text(cell) for index, cell in enumerate(orders.unread()) if cell_text(cell) and is_numeric(index)]


def _add_depots(draft: Draft, axis: timeline.Timeline, homes: Sheet, orders: Sheet, depot_rows: set[int]) -> None:
    first_places: dict[str, str] = {}
    entries = [(homes, *entry) for entry in homes.records] + [
        (orders, *e) for e in orders.records if e[0] in depot_rows
    ]
    for sheet, row, record in entries:
        if (first := first_places.setdefault(record["id"], sheet.place(row))) != sheet.place(row):
            raise InputError(f"{sheet.place(row, 'id')}: duplicate id {quote(record['id'])}, already in {first}")
        if axis.wraps("depots"):
            timeline.wrap_depot(record)
        draft.depots.append(_depot(sheet, row, record))
    closings = [depot.close for depot in draft.depots if depot.close is not None]
    axis.opens = min(depot.open for depot in draft.depots)
    axis.closes = max(closings) if len(closings) == len(draft.depots) else None


def _add_customers(draft: Draft, axis: timeline.Timeline, orders: Sheet, depot_rows: set[int]) -> dict[str, Record]:
    """Also returns each one's record, by id."""
    lines, records = [entry for entry in orders.records if entry[0] not in depot_rows], {}
    for _, line in lines if "type" in orders.columns else ():
        if simplify(line.pop("type", "")) in _PICKUP_WORDS and "pickup" not in orders.columns:
            line |= {"pickup": line.pop("delivery")} if "delivery" in line else {}
    if len(totals := added_up(orders, lines, axis.is_clock)) > MAX_NODES:
        raise InputError(f"there are {len(totals)} customers; the limit is {MAX_NODES} stops")
    for row, record in totals:
        if axis.wraps("customers"):
            timeline.wrap_window(record, axis.opens, axis.closes)
        if later := record.pop("later windows", None):
            with located(orders.place(row, "window")):
                is_in_units = timeline.has_unit(orders, "window")
                record |= with_later_windows(record, [axis.window(ends, is_in_units) for ends in later])
        draft.customers.append(_stop(Customer, orders, row, record))
        draft.stated[record["id"]], records[record["id"]] = record.keys(), record
    return records


def _read_stops(grid: Grid | None, chosen: dict[str, str], reading: Reading) -> Sheet:
    sheet = read_sheet(grid, Matcher(STOPS, chosen), reading.decimal) if grid else Sheet("", {}, [])
    if grid and "id" not in chosen and not reading._has_matrix and (header := house_number_taken_for_id(sheet)):
        index = sheet.columns["id"].index
        sheet = read_sheet(replace(grid, set_aside={*grid.set_aside, header}), Matcher(STOPS, chosen), reading.decimal)
        del sheet.columns[f"set aside {index}"]
    columns = sheet.columns
    # Alone, "earliest" and "latest" are the window itself.
    renamed = {
        old: new for old, new in (("earliest", "ready"), ("latest", "due")) if not {new, "window"} & columns.keys()
    }
    columns |= {new: columns.pop(old) for old, new in renamed.items() if old in columns}
    for row, record in sheet.records:
        for old in renamed.keys() & record.keys():
            record[renamed[old]] = record.pop(old)
        if "window" in record:
            if "ready" in record or "due" in record:
                raise InputError(f"{sheet.place(row, 'window')}: the row has a window, and ready or due as well")
            (record["ready"], record["due"]), *record["later windows"] = record.pop("window")
        if record.get("delivery", 0) < 0 and "pickup" not in columns:
            raise InputError(
                f"{sheet.place(row, 'delivery')}: delivery must not be negative, but is {quote(record['delivery'])}; "
                "a sign means a pickup in some files and a delivery in others, so give each a column"
            )
        if "id" not in columns:
            record["id"] = record.get("name", f"row {row}")
        elif "id" not in record:
            # A depot has no order number.
            if simplify(name := record.get("type") or record.get("name", "")) not in _DEPOT_WORDS:
                raise InputError(f"{sheet.place(row, 'id')}: the id is missing")
            record["id"] = name
    return sheet


def _marked_depots(sheet: Sheet, chosen: str | None, has_others: bool) -> set[int]:
    def rows(field: str, words: tuple[str, ...]) -> set[int]:
        values = {record.get(field, "") for _, record in sheet.records}
        matching = {value for value in values if not value.isdigit() and simplify(value) in words}
        return {row for row, record in sheet.records if record.get(field) in matching}

    if chosen:
        return {row for row, record in sheet.records if record["id"] == chosen}
    found = rows("type", _DEPOT_WORDS) or rows("id", _DEPOT_WORDS)
    return found if found or has_others else rows("type", _VAGUE_DEPOT_WORDS) or rows("name", _DEPOT_WORDS)


def _depot_rows(orders: Sheet, chosen: str | None, has_others: bool) -> set[int]:
    found = _marked_depots(orders, chosen, has_others)
    if chosen and not found:
        raise InputError(f"--depot: no row has the id {quote(chosen)}")
    if not (found or has_others):
        # Where customers give the ids, the word may stand in place of an order's number.
        numbered = ((row, map(simplify, record.get("notes", {}).values())) for row, record in orders.records)
        found = {row for row, notes in numbered if "depot" in notes}
    if not (found or has_others):
        raise InputError(
            "no row is the depot; give one the type or the id 'depot', name its id with --depot, or pass --depot-at"
        )
    return found


def _depot(sheet: Sheet, row: int, record: dict[str, Any]) -> Depot:
    if record.get("later windows"):
        raise InputError(f"{sheet.place(row, 'window')}: a depot has one span of hours, not several")
    for name in ("delivery", "pickup"):
        if record.get(name):
            raise InputError(
                f"{sheet.place(row, name)}: the depot has a {name} of {quote(record[name])}; leave it empty"
            )
    if record.get("service_time"):
        warn(f"{sheet.place(row, 'service_time')}: a depot has no service time, so it was ignored")
    hours = {"open": record.get("ready", record.get("earliest")), "close": record.get("due", record.get("latest"))}
    return _stop(Depot, sheet, row, {name: record[name] for name in ("id", *_PLACE) if name in record} | hours)


def _stop(kind: type[Stop], sheet: Sheet, row: int, fields: dict[str, Any]) -> Stop:
    try:
        return kind(**fields)
    except InputError as error:
        field = re.search(r"': (\w+) ", str(error))
        is_swapped = field and field[1] == "lat" and abs(fields["lat"]) <= 180 and abs(fields.get("lon", 91)) <= 90
        hint = "; are lat and lon swapped?" if is_swapped else ""
        raise InputError(f"{sheet.place(row, field[1] if field else None)}: {error}{hint}") from None
