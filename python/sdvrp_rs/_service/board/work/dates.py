"""Dates for days that have only names."""

from __future__ import annotations

import datetime as dt

from ...._base.interface import date_of, weekday_of
from .open_day import OpenDay


def on_or_after(date: dt.date, name: str) -> dt.date:
    """The first date that has that name, if it is a day of the week."""
    weekday = weekday_of(name)
    return date if weekday is None else date + dt.timedelta(days=(weekday - date.weekday()) % 7)


def dates_of_days(week: OpenDay) -> dict[str, str]:
    """By the name of each of a week's days."""
    date, dates = dt.date.fromisoformat(week.facts.date) if week.facts.date else dt.date.today(), dict[str, str]()
    for name in week.instance.days:
        date = date_of(name) or on_or_after(date + dt.timedelta(days=1 if dates else 0), name)
        dates[name] = date.isoformat()
    return dates
