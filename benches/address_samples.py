"""Addresses with known places, made from an extract's own houses."""

from __future__ import annotations

import random
import re
import unicodedata
from collections.abc import Collection
from pathlib import Path
from typing import Any

import osmium

SHORT = {"strasse": "str.", "straße": "str.", " Street": " St", " Avenue": " Ave.", " Road": " Rd", "North ": "N "}
SHORT |= {"South ": "S. ", "East ": "E ", "West ": "W ", "Saint ": "St. ", " Boulevard": " Blvd"}


def houses(path: Path) -> list[dict[str, Any]]:
    found = []
    for thing in osmium.FileProcessor(path).with_locations().with_filter(osmium.filter.KeyFilter("addr:housenumber")):
        places = (
            [node.location for node in thing.nodes] if thing.is_way() else [thing.location] if thing.is_node() else []
        )
        if "addr:street" in thing.tags and places and all(place.valid() for place in places):
            middle = {axis: sum(getattr(place, axis) for place in places) / len(places) for axis in ("lat", "lon")}
            found.append({tag.k.removeprefix("addr:"): tag.v for tag in thing.tags} | middle)
    return found


def typed(house: dict[str, Any], rng: random.Random) -> str:
    street = house["street"]
    if rng.random() < 0.4:
        street = re.sub("|".join(SHORT), lambda long: SHORT[long[0]], street)
    elif rng.random() < 0.3 and len(street) > 7 and street[(at := rng.randrange(1, len(street) - 1))].isalpha():
        slip = rng.choice(["", street[at] * 2, rng.choice("aeinrst")])
        street = street[:at] + slip + street[at + 1 :]
    if rng.random() < 0.3:
        street = "".join(c for c in unicodedata.normalize("NFKD", street) if not unicodedata.combining(c))
    text = rng.choice(["{street} {housenumber}", "{housenumber} {street}"]).format(**house | {"street": street})
    if rng.random() < 0.6 and (town := " ".join(house[name] for name in ("postcode", "city") if name in house)):
        text += rng.choice([", ", ", ", " "]) + town
    return rng.choice([str, str, str.upper, str.lower])(text)


def plainly(house: dict[str, Any]) -> str:
    """Without slips, and with whatever the map knows of its town and postcode."""
    parts = (f"{house['housenumber']} {house['street']}", house.get("city"), house.get("postcode"))
    return ", ".join(filter(None, parts))


def write_without(source: Path, hidden: Collection[tuple[str, str]], target: Path) -> None:
    """The extract without the addresses of these pairs of a street and a number."""
    reader = osmium.FileProcessor(source)
    with osmium.SimpleWriter(str(target), header=reader.header) as writer:
        for thing in reader:
            if (thing.tags.get("addr:street"), thing.tags.get("addr:housenumber")) in hidden:
                writer.add(thing.replace(tags={tag.k: tag.v for tag in thing.tags if not tag.k.startswith("addr:")}))
            else:
                writer.add(thing)
