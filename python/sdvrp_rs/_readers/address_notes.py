"""Finding an address among a stop's notes, which is where a table's columns for it end up."""

from __future__ import annotations

import re
from collections.abc import Mapping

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
    if street and "house_number" not in fields.values() and not re.search(r"\b\d+[a-zA-Z]?\b", street):
        # Beside a street without a number, a heading such as "No." means the house's.
        numbers = (heading for heading in notes if len(words := words_of(heading)) == 1 and "number" in words[0])
        if heading_of_number := next(numbers, None):
            fields[heading_of_number] = "house_number"
    return fields
