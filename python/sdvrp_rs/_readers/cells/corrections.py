"""What calamine would misread in a sheet, as the inspection of each file format reports it."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Any

from .grid import Merge

NEVER_CALCULATED = "#formula with no saved result"
_ERROR = re.compile(rf"#(N/A|NV|(REF|VALUE|NUM|NULL|DIV/0|SPILL|CALC)!|NAME\?|ERROR)|{NEVER_CALCULATED}")
# Built-in formats of East Asian Excel for a time of day. Older versions of calamine take such cells for numbers.
_ASIAN_TIME_FORMATS = (32, 33, 34, 35, 55, 56)
_AS_TIME, _AS_HOURS_AND_MINUTES = 0, -1
_HOURS_AND_MINUTES = re.compile(r'(\[[^]]*\])?[#0]{1,2}("[:h]"|\\?:|\\h)[#0]{2}(;.*)?')
"""Such a format lets people type 830 for 8:30."""
_SERIAL_DAY_ZERO = datetime(1899, 12, 30)


@dataclass
class Corrections:
    """Cells are (row, column), from 0."""

    texts: dict[tuple[int, int], str | timedelta] = field(default_factory=dict)
    """Errors, and formulas that were never calculated: calamine gives an empty cell or a zero for them. Also what
    else replaces a cell."""
    formats: dict[tuple[int, int], int] = field(default_factory=dict)
    """From `format_correction`."""
    merges: list[Merge] = field(default_factory=list)

    def apply(self, cells: list[list[Any]]) -> None:
        for (row, column), text in self.texts.items():
            cells.extend([] for _ in range(row + 1 - len(cells)))
            cells[row].extend([""] * (column + 1 - len(cells[row])))
            cells[row][column] = text
        for (row, column), digits in self.formats.items():
            value = cells[row][column] if row < len(cells) and column < len(cells[row]) else None
            if type(value) in (int, float) and isinstance(value, int | float) and 0 <= value < 1e15:
                if digits == _AS_TIME:
                    cells[row][column] = _as_time(value)
                elif digits == _AS_HOURS_AND_MINUTES:
                    cells[row][column] = "{}:{:02}".format(*divmod(round(value), 100))
                elif value == int(value):
                    cells[row][column] = str(int(value)).zfill(digits)


def _as_time(days: float) -> Any:
    """As calamine gives other time cells: beyond a year, the number is a date."""
    return timedelta(days=days) if days < 366 else _SERIAL_DAY_ZERO + timedelta(days=min(days, 10**6))


def format_correction(number: int, code: str) -> int | None:
    """For a number format that shows 7 as 007, its digits; for one that shows a time, a mark of that."""
    if _HOURS_AND_MINUTES.fullmatch(code):
        return _AS_HOURS_AND_MINUTES
    if re.fullmatch("00+", code):
        return len(code)
    return _AS_TIME if number in _ASIAN_TIME_FORMATS else None


def failure_in(text: str) -> str | None:
    """Why a cell holds no value, if its formula failed."""
    if text == NEVER_CALCULATED:
        return "it is a formula with no saved result; open the workbook in a spreadsheet program, and save it"
    return f"{text!r} is not a number or text, but a formula's error" if _ERROR.fullmatch(text) else None
