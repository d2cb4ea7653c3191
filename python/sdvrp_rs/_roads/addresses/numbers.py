"""House numbers: which houses one on the map stands for, and which house a typed one means."""

from __future__ import annotations

import re
from collections.abc import Iterable
from functools import lru_cache

from .spelling import PUNCTUATION, words_of

_TWO_PARTS = re.compile(r"(\d{1,6})[^\W\d]?([-/])(\d{1,6})[^\W\d]?")
_WIDEST_RANGE = 100
_WIDEST_RANGE_OF_BOTH_SIDES = 5
_WIDEST_TYPED_RANGE = 40
"""Before a street, a wider one such as 3-120 is a flat and its house, as in Canada."""


@lru_cache(maxsize=65_536)
def plain(number: str) -> str:
    """One form for "12 B", "12-b" and "12/B"."""
    if number.isdecimal():
        return number.lstrip("0") or "0"
    return re.sub(r"[-/](?=\D)", "", "".join(word for word in words_of(number) if word not in PUNCTUATION))


def digits_of(number: str) -> int | None:
    digits = re.match(r"\d{1,6}", number)
    return int(digits[0]) if digits else None


def range_of(number: str, step: int | None = None) -> range:
    """The houses of one such as 10-20, and none for any other. Unless a `step` is known, it is on one side."""
    parts = _TWO_PARTS.fullmatch(number)
    if not parts or parts[2] != "-":
        return range(0)
    first, last = int(parts[1]), int(parts[3])
    if step is None and (last - first) % 2:
        return range(first, last + 1) if last - first <= _WIDEST_RANGE_OF_BOTH_SIDES else range(0)
    return range(first, last + 1, step or 2) if last - first <= _WIDEST_RANGE else range(0)


def counts_by_blocks(numbers: Iterable[str]) -> bool:
    """Whether a street's numbers are a block's and a house's, as 90-15 is in Queens, and not ranges."""
    is_of_a_block = [bool(re.fullmatch(r"\d+-\d\d", number)) and not range_of(number) for number in numbers]
    return 2 * sum(is_of_a_block) >= len(is_of_a_block) > 0


def value_of(number: str, by_blocks: bool) -> int | None:
    """What puts houses in their order along a street."""
    parts = _TWO_PARTS.fullmatch(number)
    return 100 * int(parts[1]) + int(parts[3]) if by_blocks and parts else digits_of(number)


def house_in(number: str, flat_comes_first: bool) -> str:
    """The house of a typed number with two parts: a range's first, or the part that is not the flat."""
    if flat_comes_first and "/" in number:
        return house_in(number.partition("/")[2], flat_comes_first)
    parts = _TWO_PARTS.fullmatch(number)
    if not parts:
        return re.split("[-/]", number)[0]
    first, second = re.split("[-/]", number)
    is_range = int(parts[3]) - int(parts[1]) <= _WIDEST_TYPED_RANGE
    return second if flat_comes_first and not is_range else first
