"""The error and the warning that bad input gets."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """Input that cannot be used. The message names the place, the value and the cause."""


class InputWarning(UserWarning):
    """Input that was used, but that is probably not what was meant, or that needed a guess."""


def warn(message: str, stacklevel: int = 3) -> None:
    warnings.warn(message, InputWarning, stacklevel=stacklevel)


@contextmanager
def located(place: object) -> Iterator[None]:
    """Puts a file, line or record in front of any InputError."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def quote(value: object) -> str:
    """A value as a message shows it: short, and on one line."""
    if isinstance(value, float):
        return f"{value:.12g}"
    if isinstance(value, int) and value.bit_length() > 200:
        return "a huge number"
    text = repr(value).replace("\n", " ")
    return text if len(text) <= 60 else text[:57] + "..."


def suggestion(name: object, known: Iterable[str]) -> str:
    """The end of a message about an unknown name: the nearest known one, or a list of them."""
    from difflib import get_close_matches

    names = list(known)
    nearest = get_close_matches(str(name)[:100].lower(), names, n=1)
    if nearest:
        return f"; did you mean {nearest[0]!r}?"
    return f"; choose from {', '.join(names)}" if 0 < len(names) <= 20 else ""
