"""Cells that say when: "Mon, Thu", "Mon-Fri", "2x week", "Mon+Thu or Tue+Fri" or "2026-03-02 to 2026-03-04"."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass, field
from functools import lru_cache

from ..._base.clock import dates_in
from ..._base.day_names import WEEKDAYS
from ..._base.errors import InputError, quote
from ..tables.dates import date_in
from ..words import meanings_in_a_schedule, meanings_of_cell, weekdays_named

Span = tuple[str | None, str | None]
"""The first and the last day of a range, each as a date, a word or a number. One end may be open."""

_LETTERS, _NTH = r"[^\W\d_]", r"\d\d?(?:st|nd|rd|th|\.)?"
_TOKEN = re.compile(
    rf"""(?P<date>\d{{1,4}}(?P<mark>[-/.])\d\d?(?P=mark)\d{{1,4}}(?:[ T]00:00(?::00)?)? | \d{{4}}年\d\d?月\d\d?日?
        | {_NTH}[ -](?:de\ )?{_LETTERS}{{3,}}\.?,?[ -](?:de\ )?\d{{4}} | {_LETTERS}{{3,}}\.?\ {_NTH},?\ \d{{4}})
    | (?P<number>\d+) | (?P<word>[tT][2-7]\b|{_LETTERS}+) | (?P<sign>[^\s.,:()\[\]'"、・])""",
    re.X,
)
_SIGNS = {"+": "each", "&": "each", ";": "either", "|": "either", "×": "times", "/": "slash"}
_SIGNS |= dict.fromkeys("-–—~至", "to")
_PHRASES = (
    (r"\bonce\b|\bone time\b", "1x"),
    (r"\btwice\b|\btwo times\b", "2x"),
    (r"\bthrice\b|\bthree times\b", "3x"),
    (r"\bfour times\b", "4x"),
    (r"\bfive times\b", "5x"),
    (r"(?<=\d) ?days? ?(a|per|/) ?(week|wk)\b", "x week"),
    (r"^x ?(\d+)$", r"\1x"),
    (r"\b(every|each) day\b", "daily"),
    (r"\bany ?day\b", "any"),
    (r"\b(working|business|week) ?days?\b", "weekdays"),
    ("-feira", ""),
    (r"\bt/m\b", "tm"),
    (r"\.\.+", "-"),
)
_INITIALS = {"Tu": "Tue", "Th": "Thu", "Sa": "Sat", "Su": "Sun"} | dict(zip("MTWRF", WEEKDAYS, strict=False))
_INITIAL = "|".join(_INITIALS)


@dataclass
class Schedule:
    """What one cell says."""

    choices: list[list[Span]] = field(default_factory=list)
    """Sets of days, one of which is to be taken. Most cells have one."""
    frequency: int | None = None
    is_weekly: bool = False
    """Whether that frequency is for each week."""
    is_each: bool | None = None
    """Whether it asks for a visit on each day of a set, or on one. None if it does not say."""

    @property
    def spans(self) -> list[Span]:
        """Those of all its choices."""
        return [span for choice in self.choices for span in choice]

    @property
    def tokens(self) -> list[str]:
        return [end for span in self.spans for end in span if end is not None]

    @property
    def is_one_day(self) -> bool:
        return self.frequency is None and not self.is_each and len(self.tokens) == 2 and len(set(self.tokens)) == 1


@lru_cache(maxsize=4096)
def read_schedule(text: str, is_frequency: bool = False) -> Schedule:
    """With `is_frequency`, a number by itself is a frequency, and otherwise the name of a day."""
    plain = unicodedata.normalize("NFKC", text)
    for phrase, meaning in _PHRASES:
        plain = re.sub(phrase, meaning, plain, flags=re.I)
    reader = _Reader(text, is_frequency)
    tokens = [(match.lastgroup or "", match[0]) for match in _TOKEN.finditer(plain)]
    for position, (kind, token) in enumerate(tokens):
        following = tokens[position + 1] if position + 1 < len(tokens) else ("", "")
        # In "Mon 2026-03-02", the date says it all.
        if not (kind == "word" and weekdays_named(token) and following[0] == "date"):
            reader.read(kind, token, [own for _, own in tokens[position + 1 :]])
    return reader.finish()


class _Reader:
    def __init__(self, text: str, is_frequency: bool) -> None:
        self._text, self._is_frequency = text, is_frequency
        self._schedule, self._is_in_range, self._is_between = Schedule([[]]), False, False
        self._slashes = list[int]()
        """How many spans came before each."""

    def read(self, kind: str, token: str, rest: list[str]) -> None:
        if kind == "date" and dates_in(date := date_in(token.split(" 00:00")[0].split("T00:00")[0])):
            self._add(date)
        elif kind == "number" and (self._is_frequency or self._counts_visits(rest)):
            self._set_frequency(int(token), rest)
        elif kind == "number" or (kind == "word" and 0 in weekdays_named(token)):
            self._add(token)
        elif kind == "word" and self._schedule.frequency is None and re.fullmatch(f"({_INITIAL})+", token):
            for initial in re.findall(_INITIAL, token):
                self._add(_INITIALS[initial])
        elif kind == "word" and self._is_a_day_in_another_language(token):
            self._add(token)
        elif not self._take_in(_meanings(kind, token)):
            raise self._fault(token)

    def _is_a_day_in_another_language(self, word: str) -> bool:
        # A word such as "per" also begins the name of a day.
        is_a_link = bool(meanings_in_a_schedule(word)) and (self._schedule.frequency is not None or word.islower())
        return bool(weekdays_named(word)) and (not word.isascii() or (len(word) > 1 and not is_a_link))

    @staticmethod
    def _counts_visits(rest: list[str]) -> bool:
        meanings = (_meanings("word", own) | _meanings("sign", own) for own in rest)
        telling = next((own for own in meanings if not own & {"filler", "slash"}), frozenset())
        return bool(telling & {"times", "week"})

    def _take_in(self, meanings: frozenset[str]) -> bool:
        schedule, spans = self._schedule, self._schedule.choices[-1]
        is_between_days = bool(spans) and not self._is_in_range
        if "week" in meanings:
            schedule.is_weekly = True
        elif meanings & {"daily", "unlimited"}:
            spans.append((None, None))
            schedule.is_each = "daily" in meanings
        elif meanings & {"working", "weekend"}:
            spans.append((WEEKDAYS[0], WEEKDAYS[4]) if "working" in meanings else (WEEKDAYS[5], WEEKDAYS[6]))
        elif is_between_days and (self._is_between if "each" in meanings else "to" in meanings):
            # In many languages, the word for "and" also links the ends of a range, but only after "between".
            self._is_in_range = True
        elif "each" in meanings:
            schedule.is_each = True
        elif "either" in meanings:
            schedule.choices += [[]] if spans else []
        elif meanings & {"from", "after"} and not spans:
            self._is_between = True
        elif "before" in meanings and not spans:
            spans.append((None, None))
            self._is_in_range = True
        elif "slash" in meanings:
            self._slashes.append(len(spans))
        else:
            return bool(meanings & {"filler", "times"}) or ("to" in meanings and schedule.frequency is not None)
        return True

    def _add(self, day: str) -> None:
        spans = self._schedule.choices[-1]
        if self._is_in_range:
            spans[-1] = (spans[-1][0], day)
            self._is_in_range = self._is_between = False
        else:
            spans.append((day, None if self._is_between else day))

    def _set_frequency(self, number: int, rest: list[str]) -> None:
        # "Every 3 days" and "2-weekly" are gaps, and no numbers of visits.
        following = next((word for word in rest if word.isalpha() or word in "/×"), "")
        is_a_gap = (self._schedule.is_each and not self._schedule.tokens) or "week" in _meanings("word", following)
        if self._schedule.frequency is not None or number < 1 or is_a_gap:
            hint = "; a gap between visits belongs in a column days_apart" if is_a_gap else ""
            raise InputError(f"{quote(self._text)} is no frequency such as 2 or 2x week{hint}")
        self._schedule.frequency = number

    def _fault(self, token: str) -> InputError:
        part = "" if token == self._text else f", because of {quote(token)}"
        expected = "frequency such as 2x week" if self._is_frequency else "list of days such as Mon, Thu or Mon-Fri"
        return InputError(f"{quote(self._text)} is no {expected}{part}")

    def finish(self) -> Schedule:
        schedule = self._schedule
        choices = [spans for spans in schedule.choices if spans]
        if self._is_in_range or not (choices or schedule.frequency or schedule.is_weekly):
            raise self._fault(self._text)
        cuts = [cut for cut in self._slashes if cut]
        if len(choices) == 1 and cuts and min(cuts) > 1:
            # In "Mon+Thu / Tue+Fri", the slash is between two sets.
            choices = [choices[0][first:last] for first, last in zip([0, *cuts], [*cuts, None], strict=True)]
        if len(choices) > 1 and all(len(spans) == 1 for spans in choices):
            says_or = not re.search("[;|]", self._text)
            choices, schedule.is_each = [[spans[0] for spans in choices]], False if says_or else schedule.is_each
        schedule.choices = [spans for spans in choices if spans]
        if schedule.is_weekly and schedule.frequency is None and not schedule.is_each:
            schedule.frequency = 1
        return schedule


def _meanings(kind: str, token: str) -> frozenset[str]:
    if kind == "sign":
        return frozenset([_SIGNS.get(token, "")])
    return meanings_in_a_schedule(token) | meanings_of_cell(token)
