"""Cells that hold several things: names, windows or breaks."""

from __future__ import annotations

import re
from typing import Any

from ..._base.clock import option_minutes
from ..._base.errors import InputError, quote
from ..._base.text import DAY

_SEPARATOR = re.compile(r"\s*(?:[;,|\n；，、]|\s(?:and|or|&)\s)\s*")
_RANGE = re.compile(r"\s*(?:[-–—~～至]|\bto\b)\s*")


def entries(text: str) -> list[str]:
    return [entry for entry in _SEPARATOR.split(text.strip()) if entry]


def ranges(text: str) -> list[list[str]]:
    """The two ends of each range. A lone range may have decimal commas."""
    if len(ends := _RANGE.split(text)) == 2:
        return [ends]
    found = [_RANGE.split(entry) for entry in entries(text.replace("/", ";"))]
    if not found or any(len(ends) != 2 for ends in found):
        raise InputError(
            f"{quote(text)} is not a window such as 08:00-09:30, or several such as 09:00-12:00; 14:00-17:00"
        )
    return found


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
