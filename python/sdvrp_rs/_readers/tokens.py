"""Numbers in benchmark files."""

from __future__ import annotations

import re
from collections.abc import Iterator

from .._base.errors import InputError, quote
from .._base.limits import MAX_NODES

_NUMBER = re.compile(r"[-+]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]{1,3})?")


def numbered_lines(text: str) -> Iterator[tuple[int, str]]:
    """The lines that hold something, stripped, with their numbers. A line that starts with # is a comment."""
    for number, line in enumerate(text.split("\n"), 1):
        if (stripped := line.strip()) and stripped[0] != "#":
            yield number, stripped


def is_number(token: str) -> bool:
    return _NUMBER.fullmatch(token) is not None


def number(token: str, line: int) -> float:
    if not is_number(token):
        raise InputError(f"line {line}: {quote(token)} is not a number")
    return float(token)


def whole(value: float, what: str, line: int, low: int = 0, high: int = MAX_NODES) -> int:
    if not (low <= value <= high and value == int(value)):
        raise InputError(
            f"line {line}: {what} must be a whole number from {low} to the limit of {high}, not {quote(value)}"
        )
    return int(value)
