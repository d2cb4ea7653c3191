"""An extract's houses, named streets and towns, in a SQLite file in the cache."""

from __future__ import annotations

import re
import sqlite3
from collections.abc import Iterator
from contextlib import closing
from functools import cache as remembered
from pathlib import Path
from typing import Any, NamedTuple

from .. import cache
from ..extract import Extract
from ..router import RoadsError
from .spelling import key_of, shortened_keys, words_of

_VERSION = 1
"""To be raised with any change to the tables or to `spelling`."""
_FILE_NAME = "addresses.sqlite3"
_ROLES = {
    **dict.fromkeys(("city", "town", "village"), "town"),
    **dict.fromkeys(("suburb", "quarter", "neighbourhood", "hamlet", "borough"), "district"),
    **dict.fromkeys(("country", "state", "region", "province", "county"), "region"),
}
_TABLES = """
    PRAGMA journal_mode = OFF;
    CREATE TABLE spots (key TEXT, street TEXT, number TEXT, town TEXT, postcode TEXT, lat REAL, lon REAL);
    CREATE TABLE areas (role TEXT, name TEXT, lat REAL, lon REAL);
"""
# Houses that name their town or postcode show how far that reaches. One in some 300 m is enough for that.
_SUMMARIES = """
    CREATE INDEX by_key ON spots (key);
    CREATE TABLE streets AS SELECT key, min(street) AS name FROM spots GROUP BY key;
    CREATE TABLE shortened (short TEXT, key TEXT);
    CREATE INDEX by_short ON shortened (short);
    INSERT INTO areas SELECT 'town', town, avg(lat), avg(lon) FROM spots WHERE town != ''
        GROUP BY town, round(lat / 0.003), round(lon / 0.003);
    INSERT INTO areas SELECT 'postcode', postcode, avg(lat), avg(lon) FROM spots WHERE postcode != ''
        GROUP BY postcode, round(lat / 0.003), round(lon / 0.003);
"""


class Spot(NamedTuple):
    """A house, or with no number, a point of a street. What the map does not say is empty."""

    street: str
    number: str
    town: str
    postcode: str
    lat: float
    lon: float


class Index:
    def __init__(self, extract: Extract) -> None:
        folder = cache.entry(f"addresses-{_VERSION}-{extract.digest}", lambda folder: _build(extract, folder))
        self._database = sqlite3.connect(folder / _FILE_NAME)
        self.streets: dict[str, str] = dict(self._database.execute("SELECT key, name FROM streets"))
        """Names, by their keys."""
        self.keys = list(self.streets)
        self.spots = remembered(self._spots)

    def _spots(self, key: str) -> list[Spot]:
        rows = self._database.execute(f"SELECT {', '.join(Spot._fields)} FROM spots WHERE key = ?", [key])
        return list(map(Spot._make, rows))

    def lengthened(self, short: str) -> list[str]:
        """The keys of the streets whose names may be shortened to this."""
        return [key for (key,) in self._database.execute("SELECT key FROM shortened WHERE short = ?", [short])]

    def areas(self) -> list[tuple[str, str, float, float]]:
        """Points in towns, districts, postcodes and regions: each with that role, and a name."""
        return self._database.execute("SELECT * FROM areas ORDER BY lat").fetchall()

    def close(self) -> None:
        self._database.close()


def _build(extract: Extract, folder: Path) -> None:
    areas: list[tuple[str, str, float, float]] = []
    key = remembered(lambda street: key_of(words_of(street)))
    try:
        with closing(sqlite3.connect(folder / _FILE_NAME)) as database, database:
            database.executescript(_TABLES)
            spots = ((key(spot.street), *spot) for spot in _spots(extract, areas) if key(spot.street))
            database.executemany("INSERT INTO spots VALUES (?, ?, ?, ?, ?, ?, ?)", spots)
            database.executemany("INSERT INTO areas VALUES (?, ?, ?, ?)", areas)
            database.executescript(_SUMMARIES)
            streets = database.execute("SELECT key, name FROM streets").fetchall()
            shortened = ((short, whole) for whole, name in streets for short in shortened_keys(words_of(name)))
            database.executemany("INSERT INTO shortened VALUES (?, ?)", shortened)
    except sqlite3.Error as error:
        raise OSError(0, str(error)) from None
    except RuntimeError as error:
        raise RoadsError(f"{extract.path.name}: its addresses cannot be read ({error})") from None


def _spots(extract: Extract, areas: list[tuple[str, str, float, float]]) -> Iterator[Spot]:
    """Also adds the named places to `areas`."""
    import osmium

    things = osmium.FileProcessor(osmium.io.File(str(extract.path), extract.format)).with_locations()
    things = things.with_filter(osmium.filter.EntityFilter(osmium.osm.NODE | osmium.osm.WAY))
    thing: Any
    for thing in things.with_filter(osmium.filter.KeyFilter("addr:housenumber", "highway", "place")):
        tags = thing.tags
        if "name" not in tags and "addr:housenumber" not in tags:
            continue
        locations = [node.location for node in thing.nodes] if thing.is_way() else [thing.location]
        points = list(dict.fromkeys((each.lat, each.lon) for each in locations if each.valid()))
        if not points:
            continue
        lat, lon = (sum(axis) / len(points) for axis in zip(*points, strict=True))
        if street := tags.get("addr:street") or tags.get("addr:place"):
            for number in filter(None, map(str.strip, re.split("[;,]", tags.get("addr:housenumber", "")))):
                yield Spot(street, number, tags.get("addr:city", ""), tags.get("addr:postcode", ""), lat, lon)
        if "name" in tags and "highway" in tags and thing.is_way():
            yield Spot(tags["name"], "", "", "", *points[len(points) // 2])
        if "name" in tags and (role := _ROLES.get(tags.get("place", ""))):
            areas.append((role, tags["name"], lat, lon))
