"""The cells of one line that say when it is served."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterator, Sequence
from typing import Any

from ..._base.clock import Stamp, readings_of
from ..._base.dates import Clock
from ..._base.errors import InputError, located
from ..._base.findings import Place
from ..._base.text import DAY
from ..cells.schedules import Schedule, read_schedule
from ..tables.headers import matches, schema_of
from ..words import has_word
from .entries import Line, Record
from .horizon import Horizon

FIELDS = ("date", "day_range", "days", "patterns", "frequency")
"""The columns that ask for some days. An order's own dates come first."""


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


def stated_days(line: Line) -> dict[str, Schedule]:
    """By field, the schedules that count for an order. One date leaves nothing to choose."""
    fields = ["date"] if has_one_date(line) else [field for field in FIELDS if field in line.values]
    return {field: schedule_in(line, field) for field in fields}


def place_of(line: Line, field: str) -> Place:
    return line.place(field)._replace(record="customer", id=line.values["id"])


def days_in(line: Line, field: str, horizon: Horizon) -> list[str]:
    """All that a cell names."""
    with located(line.place(field)):
        schedule = schedule_in(line, field)
        if schedule.frequency and field == "closed_days":
            raise InputError("these days are named, such as Mon, and not counted")
        return horizon.within(schedule.spans)


def open_days(line: Line, horizon: Horizon) -> list[str]:
    closed = days_in(line, "closed_days", horizon) if "closed_days" in line.values else []
    return [day for day in horizon.days if day not in closed]


def take_dates_from_windows(lines: Sequence[Line]) -> None:
    """An order that has no days of its own, but a window with a date, is for that date."""
    for line in (line for line in lines if line.values.keys().isdisjoint(FIELDS)):
        times = [line.values.get(name) for name in ("ready", "window", "due")]
        if date := next((stamp.date for stamp in stamps_in(times) if stamp.date), None):
            line.values["date"] = date


def open_up_deadlines(lines: Sequence[Line]) -> None:
    """Under a header such as "Deliver by" or "Earliest date", a lone date is only one end of a range."""
    for line in filter(has_one_date, lines):
        header = line.entry.headers.get("date", "")
        fields = (match.field for match in matches(header, schema_of("stops")))
        end = next((field for field in fields if field in ("ready_date", "due_date")), None)
        is_plain = has_word(header, "date") and not has_word(header, "earliest", "latest")
        if end and not is_plain:
            line.values["date"] = f"{'from' if end == 'ready_date' else 'by'} {line.values['date']}"


def drop_dates(values: Record, day: dt.date | None, time_zone: str | None) -> None:
    """Makes the times of a row count from the midnight of its `day`, or else from that of its first date."""
    dated = [stamp for value in values.values() for stamp in stamps_in(value) if stamp.date]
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


def stamps_in(value: Any) -> Iterator[Stamp]:
    if isinstance(value, Stamp):
        yield value
    elif isinstance(value, list):
        for own in value:
            yield from stamps_in(own)
