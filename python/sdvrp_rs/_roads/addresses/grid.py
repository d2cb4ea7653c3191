"""Placing a house by the numbers on parallel streets.

In many towns, above all in the Americas, a number tells the cross street: 3600 is as far east on every street. Whether
that holds around a street is judged from the map. At least three parallel streets must agree on it.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .geometry import nearest
from .index import Block, Index
from .names import name_in
from .neighbours import at_most_the_street, on_its_side
from .spots import Fit, Spot
from .streets import Street, Stretch

_REACH_METRES = 2000
_STRAIGHT_METRES = 70
_PARALLEL = np.cos(np.radians(44))
"""Wide enough for a diagonal street to borrow from the streets that it crosses at a slant."""
_SAME_DIRECTION = np.cos(np.radians(4))
_AXIS_METRES = 300
"""Streets within about this distance count alike for the grid's direction, and those further away for less."""
_ALONG_A_DIRECTION = 0.5
"""The cosine from which a street counts as running in the direction that its name has."""
_NUMBERS_A_BLOCK = 100
_MOST_NUMBERS_AWAY = 1200
_MOST_BLOCKS, _MOST_OF_A_HUNDRED = 30, 5
_FEWEST_STREETS = 3
_LEAST_AGREEMENT = 0.6
_PACES = (0.2, 5.0)
"""The least and the most metres for each number."""
# A block's evidence is off by some metres, by a share of its distance across, and by some for each number in between.
_BLOCK_METRES, _SHARE_ACROSS, _METRES_A_NUMBER = 40, 0.08, 0.2
_WEIGHT_PAST_AN_END = 2
"""A block past the street's end may lie where the numbers run the other way, so that distance counts for more."""
_BEYOND_METRES = 250


class _Evidence(NamedTuple):
    """The blocks on streets that are parallel to one straight part of a street, as arrays."""

    streets: NDArray[Any]
    numbers: NDArray[Any]
    along: NDArray[Any]
    """Metres from the part's start, in its direction."""
    across: NDArray[Any]
    """Metres from the part, along the cross streets."""
    leaning: NDArray[Any]
    """How far the direction in the street's name points along the part: from -1 to 1, and 0 without one."""

    def only(self, chosen: Any) -> _Evidence:
        return _Evidence(*(column[chosen] for column in self))


class _Estimate(NamedTuple):
    along: float
    metres: float
    """How far off that may be."""


class Grid:
    def __init__(self, index: Index) -> None:
        self._index = index
        self._ways, self._heading = cache(index.ways), cache(self._heading_at)
        self._evidence = cache(self._evidence_beside)
        self._parts = cache(_straight_parts)

    def spots(self, stretch: Stretch, value: int) -> list[Spot]:
        """There are two where the numbers rise in both directions from a line that the street crosses."""
        street = stretch.street
        if value < _NUMBERS_A_BLOCK and not name_in(street.name).directions:
            return []
        spots = [min(own, key=lambda spot: spot.metres) for own in self._by_direction(stretch, value) if own]
        spots = [spot for spot in spots if spot.fit != Fit.BEYOND] or spots
        return [spot for spot in spots if spot.metres <= 2 * min(other.metres for other in spots)]

    def has_only_other_numbers(self, stretch: Stretch, value: int) -> bool:
        """Whether the nearest parallel streets are in other thousands, as they are for 100 at the 6000 block."""
        parts = (self._evidence(*part) for part in self._parts(stretch.street))
        numbers = np.concatenate([[], *(own.numbers[np.argsort(own.across)[:_MOST_OF_A_HUNDRED]] for own in parts)])
        is_other = abs(numbers - value) > _MOST_NUMBERS_AWAY
        return bool(len(numbers) >= _FEWEST_STREETS and is_other.mean() >= _LEAST_AGREEMENT)

    def _by_direction(self, stretch: Stretch, value: int) -> Iterator[list[Spot]]:
        for sign in (1, -1):
            spots = (self._spot(stretch, part, sign, value) for part in self._parts(stretch.street))
            yield [spot for spot in spots if spot]

    def _spot(self, stretch: Stretch, part: tuple[complex, complex], sign: int, value: int) -> Spot | None:
        """If the numbers rise along the part, for a `sign` of 1, or else against it."""
        start, end = part
        heading = (end - start) / abs(end - start)
        if sign * _leaning(stretch.street.name, heading) < -_ALONG_A_DIRECTION:
            return None
        evidence = self._evidence(start, end)
        is_usable = sign * evidence.leaning >= -_ALONG_A_DIRECTION
        evidence = evidence.only(is_usable & (abs(evidence.numbers - value) <= _MOST_NUMBERS_AWAY))
        estimate = _estimate(evidence, sign, value, stretch.street.key)
        if estimate is None:
            return None
        along, metres = estimate
        wanted = start + along * heading
        point = on_its_side(stretch, start + min(max(along, 0), abs(end - start)) * heading, value)
        beyond = abs(((wanted - point) / heading).real)
        if beyond > max(_BEYOND_METRES, metres):
            remark = "at the street's end, though the numbers on parallel streets put it further on"
            return Spot(point, "grid", metres + beyond, Fit.BEYOND, remark)
        metres = at_most_the_street(stretch, point, metres) + beyond + _setback(stretch, value)
        return Spot(point, "grid", metres, Fit.EXPECTED, "judged from the numbers on parallel streets")

    def _evidence_beside(self, start: complex, end: complex) -> _Evidence:
        heading, margin = (end - start) / abs(end - start), _REACH_METRES * (1 + 1j)
        low = complex(min(start.real, end.real), min(start.imag, end.imag)) - margin
        high = complex(max(start.real, end.real), max(start.imag, end.imag)) + margin
        blocks = [own for own in self._index.blocks(low, high) if abs((self._heading(own) / heading).real) > _PARALLEL]
        streets = np.array([block.key for block in blocks])
        # From here on, the part runs from 0 to the east.
        points = (np.array([block.point for block in blocks], dtype=complex) - start) / heading
        headings = np.array([self._heading(block) for block in blocks], dtype=complex) / heading
        headings *= np.sign(headings.real)
        axis = _axis(streets, headings, np.abs(points - points.real.clip(0, abs(end - start))))
        along = (points / axis).real / axis.real
        return _Evidence(
            streets=streets,
            numbers=np.array([block.number for block in blocks]),
            along=along,
            across=np.abs(points - along) + _WEIGHT_PAST_AN_END * np.abs(along - along.clip(0, abs(end - start))),
            leaning=np.array([_leaning(self._index.names[block.key], heading * axis) for block in blocks]),
        ).only((headings / axis).real > _PARALLEL)

    def _heading_at(self, block: Block) -> complex:
        """That of the block's street there, or 0 if the map has no such street nearby."""
        located = [(way.line, *way.line.locate(block.point)) for way in self._ways(block.key)]
        if not located:
            return 0j
        line, along, left = min(located, key=lambda each: abs(each[2]))
        return line.heading(along, over=100) if abs(left) < _BEYOND_METRES else 0j


def _straight_parts(street: Street) -> list[tuple[complex, complex]]:
    return street.course.straight_parts(_STRAIGHT_METRES) if street.course else []


def _setback(stretch: Stretch, value: int) -> float:
    """Where the street's houses lie far back from it, as those of a shopping centre do, so may this one."""
    points = [house.point for own, house in stretch.numbered if abs(own - value) <= 2 * _NUMBERS_A_BLOCK]
    setbacks = [abs(nearest(stretch.street.points, point) - point) for point in points]
    return max(float(np.median(setbacks)) - _BLOCK_METRES, 0) if setbacks else 0


def _leaning(street: str, heading: complex) -> float:
    directions = name_in(street).directions
    return (directions[0] / heading).real if directions else 0.0


def _axis(streets: NDArray[Any], headings: NDArray[Any], metres_away: NDArray[Any]) -> complex:
    """The direction of most nearby streets. A diagonal street takes its numbers from their cross streets."""
    by_distance = np.argsort(metres_away)
    closest = by_distance[np.unique(streets[by_distance], return_index=True)[1]]
    headings, weights = headings[closest], 1 / (_AXIS_METRES + metres_away[closest])
    agrees = (headings[:, None] / headings).real > _SAME_DIRECTION
    if not agrees.size:
        return 1 + 0j
    axis = complex((headings * weights)[agrees[(agrees * weights).sum(axis=1).argmax()]].sum())
    return axis / abs(axis)


def _estimate(evidence: _Evidence, sign: int, value: int, street: str) -> _Estimate | None:
    """None if the blocks do not agree on a grid."""
    errors = _BLOCK_METRES + _SHARE_ACROSS * evidence.across + _METRES_A_NUMBER * abs(evidence.numbers - value)
    best = _most_telling(evidence.numbers, errors)
    evidence, errors = evidence.only(best), errors[best]
    agrees = _largest_agreement(evidence, errors, sign)
    if agrees is None or len(set(evidence.streets[agrees])) < _FEWEST_STREETS:
        return None
    numbers, weights = evidence.numbers[agrees], errors[agrees] ** -2
    agreement = weights.sum() / (errors**-2).sum()
    if agreement < _LEAST_AGREEMENT or np.ptp(numbers) < 2 * _NUMBERS_A_BLOCK:
        return None
    pace = np.polyfit(numbers, evidence.along[agrees], 1, w=np.sqrt(weights))[0]
    votes = evidence.along + pace * (value - evidence.numbers)
    along = np.average(votes[agrees], weights=weights**2)
    spread = np.sqrt(np.average((votes[agrees] - along) ** 2, weights=weights**2))
    past_the_last = max(numbers.min() - value, value - numbers.max(), 0)
    metres = np.hypot(errors[agrees].min() + _METRES_A_NUMBER * past_the_last, 2 * spread) / agreement
    # The street's own houses may show that it is numbered in another way, as those across a river can be.
    own_misses = np.abs(votes - along)[evidence.streets == street]
    own_miss = np.median(own_misses) if len(own_misses) else 0
    return _Estimate(float(along), float(max(metres, own_miss)))


def _most_telling(numbers: NDArray[Any], errors: NDArray[Any]) -> list[int]:
    """The blocks with the least errors, but only a few of each hundred, so that they show the pace too."""
    counts, chosen = Counter[float](), []
    for block in np.argsort(errors, kind="stable").tolist():
        hundred = numbers[block] // _NUMBERS_A_BLOCK
        counts[hundred] += 1
        if counts[hundred] <= _MOST_OF_A_HUNDRED:
            chosen.append(block)
    return chosen[:_MOST_BLOCKS]


def _largest_agreement(evidence: _Evidence, errors: NDArray[Any], sign: int) -> NDArray[np.bool_] | None:
    """Each two blocks suggest how numbers run. Returns which blocks agree with the best of those suggestions."""
    numbers, along = evidence.numbers, evidence.along
    one, other = np.nonzero(numbers[:, None] - numbers >= _NUMBERS_A_BLOCK)
    paces = (along[one] - along[other]) / (numbers[one] - numbers[other])
    is_likely = (sign * paces >= _PACES[0]) & (sign * paces <= _PACES[1])
    if not is_likely.any():
        return None
    one, paces = one[is_likely], paces[is_likely]
    misses = np.abs(along[one, None] + paces[:, None] * (numbers - numbers[one, None]) - along) / (1.5 * errors)
    scores = (np.maximum(1 - misses**2, 0) / errors**2).sum(axis=1)
    agrees: NDArray[np.bool_] = misses[scores.argmax()] <= 1
    return agrees
