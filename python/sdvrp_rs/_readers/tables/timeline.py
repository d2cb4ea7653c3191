"""Puts a table's times on one axis: minutes after minute zero, running on into the next day."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import pairwise
from typing import Any

from ..._base.clock import Stamp, epoch_stamp
from ..._base.dates import Clock, clock_for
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
    """The axis that a table's main times have settled, for further times to join.

    The times of a part that has dates are elapsed minutes. Others, and the fleet's, are wall times for now.
    """

    clock: Clock
    has_plain_times: bool
    dated: frozenset[str]
    """The parts of the instance whose times have dates."""
    spans_days: bool
    opens: float = 0.0
    closes: float | None = None

    @property
    def is_clock(self) -> bool:
        return self.clock.is_shown

    def wraps(self, part: str) -> bool:
        """Whether its times lack dates, and so may lie past midnight."""
        return self.is_clock and part not in self.dated and not (part == "customers" and self.spans_days)

    def minutes(self, time: Stamp | float, is_in_units: bool) -> float:
        if self.dated and not isinstance(time, Stamp):
            time = epoch_stamp(time) or time
        if not isinstance(time, Stamp):
            if time and not is_in_units and (self.is_clock or (time <= 24 and not self.has_plain_times)):
                raise InputError(f"{quote(time)} is ambiguous: minutes, hours or a clock time? Write it like 08:30")
            return time
        if time.date and not self.clock.dates:
            raise InputError(f"{moment(time.minutes, True)} has a date, but the windows have none; pass --date")
        if not time.date and self.spans_days:
            raise InputError(f"{moment(time.minutes, True)} has no date, but others span several days")
        return self.of_part("customers", time)

    def of_part(self, part: str, time: Stamp) -> float:
        if part in self.dated and part != "vehicle_types":
            return self.clock.minutes(time)
        return self.clock.wall(self.clock.minutes(time)) if time.date else time.minutes

    def window(self, ends: Sequence[Stamp | float | None], is_in_units: bool) -> dict[str, float]:
        """The ready and due of a further window."""
        named = zip(("ready", "due"), ends, strict=True)
        window = {name: self.minutes(time, is_in_units) for name, time in named if time is not None}
        if self.wraps("customers"):
            wrap_window(window, self.opens, self.closes)
        return window


def settle(sheets: list[Sheet], given: Clock, part_of: Callable[[Sheet, int], str]) -> Timeline:
    """Turns every time into minutes. `part_of` names the part of the instance that a row belongs to."""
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
    axis = Timeline(replace(given, is_shown=bool(stamps)), bool(bare), frozenset(), spans_days=False)
    if dated:
        distinct = list(dict.fromkeys(record[name] for _, _, record, name in dated))
        with located(dated[0][0].place(dated[0][1], dated[0][3])):
            axis.clock = clock_for(distinct, given.date, given.time_zone)
            days = {axis.clock.wall(axis.clock.minutes(stamp)) // DAY for stamp in distinct}
        axis.dated = frozenset(part_of(sheet, row) for sheet, row, _, _ in dated)
        axis.spans_days = len(days) > 1
        if not -1 <= min(days) <= 1:
            warn(f"the first time in the table is {abs(min(days)):.0f} days from the date {quote(axis.clock.date)}")
    for sheet, row, record, name in stamps if axis.spans_days else ():
        is_of_depot = part_of(sheet, row) == "depots" and (given.dates or _is_overnight(record))
        if not record[name].date and name in _WINDOW and not is_of_depot:
            raise InputError(
                f"{sheet.place(row, name)}: {moment(record[name].minutes, True)} has no date, "
                "but others span several days"
            )
    minutes = cache(axis.of_part)
    for sheet, row, record, name in stamps:
        record[name] = minutes(part_of(sheet, row), record[name]) + 0.0
    return axis


def _is_overnight(record: dict[str, Any]) -> bool:
    opens, closes = record.get("ready"), record.get("due")
    return isinstance(opens, Stamp) and isinstance(closes, Stamp) and closes.minutes % DAY < opens.minutes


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
                f"they were read as clock times, such as {moment(stamp.minutes, True)} in UTC; other times are minutes"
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
