"""Stop lists, read back after a dispatcher has edited them. A route's stops are in the order of their rows."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from typing import Any

from ..._base.errors import InputError, quote, warn
from ..._plan.records import Plan, Reload, Route, Visit
from ..cells import grid as grids
from ..cells.frames import grid_of
from ..cells.grid import Grid
from ..tables.columns import Field, Matcher
from ..tables.sheet import Sheet, best_header, read_sheet
from .listing import RouteRows, read_listing

_COLUMNS = {
    "route": Field("text", "路线", "vehicle"),
    "vehicle_type": Field("text", "车型"),
    "customer": Field("text", "customerid 客户", "id"),
    "activity": Field("text"),
    "route_departure": Field("note"),
    "route_end": Field("note"),
    "vehicle_number": Field("count"),
    "trip": Field("note"),
    "trip_depot": Field("text"),
    "stop": Field("number", "sequence seq 顺序"),
    "delivery": Field("amount", "配货量"),
    "pickup": Field("amount", "集货量"),
}


def parse(text: str) -> Plan:
    return _plan(grids.from_text(text, Matcher(_COLUMNS).rate))


def from_records(records: Any) -> Plan:
    return _plan(grid_of(records), is_exact=True)


def from_workbook(data: bytes) -> Plan:
    from ..cells.workbook import sheets

    return _plan(max(sheets(data), key=lambda grid: best_header(grid, Matcher(_COLUMNS))[0], default=Grid("", [])))


def _plan(grid: Grid, is_exact: bool = False) -> Plan:
    matcher = Matcher(_COLUMNS)
    if not grid.rows or not {"route", "customer"} <= matcher.match(grid.rows[best_header(grid, matcher)[1]][1]).keys():
        raise InputError(
            "it is not a plan: expected plan JSON, a .sol file, or a stop list with route and customer columns"
        )
    sheet = read_sheet(grid, matcher, None)
    _unify_route_names(sheet)
    routes: dict[str, list[dict[str, Any]]] = {}
    rows_by_type: dict[str, dict[str, list[int]]] = {}
    break_rows: dict[str, list[int]] = {}
    # Other words in such a column are the dispatcher's own notes on visits.
    for row, record in sheet.records:
        record["activity"] = record.get("activity", "").casefold()
        record["row"] = row
        if record["activity"] == "break":
            break_rows.setdefault(record.get("route", ""), []).append(row)
            continue
        for name in ("route", "customer", *{"stop"} & sheet.columns.keys()):
            if name not in record:
                raise InputError(f"{sheet.place(row, name)}: the {name} is missing")
        route, kind = record["route"], record.get("vehicle_type")
        if kind:
            rows_by_type.setdefault(route, {}).setdefault(kind, []).append(row)
        routes.setdefault(route, []).append(record)
    types = {route: _vehicle_type(sheet, route, rows) for route, rows in rows_by_type.items()}
    if not is_exact:
        warn("a stop list gives routes, order and amounts; but for --now and --retime, its times are worked out afresh")

    def unguarded(text: str) -> str:
        # The writer puts an apostrophe before text that a spreadsheet would take for a formula.
        return text[1:] if grid.delimiter and text[0] == "'" and text[1:2] in tuple("=+-@'") else text

    def route_of(name: str) -> tuple[Route, RouteRows]:
        visits, reloads, rows = list[Visit](), list[Reload](), list[int | None]()
        records = sorted(routes[name], key=lambda record: record.get("stop", 0))
        for before, record in zip([records[0], *records], records, strict=False):
            if record["activity"] == "reload":
                reloads.append(Reload(after=len(visits), depot=unguarded(record["customer"])))
            else:
                # Records have no rows for reloads, but number the trips.
                if is_exact and "activity" not in sheet.columns and record.get("trip") != before.get("trip"):
                    reloads.append(Reload(after=len(visits), depot=record.get("trip_depot")))
                    rows.append(None)
                visits.append(Visit(unguarded(record["customer"]), record.get("delivery"), record.get("pickup")))
            rows.append(record["row"])
        own = [record for record in records if record.get("vehicle_type") == types.get(name)] or records
        number = Counter(record.get("vehicle_number") for record in own).most_common(1)[0][0]
        kind, vehicle = unguarded(types[name]) if name in types else None, int(number) if number else None
        route = Route(vehicle_type=kind, vehicle=vehicle, visits=visits, reloads=reloads)
        return route, RouteRows(rows, [record["row"] for record in own], break_rows.get(name, []))

    found = [route_of(name) for name in sorted(routes, key=lambda name: (len(name), name))]
    listing = read_listing(sheet, [rows for _, rows in found], is_exact)
    return Plan(routes=[route for route, _ in found], _listing=listing)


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


def _vehicle_type(sheet: Sheet, route: str, rows_by_type: dict[str, list[int]]) -> str:
    """A row that was given another route's number still has its old route's type, and takes the new one's."""
    if len(rows_by_type) == 1:
        return next(iter(rows_by_type))
    records = dict(sheet.records)

    def origin(row: int) -> tuple[Any, ...]:
        return tuple(records[row].get(name) for name in ("vehicle_type", "route_departure", "route_end"))

    elsewhere = {origin(row) for row in records if records[row].get("route") != route}
    stated = sheet.columns.keys() >= {"route_departure", "route_end"}
    # Rows with the times of another route came from it. Otherwise most rows decide.
    claims = {
        kind: (not stated or any(origin(row) not in elsewhere for row in rows), len(rows))
        for kind, rows in rows_by_type.items()
    }
    own, rival, *_ = sorted(claims, key=claims.__getitem__, reverse=True)
    row, other = rows_by_type[rival][0], rows_by_type[own][0]
    if claims[own] == claims[rival]:
        raise InputError(
            f"{sheet.place(row, 'vehicle_type')}: route {route} is both {quote(own)}, in row {other}, and "
            f"{quote(rival)}, in row {row}; clear the vehicle_type of the row that you moved"
        )
    warn(f"{sheet.place(row)} says {quote(rival)}, but goes with the rest of route {route}, on {quote(own)}")
    return own
