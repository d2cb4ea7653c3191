"""Keeping what a dispatcher added to a stop list, when a new one takes its place."""

from __future__ import annotations

import os
from pathlib import Path

from .._base import atomic
from .._base.errors import InputError, warn
from . import spreadsheet
from .stop_list import is_unedited_csv


def keep_edits(path: str | os.PathLike[str]) -> None:
    """Saves a copy beside a table or workbook that is not just as it was written."""
    old = Path(path)
    if not old.is_file():
        return
    try:
        content = old.read_bytes()
    except OSError as error:
        raise InputError(f"{os.fspath(path)}: cannot keep a copy of it: {error.strerror}") from None
    if not (spreadsheet.is_unedited(content) or is_unedited_csv(content)):
        copy = atomic.free_name(old, "old")
        atomic.write(copy, content)
        warn(f"{old.name} may hold columns, sheets or notes that a plan does not, so it was saved as {copy}")
