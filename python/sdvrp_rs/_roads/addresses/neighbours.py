"""Placing a house that the map lacks by the other houses of its own street."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import combinations, product
from statistics import median

from .geometry import nearest, reach
from .index import House
from .spots import CUT_STREET_METRES, DOOR_METRES, Fit, Spot
from .streets import Street, Stretch

Numbered = tuple[int, House]

_SETBACK_METRES = 60
"""A house that is further from the street's course is on a branch of it."""
_KERB_METRES = 10
_UNEVENNESS = 0.7
"""Plots differ in width. Midway between two houses, one may be off by half of this share of their distance."""
_LINE_UNEVENNESS = 0.15
"""The same on an interpolation line, which a mapper draws where the houses are evenly spread."""
_OTHER_SIDE_METRES = 60
"""Odd and even numbers need not keep pace."""
_METRES_A_NUMBER = 25
"""A generous guess, for a street that does not show its own."""
_LEAST_METRES_A_NUMBER = 0.15
_NUMBERS_AT_ONE_PLACE = 200
"""Numbers may jump by up to this at a cross street."""
_BEYOND_METRES = 400
_FURTHEST_NUMBERS = 1500
_MOST_NEIGHBOURS = 8


def by_neighbours(stretch: Stretch, value: int) -> Spot | None:
    """The surest of the ways to place that number."""
    street, numbered = stretch.street, stretch.numbered
    same_side = [pair for pair in numbered if pair[0] % 2 == value % 2]
    spots = [*_on_interpolation_lines(street, value), *_beside_its_namesakes(numbered, value)]
    if not spots:
        spots += _between(street, same_side, value)
        spots += [_from_both_sides(stretch, spot, value) for spot in _between(street, numbered, value)]
    if not spots and _closest(stretch, value):
        spots.append(_past_the_last(stretch, value))
    return min(spots, key=lambda spot: spot.metres, default=None)


def on_its_side(stretch: Stretch, point: complex, value: int) -> complex:
    """The nearest point of the street, moved to the kerb where the houses show which side has such numbers."""
    course = stretch.street.course
    if course is None:
        return point
    on_a_way = nearest(stretch.street.points, point)
    along, left = course.locate(point)
    is_on_the_course = abs(course.at(along) - on_a_way) <= DOOR_METRES and abs(left) <= _SETBACK_METRES
    if not is_on_the_course:
        return on_a_way
    closest = _closest(stretch, value)
    votes = sum(math.copysign(1, course.locate(house.point)[1]) * (-1) ** (own + value) for own, house in closest)
    side = math.copysign(_KERB_METRES, votes) if votes else 0
    return complex(course.at(along)) + 1j * side * course.heading(along)


def _closest(stretch: Stretch, value: int) -> list[Numbered]:
    """The few houses whose numbers are nearest, the nearest first."""
    within_reach = (pair for pair in stretch.numbered if abs(pair[0] - value) <= _FURTHEST_NUMBERS)
    return sorted(within_reach, key=lambda pair: abs(pair[0] - value))[:_MOST_NEIGHBOURS]


def _on_interpolation_lines(street: Street, value: int) -> Iterator[Spot]:
    for numbers, line in street.interpolations:
        if value in numbers and len(numbers) > 1:
            share = numbers.index(value) / (len(numbers) - 1)
            metres = DOOR_METRES + _LINE_UNEVENNESS * line.length * math.sqrt(share * (1 - share))
            remark = f"on the map's line from number {numbers[0]} to {numbers[-1]}"
            yield Spot(complex(line.at(share * line.length)), "between", metres, Fit.MAPPED, remark)


def _beside_its_namesakes(numbered: Sequence[Numbered], value: int) -> Iterator[Spot]:
    """Number 3b is beside 3 or 3a."""
    if houses := [house for own, house in numbered if own == value]:
        metres = 2 * DOOR_METRES + max(abs(house.point - houses[0].point) for house in houses)
        yield Spot(houses[0].point, "near", metres, Fit.MAPPED, f"at number {houses[0].number}")


def _between(street: Street, numbered: Sequence[Numbered], value: int) -> Iterator[Spot]:
    """Between the next numbers below and above."""
    lower, higher = [pair for pair in numbered if pair[0] < value], [pair for pair in numbered if pair[0] > value]
    if not (lower and higher):
        return
    pairs = product((pair for pair in lower if pair[0] == lower[-1][0]), (p for p in higher if p[0] == higher[0][0]))
    below, above = min(pairs, key=lambda both: abs(both[0][1].point - both[1][1].point))
    if above[0] - below[0] > max(abs(above[1].point - below[1].point) / _LEAST_METRES_A_NUMBER, _NUMBERS_AT_ONE_PLACE):
        # One of the two numbers must be a mapper's slip.
        return
    point, metres = _interpolated(street, below, above, value)
    yield Spot(point, "between", metres, Fit.EXPECTED, f"between numbers {below[1].number} and {above[1].number}")


def _interpolated(street: Street, below: Numbered, above: Numbered, value: int) -> tuple[complex, float]:
    """Along the street's course, as far from it as the two are. Also how far off that may be."""
    share = (value - below[0]) / (above[0] - below[0])
    start, end = below[1].point, above[1].point
    point, distance = start + share * (end - start), abs(end - start)
    if course := street.course:
        (first, first_left), (last, last_left) = course.locate(start), course.locate(end)
        if max(abs(first_left), abs(last_left)) <= _SETBACK_METRES:
            along, left = first + share * (last - first), first_left + share * (last_left - first_left)
            point = complex(course.at(along)) + 1j * left * course.heading(along)
            distance = max(distance, abs(last - first))
    return point, DOOR_METRES + _UNEVENNESS * distance * math.sqrt(share * (1 - share))


def _from_both_sides(stretch: Stretch, spot: Spot, value: int) -> Spot:
    return spot._replace(point=on_its_side(stretch, spot.point, value), metres=spot.metres + _OTHER_SIDE_METRES)


def _past_the_last(stretch: Stretch, value: int) -> Spot:
    """For a number above or below all that the map has: on from the nearest, at the pace of those before it."""
    closest = _closest(stretch, value)
    (own, house), course = closest[0], stretch.street.course
    other_side = _OTHER_SIDE_METRES if (own + value) % 2 else 0.0
    pace = _pace(stretch.street, closest)
    setback = abs(course.locate(house.point)[1]) if course else 0
    if course is None or pace is None or setback > _SETBACK_METRES:
        across = max(other_side, 2 * setback) if other_side else 0
        metres = 2 * DOOR_METRES + across + _METRES_A_NUMBER * abs(value - own)
        metres = at_most_the_street(stretch, house.point, metres)
        return Spot(house.point, "near", metres, Fit.UNKNOWN, f"at number {house.number}")
    ahead = pace * (value - own)
    along = course.locate(house.point)[0] + ahead
    beyond = max(-along, along - course.length, 0)
    point = on_its_side(stretch, complex(course.at(along)), value)
    # The fewer numbers the pace was taken from, the less it says about those further on.
    doubt = 0.5 + min(abs(value - own) / (abs(closest[-1][0] - own) or 1), 10) / 10
    metres = 2 * DOOR_METRES + other_side + doubt * abs(ahead)
    remark = f"judged from number {house.number}"
    if beyond > max(_BEYOND_METRES, abs(ahead) / 2):
        return Spot(point, "near", metres, Fit.BEYOND, f"at the street's end, {remark}")
    return Spot(point, "near", at_most_the_street(stretch, point, metres + beyond), Fit.UNKNOWN, remark)


def _pace(street: Street, numbered: Sequence[Numbered]) -> float | None:
    """Metres along the course for each number, as the median over pairs of houses on one side."""
    if street.course is None:
        return None
    along = [(own, street.course.locate(house.point)[0]) for own, house in numbered]
    pairs = [(one, other) for one, other in combinations(along, 2) if one[0] != other[0]]
    pairs = [(one, other) for one, other in pairs if (one[0] + other[0]) % 2 == 0] or pairs
    paces = [(one[1] - other[1]) / (one[0] - other[0]) for one, other in pairs]
    return median(paces) if paces and abs(median(paces)) >= _LEAST_METRES_A_NUMBER else None


def at_most_the_street(stretch: Stretch, point: complex, metres: float) -> float:
    """A house cannot be further off than the street's far end, which the extract may lack."""
    street = stretch.street
    unknown_part = CUT_STREET_METRES if street.is_cut or not street.ways else 0
    return min(metres, DOOR_METRES + reach(street.points, point) + unknown_part)
