"""The town and the postcode among the words of an address."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from .spelling import is_number, is_postcode, word_at
from .towns import Area, Towns
from .vocabulary import BEFORE_TOWN, NO_TOWNS, TOWN_ENDINGS

_SHORTEST_TOWN = 4
"""A shorter word, such as MD or CH, is taken for a state or a country."""


class TypedAreas(NamedTuple):
    towns: list[Area]
    """Districts too."""
    postcodes: list[Area]
    has_unknown_town: bool
    has_unknown_postcode: bool

    @property
    def known(self) -> list[Area]:
        return [*self.towns, *self.postcodes]


def areas_among(towns: Towns, words: Sequence[str], street_at: int) -> TypedAreas:
    """`words` has commas in place of the street and its number. Before those, an unknown word may be a firm's name."""
    areas, has_unknown_town, has_unknown_postcode, is_remark, at = list[Area](), False, False, False, 0
    while at < len(words):
        word, before = words[at], word_at(words, at - 1)
        is_remark = word in NO_TOWNS or (is_remark and word != ",")
        end, found = towns.named_from(words, at) or (at + 1, towns.spelt_like(word))
        if found:
            areas += found
            # The map has the border of such a town, and nothing else that says where it is.
            has_unknown_town |= all(area.role == "bordering" for area in found)
        elif _is_postcode(towns, word):
            has_unknown_postcode |= not is_remark
        elif before in BEFORE_TOWN or (at < street_at and word.endswith(TOWN_ENDINGS) and before != "#"):
            has_unknown_town = True
        elif word.isalpha() and len(word) >= _SHORTEST_TOWN and not is_remark:
            has_unknown_town |= at > street_at or _is_postcode(towns, before)
        at = end
    return TypedAreas(
        towns=[area for area in areas if area.role in ("town", "district")],
        postcodes=[area for area in areas if area.role == "postcode"],
        has_unknown_town=has_unknown_town,
        has_unknown_postcode=has_unknown_postcode,
    )


def _is_postcode(towns: Towns, word: str) -> bool:
    return is_postcode(word) or (
        is_number(word) and (towns.may_be_a_postcode(word) or (len(word) == 4 and word.isdecimal()))
    )
