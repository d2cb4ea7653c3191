"""The day of each route in a stop list, after someone has changed the days or the routes of its rows."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Mapping
from typing import Any

from ..._base.day_names import day_label, typed_day
from ..._base.errors import InputError, warn
from ..tables.sheet import Sheet
from .cells import unguarded
from .row_records import RowRecord

Cells = dict[str, Any]
_VEHICLE = ("vehicle_type", "vehicle_number")
_ORIGIN = ("day", *_VEHICLE, "route_departure", "route_end")


class RouteDays:
    """A row with another route takes that one's day. A row with another day goes to a route of that day."""

    def __init__(self, sheet: Sheet, records: Mapping[int, RowRecord]) -> None:
        self._sheet, self._records = sheet, records
        self._rows: dict[int, Cells] = {row: cells for row, cells in sheet.records if "route" in cells}
        days = next((record.days for record in records.values() if record.days), ())
        if records and not days:
            # In the list of a single day, such a column is the dispatcher's own.
            self._rows = {}
        for cells in (cells for cells in self._rows.values() if "day" in cells):
            cells["day"] = typed_day(unguarded(sheet, cells["day"]), days)
        self._visits = {row: cells for row, cells in self._rows.items() if "day" in cells and _is_visit(cells)}
        self._routes_by_origin = defaultdict[tuple[Any, ...], Counter[str]](Counter)
        by_route = defaultdict[str, list[int]](list)
        for row, cells in self._visits.items():
            self._routes_by_origin[_origin(cells)][cells["route"]] += 1
            by_route[cells["route"]].append(row)
        self.moved = {row for row in self._visits if self._is_moved_here(row)}
        """The rows that were given another route's number."""
        self.by_route = {name: self._day_of(rows) for name, rows in by_route.items()}

    def _is_moved_here(self, row: int) -> bool:
        """Whether it was written for another route, and still shows that one's day."""
        cells, record = self._rows[row], self._records.get(row)
        if record:
            return bool(str(record.route.number) != cells["route"] and record.route.day == cells["day"])
        routes = self._routes_by_origin[_origin(cells)]
        return "route_departure" in cells and routes[cells["route"]] <= routes.total() - routes[cells["route"]]

    def _day_of(self, rows: list[int]) -> str:
        own = [row for row in rows if row not in self.moved] or rows
        unchanged = [
            row for row in own if row in self._records and self._records[row].route.day == self._rows[row]["day"]
        ]
        if len(rows) == 1 and not unchanged and (day := self._day_left_for_its_vehicles_route(rows[0])):
            return day
        return str(Counter(self._rows[row]["day"] for row in unchanged or own).most_common(1)[0][0])

    def _day_left_for_its_vehicles_route(self, row: int) -> str | None:
        """The recorded day of a route's only stop, if its vehicle has a route on its new day, which it then joins."""
        record, cells = self._records.get(row), self._rows[row]
        if record is None or str(record.route.number) != cells["route"]:
            return None
        wanted = record.route.vehicle_type, record.route.vehicle, cells["day"]
        others = (
            own.route for other, own in self._records.items() if self._visits.get(other, {}).get("day") == own.route.day
        )
        return record.route.day if any((own.vehicle_type, own.vehicle, own.day) == wanted for own in others) else None

    def move_rows(self) -> None:
        """Changes the route of each row whose day is not that of its route."""
        strays = [row for row, cells in self._visits.items() if cells["day"] != self.by_route[cells["route"]]]
        strays = [row for row in strays if row not in self.moved]
        settled = {row: cells for row, cells in self._visits.items() if row not in strays}
        for row in strays:
            cells, record = self._rows[row], self._records.get(row)
            name, day = cells["route"], cells["day"]
            if record and str(record.route.number) != name:
                raise InputError(
                    f"{self._sheet.place(row, 'day')}: its day is {day_label(day)}, but route {name} is on "
                    f"{day_label(self.by_route[name])}; change one of the two"
                )
            # Without records, a list may well number each day's routes from 1.
            other = self._route_on_its_day(row, settled) if record else None
            cells["route"] = other or f"{name} {day}"
            self.by_route[cells["route"]] = day
            if record:
                where = f"route {other}" if other else "a route of its own"
                warn(f"{self._sheet.place(row)} is now on {day_label(day)}, so it goes to {where}")
        for row, cells in self._rows.items():
            name = f"{cells['route']} {cells.get('day')}"
            if row not in self._records and row not in self._visits and name in self.by_route:
                cells["route"] = name

    def _route_on_its_day(self, row: int, settled: Mapping[int, Cells]) -> str | None:
        """The one that it stands in or next to, or else that of its own vehicle."""
        cells = self._rows[row]
        above, below = (
            max((own for own in settled if own < row), default=0),
            min((own for own in settled if own > row), default=0),
        )
        beside = [settled[own] for own in (above, below) if own]
        # The last row of one day stands next to the first of another, without having been moved.
        beside = [] if any(own["route"] == cells["route"] for own in beside) else beside
        same_vehicle = (own for own in settled.values() if all(own.get(name) == cells.get(name) for name in _VEHICLE))
        return next(
            (own["route"] for own in (*beside, *same_vehicle) if self.by_route[own["route"]] == cells["day"]), None
        )


def _is_visit(cells: Cells) -> bool:
    return "customer" in cells and cells.get("activity", "").casefold() not in ("reload", "break")


def _origin(cells: Cells) -> tuple[Any, ...]:
    return tuple(cells.get(name) for name in _ORIGIN)
