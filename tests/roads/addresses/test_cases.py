"""tests/cases/addresses. Those that name Baltimore's extract run on an invented grid with the same streets."""

import csv
import math

import pytest
import sdvrp_rs as sd
from expectations import meets, run_case
from helpers import CASES, expected_rows
from street_maps import grid_town

FOLDER = CASES / "addresses"
with (FOLDER / "town-true.csv").open(encoding="utf-8") as file:
    TRUE_PLACES = list(csv.DictReader(file))


@pytest.fixture(scope="module")
def cache(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SDVRP_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture(scope="module")
def in_the_town(cache):
    rows = [{"id": row["id"], "address": row["address"]} for row in TRUE_PLACES]
    instance = sd.read(rows, roads=FOLDER / "town.osm", depot_at="47.002,9.0")
    return {customer.id: customer for customer in instance.customers}


@pytest.mark.parametrize(("file", "options", "expected"), expected_rows(FOLDER))
def test_a_case_is_planned_as_expected(sdvrp, cache, tmp_path, file, options, expected):
    stand_in = grid_town().write(tmp_path / "grid.osm")
    options = options.replace("../../data/roads/baltimore.osm.pbf", stand_in.name)
    assert meets(expected, *run_case(sdvrp, FOLDER, file, options))


@pytest.mark.parametrize("row", TRUE_PLACES, ids=lambda row: row["id"])
def test_an_address_in_the_town_is_found_at_its_house(in_the_town, row):
    found = in_the_town[row["id"]]
    assert 111_195 * math.hypot(found.lat - float(row["true_lat"]), found.lon - float(row["true_lon"])) < 5
