"""Cells that hold several things: names, windows, breaks, rests or traffic."""

from __future__ import annotations

import re
from functools import cache
from typing import Any

from ..._base.clock import option_minutes
from ..._base.errors import InputError, quote
from ..._base.text import DAY
from ..words import cell_words

_SEPARATOR = re.compile(r"\s*(?:[;,|\n；，、]|\s(?:and|or|&)\s)\s*")
_RANGE = re.compile(r"\s*(?:[-–—~～至]|\bto\b)\s*")
_DATED = re.compile(r"\d{1,4}([-/])\d\d?\1\d{1,4}(?=[T, ]+\d\d?[:h])(?:T[\d:.]{8,}-\d\d:\d\d(?!:))?")
"""A date before a time, with any offset from UTC. Its dashes and slashes are hidden while a range is split."""
_HIDE, _SHOW = str.maketrans("-/", "\ue000\ue001"), str.maketrans("\ue000\ue001", "-/")

LONGEST_DAY = "longest day"
"""Among the fields that come with a rule for rests: the max_duration of a vehicle that has none."""
_EU_RULES = {
    "rest": {"duration": 45.0, "after_driving": 270.0, "after_working": 360.0},
    "max_driving": 540.0,
    # Regulation 561/2006 has a daily rest within each 24 hours (article 8), and a regular one lasts 11 (article 4).
    LONGEST_DAY: (24 - 11) * 60.0,
}


def entries(text: str) -> list[str]:
    return [entry for entry in _SEPARATOR.split(text.strip()) if entry]


def read_pairs(value: Any) -> Any:
    """From text such as "bleach/food; fish/flowers", or from a list of such texts or of pairs."""
    if not isinstance(value, str | list | tuple):
        return value
    pairs = []
    for entry in [value] if isinstance(value, str) else value:
        if not isinstance(entry, str):
            pairs.append(entry)
            continue
        # A comma is between the two of a pair, unless a slash is.
        for text in entries(entry) if "/" in entry else re.split(r"[;；\n]", entry):
            names = [name.strip() for name in text.split("/")] if "/" in text else entries(text)
            if len(names) != 2 and text.strip():
                raise InputError(f"incompatible takes two kinds of goods, such as bleach/food, not {quote(text)}")
            if names:
                pairs.append(names)
    return pairs


def ranges(text: str) -> list[list[str]]:
    """The two ends of each range. A lone range may have decimal commas."""
    hidden = _DATED.sub(lambda date: date[0].translate(_HIDE), text.strip("()[] "))
    found = [_ends(hidden)]
    if len(found[0]) != 2:
        found = [_ends(entry) for entry in entries(hidden.replace("/", ";"))]
    if [len(ends) for ends in found] == [1, 1] and (text[0] in "([" or ("/" in hidden and hidden != text)):
        # A pair such as [480, 600], or an interval of ISO 8601.
        found = [found[0] + found[1]]
    if not found or any(len(ends) != 2 for ends in found):
        raise InputError(
            f"{quote(text)} is not a window such as 08:00-09:30, or several such as 09:00-12:00; 14:00-17:00"
        )
    return [[end.translate(_SHOW).strip("'\"") for end in ends] for ends in found]


def _ends(text: str) -> list[str]:
    opening, between = _range_words()
    return between.split(opening.sub("", text))


@cache
def _range_words() -> tuple[re.Pattern[str], re.Pattern[str]]:
    """What stands before a range, such as "from", and between its ends."""
    opening, between = ("|".join(sorted(map(re.escape, cell_words(name)), key=len)[::-1]) for name in ("from", "to"))
    return (
        re.compile(rf"^(?:{opening})\s*(?=\d)", re.I),
        re.compile(rf"{_RANGE.pattern}|\s+(?:{between})\s+|(?<=[\d分时時点])(?:到|から)\s*", re.I),
    )


def read_breaks(value: Any, is_clock: bool) -> tuple[list[Any], bool]:
    """Breaks from text such as 11:30-13:00/30, or a list of such or of records; and whether any had clock times."""
    breaks, has_clock_times = [], False
    for item in value if isinstance(value, list | tuple) else [value]:
        if not isinstance(item, str):
            breaks.append(dict(item) if isinstance(item, dict) else item)
            continue
        for entry in entries(item):
            window, _, duration = entry.partition("/")
            if not duration and (span := _span(window)):
                breaks.append(span)
                has_clock_times = True
                continue
            parts = [
                option_minutes(part) for part in (*_RANGE.split(window.strip()), re.sub(r"\s*min\w*$", "", duration))
            ]
            if len(parts) != 3 or any(minutes is None for minutes, _ in parts):
                raise InputError(
                    f"{quote(entry)} is not a break such as 12:00-12:30, or 11:30-13:00/30: "
                    "when it may start, and minutes"
                )
            if is_clock and any(not is_stamp and 0 < (minutes or 0) <= 24 for minutes, is_stamp in parts[:2]):
                raise InputError(
                    f"the break {quote(entry)} is ambiguous beside clock times; write it like 11:30-13:00/30"
                )
            breaks.append(dict(zip(("ready", "due", "duration"), (minutes for minutes, _ in parts), strict=True)))
            has_clock_times |= parts[0][1]
    return breaks, has_clock_times


def _span(text: str) -> dict[str, float] | None:
    """A break such as 12:00-12:30, which lasts from the one time to the other."""
    ends = [option_minutes(part) for part in _RANGE.split(text.strip())]
    times = [minutes for minutes, is_clock in ends if is_clock and minutes is not None]
    if len(ends) != 2 or len(times) != 2 or not 0 < (duration := (times[1] - times[0]) % DAY) <= DAY / 2:
        return None
    return {"ready": times[0], "due": times[0], "duration": duration}


def read_rest(value: Any) -> dict[str, Any]:
    """A vehicle's fields from "eu", "none", text such as 45/270/360, or a rest's own record."""
    if not isinstance(value, str):
        return {"rest": value}
    if (word := value.strip().casefold()) in ("eu", "none"):
        return dict(_EU_RULES) if word == "eu" else {"rest": None}
    parts = dict(
        zip(("duration", "after_driving", "after_working", "more"), map(str.strip, value.split("/")), strict=False)
    )
    rest = {name: option_minutes(part)[0] for name, part in parts.items() if part}
    if None in rest.values() or "duration" not in rest or "more" in parts or len(rest) < 2:
        raise InputError(
            f"rest {quote(value)} is neither 'eu' nor like 45/270/360: the minutes of a rest, and the most before it, "
            "at the wheel and in all; a pause at a time of day is a break"
        )
    return {"rest": rest}


def read_traffic(value: Any, is_clock: bool) -> list[Any]:
    """Periods from text such as 07:00-09:00/0.7, or a list of such or of records. A `duration` may be a file's name."""
    periods: list[Any] = []
    for item in value if isinstance(value, list | tuple) else [value]:
        if not isinstance(item, str):
            periods.append(dict(item) if isinstance(item, dict) else item)
        elif item.strip().casefold() != "none":
            # A comma before a time of day parts two periods. Any other is a decimal mark, or part of a file's name.
            periods += (
                _period(entry, is_clock)
                for entry in re.split(r"\s*(?:[;\n；]|,(?=\s*\d+:\d))\s*", item.strip())
                if entry
            )
    return periods


def _period(text: str, is_clock: bool) -> dict[str, Any]:
    span, _, pace = map(str.strip, text.partition("/"))
    ends = [option_minutes(part) for part in _RANGE.split(span)]
    times = [minutes for minutes, _ in ends if minutes is not None]
    if len(ends) != 2 or len(times) != 2 or not pace:
        raise InputError(f"the traffic period {quote(text)} is not like 07:00-09:00/0.7: its hours, and a speed factor")
    if is_clock and any(not is_stamp and 0 < (minutes or 0) <= 24 for minutes, is_stamp in ends):
        raise InputError(f"the traffic period {quote(text)} is ambiguous beside clock times; write it like 07:00-09:00")
    period = {"start": times[0], "end": times[1] + DAY * (ends[1][1] and times[1] <= times[0] - DAY / 3)}
    if number := re.fullmatch(r"([-+]?(?:\d+[.,]?\d*|[.,]\d+))\s*(%?)", pace):
        return period | {"speed_factor": float(number[1].replace(",", ".")) / (100 if number[2] else 1)}
    return period | {"duration": pace}
