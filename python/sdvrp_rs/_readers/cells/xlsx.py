"""Inspecting the XML of an .xlsx workbook."""

from __future__ import annotations

import posixpath
from collections.abc import Iterator
from functools import lru_cache
from xml.etree import ElementTree

from ..._base.errors import located
from . import grid
from .corrections import NEVER_CALCULATED, Corrections, format_correction
from .xml_events import walk

_DIGITS = "0123456789"


def inspect(parts: dict[str, bytes]) -> dict[str, Corrections]:
    book = ElementTree.fromstring(parts["xl/workbook.xml"])
    styles, found = _corrected_styles(parts.get("xl/styles.xml")), {}
    # Libraries that cannot calculate ask for this, and some save 0 as the result of every formula.
    awaits_calculation = any(entry.get("fullCalcOnLoad") in ("1", "true") for entry in book.iterfind("{*}calcPr"))
    for name, xml in _visible_sheets(book, parts):
        with located(f"sheet {name!r}"):
            found[name] = _SheetInspector(styles, awaits_calculation).inspect(xml)
    return found


def _visible_sheets(book: ElementTree.Element, parts: dict[str, bytes]) -> Iterator[tuple[str, bytes]]:
    relations = ElementTree.fromstring(parts["xl/_rels/workbook.xml.rels"])
    targets = {relation.get("Id"): relation.get("Target", "") for relation in relations}
    for sheet in book.iterfind(".//{*}sheet"):
        if sheet.get("state") not in ("hidden", "veryHidden"):
            target = targets[next(value for key, value in sheet.items() if key.endswith("}id"))]
            yield sheet.get("name", ""), parts[posixpath.normpath(posixpath.join("/xl", target))[1:]]


@lru_cache(maxsize=4096)
def _column_index(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(reversed(letters.upper()[:9]))) - 1


def _place(reference: str) -> tuple[int, int]:
    """The row and column of a reference such as C7, each from 0."""
    letters = reference.rstrip(_DIGITS)
    return int(reference[len(letters) :]) - 1, _column_index(letters)


def _corrected_styles(xml: bytes | None) -> dict[str, int]:
    if not xml:
        return {}
    styles = ElementTree.fromstring(xml)
    codes = {entry.get("numFmtId"): entry.get("formatCode", "") for entry in styles.iterfind(".//{*}numFmt")}
    numbers = [entry.get("numFmtId", "0") for entry in styles.iterfind("{*}cellXfs/{*}xf")]
    found = [format_correction(int(number), codes.get(number, "")) for number in numbers]
    return {str(index): correction for index, correction in enumerate(found) if correction is not None}


class _SheetInspector:
    """Rows and cells need not state their places: each then follows the one before."""

    def __init__(self, styles: dict[str, int], awaits_calculation: bool) -> None:
        self._styles, self._awaits_calculation, self._found = styles, awaits_calculation, Corrections()
        self._row = self._column = self._last_row = self._last_column = -1
        self._cell: dict[str, str] = {}
        self._wants_value = False

    def inspect(self, xml: bytes) -> Corrections:
        walk(xml, self._start, self._text)
        return self._found

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        if tag == "c":
            reference, self._cell, self._wants_value = attributes.get("r"), attributes, False
            self._row, self._column = _place(reference) if reference else (self._row, self._column + 1)
        elif tag in ("v", "is", "f"):
            if self._row > self._last_row or self._column > self._last_column:
                # One stray cell far away would make calamine allocate the whole rectangle up to it.
                self._last_row, self._last_column = max(self._row, self._last_row), max(self._column, self._last_column)
                grid.check_size(self._last_row + 1, self._last_column + 1)
            if tag == "f" or self._styles or self._found.texts or self._cell.get("t") == "e":
                self._note(tag)
        elif tag == "row":
            self._row, self._column = int(attributes.get("r", self._row + 2)) - 1, -1
        elif tag == "mergeCell" and ":" in attributes.get("ref", ""):
            (top, left), (bottom, right) = map(_place, attributes["ref"].split(":"))
            self._found.merges.append(grid.Merge(top + 1, bottom + 1, left, right))

    def _note(self, tag: str) -> None:
        """A formula counts as never calculated until its value shows otherwise."""
        place, kind = (self._row, self._column), self._cell.get("t")
        if kind == "e":
            self._found.texts[place] = "#ERROR"
        elif tag == "f" and kind != "str":
            self._found.texts[place] = NEVER_CALCULATED
        elif tag == "is":
            self._found.texts.pop(place, None)
        elif (style := self._cell.get("s", "")) in self._styles:
            self._found.formats[place] = self._styles[style]
        self._wants_value = tag == "v" and place in self._found.texts

    def _text(self, text: str) -> None:
        if self._wants_value and text.strip():
            place, self._wants_value = (self._row, self._column), False
            if self._cell.get("t") == "e":
                self._found.texts[place] = text.strip()
            elif not (self._awaits_calculation and text == "0"):
                del self._found.texts[place]
