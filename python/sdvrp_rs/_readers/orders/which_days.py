"""Which days an order book is planned for."""

from __future__ import annotations

import datetime as dt
from collections.abc import Sequence
from typing import Any

from ..._base.errors import located
from ..cells.schedules import Schedule, read_schedule
from ..tables.dates import date_in
from .day_cells import FIELDS, place_of, schedule_in, stated_days
from .entries import Line
from .horizon import Day, Horizon, Spellings, in_order

_WORKING_WEEK = range(5)


def horizon_of(lines: Sequence[Line], fleet: Sequence[Line], option: Any, also: str | None = None) -> Horizon:
    """The days of the `option`, or else those that the orders name. `also` is a further day that is to be spelt."""
    given = _given_days(option) if option is not None else None
    tokens = [
        token
        for line in (*lines, *fleet)
        for field in (*FIELDS, "closed_days")
        if field in line.values
        for token in schedule_in(line, field).tokens
    ]
    spellings = Spellings([*tokens, *(given.tokens if given else ()), *([also] if also else ())])
    if also:
        return Horizon(in_order([spellings[also]]), spellings)
    named: list[Day] = []
    is_open = False
    for line in lines:
        for field, schedule in stated_days(line).items():
            with located(place_of(line, field)):
                named += _named_in(schedule, spellings)
            is_open |= (schedule.frequency or 1) > 1 or any(None in span for span in schedule.spans)
    has_rounds = any(stated_days(line).keys() - {"date", "day_range"} for line in lines)
    dates = sorted(day for day in named if isinstance(day, dt.date))
    if given:
        with located("days"):
            return Horizon(in_order(_on_the_calendar(_named_in(given, spellings), dates)), spellings)
    if dates and is_open:
        between = (dates[0] + dt.timedelta(days=later) for later in range((dates[-1] - dates[0]).days))
        named += (date for date in between if date.weekday() in _WORKING_WEEK)
    elif (
        not dates
        and not any(isinstance(day, str) for day in named)
        and (is_open or (has_rounds and len(set(named)) > 1))
    ):
        working = [_named_in(schedule_in(line, "days"), spellings) for line in fleet if "days" in line.values]
        named += (day for days in working for day in days if isinstance(day, int))
        named += () if fleet and len(working) == len(fleet) and all(working) else _WORKING_WEEK
    return Horizon(in_order(named), spellings)


def _on_the_calendar(given: list[Day], ordered: Sequence[dt.date]) -> list[Day]:
    """Days of the week choose among the dates that are given with them, or else in the weeks of those `ordered` for."""
    weekdays = [day for day in given if isinstance(day, int)]
    dates = [day for day in given if isinstance(day, dt.date)]
    if weekdays and ordered and not dates:
        mondays = {date - dt.timedelta(days=date.weekday()) for date in ordered}
        dates = [monday + dt.timedelta(days=later) for monday in mondays for later in range(7)]
    return [date for date in dates if date.weekday() in weekdays] if weekdays and dates else given


def _given_days(option: Any) -> Schedule:
    with located("days"):
        return read_schedule(", ".join(map(date_in, option)) if isinstance(option, list | tuple) else str(option))


def _named_in(schedule: Schedule, spellings: Spellings) -> list[Day]:
    return [day for span in schedule.spans for day in spellings.named_by(span)]
