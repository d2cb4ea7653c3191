"""Choosing the orders of one day."""

from __future__ import annotations

from collections.abc import Sequence

from ..._base.clock import ClockTime, Stamp, dates_in
from ..._base.errors import InputError, quote, quote_some, warn
from ..._base.findings import Remedy
from ..._base.text import counted
from ..words import weekdays_named
from .entries import Entry

_LONGEST_NIGHT = 14 * 60


def dates_of(orders: Sequence[Entry]) -> list[str]:
    """Each once, however it is spelt. They are in the calendar's order, if that is certain."""
    found: dict[object, str] = {}
    for text in dict.fromkeys(order.values["date"] for order in orders if "date" in order.values):
        found.setdefault(dates_in(text) or text, text)
    dates = list(found.values())
    return sorted(dates, key=dates_in) if all(len(dates_in(date)) == 1 for date in dates) else dates


def orders_on(orders: Sequence[Entry], day: str) -> list[Entry]:
    """Where all have one date, the `day` only sets the clock, and chooses nothing."""
    dates = dates_of(orders)
    if len(dates) < 2 or lie_in_one_night(orders):
        return list(orders)
    same = [date for date in dates if date.casefold() == day.casefold()]
    same = same or [date for date in dates if not set(dates_in(date)).isdisjoint(dates_in(day))]
    same = same or [date for date in dates if _is_same_weekday(date, day)]
    if len({dates_in(date) or date.casefold() for date in same}) != 1:
        cause = "could be either" if same else "is none"
        raise InputError(
            f"{quote(day)} {cause} of the orders' dates: {quote_some(same or dates, 7)}; pass one, such as ",
            Remedy("date", (same or dates)[0]),
            kind="unknown_date",
        )
    if undated := [order for order in orders if "date" not in order.values]:
        message = f"planned for {quote(day)}, for want of a date: {counted(len(undated), 'order')}, such as this"
        warn(message, kind="no_date", at=undated[0].place("date"))
    chosen = dates_in(same[0]) or same[0]
    return [order for order in orders if (dates_in(date := order.values.get("date", same[0])) or date) == chosen]


def _is_same_weekday(one: str, other: str) -> bool:
    """Whether a name and a date, or two names, are the same day of the week."""
    days = [{date.weekday() for date in dates_in(own)} or set(weekdays_named(own).values()) for own in (one, other)]
    return not (dates_in(one) and dates_in(other)) and len(days[0]) == 1 and days[0] == days[1]


def lie_in_one_night(orders: Sequence[Entry]) -> bool:
    """By their windows' own dates. Windows that merely run past midnight stay one day."""
    times = [
        [time for time in (own.get("ready"), own.get("due"), *own.get("window", [()])[0]) if isinstance(time, Stamp)]
        for own in (order.values for order in orders)
    ]
    dated = [ClockTime(time) for own in times for time in own if time.date]
    return bool(dated) and all(own and own[0].date for own in times) and max(dated) - min(dated) <= _LONGEST_NIGHT
