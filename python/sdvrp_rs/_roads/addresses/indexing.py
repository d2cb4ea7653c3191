"""Building the index of an extract's addresses."""

from __future__ import annotations

import json
import sqlite3
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from functools import cache
from itertools import pairwise, product
from pathlib import Path
from statistics import fmean
from typing import Any

import numpy as np

from ..._model.address_match import FAR_METRES
from ..extract import Extract
from ..router import RoadsError
from . import tags as osm
from .geometry import Line, Plane, Points, cell_of, cells_around, reach
from .names import name_in
from .numbers import digits_of
from .scanning import Position, Scan, Thing
from .spelling import key_of, words_of

FILE_NAME = "addresses.sqlite3"
_TABLES = """
    PRAGMA journal_mode = OFF;
    CREATE TABLE plane (latitude REAL);
    CREATE TABLE names (key TEXT PRIMARY KEY, name TEXT);
    CREATE TABLE spellings (spelling TEXT, key TEXT);
    CREATE TABLE ways (name TEXT, keys TEXT, points BLOB, is_cut INTEGER);
    CREATE TABLE way_names (key TEXT, way INTEGER);
    CREATE TABLE houses (
        key TEXT, street TEXT, number TEXT, other_numbers TEXT, step INTEGER, town TEXT, postcode TEXT, x REAL, y REAL
    );
    CREATE TABLE interpolations (key TEXT, first INTEGER, last INTEGER, step INTEGER, points BLOB);
    CREATE TABLE blocks (key TEXT, number REAL, x REAL, y REAL);
    CREATE TABLE places (key TEXT, name TEXT, x REAL, y REAL, metres REAL);
    CREATE TABLE grounds (name TEXT, x REAL, y REAL, metres REAL, points BLOB);
    CREATE TABLE areas (role TEXT, name TEXT, x REAL, y REAL);
    CREATE TABLE area_names (role TEXT, other TEXT, name TEXT);
"""
_SUMMARIES = """
    INSERT INTO blocks SELECT key, avg(CAST(number AS INTEGER)), avg(x), avg(y) FROM houses
        WHERE key != '' AND number GLOB '[1-9]*' AND number NOT GLOB '*[^0-9]*'
        GROUP BY key, CAST(number AS INTEGER) / 100, round(x / 500), round(y / 500);
    CREATE INDEX ways_by_key ON way_names (key);
    CREATE INDEX houses_by_key ON houses (key);
    CREATE INDEX interpolations_by_key ON interpolations (key);
    CREATE INDEX places_by_key ON places (key);
    CREATE INDEX grounds_by_place ON grounds (y, x);
    CREATE INDEX blocks_by_place ON blocks (y, x);
"""
_MARK_METRES, _SAMPLES_A_MARK = 200, 5
_EDGE_METRES = 30
_JOG_METRES = 80
"""The north and south halves of a street may end this far apart."""
_FRONTAGE_METRES = 50
"""A house that names no street is given to one this near, if no other is nearly as near."""


def build(extract: Extract, folder: Path) -> None:
    try:
        with closing(sqlite3.connect(folder / FILE_NAME)) as database, database:
            database.executescript(_TABLES)
            scan = Scan(extract)
            builder = _Builder(database, scan.bounds())
            for thing in scan.things():
                builder.add(thing)
            builder.finish()
            database.executescript(_SUMMARIES)
    except sqlite3.Error as error:
        raise OSError(0, str(error)) from None
    except RuntimeError as error:
        raise RoadsError(f"{extract.path.name}: its addresses cannot be read ({error})") from None


class _Builder:
    def __init__(self, database: sqlite3.Connection, bounds: tuple[Position, Position] | None) -> None:
        self._database, self._bounds = database, bounds
        self._plane: Plane | None = None
        self._key = cache(self._register)
        self._named_only: set[tuple[str, str]] = set()
        """The role and name of each area whose place is not known."""
        self._marks: set[tuple[str, str, tuple[int, int]]] = set()
        self._ends = defaultdict[tuple[str, str], list[tuple[complex, str, complex]]](list)
        """By a name's core and kind: the direction, the key and an end, for each way whose name has a direction."""

    def _insert(self, table: str, *values: Any) -> int | None:
        marks = ", ".join("?" * len(values))
        return self._database.execute(f"INSERT OR IGNORE INTO {table} VALUES ({marks})", values).lastrowid

    def _register(self, street: str) -> str:
        name = name_in(street)
        if name.key:
            self._insert("names", name.key, street)
            for spelling in sorted(name.spellings):
                self._insert("spellings", spelling, name.key)
        return name.key

    def _keys(self, streets: Sequence[str]) -> list[str]:
        return list(dict.fromkeys(filter(None, map(self._key, streets))))

    def _point(self, lat: float, lon: float) -> complex:
        self._plane = self._plane or Plane(lat)
        return self._plane.point(lat, lon)

    def _points(self, positions: Iterable[Position]) -> Points:
        return np.array([self._point(*position) for position in positions])

    def add(self, thing: Thing) -> None:
        """Most things are plain houses, for which no array is made."""
        tags = thing.tags
        self._named_only.update(("region", name) for name in osm.regions_of(tags))
        if tags.get("boundary") == "administrative":
            # An extract cuts most borders, so only the name is of use.
            self._named_only.update((osm.border_role(tags), name) for name in osm.names_of(tags))
            return
        if not (corners := set(thing.positions)):
            return
        middle = self._point(*map(fmean, zip(*corners, strict=True)))
        marked = [middle]
        if thing.nodes is not None:
            self._add_interpolations(tags, thing.nodes, self._points(thing.positions))
        if thing.is_way and osm.is_street(tags) and len(corners) > 1:
            self._add_way(tags, points := self._points(thing.positions))
            marked = Line(points).samples.tolist()[::_SAMPLES_A_MARK]
        elif (names := osm.place_names_of(tags)) and (least := osm.place_metres(tags)) is not None:
            metres = reach(points := self._points(thing.positions), middle)
            self._add_place(names, middle, max(metres, least))
            if metres > FAR_METRES and osm.are_grounds(tags):
                self._insert("grounds", names[0], middle.real, middle.imag, metres, points.tobytes())
        if role := osm.area_role(tags):
            self._add_area(role, osm.names_of(tags), middle)
        self._mark_areas(tags, marked)
        self._add_houses(tags, middle)

    def _add_way(self, tags: osm.Tags, points: Points) -> None:
        names, former = osm.names_of(tags), osm.former_names_of(tags)
        if not (keys := self._keys([*names, *former])):
            return
        present = json.dumps(self._keys(names or former))
        way = self._insert("ways", [*names, *former][0], present, points.tobytes(), self._is_cut(points))
        for key in keys:
            self._insert("way_names", key, way)
        if names and (name := name_in(names[0])).directions:
            self._ends[name.core, name.kind] += [(name.directions[0], name.key, points[end]) for end in (0, -1)]

    def _is_cut(self, points: Points) -> bool:
        if self._bounds is None:
            return False
        low, high = self._points(self._bounds)
        margins = (points - low).real, (points - low).imag, (high - points).real, (high - points).imag
        return bool(np.min(margins) < _EDGE_METRES)

    def _add_place(self, names: list[str], point: complex, metres: float) -> None:
        for key in dict.fromkeys(filter(None, (key_of(words_of(name)) for name in names))):
            self._insert("places", key, names[0], point.real, point.imag, metres)

    def _add_area(self, role: str, names: list[str], point: complex) -> None:
        if names:
            self._insert("areas", role, names[0], point.real, point.imag)
        for other in names[1:]:
            self._insert("area_names", role, other, names[0])

    def _mark_areas(self, tags: osm.Tags, points: list[complex]) -> None:
        """Houses and streets that name their town or postcode show how far that reaches. One in each cell will do."""
        areas = [("town", tags.get("addr:city")), ("district", tags.get("addr:suburb"))]
        areas += [("postcode", code) for code in osm.postcodes_of(tags)]
        for (role, name), point in product(areas, points):
            if name and (mark := (role, name, cell_of(point, _MARK_METRES))) not in self._marks:
                self._marks.add(mark)
                self._insert("areas", role, name, point.real, point.imag)

    def _add_houses(self, tags: osm.Tags, point: complex) -> None:
        town = tags.get("addr:city", "")
        for streets, number, others in osm.addresses_of(tags):
            rest = number, ";".join(others), osm.step_of(tags), town, tags.get("addr:postcode", "")
            for key in self._keys(streets) or [""]:
                self._insert("houses", key, streets[0] if key else "", *rest, point.real, point.imag)

    def _add_interpolations(self, tags: osm.Tags, nodes: list[osm.Tags], points: Points) -> None:
        """One for each two numbered nodes in a row. Letters, as from 7a to 7f, need none: they are found beside 7."""
        numbers = [(at, digits_of(node.get("addr:housenumber", ""))) for at, node in enumerate(nodes)]
        step = osm.step_of(tags)
        for (start, first), (end, last) in pairwise((at, number) for at, number in numbers if number is not None):
            streets = osm.streets_of(nodes[start]) or osm.streets_of(nodes[end]) or osm.streets_of(tags)
            course = points[start : end + 1] if first < last else points[start : end + 1][::-1]
            for key in self._keys(streets) if step and first != last else ():
                self._insert("interpolations", key, min(first, last), max(first, last), step, course.tobytes())

    def finish(self) -> None:
        self._insert("plane", self._plane.latitude if self._plane else 0)
        for role, name in sorted(self._named_only):
            self._add_area(role, [name], 0j)
        for key, point in self._origins():
            self._insert("blocks", key, 0, point.real, point.imag)
        self._give_houses_their_streets()

    def _origins(self) -> Iterator[tuple[str, complex]]:
        """Where North Broadway meets South Broadway, the numbers of both begin."""
        for ends in self._ends.values():
            directions, _, points = map(np.array, zip(*ends, strict=True))
            origins = {
                (key, cell_of(point, 10 * _JOG_METRES)): point
                for direction, key, point in ends
                if (np.abs(points[directions == -direction] - point) < _JOG_METRES).any()
            }
            yield from ((key, point) for (key, _), point in origins.items())

    def _give_houses_their_streets(self) -> None:
        houses = defaultdict[tuple[int, int], list[tuple[int, complex]]](list)
        for row, x, y in self._database.execute("SELECT rowid, x, y FROM houses WHERE key = ''"):
            houses[cell_of(complex(x, y), 2 * _FRONTAGE_METRES)].append((row, complex(x, y)))
        metres = defaultdict[int, dict[str, float]](dict)
        for name, points in self._database.execute("SELECT name, points FROM ways") if houses else ():
            line = Line(np.frombuffer(points, dtype=complex))
            cells = {cell_of(point, 2 * _FRONTAGE_METRES) for point in line.samples.tolist()}
            for cell in {near for own in cells for near in cells_around(own) if near in houses}:
                for row, point in houses[cell]:
                    metres[row][name] = min(abs(line.locate(point)[1]), metres[row].get(name, np.inf))
        for row, by_street in metres.items():
            street, *others = sorted(by_street, key=by_street.__getitem__)
            if by_street[street] < min([_FRONTAGE_METRES, *(by_street[other] / 2 for other in others)]):
                update = "UPDATE houses SET key = ?, street = ? WHERE rowid = ?"
                self._database.execute(update, [self._key(street), street, row])
