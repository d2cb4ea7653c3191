"""Drivers' links. On a remembered day a driver has one that follows them; on any other, a link opens that day alone."""

from __future__ import annotations

import datetime as dt
import secrets
import time
from sqlite3 import Connection, Row
from typing import NamedTuple

from ...._base.interface import quote
from ...limits import RefusalError
from ..records import StoredRoute
from .changes import Changes
from .rows import DATE, HEADS, head_row, note_news
from .versions import facts_of, outline_of_driver, outlines_of

_STILL_DRIVING_SECONDS = 3 * 3600
"""For so long after a report, a route of an earlier date is taken to be a night's work that is still going on."""
_FOR_CORRECTIONS_SECONDS = 15 * 60
"""So long a finished route stays on the phone, unless the next day is sent meanwhile."""
_LATEST_DAYS = 70
"""More than a week may have."""


class Linked(NamedTuple):
    day: str | None
    vehicle: str | None
    """None if the driver has no route then."""


class Links:
    def __init__(self, changes: Changes) -> None:
        self._changes = changes

    async def make(self, day: str, vehicle: str) -> str:
        """The key of that vehicle's driver, which is made if they have none."""

        def work(db: Connection) -> str:
            row, key = head_row(db, day), secrets.token_urlsafe(18)
            route = next((route for route in outlines_of(db, row) if route.vehicle == vehicle), None)
            if route is None or facts_of(row).days:
                raise RefusalError(404, f"the plan has no route for {quote(vehicle)}")
            note_news(db, day)
            if not row["is_remembered"]:
                db.execute("INSERT OR IGNORE INTO links VALUES (?, ?, ?)", (key, day, vehicle))
                return str(
                    db.execute("SELECT key FROM links WHERE day = ? AND vehicle = ?", (day, vehicle)).fetchone()[0]
                )
            if row["sent"] is None:
                send(db, row)
            db.execute("INSERT OR IGNORE INTO drivers_links VALUES (?, ?)", (key, route.driver))
            return str(db.execute("SELECT key FROM drivers_links WHERE driver = ?", [route.driver]).fetchone()[0])

        return await self._changes.write(work)

    async def withdraw(self, day: str, name: str) -> None:
        """By the vehicle, or by the driver."""

        def work(db: Connection) -> None:
            db.execute("DELETE FROM links WHERE day = ? AND vehicle = ?", (day, name))
            row = db.execute(f"{HEADS} WHERE id = ?", [day]).fetchone()
            if row and row["is_remembered"]:
                driver = next((route.driver for route in outlines_of(db, row) if route.vehicle == name), name)
                db.execute("DELETE FROM drivers_links WHERE driver = ?", [driver])
            note_news(db, day)

        await self._changes.write(work)

    async def send_day(self, day: str) -> None:
        await self._changes.write(lambda db: send(db, head_row(db, day)))

    async def name_of(self, key: str) -> str:
        """That of its driver, or else of its vehicle."""
        statement = "SELECT driver FROM drivers_links WHERE key = ?1 UNION SELECT vehicle FROM links WHERE key = ?1"
        row = await self._changes.read(lambda db: db.execute(statement, [key]).fetchone())
        return str(row[0]) if row else "A driver"

    async def linked(self, key: str, day: str | None = None) -> Linked:
        """What a key opens now, or on the `day` that it had opened when a report was made."""

        def work(db: Connection) -> Linked:
            if link := db.execute("SELECT day, vehicle FROM links WHERE key = ?", [key]).fetchone():
                return Linked(*link)
            if not (link := db.execute("SELECT driver FROM drivers_links WHERE key = ?", [key]).fetchone()):
                raise RefusalError(
                    401, "this link has been withdrawn, or is not whole; ask the dispatcher for a new one"
                )
            return _current(db, link["driver"], day)

        return await self._changes.read(work)


def send(db: Connection, row: Row) -> None:
    """From now on, drivers' links show this day in its turn, and no other of its date that has not begun."""
    if facts_of(row).days:
        raise RefusalError(409, "a week goes to the drivers day by day; start one of its days first")
    unbegun = f"{HEADS} WHERE is_remembered AND sent IS NOT NULL AND id NOT IN (SELECT day FROM reports)"
    for other in db.execute(unbegun).fetchall() if row["is_remembered"] else ():
        if facts_of(other).date == facts_of(row).date:
            db.execute("UPDATE days SET sent = NULL WHERE id = ?", [other["id"]])
            note_news(db, other["id"])
    db.execute("UPDATE days SET sent = ? WHERE id = ?", (time.time(), row["id"]))
    note_news(db, row["id"])


def _current(db: Connection, driver: str, only_day: str | None) -> Linked:
    """The first of the days that were sent which the driver is not done with, or else the last."""
    statement = f"""
        SELECT id, is_ended, sent FROM ({HEADS}) WHERE is_remembered AND sent IS NOT NULL AND id = coalesce(?, id)
        ORDER BY {DATE} DESC, sent DESC LIMIT {_LATEST_DAYS}
    """
    days = db.execute(statement, [only_day]).fetchall()[::-1]
    for row in (head_row(db, own["id"]) for own in days if own is days[-1] or not own["is_ended"]):
        route = outline_of_driver(db, row, driver)
        if row["id"] == days[-1]["id"] or (
            route and not _is_done_with(db, row, route, max(own["sent"] for own in days))
        ):
            return Linked(row["id"], route.vehicle if route else None)
    return Linked(None, None)


def _is_past(row: Row) -> bool:
    return (facts_of(row).date or "") < dt.date.today().isoformat()


def _is_done_with(db: Connection, row: Row, route: StoredRoute, last_sent: float) -> bool:
    statement = "SELECT count(*), coalesce(max(received), 0) FROM reports WHERE day = ? AND vehicle = ?"
    reported, latest = db.execute(statement, (row["id"], route.vehicle)).fetchone()
    if reported >= len(route.calls):
        return bool(last_sent > latest or time.time() - latest > _FOR_CORRECTIONS_SECONDS)
    return _is_past(row) and time.time() - latest > _STILL_DRIVING_SECONDS
