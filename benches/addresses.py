"""Measures where addresses land, and how fast: those that people typed, and an extract's own.

Further lists for Baltimore may be given, as CSV files with the columns address, true_lat and true_lon.
"""

from __future__ import annotations

import csv
import math
import random
import re
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from address_samples import houses, plainly, typed, write_without
from common import parser, print_table
from sdvrp_rs._model.address_match import doubt_in
from sdvrp_rs._roads.addresses.finder import Found, find_all
from sdvrp_rs._roads.extract import Extract

SHARES = ("Within 50 m", "Within 200 m", "Warned of", "Not found")
SILENT = "Over 200 m off, unwarned"


class Known(NamedTuple):
    address: str
    lat: float
    lon: float


def listed(path: Path) -> list[Known]:
    with path.open(encoding="utf-8") as file:
        return [Known(row["address"], float(row["true_lat"]), float(row["true_lon"])) for row in csv.DictReader(file)]


def trials(extract: Path, seed: int, folder: Path) -> Iterator[tuple[str, Path, list[Known]]]:
    """Each with its name, and the extract to look its addresses up in."""
    rng, mapped = random.Random(seed), houses(extract)
    addresses = sorted({(house["street"], house["housenumber"]) for house in mapped})
    streets = sorted({street for street, _ in addresses})
    bare_streets = set(rng.sample(streets, len(streets) // 5))
    for name, hidden in (
        ("half of the houses hidden", set(rng.sample(addresses, len(addresses) // 2))),
        ("all houses of a fifth of the streets hidden", {pair for pair in addresses if pair[0] in bare_streets}),
    ):
        thinned = folder / f"{len(hidden)}-{extract.name}"
        write_without(extract, hidden, thinned)
        wanted = [house for house in mapped if (house["street"], house["housenumber"]) in hidden]
        yield name, thinned, [Known(plainly(house), house["lat"], house["lon"]) for house in wanted]
    rng = random.Random(seed)
    chosen = rng.choices(mapped, k=1000)
    yield "retyped by a generator", extract, [Known(typed(house, rng), house["lat"], house["lon"]) for house in chosen]


def metres_off(found: Found, known: Known) -> float:
    return 111_195 * math.hypot(found.lat - known.lat, (found.lon - known.lon) * math.cos(math.radians(known.lat)))


def measured(extract: Path, addresses: list[Known]) -> list[object]:
    """The time is with the index cached."""
    find_all(Extract(str(extract)), {}, [])
    began = time.perf_counter()
    results = find_all(Extract(str(extract)), {str(row): own.address for row, own in enumerate(addresses)}, [])
    seconds, counts = time.perf_counter() - began, Counter[str]()
    for known, result in zip(addresses, results.values(), strict=True):
        if not isinstance(result, Found):
            counts["Not found"] += 1
            continue
        metres, is_warned = metres_off(result, known), bool(doubt_in(result.match))
        counts.update({"Within 50 m": metres <= 50, "Within 200 m": metres <= 200, "Warned of": is_warned})
        counts[SILENT] += metres > 200 and not is_warned
        if stated := re.search(r"within (\d+) m", result.match):
            counts.update(stated=1, kept=metres <= int(stated[1]))
    shares = [f"{counts[name] / len(addresses):.1%}" for name in SHARES]
    return [len(addresses), *shares, counts[SILENT], f"{counts['kept']} of {counts['stated']}", f"{seconds:.2f} s"]


def main() -> None:
    arguments = parser(__doc__)
    arguments.add_argument("lists", nargs="*", type=Path)
    arguments.add_argument("--seed", type=int, default=1)
    given = arguments.parse_args()
    roads = given.data / "roads"
    lists = (*given.lists, roads / "addresses-typed.csv")
    rows = [[path.name, *measured(roads / "baltimore.osm.pbf", listed(path))] for path in lists]
    with tempfile.TemporaryDirectory() as folder:
        for path in sorted(roads.glob("*.osm.pbf")):
            for name, extract, addresses in trials(path, given.seed, Path(folder)):
                rows.append([f"{path.name}, {name}", *measured(extract, addresses)])
    print_table(["Addresses", "Count", *SHARES, SILENT, "Within the stated distance", "Time"], rows)


if __name__ == "__main__":
    main()
