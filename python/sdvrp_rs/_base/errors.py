"""The error and the warning that bad input gets."""

from __future__ import annotations

import re
import sys
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import replace
from types import FrameType

from .findings import Finding, Part, Place, Remedy
from .text import quote as quote

_LIKENESS_OF_A_WORD, _LIKENESS_OF_A_NAME = 0.66, 0.9
_OWN_MODULES = (__name__.partition(".")[0], "contextlib")


class _Found(Exception):
    """Its message is made of text and remedies, which are worded when it is shown."""

    _usual_kind = "invalid"

    def __init__(self, *parts: Part | Finding, kind: str | None = None, at: Place | None = None) -> None:
        self._finding = Finding.of(*parts, kind=kind or self._usual_kind, at=at)
        super().__init__(str(self._finding))

    def __str__(self) -> str:
        return str(self._finding)

    @property
    def kind(self) -> str:
        """A short name for what was found, such as "no_depot". docs/python.md lists them."""
        return self._finding.kind

    @property
    def place(self) -> Place:
        """The cell and the record that it is about, as far as they are known."""
        return self._finding.place

    @property
    def remedies(self) -> tuple[Remedy, ...]:
        """The options that its message names."""
        return self._finding.remedies


class InputError(_Found, ValueError):
    """Input that cannot be used. The message names the place, the value and the cause."""


class InputWarning(_Found, UserWarning):
    """Input that was used, but that is probably not what was meant, or that needed a guess."""

    _usual_kind = "notice"


def finding_of(error: InputError | InputWarning) -> Finding:
    return error._finding


def with_more(error: InputError, *parts: Part) -> InputError:
    """The error, with a longer message."""
    return InputError(replace(error._finding, parts=(*error._finding.parts, *parts)))


_collected: ContextVar[list[Finding] | None] = ContextVar("collected warnings", default=None)


def warn(*parts: Part | Finding, kind: str = "notice", at: Place | None = None) -> None:
    finding = Finding.of(*parts, kind=kind, at=at)
    if (collected := _collected.get()) is None:
        warnings.warn(InputWarning(finding), stacklevel=_level_of_the_caller())
    elif finding not in collected:
        collected.append(finding)


def _level_of_the_caller() -> int:
    """That of the line which called into this package, counted from `warn`."""
    frame: FrameType | None = sys._getframe(1)
    level = 1
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] in _OWN_MODULES:
        frame, level = frame.f_back, level + 1
    return level


@contextmanager
def collected_warnings() -> Iterator[list[Finding]]:
    """Those of this thread alone, which Python's own `catch_warnings` cannot tell from the others'."""
    collected: list[Finding] = []
    before = _collected.set(collected)
    try:
        yield collected
    finally:
        _collected.reset(before)


def warnings_so_far() -> list[str]:
    """Those that `collected_warnings` has at this moment."""
    return list(map(str, _collected.get() or ()))


@contextmanager
def located(place: object) -> Iterator[None]:
    """Puts a file, line or record in front of any InputError."""
    try:
        yield
    except InputError as error:
        raise InputError(error._finding.within(place if isinstance(place, Place) else str(place))) from None


@contextmanager
def in_clock_times(is_clock: bool) -> Iterator[None]:
    """Shows the times that an error names as the user wrote them."""
    try:
        yield
    except InputError as error:
        if not is_clock:
            raise
        raise InputError(replace(error._finding, is_clock=True)) from None


def quote_some(names: Iterable[str], most: int = 10) -> str:
    """The first names of a list that may be long, as a message shows them."""
    listed = list(names)
    return ", ".join(map(quote, listed[:most])) + ", ..." * (len(listed) > most)


def probably_meant(name: object, known: Iterable[str]) -> str | None:
    """The known name of which this one looks like a misspelling."""
    from difflib import get_close_matches

    typed = str(name)[:100].lower()
    close = get_close_matches(typed, list(known), n=5)
    return next((near for near in close if _is_misspelling(typed, near.lower())), None)


def suggestion(name: object, known: Iterable[str]) -> str:
    """The end of a message about an unknown name: the nearest known one, or a list of them."""
    names = list(known)
    if (nearest := probably_meant(name, names)) is not None:
        return f"; did you mean {nearest!r}?"
    return f"; choose from {', '.join(names)}" if 0 < len(names) <= 20 else ""


def _is_misspelling(typed: str, known: str) -> bool:
    """A name with another word in it means something else: assigned_depot is not end_depot."""
    from difflib import SequenceMatcher

    def likeness(one: str, other: str) -> float:
        return SequenceMatcher(None, one, other).ratio()

    words, known_words = re.findall(r"[^\W_]+", typed), re.findall(r"[^\W_]+", known)
    if len(words) == len(known_words):
        return all(likeness(*pair) >= _LIKENESS_OF_A_WORD for pair in zip(words, known_words, strict=True))
    return likeness("".join(words), "".join(known_words)) >= _LIKENESS_OF_A_NAME
