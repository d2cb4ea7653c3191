"""The days that a table is about, and which of them each of its words and dates means."""

from __future__ import annotations

import datetime as dt
from collections import Counter
from collections.abc import Iterable, Sequence

from ..._base.clock import dates_in
from ..._base.day_names import WEEKDAYS, date_of, day_labels, weekday_of
from ..._base.errors import InputError, quote, quote_some, warn
from ..._base.findings import Remedy
from ..._base.limits import MAX_DAYS
from ..._model.week_checks import require_few_days
from ..cells.schedules import Span
from ..words import weekdays_named

Day = dt.date | int | str
"""A date, a day of the week from 0 for Monday, or any other name."""


class Spellings:
    """Reads a table's dates in one order of day and month, and its days of the week in one language."""

    def __init__(self, tokens: Iterable[str]) -> None:
        distinct = list(dict.fromkeys(tokens))
        self._days: dict[str, Day] = {token: token for token in distinct}
        self._days |= _dates([token for token in distinct if dates_in(token)])
        self._days |= _weekdays([token for token in distinct if not dates_in(token) and weekdays_named(token)])

    def __getitem__(self, token: str) -> Day:
        return self._days[token]

    def named_by(self, span: Span) -> list[Day]:
        """The days of a range, in the terms of its ends. One with an open end names only the other."""
        ends = [self[token] for token in span if token is not None]
        if len(ends) < 2 or ends[0] == ends[1]:
            return ends[:1]
        first, last = ends
        if isinstance(first, int) and isinstance(last, int):
            return [(first + later) % 7 for later in range((last - first) % 7 + 1)]
        if isinstance(first, dt.date) and isinstance(last, dt.date) and first < last:
            require_few_days((last - first).days + 1)
            return [first + dt.timedelta(days=later) for later in range((last - first).days + 1)]
        if isinstance(first, str) and isinstance(last, str) and (first + last).isdecimal() and int(first) < int(last):
            require_few_days(int(last) - int(first) + 1)
            return [str(number) for number in range(int(first), int(last) + 1)]
        raise InputError(f"{quote(span[0])} to {quote(span[1])} is no range of days, which runs from the earlier on")


def _dates(tokens: Sequence[str]) -> dict[str, Day]:
    """Where day and month could be either way round, the dates are those that lie closer together."""
    readings = [[dates_in(token)[side] for token in tokens] for side in (0, -1)]
    if readings[0] != readings[1]:
        widths = [max(reading) - min(reading) for reading in readings]
        if widths[0] == widths[1] or min(widths).days >= MAX_DAYS:
            raise InputError(
                f"the dates {quote_some(tokens)} are ambiguous: day or month first? Write them like 2026-03-01"
            )
        if widths[1] < widths[0]:
            readings.reverse()
        if max(widths).days < MAX_DAYS:
            warn(f"the dates could have day or month first, and are read as {min(readings[0])} to {max(readings[0])}")
    return dict(zip(tokens, readings[0], strict=True))


def _weekdays(words: Sequence[str]) -> dict[str, Day]:
    """A word is read in the languages that have most of the others. English wins among those, or all must agree."""
    counts = Counter(language for word in words for language in weekdays_named(word))
    days: dict[str, Day] = {}
    for word in words:
        named = weekdays_named(word)
        lists = [own for own in named if counts[own] == max(counts[other] for other in named)]
        meant = {named[0]} if 0 in lists else {named[own] for own in lists}
        if len(meant) > 1:
            raise InputError(
                f"{quote(word)} may be {' or '.join(WEEKDAYS[day] for day in sorted(meant))}; write it out"
            )
        days[word] = meant.pop()
    return days


def name_of(day: Day) -> str:
    return day.isoformat() if isinstance(day, dt.date) else WEEKDAYS[day] if isinstance(day, int) else day


def in_order(days: Iterable[Day]) -> list[str]:
    """The names of a horizon's days. Beside dates, a day of the week only stands for those that are one."""
    distinct = list(dict.fromkeys(days))
    dates = sorted(day for day in distinct if isinstance(day, dt.date))
    weekdays = sorted(day for day in distinct if isinstance(day, int))
    others = [day for day in distinct if isinstance(day, str)]
    if all(name.isdecimal() for name in others):
        others.sort(key=int)
    if len(dates) > MAX_DAYS:
        raise InputError(
            f"the orders have {len(dates)} days, and the limit is {MAX_DAYS}; leave some out, or pass ",
            Remedy("date", name_of(dates[0])),
            " to plan one",
            kind="several_dates",
        )
    require_few_days(len(others))
    return [name_of(day) for day in dates or weekdays or others]


class Horizon:
    def __init__(self, days: Sequence[str], spellings: Spellings) -> None:
        self.days, self._spellings = list(days), spellings

    def within(self, spans: Sequence[Span]) -> list[str]:
        """Those of its days that any of these ranges has."""
        found = {day for span in spans for day in self._of_span(span)}
        return [day for day in self.days if day in found]

    def _of_span(self, span: Span) -> list[str]:
        named = self._spellings.named_by(span)
        if span[0] is not None and span[1] is not None:
            return [day for own in named for day in self._meant_by(own)]
        if not named:
            return self.days
        end = named[0]
        if isinstance(end, dt.date) and all(map(date_of, self.days)):
            return [day for day in self.days if (day <= name_of(end) if span[0] is None else day >= name_of(end))]
        places = [self.days.index(day) for day in self._meant_by(end)]
        return [] if not places else self.days[: places[0] + 1] if span[0] is None else self.days[places[0] :]

    def _meant_by(self, day: Day) -> list[str]:
        if isinstance(day, str):
            meant = [own for own in self.days if own.casefold() == day.casefold()]
            if not meant and (date_of(self.days[0]) or weekday_of(self.days[0]) is not None):
                raise InputError(f"{quote(day)} is an unknown day; the days are {day_labels(self.days)}")
            return meant
        if isinstance(day, dt.date) and date_of(self.days[0]):
            return [own for own in self.days if own == day.isoformat()]
        weekday = day.weekday() if isinstance(day, dt.date) else day
        return [own for own in self.days if weekday_of(own) == weekday]
