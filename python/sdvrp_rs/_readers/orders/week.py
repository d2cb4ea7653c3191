"""An order book's days: whether it is for several, and what its cells then ask of each order."""

from __future__ import annotations

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import Any

from ..._base.clock import Stamp, dates_in, readings_of
from ..._base.dates import Clock
from ..._base.day_names import date_of, day_labels, weekday_of
from ..._base.errors import InputError, located, quote, warn
from ..._base.findings import Place, Remedy
from ..._base.text import DAY, counted
from ..cells.schedules import Schedule, read_schedule
from ..tables.dates import date_in
from ..words import simplify
from .entries import Line, Record
from .horizon import Day, Horizon, Spellings, in_order

FIELDS = ("date", "day_range", "days", "patterns", "frequency")
"""The columns that say when an order is served. An order's own dates come first."""
_WORKING_WEEK = range(5)
_SURELY_ALLOWED = ("allowed", "possible", "available", "open", "receiving")


def schedule_in(line: Line, field: str) -> Schedule:
    text = line.values[field]
    try:
        return read_schedule(text, field == "frequency")
    except InputError:
        if field != "date":
            raise
        # A column of dates may have any names for its days.
        return Schedule([[(text, text)]])


def has_one_date(line: Line) -> bool:
    return "date" in line.values and schedule_in(line, "date").is_one_day


def _stated(line: Line) -> dict[str, Schedule]:
    """By field, the schedules that count for an order. One date leaves nothing to choose."""
    fields = ["date"] if has_one_date(line) else [field for field in FIELDS if field in line.values]
    return {field: schedule_in(line, field) for field in fields}


def _at(line: Line, field: str) -> Place:
    return line.place(field)._replace(record="customer", id=line.values["id"])


def horizon_of(lines: Sequence[Line], fleet: Sequence[Line], option: Any, also: str | None = None) -> Horizon:
    """The days of the `option`, or else those that the orders name. `also` is a further day that is to be spelt."""
    given = _given_days(option) if option is not None else None
    tokens = [
        token
        for line in (*lines, *fleet)
        for field in FIELDS
        if field in line.values
        for token in schedule_in(line, field).tokens
    ]
    spellings = Spellings([*tokens, *(given.tokens if given else ()), *([also] if also else ())])
    if also:
        return Horizon(in_order([spellings[also]]), spellings)
    if given:
        with located("days"):
            return Horizon(in_order(_named_in(given, spellings)), spellings)
    named: list[Day] = []
    is_open = False
    for line in lines:
        for field, schedule in _stated(line).items():
            with located(_at(line, field)):
                named += _named_in(schedule, spellings)
            spans = [span for choice in schedule.choices for span in choice]
            is_open |= (schedule.frequency or 1) > 1 or any(None in span for span in spans)
    has_rounds = any(_stated(line).keys() - {"date", "day_range"} for line in lines)
    dates = sorted(day for day in named if isinstance(day, dt.date))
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


def _given_days(option: Any) -> Schedule:
    with located("days"):
        return read_schedule(", ".join(map(date_in, option)) if isinstance(option, list | tuple) else str(option))


def _named_in(schedule: Schedule, spellings: Spellings) -> list[Day]:
    return [day for choice in schedule.choices for span in choice for day in spellings.named_by(span)]


def take_dates_from_windows(lines: Sequence[Line]) -> None:
    """An order that has no days of its own, but a window with a date, is for that date."""
    for line in (line for line in lines if line.values.keys().isdisjoint(FIELDS)):
        times = [line.values.get(name) for name in ("ready", "window", "due")]
        if date := next((stamp.date for stamp in _stamps_in(times) if stamp.date), None):
            line.values["date"] = date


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
    return not all(schedule.is_one_day for schedule in _stated(line).values())


def settle_calendars(lines: Sequence[Line], horizon: Horizon, time_zone: str | None) -> None:
    """Puts the fields of a customer in place of each line's cells."""
    _warn_of_open_meanings(lines, horizon)
    for line in lines:
        calendar = _calendar_of(line, horizon)
        if calendar.get("days") == []:
            cells = " and ".join(quote(line.values[field]) for field in _stated(line))
            message = f"none of the days is left to it by {cells}; they are {day_labels(horizon.days)}"
            raise InputError(message, at=_at(line, next(iter(_stated(line)))))
        for field in FIELDS:
            line.values.pop(field, None)
        line.values |= calendar
        days = calendar.get("days", horizon.days)
        with located(_at(line, "ready")):
            drop_dates(line.values, date_of(days[0]) if len(days) == 1 else None, time_zone)


def _calendar_of(line: Line, horizon: Horizon) -> Record:
    allowed, patterns, frequency, is_weekly = horizon.days, None, None, False
    stated = _stated(line)
    counted_in = next((schedule for schedule in reversed(stated.values()) if schedule.frequency), None)
    # An order with dates of its own is served once, whatever its customer's usual round.
    has_own_dates = any(
        map(dates_in, (token for field in ("date", "day_range") if field in stated for token in stated[field].tokens))
    )
    is_one_order = has_own_dates and not line.entry.values.keys() & {"frequency", "patterns"}
    if counted_in and not is_one_order:
        frequency, is_weekly = counted_in.frequency, counted_in.is_weekly
    for field, schedule in stated.items():
        with located(_at(line, field)):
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
    calendar: Record = {"days": allowed} if allowed != horizon.days else {}
    if not allowed:
        return calendar
    weeks = _weeks_in(horizon.days) if is_weekly else 1
    if weeks is None:
        message = "a frequency for each week needs one week, or whole ones; give the number of visits in all"
        raise InputError(message, at=_at(line, "frequency"))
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
        stated = _stated(line)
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
    for line in (line for line in dated if "days" in line.values):
        with located(_at(line, "days")):
            usual = horizon.within([span for choice in schedule_in(line, "days").choices for span in choice])
            own = horizon.within(schedule_in(line, "date").choices[0])
        if own and schedule_in(line, "days").choices and not set(own) & set(usual):
            warn(
                f"its date stands, though its days are {quote(line.values['days'])}", kind="slip", at=_at(line, "date")
            )
            break
    if dated and len(horizon.days) > 1 and (undated := [line for line in lines if not _stated(line)]):
        message = f"planned for any of the days, for want of a date: {counted(len(undated), 'order')}, such as this"
        warn(message, kind="no_date", at=undated[0].place("date"))


def drop_dates(values: Record, day: dt.date | None, time_zone: str | None) -> None:
    """Makes the times of a row count from the midnight of its `day`, or else from that of its first date."""
    dated = [stamp for value in values.values() for stamp in _stamps_in(value) if stamp.date]
    if not dated:
        return
    clock = Clock(True, (day or min(readings_of(stamp.date or "")[0] for stamp in dated)).isoformat(), time_zone)

    def undated(value: Any) -> Any:
        if isinstance(value, list):
            return list(map(undated, value))
        if not isinstance(value, Stamp) or not value.date:
            return value
        minutes = clock.wall(clock.minutes(value if time_zone else value._replace(offset=None)))
        if minutes >= 2 * DAY or (day is None and minutes >= DAY and minutes - DAY >= dated[0].minutes):
            raise InputError(
                "its times lie on several days; give their times of day, and its days in a column of their own"
            )
        return Stamp(minutes, counts_days=not 0 <= minutes < DAY)

    values |= {name: undated(value) for name, value in values.items()}


def _stamps_in(value: Any) -> Iterator[Stamp]:
    if isinstance(value, Stamp):
        yield value
    elif isinstance(value, list):
        for own in value:
            yield from _stamps_in(own)


def settle_working_days(fleet: Sequence[Line], horizon: Horizon | None) -> None:
    """For one day, a vehicle that is off has a count of 0. Without a `horizon`, it is not known which day that is."""
    with_days = [line for line in fleet if "days" in line.values]
    if horizon is None and with_days:
        warn("the vehicles' days are ignored, since the orders have no date; pass ", Remedy("date"), kind="no_date")
    for line in with_days:
        schedule = schedule_in(line, "days")
        del line.values["days"]
        if horizon is None:
            continue
        with located(line.place("days")):
            if schedule.frequency:
                raise InputError("a vehicle's days are named, such as Mon-Fri, and not counted")
            days = horizon.within([span for choice in schedule.choices for span in choice])
        if len(horizon.days) > 1 and days != horizon.days:
            line.values["days"] = days
        elif not days:
            line.values["count"] = 0


def with_ids_by_day(lines: Sequence[Line]) -> dict[str, str]:
    """Gives a customer's orders for different days an id each, such as "Inn Tue". Returns the customer's id by each."""
    by_customer = defaultdict[str, dict[str, Record]](dict)
    names = [_name_of_days(line.values) for line in lines]
    for position, line in enumerate(lines):
        stops = by_customer[line.values["id"]]
        # A later line may leave blank what an earlier one says.
        names[position] = names[position] if names[position] or not stops else next(reversed(stops))
        stops.setdefault(names[position], line.values)
    origins = {}
    for line, name in zip(lines, names, strict=True):
        if len(by_customer[customer := line.values["id"]]) > 1 and name:
            line.values["id"] = f"{customer} {name}"
            origins[line.values["id"]] = customer
    if taken := next((name for name in origins if name in by_customer), None):
        raise InputError(
            f"{quote(taken)} is the id of a customer, and of an order of {quote(origins[taken])}; rename the first"
        )
    for line in lines:
        if "after_orders" in line.values:
            line.values["after_orders"] = [
                _on_its_days(name, line, by_customer) for name in line.values["after_orders"]
            ]
        if "deliver_to" in line.values:
            line.values["deliver_to"] = _on_its_days(line.values["deliver_to"], line, by_customer)
    return origins


def _name_of_days(values: Record) -> str:
    days = values.get("days") or [day for pattern in values.get("patterns", ()) for day in pattern]
    return "" if not days else days[0] if len(days) == 1 else f"{days[0]} to {days[-1]}"


def _on_its_days(customer: str, line: Line, by_customer: dict[str, dict[str, Record]]) -> str:
    """The id of that one of a customer's orders which a `line` can share a day with."""
    stops = list(by_customer.get(customer, {}).values())
    if len(stops) < 2:
        return customer
    own = line.values.get("days")
    shared = [stop["id"] for stop in stops if own is None or set(own) & set(stop.get("days") or own)]
    if len(shared) != 1:
        raise InputError(
            f"{quote(customer)} has {counted(len(shared), 'order')} on this row's days, and it must name one",
            at=line.place(),
        )
    return str(shared[0])
