"""Reading a day's rows, within a transaction."""

from __future__ import annotations

from sqlite3 import Connection, Row

from ...limits import RefusalError
from ..records import Call, Day, DriversReport, Standing
from .versions import facts_of, has_plan, version_of, version_row

HEADS = """
    SELECT days.*, versions.*, remembered.day IS NOT NULL AS is_remembered
    FROM days JOIN versions ON versions.day = id AND number = head LEFT JOIN remembered ON remembered.day = id
"""
"""Each day with its present version."""


def head_row(db: Connection, day: str) -> Row:
    row: Row | None = db.execute(f"{HEADS} WHERE id = ?", [day]).fetchone()
    if row is None:
        raise RefusalError(404, "there is no such day")
    return row


def stamp_of(row: Row) -> str:
    """It changes with everything that a page of the day shows."""
    return f"{row['id']}.{row['revision']}.{row['news']}"


def note_news(db: Connection, day: str) -> None:
    """For a change that makes no version, and so is no reason to refuse a dispatcher's next one."""
    db.execute("UPDATE days SET news = news + 1 WHERE id = ?", [day])


def reports_of(db: Connection, day: str) -> dict[Call, DriversReport]:
    rows = db.execute("SELECT * FROM reports WHERE day = ? ORDER BY rowid", [day])
    return {Call(*row[1:4]): DriversReport(*row[4:]) for row in rows}


def days_before(db: Connection, standing: Standing, date: str) -> list[Row]:
    """One for each earlier date, the latest first. Of two, that which went out to the drivers counts."""
    if standing.is_remembered:
        rows = db.execute(f"{HEADS} WHERE is_remembered AND id != ?", [standing.id]).fetchall()
    else:
        rows = db.execute(f"{HEADS} WHERE week = ? AND id != ?", (standing.week, standing.id)).fetchall()
    by_date: dict[str, Row] = {}
    for row in sorted(rows, key=lambda row: (row["sent"] is not None, has_plan(row), row["changed"])):
        facts = facts_of(row)
        if facts.date and facts.date < date and not facts.days:
            by_date[facts.date] = row
    return [by_date[earlier] for earlier in sorted(by_date, reverse=True)]


def day_of(db: Connection, head: Row, steps: int = 0) -> Day:
    """In its present version, or in one so many `steps` later."""
    day = head["id"]
    row = version_row(db, day, head["head"] + steps)
    name, content = db.execute("SELECT name, content FROM files WHERE id = ?", [row["file"]]).fetchone()
    return Day(name, content, version_of(db, row), reports_of(db, day), _standing(db, head), bool(row["is_proposed"]))


def _standing(db: Connection, head: Row) -> Standing:
    day, facts = head["id"], facts_of(head)
    standing = Standing(
        id=day,
        is_remembered=bool(head["is_remembered"]),
        week=head["week"],
        is_sent=head["sent"] is not None,
        is_ended=bool(head["is_ended"]),
        started_days=dict(db.execute("SELECT day_of_week, id FROM days WHERE week = ?", [day]).fetchall()),
        links=dict(db.execute("SELECT vehicle, key FROM links WHERE day = ?", [day]).fetchall()),
        notices=tuple(text for (text,) in db.execute("SELECT text FROM notices WHERE day = ? ORDER BY rowid", [day])),
    )
    if standing.is_remembered:
        standing = standing._replace(drivers_links=dict(db.execute("SELECT driver, key FROM drivers_links").fetchall()))
    if facts.date and not facts.days and not standing.is_ended and (earlier := days_before(db, standing, facts.date)):
        standing = standing._replace(is_behind=stamp_of(earlier[0]) != facts.follows)
    return standing
