"""Puts a table's times on one axis: minutes after the first midnight, running on into the next day."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from ..._base.clock import Stamp, day_numbers, epoch_stamp
from ..._base.errors import InputError, located, quote, warn
from ..._base.text import DAY, moment
from .sheet import Sheet
from .units import MINUTES_IN

_WINDOW = ("earliest", "ready", "due", "latest")
_TIMES = (*_WINDOW, "shift_start", "latest_departure", "shift_end")
_YEAR = 365 * DAY
_LONGEST_NIGHT_WINDOW = DAY / 2
_LONGEST_NIGHT_SHIFT = DAY * 5 / 6


@dataclass
class Timeline:
    """The axis that a table's main times have settled, for further times to join."""

    is_clock: bool
    has_plain_times: bool
    days: dict[Any, int]
    """Each date's days after the first."""
    opens: float = 0.0
    closes: float | None = None

    @property
    def wraps(self) -> bool:
        """Whether times lack dates, and so may lie past midnight."""
        return self.is_clock and not self.days

    def minutes(self, time: Stamp | float, is_in_units: bool) -> float:
        if self.days and not isinstance(time, Stamp):
            time = epoch_stamp(time) or time
        if not isinstance(time, Stamp):
            if time and not is_in_units and (self.is_clock or (time <= 24 and not self.has_plain_times)):
                raise InputError(f"{quote(time)} is ambiguous: minutes, hours or a clock time? Write it like 08:30")
            return time
        if time.date and not self.days:
            raise InputError(f"{moment(time.minutes, True)} has a date, but the windows have none")
        if not time.date and any(self.days.values()):
            raise InputError(f"{moment(time.minutes, True)} has no date, but others span several days")
        if not time.date:
            return time.minutes
        days, first = day_numbers([*self.days, time.date]), min(self.days, key=self.days.__getitem__)
        return time.minutes + DAY * (days[time.date] - days[first])

    def window(self, ends: Sequence[Stamp | float | None], is_in_units: bool) -> dict[str, float]:
        """The ready and due of a further window."""
        named = zip(("ready", "due"), ends, strict=True)
        window = {name: self.minutes(time, is_in_units) for name, time in named if time is not None}
        if self.wraps:
            wrap_window(window, self.opens, self.closes)
        return window


def settle(sheets: list[Sheet]) -> Timeline:
    """Turns every time into minutes."""
    cells = [
        (sheet, row, record, name)
        for sheet in sheets
        for row, record in sheet.records
        for name in _TIMES
        if name in record
    ]
    is_on_earth = any("lat" in sheet.columns for sheet in sheets)
    _read_epoch_times(cells, is_on_earth)
    stamps = [cell for cell in cells if isinstance(cell[2][cell[3]], Stamp)]
    plain = [(sheet, row, record, name) for sheet, row, record, name in cells if not isinstance(record[name], Stamp)]
    bare = [cell for cell in plain if cell[2][cell[3]] and not has_unit(cell[0], cell[3])]
    if bare and (stamps or (is_on_earth and all(record[name] <= 24 for _, _, record, name in plain))):
        sheet, row, record, name = bare[0]
        raise InputError(
            f"{sheet.place(row, name)}: {quote(record[name])} is ambiguous: minutes, hours or a clock time? "
            "Write times like 08:30, or add (min) or (h) to the header"
        )
    dated = [cell for cell in stamps if cell[2][cell[3]].date]
    days: dict[Any, int] = {}
    if dated:
        with located(dated[0][0].place(dated[0][1], dated[0][3])):
            days = day_numbers(record[name].date for _, _, record, name in dated)
    for sheet, row, record, name in stamps:
        stamp = record[name]
        if not stamp.date and any(days.values()) and name in _WINDOW:
            raise InputError(
                f"{sheet.place(row, name)}: {moment(stamp.minutes, True)} has no date, but others span several days"
            )
        if stamp.date and stamp.zone != dated[0][2][dated[0][3]].zone:
            raise InputError(
                f"{sheet.place(row, name)}: its time zone differs from that of row {dated[0][1]}; use one throughout"
            )
    for _, _, record, name in stamps:
        record[name] = record[name].minutes + DAY * days.get(record[name].date, 0)
    return Timeline(bool(stamps), bool(bare), days)


def _read_epoch_times(cells: list[tuple[Sheet, int, dict[str, Any], str]], is_on_earth: bool) -> None:
    """With lat and lon, times are minutes, so a count since 1970 becomes a clock time. Otherwise any unit may do."""
    example = None
    for sheet, row, record, name in cells:
        if type(value := record[name]) is float and value > _YEAR:
            column = sheet.column_of(name)
            if stamp := epoch_stamp(value / MINUTES_IN.get(column.unit, 1)):
                is_known = is_on_earth or has_unit(sheet, name)
                example = example or (sheet.place(row, name), stamp, is_known)
                record[name] = stamp if is_known else value
    if example:
        place, stamp, is_known = example
        warn(
            f"{place}: times count seconds or milliseconds since 1970, so "
            + (
                f"they were read as clock times in UTC, such as {moment(stamp.minutes, True)}; other times are minutes"
                if is_known
                else "the speed, service times and any duration matrix must be in that unit too"
            )
        )


def has_unit(sheet: Sheet, name: str) -> bool:
    return sheet.column_of(name).unit in MINUTES_IN


def wrap_depot(record: dict[str, Any]) -> None:
    """Hours such as 22:00 to 06:00 end on the next day."""
    if "ready" in record and "due" in record and 0 < record["due"] + DAY - record["ready"] <= _LONGEST_NIGHT_SHIFT:
        record["due"] += DAY


def wrap_window(record: dict[str, Any], opens: float, closes: float | None) -> None:
    """Moves the part of a window that lies past midnight to the next day.

    A window such as 10:00 to 09:00 stays as it is, to be refused: it is likelier a slip than 23 hours long.
    """
    names = [name for name in _WINDOW if name in record]
    for before, after in pairwise(names):
        if 0 <= record[after] + DAY - record[before] <= _LONGEST_NIGHT_WINDOW:
            record[after] += DAY
    if not names:
        return
    first, last = record[names[0]], record[names[-1]]
    is_night_shift = opens - last > _LONGEST_NIGHT_WINDOW if closes is None else closes > DAY
    is_tomorrow = is_night_shift and last < opens and (closes is None or first + DAY <= closes or "ready" not in record)
    is_from_yesterday = first > (DAY if closes is None else closes) and last - DAY >= opens
    for name in names:
        record[name] += DAY * (is_tomorrow - is_from_yesterday)
