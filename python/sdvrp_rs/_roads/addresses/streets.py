"""The streets of one name, each with its course and its houses."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from .geometry import Line, Points, cell_of, course_of, groups_of
from .index import House, Index, Interpolation, Way
from .numbers import counts_by_blocks, plain, range_of, value_of
from .towns import Towns

_CELL_METRES = 600
"""Pieces of one name are one street if they lie in cells of this size that touch."""


@dataclass(eq=False)
class Street:
    """It has no ways if the map has only houses with this name, as for a hamlet's."""

    key: str
    ways: list[Way] = field(default_factory=list)
    houses: list[House] = field(default_factory=list)
    interpolations: list[Interpolation] = field(default_factory=list)

    @cached_property
    def name(self) -> str:
        return self.ways[0].name if self.ways else self.houses[0].street

    @cached_property
    def is_former_name(self) -> bool:
        return bool(self.ways) and not any(self.key in way.keys for way in self.ways)

    @cached_property
    def is_cut(self) -> bool:
        return any(way.is_cut for way in self.ways)

    @cached_property
    def course(self) -> Line | None:
        return course_of([way.line for way in self.ways]) if self.ways else None

    @cached_property
    def points(self) -> Points:
        """All along its ways, or else those of its houses."""
        if self.ways:
            return np.concatenate([way.line.samples for way in self.ways])
        return np.array([house.point for house in self.houses])

    @cached_property
    def counts_by_blocks(self) -> bool:
        return counts_by_blocks(plain(house.number) for house in self.houses)

    @cached_property
    def has_conscription_numbers(self) -> bool:
        return any(house.other_numbers for house in self.houses)

    @cached_property
    def _houses_by_number(self) -> list[dict[str, list[House]]]:
        """By their own numbers, by those within their ranges, and by their other numbers."""
        own, within, other = (defaultdict[str, list[House]](list) for _ in range(3))
        for house in self.houses:
            own[plain(house.number)].append(house)
            for number in self.range_of(house):
                within[str(number)].append(house)
            for text in filter(None, house.other_numbers.split(";")):
                other[plain(text)].append(house)
        return [own, within, other]

    def houses_numbered(self, number: str) -> list[House]:
        return next((houses[number] for houses in self._houses_by_number if number and number in houses), [])

    def range_of(self, house: House) -> range:
        return range(0) if self.counts_by_blocks else range_of(plain(house.number), house.step)

    def value_of(self, number: str) -> int | None:
        return value_of(plain(number), self.counts_by_blocks)


@dataclass(eq=False)
class Stretch:
    """The part of a street that lies in one town. Numbers often begin again in the next."""

    street: Street
    town: str
    points: Points
    houses: list[House]

    @cached_property
    def numbered(self) -> list[tuple[int, House]]:
        """In the order of their numbers. A range counts as its middle."""
        found = []
        for house in self.houses:
            numbers = self.street.range_of(house)
            value = numbers[len(numbers) // 2] if numbers else self.street.value_of(house.number)
            if value is not None:
                found.append((value, house))
        return sorted(found, key=lambda pair: pair[0])


def streets_named(index: Index, key: str) -> list[Street]:
    """A house belongs to a street under any of the street's names."""
    ways = index.ways(key)
    keys = dict.fromkeys([key, *(other for way in ways for other in way.keys)])
    houses = {house: own for own in reversed(keys) for house in index.houses(own)}
    cells_of_ways = [{cell_of(point, _CELL_METRES) for point in way.line.samples.tolist()} for way in ways]
    cells = {cell_of(house.point, _CELL_METRES) for house in houses}.union(*cells_of_ways)
    group_of, streets = groups_of(cells), defaultdict[int, Street](lambda: Street(key))
    for way, own_cells in zip(ways, cells_of_ways, strict=True):
        streets[group_of[min(own_cells)]].ways.append(way)
    for house, own in houses.items():
        group = group_of[cell_of(house.point, _CELL_METRES)]
        if own == key or group in streets:
            streets[group].houses.append(house)
    for interpolation in (each for own in keys for each in index.interpolations(own)):
        if street := streets.get(group_of.get(cell_of(interpolation.line.points[0], _CELL_METRES), -1)):
            street.interpolations.append(interpolation)
    return list(streets.values())


def stretches_of(street: Street, towns: Towns) -> list[Stretch]:
    names: dict[str, str] = {}
    points, houses = defaultdict[str, list[complex]](list), defaultdict[str, list[House]](list)
    town_by_cell: dict[tuple[int, int], str] = {}

    def key_at(point: complex, stated: str = "") -> str:
        if not stated and (cell := cell_of(point, 100)) not in town_by_cell:
            town_by_cell[cell] = towns.town_at(point)
        town = stated or town_by_cell[cell]
        names.setdefault(towns.key(town), town)
        return towns.key(town)

    for house in street.houses:
        houses[key_at(house.point, house.town)].append(house)
    for point in street.points.tolist() if street.ways else ():
        points[key_at(point)].append(point)
    return [
        Stretch(street, town, np.array(points[key] or [house.point for house in houses[key]]), houses[key])
        for key, town in names.items()
    ]
