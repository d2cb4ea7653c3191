"""Finding an address among a stop's notes, which is where a table's columns for it end up."""

from __future__ import annotations

import re
from collections.abc import Mapping
from itertools import islice

from .tables.headers import Rank, matches, schema_of
from .words import words_of

ADDRESS_FIELDS = ("address", "house_number", "address_2", "postcode", "city")


def joined_address(parts: Mapping[str, str]) -> str:
    """From its parts, by those fields."""
    street = " ".join(parts[name] for name in ADDRESS_FIELDS[:2] if name in parts)
    return ", ".join(filter(None, [street, *(parts.get(name) for name in ADDRESS_FIELDS[2:])]))


def address_parts(notes: Mapping[str, str]) -> dict[str, str]:
    """By the heading of each note that is part of an address, its field."""
    fields: dict[str, str] = {}
    for heading in notes:
        own = [match for match in matches(heading, schema_of("stops")) if match.field in ADDRESS_FIELDS]
        surest = max(own, key=lambda match: match.rank, default=None)
        if surest and surest.rank >= Rank.WORDS and surest.field not in fields.values():
            fields[heading] = surest.field
    street = next((notes[heading] for heading, field in fields.items() if field == "address"), "")
    if street and "house_number" not in fields.values() and not has_house_number(street):
        fields |= dict.fromkeys(islice(filter(says_only_number, notes), 1), "house_number")
    return fields


def has_house_number(street: str) -> bool:
    return bool(re.search(r"\b\d+[a-zA-Z]?\b", street))


def says_only_number(header: str) -> bool:
    """As "No." does. Beside streets without numbers, it means the house's."""
    words = words_of(header.replace("°", "o"))
    return len(words) == 1 and "number" in words[0]
