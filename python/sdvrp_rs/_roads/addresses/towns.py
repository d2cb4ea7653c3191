"""Which town and postcode a place has. Few houses say, and an extract's borders are often cut, so nearness decides."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from ..._model.travel import KM_A_DEGREE
from .index import Spot
from .spelling import key_of, words_of

_REACH_KM = {"town": 15.0, "postcode": 5.0, "district": 1.5}


class Area(NamedTuple):
    role: str
    """town, district, postcode or region."""
    key: str


def km_between(one: Spot, lat: Any, lon: Any) -> Any:
    return KM_A_DEGREE * np.hypot(lat - one.lat, (lon - one.lon) * math.cos(math.radians(one.lat)))


class Towns:
    def __init__(self, points: Sequence[tuple[str, str, float, float]]) -> None:
        """`points` are in order of latitude."""
        self._key = cache(lambda name: key_of(words_of(name)))
        self.by_key: dict[str, list[Area]] = {}
        self._names: dict[str, list[str]] = defaultdict(list)
        places: dict[str | Area, list[tuple[float, float]]] = defaultdict(list)
        for role, name, lat, lon in points:
            area = Area(role, self._key(name))
            if area not in places:
                self.by_key.setdefault(area.key, []).append(area)
            self._names[role].append(name)
            places[role].append((lat, lon))
            places[area].append((lat, lon))
        self._places = {owner: np.array(own).T.copy() for owner, own in places.items()}
        self.name_at = cache(self._name_at)

    def _name_at(self, spot: Spot, role: str = "town") -> str:
        """The spot's own town or postcode, or else the nearest within reach."""
        if (own := spot.town if role == "town" else spot.postcode) or role not in self._places:
            return own
        lat, lon = self._places[role]
        low, high = np.searchsorted(lat, [spot.lat + side * _REACH_KM[role] / KM_A_DEGREE for side in (-1, 1)])
        km = km_between(spot, lat[low:high], lon[low:high])
        return self._names[role][low + km.argmin()] if len(km) and km.min() <= _REACH_KM[role] else ""

    def km_to(self, spot: Spot, area: Area) -> float:
        return float(km_between(spot, *self._places[area]).min())

    def holds(self, area: Area, spot: Spot) -> bool:
        if self.km_to(spot, area) > _REACH_KM[area.role]:
            return False
        return area.role == "district" or self._key(self.name_at(spot, area.role)) == area.key
