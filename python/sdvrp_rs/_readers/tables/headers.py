"""What a header alone says: the fields that it may name, and its unit."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass
from enum import IntEnum
from functools import cache, lru_cache
from typing import Any, NamedTuple

from ..._model.fields import declared
from ..._model.records import Customer, VehicleType
from ..words import Concepts, fields_file, simplify, words_of
from .units import MINUTES_IN, SUFFIX, UNIT_CONCEPTS, is_known, unit_of

_RECORDS = {"stops": Customer, "vehicles": VehicleType}
_RATE_IN_NAME = re.compile(r"per(?:hour|hr|mile|km)$|hourly|每小时|每公里")
_NUMBERS = re.compile(r"^[-+]?\d[\d.,: ]*$|\d\.\d{4}")
_UNITS_OF_GOODS = ("kg", "tonnes", "pounds", "litres", "m3")
_UNITS_OF_KIND = {
    "duration": ("minutes", "seconds", "hours"),
    # In most languages, the word for hours also means a time of day.
    "time": ("minutes", "seconds"),
    "amount": _UNITS_OF_GOODS,
    "number": _UNITS_OF_GOODS,
}


class Rank(IntEnum):
    """How surely a column is a field. fields.ini explains those of headers."""

    CELLS = 0
    SOME_WORDS = 1
    WORDS = 2
    LOOSE = 3
    VAGUE = 4
    NAME = 5
    CHOSEN = 6


class Pattern(NamedTuple):
    groups: tuple[Concepts, ...]
    allowed: Concepts
    allows_unknown_words: bool


class Field(NamedTuple):
    kind: str
    patterns: tuple[Pattern, ...]
    has_other_purposes: bool


class Match(NamedTuple):
    """`place` is that of its name or pattern in the field's list."""

    field: str
    rank: Rank
    place: int = 0


@dataclass(frozen=True, eq=False)
class Schema:
    """The fields of one kind of sheet."""

    fields: dict[str, Field]
    names: dict[str, list[Match]]

    def rate(self, row: list[Any]) -> int:
        """How many cells are headers that it knows. A row with more numbers than that is no header."""
        texts = [cell for cell in row if isinstance(cell, str) and not _NUMBERS.search(cell)]
        known = sum(any(match.rank >= Rank.WORDS for match in matches(text, self)) for text in texts if text)
        return known if len(row) - len(texts) <= known else 0


@cache
def schema_of(sheet: str) -> Schema:
    sections = fields_file()
    common = frozenset(sections.get(sheet, {}).get("also", "").split()).union(UNIT_CONCEPTS)
    declarations = declared(_RECORDS[sheet]) if sheet in _RECORDS else {}
    schema = Schema({}, {})
    for title, section in sections.items():
        own_sheet, _, name = title.partition(": ")
        if own_sheet != sheet or not name:
            continue
        allowed = common.union(section.get("also", "").split()).difference(section.get("never", "").split())
        patterns = tuple(_pattern(text, allowed) for text in section.get("words", "").split(";") if text)
        schema.fields[name] = Field(section.get("kind") or declarations[name].kind, patterns, "purpose" in section)
        lists = {
            rank: section.get(key, "").split()
            for rank, key in ((Rank.NAME, "names"), (Rank.VAGUE, "vague"), (Rank.LOOSE, "loose"))
        }
        if simplify(name) not in lists[Rank.LOOSE]:
            lists[Rank.NAME].insert(0, simplify(name))
        for rank, names in lists.items():
            for place, each in enumerate(names):
                schema.names.setdefault(each, []).append(Match(name, rank, place))
    return schema


def _pattern(text: str, allowed: Concepts) -> Pattern:
    groups = tuple(frozenset(group.split("|")) for group in text.split() if group != "...")
    return Pattern(groups, allowed.union(*groups), "..." in text)


@lru_cache(maxsize=4096)
def matches(header: str, schema: Schema) -> tuple[Match, ...]:
    """The surest for each field."""
    found = [match for name, _ in readings(header) for match in schema.names.get(name, ())]
    words = words_of(header)
    concepts = frozenset().union(*words)
    for name, field in schema.fields.items():
        for place, pattern in enumerate(field.patterns):
            if not concepts.isdisjoint(pattern.groups[0]) and _fits(words, pattern):
                found.append(Match(name, Rank.WORDS if all(words) else Rank.SOME_WORDS, place))
    surest: dict[str, Match] = {}
    for match in sorted(found, key=lambda match: -match.rank):
        surest.setdefault(match.field, match)
    # "Delivery days" has a word for an amount too, but is never one.
    of_days = [own for own in surest.values() if own.rank == Rank.NAME and schema.fields[own.field].kind == "days"]
    return tuple(of_days or surest.values())


def _fits(words: tuple[Concepts, ...], pattern: Pattern) -> bool:
    if any(word.isdisjoint(pattern.allowed) if word else not pattern.allows_unknown_words for word in words):
        return False
    # Between other words, one such as "to" or "de" only links them.
    telling = [word for place, word in enumerate(words) if "filler" not in word or place in (0, len(words) - 1)]
    return all(any(word & group for word in telling) for group in pattern.groups)


@lru_cache(maxsize=4096)
def readings(header: str) -> tuple[tuple[str, str], ...]:
    """The (name, unit) pairs that a header may mean: "Service (min)" is service, in minutes."""
    text = unicodedata.normalize("NFKC", header[:200]).casefold().strip()
    if parts := re.fullmatch(rf"(.+?)(?:[(\[](.*)[)\]]|[\s_/]({SUFFIX}))\W*", text, re.S):
        name, unit = simplify(parts[1]), unit_of(parts[2] or parts[3] or "")
        other_name = unit if len(unit) > 2 and unit not in MINUTES_IN else ""
        rate = f"{name}per{unit.removeprefix('per')}" if unit.startswith("per") or "/" in text else ""
        return (simplify(text), ""), (other_name, ""), (rate, unit), (name, unit)
    return ((simplify(text), ""),)


def unit_in(header: str, kind: str, schema: Schema) -> str:
    """Brackets may hold a translation of the name instead. A name such as HourlyCost or PesoKg implies a unit."""
    name, unit = readings(header)[-1]
    if not is_known(unit) and (unit in schema.names or (kind in ("time", "window") and all(words_of(unit)))):
        unit = ""
    if not unit.startswith("per") and (rate := _RATE_IN_NAME.search(name)):
        return unit_of(rate[0].replace("hourly", "perhour"))
    # Beside a time of day, "min" may be the minimum.
    words = [word for word in words_of(header) if kind != "time" or "min" not in word]
    named = (concept for concept in _UNITS_OF_KIND.get(kind, ()) if any(concept in word for word in words))
    return unit or next(named, "")
