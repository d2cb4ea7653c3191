"""The background of the board's map: as much of an extract's streets and waters as suits an area."""

from __future__ import annotations

import json
import math
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

import numpy as np
from pydantic import BaseModel, Field

from ...._roads.interface import AREAS, KINDS, Background, Extract, Shape, Sources
from ...._writers.interface import CREDIT
from ...tasks import Context

_MOST_LINES = 12_000
_MOST_NAMES = 600
_PIXELS = 2500
"""Across an area, which is larger than the part of it on the screen."""
_NAME_CELLS = 4
"""A long street is named once in each of so many parts of the area's width."""
_PLACES = 5


class Area(BaseModel):
    west: float = Field(ge=-360, le=360)
    south: float = Field(ge=-90, le=90)
    east: float = Field(ge=-360, le=360)
    north: float = Field(ge=-90, le=90)


@lru_cache(maxsize=1)
def _background_of(roads: tuple[str, ...]) -> Background | None:
    source = Sources(roads).main if roads else None
    return Background(source) if isinstance(source, Extract) else None


def background(context: Context, area: Area) -> bytes:
    own, features = _background_of(context.roads), []
    low, high = np.array([area.west, area.south]), np.array([area.east, area.north])
    if own and (low < high).all():
        pixel = float((high - low).max()) / _PIXELS
        for kind in AREAS:
            outlines = [[_thinned(shape, pixel)] for shape in own.shapes(kind, low, high, least_size=3 * pixel)]
            features.append(_feature("MultiPolygon", outlines, kind=kind))
        lines = _lines(own, low, high)
        for kind, shapes in reversed(lines.items()):
            features.append(_feature("MultiLineString", [_thinned(shape, pixel) for shape in shapes], kind=kind))
        features += list(_names(lines, low, high))[:_MOST_NAMES]
    return json.dumps({"type": "FeatureCollection", "features": features, "credit": own and CREDIT}).encode()


def _feature(geometry: str, coordinates: Any, **properties: Any) -> dict[str, Any]:
    return {"type": "Feature", "geometry": {"type": geometry, "coordinates": coordinates}, "properties": properties}


def _lines(own: Background, low: Any, high: Any) -> dict[str, list[Shape]]:
    """A kind is shown whole or not at all. Of too many main roads, the longest are."""
    lines, room = {}, _MOST_LINES
    for kind in KINDS:
        room -= own.count(kind, low, high)
        if room >= 0:
            lines[kind] = own.shapes(kind, low, high)
        elif not lines:
            lines[kind] = own.shapes(kind, low, high, least_size=float((high - low).max()) / 200)[:_MOST_LINES]
    return lines


def _thinned(shape: Shape, pixel: float) -> Any:
    """Without the points that fall on the pixel of the one before."""
    points = shape.points
    if len(points) > 4:
        cells = np.floor(points / pixel)
        points = points[np.concatenate([[True], (cells[1:-1] != cells[:-2]).any(axis=1), [True]])]
    return points.round(_PLACES).tolist()


def _names(lines: dict[str, list[Shape]], low: Any, high: Any) -> Iterator[dict[str, Any]]:
    """The more important first, each on a straight stretch. The page leaves out those that would overlap."""
    (west, south), (east, north), named = low.tolist(), high.tolist(), set()
    cell, narrowing = max(east - west, north - south) / _NAME_CELLS, math.cos(math.radians((south + north) / 2))
    for kind, shapes in lines.items():
        for points, name in sorted((shape for shape in shapes if shape.name), key=_reach, reverse=True):
            (x, y), (next_x, next_y) = points[(middle := (len(points) - 1) // 2) : middle + 2].tolist()
            at = round((x + next_x) / 2, _PLACES), round((y + next_y) / 2, _PLACES)
            key = name, at[0] // cell, at[1] // cell
            if key not in named and west < at[0] < east and south < at[1] < north:
                named.add(key)
                angle = math.degrees(math.atan2(y - next_y, (next_x - x) * narrowing))
                yield _feature("Point", at, kind=kind, name=name, angle=round((angle + 90) % 180 - 90))


def _reach(shape: Shape) -> float:
    return math.dist(shape.points[0].tolist(), shape.points[-1].tolist())
