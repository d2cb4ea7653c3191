"""Workbooks (.xlsx, .xls, .ods) as grids, read by calamine after a look for what it would misread."""

from __future__ import annotations

import io
import zipfile
from inspect import signature
from typing import Any

from ..._base.errors import InputError, located
from ..._base.limits import MAX_TABLE_BYTES, MAX_UNPACKED_BYTES
from . import grid, ods, xls, xlsx
from .corrections import Corrections
from .grid import Grid


def sheets(data: bytes) -> list[Grid]:
    """The visible sheets that hold something."""
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    if len(data) > MAX_TABLE_BYTES:
        raise InputError(f"the workbook is larger than the limit of {MAX_TABLE_BYTES // 10**6} MB")
    try:
        found = _inspect_archive(data) if data.startswith(b"PK") else xls.inspect(data)
        book, grids = CalamineWorkbook.from_filelike(io.BytesIO(data)), []
        # The inspection has found the merged cells. Newer versions of calamine warn unless told whether to load them.
        has_option = "load_merged_cells" in signature(book.get_sheet_by_name).parameters
        options = {"load_merged_cells": False} if has_option else {}
        for name in (sheet.name for sheet in book.sheets_metadata if sheet.visible == SheetVisibleEnum.Visible):
            with located(f"sheet {name!r}"):
                cells: list[list[Any]] = book.get_sheet_by_name(name, **options).to_python(skip_empty_area=False)
                corrections = found.get(name, Corrections())
                corrections.apply(cells)
                grids.append(grid.from_cells(name, cells))
                grids[-1].merges = corrections.merges
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException as error:  # A damaged file can make calamine panic, which is no Exception.
        cause = " ".join(str(error).split())[:120]
        raise InputError(f"it cannot be opened as a workbook; it may be damaged or need a password ({cause})") from None
    return [found for found in grids if found.rows]


def _inspect_archive(data: bytes) -> dict[str, Corrections]:
    """Enforces the limits before calamine allocates anything."""
    archive = zipfile.ZipFile(io.BytesIO(data))
    if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
        raise InputError(f"the workbook unpacks to more than the limit of {MAX_UNPACKED_BYTES // 10**6} MB")
    parts = {}
    for member in archive.infolist():
        # A member that understates its size is cut there, and then fails its checksum.
        with archive.open(member) as file:
            parts[member.filename] = file.read(member.file_size + 1)
    return ods.inspect(parts["content.xml"]) if "content.xml" in parts else xlsx.inspect(parts)
