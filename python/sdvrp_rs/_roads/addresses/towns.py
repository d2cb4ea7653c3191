"""Which town and postcode a place has. Few houses say, and an extract's borders are often cut, so nearness decides."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from .geometry import Points
from .index import Index
from .slips import keys_near
from .spelling import key_of, words_of

LONGEST_NAME = 5
"""Of an area, in words."""
_REACH_METRES = {"town": 15_000, "postcode": 5000, "district": 1500}
_ALWAYS_POSTCODES = re.compile(r"\d\d-\d{3}|\d{3}-\d{4}|\d{4}-\d{3}|\d{5}-\d{3,4}|\d{5,6}|0\d{3}")


class Area(NamedTuple):
    role: str
    """town, district, postcode, region, or bordering for a town of which the map has only the border."""
    key: str


class Towns:
    def __init__(self, index: Index) -> None:
        areas, other_names = index.areas(), index.other_area_names()
        main_keys = {_key(other): _key(name) for role, other, name in other_names if role == "town"}
        # A house may name its town in one language, and the town's own node in two.
        self.key = cache(lambda name: main_keys.get(_key(name), _key(name)))
        self._by_key = defaultdict[str, list[Area]](list)
        """By the key of any of their names."""
        self._names = defaultdict[str, list[str]](list)
        points = defaultdict[str | Area, list[complex]](list)
        for role, name, point in areas:
            area = Area(role, self.key(name))
            if area not in points:
                self._by_key[area.key].append(area)
            self._names[role].append(name)
            points[role].append(point)
            points[area].append(point)
        for role, other, name in other_names:
            if all(area.role in ("region", "bordering") for area in self._by_key[_key(other)]):
                self._by_key[_key(other)].append(Area(role, self.key(name)))
        self._points: dict[str | Area, Points] = {owner: np.array(own) for owner, own in points.items()}
        self._keys_of_names = [key for key in self._by_key if key.isalpha()]
        self._northings = {role: self._points[role].imag.copy() for role in self._names}
        self._postcode_forms = {(len(code), code[:1]) for code in self._names["postcode"] if code.isdecimal()}

    def named(self, words: Sequence[str]) -> list[Area]:
        """The areas with this name. A United States postcode counts without its last four digits."""
        return self._by_key.get(_without_extension(key_of(words)), [])

    def named_from(self, words: Sequence[str], start: int) -> tuple[int, list[Area]] | None:
        """The end of the longest name of an area that starts there, and the areas of that name."""
        for end in range(min(start + LONGEST_NAME, len(words)), start, -1):
            if "," not in words[start:end] and (areas := self.named(words[start:end])):
                return end, areas
        return None

    def spelt_like(self, word: str) -> list[Area]:
        """The areas whose name differs from it by one slip."""
        near = keys_near(word, self._keys_of_names) if word.isalpha() else {}
        return next((self._by_key[key] for key, slips in near.items() if slips == 1), [])

    def may_be_a_postcode(self, number: str) -> bool:
        """For a number after a street's name: whether it looks like the map's postcodes, or like no house number."""
        is_like_the_maps = number.isdecimal() and len(number) > 3 and (len(number), number[0]) in self._postcode_forms
        return is_like_the_maps or bool(_ALWAYS_POSTCODES.fullmatch(number) or self.named([number]))

    def _nearest(self, point: complex, role: str) -> tuple[str, float]:
        """The name of the nearest area within reach, and the metres to it."""
        reach = _REACH_METRES[role]
        if role in self._northings:
            low, high = np.searchsorted(self._northings[role], [point.imag - reach, point.imag + reach])
            metres = np.abs(self._points[role][low:high] - point)
            if len(metres) and metres.min() <= reach:
                return self._names[role][low + metres.argmin()], float(metres.min())
        return "", reach

    def town_at(self, point: complex) -> str:
        return self._nearest(point, "town")[0]

    def has_postcodes_at(self, point: complex) -> bool:
        return bool(self._nearest(point, "postcode")[0])

    def metres_to(self, area: Area, point: complex) -> float:
        return float(np.abs(self._points[area] - point).min())

    def metres_outside(self, area: Area, point: complex) -> float:
        """How much further it is to the area than to the nearest of its sort. A district is taken as a circle."""
        within = _REACH_METRES["district"] if area.role == "district" else self._nearest(point, area.role)[1]
        return max(self.metres_to(area, point) - within, 0)


@cache
def _key(name: str) -> str:
    """Without what tells a town from its namesakes, as in "Frankfurt (Oder)"."""
    return _without_extension(key_of(words_of(name.partition(" (")[0])))


def _without_extension(key: str) -> str:
    return key[:5] if re.fullmatch(r"\d{5}-\d{4}", key) else key
