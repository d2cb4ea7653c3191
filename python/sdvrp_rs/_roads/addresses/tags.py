"""What the tags of one thing on the map say: its names, its addresses, and what sort of place it is.

The tags are those of the OpenStreetMap wiki's pages "Addresses" and "Map features".
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

Tags = Mapping[str, str]

ADDRESS_KEYS = (
    *("addr:housenumber", "addr:conscriptionnumber", "addr:streetnumber", "addr:provisionalnumber"),
    *("addr:housename", "addr:full", "addr:interpolation", "contact:housenumber"),
)
PLACE_KEYS = (
    *("amenity", "shop", "office", "craft", "healthcare", "tourism", "leisure", "historic", "building", "landuse"),
    *("man_made", "industrial", "aeroway", "railway", "club"),
)
"""A thing with a name and one of these is a place that an address may name."""
_NAME_KEY = re.compile(r"((alt|official|short|loc|int|nat|reg)_)?name(:([a-z]{2,3}([-_]\w+)?|left|right))?")
_FORMER_NAME_KEY = re.compile(r"old_name(:.+)?|name_\d|ref")
_FURTHER_ADDRESS_KEY = re.compile(r"(addr\d?|contact):housenumber")
_SEVERAL_NAMES = re.compile("[;/]| [-–] ")
_NO_STREETS = ("platform", "bus_stop", "proposed", "corridor", "elevator", "services", "rest_area", "raceway")
_NO_DESTINATIONS = (
    "bench",
    "bicycle_parking",
    "bicycle_rental",
    "atm",
    "post_box",
    "vending_machine",
    "parking_entrance",
)
_AREA_ROLES = {
    **dict.fromkeys(("city", "town", "village"), "town"),
    **dict.fromkeys(("suburb", "quarter", "neighbourhood", "hamlet", "borough"), "district"),
    **dict.fromkeys(("country", "state", "region", "province", "county", "municipality"), "region"),
}
_SETTLEMENT_METRES = {"hamlet": 400, "locality": 400, "isolated_dwelling": 100, "farm": 100, "square": 50}
_REGION_KEYS = ("addr:state", "addr:province", "addr:country", "is_in:state", "is_in:country")
_STEPS = {"all": 1, "odd": 2, "even": 2}


class Address(NamedTuple):
    streets: list[str]
    """The names of its street, or of the village or block that it is numbered in. There may be none."""
    number: str
    other_numbers: list[str]
    """Those that name the house too, but do not run along the street."""


def names_of(tags: Tags) -> list[str]:
    """Of a street or a town, the main one first. A bilingual name also counts as each of its halves."""
    return _with_parts(_whole_names_of(tags))


def place_names_of(tags: Tags) -> list[str]:
    """A dash in these parts no languages: "Travel Center - Baltimore" is not Baltimore."""
    return [*_whole_names_of(tags), *filter(None, [tags.get("addr:housename")])]


def _whole_names_of(tags: Tags) -> list[str]:
    others = (text for key, text in tags.items() if "name" in key and _NAME_KEY.fullmatch(key))
    texts = [tags.get("name", ""), *others]
    return list(dict.fromkeys(filter(None, (name.strip() for text in texts for name in text.split(";")))))


def former_names_of(tags: Tags) -> list[str]:
    """Those that a street is seldom known by: old ones, doubtful ones from imports, and its road number."""
    return _with_parts([text for key, text in tags.items() if _FORMER_NAME_KEY.fullmatch(key)])


def _with_parts(texts: list[str]) -> list[str]:
    if len(texts) == 1 and not _SEVERAL_NAMES.search(texts[0]):
        return [texts[0]] if texts[0] else []
    wholes = [name.strip() for text in texts for name in text.split(";")]
    parts = [part.strip() for name in wholes for part in re.split(r" [-–] |(?<!\d)/", name)]
    return list(dict.fromkeys(filter(None, (*wholes, *parts))))


def is_street(tags: Tags) -> bool:
    return tags.get("highway", "platform") not in _NO_STREETS or tags.get("place") == "square"


def place_metres(tags: Tags) -> int | None:
    """For a place that an address may name, the least that it reaches from its middle. None for anything else."""
    if tags.get("place") in _SETTLEMENT_METRES:
        return _SETTLEMENT_METRES[tags["place"]]
    if tags.get("amenity") in _NO_DESTINATIONS or tags.get("railway", "station") not in ("station", "halt"):
        return None
    return 0 if any(key in tags for key in (*PLACE_KEYS, *ADDRESS_KEYS)) else None


def are_grounds(tags: Tags) -> bool:
    """Whether it is the sort of place that has one address for a large area, as a park or a hospital has."""
    is_for_business = tags.get("landuse") in ("retail", "commercial", "industrial")
    return is_for_business or any(key in tags for key in ("amenity", "leisure", "shop", "tourism"))


def area_role(tags: Tags) -> str | None:
    return _AREA_ROLES.get(tags.get("place", ""))


def border_role(tags: Tags) -> str:
    """Most countries have their towns at the levels from 7 on."""
    level = tags.get("admin_level", "")
    return "bordering" if level.isdecimal() and int(level) >= 7 else "region"


def regions_of(tags: Tags) -> list[str]:
    """The states and countries that it says it is in."""
    return [tags[key] for key in _REGION_KEYS if key in tags]


def postcodes_of(tags: Tags) -> list[str]:
    """Streets in the United States have theirs from the census's TIGER files."""
    texts = (tags[key] for key in ("addr:postcode", "postal_code", "tiger:zip_left", "tiger:zip_right") if key in tags)
    return list(dict.fromkeys(code.strip() for text in texts for code in re.split("[;:,]", text) if code.strip()))


def step_of(tags: Tags) -> int | None:
    """Between the numbers of an interpolation line, or of a range."""
    text = tags.get("addr:interpolation", "")
    return int(text) or None if re.fullmatch(r"\d{1,3}", text) else _STEPS.get(text)


def addresses_of(tags: Tags) -> Iterator[Address]:
    """A house on a corner may have a second address, under addr2. Shops in France have theirs under contact."""
    conscription = tags.get("addr:conscriptionnumber") or tags.get("addr:provisionalnumber")
    if conscription or "addr:streetnumber" in tags:
        yield from _with_conscription_number(tags, conscription)
    elif "addr:block_number" in tags and "addr:housenumber" in tags and "addr:street" not in tags:
        district = tags.get("addr:quarter", "") + tags.get("addr:neighbourhood", "")
        yield Address(_with_parts([district]), f"{tags['addr:block_number']}-{tags['addr:housenumber']}", [])
    elif prefixes := [found[1] for key in tags if (found := _FURTHER_ADDRESS_KEY.fullmatch(key))]:
        for prefix in prefixes:
            numbers = re.split("[;,]", tags[f"{prefix}:housenumber"])
            yield from (Address(streets_of(tags, prefix), number.strip(), []) for number in numbers if number.strip())
    elif found := re.fullmatch(r"(\d\w*) (\D+)|(\D+) (\d\w*)", re.split("[,\n]", tags.get("addr:full", ""))[0]):
        yield Address([found[2] or found[3]], found[1] or found[4], [])


def streets_of(tags: Tags, prefix: str = "addr") -> list[str]:
    # A language's code has up to three letters. Longer endings, as in addr:street:prefix, are parts of the name.
    names = [text for key, text in tags.items() if key.startswith(f"{prefix}:street:") and len(key) <= len(prefix) + 11]
    keys = ("street", "place", "substreet", "hamlet", "block")
    return _with_parts([next(filter(None, (tags.get(f"{prefix}:{key}") for key in keys)), ""), *names])


def _with_conscription_number(tags: Tags, conscription: str | None) -> Iterator[Address]:
    """That one counts the houses of a whole settlement, as in Czechia, and may stand beside one for the street."""
    along, whole = tags.get("addr:streetnumber"), tags.get("addr:housenumber")
    both = f"{conscription}/{along}" if conscription and along else None
    others = list(dict.fromkeys(filter(None, (both, whole, conscription))))
    if "addr:street" in tags:
        is_own_number = whole and conscription and conscription not in whole
        yield Address(streets_of(tags), along or (whole if whole and is_own_number else ""), others)
    settlement = tags.get("addr:place") or tags.get("addr:suburb") or tags.get("addr:city")
    if conscription and settlement:
        yield Address([settlement], "", [conscription])
