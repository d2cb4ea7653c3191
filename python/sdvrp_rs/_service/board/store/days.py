"""The days in the database. Each has a line of versions, and a head that undoing and redoing move along it."""

from __future__ import annotations

import secrets
import time
from sqlite3 import Connection, Row
from typing import Any

from ...._base.interface import quote
from ...jobs import stamp
from ...limits import MAX_VERSIONS, RefusalError
from ..records import Day, File, Reports, Standing, Version
from . import versions
from .changes import Changes
from .rows import HEADS, day_of, head_row, note_news, reports_of, stamp_of
from .versions import facts_of, has_plan, outlines_of, version_of, version_row

_SAME_DAY_SECONDS = 8 * 3600
_VERSIONS_BETWEEN_TIDYING = 20
"""Finding the unused pieces reads every version, so it is not done for each."""
Status = dict[str, Any]


class OvertakenError(RefusalError):
    """A driver has reported while a change to their route was being worked out, so it has to be judged again."""


class Days:
    def __init__(self, changes: Changes) -> None:
        self._changes = changes

    async def create(self, file: File, version: Version, standing: Standing, day_of_week: str | None = None) -> str:
        day = secrets.token_hex(12)

        def work(db: Connection) -> None:
            if db.execute(
                "SELECT 1 FROM days WHERE week = ? AND day_of_week = ?", (standing.week, day_of_week)
            ).fetchone():
                raise RefusalError(409, "that day has been started already")
            db.execute(
                "INSERT INTO days (id, changed, revision, head, week, day_of_week) VALUES (?, ?, 1, 1, ?, ?)",
                (day, time.time(), standing.week, day_of_week),
            )
            versions.insert(db, day, 1, _stored_file(db, day, file), version, is_proposed=False)
            if standing.is_remembered:
                db.execute("INSERT INTO remembered (day) VALUES (?)", [day])
            if standing.week:
                note_news(db, standing.week)

        await self._changes.write(work)
        return day

    async def of_this_shift(self, file: File) -> str | None:
        """The day that has that file, if it was changed within the last hours."""
        statement = (
            "SELECT day FROM files JOIN days ON days.id = day WHERE name = ? AND content = ? AND changed > ? "
            "ORDER BY changed DESC"
        )
        values = *file, time.time() - _SAME_DAY_SECONDS
        row = await self._changes.read(lambda db: db.execute(statement, values).fetchone())
        return row["day"] if row else None

    async def latest(self) -> list[dict[str, Any]]:
        def described(db: Connection, row: Row) -> dict[str, Any]:
            (name,), facts = db.execute("SELECT name FROM files WHERE id = ?", [row["file"]]).fetchone(), facts_of(row)
            own = {"id": row["id"], "name": name, "changed": stamp(row["changed"]), "date": facts.date}
            return own | {"days": facts.days, "is_remembered": bool(row["is_remembered"]), "state": _state(row)}

        statement = f"{HEADS} ORDER BY changed DESC"
        return await self._changes.read(lambda db: [described(db, row) for row in db.execute(statement).fetchall()])

    async def delete(self, day: str) -> None:
        await self._changes.write(lambda db: db.execute("DELETE FROM days WHERE id = ?", [head_row(db, day)["id"]]))

    async def shown(self, day: str) -> tuple[Status, Day]:
        """Its status, and its proposal if it has one, or else its head."""

        def work(db: Connection) -> tuple[Status, Day]:
            status = _status(db, row := head_row(db, day))
            return status, day_of(db, row, steps=int(status["is_proposed"]))

        return await self._changes.read(work)

    async def head(self, day: str, revision: int | None = None) -> Day:
        """With a `revision`, only if the day may be changed from that one."""
        return await self._changes.read(lambda db: day_of(db, _row(db, day, revision)))

    async def head_and_neighbour(self, day: str, revision: int, steps: int) -> tuple[Day, Day]:
        """The version that undoing, redoing or accepting a proposal would lead to."""

        def work(db: Connection) -> tuple[Day, Day]:
            row = _row(db, day, revision, allows_proposal=steps > 0)
            if not version_row(db, day, row["head"] + steps):
                raise RefusalError(409, f"there is nothing to {'redo' if steps > 0 else 'undo'}")
            return day_of(db, row), day_of(db, row, steps)

        return await self._changes.read(work)

    async def add(self, day: str, revision: int, version: Version, seen: Reports, file: File | None = None) -> Status:
        """`seen` are the reports that the version was judged by."""

        def work(db: Connection) -> Status:
            _append(db, _row(db, day, revision), version, seen, file)
            return _status(db, head_row(db, day))

        return await self._changes.write(work)

    async def step(self, day: str, revision: int, steps: int, seen: Reports) -> None:
        """Back to undo, or forward to redo or to accept a proposal."""

        def work(db: Connection) -> None:
            row = _row(db, day, revision, allows_proposal=steps > 0)
            db.execute("UPDATE versions SET is_proposed = 0 WHERE day = ? AND is_proposed", [day])
            _move_head(db, row, row["head"] + steps, seen)

        await self._changes.write(work)

    async def discard_proposal(self, day: str, revision: int) -> None:
        def work(db: Connection) -> None:
            _row(db, day, revision, allows_proposal=True)
            db.execute("DELETE FROM versions WHERE day = ? AND is_proposed", [day])
            _next_revision(db, day)

        await self._changes.write(work)

    async def set_ended(self, day: str, is_ended: bool) -> None:
        def work(db: Connection) -> None:
            db.execute("UPDATE days SET is_ended = ? WHERE id = ?", (is_ended, head_row(db, day)["id"]))
            note_news(db, day)

        await self._changes.write(work)

    async def begin_search(self, day: str, revision: int, request: str) -> None:
        def work(db: Connection) -> None:
            _row(db, day, revision)
            db.execute("UPDATE days SET search = ? WHERE id = ?", (request, day))
            _next_revision(db, day)

        await self._changes.write(work)

    async def end_search(self, day: str, found: Version, seen: Reports, is_proposed: bool) -> None:
        def work(db: Connection) -> None:
            _append(db, head_row(db, day), found, seen, None, is_proposed)
            db.execute("UPDATE days SET search = NULL WHERE id = ?", [day])

        await self._changes.write(work, must_not_be_lost=True)

    async def give_up_search(self, day: str, failure: str | None) -> None:
        statement = "UPDATE days SET search = NULL, failure = ?, news = news + 1 WHERE id = ?"
        await self._changes.write(lambda db: db.execute(statement, (failure, day)), must_not_be_lost=True)

    async def unfinished_searches(self) -> list[Row]:
        statement = "SELECT id, search FROM days WHERE search IS NOT NULL"
        return await self._changes.read(lambda db: db.execute(statement).fetchall())


def _state(row: Row) -> str:
    if row["is_ended"]:
        return "ended"
    if row["sent"] is not None:
        return "sent to the drivers"
    return "planned" if has_plan(row) else "not planned"


def _row(db: Connection, day: str, revision: int | None, allows_proposal: bool = False) -> Row:
    """With a `revision`, refuses unless the day may be changed from that one."""
    row = head_row(db, day)
    if revision is None:
        return row
    if revision != row["revision"]:
        raise RefusalError(409, "this day was changed in another tab or by someone else, so your change was not made")
    if row["search"]:
        raise RefusalError(409, "a search is running for this day; stop it first")
    if _status(db, row)["is_proposed"] and not allows_proposal:
        raise RefusalError(409, "a new plan has been proposed; accept or discard it first")
    return row


def _status(db: Connection, row: Row) -> Status:
    before, after = (version_row(db, row["id"], row["head"] + step) for step in (-1, 1))
    is_proposed = bool(after and after["is_proposed"])
    return {
        **{name: row[name] for name in ("id", "revision", "failure")},
        "stamp": stamp_of(row),
        "undo": row["label"] if before and not is_proposed else None,
        "redo": after["label"] if after and not is_proposed else None,
        "is_proposed": is_proposed,
        "is_searching": bool(row["search"]),
    }


def _stored_file(db: Connection, day: str, file: File) -> int:
    return db.execute("INSERT INTO files (day, name, content) VALUES (?, ?, ?)", (day, *file)).lastrowid or 0


def _append(
    db: Connection, row: Row, version: Version, seen: Reports, file: File | None, is_proposed: bool = False
) -> None:
    """What had been undone is given up, and so are the oldest versions."""
    day, head = row["id"], row["head"]
    db.execute(
        "DELETE FROM versions WHERE day = ? AND number NOT BETWEEN ? AND ?", (day, head + 2 - MAX_VERSIONS, head)
    )
    versions.insert(db, day, head + 1, _stored_file(db, day, file) if file else row["file"], version, is_proposed)
    if file or head % _VERSIONS_BETWEEN_TIDYING == 0:
        versions.drop_unused(db, day)
    if is_proposed:
        _next_revision(db, day)
    else:
        _move_head(db, row, head + 1, seen)


def _move_head(db: Connection, row: Row, number: int, seen: Reports) -> None:
    """Drivers report at any moment, so this is the one place that can be sure that no report is lost."""
    day = row["id"]
    reports, target = reports_of(db, day), version_row(db, day, number)
    if reports:
        routes = {route.vehicle: route for route in outlines_of(db, target)}
        for call in sorted(reports.keys() - {call for route in routes.values() for call in route.calls}):
            message = f"the driver of {call.vehicle} has reported {quote(call.customer)}, so it must stay on that route"
            raise RefusalError(409, message)
    if unseen := {call.vehicle for call in reports.keys() - seen.keys()}:
        changed = set(version_of(db, row).routes) ^ set(version_of(db, target).routes)
        if any(route.vehicle in unseen for route in changed):
            raise OvertakenError(409, "a driver has just reported on one of those routes; try again")
    db.execute("UPDATE days SET head = ? WHERE id = ?", (number, day))
    _next_revision(db, day)


def _next_revision(db: Connection, day: str) -> None:
    db.execute("UPDATE days SET revision = revision + 1, changed = ?, failure = NULL WHERE id = ?", (time.time(), day))
