"""Clock times, with or without a date, as minutes after midnight."""

from __future__ import annotations

import datetime as dt
import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from typing import Any, NamedTuple

from .errors import InputError, quote
from .text import DAY

_STAMP = re.compile(
    r"""(?:(?P<date>\d{1,4}[-/.年]\d{1,2}[-/.月]\d{1,4})日?[\sT,]*)?
    (?P<before>上午|下午)?\s*
    (?P<hour>\d{1,3})(?:(?:[:h时点]|\.(?=\d\d\s*(?:[ap]|uhr)))(?P<minute>\d\d)(?:[:分](?P<second>\d\d(?:[.,]\d+)?)秒?|分)?)?
    \s*(?:(?P<after>[ap])\.?\s?m\.?|uhr|h(?<=\d\dh))?
    \s*(?P<zone>z|[-+]\d\d:\d\d)?\s*(?:(?P<days>[-+]\d{1,3})d)?""",
    re.X | re.I | re.A,
)
# Spreadsheets count days from here, so a time cell past 24:00 comes back as a date in early 1900, or in 1904
# under the old Macintosh calendar.
_DAY_ZERO = {1899: dt.date(1899, 12, 31), 1900: dt.date(1899, 12, 31), 1904: dt.date(1904, 1, 1)}
_EPOCH_SECONDS = (1e9, 5e9)
"""The years 2001 to 2128."""


Time = float | str | dt.time | dt.timedelta
"""A number in the instance's unit, or a clock time such as "08:30", which is minutes after midnight."""


class Stamp(NamedTuple):
    minutes: float
    date: dt.date | str | None = None
    """Text until `day_numbers` has settled the order of day and month."""
    zone: str | None = None


def read_stamp(cell: Any) -> Stamp | None:
    """The time in a cell, or None if it does not look like a clock time."""
    if isinstance(cell, str):
        return _parse(cell)
    if isinstance(cell, dt.timedelta):
        return Stamp(round(cell.total_seconds(), 1) / 60)
    if isinstance(cell, dt.datetime | dt.time):
        minutes = cell.hour * 60 + cell.minute + round(cell.second + cell.microsecond / 1e6, 1) / 60
        if not isinstance(cell, dt.datetime):
            return Stamp(minutes)
        if cell.year in _DAY_ZERO:
            return Stamp(minutes + DAY * max((cell.date() - _DAY_ZERO[cell.year]).days, 0))
        return Stamp(minutes, cell.date(), cell.strftime("%z") or None)
    if isinstance(cell, dt.date):
        # A workbook does not tell midnight on a date from the date alone.
        return read_stamp(dt.datetime.combine(cell, dt.time()))
    return None


def epoch_stamp(number: float) -> Stamp | None:
    """The time in UTC, if the number can be seconds or milliseconds since 1970."""
    seconds = next((s for s in (number, number / 1000) if _EPOCH_SECONDS[0] <= s < _EPOCH_SECONDS[1]), None)
    return None if seconds is None else read_stamp(dt.datetime.fromtimestamp(seconds, dt.timezone.utc))


@lru_cache(maxsize=8192)
def _parse(text: str) -> Stamp | None:
    match = _STAMP.fullmatch(unicodedata.normalize("NFKC", text[:80]).strip())
    half = match and (match["after"] or {"上午": "a", "下午": "p", None: ""}[match["before"]]).lower()
    if not match or not (match["minute"] or half):
        return None
    if match["zone"] and not match["date"]:
        raise InputError(f"{quote(text)} is not a single time; a range belongs in a column named window")
    hour, minute, second = (
        int(match["hour"]),
        int(match["minute"] or 0),
        float((match["second"] or "0").replace(",", ".")),
    )
    if minute > 59 or second >= 60 or (half and hour > 12):
        raise InputError(f"{quote(text)} is not a valid time")
    hour = hour % 12 + 12 * (half == "p") if half else hour
    return Stamp(hour * 60 + minute + second / 60 + DAY * int(match["days"] or 0), match["date"], match["zone"])


def day_numbers(dates: Iterable[dt.date | str]) -> dict[dt.date | str, int]:
    """Each date's days after the first. Day-first and month-first must agree, or only one may make sense."""
    distinct = sorted(set(dates), key=str)
    readings = []
    for day_first in (True, False):
        try:
            days = [_date(date, day_first).toordinal() for date in distinct]
        except ValueError:
            continue
        readings.append([day - min(days) for day in days])
    shown = ", ".join(quote(str(date)) for date in distinct[:3])
    if not readings:
        raise InputError(f"not all of its dates are valid: {shown}")
    if readings[0] != readings[-1]:
        raise InputError(f"the dates {shown} are ambiguous: day or month first? Write them like 2026-03-01")
    return dict(zip(distinct, readings[0], strict=True))


def _date(date: dt.date | str, day_first: bool) -> dt.date:
    if not isinstance(date, str):
        return date
    a, b, c = (int(part) for part in re.split(r"\D", date))
    if a > 99:
        return dt.date(a, b, c)
    return dt.date(c + 2000 * (c < 100), *((b, a) if day_first or "." in date else (a, b)))


def option_minutes(value: Any) -> tuple[float | None, bool]:
    """The minutes in an option's value, if any, and whether it was a clock time."""
    if stamp := read_stamp(value):
        return (None if stamp.date else stamp.minutes), True
    try:
        return float(value), False
    except (TypeError, ValueError, OverflowError):
        return None, False


def date_text(date: Any) -> str:
    """Text stays as it was typed, so the order of day and month is never guessed."""
    return date.strftime("%Y-%m-%d") if isinstance(date, dt.date) else str(date).strip().removesuffix(".0")
