"""A stop list's times and locks: what was planned, and what is news since."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from ..._base.clock import ClockTime, Stamp, readings_of
from ..._base.dates import Clock, clock_for
from ..._base.errors import InputError, quote
from ..._base.text import DAY
from ..._plan.listed import ListedRoute
from ..._plan.route import ACTUAL_TIMES, Reload, RestTaken, Route, Visit, activities_of, has_left, with_activities
from ..._plan.stated import Update
from ..mapping.assign import named_fields, read_again
from ..tables.headers import schema_of
from ..tables.sheet import Sheet
from .outcomes import Outcomes
from .row_records import RowRecord

_YES, _NO = ("yes", "y", "x", "true", "1", "locked", "✓", "是"), ("", "no", "n", "false", "0", "否")
_HALF_A_MINUTE, _TWO_DECIMALS = 0.5 + 1e-9, 0.005 + 1e-9
_A_TIMESTAMP = 0.1 / 60
"""A datetime is read to a tenth of a second."""


class RouteRows(NamedTuple):
    activities: list[int | None]
    own: list[int]
    """Those that were not moved here from another type's route."""
    breaks: list[int]
    rests: list[int]
    records: Mapping[int, RowRecord]
    """Of the rows that were written for this route."""


class Timetable:
    """The times and locks of a sheet. A plain check needs no times, so a `fault` in them is kept for whoever does."""

    def __init__(self, sheet: Sheet, is_exact: bool, clock: Clock | None) -> None:
        """The `clock` is that of the sheet's records, if it has any."""
        self._has_locks = bool(named_fields(sheet.header, schema_of("locks")))
        self._locks = {row: _is_locked(sheet, row, record) for row, record in _read(sheet, "locks").items()}
        self.outcomes, self.clock = Outcomes(sheet), clock or Clock()
        self.fault, times = None, dict[int | None, dict[str, Any]]()
        self._actual: dict[int | None, dict[str, Any]] = {}
        self._minutes: dict[int | None, dict[str, float]] = {}
        try:
            times |= _read(sheet, "times")
            if "day" in sheet.columns:
                times = {row: _from_its_own_midnight(record) for row, record in times.items()}
            self._take_in(times)
        except InputError as error:
            self.fault = str(error)
        planned = (time for record in times.values() for time in _planned(record).values())
        self.is_clock = any(isinstance(time, Stamp) for time in planned)
        has_stamps = any(isinstance(time, Stamp) for record in times.values() for time in record.values())
        for row, record in times.items() if self.is_clock or (has_stamps and not is_exact) else ():
            for name in (name for name, time in record.items() if not isinstance(time, Stamp)):
                self.fault = (
                    f"{sheet.place(row or 0)}: its {name}, {quote(record[name])}, is no clock time; write it like 08:30"
                )
        if is_exact:
            self._rounding, self._precision = 0.0, _A_TIMESTAMP if self.is_clock else 1e-6
        else:
            self._rounding = self._precision = _HALF_A_MINUTE if self.is_clock else _TWO_DECIMALS

    def _take_in(self, times: dict[int | None, dict[str, Any]]) -> None:
        """Actual times stay clock times, since the day that each is on depends on the whole route."""
        planned = {row: _planned(record) for row, record in times.items()}
        dated = [
            time for record in planned.values() for time in record.values() if isinstance(time, Stamp) and time.date
        ]
        if dated and not (self.clock.dates and (self.clock.time_zone or dated[0].offset is None)):
            self.clock = clock_for(dated, self.clock.date, self.clock.time_zone)
        for row, record in times.items():
            self._minutes[row] = {
                name: self.clock.minutes(time) if isinstance(time, Stamp) else time
                for name, time in planned[row].items()
            }
            self._actual[row] = {
                name: ClockTime(time) if isinstance(time, Stamp) else time
                for name, time in record.items()
                if name in ACTUAL_TIMES
            }

    def is_locked(self, row: int, record: RowRecord | None) -> bool:
        """The column decides, where there is one."""
        return self._locks[row] if self._has_locks else bool(record and record.visit and record.visit.locked)

    def timed(self, route: Route, rows: RouteRows) -> ListedRoute:
        """The route with its planned times: from its record, or else as they are shown."""
        departures = Counter(self._minutes.get(row, {}).get("route_departure") for row in rows.own)
        departure = departures.most_common(1)[0][0]
        shown = [self._minutes.get(row, {}) for row in rows.activities]
        if rows.records:
            return self._as_recorded(route, rows, departure, shown)
        # A row with another departure came from another route, and its times with it.
        planned = [times if times.get("route_departure", departure) == departure else {} for times in shown]
        activities = [
            replace(at, arrival=times.get("arrival"), start=times.get("start"), leave=times.get("leave"))
            for at, times in zip(activities_of(route), planned, strict=True)
        ]
        activities, updates = self._with_reports(activities, rows.activities, [None] * len(activities))
        end = next((times["route_end"] for times in planned if "route_end" in times), None)
        route = replace(with_activities(route, activities), departure=departure, end=end)
        route = replace(route, rests=[RestTaken(start=start) for start in self._starts(rows.rests)])
        return ListedRoute(route, updates, self._starts(rows.breaks), self._rounding)

    def _with_reports(
        self, activities: Sequence[Visit | Reload], rows: Sequence[int | None], edits: Sequence[Update | None]
    ) -> tuple[list[Visit | Reload], tuple[Update | None, ...]]:
        """A visit holds its own report. A reload's actual times, and `edits` of planned ones, are updates."""
        reported, updates = list[Visit | Reload](), []
        for at, row, edit in zip(activities, rows, edits, strict=True):
            actual = self._actual.get(row, {})
            reported.append(
                self.outcomes.reported(at, row, actual) if isinstance(at, Visit) and row is not None else at
            )
            if isinstance(at, Reload) and actual:
                arrival, start, leave = (actual.get(name) for name in ACTUAL_TIMES)
                edit = Update(start, leave, start is not None or leave is not None, arrival)
            updates.append(edit)
        return reported, tuple(updates)

    def _starts(self, rows: list[int]) -> tuple[float, ...]:
        return tuple(self._minutes[row]["start"] for row in rows if "start" in self._minutes.get(row, {}))

    def _halts(self, recorded: Sequence[Any], rows: list[int]) -> Sequence[Any]:
        """Recorded breaks or rests, with the starts that someone has changed in their rows."""
        if len(starts := self._starts(rows)) != len(recorded):
            return recorded
        return [
            replace(each, start=start, end=None) if self._differs(start, each.start) else each
            for each, start in zip(recorded, starts, strict=True)
        ]

    def _as_recorded(
        self, route: Route, rows: RouteRows, departure: float | None, shown: list[dict[str, float]]
    ) -> ListedRoute:
        recorded, activities, updates = next(iter(rows.records.values())).route, [], []
        for at, row, times in zip(activities_of(route), rows.activities, shown, strict=True):
            own = _recorded(at, recorded, rows.records.get(row or -1), has_row=row is not None)
            edits = {
                name: times[name]
                for name in ("start", "leave")
                if name in times and own and self._differs(times[name], getattr(own, name))
            }
            if own and "start" in edits and edits["start"] < own.start and not own.stage:
                own = replace(own, start=edits.pop("start"))
            activities.append(own or at)
            updates.append(Update(edits.get("start"), edits.get("leave")) if edits else None)
        activities, news = self._with_reports(activities, rows.activities, updates)
        is_edited = departure is not None and self._differs(departure, recorded.departure)
        whole = replace(
            recorded,
            number=route.number,
            vehicle_type=route.vehicle_type,
            vehicle=route.vehicle,
            day=route.day,
            departure=departure if is_edited else recorded.departure,
            breaks=self._halts(recorded.breaks, rows.breaks),
            rests=self._halts(recorded.rests, rows.rests),
        )
        return ListedRoute(with_activities(whole, activities), news)

    def _differs(self, shown: float, recorded: float | None) -> bool:
        # Records that went through a CSV file may have lost some digits.
        if recorded is None or abs(shown - recorded) <= self._precision:
            return False
        # When the clocks go back, one time on them stands for two.
        return abs(self.clock.wall(shown) - self.clock.wall(recorded)) > self._precision


def with_past(untimed: Route, timed: Route, now: float | None) -> Route:
    """The route with the figures of what can no longer change. A check works out the others afresh."""
    if not has_left(replace(timed, visits=[visit for visit in timed.visits if visit.stage]), now):
        return untimed
    activities = [
        own if own.stage else at for at, own in zip(activities_of(untimed), activities_of(timed), strict=True)
    ]
    is_open = not all(at.stage for at in activities)
    until = max([now or 0.0, *(at.leave or 0.0 for at in activities if at.stage)])
    breaks = [taken for taken in timed.breaks if not is_open or (taken.start or 0.0) < until]
    rests = [taken for taken in timed.rests if not is_open or taken.start < until]
    return with_activities(replace(timed, breaks=breaks, rests=rests), activities)


def _recorded(at: Visit | Reload, route: Route, record: RowRecord | None, has_row: bool) -> Visit | Reload | None:
    """The activity with the figures that were recorded for it, unless its row now says something else."""
    if isinstance(at, Visit):
        if not (record and record.visit and is_same_id(at.customer, record.visit.customer)):
            return None
        return replace(record.visit, delivery=at.delivery, pickup=at.pickup, locked=at.locked)
    if not has_row:
        return at if at.start is not None else None
    own = route.reloads[record.reload] if record and record.reload is not None else None
    return own if own and is_same_id(at.depot or "", own.depot or "") else None


def is_same_id(shown: str, recorded: str) -> bool:
    """Spreadsheets save the id 007 as 7 or 7.0, and drop the spaces around an id."""
    return shown == recorded or shown.removesuffix(".0").lstrip("0") == recorded.strip().lstrip("0")


def _read(sheet: Sheet, kind: str) -> dict[int | None, dict[str, Any]]:
    return dict(read_again(sheet, schema_of(kind)).records)


def _from_its_own_midnight(times: dict[str, Any]) -> dict[str, Any]:
    """Where each route has a day, its planned times count from the first date in their row."""
    dated = {name: time for name, time in _planned(times).items() if isinstance(time, Stamp) and time.date}
    dates = {name: readings_of(time.date or "")[0] for name, time in dated.items()}
    days = {name: (date - min(dates.values())).days for name, date in dates.items()}
    return times | {name: Stamp(time.minutes + DAY * days[name]) for name, time in dated.items()}


def _planned(times: dict[str, Any]) -> dict[str, Any]:
    return {name: time for name, time in times.items() if name not in ACTUAL_TIMES}


def _is_locked(sheet: Sheet, row: int | None, record: dict[str, Any]) -> bool:
    if (word := record.get("locked", "").casefold()) not in (*_YES, *_NO):
        raise InputError(f"{sheet.place(row or 0)}: locked must be yes or no, not {quote(word)}")
    return word in _YES
