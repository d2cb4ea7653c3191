"""The values of a mapped sheet's rows: in the instance's units, and with each time's meaning certain."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from ..._base.clock import Stamp, epoch_stamp
from ..._base.errors import InputError, located, quote, warn
from ..._base.findings import Remedy
from ..._base.text import DAY, moment
from ..cells.grid import cell_text
from ..mapping.tables import Tables
from ..tables.sheet import Column, Sheet
from ..tables.units import KM_IN, MINUTES_IN, Units, amount_ratio
from ..tables.values import HHMM, read_records
from .day_columns import settle_day_ranges, settle_weekly_frequencies
from .entries import WINDOW, Record

_YEAR = 365 * DAY
_MAIN_TIMES = (*WINDOW, "window", "shift_start", "latest_departure", "shift_end", "shift")


def read_rows(tables: Tables, decimal: str | None, has_matrix: bool) -> tuple[Units, bool]:
    """Gives each sheet its records. Returns their units, and whether they have clock times."""
    sheets = list(tables.roles)
    for sheet in sheets:
        _refuse_several_amounts(sheet)
        sheet.records = read_records(sheet, sheet.all_columns, decimal)
        settle_day_ranges(sheet)
        settle_weekly_frequencies(sheet)
        if sheet.columns.keys() & {"lat_lon", "pickup_lat_lon", "ready_date", "due_date"}:
            for _, record in sheet.records:
                _split_points(record)
                _add_dates(record)
    fields = {name for sheet in sheets for name in sheet.columns}
    # Beside a matrix, an address is only a note for the driver.
    is_on_earth = tables.is_on_earth or ("address" in fields and "x" not in fields and not has_matrix)
    is_on_earth |= tables.has_known_places
    units = Units(distance="km" if is_on_earth else "", is_on_earth=is_on_earth)
    for sheet in sheets:
        _convert_units(sheet, units)
    _convert_measures(sheets)
    return units, _settle_plain_times(sheets, tables.is_on_earth)


def _refuse_several_amounts(sheet: Sheet) -> None:
    """ArcGIS lists measures with spaces between, and "2 100" must not become 2100."""
    for column in sheet.all_columns:
        if column.field and column.header.casefold().endswith(("quantities", "capacities")):
            for (row, _), cell in zip(sheet.rows, column.cells, strict=True):
                if len(cell_text(cell).split()) > 1:
                    raise InputError(
                        "it holds several amounts; give each measure a column", at=sheet.place(row, column)
                    )


def _split_points(record: Record) -> None:
    for prefix in ("", "pickup_"):
        if point := record.pop(f"{prefix}lat_lon", None):
            record[f"{prefix}lat"], record[f"{prefix}lon"] = point


def _add_dates(record: Record) -> None:
    """Where the ends of a window have their dates in columns of their own."""
    if dates := {end: record.pop(f"{end}_date") for end in ("ready", "due") if f"{end}_date" in record}:
        for end in ("ready", "due"):
            if isinstance(time := record.get(end), Stamp) and not time.date:
                record[end] = time._replace(date=dates.get(end) or next(iter(dates.values())))


def _convert_units(sheet: Sheet, units: Units) -> None:
    """Times are in minutes already."""
    if "delivery" in sheet.columns:
        units.goods = units.goods or sheet.columns["delivery"].unit
    for column in sheet.all_columns:
        name = column.field.removeprefix("pickup_").removeprefix("end_")
        # Brackets after a coordinate may name its grid.
        names_a_grid = name in ("x", "y") and column.unit not in KM_IN
        if not column.unit or column.kind not in ("number", "amount") or column.measure or names_a_grid:
            continue
        known: dict[float, float] = {}
        for row, record in sheet.records:
            if (value := record.get(column.field)) is not None:
                if value not in known:
                    with located(sheet.place(row, column)):
                        known[value] = units.converted(name, column.unit, value)
                record[column.field] = known[value]


def _convert_measures(sheets: Sequence[Sheet]) -> None:
    """Each further measure is in the first unit that is stated for it, the orders' before the vehicles'."""
    measured = [(sheet, column) for sheet in sheets for column in sheet.all_columns if column.field and column.measure]
    measured.sort(key=lambda each: (each[1].field == "extra_capacity", each[1].field))
    for sheet, column in measured:
        unit = next((own.unit for _, own in measured if own.measure == column.measure and own.unit), "")
        with located(sheet.place(None, column)):
            ratio = amount_ratio(column.unit, unit)
        for row, record in sheet.records:
            if (amount := record.get(column.field, {}).get(column.measure)) is None:
                continue
            if amount < 0:
                message = f"{column.measure} must not be negative, but is {quote(amount)}"
                raise InputError(message, at=sheet.place(row, column))
            record[column.field][column.measure] = round(amount * ratio, 12)


def _settle_plain_times(sheets: Sequence[Sheet], is_on_earth: bool) -> bool:
    """Afterwards, a time that is a number is certainly in minutes. Returns whether the main times are clock times."""
    columns = [(sheet, column) for sheet in sheets for column in sheet.all_columns if column.kind in ("time", "window")]
    plain = _plain_times(columns)
    if _read_epoch_times(plain, is_on_earth):
        plain = _plain_times(columns)
    main = (time for sheet, column in columns if column.field in _MAIN_TIMES for _, time in _times(sheet, column))
    is_clock = any(isinstance(time, Stamp) for time in main)
    bare = [(sheet, column, row, time) for sheet, column, row, time in plain if time and column.unit not in MINUTES_IN]
    if bare and (is_clock or (is_on_earth and all(time <= 24 for *_, time in plain))):
        sheet, column, row, time = bare[0]
        alike = dict.fromkeys(own for other, own, *_ in bare if other is sheet)
        minutes, hours, digits = (
            Remedy("column", {f"{own.field} ({unit})": own.header for own in alike}) for unit in ("min", "h", HHMM)
        )
        raise InputError(
            f"{quote(time)} is ambiguous: minutes, hours or a clock time? Write times like 08:30, or pass ",
            *(minutes, ", or ", hours, " if 9.5 is 09:30, or ", digits, " if 9.30 is"),
            kind="ambiguous_time",
            at=sheet.place(row, column),
        )
    return is_clock


def _plain_times(columns: list[tuple[Sheet, Column]]) -> list[tuple[Sheet, Column, int, float]]:
    return [
        (sheet, column, row, time)
        for sheet, column in columns
        for row, time in _times(sheet, column)
        if type(time) is not Stamp
    ]


def _times(sheet: Sheet, column: Column) -> Iterator[tuple[int, Any]]:
    name = column.field
    values = ((row, record[name]) for row, record in sheet.records if name in record)
    if column.kind == "time":
        return values
    return ((row, end) for row, spans in values for ends in spans for end in ends if end is not None)


def _read_epoch_times(plain: list[tuple[Sheet, Column, int, float]], is_on_earth: bool) -> bool:
    """With lat and lon, times are minutes, so a count since 1970 becomes a clock time. Otherwise any unit may do."""

    def stamp_of(time: Any, column: Column) -> Stamp | None:
        is_large = type(time) is float and time > _YEAR
        return epoch_stamp(time / MINUTES_IN.get(column.unit, 1)) if is_large else None

    found = [(sheet, column, row, stamp) for sheet, column, row, time in plain if (stamp := stamp_of(time, column))]
    if not found:
        return False
    sheet, column, row, stamp = found[0]
    if is_on_earth or column.unit in MINUTES_IN:
        outcome = (
            f"they were read as clock times, such as {moment(stamp.minutes, True)} in UTC; other times are minutes"
        )
    else:
        outcome = "the speed, service times and any duration matrix must be in that unit too"
    warn(f"times count seconds or milliseconds since 1970, so {outcome}", at=sheet.place(row, column))
    for sheet, column in dict.fromkeys(each[:2] for each in found):
        for _, record in sheet.records if is_on_earth or column.unit in MINUTES_IN else ():
            if (value := record.get(column.field)) is not None:
                if column.kind == "time":
                    record[column.field] = stamp_of(value, column) or value
                else:
                    record[column.field] = [[stamp_of(end, column) or end for end in ends] for ends in value]
    return True
