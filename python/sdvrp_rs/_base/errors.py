"""The error and the warning that bad input gets."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from .text import moment

_LIKENESS_OF_A_WORD, _LIKENESS_OF_A_NAME = 0.66, 0.9
_TIME_IN_A_MESSAGE = re.compile(
    r"\b(earliest|ready|due|latest|open|close|shift_start|latest_departure|shift_end|until|start at|next from)"
    r" (-?\d+(?:\.\d+)?)"
)


class InputError(ValueError):
    """Input that cannot be used. The message names the place, the value and the cause."""


class InputWarning(UserWarning):
    """Input that was used, but that is probably not what was meant, or that needed a guess."""


_collected: ContextVar[list[str] | None] = ContextVar("collected warnings", default=None)


def warn(message: str, stacklevel: int = 3) -> None:
    if (collected := _collected.get()) is None:
        warnings.warn(message, InputWarning, stacklevel=stacklevel)
    elif message not in collected:
        collected.append(message)


@contextmanager
def collected_warnings() -> Iterator[list[str]]:
    """Those of this thread alone, which Python's own `catch_warnings` cannot tell from the others'."""
    collected: list[str] = []
    before = _collected.set(collected)
    try:
        yield collected
    finally:
        _collected.reset(before)


def warnings_so_far() -> list[str]:
    """Those that `collected_warnings` has at this moment."""
    return list(_collected.get() or ())


@contextmanager
def located(place: object) -> Iterator[None]:
    """Puts a file, line or record in front of any InputError."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


@contextmanager
def in_clock_times(is_clock: bool) -> Iterator[None]:
    """Records know only minutes. This rewrites the times that their errors name, as the user wrote them."""
    try:
        yield
    except InputError as error:
        if not is_clock:
            raise
        message = _TIME_IN_A_MESSAGE.sub(lambda time: f"{time[1]} {moment(float(time[2]), True, True)}", str(error))
        raise InputError(message) from None


def quote(value: object) -> str:
    """A value as a message shows it: short, and on one line."""
    if isinstance(value, float):
        return f"{value:.12g}"
    if isinstance(value, int) and value.bit_length() > 200:
        return "a huge number"
    text = repr(value).replace("\n", " ")
    return text if len(text) <= 60 else text[:57] + "..."


def quote_some(names: Iterable[str], most: int = 10) -> str:
    """The first names of a list that may be long, as a message shows them."""
    listed = list(names)
    return ", ".join(map(quote, listed[:most])) + ", ..." * (len(listed) > most)


def suggestion(name: object, known: Iterable[str]) -> str:
    """The end of a message about an unknown name: the nearest known one, or a list of them."""
    from difflib import get_close_matches

    names = list(known)
    typed = str(name)[:100].lower()
    nearest = [near for near in get_close_matches(typed, names, n=5) if _is_misspelling(typed, near.lower())]
    if nearest:
        return f"; did you mean {nearest[0]!r}?"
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
