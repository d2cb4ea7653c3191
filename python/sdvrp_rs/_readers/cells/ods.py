"""Inspecting the XML of an OpenDocument workbook."""

from __future__ import annotations

import re
from datetime import timedelta

from ..._base.errors import located
from . import grid
from .corrections import NEVER_CALCULATED, Corrections
from .xml_events import walk

_ERROR_TYPE = "calcext:value-type"
_CELLS = ("table:table-cell", "table:covered-table-cell")
_DURATION = re.compile(r"P(?:(\d{1,4})D)?T(\d{1,6})H(\d\d?)M([\d.]{1,12})S")
_SHOWN_OTHERWISE = re.compile(r"\d{1,2}:\d\d|0\d+")
"""A number that its format shows as a clock time, or with leading zeros."""


def inspect(xml: bytes) -> dict[str, Corrections]:
    """OpenDocument can repeat a row or a cell a billion times in a few bytes, so this checks the size too."""
    inspector = _Inspector()
    walk(xml, inspector.start, inspector.text)
    return inspector.found


class _Inspector:
    def __init__(self) -> None:
        self.found: dict[str, Corrections] = {}
        self._hidden_styles: set[str] = set()
        self._style = self._name = ""
        self._sheet, self._is_hidden, self._widest = Corrections(), False, 0
        self._rows = self._columns = range(0)
        self._cell: dict[str, str] = {}

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag in _CELLS:
            self._cell, self._columns = attributes, _next(self._columns, attributes, "number-columns-repeated")
            self._inspect_cell(attributes)
        elif tag == "text:p" and "table:formula" in self._cell:
            # LibreOffice gives a formula whose result is empty text no value either, but a paragraph.
            for place in self._places():
                if self._sheet.texts.get(place) == NEVER_CALCULATED:
                    del self._sheet.texts[place]
        elif tag == "table:table-row":
            self._rows, self._columns = _next(self._rows, attributes, "number-rows-repeated"), range(0)
        elif tag == "table:table":
            self._name, self._rows, self._widest = attributes.get("table:name", ""), range(0), 0
            self._is_hidden = attributes.get("table:style-name") in self._hidden_styles
            self._sheet = self.found[self._name] = Corrections()
        elif tag == "style:style":
            self._style = attributes.get("style:name", "")
        elif tag == "style:table-properties" and attributes.get("table:display") == "false":
            self._hidden_styles.add(self._style)

    def text(self, text: str) -> None:
        is_shown_otherwise = self._cell.get("office:value-type") == "float" and _SHOWN_OTHERWISE.fullmatch(text)
        if is_shown_otherwise and text.replace(":", "").lstrip("0") == self._cell.get("office:value", "").lstrip("0"):
            self._correct(text)

    def _inspect_cell(self, cell: dict[str, str]) -> None:
        has_value = any(name.endswith("value") for name in cell)
        if has_value or "office:value-type" in cell or "table:formula" in cell:
            self._widest = max(self._widest, self._columns.stop)
            with located(f"sheet {self._name!r}"):
                # Calamine loads a hidden sheet too, so that may be long, but not endless.
                grid.check_size(self._rows.stop, self._widest, is_unread=self._is_hidden)
            if cell.get(_ERROR_TYPE) == "error":
                self._correct("#ERROR")
            elif "table:formula" in cell and not has_value:
                self._correct(NEVER_CALCULATED)
            elif time := _DURATION.fullmatch(cell.get("office:time-value", "")):
                days, hours, minutes, seconds = (float(part or 0) for part in time.groups())
                if days or hours >= 24:
                    self._correct(timedelta(days=days, hours=hours, minutes=minutes, seconds=seconds))
        rows, columns = (int(cell.get(f"table:number-{side}-spanned", 1)) for side in ("rows", "columns"))
        if rows * columns > 1:
            top, left = self._rows.stop, self._columns.start
            self._sheet.merges.append(grid.Merge(top, top + rows - 1, left, left + columns - 1))

    def _places(self) -> list[tuple[int, int]]:
        return [(row, column) for row in self._rows for column in self._columns]

    def _correct(self, value: str | timedelta) -> None:
        self._sheet.texts |= dict.fromkeys(self._places(), value)


def _next(span: range, attributes: dict[str, str], repeats: str) -> range:
    return range(span.stop, span.stop + int(attributes.get(f"table:{repeats}", 1)))
