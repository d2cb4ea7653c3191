"""Types an extract's own addresses as people would, and measures where they land, and how fast."""

from __future__ import annotations

import math
import random
import re
import time
import unicodedata
from collections import Counter
from pathlib import Path
from typing import Any

import osmium
from common import parser, print_table
from sdvrp_rs._roads.addresses.finder import Found, find_all
from sdvrp_rs._roads.extract import Extract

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


def main() -> None:
    arguments = parser(__doc__)
    arguments.add_argument("--seed", type=int, default=1)
    given, rows = arguments.parse_args(), []
    for path in sorted((given.data / "roads").glob("*.osm.pbf")):
        rng = random.Random(given.seed)
        chosen = rng.choices(houses(path), k=1000)
        addresses = {str(number): typed(house, rng) for number, house in enumerate(chosen)}
        find_all(Extract(str(path)), {}, [])
        began = time.perf_counter()
        results = find_all(Extract(str(path)), addresses, [])
        seconds, counts = time.perf_counter() - began, Counter[str]()
        for house, result in zip(chosen, results.values(), strict=True):
            if isinstance(result, Found):
                east = (result.lon - house["lon"]) * math.cos(math.radians(house["lat"]))
                metres, is_sure = 111_195 * math.hypot(result.lat - house["lat"], east), result.match == "exact"
                counts.update(near=metres <= 50, warned=not is_sure, silent=metres > 200 and is_sure)
            else:
                counts["refused"] += 1
        shares = [f"{counts[name] / 10:.1f}%" for name in ("near", "warned", "refused")]
        rows.append([path.name, *shares, counts["silent"], f"{seconds:.2f} s"])
    print_table(["Extract", "Within 50 m", "With a warning", "Refused", "Over 200 m off, unwarned", "1,000 take"], rows)


if __name__ == "__main__":
    main()
