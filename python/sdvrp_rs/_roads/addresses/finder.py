"""Choosing the place of each address, and saying how sure that is."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from contextlib import closing
from functools import lru_cache
from statistics import median
from typing import NamedTuple

from ..extract import Extract
from .index import Index, Spot
from .parsing import Parsed, Parser
from .spelling import words_of
from .towns import Area, Towns, km_between

_SAME_PLACE_KM = 0.15
_ACROSS_A_BORDER_KM = 1.0
"""Borders are only estimated, so a house this near to the stated town's part of a street may well be the one."""
_MOST_SPOTS_ASKED = 200


class Found(NamedTuple):
    lat: float
    lon: float
    address: str
    """As the map has it."""
    match: str
    """One of `ADDRESS_MATCHES`."""
    remark: str


class Unknown(NamedTuple):
    nearest_names: list[str]


def find_all(
    extract: Extract, addresses: Mapping[str, str], known: Sequence[tuple[float, float]]
) -> dict[str, Found | Unknown]:
    """By id. Of places that fit alike, the one nearest to the other stops wins; those have the `known` lat and lon."""
    with closing(Index(extract)) as index:
        towns = Towns(index.areas())
        parser = Parser(index, towns)
        parsed = {address: parser.parsed(address) for address in dict.fromkeys(addresses.values())}
        choices = {text: _Choice(index, towns, each) for text, each in parsed.items() if each.slips}
        points = [*known, *((c.spots[0].lat, c.spots[0].lon) for c in choices.values() if c.is_one_place)]
        centre = (median(lat for lat, _ in points), median(lon for _, lon in points)) if points else None
        results = {
            text: choices[text].found(centre) if each.slips else Unknown(parser.nearest_names(each.typed_street))
            for text, each in parsed.items()
        }
    return {name: results[address] for name, address in addresses.items()}


class _Choice:
    """The spots that fit one address best."""

    def __init__(self, index: Index, towns: Towns, parsed: Parsed) -> None:
        self._towns, self._parsed = towns, parsed
        everywhere = {spot: slips for key, slips in parsed.slips.items() for spot in index.spots(key)}
        local, self._is_in_town = self._in_town(list(everywhere))
        houses = [spot for spot in everywhere if parsed.number and _plain(spot.number) == _plain(parsed.number)]
        if houses and local and set(local).isdisjoint(houses):
            houses = [h for h in houses if any(km_between(h, s.lat, s.lon) < _ACROSS_A_BORDER_KM for s in local)]
            self._is_in_town &= not houses
        elif local:
            houses = [house for house in houses if house in local]
        fitting = houses or local
        fewest = min(everywhere[spot] for spot in fitting)
        self.spots = [spot for spot in fitting if everywhere[spot] == fewest]
        self._street = [spot for spot in local if everywhere[spot] == fewest]
        self._is_house, self._is_respelt = bool(houses), fewest > 0
        self.is_one_place = self._is_house and not self._far_from(self.spots[0], self.spots)

    def _in_town(self, spots: list[Spot]) -> tuple[list[Spot], bool]:
        """Those in the stated town and postcode, or else in one of them, or else the nearest; and whether any is."""
        areas = self._parsed.areas
        if not areas:
            return spots, True
        fits = {spot: {area.role == "postcode" for area in areas if self._towns.holds(area, spot)} for spot in spots}
        # A town's name counts for more than a postcode, of which the map knows little.
        scores = {spot: 2 * (False in fit) + (True in fit) for spot, fit in fits.items()}
        names = [area for area in areas if area.role != "postcode"]
        if best := max(scores.values()):
            has_number = {s for s in spots if s.number and _plain(s.number) == _plain(self._parsed.number)}
            kept = [s for s in spots if scores[s] == best or (scores[s] >= 2 and s in has_number and not s.postcode)]
            return kept, best >= 2 or not names
        km = {spot: self._km_to(spot, names or areas) for spot in spots}
        nearest = min(km.values())
        return [spot for spot in spots if km[spot] <= nearest + _ACROSS_A_BORDER_KM], False

    def _km_to(self, spot: Spot, areas: list[Area]) -> float:
        return min(self._towns.km_to(spot, area) for area in areas)

    @staticmethod
    def _far_from(chosen: Spot, spots: list[Spot], km: float = _SAME_PLACE_KM) -> list[Spot]:
        return [spot for spot in spots[:_MOST_SPOTS_ASKED] if km_between(chosen, spot.lat, spot.lon) > km]

    def found(self, centre: tuple[float, float] | None) -> Found:
        spot = min(self.spots, key=lambda spot: km_between(spot, *centre)) if centre else self.spots[0]
        town = self._towns.name_at(spot)
        if not self._is_house:
            spot = self._on_the_street(
                [s for s in self.spots if s.street == spot.street and self._towns.name_at(s) == town]
            )
        name = f"{spot.street} {spot.number}" if self._is_house else spot.street
        rivals = self._far_from(spot, self.spots) if self._is_house else []
        # With no town given, the house that is meant may be on a street of that name elsewhere, and not on the map.
        elsewhere = [] if self._parsed.areas else self._far_from(spot, self._street, _ACROSS_A_BORDER_KM)
        others = sorted({self._towns.name_at(other) for other in (*rivals, *elsewhere)} - {town, ""})
        doubts = {
            "street": "" if self._is_house else _lacking(self._parsed.number, spot),
            "town": self._doubt_about_the_town(others, bool(rivals)),
            "spelling": "the street's name is not quite the one given" * self._is_respelt,
        }
        match = next((kind for kind, doubt in doubts.items() if doubt), "exact")
        remark = "; ".join(filter(None, doubts.values()))
        return Found(round(spot.lat, 7), round(spot.lon, 7), ", ".join(filter(None, (name, town))), match, remark)

    def _doubt_about_the_town(self, others: list[str], has_rivals: bool) -> str:
        if not self._is_in_town:
            return "it does not seem to be in the town or postcode given"
        if others:
            return f"there is such a street in {', '.join(others[:3])}{' and more' * (len(others) > 3)} too"
        if has_rivals:
            return "the map has that address in several places"
        return "the map does not know the town or postcode given" * self._parsed.has_unknown_place

    def _on_the_street(self, spots: list[Spot]) -> Spot:
        """The house with the nearest number, on the same side if that is about as near, or else the street's middle."""
        wanted = _digits(self._parsed.number)
        if wanted and (houses := [spot for spot in spots if _digits(spot.number)]):
            return min(houses, key=lambda spot: (gap := abs(_digits(spot.number) - wanted)) + 4 * (gap % 2))
        middle = median(spot.lat for spot in spots), median(spot.lon for spot in spots)
        return min(spots, key=lambda spot: km_between(spot, *middle))._replace(number="")


def _lacking(number: str, spot: Spot) -> str:
    cause = f"the map has no number {number} there" if number else "no house number is given"
    return f"{cause}, so it is put " + (f"at number {spot.number}" if spot.number else "in the middle of the street")


@lru_cache(maxsize=4096)
def _plain(number: str) -> str:
    return "".join(words_of(number))


def _digits(number: str) -> int:
    return int(digits[0]) if (digits := re.match(r"\d{1,6}", number)) else 0
