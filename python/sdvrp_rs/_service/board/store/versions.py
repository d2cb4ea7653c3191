"""A version as rows. It is made of pieces, each of which is stored once for all the day's versions that have it."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Iterator
from sqlite3 import Connection, Row
from typing import Any

from ..records import Facts, StoredPlan, StoredRoute, Version

_WHOLE_PIECES = ("amendments", "inheritance", "found")


def version_row(db: Connection, day: str, number: int) -> Any:
    return db.execute("SELECT * FROM versions WHERE day = ? AND number = ?", (day, number)).fetchone()


def facts_of(row: Row) -> Facts:
    return Facts(**json.loads(row["facts"]))


def version_of(db: Connection, row: Row) -> Version:
    listed = json.loads(row["pieces"])
    pieces = _contents(db, list(_ids_in(listed)))
    plan = None
    if "plan" in listed:
        routes = (
            StoredRoute(vehicle, driver, pieces[visits], pieces[content])
            for vehicle, driver, visits, content in listed["routes"]
        )
        plan = StoredPlan(pieces[listed["plan"]], tuple(routes))
    amendments, inheritance, found = (pieces[listed[name]] for name in _WHOLE_PIECES)
    return Version(row["label"], tuple(json.loads(row["notes"])), facts_of(row), amendments, inheritance, found, plan)


def outlines_of(db: Connection, row: Row) -> list[StoredRoute]:
    """Its routes without their content, which only a worker reads."""
    routes = json.loads(row["pieces"]).get("routes", [])
    pieces = _contents(db, [visits for _, _, visits, _ in routes])
    return [StoredRoute(vehicle, driver, pieces[visits], b"") for vehicle, driver, visits, _ in routes]


def outline_of_driver(db: Connection, row: Row, name: str) -> StoredRoute | None:
    for vehicle, driver, visits, _ in json.loads(row["pieces"]).get("routes", []):
        if driver == name:
            return StoredRoute(vehicle, driver, _contents(db, [visits])[visits], b"")
    return None


def has_plan(row: Row) -> bool:
    return "plan" in json.loads(row["pieces"])


def insert(db: Connection, day: str, number: int, file: int, version: Version, is_proposed: bool) -> None:
    def piece(content: bytes) -> int:
        digest = hashlib.sha256(content).digest()
        db.execute("INSERT OR IGNORE INTO pieces (day, digest, content) VALUES (?, ?, ?)", (day, digest, content))
        return int(db.execute("SELECT id FROM pieces WHERE day = ? AND digest = ?", (day, digest)).fetchone()[0])

    listed: dict[str, Any] = {name: piece(getattr(version, name)) for name in _WHOLE_PIECES}
    if version.plan:
        listed["plan"] = piece(version.plan.rest)
        listed["routes"] = [[own.vehicle, own.driver, piece(own.visits), piece(own.content)] for own in version.routes]
    texts = (json.dumps(part, separators=(",", ":")) for part in (version.notes, version.facts._asdict(), listed))
    db.execute(
        "INSERT INTO versions VALUES (?, ?, ?, ?, ?, ?, ?, ?)", (day, number, is_proposed, file, version.label, *texts)
    )


def drop_unused(db: Connection, day: str) -> None:
    """The pieces and the files that none of a day's versions has any more."""
    lists = db.execute("SELECT pieces FROM versions WHERE day = ?", [day])
    used = {piece for (listed,) in lists for piece in _ids_in(json.loads(listed))}
    unused = [(piece,) for (piece,) in db.execute("SELECT id FROM pieces WHERE day = ?", [day]) if piece not in used]
    db.executemany("DELETE FROM pieces WHERE id = ?", unused)
    db.execute("DELETE FROM files WHERE day = ?1 AND id NOT IN (SELECT file FROM versions WHERE day = ?1)", [day])


def _ids_in(listed: dict[str, Any]) -> Iterator[int]:
    yield from (listed[name] for name in (*_WHOLE_PIECES, "plan") if name in listed)
    for _, _, visits, content in listed.get("routes", ()):
        yield from (visits, content)


def _contents(db: Connection, ids: list[int]) -> dict[int, bytes]:
    return {piece: db.execute("SELECT content FROM pieces WHERE id = ?", [piece]).fetchone()[0] for piece in ids}
