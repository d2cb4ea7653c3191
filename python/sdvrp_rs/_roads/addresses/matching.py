"""The streets and places on the map that a typed name may mean."""

from __future__ import annotations

from functools import cache

from rapidfuzz import process
from rapidfuzz.distance import OSA

from .index import Index, Place
from .names import Likeness, Name, has_other_direction, likeness, name_in
from .slips import MOST_SLIPS, has_other_number, keys_near

_NEAREST_NAMES = 3


class Matcher:
    """Streets are given by their keys, each with how the typed name differs from it."""

    def __init__(self, index: Index) -> None:
        self._index, self._spellings = index, list(index.keys_by_spelling)
        self.streets, self.streets_with_slips = cache(self._streets), cache(self._streets_with_slips)
        self.places = index.places

    def _name_of(self, key: str) -> Name:
        return name_in(self._index.names[key])

    def _streets(self, name: Name) -> dict[str, Likeness]:
        keys = (key for spelling in sorted(name.spellings) for key in self._index.keys_by_spelling.get(spelling, ()))
        return {key: fit for key in keys if (fit := likeness(name, self._name_of(key)))}

    def _streets_with_slips(self, name: Name) -> dict[str, Likeness]:
        """Those with the fewest. Another kind or direction counts too."""
        slips: dict[str, float] = {}
        for typed in dict.fromkeys(name.spelt_out):
            for spelling, count in keys_near(typed, self._spellings).items():
                for key in self._index.keys_by_spelling[spelling]:
                    mapped = self._name_of(key)
                    for_the_kind = 0 if name.kind == mapped.kind else 1 if name.kind and mapped.kind else 0.25
                    if count and spelling in mapped.spelt_out and not has_other_number(name.key, key):
                        own = count + for_the_kind + MOST_SLIPS * has_other_direction(name, mapped)
                        slips[key] = min(own, slips.get(key, own))
        fewest = min(slips.values(), default=0)
        return {key: Likeness.SLIP for key, count in slips.items() if count == fewest and int(count) <= MOST_SLIPS}

    def places_with_slips(self, key: str) -> list[Place]:
        return [place for near in keys_near(key, self._index.place_keys) for place in self._index.places(near)]

    def nearest_names(self, letters: str) -> list[str]:
        """Of the streets whose names are most like these letters."""
        found = process.extract(letters, self._spellings, scorer=OSA.normalized_distance, limit=30) if letters else []
        keys = (key for spelling, _, _ in found for key in self._index.keys_by_spelling[spelling])
        return list(dict.fromkeys(self._index.names[key] for key in keys))[:_NEAREST_NAMES]
