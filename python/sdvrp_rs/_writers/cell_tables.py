"""Cells that were read from a planner's table, written again."""

from __future__ import annotations

import csv
import datetime as dt
import io
from collections.abc import Mapping, Sequence
from typing import Any

from .._base.text import moment, unambiguous_figure
from .._readers.cells.grid import cell_text
from .spreadsheet import workbook


def writable(cell: Any) -> Any:
    if isinstance(cell, dt.time):
        return dt.timedelta(hours=cell.hour, minutes=cell.minute, seconds=cell.second)
    return str(cell) if isinstance(cell, dt.date) else None if cell == "" else cell


def as_csv(rows: list[list[Any]], delimiter: str) -> bytes:
    def text(cell: Any) -> str:
        if isinstance(cell, dt.timedelta):
            return moment(cell / dt.timedelta(minutes=1), True, precise=True)
        return "" if cell is None else cell_text(cell)

    stream = io.StringIO()
    csv.writer(stream, delimiter=delimiter).writerows(map(text, row) for row in rows)
    return stream.getvalue().encode("utf-8-sig")


def tables_file(sheets: Mapping[str, Sequence[Sequence[Any]]], suffix: str, delimiter: str) -> bytes:
    """A workbook of them all, or the last of them as CSV."""
    tables = {name: [list(map(writable, row)) for row in rows] for name, rows in sheets.items()}
    if suffix == ".xlsx":
        return workbook(tables)
    *_, last = tables.values()
    rows = [[unambiguous_figure(cell) if isinstance(cell, float) else cell for cell in row] for row in last]
    return as_csv(rows, delimiter)
