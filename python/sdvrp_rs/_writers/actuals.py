"""Planned against actual, for each visit and each route. Only a time that was reported counts as an actual one."""

from __future__ import annotations

import datetime as dt
from collections import Counter
from collections.abc import Sequence
from typing import Any

from .._base.dates import Clock
from .._plan.closing import Closed
from .._plan.route import Route, Visit
from .cell_tables import tables_file
from .spreadsheet import guarded

Row = dict[str, Any]
_TIMES = ("planned_start", "actual_arrival", "actual_start", "planned_leave", "actual_leave")
_AMOUNTS = ("planned_delivery", "actual_delivery", "planned_pickup", "actual_pickup")
_NOT_VISITED = "not visited"


def by_visit(closed: Closed) -> list[Row]:
    rows = []
    for route, not_made in zip(closed.done.routes, closed.not_made, strict=True):
        rows += [_row(route, visit, visit.outcome or "assumed") for visit in route.visits]
        rows += [_row(route, visit, _NOT_VISITED) for visit in not_made]
    return rows


def _row(route: Route, visit: Visit, outcome: str) -> Row:
    is_reported, is_made = visit.planned_start is not None, outcome != _NOT_VISITED
    start, leave = (visit.planned_start, visit.planned_leave) if is_reported else (visit.start, visit.leave)
    delays = [
        actual - planned
        for planned, actual in ((leave, visit.actual_leave), (start, visit.actual_start))
        if planned is not None and actual is not None
    ]
    return {
        "route": route.number,
        "vehicle_type": route.vehicle_type,
        "vehicle_number": route.vehicle,
        "customer": visit.customer,
        "outcome": outcome,
        "retry": visit.retry,
        "planned_start": start,
        "actual_arrival": visit.actual_arrival,
        "actual_start": visit.actual_start,
        "planned_leave": leave,
        "actual_leave": visit.actual_leave,
        "delay": delays[0] if delays else None,
        "planned_delivery": visit.planned_delivery if is_reported else visit.delivery,
        "actual_delivery": visit.delivery if is_made else 0.0,
        "planned_pickup": visit.planned_pickup if is_reported else visit.pickup,
        "actual_pickup": visit.pickup if is_made else 0.0,
        "note": visit.note,
    }


def never_planned(closed: Closed, visits: list[Row]) -> list[Row]:
    """Rows like those of the `visits`, for what is missing beyond what those fell short by."""
    rows = []
    for entry in (*closed.done.unserved, *closed.done.skipped):
        own = [visit for visit in visits if visit["customer"] == entry.customer]
        totals = _totals(own) if own else dict.fromkeys(_AMOUNTS, 0.0)
        rest = [
            max(round(getattr(entry, kind) - totals[f"planned_{kind}"] + totals[f"actual_{kind}"], 6), 0.0)
            for kind in ("delivery", "pickup")
        ]
        if any(rest) or not own:
            rows.append(_row(Route(), Visit(entry.customer, *rest), _NOT_VISITED) | {"outcome": "left out"})
    return rows


def by_route(visits: list[Row]) -> list[Row]:
    """A second try's goods were planned once, with the first."""
    routes: dict[int, list[Row]] = {}
    for visit in visits:
        routes.setdefault(visit["route"], []).append(visit)
    return [_totals(own) for own in routes.values()]


def _totals(visits: list[Row]) -> Row:
    outcomes = Counter(visit["outcome"] for visit in visits)
    delays = [visit["delay"] for visit in visits if visit["delay"] is not None]
    totals = {name: sum(visit[name] for visit in visits) for name in _AMOUNTS}
    for position, first in enumerate(visits):
        if not first["retry"]:
            continue
        second = next((later for later in visits[position + 1 :] if later["customer"] == first["customer"]), None)
        if second is None:
            continue
        for kind in ("delivery", "pickup"):
            missing = max(first[f"planned_{kind}"] - first[f"actual_{kind}"], 0)
            totals[f"planned_{kind}"] -= min(missing, second[f"planned_{kind}"])
    return {
        **{name: visits[0][name] for name in ("route", "vehicle_type", "vehicle_number")},
        **{name.replace(" ", "_"): outcomes[name] for name in ("done", "partial", "failed", "assumed", _NOT_VISITED)},
        **{name: round(total, 9) for name, total in totals.items()},
        "longest_delay": max(delays, default=None),
        "last_delay": delays[-1] if delays else None,
    }


def as_file(routes: Sequence[Row], visits: Sequence[Row], clock: Clock, suffix: str) -> bytes:
    """The visits as .csv, or both the routes and the visits as .xlsx."""
    rows = _table(visits, clock)
    if suffix == ".csv":
        rows = [[guarded(cell) if isinstance(cell, str) else cell for cell in row] for row in rows]
    return tables_file({"Routes": _table(routes, clock), "Visits": rows}, suffix, ",")


def _table(records: Sequence[Row], clock: Clock) -> list[list[Any]]:
    def cell(name: str, value: Any) -> Any:
        if isinstance(value, bool):
            return "yes" if value else None
        if value is not None and name in _TIMES and clock:
            return dt.timedelta(minutes=round(clock.wall(value)))
        return round(value, 2) if value is not None and (name in _TIMES or "delay" in name) else value

    header = list(records[0]) if records else ["route"]
    return [header, *([cell(name, record[name]) for name in header] for record in records)]
