"""Stop lists, read back after a dispatcher has edited them. A route's stops are in the order of their rows."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import replace
from typing import Any

from ..._base.dates import Clock
from ..._base.errors import InputError, quote, warn
from ..._base.findings import Remedy
from ..._plan.listed import Listing
from ..._plan.records import Plan, now_for
from ..._plan.route import Route
from ..cells import grid as grids
from ..cells.frames import grid_of
from ..cells.grid import Grid, cell_text
from ..mapping.assign import named_fields, read_plain_sheet
from ..tables.headers import schema_of
from ..tables.sheet import Sheet, best_header
from ..words import has_word, meanings_of_cell
from .listing import Timetable, with_past
from .route_rows import Rows

_KIND = "stop list"


def parse(text: str) -> Plan:
    return _plan(grids.from_text(text, schema_of(_KIND).rate))


def from_records(records: Any) -> Plan:
    return _plan(grid_of(records), is_exact=True)


def from_workbook(data: bytes) -> Plan:
    from ..cells.workbook import sheets

    return _plan(max(sheets(data), key=lambda grid: best_header(grid, schema_of(_KIND))[0], default=Grid("", [])))


def _plan(grid: Grid, is_exact: bool = False) -> Plan:
    schema = schema_of(_KIND)
    if not grid.rows or not {"route", "customer"} <= named_fields(grid.rows[best_header(grid, schema)[1]][1], schema):
        raise InputError(
            "it is not a plan: expected plan JSON, a .sol file, or a stop list with route and customer columns"
        )
    sheet = read_plain_sheet(grid, _KIND)
    _unify_route_names(sheet)
    rows = Rows(sheet, is_exact)
    record = next(iter(rows.records.values()), None)
    timetable = Timetable(sheet, is_exact, record and Clock(True, record.date, record.time_zone))
    for row in _cancelled_rows(sheet):
        warn(f"{sheet.place(row)} is marked as cancelled, which counts only among the orders; mark or delete it there")
    when = Plan(routes=())
    if record:
        when = replace(when, now=record.now, days=record.days or (), today=record.today)
    found = [rows.route(name, timetable) for name in sorted(rows.by_route, key=lambda name: (len(name), name))]
    listed = [timetable.timed(route, own) for route, own in found]
    if has_news := timetable.outcomes.has_news:
        routes = [each.route for each in listed]
    else:
        pairs = zip(found, listed, strict=True)
        routes = [with_past(route, each.route, now_for(when, route)) for (route, _), each in pairs]
    if not is_exact and not has_news:
        warn(
            "a stop list gives routes, order and amounts; but for ",
            Remedy("now"),
            " and ",
            Remedy("retime", True),
            ", its times are worked out afresh",
        )
    # The row of a vehicle that is down may be all that it has.
    idle = {(each.vehicle_type, each.vehicle, each.day): each for own in rows.records.values() for each in own.idle}
    idle |= {
        (route.vehicle_type, route.vehicle, route.day): route
        for route in routes
        if route == Route(vehicle_type=route.vehicle_type, day=route.day)
    }
    in_use = [
        index for index, route in enumerate(routes) if route != Route(vehicle_type=route.vehicle_type, day=route.day)
    ]
    untimed = tuple(routes[index] for index in in_use)
    has_wall_times = timetable.is_clock and not record
    listing = Listing(untimed, tuple(listed[index] for index in in_use), timetable.fault, has_news, has_wall_times)
    return replace(
        when,
        routes=untimed,
        date=timetable.clock.date,
        time_zone=timetable.clock.time_zone,
        margin=(record and record.margin) or 0.0,
        idle=list(idle.values()),
        _listing=listing,
    )


def _cancelled_rows(sheet: Sheet) -> list[int]:
    rows = []
    for column in (column for column in sheet.unread if has_word(column.header, "status", "cancelled")):
        marks = {"cancelled", "yes"} if has_word(column.header, "cancelled") else {"cancelled"}
        cells = zip(sheet.rows, column.cells, strict=True)
        rows += [row for (row, _), cell in cells if marks & meanings_of_cell(cell_text(cell))]
    return rows


def _unify_route_names(sheet: Sheet) -> None:
    """Gives a route one name, however its rows type it: 1, 01, 1.0 and a full-width 1; or Van A and van a."""
    names: dict[str, tuple[str, int]] = {}
    for row, record in sheet.records:
        if "route" in record:
            name = " ".join(unicodedata.normalize("NFKC", record["route"]).split())
            if number := re.fullmatch(r"0*(\d+)(?:[.,]0{1,2})?", name):
                name = number[1]
            record["route"] = names.setdefault(name.casefold(), (name, row))[0]
    words = [(name, row) for name, row in names.values() if not name.isdecimal()]
    if len(words) < len(names):
        for name, row in words:
            warn(f"{sheet.place(row, 'route')}: {quote(name)} is no route's number, so it counts as a route of its own")
