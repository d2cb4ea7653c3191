"""From an address as someone typed it to the streets that it may name, its number, and its town."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from rapidfuzz import process
from rapidfuzz.distance import OSA

from .index import Index
from .spelling import ends_a_street, is_number, key_of, words_of
from .towns import Area, Towns

_MOST_WORDS = 40
_INSIDE_A_HOUSE = {"#", *words_of("apt apartment suite ste unit flat floor fl room top og eg stock building bldg")}
_BEFORE_A_NUMBER = ("nr", "no", "hausnr")
_SHORTEST_PLACE = 4
"""A shorter word, such as MD or CH, is taken for a state or a country."""
_LETTERS_FOR_SLIPS = (5, 10)
"""The lengths from which a name may have one slip of the keys, and two."""


class Parsed(NamedTuple):
    typed_street: str
    slips: dict[str, int]
    """By the key of each street that may be meant, how far that is from what was typed."""
    number: str
    areas: list[Area]
    has_unknown_place: bool


class _Span(NamedTuple):
    """Words that may be a street's name."""

    start: int
    end: int
    number_at: int | None


class Parser:
    def __init__(self, index: Index, towns: Towns) -> None:
        self._index, self._towns = index, towns
        self._town_keys = [key for key in towns.by_key if key.isalpha()]

    def parsed(self, address: str) -> Parsed:
        words = _without_flats(words_of(address)[:_MOST_WORDS])
        spans = list(self._spans(words))
        if not spans:
            return Parsed("", {}, "", [], False)
        # A firm's name may come first and a town's last, so words beside a number are the likeliest street.
        spans = [span for span in spans if span.number_at is not None] or spans
        keys = {span: key_of(words[span.start : span.end]) for span in spans}
        spans = [span for span in spans if keys[span] not in self._towns.by_key] or spans
        chosen = next((span for span in spans if keys[span] in self._index.streets), None)
        slips = {keys[chosen]: 0} if chosen else {}
        for span in spans if chosen is None else ():
            own = self._streets_like(keys[span]) if span.start == spans[0].start else {}
            if own and min(own.values()) < min(slips.values(), default=len(address)):
                chosen, slips = span, own
        start, end, number_at = chosen or spans[0]
        rest = [("," if start <= at < end or at == number_at else word) for at, word in enumerate(words)]
        areas, unknown = self._areas(rest)
        number = "" if number_at is None else words[number_at]
        is_unknown = any(at >= end and len(words[at]) >= _SHORTEST_PLACE for at in unknown)
        return Parsed(keys[chosen or spans[0]], slips, number, areas, is_unknown and not areas)

    def _spans(self, words: Sequence[str]) -> Iterator[_Span]:
        """From each start, the longest first."""

        def is_border(at: int) -> bool:
            return not 0 <= at < len(words) or words[at] == "," or is_number(words[at])

        for start in range(len(words)):
            if words[start] == "," or not (is_border(start - 1) or self._is_town(words[:start])):
                continue
            last = next((at for at in range(start, len(words)) if words[at] == ","), len(words))
            for end in range(last, start, -1):
                name = words[start:end]
                # A number is part of a name only where the map has such a street, as with Route 40.
                if any(map(is_number, name)) and key_of(name) not in self._index.streets:
                    continue
                following = next(at for at in range(end, last + 1) if is_border(at))
                if end == following or ends_a_street(name[-1]) or self._is_town(words[end:following]):
                    yield _Span(start, end, self._number_beside(words, start, end))

    def _is_town(self, words: Sequence[str]) -> bool:
        return any(key_of(words[:end]) in self._towns.by_key for end in range(1, min(len(words), 3) + 1))

    def _number_beside(self, words: Sequence[str], start: int, end: int) -> int | None:
        """A number that is alone between commas counts too. Of two, the one that is no postcode does."""

        def word(at: int) -> str:
            return words[at] if 0 <= at < len(words) else ","

        beside = [start - 1, end]
        beside += [at for at in (start - 2, end + 1) if word(at - 1) == word(at + 1) == ","]
        numbers = [at for at in beside if is_number(word(at))]
        # After a street and its number, a further one before a word is a postcode before its town.
        numbers = [at for at in numbers if not (at < start and len(word(at)) > 3 and any(map(is_number, words[:at])))]
        numbers = [at for at in numbers if not (at > start - 1 and word(at) in self._towns.by_key)]
        return min(numbers, key=lambda at: word(at) in self._towns.by_key, default=None)

    def _streets_like(self, key: str) -> dict[str, int]:
        return dict.fromkeys(self._index.lengthened(key), 1) or _near(key, self._index.keys)

    def _areas(self, words: Sequence[str]) -> tuple[list[Area], list[int]]:
        """The towns and postcodes among the words, and the positions of the words that are none."""
        areas, unknown, at = list[Area](), [], 0
        while at < len(words):
            names = {end: words[at:end] for end in range(min(at + 4, len(words)), at, -1)}
            keys = {end: key_of(name) for end, name in names.items() if "," not in name}
            found = [(end, key) for end, key in keys.items() if key in self._towns.by_key]
            if keys and not found and words[at].isalpha():
                found = [(at + 1, key) for key, slips in _near(words[at], self._town_keys).items() if slips == 1]
            unknown += [at] * (bool(keys) and not found)
            at, key = found[0] if found else (at + 1, "")
            areas += [area for area in self._towns.by_key.get(key, ()) if area.role != "region"]
        return areas, unknown

    def nearest_names(self, key: str) -> list[str]:
        found = process.extract(key, self._index.keys, scorer=OSA.normalized_distance, limit=3)
        return [self._index.streets[each] for each, _, _ in found]


def _near(key: str, keys: list[str]) -> dict[str, int]:
    """A slip never changes a number: 25th Street is not 26th Street."""
    allowed = sum(len(key) >= least for least in _LETTERS_FOR_SLIPS)
    found = process.extract(key, keys, scorer=OSA.distance, score_cutoff=allowed, limit=None)
    return {each: int(slips) for each, slips, _ in found if re.findall(r"\d+", each) == re.findall(r"\d+", key)}


def _without_flats(words: list[str]) -> list[str]:
    """Leaves out the likes of "Apt 4", whose number is no house's."""
    kept = list(words)
    for at, (word, following) in enumerate(pairwise(words)):
        if word in _INSIDE_A_HOUSE and (following[0].isdigit() or len(following) == 1):
            kept[at : at + 2] = [",", ","]
        elif word in _BEFORE_A_NUMBER and is_number(following):
            kept[at] = ""
    return [each for word, run in groupby(filter(None, kept)) for each in ([word] if word == "," else run)]
