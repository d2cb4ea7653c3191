"""What the cells of an order book ask of each order's days, and of each vehicle's."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from itertools import combinations

from ..._base.clock import dates_in
from ..._base.day_names import date_of, day_labels, weekday_of
from ..._base.errors import InputError, located, quote, warn
from ..._base.findings import Remedy
from ..._base.text import counted
from ..words import simplify
from .day_cells import FIELDS, days_in, drop_dates, has_one_date, open_days, place_of, schedule_in, stated_days
from .entries import Line, Record
from .horizon import Horizon

_SURELY_ALLOWED = ("allowed", "possible", "available", "open", "receiving")


def lines_with_a_day(lines: Sequence[Line], horizon: Horizon) -> list[Line]:
    """Those that may be served on some day of the horizon. A warning counts the others."""
    kept, left_out = list[Line](), list[Line]()
    for line in lines:
        (left_out if _calendar_of(line, horizon).get("days") == [] else kept).append(line)
    if left_out:
        message = f"left out, since they are not for {day_labels(horizon.days)}: {counted(len(left_out), 'order')}"
        warn(f"{message}, such as this", kind="other_days", at=left_out[0].place())
    return kept


def may_be_on_other_days(line: Line) -> bool:
    return not all(schedule.is_one_day for schedule in stated_days(line).values())


def settle_calendars(lines: Sequence[Line], horizon: Horizon, time_zone: str | None) -> None:
    """Puts the fields of a customer in place of each line's cells."""
    _warn_of_open_meanings(lines, horizon)
    for line in lines:
        calendar = _calendar_of(line, horizon)
        if calendar.get("days") == []:
            fields = [*stated_days(line), *line.values.keys() & {"closed_days"}]
            cells = " and ".join(quote(line.values[field]) for field in fields)
            message = f"none of the days is left to it by {cells}; they are {day_labels(horizon.days)}"
            raise InputError(message, at=place_of(line, fields[0]))
        for field in (*FIELDS, "closed_days"):
            line.values.pop(field, None)
        line.values |= calendar
        days = calendar.get("days", horizon.days)
        with located(place_of(line, "ready")):
            drop_dates(line.values, date_of(days[0]) if len(days) == 1 else None, time_zone)


def _calendar_of(line: Line, horizon: Horizon) -> Record:
    allowed, patterns, frequency, is_weekly = horizon.days, None, None, False
    if not has_one_date(line):
        allowed = open_days(line, horizon)
    stated = stated_days(line)
    counted_in = next((schedule for schedule in reversed(stated.values()) if schedule.frequency), None)
    # An order with dates of its own is served once, whatever its customer's usual round.
    has_own_dates = any(
        map(dates_in, (token for field in ("date", "day_range") if field in stated for token in stated[field].tokens))
    )
    is_one_order = has_own_dates and not line.entry.values.keys() & {"frequency", "patterns"}
    if counted_in and not is_one_order:
        frequency, is_weekly = counted_in.frequency, counted_in.is_weekly
    for field, schedule in stated.items():
        with located(place_of(line, field)):
            sets = [horizon.within(choice) for choice in schedule.choices]
        is_each = field in ("patterns", "frequency") if schedule.is_each is None else schedule.is_each
        is_a_round = (is_each or len(sets) > 1) and not (is_one_order and field not in ("date", "day_range"))
        if sets and is_a_round and (frequency is None or field == "patterns" or len(sets) > 1):
            patterns = sets
        elif sets:
            allowed = [day for day in allowed if any(day in own for own in sets)]
    if patterns is not None:
        patterns = (
            [[day for day in pattern if day in allowed] for pattern in patterns] if len(patterns) == 1 else patterns
        )
        allowed = allowed if any(patterns) else []
    # Its own dates are kept even if they are all the days, since an earlier plan may have had more.
    calendar: Record = {"days": allowed} if allowed != horizon.days or stated.keys() & {"date", "day_range"} else {}
    if not allowed:
        return calendar
    weeks = _weeks_in(horizon.days) if is_weekly else 1
    if weeks is None:
        message = "a frequency for each week needs one week, or whole ones; give the visits in all, or pass "
        days = Remedy("days", f"{horizon.days[0]} to {horizon.days[-1]}, Mon-Fri")
        raise InputError(message, days, at=place_of(line, "frequency"))
    if patterns is None and frequency and weeks > 1:
        weekdays = dict.fromkeys(map(weekday_of, allowed))
        patterns = [
            [day for day in allowed if weekday_of(day) in own] for own in combinations(weekdays, frequency)
        ] or None
    calendar |= {"patterns": [own for own in patterns if own]} if patterns else {}
    return calendar | ({"frequency": frequency * weeks} if frequency else {})


def _weeks_in(days: Sequence[str]) -> int | None:
    """How often each day of the week occurs. None if that differs."""
    counts = set(Counter(map(weekday_of, days)).values()) if all(map(date_of, days)) else {1}
    return counts.pop() if len(counts) == 1 else None


def _warn_of_open_meanings(lines: Sequence[Line], horizon: Horizon) -> None:
    def lists_days(line: Line, field: str) -> bool:
        stated = stated_days(line)
        if field not in stated or "day_range" in stated or any(own.frequency for own in stated.values()):
            return False
        own = stated[field]
        return own.is_each is None and len(own.choices) == 1 and len(own.choices[0]) > 1 and "patterns" not in stated

    for field in ("days", "date"):
        if line := next((line for line in lines if lists_days(line, field)), None):
            header = line.place(field).column or field
            if header != "days" and not simplify(header).startswith(_SURELY_ALLOWED):
                message = (
                    f"{quote(line.values[field])} is read as one visit, on any one of those days; "
                    "for a visit on each, give a frequency, or pass "
                )
                warn(message, Remedy("column", {"patterns": header}), kind="unsure_column", at=line.place(field))
    dated = [line for line in lines if has_one_date(line)]
    _warn_of_unusual_dates(dated, horizon)
    if dated and len(horizon.days) > 1 and (undated := [line for line in lines if not stated_days(line)]):
        message = f"planned for any of the days, for want of a date: {counted(len(undated), 'order')}, such as this"
        warn(message, kind="no_date", at=undated[0].place("date"))


def _warn_of_unusual_dates(dated: Sequence[Line], horizon: Horizon) -> None:
    for line in (line for line in dated if line.values.keys() & {"days", "closed_days"}):
        usual = open_days(line, horizon)
        if "days" in line.values and schedule_in(line, "days").choices:
            usual = [day for day in days_in(line, "days", horizon) if day in usual]
        if (own := days_in(line, "date", horizon)) and not set(own) & set(usual):
            warn("its date stands, though that is none of its customer's days", kind="slip", at=place_of(line, "date"))


def settle_working_days(fleet: Sequence[Line], horizon: Horizon | None) -> None:
    """For one day, a vehicle that is off has a count of 0. Without a `horizon`, it is not known which day that is."""
    with_days = [line for line in fleet if line.values.keys() & {"days", "closed_days"}]
    if horizon is None and with_days:
        warn("the vehicles' days are ignored, since the orders have no date; pass ", Remedy("date"), kind="no_date")
    for line in with_days:
        days = _working_days(line, horizon) if horizon else []
        line.values.pop("days", None)
        line.values.pop("closed_days", None)
        if horizon is None:
            continue
        if len(horizon.days) > 1 and days != horizon.days:
            line.values["days"] = days
        elif not days:
            line.values["count"] = 0


def _working_days(line: Line, horizon: Horizon) -> list[str]:
    if "days" not in line.values:
        return open_days(line, horizon)
    if schedule_in(line, "days").frequency:
        raise InputError("a vehicle's days are named, such as Mon-Fri, and not counted", at=line.place("days"))
    return [day for day in days_in(line, "days", horizon) if day in open_days(line, horizon)]
