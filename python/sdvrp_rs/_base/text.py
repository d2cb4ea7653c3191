"""Numbers, times and tables as people read them."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Sequence
from typing import Protocol

DAY = 1440
MINUTES_AN_HOUR = 60


def figure(value: float, places: int = 6) -> str:
    """A number without trailing zeros."""
    if not math.isfinite(value) or abs(value) >= 1e16:
        return f"{value:g}"
    text = f"{value:.{places}f}".rstrip("0").rstrip(".") if places else f"{value:.0f}"
    return "0" if text == "-0" else text


def unambiguous_figure(value: float) -> str:
    """For a file. A fourth decimal keeps 1.234 from ever being read as a thousand and more."""
    return re.sub(r"^([1-9]\d{0,2}\.\d{3})$", r"\g<1>0", figure(value, 12))


class WallClock(Protocol):
    """It is true if times are shown as clock times."""

    def wall(self, minutes: float) -> float: ...


def moment(time: float, clock: bool | WallClock, precise: bool = False) -> str:
    """A time: as a number, or as 08:30, with +1d on the next day. `precise` adds any seconds."""
    if not clock or not math.isfinite(time):
        return figure(time, 6 if precise else 2)
    if not isinstance(clock, bool):
        time = clock.wall(time)
    minutes, seconds = divmod(round(time * 60), 60) if precise else (round(time), 0)
    day, minutes = divmod(minutes, DAY)
    return (
        f"{minutes // 60:02}:{minutes % 60:02}" + (f":{seconds:02}" if seconds else "") + (f"{day:+}d" if day else "")
    )


def quote(value: object) -> str:
    """A value as a message shows it: short, and on one line."""
    if isinstance(value, float):
        return f"{value:.12g}"
    if isinstance(value, int) and value.bit_length() > 200:
        return "a huge number"
    text = repr(value).replace("\n", " ")
    return text if len(text) <= 60 else text[:57] + "..."


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}" + ("" if count == 1 else "s")


def printable(text: str) -> str:
    """Text with control characters spelled out, so that a name cannot steer the terminal."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() or unicodedata.category(c) == "Zs" else ascii(c)[1:-1] for c in text)


def table(rows: Sequence[Sequence[str]], left: int = 1, indent: str = "  ") -> list[str]:
    """Aligned lines: the first `left` columns to the left, the others to the right."""
    cells = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(width_of, column)) for column in zip(*cells, strict=True)]

    def pad(index: int, cell: str) -> str:
        space = " " * (widths[index] - width_of(cell))
        return cell + space if index < left else space + cell

    return [indent + "  ".join(pad(index, cell) for index, cell in enumerate(row)).rstrip() for row in cells]


def width_of(text: str) -> int:
    return len(text) if text.isascii() else sum(1 + (unicodedata.east_asian_width(c) in "WF") for c in text)
