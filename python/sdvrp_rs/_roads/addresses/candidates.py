"""All the places that one address may mean."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np

from .geometry import Points, middle_of, nearest, reach
from .grid import Grid
from .index import Index
from .names import Likeness
from .neighbours import by_neighbours
from .numbers import house_in
from .parsing import Mention, Parsed
from .spots import CUT_STREET_METRES, DOOR_METRES, Fit, Spot
from .streets import Street, Stretch, streets_named, stretches_of
from .towns import Area, Towns

_MOST_STREETS = 12
"""Of a name that many towns have, only those nearest to the town given, or to the other stops, are tried."""
_BEYOND_A_TOWNS_NUMBERS = 400
"""Where numbers begin again in each town, they seldom get this high."""
_SURE_METRES = 60
"""Parallel streets cannot improve on a place that is this sure."""
_OFF_METRES = 300
"""A mapped house that is further than this from its street is in doubt."""
_FRONTAGE_METRES = 25
_MEETING_METRES = 40
_NEAR_MISS_METRES = 200
_OTHER_CORNER_METRES = 200
_BESIDE_A_STREET_METRES = 100
_POSTCODE_BORDER_METRES = 100
_BORDER_METRES = 300


class Candidate(NamedTuple):
    spot: Spot
    label: str
    """The street and number, or the name of the place."""
    town: str
    likeness: Likeness
    number: str = ""
    is_former_name: bool = False
    is_off_its_street: bool = False
    """Whether the map has the house so far from its street that a mapper may have slipped."""


class Candidates:
    def __init__(self, index: Index, towns: Towns) -> None:
        self._index, self._towns, self._grid = index, towns, Grid(index)
        self._streets = cache(lambda key: streets_named(index, key))
        self._stretches = cache(lambda street: stretches_of(street, towns))
        self._whole = cache(lambda street: Stretch(street, "", street.points, street.houses))

    def only_place(self, parsed: Parsed) -> complex | None:
        """Roughly where an address is, if just one street has its name."""
        streets = [street for mention in parsed.mentions for key in mention.streets for street in self._streets(key)]
        return complex(streets[0].points[0]) if len(streets) == 1 else None

    def of(self, parsed: Parsed, centre: complex | None) -> list[Candidate]:
        """A house's number says more than a corner, and a corner more than a name or a street alone."""
        on_streets = [
            each for mention in parsed.mentions for each in self._on_streets(mention, parsed.areas.known, centre)
        ]
        houses = [each for each in on_streets if each.number]
        corners = next(filter(None, (list(self._corners(*pair)) for pair in parsed.corners)), [])
        places = list(self._places(parsed))
        if any(each.spot.metres <= _SURE_METRES for each in houses):
            return houses
        if corners:
            return corners
        streets = [street for mention in parsed.mentions for street, _ in self._named(mention)]
        if beside := [place for place in places if _is_beside(place, streets, houses)]:
            return beside
        is_street_meant = any(mention.name.kind or mention.number.text for mention in parsed.mentions)
        if on_streets and (is_street_meant or not places):
            return on_streets
        # Beside a street that the map lacks, a place of that name is another branch.
        return [] if parsed.unknown_street and parsed.unknown_street.name.kind else places

    def _named(self, mention: Mention) -> list[tuple[Street, Likeness]]:
        return [(street, fit) for key, fit in mention.streets.items() for street in self._streets(key)]

    def _on_streets(self, mention: Mention, areas: list[Area], centre: complex | None) -> Iterator[Candidate]:
        def distance(street: Street) -> float:
            point = complex(street.points[0])
            return sum(self._towns.metres_to(area, point) for area in areas) if areas else abs(point - (centre or 0))

        named = self._named(mention)
        if len(named) > _MOST_STREETS:
            named = sorted(named, key=lambda pair: distance(pair[0]))[:_MOST_STREETS]
        for street, likeness in named:
            number = _number_on(street, mention)
            for stretch in self._numbered_as_one(street, number):
                for spot in map(self._allowing_for_grounds, self._spots(stretch, number, areas)):
                    shown = spot.house.number if spot.house and not spot.house.other_numbers else number
                    label = f"{street.name} {shown}".strip()
                    town = (spot.house and spot.house.town) or stretch.town or self._towns.town_at(spot.point)
                    is_off = bool(spot.house) and abs(nearest(street.points, spot.point) - spot.point) > _OFF_METRES
                    yield Candidate(spot, label, town, likeness, number, street.is_former_name, is_off)

    def _numbered_as_one(self, street: Street, number: str) -> list[Stretch]:
        """A street that runs through several towns is taken whole where its numbers do not begin again in each."""
        stretches, value = self._stretches(street), street.value_of(number)
        if len(stretches) == 1 or value is None:
            return stretches
        whole = self._whole(street)
        return [whole] if value >= _BEYOND_A_TOWNS_NUMBERS or self._grid.spots(whole, value) else stretches

    def _spots(self, stretch: Stretch, number: str, areas: list[Area]) -> list[Spot]:
        if houses := [house for house in stretch.street.houses_numbered(number) if house in stretch.houses]:
            return [Spot(house.point, "exact", DOOR_METRES, Fit.MAPPED, house=house) for house in houses]
        value = stretch.street.value_of(number)
        own = None if value is None else by_neighbours(stretch, value)
        if own and own.metres <= _SURE_METRES:
            return [own]
        from_the_grid = [] if value is None else self._grid.spots(stretch, value)
        if own and from_the_grid:
            return [_surer(own, spot) for spot in from_the_grid]
        if own or from_the_grid:
            return [own] if own else from_the_grid
        spot = self._somewhere_on(stretch, number, areas)
        if value is not None and (stretch.numbered or self._grid.has_only_other_numbers(stretch, value)):
            remark = "in the middle of the street, since the numbers there are nowhere near that one"
            spot = spot._replace(metres=max(spot.metres, CUT_STREET_METRES), fit=Fit.BEYOND, remark=remark)
        return [spot]

    def _allowing_for_grounds(self, spot: Spot) -> Spot:
        """On the edge of a park or a hospital, the door may be far inside, unless the neighbours are close."""
        if spot.house or spot.metres <= _SURE_METRES:
            return spot
        for name, middle, outline in self._index.grounds_around(spot.point, _FRONTAGE_METRES):
            is_on_its_edge = abs(outline.locate(spot.point)[1]) <= _FRONTAGE_METRES
            if is_on_its_edge and (metres := abs(middle - spot.point)) > spot.metres:
                return spot._replace(metres=metres, remark=f"{spot.remark}, on the edge of {name}")
        return spot

    def _somewhere_on(self, stretch: Stretch, number: str, areas: list[Area]) -> Spot:
        """In the middle of the street, or of its part in the postcode or district that is given."""
        points, where = stretch.points, "the street"
        for area in (area for area in areas if area.role != "town"):
            outside = np.array([self._towns.metres_outside(area, point) for point in points.tolist()])
            if 0 < (is_inside := outside <= _POSTCODE_BORDER_METRES).sum() < len(points):
                points, where = points[is_inside], f"the street's part in that {area.role}"
        point = middle_of(points)
        # Borders are only estimated, so the house may lie somewhat past them.
        metres = DOOR_METRES + min(reach(stretch.street.points, point), reach(points, point) + _BORDER_METRES)
        if stretch.street.is_cut or not stretch.street.ways:
            metres = max(metres, CUT_STREET_METRES)
        cause = "the map has no numbers there" if number else "no house number is given"
        return Spot(point, "street", metres, Fit.UNKNOWN, f"{cause}, so it is put in the middle of {where}")

    def _corners(self, one: Mention, other: Mention) -> Iterator[Candidate]:
        """That two streets meet bears out their names, however they are spelt."""
        for (first, first_fit), (second, second_fit) in product(self._named(one), self._named(other)):
            if first.name == second.name or not (first.ways and second.ways):
                continue
            is_as_typed = {first_fit, second_fit} <= {Likeness.SAME, Likeness.LACKS_DIRECTION}
            for point, gap in _meetings(first.points, second.points):
                is_met = gap <= _MEETING_METRES
                remark = "" if is_met else "where the two streets come nearest, since they do not meet"
                metres = 2 * DOOR_METRES if is_met else 2 * gap
                yield Candidate(
                    Spot(point, "corner", metres, Fit.MAPPED if is_met else Fit.UNKNOWN, remark),
                    f"{first.name} & {second.name}",
                    self._towns.town_at(point),
                    Likeness.SAME if is_as_typed else Likeness.SHORTER_OR_LONGER,
                    is_former_name=first.is_former_name or second.is_former_name,
                )

    def _places(self, parsed: Parsed) -> Iterator[Candidate]:
        for place, likeness in parsed.places:
            spot = Spot(place.point, "place", DOOR_METRES + place.metres, Fit.MAPPED)
            yield Candidate(spot, place.name, self._towns.town_at(place.point), likeness)


def _number_on(street: Street, mention: Mention) -> str:
    """What the typed number means on this street, whose own numbers show how they are written there."""
    number, is_first, doubtful = mention.number
    if not number:
        value, values = street.value_of(doubtful), (street.value_of(house.number) or 0 for house in street.houses)
        return doubtful if value and any(abs(own - value) <= value / 10 for own in values) else ""
    if street.houses_numbered(number) or street.counts_by_blocks:
        return number
    if not is_first and street.houses_numbered(without_flat := number.rpartition("-")[0]):
        return without_flat
    if street.has_conscription_numbers and "/" in number:
        return number.partition("/")[2]
    if is_first and not mention.name.is_kind_last and "/" in number:
        # In Vietnam, 25/8 is a house in the alley beside number 25.
        return number
    return house_in(number, flat_comes_first=is_first and mention.name.is_kind_last)


def _surer(own: Spot, from_the_grid: Spot) -> Spot:
    """Where the two are further apart than both allow, neither is as sure as it seems."""
    surer, other = sorted((own, from_the_grid), key=lambda spot: spot.metres)
    fit = Fit.EXPECTED if Fit.EXPECTED in (own.fit, from_the_grid.fit) and surer.fit != Fit.BEYOND else surer.fit
    return surer._replace(metres=max(surer.metres, abs(own.point - from_the_grid.point) - other.metres), fit=fit)


def _meetings(one: Points, other: Points) -> Iterator[tuple[complex, float]]:
    """The points at which two streets meet, or else come nearest, each with the gap between them."""
    one = one[np.abs(one - other.mean()) <= reach(other, other.mean()) + _NEAR_MISS_METRES]
    gaps = np.array([np.abs(other - point).min() for point in one])
    most = _NEAR_MISS_METRES
    while len(one) and gaps.min() <= most:
        point = complex(one[gaps.argmin()])
        yield (point + nearest(other, point)) / 2, float(gaps.min())
        is_elsewhere = np.abs(one - point) > _OTHER_CORNER_METRES
        one, gaps, most = one[is_elsewhere], gaps[is_elsewhere], DOOR_METRES


def _is_beside(place: Candidate, streets: list[Street], houses: list[Candidate]) -> bool:
    """Whether a named place is on the street that is given too, and says more than the house number does."""
    point, metres = place.spot.point, place.spot.metres
    if not any(abs(nearest(street.points, point) - point) <= metres + _BESIDE_A_STREET_METRES for street in streets):
        return False
    return not houses or any(
        metres < house.spot.metres and abs(house.spot.point - point) <= house.spot.metres + metres for house in houses
    )
