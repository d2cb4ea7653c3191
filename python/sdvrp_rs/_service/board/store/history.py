"""What the database knows of earlier days: the board's memory, the day before, and who has served whom."""

from __future__ import annotations

from collections import Counter, defaultdict
from sqlite3 import Connection, Row
from typing import NamedTuple

from ..records import NOTHING, Day, Standing
from .changes import Changes
from .rows import HEADS, day_of, days_before, head_row, note_news, stamp_of
from .versions import facts_of, outlines_of

_DAYS_OF_HABIT = 20
"""How many of the latest days say who a customer's usual driver is."""


class Unremembered(NamedTuple):
    """A day that has changed since the memory took it in."""

    day: Day
    revision: int
    file: int
    is_new_file: bool
    earlier_amendments: bytes


class Earlier(NamedTuple):
    day: Day | None
    stamp: str | None
    usual_vehicles: dict[str, str]
    """By customer, a vehicle type."""


class History:
    def __init__(self, changes: Changes) -> None:
        self._changes = changes

    async def memory(self) -> bytes:
        row = await self._changes.read(lambda db: db.execute("SELECT content FROM memory").fetchone())
        return bytes(row["content"]) if row else NOTHING

    async def first_unremembered(self) -> Unremembered | None:
        def work(db: Connection) -> Unremembered | None:
            row = db.execute(
                f"{HEADS} WHERE is_remembered AND remembered.revision IS NOT days.revision ORDER BY changed"
            )
            if not (head := row.fetchone()):
                return None
            kept = db.execute("SELECT * FROM remembered WHERE day = ?", [head["id"]]).fetchone()
            is_new_file = kept["file"] != head["file"]
            return Unremembered(
                day_of(db, head), head["revision"], head["file"], is_new_file, kept["amendments"] or NOTHING
            )

        return await self._changes.read(work)

    async def remember(self, taken_in: Unremembered, memory: bytes | None) -> None:
        """With None, the day could not be read, so all of it is still to be taken in when it next changes."""

        def work(db: Connection) -> None:
            day = taken_in.day.standing.id
            db.execute("UPDATE remembered SET revision = ? WHERE day = ?", (taken_in.revision, day))
            if memory is not None:
                values = taken_in.file, taken_in.day.version.amendments, day
                db.execute("UPDATE remembered SET file = ?, amendments = ? WHERE day = ?", values)
                db.execute("DELETE FROM memory")
                db.execute("INSERT INTO memory VALUES (?)", [memory])

        await self._changes.write(work)

    async def forget(self) -> None:
        """The days stay, but each on its own from now on."""

        def work(db: Connection) -> None:
            for table in ("memory", "remembered", "drivers_links"):
                db.execute(f"DELETE FROM {table}")
            db.execute("UPDATE days SET news = news + 1")

        await self._changes.write(work)

    async def include(self, day: str) -> None:
        """Makes a day that stood on its own one of the remembered."""

        def work(db: Connection) -> None:
            db.execute("INSERT OR IGNORE INTO remembered (day) VALUES (?)", [head_row(db, day)["id"]])
            note_news(db, day)

        await self._changes.write(work)

    async def latest_date(self) -> str | None:
        rows = await self._changes.read(lambda db: db.execute(f"{HEADS} WHERE is_remembered").fetchall())
        return max((facts.date for facts in map(facts_of, rows) if facts.date and not facts.days), default=None)

    async def before(self, standing: Standing, date: str) -> Earlier:
        def work(db: Connection) -> Earlier:
            rows = days_before(db, standing, date, _DAYS_OF_HABIT)
            if not rows:
                return Earlier(None, None, {})
            return Earlier(day_of(db, rows[0]), stamp_of(rows[0]), _usual_vehicles(db, rows))

        return await self._changes.read(work)


def _usual_vehicles(db: Connection, latest_first: list[Row]) -> dict[str, str]:
    """Of two that have been there as often, the later one counts."""
    visits = defaultdict[str, Counter[str]](Counter)
    for row in latest_first:
        for route in outlines_of(db, row):
            for customer in {call.customer for call in route.calls}:
                visits[customer][route.vehicle.rpartition("/")[0]] += 1
    return {customer: kinds.most_common(1)[0][0] for customer, kinds in visits.items()}
