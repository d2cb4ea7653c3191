"""Names that differ by a slip of the keys."""

from __future__ import annotations

import re

from rapidfuzz import process
from rapidfuzz.distance import OSA

_LETTERS_FOR_SLIPS = (5, 10)
"""The lengths from which a name may have one slip, and two."""
MOST_SLIPS = len(_LETTERS_FOR_SLIPS)


def keys_near(key: str, keys: list[str]) -> dict[str, int]:
    """Each with its number of slips. A slip never changes a number: 25th Street is not 26th Street."""
    allowed = sum(len(key) >= least for least in _LETTERS_FOR_SLIPS)
    found = process.extract(key, keys, scorer=OSA.distance, score_cutoff=allowed, limit=None) if allowed else []
    return {each: int(slips) for each, slips, _ in found if re.findall(r"\d+", each) == re.findall(r"\d+", key)}


def has_other_number(key: str, other: str) -> bool:
    """Keys have digits for numbers that are spelt out too, so II is no slip for III."""
    numbers = re.findall(r"\d+", key), re.findall(r"\d+", other)
    return all(numbers) and numbers[0] != numbers[1]
