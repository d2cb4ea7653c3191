"""Rows that a status column marks as cancelled."""

from __future__ import annotations

import re

from ..._base.errors import InputError, quote, warn
from ..cells.grid import cell_text
from .columns import simplify
from .sheet import Sheet, content, read_cell

_STATUS = re.compile(r"(order|delivery|job|stop|line|shipment)?(status|state)|(订单|配送)?状态|statut|estado|stato")
_CANCELLED = re.compile(
    r"(is|order)?(cancell?ed|cancel|cxl|canx|void(ed)?|withdrawn|deleted)(by\w+)?|storniert|storno|annul[eé]e?|cancelad[oa]|annullato|geannuleerd|(是否|已)?(取消|作废)"
)
_MENTION = re.compile(r"cancel|storn|annul|取消")


def status_columns(sheet: Sheet) -> list[int]:
    """Those that are headed as a status, or as a yes or no for being cancelled."""
    names = (simplify(cell_text(cell)) for cell in sheet.header)
    return [index for index, name in enumerate(names) if _STATUS.fullmatch(name) or _CANCELLED.fullmatch(name)]


def cancelled_rows(sheet: Sheet) -> list[int]:
    columns = status_columns(sheet)
    return [number for number, row in sheet.rows if any(_says_so(sheet, number, row, index) for index in columns)]


def _says_so(sheet: Sheet, number: int, row: list[object], index: int) -> bool:
    text, header = cell_text(content(row, index)), cell_text(sheet.header[index])
    if not text:
        return False
    # "Cancelled - shop closed" gives its reason after the word.
    if _CANCELLED.fullmatch(simplify(re.split(r"[-–:;,(/]", text)[0])) or _CANCELLED.fullmatch(simplify(text)):
        return True
    where = f"{sheet.place(number)}, column {quote(header)}"
    if _CANCELLED.fullmatch(simplify(header)):
        try:
            return text.casefold() in ("x", "✓") or bool(read_cell(text, "flag", "", None))
        except InputError as error:
            raise InputError(f"{where}: {error}") from None
    if _MENTION.search(text.casefold()):
        warn(f"{where}: {quote(text)} was not taken for a cancellation; write just 'cancelled' if it is one")
    return False
