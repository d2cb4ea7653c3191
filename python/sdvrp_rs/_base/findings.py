"""What errors and warnings say, as data. The command, Python and the board each name a remedy in their own words."""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from .notation import said_time
from .text import quote


class Place(NamedTuple):
    """Where a finding is. What is not known is None.

    Attributes:
        file, sheet, row, column: The cell, with the row's number as a spreadsheet shows it, and the column's header.
        record, id, field: The kind of record, such as "customer", its id, and the name of its field.
    """

    file: str | None = None
    sheet: str | None = None
    row: int | None = None
    column: str | None = None
    record: str | None = None
    id: str | None = None
    field: str | None = None

    def __str__(self) -> str:
        cell = (("sheet", self.sheet or None), ("row", self.row), ("column", self.column))
        named = ", ".join(f"{word} {quote(value)}" for word, value in cell if value is not None)
        record = f"{self.record} {quote(self.id)}" if self.record and self.id else self.record
        return ": ".join(filter(None, (self.file, named, record)))


class Remedy(NamedTuple):
    """An option that would settle a finding.

    Attributes:
        option: The name of a keyword of `read` or `solve`.
        value: What to pass, or None where only the user knows.
    """

    option: str
    value: Any = None


class Minutes(NamedTuple):
    """A time in a message. Records know only minutes, but their author may have written clock times."""

    value: float


Part = str | Remedy | Minutes
Message = str | tuple[Part, ...]
Wording = Callable[[Remedy], str]


def as_keyword(remedy: Remedy) -> str:
    if remedy.value is None:
        return f"{remedy.option}=..."
    is_literal = isinstance(remedy.value, bool | int | float)
    return f"{remedy.option}={remedy.value if is_literal else json.dumps(remedy.value, ensure_ascii=False)}"


def as_flag(remedy: Remedy) -> str:
    name, value = remedy.option.replace("_", "-"), remedy.value
    if value is None or isinstance(value, bool):
        return f"--no-{name}" if value is False else f"--{name}"
    if isinstance(value, dict):
        value = [f"{key}={each}" for key, each in value.items()]
    return " ".join(f"--{name} {_for_shell(str(each))}" for each in (value if isinstance(value, list) else [value]))


def _for_shell(text: str) -> str:
    """Double quotes work in every common shell. What stays special within them plays no part in matching a header."""
    if re.fullmatch(r"[\w=.,:/-]+", text):
        return text
    return '"' + re.sub(r'["$`!%\\]', "", " ".join(text.split())) + '"'


_wording: ContextVar[Wording] = ContextVar("wording", default=as_keyword)


@contextmanager
def worded_by(wording: Wording) -> Iterator[None]:
    """Within it, findings that become text name their remedies so."""
    before = _wording.set(wording)
    try:
        yield
    finally:
        _wording.reset(before)


@dataclass(frozen=True)
class Finding:
    kind: str
    # The value of a remedy may be a dict.
    parts: tuple[Part, ...] = field(hash=False)
    places: tuple[Place | str, ...] = ()
    """From the outermost in. Text stands for what is no cell or record, such as "line 7"."""
    is_clock: bool = False

    @classmethod
    def of(cls, *parts: Part | Finding, kind: str, at: Place | None = None) -> Finding:
        """From the parts of its message, or from itself."""
        if len(parts) == 1 and isinstance(parts[0], Finding):
            return parts[0]
        own = tuple(part if isinstance(part, Remedy | Minutes) else str(part) for part in parts)
        return cls(kind, own, (at,) if at else ())

    @property
    def place(self) -> Place:
        known = (zip(Place._fields, each, strict=True) for each in self.places if isinstance(each, Place))
        values: dict[str, Any] = {name: value for pairs in known for name, value in pairs if value not in (None, "")}
        return Place(**values)

    @property
    def remedies(self) -> tuple[Remedy, ...]:
        return tuple(part for part in self.parts if isinstance(part, Remedy))

    def within(self, place: Place | str) -> Finding:
        return replace(self, places=(place, *self.places))

    def __str__(self) -> str:
        message = "".join(map(self._worded, self.parts))
        return ": ".join([*filter(None, map(str, self.places)), message])

    def _worded(self, part: Part) -> str:
        if isinstance(part, Remedy):
            return _wording.get()(part)
        if isinstance(part, Minutes):
            return said_time(part.value, True, precise=True) if self.is_clock else quote(part.value)
        return part
