"""From an address as someone typed it to the ways of reading it: as a house, a corner or a named place."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import combinations
from typing import NamedTuple

from rapidfuzz import process
from rapidfuzz.distance import OSA

from .index import Index, Place
from .names import Likeness, Name, ends_with_a_kind, has_other_direction, likeness, name_in, name_of
from .numbers import plain
from .spelling import is_ideograph, is_number, key_of, words_of
from .towns import Area, Towns
from .vocabulary import BEFORE_NUMBER, CORNER, DIRECTIONS, INSIDE, KINDS, PARTICLES, POSITION, TITLES

_MOST_WORDS = 60
_LONGEST_NAME = 12
_LONGEST_AREA = 5
_SHORTEST_TOWN = 4
"""A shorter word, such as MD or CH, is taken for a state or a country."""
_LETTERS_FOR_SLIPS = (5, 10)
"""The lengths from which a name may have one slip of the keys, and two."""
_SETTLEMENT_METRES = 300
"""A smaller place with a town's name is only named after the town, as its station is."""
_JOINING = CORNER | POSITION
_NO_TOWNS = _JOINING | INSIDE | BEFORE_NUMBER


class Mention(NamedTuple):
    """Words that may name a street."""

    start: int
    end: int
    name: Name
    streets: dict[str, Likeness]
    """By the key of each street that they may mean."""
    number: str
    """The house number beside them, if there is one."""
    is_number_first: bool
    doubtful_number: str
    """Without a house number: one that is more likely a postcode or a flat's, unless the street has such numbers."""


class Parsed(NamedTuple):
    mentions: list[Mention]
    corners: list[tuple[Mention, Mention]]
    places: list[tuple[Place, Likeness]]
    areas: list[Area]
    has_unknown_town: bool
    unknown_street: str
    """The letters of the words that are most likely a street, if no street was found for them."""


class Parser:
    def __init__(self, index: Index, towns: Towns) -> None:
        self._index, self._towns = index, towns
        self._spellings = list(index.keys_by_spelling)
        self._town_keys = [key for key in towns.by_key if key.isalpha()]
        self._streets_named, self._streets_like = cache(self._named), cache(self._with_slips)

    def parsed(self, address: str) -> Parsed:
        words = words_of(address)[:_MOST_WORDS]
        candidates = [self._mention(words, start, end) for start, end in self._spans(words)]
        mentions = self._found(words, candidates)
        corners = [pair for pair in combinations(mentions, 2) if _is_corner(words, *pair)]
        has_house = any(mention.number for mention in mentions)
        unknown = next((each for each in candidates if each.number and not self._is_area(words, each)), None)
        # A firm's name may come first and a town's last, so words beside a number are the likeliest street.
        if has_house:
            mentions = [mention for mention in mentions if mention.number]
        elif unknown and not corners:
            mentions = [mention for mention in mentions if mention.name.kind]
        taken = {at for mention in mentions for at in range(mention.start, mention.end)}
        places = list(self._places(words, candidates, taken, allows_slips=not mentions and not unknown))
        taken |= {at for span, _, _ in places for at in span}
        areas, has_unknown_town = self._areas(words, taken, mentions)
        if unknown and any(unknown.start in span for span, _, _ in places if unknown.end in span):
            # The number belongs to the place's name, as in "Pier 5".
            unknown = None
        likeliest = unknown or max(candidates, key=lambda each: bool(each.name.kind), default=None)
        is_unknown = likeliest and not has_house and (unknown or not (mentions or places))
        return Parsed(
            mentions=mentions,
            corners=corners,
            places=[(place, fit) for _, place, fit in places],
            areas=areas,
            has_unknown_town=has_unknown_town,
            unknown_street=likeliest.name.letters if likeliest and is_unknown else "",
        )

    def _spans(self, words: list[str]) -> Iterator[tuple[int, int]]:
        """The runs of words that may be a name. From each start, the longest comes first."""
        for start in range(len(words)):
            is_at_a_border = self._may_start(words, start)
            # "Boulangerie Paul rue Pasteur 12" lacks a comma, but the kind shows where the street begins.
            is_at_a_kind = words[start] in KINDS and words[start] not in TITLES and len(words[start]) > 1
            if words[start] in (",", "&", "#") or not (is_at_a_border or is_at_a_kind):
                continue
            last = next((at for at in range(start, len(words)) if words[at] == ","), len(words))
            for end in range(min(last, start + _LONGEST_NAME), start, -1):
                is_number_alone = end == start + 1 and is_number(words[start])
                if is_number_alone or words[end - 1] in ("&", "#") or not self._may_end(words, end):
                    continue
                if is_at_a_border or (end > start + 1 and self._is_before_a_house_number(words, end)):
                    yield start, end

    def _is_before_a_house_number(self, words: list[str], end: int) -> bool:
        at = _number_after(words, end)
        return at is not None and not self._is_postcode(words, at)

    def _may_start(self, words: list[str], start: int) -> bool:
        before = _word(words, start - 1)
        if before == "," or is_number(before) or before in _JOINING or is_ideograph(before):
            return True
        if before in BEFORE_NUMBER and _is_border(_word(words, start - 2)) and not is_number(words[start]):
            return True
        is_after_a_flat = len(before) == 1 and _word(words, start - 2) in INSIDE
        firsts = range(max(start - _LONGEST_AREA, 0), start)
        return (
            is_after_a_flat
            or _is_a_numbers_letter(words, start - 1)
            or any(self._towns.named(words[first:start]) and _is_border(_word(words, first - 1)) for first in firsts)
        )

    def _may_end(self, words: list[str], end: int) -> bool:
        following = _word(words, end)
        if _is_border(following) or following in _NO_TOWNS or is_ideograph(words[end - 1]):
            return True
        if self._area_at(words, end):
            return True
        # "Main St" is not all of the name in "Main St N", nor "Park Place" in "Park Place Mews".
        goes_on = following in DIRECTIONS or (following in KINDS and following not in TITLES)
        has_ended = ends_with_a_kind(words[end - 1]) or (
            words[end - 1] in DIRECTIONS and _word(words, end - 2) in KINDS
        )
        return has_ended and not goes_on

    def _area_at(self, words: Sequence[str], start: int) -> tuple[int, list[Area]] | None:
        """The end of the longest name of an area that starts there, and the areas of that name."""
        for end in range(min(start + _LONGEST_AREA, len(words)), start, -1):
            if "," not in words[start:end] and (areas := self._towns.named(list(words[start:end]))):
                return end, areas
        return None

    def _is_area(self, words: list[str], mention: Mention) -> bool:
        return bool(self._towns.named(words[mention.start : mention.end]))

    def _mention(self, words: list[str], start: int, end: int) -> Mention:
        name = name_of(tuple(words[start:end]))
        before, after = _number_before(words, start), _number_after(words, end)
        # The 3 of "Am Tor 3" is a house's, and that of "Werk Süd Tor 3" a gate's.
        doubtful = words[end] if words[end - 1] in INSIDE and is_number(_word(words, end)) else ""
        if after is not None and self._is_postcode(words, after):
            doubtful, after = words[after], None
        if before is not None and self._is_postcode_before(words, before, name):
            doubtful, before = words[before], None
        if after is not None and is_number(words[start]) and _word(words, after + 1) in DIRECTIONS:
            # In "400 S 210 E", it is the street that has the second number.
            after = None
        if before is not None and after is not None:
            is_own = _is_border(_word(words, before - 1)) or words[before - 1] in BEFORE_NUMBER
            is_postcode = self._towns.may_be_a_postcode(words[before]) and not name.is_kind_last
            before = before if is_own and not is_postcode and words[before + 1] != "," else None
        at = after if before is None else before
        number = "" if at is None else plain(words[at])
        if before is not None and _is_a_numbers_letter(words, start - 1):
            number += words[start - 1]
        return Mention(start, end, name, {}, number, before is not None, "" if number else plain(doubtful))

    def _is_postcode(self, words: list[str], at: int) -> bool:
        """For a number after a street."""
        following = _word(words, at + 1)
        is_long = len(words[at]) > 3 and words[at].isdecimal()
        is_before_a_town = is_long and following.isalpha() and following not in _NO_TOWNS
        return is_before_a_town or self._towns.may_be_a_postcode(words[at]) or bool(self._area_at(words, at))

    def _is_postcode_before(self, words: list[str], at: int, name: Name) -> bool:
        """Where the number comes first, many houses have five digits. So its form alone does not tell."""
        is_before_a_town = at > 0 and not name.kind and self._towns.may_be_a_postcode(words[at])
        return is_before_a_town or bool(self._towns.named([words[at]]))

    def _found(self, words: list[str], candidates: list[Mention]) -> list[Mention]:
        """Those that name a street, and are not part of a longer one that does. Slips are tried only if need be."""
        exact = [each._replace(streets=self._streets_named(each.name)) for each in candidates]
        found = _longest([each for each in exact if self._is_street(words, each)])
        if not any(each.number and _is_likely(each) for each in found):
            taken = {at for each in found if _is_likely(each) for at in range(each.start, each.end)}
            found += _longest(
                [
                    each._replace(streets=streets)
                    for each in candidates
                    if _may_have_slips(words, each, taken)
                    and not self._is_area(words, each)
                    and (streets := self._streets_like(each.name))
                ]
            )
        # A village's name stands for a street only where the address has no other.
        found = [each for each in found if not self._is_area(words, each)] or found
        return sorted(found, key=lambda each: each.start)

    def _is_street(self, words: list[str], mention: Mention) -> bool:
        if self._is_area(words, mention):
            return bool(mention.number) and Likeness.SAME in mention.streets.values()
        return bool(mention.streets)

    def _named(self, name: Name) -> dict[str, Likeness]:
        keys = (key for spelling in sorted(name.spellings) for key in self._index.keys_by_spelling.get(spelling, ()))
        fits = {key: likeness(name, name_in(self._index.names[key])) for key in keys}
        return {key: fit for key, fit in fits.items() if fit}

    def _with_slips(self, name: Name) -> dict[str, Likeness]:
        slips: dict[str, float] = {}
        for typed in dict.fromkeys(name.spelt_out):
            for spelling, count in _near(typed, self._spellings).items():
                for key in self._index.keys_by_spelling[spelling]:
                    mapped = name_in(self._index.names[key])
                    for_the_kind = 0 if name.kind == mapped.kind else 1 if name.kind and mapped.kind else 0.25
                    if count and spelling in mapped.spelt_out:
                        own = count + for_the_kind + 2 * has_other_direction(name, mapped)
                        slips[key] = min(own, slips.get(key, own))
        fewest = min(slips.values(), default=0)
        is_few = int(fewest) <= len(_LETTERS_FOR_SLIPS)
        return {key: Likeness.SLIP for key, count in slips.items() if count == fewest and is_few}

    def _places(
        self, words: list[str], candidates: list[Mention], taken: set[int], allows_slips: bool
    ) -> Iterator[tuple[range, Place, Likeness]]:
        """What follows a street is a town. A street's own words may be a place's name, as "Patterson Park" is."""
        for each in (each for each in candidates if each.start <= min(taken, default=each.start)):
            span, key = range(each.start, each.end), key_of(words[each.start : each.end])
            is_whole = _is_border(_word(words, each.start - 1)) or is_ideograph(words[each.start])
            if not is_whole or (each.number and each.start in taken) or (each.start and self._is_area(words, each)):
                continue
            least = _SETTLEMENT_METRES if self._is_area(words, each) else 0
            if places := [place for place in self._index.places(key) if place.metres >= least]:
                yield from ((span, place, Likeness.SAME) for place in places)
            elif allows_slips and not each.start and not self._is_area(words, each):
                for near in _near(key, self._index.place_keys):
                    yield from ((span, place, Likeness.SLIP) for place in self._index.places(near))

    def _areas(self, words: list[str], taken: set[int], mentions: list[Mention]) -> tuple[list[Area], bool]:
        """The towns and postcodes among the other words, and whether they seem to name one that the map lacks."""
        numbers = {mention.number for mention in mentions}
        rest = [
            "," if at in taken or (is_number(word) and plain(word) in numbers) else word
            for at, word in enumerate(words)
        ]
        areas, has_unknown, is_remark, at = list[Area](), False, False, 0
        while at < len(rest):
            word = rest[at]
            is_remark = word in _NO_TOWNS or (is_remark and word != ",")
            end, found = self._area_at(rest, at) or (at + 1, self._towns_like(word))
            if not found and len(word) >= _SHORTEST_TOWN and not is_remark and at > min(taken, default=0):
                has_unknown = True
            areas += [area for area in found if area.role != "region"]
            at = end
        return areas, has_unknown and not areas

    def _towns_like(self, word: str) -> list[Area]:
        near = _near(word, self._town_keys) if word.isalpha() else {}
        return next((self._towns.by_key[key] for key, slips in near.items() if slips == 1), [])

    def nearest_names(self, letters: str) -> list[str]:
        """The three streets whose names are most like these letters."""
        found = process.extract(letters, self._spellings, scorer=OSA.normalized_distance, limit=30) if letters else []
        keys = (key for spelling, _, _ in found for key in self._index.keys_by_spelling[spelling])
        return list(dict.fromkeys(self._index.names[key] for key in keys))[:3]


def _word(words: Sequence[str], at: int) -> str:
    return words[at] if 0 <= at < len(words) else ","


def _is_border(word: str) -> bool:
    return word == "," or is_number(word)


def _is_house_number(words: Sequence[str], at: int) -> bool:
    return is_number(_word(words, at)) and _word(words, at - 1) not in INSIDE


def _is_a_numbers_letter(words: Sequence[str], at: int) -> bool:
    """As in "215 B Cleveland Ave"."""
    word = _word(words, at)
    return len(word) == 1 and word.isalpha() and word not in DIRECTIONS and _word(words, at - 1).isdecimal()


def _number_before(words: Sequence[str], start: int) -> int | None:
    """As in "12 Main St", "12, rue Pasteur" and "2400 block of Boston St"."""
    at = start - 1
    word = _word(words, at)
    is_after_a_lone_number = word == "," and (_word(words, at - 2) == "," or _word(words, at - 2) in BEFORE_NUMBER)
    if word in PARTICLES and _word(words, at - 1) in BEFORE_NUMBER:
        at -= 2
    elif is_after_a_lone_number or _is_a_numbers_letter(words, at) or word in BEFORE_NUMBER:
        at -= 1
    if _word(words, at - 1) in INSIDE and re.fullmatch(r"\w+/\w+", _word(words, at)):
        # "Unit 3/120" has the house's number too.
        return at
    return at if _is_house_number(words, at) else None


def _number_after(words: Sequence[str], end: int) -> int | None:
    """As in "Hauptstraße 5", "Hauptstraße Nr. 5" and "Calle Mayor, 5"."""
    at = end + (_word(words, end) == ",")
    at += _word(words, at) in BEFORE_NUMBER or (_word(words, at) == "n" and is_number(_word(words, at + 1)))
    if not _is_house_number(words, at):
        return None
    # After a comma, a number that leads up to a street belongs to that one.
    part = words[at + 1 : next((stop for stop in range(at, len(words)) if words[stop] == ","), len(words))]
    return None if words[at - 1] == "," and any(len(word) > 1 and word in KINDS for word in part) else at


def _is_likely(mention: Mention) -> bool:
    return any(fit != Likeness.OTHER_STREET for fit in mention.streets.values())


def _may_have_slips(words: list[str], mention: Mention, taken: set[int]) -> bool:
    """Without a number, only words that look like a street or stand at a corner are worth a guess."""
    own = words[mention.start : mention.end]
    if not taken.isdisjoint(range(mention.start, mention.end)) or any(map(is_number, own)) or is_ideograph(own[0]):
        return False
    is_at_a_corner = _word(words, mention.start - 1) in CORNER or _word(words, mention.end) in CORNER
    return bool(mention.number or mention.name.kind or is_at_a_corner or not mention.start)


def _longest(mentions: list[Mention]) -> list[Mention]:
    """A longer name that only adds a stray word, such as the "E" of a flat, does not hide the name itself."""

    def hides(outer: Mention, inner: Mention) -> bool:
        is_around = outer.start <= inner.start and inner.end <= outer.end and outer[:2] != inner[:2]
        return is_around and (_is_likely(outer) or not _is_likely(inner))

    return [inner for inner in mentions if not any(hides(outer, inner) for outer in mentions)]


def _is_corner(words: list[str], one: Mention, other: Mention) -> bool:
    between = words[one.end : other.start]
    is_announced = one.end <= other.start and not _JOINING.isdisjoint(words[max(one.start - 2, 0) : one.start])
    return (len(between) <= 3 and not CORNER.isdisjoint(between)) or (is_announced and between == [","])


def _near(key: str, keys: list[str]) -> dict[str, int]:
    """With the number of slips. A slip never changes a number: 25th Street is not 26th Street."""
    allowed = sum(len(key) >= least for least in _LETTERS_FOR_SLIPS)
    found = process.extract(key, keys, scorer=OSA.distance, score_cutoff=allowed, limit=None) if allowed else []
    return {each: int(slips) for each, slips, _ in found if re.findall(r"\d+", each) == re.findall(r"\d+", key)}
