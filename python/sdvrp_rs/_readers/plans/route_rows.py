"""The rows of a stop list, gathered into routes."""

from __future__ import annotations

from collections import Counter
from typing import Any

from ..._base.errors import InputError, quote, warn
from ..._base.text import counted
from ..._plan.route import Reload, Route, Visit, with_activities
from ..tables.sheet import Sheet
from .cells import unguarded
from .listing import RouteRows, Timetable, is_same_id
from .route_days import RouteDays
from .row_records import RowRecord, own_records, read_records


class Rows:
    """A sheet's rows, by route."""

    def __init__(self, sheet: Sheet, is_exact: bool) -> None:
        self._sheet, self._numbers_trips = sheet, is_exact and "activity" not in sheet.columns
        self.records = read_records(sheet)
        days = RouteDays(sheet, self.records)
        days.move_rows()
        self._days, self._moved = days.by_route, days.moved
        self.by_route: dict[str, list[dict[str, Any]]] = {}
        self._halts: dict[str, dict[str, list[int]]] = {"break": {}, "rest": {}}
        rows_by_type: dict[str, dict[str, list[int]]] = {}
        # Other words in such a column are the dispatcher's own notes on visits.
        for row, cells in sheet.records:
            cells |= {"activity": cells.get("activity", "").casefold(), "row": row}
            # A dispatcher may have written "rest" beside a customer, who must not be lost for that.
            if cells["activity"] == "break" or (cells["activity"] == "rest" and "customer" not in cells):
                self._halts[cells["activity"]].setdefault(cells.get("route", ""), []).append(row)
                continue
            record = self.records.get(row)
            is_of_vehicle = record is not None and record.visit is None and record.reload is None
            for name in ("route",) if is_of_vehicle else ("route", "customer", *{"stop"} & sheet.columns.keys()):
                if name not in cells:
                    raise InputError(f"{sheet.place(row, name)}: the {name} is missing")
            if kind := cells.get("vehicle_type"):
                rows_by_type.setdefault(cells["route"], {}).setdefault(kind, []).append(row)
            self.by_route.setdefault(cells["route"], []).append(cells)
        route_of = {cells["row"]: name for name, own in self.by_route.items() for cells in own}
        self._own = own_records({row: self.records[row] for row in route_of if row in self.records}, route_of)
        self._types = {route: _vehicle_type(sheet, route, rows) for route, rows in rows_by_type.items()}

    def route(self, name: str, timetable: Timetable) -> tuple[Route, RouteRows]:
        cells, own = sorted(self.by_route[name], key=lambda each: each.get("stop", 0)), self._own.get(name, {})
        recorded = next((record.route for record in own.values()), Route())
        activities = self._activities([each for each in cells if "customer" in each], recorded, timetable)
        self._vet_past(name, cells, own)
        home = [each for each in cells if each["row"] in own]
        of_its_type = [each for each in cells if each.get("vehicle_type") == self._types.get(name)]
        home = home or [each for each in of_its_type if each["row"] not in self._moved] or of_its_type or cells
        kind = unguarded(self._sheet, self._types[name]) if name in self._types else recorded.vehicle_type
        is_same_type = is_same_id(kind or "", recorded.vehicle_type or "")
        vehicle = Counter(each.get("vehicle_number") for each in home).most_common(1)[0][0]
        route = Route(
            number=int(name) or None if name.isdecimal() and len(name) < 10 else recorded.number,
            vehicle_type=recorded.vehicle_type if is_same_type else kind,
            vehicle=int(vehicle) if vehicle else recorded.vehicle if is_same_type else None,
            down=recorded.down,
            day=self._days.get(name, recorded.day),
        )
        breaks, rests = (self._halts[kind].get(name, []) for kind in ("break", "rest"))
        rows = RouteRows([row for row, _ in activities], [each["row"] for each in home], breaks, rests, own)
        return with_activities(route, [at for _, at in activities]), rows

    def _activities(
        self, cells: list[dict[str, Any]], recorded: Route, timetable: Timetable
    ) -> list[tuple[int | None, Visit | Reload]]:
        """Each with its row. Records have no rows for reloads, but number the trips."""
        found: list[tuple[int | None, Visit | Reload]] = []
        unlisted = list(recorded.reloads) if self._numbers_trips else []
        for position, each in enumerate(cells):
            row, place = each["row"], unguarded(self._sheet, each["customer"])
            if each["activity"] == "reload":
                found.append((row, Reload(after=0, depot=place)))
                continue
            own = [reload for reload in unlisted if reload.after == position]
            is_new_trip = self._numbers_trips and position and each.get("trip") != cells[position - 1].get("trip")
            if own and (own[0].stage or (is_new_trip and each.get("trip_depot") in (None, own[-1].depot))):
                found += [(None, reload) for reload in own]
            elif is_new_trip:
                found.append((None, Reload(after=0, depot=each.get("trip_depot"))))
            is_locked = timetable.is_locked(row, self.records.get(row))
            found.append((row, Visit(place, each.get("delivery"), each.get("pickup"), locked=is_locked)))
        return found + [(None, reload) for reload in unlisted if reload.after >= len(cells) and reload.stage]

    def _vet_past(self, name: str, cells: list[dict[str, Any]], own: dict[int, RowRecord]) -> None:
        """What is done comes first, on the route that did it."""
        done = 0
        for position, each in enumerate(each for each in cells if "customer" in each and each["activity"] != "reload"):
            record = self.records.get(each["row"])
            if record and record.visit and record.visit.stage == "done":
                if self._days.get(name, record.route.day) != record.route.day:
                    raise InputError(
                        f"{self._sheet.place(each['row'])}: this stop is done already, so its day cannot change"
                    )
                if each["row"] not in own or position != done:
                    raise InputError(
                        f"{self._sheet.place(each['row'])}: this stop is done already, so it must stay on route "
                        f"{record.route.number}, above the stops that are still to come"
                    )
                done += 1
        if (lost := max((record.done for record in own.values()), default=0) - done) > 0:
            warn(f"route {name} has lost {counted(lost, 'row')} of what was done; such an order counts as not served")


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
