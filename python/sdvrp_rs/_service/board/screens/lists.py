"""Searching, sorting and paging a list whose cells can be edited."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping, Sequence
from typing import Any, Generic, NamedTuple, Protocol, TypeVar

from ...._base.interface import Stamp
from ..forms import View
from .wording import Wording

PAGE_LENGTH = 50


class Input(NamedTuple):
    """A box that sets one entry of a day's amendments."""

    part: str
    name: str
    field: str | None
    value: str
    label: str
    placeholder: str = ""
    unit: str = ""
    """As an entry takes it."""


class Listed(Protocol):
    @property
    def texts(self) -> Mapping[str, str]:
        """By column."""


Line = TypeVar("Line", bound=Listed)


class Page(Generic[Line]):
    def __init__(self, lines: Sequence[Line], view: View) -> None:
        words, column = view.search.casefold().split(), view.sort.removeprefix("-")
        found = [line for line in lines if _has_all(line, words)] if words else list(lines)
        if column:
            found.sort(key=lambda line: _in_natural_order(line.texts.get(column, "")), reverse=view.sort != column)
        self.count, self.of_all = len(found), len(lines)
        self.pages = max(math.ceil(len(found) / PAGE_LENGTH), 1)
        self.number = min(view.page, self.pages - 1)
        self.lines = found[self.number * PAGE_LENGTH : (self.number + 1) * PAGE_LENGTH]


def _has_all(line: Listed, words: Sequence[str]) -> bool:
    text = " ".join(line.texts.values()).casefold()
    return all(word in text for word in words)


def _in_natural_order(text: str) -> list[tuple[str, float]]:
    """Numbers go by their size, and 1 PM comes after 11 AM."""
    text = re.sub(
        r"(\d+)(:\d\d)? ([AP])M", lambda own: f"{int(own[1]) % 12 + 12 * (own[3] == 'P')}{own[2] or ':00'}", text
    )
    pairs = re.findall(r"(\D*)(\d+(?:\.\d+)?)?", text.casefold())
    return [(letters, float(number or -1)) for letters, number in pairs]


def typed_number(value: float | None) -> str:
    return f"{round(value, 3):.12g}" if value else ""


def typed_window(values: Mapping[str, Any], words: Wording) -> str:
    """That of an order book's entry."""
    spans = [*(values.get("window") or [(values.get("ready"), values.get("due"))]), *values.get("window_2", ())]
    times = ([end.minutes if isinstance(end, Stamp) else end for end in span] for span in spans)
    return "; ".join(filter(None, (words.span(*span) for span in times)))
