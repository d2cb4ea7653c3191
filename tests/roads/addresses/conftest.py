import math
import os
from importlib import import_module
from itertools import count
from typing import NamedTuple

import pytest

try:
    import_module("osrm")
except ImportError:
    if os.environ.get("SDVRP_REQUIRE_ROADS"):
        raise
    # The other files need no library.
    collect_ignore_glob = [
        f"test_{name}.py" for name in ("cases", "finder", "grid", "indexing", "neighbours", "parsing")
    ]


class Result(NamedTuple):
    place: tuple[float, float]
    match: str
    found: str
    remark: str
    is_warned: bool

    @property
    def how(self):
        return self.match.partition(",")[0]

    def metres_from(self, east, north):
        return math.dist(self.place, (east, north))


@pytest.fixture
def find(tmp_path, monkeypatch):
    """Looks an address up on a `StreetMap`. If it is not found, the result is the list of the nearest names."""
    from sdvrp_rs._model.address_match import doubt_in
    from sdvrp_rs._roads.addresses.finder import Found, find_all
    from sdvrp_rs._roads.extract import Extract

    monkeypatch.setenv("SDVRP_CACHE", str(tmp_path / "cache"))
    numbers = count()

    def find(street_map, address, other_stops=()):
        extract = Extract(str(street_map.write(tmp_path / f"{next(numbers)}.osm")))
        known = [street_map.lat_and_lon(*place) for place in other_stops]
        result = find_all(extract, {"A": address}, known)["A"]
        if not isinstance(result, Found):
            return result.nearest_names
        place = street_map.metres(result.lat, result.lon)
        return Result(place, result.match, result.address, result.remark, bool(doubt_in(result.match)))

    return find
