"""An extract's streets, rivers and waters, for the background of a map."""

from __future__ import annotations

import json
from array import array
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from . import cache
from .coasts import seas_of
from .extract import Extract
from .router import RoadsError

KINDS = ("main", "river", "street", "lane")
"""From the last to be left out of a crowded map to the first."""
AREAS = ("water", "island")
_ALL_KINDS = (*KINDS, *AREAS)
_HIGHWAYS = {
    "main": "motorway trunk primary secondary",
    "street": "tertiary unclassified residential living_street",
    "lane": "service pedestrian track",
}
_KIND_OF = {tag: kind for kind, tags in _HIGHWAYS.items() for tag in tags.split()}
_PARTS = ("points", "ends", "kinds", "boxes")
_NAMES = "names.json"


class Shape(NamedTuple):
    """A line, or the outline of an area."""

    points: Any
    """An array of (lon, lat)."""
    name: str


class Background:
    def __init__(self, extract: Extract) -> None:
        folder = cache.entry(f"background-{extract.digest}", lambda folder: _build(extract, folder))
        parts = (np.asarray(np.load(folder / f"{part}.npy", mmap_mode="r")) for part in _PARTS)
        self._points, self._ends, self._kinds, self._boxes = parts
        self._names: list[str] = json.loads((folder / _NAMES).read_text(encoding="utf-8"))

    def count(self, kind: str, low: Any, high: Any) -> int:
        return len(self._near(kind, low, high))

    def shapes(self, kind: str, low: Any, high: Any, least_size: float = 0.0) -> list[Shape]:
        """Those that reach into a box, and are at least so many degrees wide or high."""
        near = self._near(kind, low, high)
        sizes = (self._boxes[near, 2:] - self._boxes[near, :2]).max(axis=1, initial=0)
        return [
            Shape(self._points[self._ends[way] : self._ends[way + 1]], self._names[way])
            for way in near[sizes >= least_size]
        ]

    def _near(self, kind: str, low: Any, high: Any) -> Any:
        is_near = (self._boxes[:, :2] <= high).all(axis=1) & (self._boxes[:, 2:] >= low).all(axis=1)
        return np.flatnonzero(is_near & (self._kinds == _ALL_KINDS.index(kind)))


def streets_in(extract: Extract, low: Any, high: Any) -> dict[str, list[Any]]:
    """By kind, the lines of (lon, lat) that reach into a box."""
    background = Background(extract)
    return {kind: [shape.points for shape in background.shapes(kind, low, high)] for kind in KINDS}


class _Shapes:
    def __init__(self) -> None:
        self.values, self.ends, self.kinds, self.names = array("d"), [0], list[int](), list[str]()

    def add(self, kind: str, points: list[tuple[float, float]], name: str = "") -> None:
        if len(points) > 1:
            self.values.extend(value for point in points for value in point)
            self.ends.append(len(self.values) // 2)
            self.kinds.append(_ALL_KINDS.index(kind))
            self.names.append(name)


def _build(extract: Extract, folder: Path) -> None:
    try:
        shapes = _shapes_in(extract)
    except RuntimeError as error:
        raise RoadsError(f"{extract.path.name}: its streets cannot be read ({error})") from None
    points, ends = np.array(shapes.values).reshape(-1, 2), shapes.ends
    corners = [extreme.reduceat(points, ends[:-1]) if shapes.kinds else points for extreme in (np.minimum, np.maximum)]
    for part, content in zip(_PARTS, (points, np.array(ends), np.array(shapes.kinds), np.hstack(corners)), strict=True):
        np.save(folder / f"{part}.npy", content)
    (folder / _NAMES).write_text(json.dumps(shapes.names), encoding="utf-8")


def _shapes_in(extract: Extract) -> _Shapes:
    import osmium

    shapes, coasts = _Shapes(), []
    things = osmium.FileProcessor(osmium.io.File(str(extract.path), extract.format)).with_locations()
    things = things.with_areas(osmium.filter.KeyFilter("natural", "waterway"))
    things = things.with_filter(osmium.filter.EntityFilter(osmium.osm.WAY | osmium.osm.AREA))
    thing: Any
    for thing in things.with_filter(osmium.filter.KeyFilter("highway", "waterway", "natural")):
        tags = thing.tags
        if thing.is_area():
            if tags.get("natural") == "water" or tags.get("waterway") in ("riverbank", "dock"):
                for outer in thing.outer_rings():
                    shapes.add("water", _points_of(outer))
                    for inner in thing.inner_rings(outer):
                        shapes.add("island", _points_of(inner))
        elif tags.get("natural") == "coastline":
            coasts.append(_points_of(thing.nodes))
        elif tags.get("waterway") in ("river", "canal"):
            shapes.add("river", _points_of(thing.nodes), tags.get("name", ""))
        elif kind := _KIND_OF.get(tags.get("highway", "").removesuffix("_link")):
            shapes.add(kind, _points_of(thing.nodes), tags.get("name", ""))
    seas, islands = seas_of(coasts, np.array(shapes.values).reshape(-1, 2))
    for kind, outlines in (("water", seas), ("island", islands)):
        for outline in outlines:
            shapes.add(kind, outline)
    return shapes


def _points_of(nodes: Any) -> list[tuple[float, float]]:
    return [(node.lon, node.lat) for node in nodes if node.location.valid()]
