"""The names of a horizon's days, which may be dates, days of the week or any other text."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterable, Sequence

from .clock import dates_in

WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_FULL_NAMES = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")


def date_of(name: str) -> dt.date | None:
    """The date of a day that is named like 2026-03-02."""
    try:
        return dt.datetime.strptime(name, "%Y-%m-%d").date()
    except ValueError:
        return None


def weekday_of(name: str) -> int | None:
    """From 0 for Monday, if the name is a date, or the English name of a day or its beginning."""
    if date := date_of(name):
        return date.weekday()
    word = name.strip().rstrip(".").casefold()
    return next((number for number, full in enumerate(_FULL_NAMES) if len(word) > 1 and full.startswith(word)), None)


def days_meant_by(text: str, days: Sequence[str]) -> list[str]:
    """Those of the `days` that someone may mean by a name, in any case, or by a day of the week."""
    if same := [day for day in days if day == text] or [day for day in days if day.casefold() == text.casefold()]:
        return same
    if (weekday := weekday_of(text)) is None:
        return []
    # A date may stand for a day of the week, but never for another date.
    return [day for day in days if weekday_of(day) == weekday and not (date_of(text) and date_of(day))]


def typed_day(text: str, days: Sequence[str]) -> str:
    """The one of the `days` that a cell means, or else its text. A spreadsheet may have rewritten it."""
    if text in days:
        return text
    dates = [date.isoformat() for date in dates_in(text.split(" ")[-1]) or dates_in(text)]
    meant = {day for own in (*dates, text.removesuffix(".0").removeprefix("day ")) for day in days_meant_by(own, days)}
    return meant.pop() if len(meant) == 1 else text


def day_label(name: str) -> str:
    """As people read it: a date has its day of the week, and a number the word for day."""
    if date := date_of(name):
        return f"{WEEKDAYS[date.weekday()]} {name}"
    return f"day {name}" if name.isdecimal() else name


def on_day(day: str | None) -> str:
    """Such as " on Tue", with its space. It is empty where there is only one day."""
    return "" if day is None else f" on {day_label(day)}"


def day_labels(names: Iterable[str]) -> str:
    return ", ".join(map(day_label, names))
