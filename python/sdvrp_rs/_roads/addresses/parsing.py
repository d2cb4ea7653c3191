"""From an address as someone typed it to the ways of reading it: as a house, a corner or a named place."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

from .index import Place
from .matching import Matcher
from .names import Likeness, Name, ends_with_a_kind, name_of
from .numbers import plain
from .spelling import PUNCTUATION, is_hangul, is_ideograph, is_number, key_of, word_at, words_of
from .towns import LONGEST_NAME, Towns
from .typed_areas import TypedAreas, areas_among
from .typed_numbers import TypedNumber, is_a_numbers_letter, is_part_of_a_name, number_beside
from .vocabulary import AREA_ENDINGS, BEFORE_NUMBER, CORNER, DIRECTIONS, INSIDE, JOINING, KINDS, NO_TOWNS, TITLES

_MOST_WORDS = 60
_LONGEST_STREET = 12
_SETTLEMENT_METRES = 300
"""A smaller place with a town's name is only named after the town, as its station is."""


class Mention(NamedTuple):
    """Words that may name a street."""

    start: int
    end: int
    name: Name
    number: TypedNumber
    streets: dict[str, Likeness]
    """By the key of each street that they may mean."""

    @property
    def span(self) -> range:
        return range(self.start, self.end)


class Parsed(NamedTuple):
    mentions: list[Mention]
    corners: list[tuple[Mention, Mention]]
    places: list[tuple[Place, Likeness]]
    areas: TypedAreas
    unknown_street: Mention | None
    """The words that are most likely a street, if none was found for them."""


class Parser:
    def __init__(self, matcher: Matcher, towns: Towns) -> None:
        self._matcher, self._towns = matcher, towns

    def parsed(self, address: str) -> Parsed:
        words = words_of(address)[:_MOST_WORDS]
        candidates = list(self._candidates(words))
        mentions = self._found(words, candidates)
        corners = [pair for pair in combinations(mentions, 2) if _is_corner(words, *pair)]
        # A firm's name may come first and a town's last, so words beside a number are the likeliest street.
        unknown = None
        if houses := [mention for mention in mentions if mention.number.text]:
            mentions = houses
        else:
            unknown = next((each for each in candidates if each.number.text and not self._is_area(words, each)), None)
            mentions = [mention for mention in mentions if mention.name.kind or corners or not unknown]
        places = list(self._places(words, candidates, mentions, allows_slips=not (mentions or unknown)))
        if unknown and any(unknown.start in named.span and unknown.end in named.span for named, _, _ in places):
            # The number belongs to the place's name, as in "Pier 5".
            unknown = None
        if not (mentions or places or unknown):
            unknown = max(candidates, key=lambda each: bool(each.name.kind), default=None)
        areas = self._areas(words, [*mentions, *(named for named, _, _ in places)])
        return Parsed(mentions, corners, [(place, fit) for _, place, fit in places], areas, unknown)

    def _candidates(self, words: list[str]) -> Iterator[Mention]:
        """The runs of words that may be a name. From each start, the longest comes first."""
        for start, word in enumerate(words):
            is_at_a_border = self._may_start(words, start)
            # "Boulangerie Paul rue Pasteur 12" lacks a comma, but the kind shows where the street begins.
            is_at_a_kind = word in KINDS and word not in TITLES and len(word) > 1
            if word in PUNCTUATION or not (is_at_a_border or is_at_a_kind):
                continue
            last = next((at for at in range(start, len(words)) if words[at] == ","), len(words))
            for end in range(min(last, start + _LONGEST_STREET), start, -1):
                is_number_alone = end == start + 1 and is_number(word)
                if is_number_alone or words[end - 1] in PUNCTUATION or not self._may_end(words, end):
                    continue
                name = name_of(tuple(words[start:end]))
                number = number_beside(self._towns, words, start, end, name)
                # The last word of "Via Roma n. 7" is no direction.
                is_with_a_mark = words[end - 1] == "n" and name.directions and name.kind and not name.is_kind_last
                if (is_at_a_border or (name.kind and number.text)) and not (is_with_a_mark and number.text):
                    yield Mention(start, end, name, number, {})

    def _may_start(self, words: list[str], start: int) -> bool:
        before, earlier = word_at(words, start - 1), word_at(words, start - 2)
        if _is_border(before) or before in JOINING or before in AREA_ENDINGS:
            return True
        if is_hangul(before):
            # The name of a Korean street is one word.
            return not is_number(earlier)
        is_after_a_mark = before in BEFORE_NUMBER and _is_border(earlier) and not is_number(words[start])
        is_after_a_flat = len(before) == 1 and earlier in INSIDE
        if is_after_a_mark or is_after_a_flat or is_a_numbers_letter(words, start - 1):
            return True
        firsts = (
            first for first in range(max(start - LONGEST_NAME, 0), start) if _is_border(word_at(words, first - 1))
        )
        return any(self._towns.named(words[first:start]) for first in firsts)

    def _may_end(self, words: list[str], end: int) -> bool:
        last, following = words[end - 1], word_at(words, end)
        if is_part_of_a_name(words, end):
            return False
        if _is_border(following) or following in NO_TOWNS or is_ideograph(last) or self._towns.named_from(words, end):
            return True
        if following == "n" and is_number(word_at(words, end + 1)) and not ends_with_a_kind(last):
            return True
        # "Main St" is not all of the name in "Main St N", nor "Park Place" in "Park Place Mews".
        goes_on = following in DIRECTIONS or (following in KINDS and following not in TITLES)
        return not goes_on and (ends_with_a_kind(last) or (last in DIRECTIONS and word_at(words, end - 2) in KINDS))

    def _is_area(self, words: list[str], mention: Mention) -> bool:
        return bool(self._towns.named(words[mention.start : mention.end]))

    def _found(self, words: list[str], candidates: list[Mention]) -> list[Mention]:
        """Those that name a street, and are not part of a longer one that does. Slips are tried only if need be."""
        exact = [each._replace(streets=self._matcher.streets(each.name)) for each in candidates]
        found = _longest([each for each in exact if self._is_street(words, each)])
        if not any(each.number.text and _is_likely(each) for each in found):
            taken = {at for each in found if _is_likely(each) for at in each.span}
            others = (each for each in candidates if taken.isdisjoint(each.span) and not self._is_area(words, each))
            guesses = (each._replace(streets=self._streets_with_slips(words, each)) for each in others)
            found += _longest([each for each in guesses if each.streets])
        # A village's name stands for a street only where the address has no other.
        found = [each for each in found if not self._is_area(words, each)] or found
        return sorted(found, key=lambda each: each.start)

    def _is_street(self, words: list[str], mention: Mention) -> bool:
        if self._is_area(words, mention):
            return bool(mention.number.text) and Likeness.SAME in mention.streets.values()
        return bool(mention.streets)

    def _streets_with_slips(self, words: list[str], mention: Mention) -> dict[str, Likeness]:
        """Without a number, only words that come first, look like a street or stand at a corner are worth a guess."""
        own = words[mention.start : mention.end]
        is_at_a_corner = word_at(words, mention.start - 1) in CORNER or word_at(words, mention.end) in CORNER
        is_worth_it = mention.number.text or mention.name.kind or is_at_a_corner or not mention.start
        if not is_worth_it or any(map(is_number, own)) or is_ideograph(own[0]):
            return {}
        return self._matcher.streets_with_slips(mention.name)

    def _places(
        self, words: list[str], candidates: list[Mention], streets: list[Mention], allows_slips: bool
    ) -> Iterator[tuple[Mention, Place, Likeness]]:
        """What follows a street is a town. A street's own words may be a place's name, as "Patterson Park" is."""
        street_at = min((street.start for street in streets), default=len(words))
        for each in candidates:
            is_area, before = self._is_area(words, each), word_at(words, each.start - 1)
            is_a_houses_street = each.number.text and each.start == street_at
            if each.start > street_at or is_a_houses_street or (each.start and is_area):
                continue
            if not (_is_border(before) or before in AREA_ENDINGS):
                continue
            key, least = key_of(words[each.start : each.end]), _SETTLEMENT_METRES if is_area else 0
            if places := [place for place in self._matcher.places(key) if place.metres >= least]:
                yield from ((each, place, Likeness.SAME) for place in places)
            elif allows_slips and not each.start and not is_area:
                yield from ((each, place, Likeness.SLIP) for place in self._matcher.places_with_slips(key))

    def _areas(self, words: list[str], named: list[Mention]) -> TypedAreas:
        taken, numbers = {at for each in named for at in each.span}, {each.number.text for each in named}
        rest = [
            "," if at in taken or (is_number(word) and not numbers.isdisjoint(_forms_of(words, at))) else word
            for at, word in enumerate(words)
        ]
        return areas_among(self._towns, rest, min(taken, default=0))


def _forms_of(words: list[str], at: int) -> tuple[str, str]:
    """A number alone, and with the letter after it."""
    return plain(words[at]), plain(words[at]) + word_at(words, at + 1)


def _is_border(word: str) -> bool:
    return word == "," or is_number(word)


def _is_likely(mention: Mention) -> bool:
    return any(fit != Likeness.OTHER_STREET for fit in mention.streets.values())


def _longest(mentions: list[Mention]) -> list[Mention]:
    """Those within no other. But a mapper's "Elm Street 5" as a street's name does not hide Elm Street."""

    def hides(outer: Mention, inner: Mention) -> bool:
        is_around = outer.start <= inner.start and inner.end <= outer.end and outer.span != inner.span
        has_taken_its_number = inner.number.text and not outer.number.text and Likeness.SAME in inner.streets.values()
        return is_around and not has_taken_its_number and (_is_likely(outer) or not _is_likely(inner))

    return [inner for inner in mentions if not any(hides(outer, inner) for outer in mentions)]


def _is_corner(words: list[str], one: Mention, other: Mention) -> bool:
    between = words[one.end : other.start]
    is_announced = not JOINING.isdisjoint(words[max(one.start - 2, 0) : one.start])
    return (len(between) <= 3 and not CORNER.isdisjoint(between)) or (is_announced and between == [","])
