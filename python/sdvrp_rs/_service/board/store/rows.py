"""Reading a day's rows, within a transaction."""

from __future__ import annotations

from sqlite3 import Connection, Row

from ...limits import RefusalError
from ..records import Call, Day, DriversReport, Standing
from .versions import facts_of, version_of, version_row

HEADS = """
    SELECT days.*, versions.*, remembered.day IS NOT NULL AS is_remembered
    FROM days JOIN versions ON versions.day = id AND number = head LEFT JOIN remembered ON remembered.day = id
"""
"""Each day with its present version."""
DATE = "json_extract(facts, '$.date')"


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


def days_before(db: Connection, standing: Standing, date: str, most: int) -> list[Row]:
    """One for each of the latest dates before that one, the latest first. Of two, that which went out counts."""
    statement = f"""
        SELECT id, {DATE} AS date FROM ({HEADS})
        WHERE {"is_remembered" if standing.is_remembered else "week = :week"} AND id != :id AND date < :date
            AND NOT coalesce(json_extract(facts, '$.days'), 0)
        ORDER BY date DESC, sent IS NULL, instr(pieces, '"plan"') = 0, changed DESC
    """
    by_date: dict[str, str] = {}
    for day, own in db.execute(statement, {"week": standing.week, "id": standing.id, "date": date}).fetchall():
        by_date.setdefault(own, day)
    return [head_row(db, day) for day in list(by_date.values())[:most]]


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
    if (
        facts.date
        and not facts.days
        and not standing.is_ended
        and (earlier := days_before(db, standing, facts.date, 1))
    ):
        standing = standing._replace(is_behind=stamp_of(earlier[0]) != facts.follows)
    return standing
