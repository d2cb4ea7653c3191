"""A place that an address may mean."""

from __future__ import annotations

from enum import Enum
from typing import NamedTuple

from .index import House

DOOR_METRES = 20
"""Even a house that is on the map may have its door this far from its point."""
CUT_STREET_METRES = 1000
"""The least doubt about a house that may be on a part of its street that the extract lacks."""


class Fit(Enum):
    """How well the map bears out that the house is on this street."""

    MAPPED = "the map has it"
    EXPECTED = "its number is one that the street should have"
    UNKNOWN = "nothing speaks for it or against it"
    BEYOND = "its number would lie well beyond the street's end"


class Spot(NamedTuple):
    point: complex
    how: str
    """A word of `address_match`."""
    metres: float
    """How far off it may be. The benchmark counts how many are nearer."""
    fit: Fit
    remark: str = ""
    house: House | None = None
