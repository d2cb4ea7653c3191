"""Keeping what a dispatcher added to a stop list, when a new one takes its place."""

from __future__ import annotations

import csv
import io
import os
from pathlib import Path

from .._base import atomic
from .._base.errors import InputError, warn
from . import spreadsheet
from .stop_list import is_own_column


def keep_edits(path: str | os.PathLike[str]) -> None:
    """Saves a copy beside a table or workbook that may hold more than a plan."""
    old = Path(path)
    if not old.is_file():
        return
    try:
        content = old.read_bytes()
    except OSError as error:
        raise InputError(f"{os.fspath(path)}: cannot keep a copy of it: {error.strerror}") from None
    if not (spreadsheet.is_unedited(content) or _is_plain_stop_list(content)):
        copy = atomic.free_name(old, "old")
        atomic.write(copy, content)
        warn(f"{old.name} may hold columns, sheets or notes that a plan does not, so it was saved as {copy}")


def _is_plain_stop_list(content: bytes) -> bool:
    try:
        header, *rows = [*filter(None, csv.reader(io.StringIO(content.decode("utf-8-sig"))))] or [[]]
    except (UnicodeError, csv.Error):
        return False
    return all(map(is_own_column, header)) and all(len(row) == len(header) and row[0].isdigit() for row in rows)
