"""Reading cells by their columns' kinds."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Sequence
from typing import Any

from ..._base.clock import Stamp, dates_in, read_stamp
from ..._base.errors import InputError, located, quote
from ..._base.findings import Place
from ..._base.text import DAY
from ..cells.corrections import failure_in
from ..cells.grid import cell_text
from ..cells.lists import entries, ranges
from ..cells.numerals import decimal_marks, read_number
from ..cells.schedules import read_schedule
from ..words import meanings_of_cell, simplify
from .dates import date_in
from .sheet import IGNORE, REPEATABLE, SCHEDULE_KINDS, WORDY_KINDS, Column, Record, Sheet
from .units import MINUTES_IN, is_known, minutes_in, unit_of

HHMM = "hhmm"
"""The unit of times such as 830 and 08.30."""
_HHMM = re.compile(r"(\d\d?)([.,]\d\d?|\d\d)?")
_DEGREES = r"([-+]?\d{1,3}\.\d+)"
_POINT = re.compile(rf"(?P<wkt>(?:SRID=\d+;)?POINT ?)?[(\[]? ?{_DEGREES}(?: ?[,;] ?| ){_DEGREES} ?[)\]]?", re.I)
_PLAIN_DEGREES = re.compile(r"-?[0-9]{1,3}(?:\.[0-9]+)?(?:\0-?[0-9]{1,3}(?:\.[0-9]+)?)*")
_TIME = r"\d\d?(?:[:hu.時时点]\d\d)?(?: ?(?:[ap]\.?m\b\.?|uhr|uur|[hu]\b|[時时点]半?))?"
_LONE_TIME = re.compile(rf"(?P<sign>\D*)(?P<time>{_TIME})(?P<rest>\D*)", re.I)
_WITH_A_UNIT = re.compile(r"([\d.,]+)\s*(\D+3?)")


def read_records(sheet: Sheet, columns: Sequence[Column], decimal: str | None) -> list[tuple[int, Record]]:
    """Each row's number and values. A time is a Stamp if it was a clock time."""
    records: list[tuple[int, Record]] = [(number, {}) for number, _ in sheet.rows]
    # All the sheet's numbers help to tell the decimal mark.
    numeric = [column for column in (*sheet.all_columns, *columns) if column.kind not in WORDY_KINDS]
    marks = {column.index: decimal_marks(column.distinct, column.kind == "angle") for column in dict.fromkeys(numeric)}
    everywhere = set().union(*marks.values())
    for column in columns:
        if column.field in ("", IGNORE):
            continue
        evidence = marks.get(column.index) or everywhere
        mark = decimal or (next(iter(evidence)) if len(evidence) == 1 else None)
        assumes_a_point = not mark and not evidence and sheet.delimiter not in (";", "\t")
        values = _values(sheet, column, mark, assumes_a_point)
        key = column.header if column.field in REPEATABLE else column.measure
        name = column.field
        for (_, record), value in zip(records, values, strict=True):
            if value is None:
                continue
            if key:
                record.setdefault(name, {})[key] = value
            else:
                record[name] = value
    return records


def _place_of(sheet: Sheet, column: Column, position: int) -> Place:
    """A fault in an order's days names its customer, as those that the model finds do."""
    place, ids = sheet.place(sheet.rows[position][0], column), sheet.columns.get("id") or sheet.columns.get("name")
    if column.kind in SCHEDULE_KINDS and ids and not sheet.is_fleet:
        return place._replace(record="customer", id=cell_text(ids.cells[position]))
    return place


def _values(sheet: Sheet, column: Column, mark: str | None, assumes_a_point: bool) -> list[Any]:
    if column.kind == "amount" and column.index in sheet.merged:
        raise InputError(
            "the amount is in merged cells, so it may be for each or for all of them; "
            "unmerge them, and give each its own",
            at=sheet.place(sheet.merged[column.index], column),
        )
    # Names and places rarely repeat, so they have quicker ways.
    types = set(map(type, column.distinct))
    text = "\0".join(column.distinct) if types == {str} else None
    if text and (column.kind == "note" or (column.kind == "text" and "#" not in text)):
        return [cell or None for cell in column.cells]
    are_plain = types == {float} or (text and column.kind == "angle" and _PLAIN_DEGREES.fullmatch(text))
    if are_plain and column.kind in ("number", "amount", "angle"):
        return [None if cell == "" else float(cell) for cell in column.cells]
    # Columns repeat themselves, so each distinct cell is read once.
    known: dict[Any, Any] = {"": None}
    try:
        for cell in column.distinct:
            own_mark = "." if assumes_a_point and "," not in str(cell) else mark
            known[cell] = end_in(cell, column.field) or read_cell(cell, column.kind, column.unit, own_mark)
    except InputError:
        with located(_place_of(sheet, column, column.cells.index(cell))):
            raise
    return list(map(known.__getitem__, column.cells))


def fault_in(cell: Any, kind: str, unit: str = "") -> InputError | None:
    """Why a cell is not of that kind, whichever its decimal mark."""
    try:
        read_cell(cell, kind, unit, ".")
    except InputError as error:
        return error
    return None


def read_cell(cell: Any, kind: str, unit: str, decimal: str | None) -> Any:
    """The value of a cell that is not empty."""
    if isinstance(cell, str) and cell[:1] == "#" and (failure := failure_in(cell)):
        raise InputError(failure)
    if kind in ("text", "note", "pairs", "breaks", "rest", "traffic"):
        return cell_text(cell)
    if kind in ("time", "duration"):
        return _time(cell, kind, unit, decimal)
    if kind == "angle":
        return read_number(cell.rstrip("° ") if isinstance(cell, str) else cell, decimal, is_small=True)
    if kind == "list":
        return entries(cell_text(cell))
    if kind == "phase":
        return _phase(cell_text(cell))
    if kind == "date":
        return date_in(cell)
    if kind in SCHEDULE_KINDS:
        text = date_in(cell) if isinstance(cell, dt.date) else cell_text(cell)
        # It stays text, since what it means depends on the other rows.
        read_schedule(text, kind == "frequency")
        return text
    if kind == "point":
        return _point(cell_text(cell), is_lon_first=unit == "lonlat")
    if kind == "flag":
        return _flag(cell_text(cell), unit)
    if kind == "mark":
        return _mark(cell_text(cell), unit)
    if kind == "window":
        return _open_window(text := cell_text(cell)) or [_window(ends, unit, decimal) for ends in ranges(text)]
    if unit and isinstance(cell, str) and (parts := with_a_unit(cell)) and parts[1] == unit:
        cell = parts[0]
    return read_number(cell, decimal)


def with_a_unit(text: str) -> tuple[str, str] | None:
    """The number and the unit of text such as "35 kg"."""
    parts = _WITH_A_UNIT.fullmatch(text)
    return (parts[1], unit) if parts and is_known(unit := unit_of(parts[2].casefold())) else None


def is_among(text: str, codes: str) -> bool:
    """`codes` are those that a mapping gives a column, in place of a unit."""
    return (simplify(text) or text) in (simplify(code) or code for code in entries(codes))


def _phase(text: str) -> int:
    if re.fullmatch(r"[-+−]?[0-9]{1,9}([.,]0+)?", text):
        return int(re.split("[.,]", text.replace("−", "-"))[0])
    meanings = meanings_of_cell(text)
    if not meanings & {"first", "last", "normal", "unlimited"}:
        raise InputError(f"{quote(text)} is neither first, last nor a whole number")
    return ("last" in meanings) - ("first" in meanings)


def _is_yes(text: str) -> bool:
    meanings = meanings_of_cell(text)
    if text in ("0", "1") or meanings & {"yes", "no"}:
        return text == "1" or "yes" in meanings
    raise InputError(f"{quote(text)} is neither yes nor no")


def _flag(text: str, codes: str) -> bool:
    if codes:
        return is_among(text, codes)
    use = meanings_of_cell(text) & {"active", "inactive"}
    return "active" in use if use else _is_yes(text)


def _mark(text: str, codes: str) -> bool:
    """Whether a row is marked: by one of the `codes`, or else by a yes, a tick, or the time at which it happened."""
    if codes:
        return is_among(text, codes)
    return text in ("x", "X", "✓") or "cancelled" in meanings_of_cell(text) or bool(dates_in(text)) or _is_yes(text)


def _point(text: str, is_lon_first: bool) -> tuple[float, float]:
    """Its latitude and longitude."""
    if not (parts := _POINT.fullmatch(text)):
        raise InputError(f"{quote(text)} is not a latitude and a longitude, such as 52.1, 5.2")
    first, second = float(parts[2]), float(parts[3])
    return (second, first) if is_lon_first or parts["wkt"] else (first, second)


def end_in(cell: Any, name: str) -> Stamp | None:
    """The time in text such as "before 10:00", if that is the end which the field holds."""
    spans = _open_window(cell) if name in ("ready", "due") and isinstance(cell, str) else None
    return spans[0][name == "due"] if spans else None


def _open_window(text: str) -> list[list[Stamp | None]] | None:
    """Such as "before 10:00" and "14:00-"."""
    if not (parts := _LONE_TIME.fullmatch(text)) or not (stamp := read_stamp(parts["time"])):
        return None
    sign, words = parts["sign"].strip(), meanings_of_cell(parts["sign"] + parts["rest"])
    is_start, is_end = "after" in words, "before" in words
    if not words:
        is_start = (sign, parts["rest"].strip()) in ((">", ""), ("", "-"), ("", "~"), ("", "～"))
        is_end = sign in ("<", "-", "~", "～") and not parts["rest"]
    return None if is_start == is_end else [[stamp, None] if is_start else [None, stamp]]


def _window(ends: list[str], unit: str, decimal: str | None) -> list[Stamp | float]:
    """One end may leave out what the other says, as in "2026-06-09 11:00-12:00" and "9-11am"."""
    start, end = (_time(text, "time", unit, decimal) for text in ends)
    if isinstance(start, Stamp) and isinstance(end, Stamp) and start.date and not end.date:
        end = start._replace(minutes=end.minutes + (DAY if end.minutes < start.minutes else 0))
    elif isinstance(end, Stamp) and not unit and re.fullmatch(r"\d\d?", ends[0]) and ":" not in ends[1]:
        hour = int(ends[0])
        is_afternoon = "p" in ends[1].casefold() and (hour + 12) * 60 < end.minutes
        start = Stamp(60 * (hour + 12 if is_afternoon else hour))
    return [start, end]


def _time(cell: Any, kind: str, unit: str, decimal: str | None) -> Stamp | float:
    if kind == "time" and unit == HHMM and (digits := _HHMM.fullmatch(cell_text(cell))):
        # A workbook drops the last zero of 9.30.
        cell = f"{digits[1]}:{(digits[2] or '').strip('.,'):0<2}"
    if stamp := read_stamp(cell):
        if kind == "duration" and stamp.date:
            raise InputError(f"{quote(str(cell))} is a date, not a length of time")
        is_mm_ss = unit == "mmss" and cell_text(cell).count(":") == 1
        return stamp if kind == "time" else stamp.minutes / (60 if is_mm_ss else 1)
    if isinstance(cell, str) and not cell.isdigit():
        if kind == "duration" and (parts := with_a_unit(cell)) and parts[1] in MINUTES_IN:
            cell, unit = parts
        elif not re.fullmatch(r"[-+]?[\d\s.,']+(e[-+]?\d+)?", cell, re.I):
            raise InputError(f"{quote(cell)} is neither a number nor a time such as 08:30")
    if kind == "time" and isinstance(cell, str) and re.fullmatch(r"0\d[.,]?[0-5]\d", cell):
        raise InputError(
            f"{quote(cell)} is ambiguous: write a clock time like 08:30, or minutes without a leading zero"
        )
    return read_number(cell, decimal) * minutes_in(unit)
