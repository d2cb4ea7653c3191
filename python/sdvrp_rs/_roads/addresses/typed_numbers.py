"""Which of the numbers in an address is the house's, and not a postcode, a flat's or part of a name."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import takewhile
from typing import NamedTuple

from .names import Name
from .numbers import plain
from .spelling import is_number, is_ordinal, word_at
from .towns import Towns
from .vocabulary import BEFORE_NUMBER, COUNTED, DIRECTIONS, INSIDE, KINDS, NO_TOWNS, PARTICLES


class TypedNumber(NamedTuple):
    text: str = ""
    """Empty if there is none."""
    is_first: bool = False
    """Whether it comes before the street."""
    doubtful: str = ""
    """Without a house number: one that is more likely a postcode or a flat's, unless the street has such numbers."""


def number_beside(towns: Towns, words: Sequence[str], start: int, end: int, name: Name) -> TypedNumber:
    """For the street whose `name` is in the words from `start` to `end`."""
    before, after = _before(words, start), _after(words, end)
    # The 3 of "Am Tor 3" is a house's, and that of "Werk Süd Tor 3" a gate's.
    doubtful = words[end] if words[end - 1] in INSIDE and is_number(word_at(words, end)) else ""
    if after is not None and _is_postcode_after(towns, words, after):
        doubtful, after = words[after], None
    if before is not None and _is_postcode_before(towns, words, before, name):
        doubtful, before = words[before], None
    if after is not None and is_number(words[start]) and word_at(words, after + 1) in DIRECTIONS:
        # In "400 S 210 E", it is the street that has the second number.
        after = None
    if before is not None and (after is None or _wins_over_a_later_one(towns, words, before, name)):
        letter = words[start - 1] if is_a_numbers_letter(words, start - 1) else ""
        return TypedNumber(plain(words[before]) + letter, is_first=True)
    if after is None and name.kind:
        after = _announced(words, end)
    return TypedNumber(doubtful=plain(doubtful)) if after is None else TypedNumber(plain(words[after]))


def is_a_numbers_letter(words: Sequence[str], at: int) -> bool:
    """As in "215 B Cleveland Ave"."""
    word = word_at(words, at)
    return len(word) == 1 and word.isalpha() and word not in DIRECTIONS and word_at(words, at - 1).isdecimal()


def is_part_of_a_name(words: Sequence[str], at: int) -> bool:
    """Whether the word is the number of a side street, as in "Jl. Melati 2 No. 20" and "테헤란로7길"."""
    following = word_at(words, at + 1)
    is_before_another = following in BEFORE_NUMBER - {"#"} and is_number(word_at(words, at + 2))
    return is_number(word_at(words, at)) and (following in COUNTED or is_before_another)


def _is_house_number(words: Sequence[str], at: int) -> bool:
    """The word for a floor may follow its own number, as in "3e étage 12 rue Pasteur"."""
    is_a_flats = word_at(words, at - 1) in INSIDE and not is_ordinal(word_at(words, at - 2))
    return is_number(word_at(words, at)) and not is_a_flats and word_at(words, at + 1) not in COUNTED


def _before(words: Sequence[str], start: int) -> int | None:
    """As in "12 Main St", "12, rue Pasteur" and "2400 block of Boston St"."""
    at = start - 1
    word = word_at(words, at)
    is_after_a_lone_number = word == "," and word_at(words, at - 2) in (",", *BEFORE_NUMBER)
    if word in PARTICLES and word_at(words, at - 1) in BEFORE_NUMBER:
        at -= 2
    elif is_after_a_lone_number or is_a_numbers_letter(words, at) or word in BEFORE_NUMBER:
        at -= 1
    # "Unit 3/120" has the house's number too.
    return at if _is_house_number(words, at) or re.match(r"\d\w*/\d", word_at(words, at)) else None


def _after(words: Sequence[str], end: int) -> int | None:
    """As in "Hauptstraße 5", "Hauptstraße Nr. 5" and "Calle Mayor, 5"."""
    at = end + (word_at(words, end) == ",")
    if word_at(words, at) in (*BEFORE_NUMBER, "n"):
        at += 1
    if not _is_house_number(words, at):
        return None
    # After a comma, a number that leads up to a street belongs to that one.
    part = words[at + 1 : next((stop for stop in range(at, len(words)) if words[stop] == ","), len(words))]
    return None if words[at - 1] == "," and any(len(word) > 1 and word in KINDS for word in part) else at


def _announced(words: Sequence[str], end: int) -> int | None:
    """One further on that is marked as a house's, as in "Jl. Melati RT 05 No. 20" but not in "Apt No. 4"."""
    before_another_street = takewhile(lambda at: len(words[at]) == 1 or words[at] not in KINDS, range(end, len(words)))
    marks = (at for at in before_another_street if words[at] in BEFORE_NUMBER - {"#"} and words[at - 1] not in INSIDE)
    return next((at + 1 for at in marks if is_number(word_at(words, at + 1))), None)


def _is_postcode_after(towns: Towns, words: Sequence[str], at: int) -> bool:
    """Not if the postcode comes later, as it does in "Ventura Blvd 12345, 91604"."""
    following = word_at(words, at + 1)
    if following == "," and any(is_number(word) and towns.may_be_a_postcode(word) for word in words[at + 1 :]):
        return bool(towns.named([words[at]]))
    is_before_a_town = (
        len(words[at]) > 3 and words[at].isdecimal() and following.isalpha() and following not in NO_TOWNS
    )
    return is_before_a_town or towns.may_be_a_postcode(words[at]) or bool(towns.named_from(words, at))


def _is_postcode_before(towns: Towns, words: Sequence[str], at: int, name: Name) -> bool:
    """Where the number comes first, many houses have five digits. So its form alone does not tell."""
    is_before_a_town = at > 0 and not name.kind and towns.may_be_a_postcode(words[at])
    return is_before_a_town or bool(towns.named([words[at]]))


def _wins_over_a_later_one(towns: Towns, words: Sequence[str], at: int, name: Name) -> bool:
    """It does in "12 Main St 4", but not in "Pier 5 Hauptstraße 3"."""
    before = word_at(words, at - 1)
    is_own = before == "," or is_number(before) or before in BEFORE_NUMBER
    return is_own and words[at + 1] != "," and (name.is_kind_last or not towns.may_be_a_postcode(words[at]))
