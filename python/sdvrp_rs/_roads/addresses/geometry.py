"""Points and lines on a flat map. A point is a complex number: metres to the east, and to the north."""

from __future__ import annotations

import heapq
import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import pairwise, product
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._model.travel import KM_A_DEGREE

Points = NDArray[np.complex128]
_SAMPLE_METRES = 20
_HIGHEST_LATITUDE = 89.0


class Plane(NamedTuple):
    """Mercator's projection, which keeps angles. Its lengths are true at one latitude, and nearly so in a region."""

    latitude: float

    @property
    def _radius(self) -> float:
        return math.degrees(1000 * KM_A_DEGREE) * math.cos(math.radians(min(abs(self.latitude), _HIGHEST_LATITUDE)))

    def point(self, lat: float, lon: float) -> complex:
        return self._radius * complex(math.radians(lon), math.asinh(math.tan(math.radians(lat))))

    def lat_and_lon(self, point: complex) -> tuple[float, float]:
        point /= self._radius
        return round(math.degrees(math.atan(math.sinh(point.imag))), 7), round(math.degrees(point.real), 7)


class Line:
    """A course through two or more points."""

    def __init__(self, points: Points) -> None:
        self.points = points
        self._steps = np.diff(points)
        self._metres = np.concatenate([[0], np.cumsum(np.abs(self._steps))])
        self.length = float(self._metres[-1])

    def at(self, metres: Any) -> Any:
        """The point so far along it, for a number or an array. It goes no further than its ends."""
        return np.interp(metres, self._metres, self.points)

    def heading(self, metres: float, over: float = _SAMPLE_METRES) -> complex:
        """A step of length 1, in the direction that it has for `over` metres on either side."""
        chord = complex(self.at(metres + over) - self.at(metres - over))
        return chord / abs(chord) if chord else 1 + 0j

    def locate(self, point: complex) -> tuple[float, float]:
        """How far along it a point lies, and how far to its left."""
        relative = (point - self.points[:-1]) / np.where(self._steps == 0, 1e-9, self._steps)
        shares = relative.real.clip(0, 1)
        gaps = np.abs(self.points[:-1] + shares * self._steps - point)
        step = int(gaps.argmin())
        along = self._metres[step] + shares[step] * abs(self._steps[step])
        return float(along), math.copysign(gaps[step], relative[step].imag)

    @cached_property
    def samples(self) -> Points:
        points: Points = self.at(np.linspace(0, self.length, int(self.length // _SAMPLE_METRES) + 2))
        return points

    def straight_parts(self, tolerance: float) -> list[tuple[complex, complex]]:
        """The ends of parts from which it strays no further than `tolerance`, by Douglas and Peucker's method."""
        parts, waiting = [], [self.points]
        while waiting:
            points = waiting.pop()
            if chord := points[-1] - points[0]:
                strays = np.abs(((points - points[0]) / chord).imag) * abs(chord)
                if strays.max() <= tolerance:
                    parts.append((complex(points[0]), complex(points[-1])))
                else:
                    waiting += [points[: strays.argmax() + 1], points[strays.argmax() :]]
        return parts


def nearest(points: Points, target: complex) -> complex:
    return complex(points[np.abs(points - target).argmin()])


def reach(points: Points, origin: complex) -> float:
    """The distance to the furthest of the points."""
    return float(np.abs(points - origin).max())


def middle_of(points: Points) -> complex:
    return nearest(points, complex(np.median(points.real), np.median(points.imag)))


def _furthest_apart(points: Points) -> tuple[complex, complex]:
    """Nearly so: the furthest from their mean, and the furthest from that."""
    one = points[np.abs(points - points.mean()).argmax()]
    return complex(one), complex(points[np.abs(points - one).argmax()])


def cell_of(point: complex, size: float) -> tuple[int, int]:
    return int(point.real // size), int(point.imag // size)


def cells_around(cell: tuple[int, int]) -> Iterable[tuple[int, int]]:
    """It and its eight neighbours."""
    return product(range(cell[0] - 1, cell[0] + 2), range(cell[1] - 1, cell[1] + 2))


def groups_of(cells: Iterable[tuple[int, int]]) -> dict[tuple[int, int], int]:
    """A number for each cell, which those that touch share."""
    waiting, numbers = set(cells), dict[tuple[int, int], int]()
    for number, first in enumerate(sorted(waiting)):
        reached = [first]
        while reached:
            if (cell := reached.pop()) in waiting:
                waiting.remove(cell)
                numbers[cell] = number
                reached += cells_around(cell)
    return numbers


def course_of(ways: Sequence[Line]) -> Line:
    """One line from end to end of a street, across its gaps, and without its branches or second carriageway."""
    if len(ways) == 1:
        return ways[0]
    links = defaultdict[complex, set[complex]](set)
    for one, other in (pair for way in ways for pair in pairwise(way.points.tolist())):
        links[one].add(other)
        links[other].add(one)
    points = np.array(list(links))
    start, end = _furthest_apart(points)
    _close_gaps(links, points)
    # The ends of a crescent are not its furthest points. Those of two carriageways lie side by side.
    if len(dead_ends := [point for point, linked in links.items() if len(linked) == 1]) == 2:
        start, end = dead_ends if abs(dead_ends[0] - dead_ends[1]) > abs(start - end) / 4 else (start, end)
    return Line(np.array(_shortest_path(links, start, end)))


def _close_gaps(links: dict[complex, set[complex]], points: Points) -> None:
    """Links each separate piece to the nearest point of those before it, by Prim's method."""
    index_of = {point: index for index, point in enumerate(links)}
    gaps, partners = np.full(len(points), np.inf), np.zeros(len(points), dtype=complex)
    is_joined, first = np.zeros(len(points), dtype=bool), complex(points[0])
    while True:
        piece, reached = [], [first]
        while reached:
            if not is_joined[index_of[point := reached.pop()]]:
                is_joined[index_of[point]] = True
                piece.append(point)
                reached += links[point]
        if is_joined.all():
            return
        for point in piece:
            metres = np.abs(points - point)
            partners[metres < gaps] = point
            np.minimum(gaps, metres, out=gaps)
        index = np.where(is_joined, np.inf, gaps).argmin()
        first, partner = complex(points[index]), complex(partners[index])
        links[first].add(partner)
        links[partner].add(first)


def _shortest_path(links: dict[complex, set[complex]], start: complex, end: complex) -> list[complex]:
    before: dict[complex, complex] = {}
    # Complex numbers have no order, so the queue holds their parts.
    queue = [(0.0, start.real, start.imag, start.real, start.imag)]
    while end not in before:
        metres, x, y, last_x, last_y = heapq.heappop(queue)
        if (point := complex(x, y)) not in before:
            before[point] = complex(last_x, last_y)
            for other in links[point]:
                heapq.heappush(queue, (metres + abs(other - point), other.real, other.imag, x, y))
    path = [end]
    while path[-1] != start:
        path.append(before[path[-1]])
    return path[::-1]
