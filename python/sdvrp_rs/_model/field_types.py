"""What type checkers are told of the records' fields, each of which takes more than it holds."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Generic, Protocol, TypeVar

import numpy as np

from .._base.clock import Time

Stored = TypeVar("Stored")
Given = TypeVar("Given")
Entry_co = TypeVar("Entry_co", covariant=True)


class Accepts(Generic[Stored, Given]):
    """Tells type checkers that a field takes more than it holds. It is only ever an annotation.

    For mypy, it counts only on a field that has a default.
    """

    if TYPE_CHECKING:

        def __get__(self, record: object, kind: object = None) -> Stored: ...
        def __set__(self, record: object, value: Given) -> None: ...


class Listed(Protocol[Entry_co]):
    """A list, a tuple or a set. Text does not fit, since its `__contains__` takes only text."""

    def __iter__(self) -> Iterator[Entry_co]: ...
    def __contains__(self, entry: object, /) -> bool: ...


AnyNumber = float | Decimal | Fraction | np.integer[Any] | np.floating[Any]
AnyFlag = bool | np.bool_
AnyId = str | int | np.integer[Any]
Fields = Mapping[str, Any]
"""A record, given as a mapping."""
UsualFloat = float | Any
"""A float that is None only in a rare case, for which type checkers are not to ask everyone for a test."""

# None stands for a field's default.
Number = Accepts[float, AnyNumber | None]
OptionalNumber = Accepts[float | None, AnyNumber | None]
Whole = Accepts[int, AnyNumber | None]
OptionalWhole = Accepts[int | None, AnyNumber | None]
Flag = Accepts[bool, AnyFlag | None]
Text = Accepts[str, str | None]
TimeOfDay = Accepts[float, Time | AnyNumber | None]
OptionalTime = Accepts[float | None, Time | AnyNumber | None]
Id = Accepts[str, AnyId]
OptionalId = Accepts[str | None, AnyId | None]
Ids = Accepts[tuple[str, ...], Listed[AnyId] | None]
OptionalIds = Accepts[tuple[str, ...] | None, Listed[AnyId] | None]
AnyDay = AnyId | dt.date
OptionalDays = Accepts[tuple[str, ...] | None, Listed[AnyDay] | None]
Patterns = Accepts[tuple[tuple[str, ...], ...], Sequence[Listed[AnyDay]] | None]
Pairs = Accepts[tuple[tuple[str, str], ...], Listed[Listed[AnyId]] | None]
# The type of a mapping's keys must match exactly, so only Any lets them be both text and numbers.
Amounts = Accepts[Mapping[str, float], Mapping[Any, AnyNumber | None] | None]
