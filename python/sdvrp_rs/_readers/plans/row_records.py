"""A stop list's record column: the exact figures behind each row. docs/formats.md states what it holds."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Mapping
from typing import Any, NamedTuple

from ..._base.errors import InputError, located
from ..._base.packing import is_packed, unpack
from ..._model import fields as f
from ..._plan.route import Route, Visit
from ..._plan.validation import check_of
from ..mapping.assign import read_again
from ..tables.headers import schema_of
from ..tables.sheet import Sheet
from .plan_json import idle_from, route_from, visit_from

_MAX_BYTES = 1 << 20


class RowRecord(NamedTuple):
    route: Route
    """The one that the row was written for, without its visits."""
    done: int
    """How many visits of that route were done."""
    visit: Visit | None
    reload: int | None
    """The row's place among that route's reloads."""
    now: float | None
    idle: list[Route]
    date: str | None
    time_zone: str | None
    margin: float | None
    days: tuple[str, ...] | None
    today: str | None


def read_records(sheet: Sheet) -> dict[int, RowRecord]:
    """By row. A column of that name with other contents is the dispatcher's own."""
    records, routes = {}, dict[str, Route]()
    cells = {row: cell["record"] for row, cell in read_again(sheet, schema_of("records")).records if cell}
    for row, text in cells.items() if any(map(is_packed, cells.values())) else ():
        with located(sheet.place(row)):
            try:
                records[row] = _record(unpack(text, _MAX_BYTES), routes)
            except InputError as error:
                raise InputError(f"{error}; restore that cell, or clear it to go by the rounded times") from None
    if len({(record.now, record.today, record.date) for record in records.values()}) > 1:
        raise InputError("its rows come from plans that were made at different times; start again from the latest")
    return records


def _record(source: Any, routes: dict[str, Route]) -> RowRecord:
    """Rows of one route share one object from `routes`."""
    content = f.known_fields(source, (*RowRecord._fields, "seal"), "the record")
    if not isinstance(content.get("route"), dict) or not isinstance(content.get("idle", []), list):
        raise InputError("the record has no route")
    if (key := repr(content["route"])) not in routes:
        routes[key] = route_from(content["route"] | {"visits": []})
    return RowRecord(
        route=routes[key],
        done=f.whole(0)("done", content.get("done", 0)),
        visit=visit_from(content["visit"]) if "visit" in content else None,
        reload=f.whole(0, len(routes[key].reloads) - 1)("reload", content["reload"]) if "reload" in content else None,
        now=f.any_number("now", content["now"]) if "now" in content else None,
        idle=[idle_from(entry) for entry in content.get("idle", [])],
        **{
            name: check_of(name)(name, content[name]) if name in content else None
            for name in ("date", "time_zone", "margin", "days", "today")
        },
    )


def own_records(records: Mapping[int, RowRecord], route_of: Mapping[int, str]) -> dict[str, dict[int, RowRecord]]:
    """By the name of each route, the records of the rows that were written for it, and not moved there.

    A recorded route is the one of its number. Where no row of it has that number any more, it has been renamed.
    """
    names: dict[int, Counter[str]] = defaultdict(Counter)
    for row, record in records.items():
        names[record.route.number or 0][route_of[row]] += 1
    holders = {str(number): number for number, counts in names.items() if str(number) in counts}
    for number, counts in sorted(names.items(), key=lambda entry: -entry[1].total()):
        free = [name for name, _ in counts.most_common() if name not in holders]
        if free and number not in holders.values():
            holders[free[0]] = number
    own: dict[str, dict[int, RowRecord]] = defaultdict(dict)
    for row, record in records.items():
        if holders.get(route_of[row]) == record.route.number:
            own[route_of[row]][row] = record
    return own
