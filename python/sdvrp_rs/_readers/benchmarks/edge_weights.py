"""The distances of a VRPLIB or TSPLIB file, as Reinelt's TSPLIB 95 defines them, with LKH's FLOOR_2D and SCALE."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..._base.errors import InputError, located, quote
from ..._base.limits import MAX_MATRIX_NODES
from ..._model.travel import Matrix
from .sections import Sections

_ROUNDINGS = {"EUC_2D": "nearest", "EXACT_2D": "none"}
_BY_MATRIX = ("CEIL_2D", "FLOOR_2D", "ATT", "GEO")
# TSPLIB's own values: published tour lengths depend on them.
_PI, _EARTH_RADIUS = 3.141592, 6378.388
_DIMACS_SCALE = 10


def travel_of(sections: Sections, size: int) -> dict[str, Any]:
    kind, scale = sections.text("EDGE_WEIGHT_TYPE").upper(), sections.number("SCALE")
    if kind not in (*_ROUNDINGS, *_BY_MATRIX, "EXPLICIT"):
        raise InputError(
            f"EDGE_WEIGHT_TYPE must be {', '.join([*_ROUNDINGS, *_BY_MATRIX])} or EXPLICIT, not {quote(kind)}"
        )
    if kind != "EXPLICIT" and ("NODE_COORD_SECTION" not in sections.lines or "EDGE_WEIGHT_SECTION" in sections.lines):
        raise InputError(f"EDGE_WEIGHT_TYPE {kind} needs a NODE_COORD_SECTION, and no EDGE_WEIGHT_SECTION")
    if scale not in (None, 1) and (kind in ("EUC_2D", "ATT", "GEO") or (scale or 0) <= 0):
        raise InputError(f"SCALE {sections.text('SCALE')} is not supported with {kind}; use EXACT_2D")
    if kind in _ROUNDINGS or (kind, scale) == ("FLOOR_2D", _DIMACS_SCALE):
        return {"rounding": _ROUNDINGS.get(kind, "dimacs")}
    if size > MAX_MATRIX_NODES:
        raise InputError(f"DIMENSION is {size}; the limit for a matrix, which {kind} needs, is {MAX_MATRIX_NODES}")
    if kind == "EXPLICIT":
        with located("EDGE_WEIGHT_SECTION"):
            return {"distance": _explicit(sections, size)}
    points = np.array([values for _, values in sections.rows("NODE_COORD_SECTION", 2, range(1, size + 1))])
    matrix = np.array([_distances(kind, scale or 1, points, point) for point in points])
    np.fill_diagonal(matrix, 0)
    return {"distance": matrix}


def _distances(kind: str, scale: float, points: Matrix, point: Matrix) -> Any:
    if kind == "GEO":
        (lats, lons), (lat, lon) = _radians(points).T, _radians(point)
        across = np.cos(lons - lon)
        cosine = ((1 + across) * np.cos(lats - lat) - (1 - across) * np.cos(lats + lat)) / 2
        return np.floor(_EARTH_RADIUS * np.arccos(np.clip(cosine, -1, 1)) + 1)
    squares = ((points - point) ** 2).sum(axis=1)
    if kind == "ATT":
        return np.ceil(np.sqrt(squares / 10))
    return (np.ceil if kind == "CEIL_2D" else np.floor)(scale * np.sqrt(squares)) / scale


def _radians(values: Matrix) -> Any:
    """The digits after the point are minutes of arc."""
    degrees = np.trunc(values)
    return _PI * (degrees + 5 * (values - degrees) / 3) / 180


def _explicit(sections: Sections, size: int) -> Matrix:
    layout = sections.text("EDGE_WEIGHT_FORMAT").upper() or "FULL_MATRIX"
    triangles = [
        f"{side}{diagonal}_{order}"
        for side in ("LOWER", "UPPER")
        for diagonal in ("", "_DIAG")
        for order in ("ROW", "COL")
    ]
    if layout != "FULL_MATRIX" and layout not in triangles:
        raise InputError(f"EDGE_WEIGHT_FORMAT {quote(layout)} is not supported")
    values, offset = sections.flat("EDGE_WEIGHT_SECTION"), int("DIAG" not in layout)
    expected = size * size if layout == "FULL_MATRIX" else (size - offset) * (size - offset + 1) // 2
    if len(values) != expected:
        raise InputError(f"it has {len(values)} values, but {layout} for {size} nodes needs {expected}")
    if layout == "FULL_MATRIX":
        return values.reshape(size, size)
    # The upper triangle by columns is the lower one by rows.
    is_lower = layout.startswith("LOWER") == layout.endswith("ROW")
    rows, columns = np.tril_indices(size, -offset) if is_lower else np.triu_indices(size, offset)
    matrix = np.zeros((size, size))
    matrix[rows, columns] = matrix[columns, rows] = values
    return matrix
