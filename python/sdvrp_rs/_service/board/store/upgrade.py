"""From schema 2, in which a version held all its JSON, to schema 3, in which it is made of pieces.

It uses nothing that a later schema might change, so that it goes on working.
"""

from __future__ import annotations

import hashlib
import json
import re
import zlib
from sqlite3 import Connection, Row
from typing import Any

_STATEMENTS = """
    ALTER TABLE versions RENAME TO whole_versions;
    CREATE TABLE versions (
        day TEXT NOT NULL REFERENCES days ON DELETE CASCADE,
        number INTEGER NOT NULL,
        is_proposed INTEGER NOT NULL,
        file INTEGER NOT NULL,
        label TEXT NOT NULL,
        notes TEXT NOT NULL,
        facts TEXT NOT NULL,
        pieces TEXT NOT NULL,
        PRIMARY KEY (day, number)
    );
    CREATE TABLE pieces (
        id INTEGER PRIMARY KEY,
        day TEXT NOT NULL REFERENCES days ON DELETE CASCADE,
        digest BLOB NOT NULL,
        content BLOB NOT NULL,
        UNIQUE (day, digest)
    );
    CREATE TABLE memory (content BLOB NOT NULL);
    CREATE TABLE remembered (
        day TEXT PRIMARY KEY REFERENCES days ON DELETE CASCADE,
        revision INTEGER,
        file INTEGER,
        amendments BLOB
    );
    CREATE TABLE drivers_links (key TEXT PRIMARY KEY, driver TEXT NOT NULL UNIQUE);
    CREATE TABLE notices (day TEXT NOT NULL REFERENCES days ON DELETE CASCADE, text TEXT NOT NULL, UNIQUE (day, text));
    ALTER TABLE days ADD COLUMN news INTEGER NOT NULL DEFAULT 0;
    ALTER TABLE days ADD COLUMN week TEXT;
    ALTER TABLE days ADD COLUMN day_of_week TEXT;
    ALTER TABLE days ADD COLUMN sent REAL;
    ALTER TABLE days ADD COLUMN is_ended INTEGER NOT NULL DEFAULT 0;
    ALTER TABLE reports ADD COLUMN received REAL NOT NULL DEFAULT 0;
    ALTER TABLE reports ADD COLUMN is_by_dispatcher INTEGER NOT NULL DEFAULT 0;
    ALTER TABLE reports ADD COLUMN asked_delivery REAL;
    ALTER TABLE reports ADD COLUMN asked_pickup REAL
"""


def to_schema_3(db: Connection) -> None:
    for statement in _STATEMENTS.split(";"):
        db.execute(statement)
    for day, number in db.execute("SELECT day, number FROM whole_versions").fetchall():
        _convert(db, db.execute("SELECT * FROM whole_versions WHERE day = ? AND number = ?", (day, number)).fetchone())
    db.execute("DROP TABLE whole_versions")


def _convert(db: Connection, row: Row) -> None:
    def piece(content: Any) -> int:
        data = zlib.compress(json.dumps(content).encode())
        key = row["day"], hashlib.sha256(data).digest()
        db.execute("INSERT OR IGNORE INTO pieces (day, digest, content) VALUES (?, ?, ?)", (*key, data))
        return int(db.execute("SELECT id FROM pieces WHERE day = ? AND digest = ?", key).fetchone()[0])

    listed: dict[str, Any] = {"amendments": piece(_as_they_were_read(json.loads(row["amendments"])))}
    listed["inheritance"] = listed["found"] = piece({})
    facts = {}
    if row["plan"] is not None:
        plan, calls = json.loads(row["plan"]), iter(json.loads(row["visits"]))
        listed["routes"] = []
        for route in plan.pop("routes"):
            vehicle = f"{route['vehicle_type']}/{route['vehicle']}"
            visits = [next(calls)[1:] for _ in route["visits"]]
            listed["routes"].append([vehicle, vehicle, piece(visits), piece(route)])
        listed["plan"] = piece(plan)
        if re.fullmatch(r"\d{4}-\d\d-\d\d", plan.get("date") or ""):
            facts["date"] = plan["date"]
    kept = (row[name] for name in ("day", "number", "is_proposed", "file", "label", "notes"))
    db.execute("INSERT INTO versions VALUES (?, ?, ?, ?, ?, ?, ?, ?)", (*kept, json.dumps(facts), json.dumps(listed)))


def _as_they_were_read(amendments: dict[str, Any]) -> dict[str, Any]:
    """A place's x and y had no effect then, and would now move a stop from under its plan."""
    for texts in amendments.get("places", {}).values():
        for name in ("x", "y"):
            texts.pop(name, None)
    return amendments
