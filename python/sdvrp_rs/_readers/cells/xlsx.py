"""Inspecting the XML of an .xlsx workbook."""

from __future__ import annotations

import posixpath
import re
from collections.abc import Iterator
from xml.etree import ElementTree

from ..._base.errors import located
from . import grid
from .corrections import NEVER_CALCULATED, Corrections, format_correction

_CELL = re.compile(rb"<(?:\w+:)?c\s([^<>]*?)(?<!/)>(.{0,20000}?)</(?:\w+:)?c>", re.S)
_VALUE = re.compile(rb"[<:]v>([^<]+)<")
_FILLED_CELL = re.compile(rb"""r=(?<=\sr=)["']([A-Za-z]{1,7})(\d{1,12})["'][^<>]*(?<!/)>""")
_MERGE = re.compile(rb"""mergeCell\s+ref=["']([A-Za-z]{1,3})(\d{1,7}):([A-Za-z]{1,3})(\d{1,7})""")
_TAIL_BYTES = 20_000


def inspect(parts: dict[str, bytes]) -> dict[str, Corrections]:
    styles, found = _corrected_styles(parts.get("xl/styles.xml")), {}
    # Libraries that cannot calculate ask for this, and some save 0 as the result of every formula.
    awaits_calculation = bool(re.search(rb"""fullCalcOnLoad=["'](1|true)""", parts["xl/workbook.xml"]))
    for name, xml in _sheets(parts):
        with located(f"sheet {name!r}"):
            # The last rows show at once that a sheet is too long.
            _check_size(xml[-_TAIL_BYTES:])
            _check_size(xml)
        found[name] = _corrections(xml, styles, awaits_calculation)
        found[name].merges = [
            grid.Merge(int(top), int(bottom), _column_index(left), _column_index(right))
            for left, top, right, bottom in _MERGE.findall(xml)
        ]
    return found


def _sheets(parts: dict[str, bytes]) -> Iterator[tuple[str, bytes]]:
    relations = ElementTree.fromstring(parts["xl/_rels/workbook.xml.rels"])
    targets = {relation.get("Id"): relation.get("Target", "") for relation in relations}
    for sheet in ElementTree.fromstring(parts["xl/workbook.xml"]).iterfind(".//{*}sheet"):
        target = targets[next(value for key, value in sheet.items() if key.endswith("}id"))]
        yield sheet.get("name", ""), parts[posixpath.normpath(posixpath.join("/xl", target))[1:]]


def _column_index(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters.upper()))) - 1


def _check_size(xml: bytes) -> None:
    """One stray cell far away would make calamine allocate the whole rectangle up to it."""
    cells = _FILLED_CELL.findall(xml)
    rows = max(map(int, {row for _, row in cells}), default=0)
    grid.check_size(rows, 1 + max(map(_column_index, {letters for letters, _ in cells}), default=0))


def _corrected_styles(xml: bytes | None) -> dict[bytes, int]:
    if not xml:
        return {}
    styles = ElementTree.fromstring(xml)
    codes = {entry.get("numFmtId"): entry.get("formatCode", "") for entry in styles.iterfind(".//{*}numFmt")}
    numbers = [entry.get("numFmtId", "0") for entry in styles.iterfind("{*}cellXfs/{*}xf")]
    found = [format_correction(int(number), codes.get(number, "")) for number in numbers]
    return {str(index).encode(): correction for index, correction in enumerate(found) if correction is not None}


def _corrections(xml: bytes, styles: dict[bytes, int], awaits_calculation: bool) -> Corrections:
    found = Corrections()
    # Patterns that start with a literal are found many times faster than one that joins them.
    if not styles and not any(re.search(sign, xml) for sign in (rb"""t=["']e["']""", rb"<f[ >/]", rb":f[ >/]")):
        return found
    for attributes, content in _CELL.findall(xml):
        value = _VALUE.search(content)
        is_blank = not value or (awaits_calculation and value[1] == b"0")
        if not is_blank and not styles and b'"e"' not in attributes and b"'e'" not in attributes:
            continue
        fields = dict(re.findall(rb"""(\w+)=["']([^"']*)""", attributes))
        place = re.fullmatch(rb"([A-Za-z]+)(\d+)", fields.get(b"r", b""))
        if not place:
            continue
        cell = int(place[2]) - 1, _column_index(place[1])
        if fields.get(b"t") == b"e":
            found.texts[cell] = value[1].decode(errors="replace") if value else "#ERROR"
        elif is_blank and fields.get(b"t") != b"str" and re.search(rb"[<:]f[ >/]", content):
            found.texts[cell] = NEVER_CALCULATED
        elif fields.get(b"s", b"") in styles:
            found.formats[cell] = styles[fields[b"s"]]
    return found
