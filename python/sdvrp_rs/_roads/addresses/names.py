"""The parts of a street's name, and how well a typed name fits one on the map."""

from __future__ import annotations

from collections.abc import Sequence
from enum import Enum
from functools import lru_cache
from typing import NamedTuple

from .spelling import PUNCTUATION, key_of, standard, words_of
from .vocabulary import DIRECTIONS, ENDINGS, KINDS, USUAL_KINDS

_SHORTEST_STEM = 3
_SHORTEST_SURNAME = 4


class Name(NamedTuple):
    """The examples are for "North Mason Lord Drive". What a name lacks is empty."""

    key: str
    """All of it, in standard forms: nmasonlorddr."""
    core: str
    """Without its direction and its kind: masonlord."""
    kind: str
    is_kind_last: bool
    directions: tuple[complex, ...]
    letters: str
    """As it is spelt, which is what a typing slip changes: northmasonlorddrive."""
    letters_without_directions: str
    core_letters: str
    surname: str
    """Where streets have names like "Via Giuseppe Garibaldi", the last word."""
    first_names: tuple[str, ...]
    """The words before the surname."""

    @property
    def spellings(self) -> set[str]:
        """Two names that may mean one street share one of these."""
        return {self.key, self.core, self.surname, *self.spelt_out} - {""}

    @property
    def spelt_out(self) -> tuple[str, ...]:
        return self.letters, self.letters_without_directions, self.core_letters


class Likeness(Enum):
    """How a typed name differs from one on the map."""

    SAME = "same"
    LACKS_DIRECTION = "lacks a direction"
    SHORTER_OR_LONGER = "lacks a kind or a first name, or adds a kind"
    ADDS_DIRECTION = "adds a direction"
    USUAL_KIND = "has a usual kind in place of the right one"
    SLIP = "has a typing slip"
    OTHER_DIRECTION = "has another direction"
    OTHER_STREET = "probably names another street"


@lru_cache(maxsize=16_384)
def name_in(text: str) -> Name:
    return name_of(tuple(words_of(text)))


@lru_cache(maxsize=16_384)
def name_of(words: tuple[str, ...]) -> Name:
    whole = [word for word in words if word not in PUNCTUATION]
    rest, directions = _without_directions(whole)
    core, kind, is_kind_last = _without_kind(rest)
    has_surname = not is_kind_last and len(core) > 1 and len(core[-1]) >= _SHORTEST_SURNAME
    return Name(
        key="".join(standard(part) for word in whole for part in _without_ending(word)),
        core=key_of(core),
        kind=standard(kind),
        is_kind_last=is_kind_last,
        directions=directions,
        letters="".join(whole),
        letters_without_directions="".join(rest),
        core_letters="".join(core),
        surname=standard(core[-1]) if has_surname else "",
        first_names=tuple(core[:-1]) if has_surname else (),
    )


def ends_with_a_kind(word: str) -> bool:
    return _without_ending(word)[-1] in KINDS


def _without_ending(word: str) -> tuple[str, ...]:
    """The word, or else its stem and the kind that was joined to that."""
    if word.endswith(ENDINGS) and word not in KINDS:
        ending = next(ending for ending in ENDINGS if word.endswith(ending))
        if len(word) - len(ending) >= _SHORTEST_STEM:
            return word.removesuffix(ending), ending
    return (word,)


def _without_directions(words: list[str]) -> tuple[list[str], tuple[complex, ...]]:
    """In "East Street" and "Avenue N", the direction is the name itself."""
    directions = []
    for end in (0, -1):
        rest = words[1:] if end == 0 else words[:-1]
        if rest and words[end] in DIRECTIONS and (len(rest) > 1 or rest[0] not in KINDS):
            directions.append(DIRECTIONS[words[end]])
            words = rest
    return words, tuple(directions)


def _without_kind(words: Sequence[str]) -> tuple[Sequence[str], str, bool]:
    """Also the kind, and whether it came last. At the start, "St" and "Dr" are titles."""
    parts = [*words[:-1], *_without_ending(words[-1])] if words else []
    if len(parts) > 1 and parts[-1] in KINDS and len(parts[-1]) > 1:
        return parts[:-1], parts[-1], True
    if len(words) > 1 and words[0] in KINDS and words[0] not in ("st", "dr"):
        return words[1:], words[0], False
    return words, "", False


def likeness(typed: Name, mapped: Name) -> Likeness | None:
    """For names that share a spelling. None if that is by chance."""
    if typed.key == mapped.key or typed.letters == mapped.letters:
        return Likeness.SAME
    of_the_rest = _likeness_without_directions(typed, mapped)
    if of_the_rest in (None, Likeness.OTHER_STREET):
        return of_the_rest
    if has_other_direction(typed, mapped):
        return Likeness.OTHER_DIRECTION
    if len(typed.directions) > len(mapped.directions) and of_the_rest != Likeness.USUAL_KIND:
        return Likeness.ADDS_DIRECTION
    if len(typed.directions) < len(mapped.directions) and of_the_rest == Likeness.SAME:
        return Likeness.LACKS_DIRECTION
    return of_the_rest


def has_other_direction(typed: Name, mapped: Name) -> bool:
    """Of two directions, as in "East 400 South", the order matters too."""
    fewer, more = sorted((typed.directions, mapped.directions), key=len)
    return fewer != more if len(fewer) == len(more) else not set(fewer) <= set(more)


def _likeness_without_directions(typed: Name, mapped: Name) -> Likeness | None:
    is_same_core = typed.core == mapped.core or typed.core_letters == mapped.core_letters
    if is_same_core and typed.kind == mapped.kind:
        return Likeness.SAME
    is_usual = not typed.kind or typed.kind in USUAL_KINDS
    if is_same_core and typed.kind and mapped.kind:
        return Likeness.USUAL_KIND if is_usual else Likeness.OTHER_STREET
    if is_same_core or typed.core_letters == mapped.letters_without_directions:
        return Likeness.SHORTER_OR_LONGER if is_usual else Likeness.OTHER_STREET
    if typed.letters_without_directions == mapped.core_letters:
        return Likeness.SHORTER_OR_LONGER
    if not typed.is_kind_last and mapped.surname and _has_that_surname(typed, mapped):
        is_same_kind = typed.kind == mapped.kind or (is_usual and not mapped.kind)
        return Likeness.SHORTER_OR_LONGER if is_same_kind and typed.kind else Likeness.OTHER_STREET
    if typed.surname and typed.surname == mapped.core and typed.kind:
        return Likeness.OTHER_STREET
    return None


def _has_that_surname(typed: Name, mapped: Name) -> bool:
    """Alone, or after the right initials."""
    initials = {name[0] for name in mapped.first_names}
    return typed.core == mapped.surname or (typed.surname == mapped.surname and set(typed.first_names) <= initials)
