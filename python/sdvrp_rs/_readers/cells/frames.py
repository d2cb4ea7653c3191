"""Data frames and lists of mappings as grids."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sized
from typing import Any

from ..._base.errors import InputError, quote
from .grid import Grid, check_size, from_cells


def grid_of(source: Any, name: str = "") -> Grid:
    """From a pandas or Polars frame, or from mappings. Neither library is imported."""
    if isinstance(source, Sized):
        check_size(len(source), 1)
    if hasattr(source, "iter_rows"):
        header, rows = list(source.columns), source.iter_rows()
    elif hasattr(source, "itertuples"):
        source = source.reset_index() if any(source.index.names) else source
        header, rows = list(source.columns), source.itertuples(index=False, name=None)
    else:
        is_list = isinstance(source, Iterable) and not isinstance(source, Mapping | bytes)
        mappings: list[Any] = list(source) if is_list else [None]
        if not all(isinstance(mapping, Mapping) for mapping in mappings):
            raise InputError(f"read takes a path, a data frame or a list of dicts, not {quote(source)}")
        header = list({name: None for mapping in mappings for name in mapping})
        rows = ([mapping.get(name) for name in header] for mapping in mappings)
    cells = [[str(name) for name in header], *([_frame_cell(cell) for cell in row] for row in rows)]
    return from_cells(name, cells, first_row=0)


def _frame_cell(cell: Any) -> Any:
    """Frames mark an empty cell with None, NaN, NaT or NA."""
    if cell is None or type(cell).__name__ in ("NAType", "NaTType"):
        return ""
    if hasattr(cell, "dtype") or isinstance(cell, list | tuple | dict):
        cell = cell.item() if getattr(cell, "ndim", 1) == 0 else str(cell)
    return "" if cell != cell else cell
