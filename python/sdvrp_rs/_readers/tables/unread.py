"""Unread columns that look as if they would change the plan. Each gets a warning of its own, with a remedy to paste."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

from ..._base.clock import read_stamp
from ..._base.errors import quote
from ..cells.grid import cell_text
from . import header_words as words
from .columns import readings
from .header_words import has_word
from .sheet import Sheet, is_of_kind
from .units import is_mass, is_volume

_GOODS = f"{words.AMOUNT}|capacity|payload|kg|lbs|tonnes|volume|cube|cbm|pallet|pallets|cases"
_GOODS += "|boxes|crates|cartons|parcels|packages|cages|items|bags|litres|liters"
_MONEY_OR_RECORD = "price|cost|value|fee|cash|rate|id|no|ref|created|updated|modified|placed|timestamp|actual|eta"
_PAIR = re.compile(r"(POINT ?)?[(\[]?-?\d{1,3}\.\d+[,; ] ?-?\d{1,3}\.\d+[)\]]?")
_SAMPLE = 200


def doubts(sheet: Sheet, is_fleet: bool) -> Iterator[str]:
    for index, header in enumerate(map(cell_text, sheet.unread())):
        cells = sheet.cells(index)[:_SAMPLE] if header and not has_word(header, _MONEY_OR_RECORD) else []
        if guess := cells and (_of_fleet if is_fleet else _of_stops)(header, cells):
            seems, field = guess
            where = f" of sheet {sheet.name!r}" if sheet.name else ""
            remedy = f"pass --column {for_shell(f'{field}={header}')}"
            if field is None:
                remedy = "give its two numbers a column each"
            elif field in sheet.columns:
                remedy += f" to use it in place of {quote(sheet.columns[field].header)}"
                remedy += ", head a column of both sheets alike for a further measure" * (seems == "an amount")
            yield (
                f"the column {quote(header)}{where} seems to be {seems}, but is not read; "
                f"{remedy}, or --ignore {for_shell(header)}"
            )


def for_shell(text: str) -> str:
    """Double quotes work in every common shell, Windows' too."""
    return text if re.fullmatch(r"[\w=.-]+", text) else '"' + text.replace('"', "") + '"'


def _mostly(cells: list[Any], kind: str) -> bool:
    def is_so(cell: Any) -> bool:
        if kind == "clock":
            # A date alone is no time of day.
            return bool((stamp := read_stamp(cell)) and (stamp.minutes or not stamp.date))
        if kind == "pair":
            return _PAIR.fullmatch(cell_text(cell)) is not None
        return (kind != "window" or ":" in cell_text(cell)) and is_of_kind(cell, kind)

    return 2 * sum(map(is_so, cells)) > len(cells)


def _is_amount(header: str, cells: list[Any]) -> bool:
    unit = readings(header)[-1][1]
    return (has_word(header, _GOODS) or is_mass(unit) or is_volume(unit)) and _mostly(cells, "number")


def _of_stops(header: str, cells: list[Any]) -> tuple[str, str | None] | None:
    of_pickup = "pickup_" * has_word(header, "pickup|collection|origin")
    for field, group in (("lat", words.LAT), ("lon", words.LON), ("x", "x|easting"), ("y", "y|northing")):
        if has_word(header, group) and _mostly(cells, "angle"):
            return "a place", of_pickup + field
    if _mostly(cells, "pair"):
        return "a place", None
    if has_word(header, "duration|service|unload|unloading|dwell|minutes|mins") and _mostly(cells, "duration"):
        return "a service time", of_pickup + "service_time"
    if _mostly(cells, "window"):
        return "a time window", of_pickup + "window"
    if _mostly(cells, "clock") or (has_word(header, words.WINDOW) and _mostly(cells, "time")):
        return "part of a time window", of_pickup + ("ready" if has_word(header, words.BEGINS) else "due")
    if _is_amount(header, cells):
        return "an amount", "pickup" if has_word(header, "pickup|collection|return|returns") else "delivery"
    return None


def _of_fleet(header: str, cells: list[Any]) -> tuple[str, str | None] | None:
    is_end = has_word(header, "end|ends|to|until|finish|return|off|out|latest")
    if has_word(header, "break|lunch|rest") and (_mostly(cells, "window") or _mostly(cells, "time")):
        return "a break", "breaks" if _mostly(cells, "window") else "break_end" if is_end else "break_ready"
    if _mostly(cells, "window"):
        return "a shift", "shift"
    if _mostly(cells, "clock"):
        return "part of a shift", "shift_end" if is_end else "shift_start"
    if has_word(header, f"{words.SHIFT}|hours") and _mostly(cells, "duration"):
        return "the length of a shift", "max_duration"
    if has_word(header, f"{words.DEPOT}|{words.LAT}|{words.LON}|address") or _mostly(cells, "pair"):
        return "a place, which must be given as the id of a depot", "end_depot" if is_end else "depot"
    return ("an amount", "capacity") if _is_amount(header, cells) else None
