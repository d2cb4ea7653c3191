"""A stop list's times and locks."""

from __future__ import annotations

from collections import Counter
from typing import Any, NamedTuple

from ..._base.clock import Stamp
from ..._base.errors import InputError, quote
from ..._plan.listed import ListedRoute, ListedStop, Listing
from ..._base.text import DAY
from ..tables.columns import Field, Matcher
from ..tables.sheet import Sheet, read_columns

_TIMES = {
    "start": Field("time"),
    "leave": Field("time"),
    "route_departure": Field("time"),
    "actual_arrival": Field("time", "arrived arrivedat 实际到达"),
    "actual_start": Field("time", "actual actualtime started startedat 实际开始"),
    "actual_leave": Field("time", "actualend actualfinish finished finishedat left leftat doneat 实际离开"),
}
_LOCKED = {"locked": Field("note", "lock pinned 锁定")}
_YES, _NO = ("yes", "y", "x", "true", "1", "locked", "✓", "是"), ("", "no", "n", "false", "0", "否")
_HALF_A_MINUTE, _TWO_DECIMALS = 0.5 + 1e-9, 0.005 + 1e-9


class RouteRows(NamedTuple):
    activities: list[int | None]
    own: list[int]
    """Those that were not moved here from another type's route."""
    breaks: list[int]


def read_listing(sheet: Sheet, routes: list[RouteRows], is_exact: bool) -> Listing:
    """A plain check needs no times, so a fault in them is kept for whoever does."""
    locks = {row: _is_locked(sheet, row, record) for row, record in _read(sheet, _LOCKED).items()}
    fault, times = None, dict[int | None, dict[str, Any]]()
    try:
        times |= _read(sheet, _TIMES)
    except InputError as error:
        fault = str(error)
    is_clock = any(isinstance(time, Stamp) for record in times.values() for time in record.values())
    minutes = {row: _in_minutes(record) for row, record in times.items()}
    for row, record in times.items() if is_clock else ():
        for name in (name for name, time in record.items() if not isinstance(time, Stamp)):
            fault = f"{sheet.place(row or 0)}: its {name}, {quote(record[name])}, is no clock time; write it like 08:30"

    def route_of(rows: RouteRows) -> ListedRoute:
        departure = Counter(minutes.get(row, {}).get("route_departure") for row in rows.own).most_common(1)[0][0]
        stops = (_stop(minutes.get(row, {}), departure, locks.get(row, False)) for row in rows.activities)
        starts = (minutes[row]["start"] for row in rows.breaks if "start" in minutes.get(row, {}))
        return ListedRoute(departure, tuple(stops), tuple(starts))

    rounding = 0.0 if is_exact else _HALF_A_MINUTE if is_clock else _TWO_DECIMALS
    return Listing(tuple(map(route_of, routes)), rounding, fault)


def _read(sheet: Sheet, schema: dict[str, Field]) -> dict[int | None, dict[str, Any]]:
    return dict(read_columns(sheet, Matcher(schema).match(sheet.header), None).records)


def _is_locked(sheet: Sheet, row: int | None, record: dict[str, Any]) -> bool:
    if (word := record.get("locked", "").casefold()) not in (*_YES, *_NO):
        raise InputError(f"{sheet.place(row or 0)}: locked must be yes or no, not {quote(word)}")
    return word in _YES


def _in_minutes(record: dict[str, Any]) -> dict[str, float]:
    minutes = {name: time.minutes if isinstance(time, Stamp) else time for name, time in record.items()}
    for name in (name for name in minutes if name.startswith("actual") and isinstance(record[name], Stamp)):
        # Nobody types +1d after a time at night.
        minutes[name] += DAY * max(round((minutes.get("start", 0) - minutes[name]) / DAY), 0)
    return minutes


def _stop(times: dict[str, float], departure: float | None, is_locked: bool) -> ListedStop:
    if "actual_start" in times or "actual_leave" in times:
        return ListedStop(times.get("actual_start"), times.get("actual_leave"), True, is_locked)
    if "actual_arrival" in times:
        # A driver who comes early still waits for the window.
        return ListedStop(times["actual_arrival"], None, False, is_locked)
    if times.get("route_departure", departure) != departure:
        # The row came from another route, and its times with it.
        return ListedStop(is_locked=is_locked)
    return ListedStop(times.get("start"), times.get("leave"), False, is_locked)
