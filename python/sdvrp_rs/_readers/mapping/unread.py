"""Columns that are left unread. One that would change the plan stops the run, with a remedy to paste."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import pairwise

from ..._base.clock import dates_in, stamp_in
from ..._base.day_names import weekday_of
from ..._base.errors import quote, quote_some, suggestion, warn
from ..._base.findings import Finding, Remedy
from ..cells.grid import cell_text
from ..tables.dates import date_in
from ..tables.headers import Rank, matches
from ..tables.sheet import Column, Sheet
from ..words import has_word, meanings_of_cell, simplify, weekdays_named, words_of
from . import evidence
from .assign import conflict
from .by_cells import PLACES
from .evidence import mostly
from .marks import doubt_about_marks
from .measures import may_be_money, measure_of, units_in, unread_goods

Guess = tuple[str, str]
"""What a column seems to be, and the field that would read it."""
_SENDERS_TIMES = ("pickup_ready", "pickup_due", "pickup_window", "pickup_service_time")


def find_problems(sheet: Sheet, others: Sequence[Sheet], is_fleet_limited: bool) -> None:
    """Sets the `problem` of each such column. Priorities count only where the fleet may be too small."""
    fleet = next((each for each in (sheet, *others) if each.is_fleet), None)
    for column in sheet.all_columns:
        if column.problem or (column.rank == Rank.CHOSEN and column.field) or not column.distinct:
            continue
        header = _unique_header(sheet, column, others)
        column.problem = (
            doubt_about_marks(sheet, column, header)
            or _rule_without_a_field(sheet, column, header)
            or (None if column.field else _conflict(sheet, column, is_fleet_limited, fleet))
            or _likely_field(sheet, column, others, header)
        )


def _likely_field(sheet: Sheet, column: Column, others: Sequence[Sheet], unique_header: str) -> Finding | None:
    guess = _of_fleet(sheet, column, others) if sheet.is_fleet else _of_stops(sheet, column)
    if not guess:
        return None
    seems, field = guess
    replaced = sheet.columns.get(field) if field != column.field else None
    return Finding.of(
        f"it seems to be {seems}, and would change the plan, but it is not read; pass ",
        Remedy("column", {field: unique_header}),
        f" to use it in place of {quote(replaced.header)}, or " if replaced else ", or ",
        Remedy("ignore", unique_header),
        kind="unread_column",
        at=sheet.place(None, column),
    )


def _unique_header(sheet: Sheet, column: Column, others: Sequence[Sheet]) -> str:
    rivals = (other for other in others if other.header != sheet.header)
    is_shared = any(simplify(own.header) == simplify(column.header) for other in rivals for own in other.all_columns)
    return f"{sheet.name}:{column.header}" if is_shared and sheet.name else column.header


def _conflict(sheet: Sheet, column: Column, is_fleet_limited: bool, fleet: Sheet | None) -> Finding | None:
    has_digits = any(re.match(r"\W*\d|#", cell_text(cell)) for cell in column.sample)
    for match in matches(column.header, sheet.schema):
        is_unread = match.field not in sheet.columns
        if match.field == "priority":
            matters = is_fleet_limited and is_unread and len(column.distinct) > 1
        elif match.field == "skills" and sheet is not fleet:
            if fleet and len(fleet.rows) > 1 and is_unread and has_word(column.header, "skills"):
                parts = column.reason, "; add one, or pass ", Remedy("ignore", column.header)
                return Finding("unread_column", parts, (sheet.place(None, column),))
            continue
        elif sheet.schema.fields[match.field].has_other_purposes or (
            has_word(column.header, "amount") and sheet is not fleet
        ):
            continue
        elif (
            match.field in ("delivery", "capacity") and not is_unread and has_word(column.header, "kg", "m3", "litres")
        ):
            # It is the same in another measure.
            continue
        elif match.field == "window":
            is_named = match.rank >= Rank.LOOSE or (match.rank == Rank.WORDS and has_word(column.header, "window"))
            matters = is_named and not sheet.columns.keys() & {"ready", "due", "window"}
        elif match.field in ("delivery", "pickup") and not has_digits and "pickup_lat" in sheet.columns:
            # It names a shipment's end.
            continue
        else:
            matters = match.rank == Rank.NAME or (match.rank >= Rank.WORDS and is_unread and has_digits)
        if matters and (finding := conflict(sheet, column, match)):
            return finding
    return None


def _of_stops(sheet: Sheet, column: Column) -> Guess | None:
    header, columns = column.header, sheet.columns
    has_senders = bool(columns.keys() & {f"pickup_{name}" for name in PLACES})
    if column.field in _SENDERS_TIMES and not has_senders:
        return "a time for a pickup, though no column has its place", column.field.removeprefix("pickup_")
    if column.field == "pickup_address" and not columns.keys() & {"pickup_x", "pickup_lat", "pickup_lat_lon"}:
        own = columns.get("lat") or columns.get("x") or columns.get("lat_lon")
        return ("where goods are collected", column.field) if own and "" not in own.cells else None
    if not column.field and "phase" not in columns and _says_first_or_last(column):
        return "which stops come first or last", "phase"
    if column.field or evidence.is_a_record(header):
        return None
    if mostly(column, evidence.is_point) or (
        has_word(header, "lat", "lon", "x", "y") and evidence.holds_degrees(column)
    ):
        name = next((name for name in ("lat", "lon", "x", "y") if has_word(header, name)), "lat_lon")
        return None if _repeats_the_place(sheet, column) else ("another place", f"pickup_{name}")
    if "date" not in columns and not has_word(header, "order", "release") and _holds_days_of_a_week(column):
        return "the day of each order", "date"
    if columns.keys().isdisjoint(("date", "days", "patterns", "closed_days")) and _holds_weekdays(column):
        return "the days on which each order may come (those on which it may not are closed_days)", "days"
    return _of_times(sheet, column, "pickup_" if has_senders and has_word(header, "pickup", "origin") else "")


def _of_times(sheet: Sheet, column: Column, prefix: str) -> Guess | None:
    """The `prefix` is that of the fields of a shipment's sender, if the column is about that end."""
    header, columns = column.header, sheet.columns
    has_window = bool(columns.keys() & {"ready", "due", "window"})
    if has_window and has_word(header, "arrival", "departure") and not has_word(header, "begin", "end", "window"):
        # Beside a window, such a time is an earlier plan's.
        return None
    if mostly(column, evidence.is_clock_range):
        is_second = has_window or any(
            mostly(own, evidence.is_clock_range) for own in sheet.unread if own.index < column.index
        )
        return "a time window", "window_2" if is_second and not prefix else f"{prefix}window"
    is_numeric = mostly(column, evidence.is_number)
    for first, second in pairwise(sheet.unread) if is_numeric and not has_window else ():
        if column in (first, second) and evidence.may_be_a_window(first, second):
            return "part of a time window", "ready" if column is first else "due"
    # Beside a distance, a plain time is that of driving.
    is_driving = not has_word(header, "service") and any(
        has_word(c.header, "distance", "km") for c in sheet.all_columns
    )
    is_a_minimum = simplify(header) == "min" and any(simplify(own.header) == "max" for own in sheet.all_columns)
    if is_numeric and (is_a_minimum or (is_driving and not has_word(header, "window"))):
        return None
    if (
        is_numeric
        and has_word(header, "service")
        and has_word(header, "time", "duration")
        and "service_time" in columns
    ):
        is_a_stay = has_word(header, "seconds") or not _is_late(column)
        if is_a_stay and "setup_time" not in columns and not has_word(header, "begin", "end", "window"):
            return "a further time at the stop", "setup_time"
    if has_word(header, "duration", "minutes") and "service_time" not in columns:
        return ("a service time", f"{prefix}service_time") if is_numeric or mostly(column, stamp_in) else None
    has_times = mostly(column, lambda cell: evidence.is_clock_time(cell) or evidence.is_clock_range(cell))
    if has_times or (is_numeric and has_word(header, "window")):
        return "part of a time window", prefix + _part_of_a_window(sheet, column)
    if is_numeric and has_word(header, "time"):
        if _is_late(column):
            return "part of a time window", f"{prefix}ready" if prefix else "due"
        return None if "service_time" in columns else ("a service time", f"{prefix}service_time")
    return None


def _rule_without_a_field(sheet: Sheet, column: Column, unique_header: str) -> Finding | None:
    header = column.header
    if not column.field and _is_one_of_a_column_a_day(sheet, column):
        message = "the table has a column for each day; list a row's days in one column named Days, or pass "
        days = [own.header for own in sheet.unread if _is_one_of_a_column_a_day(sheet, own)]
        return (
            Finding("unread_column", (message, Remedy("ignore", days)), (sheet.place(None, column),))
            if header == days[0]
            else None
        )
    if column.field or sheet.is_fleet:
        return None
    if len(units := units_in(sheet, column)) > 1:
        advice = f"it gives the amounts several units, {quote_some(units)}; state all in one"
    elif evidence.holds_serial_dates(column):
        advice = "it seems to hold dates as plain numbers; format them as dates"
    elif has_word(header, "break") and _of_stops(sheet, column):
        advice = "it seems to say when a customer is closed; give two windows instead, such as 09:00-13:00; 14:00-18:00"
    elif has_word(header, "begin", "end") and has_word(header, "date") and any(map(_says_yes, column.sample)):
        advice = "it seems to move a time to the next day; write such a time like 01:00+1d instead"
    else:
        return None
    parts = advice, ", or pass ", Remedy("ignore", unique_header)
    return Finding("unread_column", parts, (sheet.place(None, column),))


def _says_first_or_last(column: Column) -> bool:
    return all(meanings_of_cell(cell_text(cell)) & {"first", "last"} for cell in column.sample)


def _is_late(column: Column) -> bool:
    return mostly(column, lambda cell: (evidence.number_in(cell) or 0) > evidence.LONGEST_STAY)


def _says_yes(cell: object) -> bool:
    return "yes" in meanings_of_cell(cell_text(cell))


def _holds_days_of_a_week(column: Column) -> bool:
    """Dates that lie further apart are likelier a record, such as when a customer was won."""
    if not all(map(evidence.is_date, column.sample)):
        return False
    days = {dates[0] for cell in column.sample if (dates := dates_in(date_in(cell)))}
    return len(days) > 1 and (max(days) - min(days)).days < 7


def _holds_weekdays(column: Column) -> bool:
    """Names of days that differ from row to row. Initials alone may be sizes or sexes."""
    is_spelt = any(
        weekdays_named(word) for cell in column.sample for word in re.findall(r"[^\W\d_]{3,}", cell_text(cell))
    )
    return is_spelt and len(column.distinct) > 1 and all(map(evidence.names_days, column.sample))


def _is_one_of_a_column_a_day(sheet: Sheet, column: Column) -> bool:
    named = [own for own in sheet.unread if own.distinct and weekday_of(own.header) is not None]
    return len(named) > 2 and column in named


def _part_of_a_window(sheet: Sheet, column: Column) -> str:
    """Several columns of times are a window's ends in their order, so that their remedies do not clash."""
    taken = sheet.columns.keys() | ({"ready", "due"} if "window" in sheet.columns else set())
    free = [name for name in ("ready", "due", "ready_2", "due_2") if name not in taken]
    times = [
        own for own in sheet.unread if not evidence.is_a_record(own.header) and mostly(own, evidence.is_clock_time)
    ]
    if column in times and 1 < len(times) <= len(free) and not has_word(column.header, "pickup", "origin"):
        return free[times.index(column)]
    return "ready" if has_word(column.header, "begin", "earliest", "pickup") else "due"


def _repeats_the_place(sheet: Sheet, column: Column) -> bool:
    latitudes = sheet.columns.get("lat")
    pairs = zip(latitudes.cells if latitudes else (), column.cells, strict=False)
    return any(own.cells == column.cells for own in sheet.all_columns if own.field) or (
        latitudes is not None and all(cell_text(lat)[:6] in cell_text(cell) for lat, cell in pairs)
    )


def _of_fleet(fleet: Sheet, column: Column, others: Sequence[Sheet]) -> Guess | None:
    header = column.header
    if not column.field and "days" not in fleet.columns and _holds_weekdays(column):
        return "the days on which each vehicle works (its days off are closed_days)", "days"
    if column.field or has_word(header, "record", "money", "cost", "date"):
        return None
    is_end = has_word(header, "end", "return", "latest")
    is_range, is_time = mostly(column, evidence.is_clock_range), mostly(column, evidence.is_clock_time)
    if has_word(header, "break") and (is_range or is_time or mostly(column, evidence.is_number)):
        return "a break", "breaks" if is_range else "break_end" if is_end else "break_ready"
    if is_range or is_time:
        return "a shift", "shift" if is_range else "shift_end" if is_end else "shift_start"
    if has_word(header, "shift", "hours") and mostly(column, evidence.is_number):
        return "the length of a shift", "max_duration"
    if has_word(header, "depot", "address", "lat", "lon") or mostly(column, evidence.is_point):
        is_a_choice = len(column.distinct) > 1 and "depot" not in fleet.columns and "lat" not in fleet.columns
        return ("a place, which must be the id of a depot", "end_depot" if is_end else "depot") if is_a_choice else None
    if has_word(header, "capacity") and mostly(column, evidence.is_number):
        # A capacity in an unknown measure matters only if the orders have unread amounts too.
        is_known = any(goods.column is column and goods.is_usual for goods in unread_goods(fleet))
        if not is_known and any(goods.is_usual for other in others for goods in unread_goods(other)):
            return "a capacity", "capacity"
    return None


def doubts_about_amounts(orders: Sheet, fleet: Sheet | None) -> list[Finding]:
    """Where the column that is read may not be the one that the capacity is meant for."""
    amount, capacity = orders.columns.get("delivery"), fleet and fleet.columns.get("capacity")
    if not amount or amount.rank == Rank.CHOSEN or (capacity and measure_of(capacity) == (measure_of(amount) or "")):
        return []
    if may_be_money(amount):
        parts = (
            f"the column {quote(amount.header)} is read as goods to deliver, though it may be money; pass ",
            *(Remedy("column", {"delivery": amount.header}), " if it is goods, or else "),
            Remedy("ignore", amount.header),
        )
        return [Finding("unsure_column", parts)]
    rivals = [
        column
        for column in orders.unread
        if has_word(column.header, "demand", "quantity", "weight", "volume", "kg", "m3", "pallets", "boxes", "parcels")
        and not (evidence.is_a_record(column.header) or has_word(column.header, "per"))
        and mostly(column, evidence.is_number)
    ]
    if not rivals:
        return []
    parts = (
        f"the capacity limits the column {quote(amount.header)}, and not {quote(rivals[0].header)}; pass ",
        *(Remedy("column", {"delivery": amount.header}), " if that is right, or else "),
        Remedy("column", {"delivery": rivals[0].header}),
    )
    return [Finding("unsure_column", parts)]


def warn_of_unread(sheet: Sheet) -> None:
    unused = [name for name in sheet.schema.fields if name not in sheet.columns]
    listed = []
    for column in (column for column in sheet.unread if not column.is_expected):
        hint = (
            ""
            if all(words_of(column.header)) or matches(column.header, sheet.schema)
            else suggestion(column.header, unused)
        )
        remark = column.reason or (hint[2:] if hint.endswith("?") else "")
        listed.append(f"{quote(column.header)} ({remark})" if remark else quote(column.header))
    if listed:
        where = f" of sheet {sheet.name!r}" if sheet.name else ""
        warn(
            f"ignored columns{where}: {', '.join(listed)}; ",
            *(Remedy("column", {"FIELD": "HEADER"}), " puts one to use"),
            kind="ignored_columns",
        )
