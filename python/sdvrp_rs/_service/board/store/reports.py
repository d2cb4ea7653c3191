"""Drivers' reports in the database. They belong to a day and to none of its versions, so no undo takes one back."""

from __future__ import annotations

import time
from collections.abc import Mapping
from sqlite3 import Connection

from ...._base.interface import quote
from ...limits import RefusalError
from ..records import Call, DriversReport, Reports, not_on_route
from .changes import Changes
from .links import send
from .rows import head_row, note_news, reports_of
from .versions import outlines_of

_MOST_NOTICES = 200


class ReportBook:
    def __init__(self, changes: Changes) -> None:
        self._changes = changes

    async def enter(self, day: str, reports: Mapping[Call, DriversReport | None]) -> None:
        """All or none. None withdraws one."""

        def work(db: Connection) -> None:
            row, vehicles = head_row(db, day), {call.vehicle for call in reports}
            calls = {call for route in outlines_of(db, row) if route.vehicle in vehicles for call in route.calls}
            earlier = reports_of(db, day)
            for call, report in reports.items():
                _require_no_later_try(earlier, call, report)
                if call not in calls:
                    raise not_on_route(call)
                where = "day = ? AND vehicle = ? AND customer = ? AND occurrence = ?"
                db.execute(f"DELETE FROM reports WHERE {where}", (day, *call))
                if report:
                    values = day, *call, *report._replace(received=time.time())
                    db.execute(f"INSERT INTO reports VALUES ({', '.join('?' * len(values))})", values)
            if row["sent"] is None:
                send(db, row)
            note_news(db, day)

        await self._changes.write(work)

    async def add_notice(self, day: str, text: str) -> None:
        def work(db: Connection) -> None:
            if db.execute("SELECT count(*) FROM notices WHERE day = ?", [day]).fetchone()[0] < _MOST_NOTICES:
                db.execute("INSERT OR IGNORE INTO notices VALUES (?, ?)", (head_row(db, day)["id"], text))
                note_news(db, day)

        await self._changes.write(work)

    async def clear_notices(self, day: str) -> None:
        def work(db: Connection) -> None:
            db.execute("DELETE FROM notices WHERE day = ?", [head_row(db, day)["id"]])
            note_news(db, day)

        await self._changes.write(work)


def _require_no_later_try(earlier: Reports, call: Call, report: DriversReport | None) -> None:
    """A second try has the goods that the first one left, so they must stay left."""
    first = earlier.get(call)
    if first is None or not first.has_failed:
        return
    is_as_short = report and report.has_failed and (report.delivery, report.pickup) == (first.delivery, first.pickup)
    if not is_as_short and any(other[:2] == call[:2] and other.occurrence > call.occurrence for other in earlier):
        raise RefusalError(409, f"the next try at {quote(call.customer)} has a report; take that back first")
