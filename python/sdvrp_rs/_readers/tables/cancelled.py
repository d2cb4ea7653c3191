"""Rows that a status column marks as cancelled."""

from __future__ import annotations

import re
from collections.abc import Collection

from ..._base.errors import InputError, quote, warn
from ..._base.text import counted
from ..cells.grid import cell_text
from .columns import Column, simplify
from .sheet import Sheet, content, read_cell

_STATUS = re.compile(r"(order|delivery|job|stop|line|shipment)?(status|state)|(订单|配送)?状态|statut|estado|stato")
_CANCELLED = re.compile(
    r"(is|order)?(cancell?ed|cancel|cxl|canx|void(ed)?|withdrawn|deleted)(by\w+)?|storniert|storno|annul[eé]e?|cancelad[oa]|annullato|geannuleerd|(是否|已)?(取消|作废)"
)
_MENTION = re.compile(r"cancel|storn|annul|取消")


def _status_columns(sheet: Sheet) -> list[int]:
    """Those that are headed as a status, or as a yes or no for being cancelled."""
    names = (simplify(cell_text(cell)) for cell in sheet.header)
    return [index for index, name in enumerate(names) if _STATUS.fullmatch(name) or _CANCELLED.fullmatch(name)]


def cancelled_rows(sheet: Sheet) -> list[int]:
    columns = _status_columns(sheet)
    return [number for number, row in sheet.rows if any(_says_so(sheet, number, row, index) for index in columns)]


def drop_cancelled_lines(orders: Sheet, depot_rows: Collection[int]) -> list[str]:
    """Returns the ids that have no other line. Their rows stay for now, since a matrix may count on them."""
    rows = set(cancelled_rows(orders)).difference(depot_rows)
    if not rows:
        return []
    live = {record["id"] for row, record in orders.records if row not in rows}
    dropped = {row for row, record in orders.records if row in rows and record["id"] in live}
    cancelled = list(dict.fromkeys(record["id"] for _, record in orders.records if record["id"] not in live))
    if dropped:
        warn(f"left out {counted(len(dropped), 'cancelled order line')}, such as {orders.place(min(dropped))}")
    orders.records = [entry for entry in orders.records if entry[0] not in dropped]
    orders.rows = [entry for entry in orders.rows if entry[0] not in dropped]
    for index in _status_columns(orders):
        orders.columns[f"status {index}"] = Column(index, cell_text(orders.header[index]), "note", "")
    return cancelled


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
