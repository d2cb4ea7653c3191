"""Whether an order book is planned as one day or as several, and which of its lines that takes."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ..._base.dates import Clock
from ..._base.errors import located, warn
from ..._base.findings import Remedy
from ..._base.text import DAY
from .calendars import lines_with_a_day, may_be_on_other_days, settle_calendars, settle_working_days
from .dates import dates_of, lie_in_one_night, orders_on
from .day_cells import FIELDS, drop_dates, has_one_date, open_up_deadlines, take_dates_from_windows
from .entries import Line
from .which_days import horizon_of

_OF_SEVERAL_DAYS = (*FIELDS, "closed_days", "days_apart")


def on_their_days(
    lines: list[Line], depots: Sequence[Line], fleet: Sequence[Line], given: Clock, option: Any
) -> tuple[list[Line], list[str]]:
    """The lines to plan, and the days if there are several. `given` has any date, and `option` any days, to plan."""
    if option is not None:
        take_dates_from_windows(lines)
    entries = [line.entry for line in lines]
    undecided = [line for line in lines if not has_one_date(line) and not line.values.keys().isdisjoint(FIELDS)]
    has_several_dates = len(dates_of(entries)) > 1 and not lie_in_one_night(entries)
    day = given.date
    if day is None and (undecided or has_several_dates or option is not None):
        if has_several_dates or option is not None:
            open_up_deadlines(lines)
        horizon = horizon_of(lines, fleet, option)
        if len(horizon.days) > 1:
            lines = lines if option is None else lines_with_a_day(lines, horizon)
            settle_calendars(lines, horizon, given.time_zone)
            settle_working_days(fleet, horizon)
            for line in (*depots, *fleet):
                with located(line.place()):
                    drop_dates(line.values, None, given.time_zone)
            return lines, horizon.days
        day = next(iter(horizon.days), None)
    return _of_one_day(lines, undecided, fleet, day), []


def _of_one_day(lines: list[Line], undecided: list[Line], fleet: Sequence[Line], day: str | None) -> list[Line]:
    """The `undecided` lines are those that have days, but not just one date."""
    closing = [line for line in lines if "closed_days" in line.values and line.values.keys().isdisjoint(FIELDS)]
    if closing and not day:
        warn(
            "the days on which customers are closed are ignored for want of a date; pass ",
            Remedy("date"),
            kind="no_date",
        )
    undecided = [*undecided, *closing] if day else undecided
    with_days = set(undecided)
    plain = [line.entry for line in lines if line not in with_days]
    taken = {id(entry) for entry in (orders_on(plain, day) if day else plain)}
    day = day or next(iter(dates_of(plain)), None)
    has_working_days = any(line.values.keys() & {"days", "closed_days"} for line in fleet)
    horizon = horizon_of(undecided, fleet, None, day) if day and (undecided or has_working_days) else None
    if horizon and undecided:
        undecided = lines_with_a_day(undecided, horizon)
        if undecided and any(map(may_be_on_other_days, undecided)):
            warn(f"orders that may go on several days are planned for {day} if they allow it", kind="no_date")
    taken |= {id(line.entry) for line in undecided}
    settle_working_days(fleet, horizon)
    for line in fleet:
        # It would only slow the search down.
        if line.values.get("max_total_duration", 0) >= DAY:
            del line.values["max_total_duration"]
    for line in lines:
        for field in _OF_SEVERAL_DAYS:
            line.values.pop(field, None)
    return [line for line in lines if id(line.entry) in taken]
