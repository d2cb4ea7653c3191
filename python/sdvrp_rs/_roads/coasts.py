"""The sea as areas. OpenStreetMap has only its coastlines, with the water on their right, and an extract cuts those."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from .router import Point

Line = list[Point]


class _Frame(NamedTuple):
    """The box around the map. A place on its edge is a number from 0 to 4, clockwise from the north-west corner."""

    west: float
    south: float
    east: float
    north: float

    def place_nearest(self, point: Point) -> float:
        lon, lat = point
        across = (lon - self.west) / (self.east - self.west)
        down = (self.north - lat) / (self.north - self.south)
        by_distance = ((down, across), (1 - across, 1 + down), (1 - down, 3 - across), (across, 4 - down))
        return min(by_distance)[1] % 4

    def point_at(self, place: float) -> Point:
        corners = [(self.west, self.north), (self.east, self.north), (self.east, self.south), (self.west, self.south)]
        side, share = int(place), place % 1
        (lon, lat), (next_lon, next_lat) = corners[side % 4], corners[(side + 1) % 4]
        return lon + share * (next_lon - lon), lat + share * (next_lat - lat)

    def edge_between(self, start: float, end: float) -> Line:
        end = start + (end - start) % 4
        return [self.point_at(place) for place in (start, *range(int(start) + 1, int(end) + 1), end)]


def seas_of(coasts: list[Line], other_points: Any) -> tuple[list[Line], list[Line]]:
    """The outlines of the seas, which are closed along the edge of the map, and those of the islands."""
    chains = _joined([coast for coast in coasts if len(coast) > 1])
    islands = [chain for chain in chains if chain[0] == chain[-1]]
    cut = [chain for chain in chains if chain[0] != chain[-1]]
    if not cut:
        return [], islands
    points = np.vstack([other_points, *cut])
    frame = _Frame(*points.min(axis=0).tolist(), *points.max(axis=0).tolist())
    if frame.west == frame.east or frame.south == frame.north:
        return [], islands
    seas = []
    while cut:
        seas.append(_closed(cut, frame))
    return seas, islands


def _joined(coasts: list[Line]) -> list[Line]:
    by_start, ends, chains = {coast[0]: coast for coast in coasts}, {coast[-1] for coast in coasts}, []
    # What is left after the open chains are rings, which may start anywhere.
    for start in [*(start for start in by_start if start not in ends), *by_start]:
        if start in by_start:
            chain = list(by_start.pop(start))
            while chain[-1] in by_start:
                chain += by_start.pop(chain[-1])[1:]
            chains.append(chain)
    return chains


def _closed(cut: list[Line], frame: _Frame) -> Line:
    """Takes the chains that bound one sea out of `cut`. From each chain's end, the sea's edge follows the frame."""
    first = cut.pop()
    outline = list(first)
    while True:
        place = frame.place_nearest(outline[-1])
        ways = [(frame.place_nearest(chain[0]) - place) % 4 for chain in (first, *cut)]
        nearest = ways.index(min(ways))
        outline += frame.edge_between(place, place + ways[nearest])
        if nearest == 0:
            return outline
        outline += cut.pop(nearest - 1)
