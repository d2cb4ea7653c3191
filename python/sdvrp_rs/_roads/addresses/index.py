"""An extract's streets, houses, named places and towns, in a SQLite file in the cache. `indexing` fills it."""

from __future__ import annotations

import json
import sqlite3
from collections import defaultdict
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .. import cache
from ..extract import Extract
from .geometry import Line, Plane
from .indexing import FILE_NAME, build

_VERSION = 2
"""To be raised with any change to the tables, or to the keys that `spelling`, `names` and `words.ini` give."""
_LARGEST_GROUNDS_METRES = 3000


class Way(NamedTuple):
    """A piece of a street."""

    name: str
    keys: list[str]
    """Those of all its present names."""
    line: Line
    is_cut: bool
    """Whether it reaches the edge of the extract, so that the street may go on."""


class House(NamedTuple):
    """What the map does not say is empty."""

    street: str
    number: str
    other_numbers: str
    """Those that do not run along the street, parted by semicolons."""
    step: int | None
    """Between the numbers of a range."""
    town: str
    postcode: str
    point: complex


class Interpolation(NamedTuple):
    """A line along which the map says that these numbers are spread evenly."""

    numbers: range
    line: Line


class Place(NamedTuple):
    name: str
    point: complex
    metres: float
    """How far it reaches from that point."""


class Grounds(NamedTuple):
    """A large place, such as a park or a shopping centre."""

    name: str
    middle: complex
    outline: Line


class Block(NamedTuple):
    """The houses of one street that share their hundreds, as one house. Number 0 is where North and South part."""

    key: str
    number: float
    point: complex


class Index:
    """Streets are known by `Name.key`, and places by `key_of`."""

    def __init__(self, extract: Extract) -> None:
        folder = cache.entry(f"addresses-{_VERSION}-{extract.digest}", lambda folder: build(extract, folder))
        self._database = sqlite3.connect(folder / FILE_NAME)
        self._rows = self._database.execute
        self.plane = Plane(*self._rows("SELECT latitude FROM plane").fetchone())
        self.names: dict[str, str] = dict(self._rows("SELECT key, name FROM names"))
        """Of streets, by their keys."""
        self.keys_by_spelling = defaultdict[str, list[str]](list)
        for spelling, key in self._rows("SELECT spelling, key FROM spellings"):
            self.keys_by_spelling[spelling].append(key)

    def ways(self, key: str) -> list[Way]:
        query = "SELECT name, keys, points, is_cut FROM way_names JOIN ways ON ways.rowid = way WHERE key = ?"
        rows = self._rows(query, [key])
        return [Way(name, json.loads(keys), _line(points), bool(is_cut)) for name, keys, points, is_cut in rows]

    def houses(self, key: str) -> list[House]:
        query = "SELECT street, number, other_numbers, step, town, postcode, x, y FROM houses WHERE key = ?"
        return [House._make((*row, complex(x, y))) for *row, x, y in self._rows(query, [key])]

    def interpolations(self, key: str) -> list[Interpolation]:
        rows = self._rows("SELECT first, last, step, points FROM interpolations WHERE key = ?", [key])
        return [Interpolation(range(first, last + 1, step), _line(points)) for first, last, step, points in rows]

    def blocks(self, low: complex, high: complex) -> list[Block]:
        """Those between two corners."""
        query = "SELECT key, number, x, y FROM blocks WHERE y BETWEEN ? AND ? AND x BETWEEN ? AND ?"
        rows = self._rows(query, [low.imag, high.imag, low.real, high.real])
        return [Block(key, number, complex(x, y)) for key, number, x, y in rows]

    def places(self, key: str) -> list[Place]:
        rows = self._rows("SELECT name, x, y, metres FROM places WHERE key = ?", [key])
        return [Place(name, complex(x, y), metres) for name, x, y, metres in rows]

    def grounds_around(self, point: complex, margin: float) -> list[Grounds]:
        """Those that may reach to within `margin` of the point."""
        query = """SELECT name, x, y, points FROM grounds WHERE y BETWEEN :y - :most AND :y + :most
            AND max(abs(x - :x), abs(y - :y)) <= metres + :margin"""
        rows = self._rows(query, {"x": point.real, "y": point.imag, "margin": margin, "most": _LARGEST_GROUNDS_METRES})
        return [Grounds(name, complex(x, y), _line(points)) for name, x, y, points in rows]

    @cached_property
    def place_keys(self) -> list[str]:
        return [key for (key,) in self._rows("SELECT DISTINCT key FROM places")]

    def areas(self) -> list[tuple[str, str, complex]]:
        """Points in towns, districts, postcodes and regions, from south to north: each with that role, and a name."""
        rows = self._rows("SELECT role, name, x, y FROM areas ORDER BY y")
        return [(role, name, complex(x, y)) for role, name, x, y in rows]

    def other_area_names(self) -> list[tuple[str, str, str]]:
        """Each between its area's role and main name. Those of towns come first."""
        return self._rows("SELECT DISTINCT role, other, name FROM area_names ORDER BY role != 'town'").fetchall()

    def close(self) -> None:
        self._database.close()


def _line(points: bytes) -> Line:
    return Line(np.frombuffer(points, dtype=complex))
