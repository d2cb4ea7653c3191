"""The field `address_match`: how a stop's address was found, and how far off its place may be."""

from __future__ import annotations

import re
from typing import Any

from .._base.errors import InputError, quote

FAR_METRES = 150
"""A stop that may be further off than this is warned of."""
NOT_FOUND = "unknown"
_SURE = ("exact", "chosen")
_DOUBTFUL = ("spelling", "town")
_ESTIMATED = ("between", "near", "grid", "corner", "place", "street")
_FORM = re.compile(r"([a-z]+)(?:, within (\d{1,9}) m)?")


def match_text(how: str, metres: int) -> str:
    return f"{how}, within {metres} m" if how in _ESTIMATED else how


def checked_match(name: str, value: Any) -> str:
    words = (*_SURE, *_ESTIMATED, *_DOUBTFUL, NOT_FOUND)
    form = _FORM.fullmatch(value) if isinstance(value, str) else None
    if not form or form[1] not in words:
        raise InputError(f"{name} must be one of {', '.join(words)}, not {quote(value)}")
    return form[0]


def doubt_in(match: str | None) -> str | None:
    """For a stop that may be far off, why: "spelling", "town", or "street" for any doubt about where on it."""
    form = _FORM.fullmatch(match or "")
    if not form or form[1] in (*_SURE, NOT_FOUND):
        return None
    if form[1] in _DOUBTFUL:
        return form[1]
    # Earlier releases wrote "street" with no distance.
    return "street" if form[2] is None or int(form[2]) > FAR_METRES else None


def is_estimated(match: str | None) -> bool:
    """Whether the place came from the map, and is not simply the house itself."""
    return match not in (None, NOT_FOUND, *_SURE)
