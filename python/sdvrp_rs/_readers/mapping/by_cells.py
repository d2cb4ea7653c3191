"""What the cells say where the headers do not: windows, places, types and cancellations, in any language."""

from __future__ import annotations

from collections.abc import Sequence
from statistics import median

from ..._base.clock import stamp_in
from ..._base.errors import quote
from ..._base.findings import Finding, Remedy
from ..cells.grid import cell_text
from ..tables.headers import Rank
from ..tables.sheet import IGNORE, Column, Sheet
from ..tables.values import read_cell
from ..words import has_word, meanings_of_cell, words_of
from . import evidence
from .evidence import mostly
from .references import is_house_number

PLACES = ("x", "lat", "lat_lon", "address")
_WINDOW = ("ready", "due", "window")
_NEAR = 3
"""In degrees: how far from the depot the stops may be, for it to show which coordinate is which."""
Point = Sequence[float]


def read_by_cells(sheet: Sheet, depot_at: Point | None, needs_places: bool) -> None:
    _adopt_lone_columns(sheet)
    for column in sheet.unread:
        if "house_number" not in sheet.columns and is_house_number(sheet, column):
            sheet.read_as(column, "house_number", Rank.WORDS, "it follows streets that have no numbers")
        elif "type" not in sheet.columns and evidence.holds_types(column, is_headed_so=False):
            sheet.read_as(column, "type", Rank.CELLS, "its cells say depot, pickup or delivery")
        elif any("cancelled" in meanings_of_cell(cell) for cell in column.sample if isinstance(cell, str)):
            sheet.read_as(column, "status", Rank.CELLS, "a cell says that an order is cancelled")
    for column in sheet.unread:
        is_of_deliveries = all(evidence.role_in(cell) == "delivery" for cell in column.sample)
        if is_of_deliveries and has_word(column.header, "type") and "type" not in sheet.columns:
            sheet.read_as(column, "type", Rank.WORDS, "it says that every row is a delivery")
    _read_window(sheet)
    if needs_places:
        _read_place(sheet, depot_at)
    first = sheet.all_columns[0]
    if not first.field and not sheet.columns.keys() & {"id", "name", "customer"} and _are_labels(first):
        sheet.read_as(first, "id", Rank.SOME_WORDS, "it comes first, and has another text in each row")
    for name in ("lat_lon", "pickup_lat_lon"):
        if (points := sheet.columns.get(name)) and not points.unit and _has_longitude_first(points, depot_at):
            points.unit = "lonlat"


def _are_labels(column: Column) -> bool:
    are_words = mostly(column, lambda cell: isinstance(cell, str) and cell[0].isalpha())
    return are_words and len(column.distinct) == len(column.cells) and not any(map(evidence.role_in, column.sample[1:]))


def _rename(sheet: Sheet, old: str, new: str, reason: str) -> None:
    if (column := sheet.columns.get(old)) and column.rank != Rank.CHOSEN:
        sheet.read_as(column, new, column.rank, reason)


def _adopt_lone_columns(sheet: Sheet) -> None:
    """Some fields only make sense beside others, and mean something plainer without them."""
    for old, new in (("earliest", "ready"), ("latest", "due")):
        if old in sheet.columns and not sheet.columns.keys() & {new, "window"}:
            sheet.read_as(sheet.columns[old], new, sheet.columns[old].rank, "alone, it is the window itself")
    if not sheet.columns.keys() & {"x", "lat", "lat_lon"}:
        own = ("x", "y", "lat", "lon", "lat_lon", "address") if "address" not in sheet.columns else ()
        for name in own:
            _rename(sheet, f"pickup_{name}", name, "the rows have no other place")
    if not sheet.columns.keys() & {f"pickup_{name}" for name in PLACES}:
        for names in (_WINDOW, ("service_time",)):
            for name in names if not sheet.columns.keys() & set(names) else ():
                _rename(sheet, f"pickup_{name}", name, "the rows have no other place to which it could belong")
    for end in ("ready", "due"):
        if end not in sheet.columns and not _has_ranges_of_days(sheet):
            is_the_date = "date" not in sheet.columns
            _rename(sheet, f"{end}_date", "date" if is_the_date else IGNORE, "no time of day goes with it")


def _has_ranges_of_days(sheet: Sheet) -> bool:
    """Whether two columns hold each order's first and last day. Beside its date, they may be those of a contract."""
    first, last = sheet.columns.get("day_range") or sheet.columns.get("ready_date"), sheet.columns.get("due_date")
    if not first or not last or first.cells == last.cells:
        return False
    return "date" not in sheet.columns or has_word(first.header, "delivery", "earliest")


def _may_be_rules(sheet: Sheet) -> list[Column]:
    return [column for column in sheet.unread if not evidence.is_a_record(column.header)]


def _read_window(sheet: Sheet) -> None:
    others = ("pickup", "origin", "release", "departure", "break", "shift", "duration", "setup")
    columns = [column for column in _may_be_rules(sheet) if not has_word(column.header, *others)]
    ranges = [column for column in columns if mostly(column, evidence.is_clock_range)]
    if len(ranges) == 1 and not sheet.columns.keys() & set(_WINDOW):
        sheet.read_as(ranges[0], "window", Rank.CELLS, "its cells are spans of time")
    ready, due = sheet.columns.get("ready"), sheet.columns.get("due")
    clocks = [column for column in columns if mostly(column, evidence.is_clock_time)]
    pair = [column for column in (ready, *clocks, due) if column]
    if clocks and len(pair) == 2 and "window" not in sheet.columns and _is_never_later(*pair):
        for column, name in zip(pair, ("ready", "due"), strict=True):
            if column in clocks:
                sheet.read_as(column, name, Rank.CELLS, "of two columns of times, one is never later than the other")


def _is_never_later(first: Column, second: Column) -> bool:
    stamps = (map(stamp_in, cells) for cells in dict.fromkeys(zip(first.cells, second.cells, strict=True)))
    gaps = [end.minutes - start.minutes for start, end in stamps if start and end and start.date == end.date]
    return bool(gaps) and min(gaps) >= 0 and max(gaps) > 0


def _read_place(sheet: Sheet, depot_at: Point | None) -> None:
    columns = sheet.columns
    if "x" in columns and "y" in columns:
        if depot_at and all(columns[name].rank != Rank.CHOSEN for name in "xy"):
            _read_degrees(sheet, [columns["x"], columns["y"]], depot_at)
    elif "lat" in columns or "lon" in columns:
        degrees = [column for column in _may_be_rules(sheet) if evidence.holds_degrees(column)]
        for name in {"lat", "lon"} - columns.keys() if len(degrees) == 1 else ():
            sheet.read_as(degrees[0], name, Rank.CELLS, "its cells are degrees")
    elif "lat_lon" not in columns:
        points = [column for column in _may_be_rules(sheet) if mostly(column, evidence.is_point)]
        addresses = [column for column in _may_be_rules(sheet) if mostly(column, evidence.is_address)]
        if len(points) == 1:
            sheet.read_as(points[0], "lat_lon", Rank.CELLS, "its cells are pairs of degrees")
        elif len(degrees := [column for column in _may_be_rules(sheet) if evidence.holds_degrees(column)]) == 2:
            _read_degrees(sheet, degrees, depot_at)
        elif len(addresses) == 1 and "address" not in columns:
            sheet.read_as(addresses[0], "address", Rank.CELLS, "its cells are words with a number, as addresses are")


def _read_degrees(sheet: Sheet, pair: list[Column], depot_at: Point | None) -> None:
    """Beside x and y, the depot may be given as either X,Y or LAT,LON. So only the other order settles it."""
    if not all(map(evidence.holds_degrees, pair)):
        return
    middles = [median(number for cell in c.sample if (number := evidence.number_in(cell))) for c in pair]
    is_in_order, is_reversed = (_may_be_lat_lon(point, depot_at) for point in (middles, middles[::-1]))
    if is_in_order != is_reversed and (is_reversed or not pair[0].field):
        for column, name in zip(pair, ("lon", "lat") if is_reversed else ("lat", "lon"), strict=True):
            sheet.read_as(column, name, Rank.CELLS, "its cells are degrees, and only that order fits")
    elif is_in_order or not pair[0].field:
        first, second = (column.header for column in pair)
        pair[0].problem = Finding.of(
            f"the columns {quote(first)} and {quote(second)} seem to be degrees, but which is the latitude? Pass ",
            *(Remedy("column", {"lat": first, "lon": second}), " or ", Remedy("column", {"lon": first, "lat": second})),
            *((", or for a plane, ", Remedy("column", {"x": first})) if pair[0].field else ()),
            kind="unread_column",
            at=sheet.place(None),
        )


def _may_be_lat_lon(point: Point, depot_at: Point | None) -> bool:
    return abs(point[0]) <= 90 and (not depot_at or max(abs(point[i] - depot_at[i]) for i in (0, 1)) < _NEAR)


def _has_longitude_first(column: Column, depot_at: Point | None) -> bool:
    cell = next(filter(evidence.is_point, column.sample), None)
    if cell is None or cell_text(cell)[0].isalpha():
        return False
    point = read_cell(cell, "point", "", ".")
    if _may_be_lat_lon(point, depot_at) != _may_be_lat_lon(point[::-1], depot_at):
        return not _may_be_lat_lon(point, depot_at)
    return next(("lon" in word for word in words_of(column.header) if word & {"lat", "lon"}), False)
