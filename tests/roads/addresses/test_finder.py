"""Which place is chosen, and when that is in doubt."""

import random

import pytest
from sdvrp_rs._roads.addresses.finder import Found, find_all
from sdvrp_rs._roads.extract import Extract
from street_maps import StreetMap, grid_town


def two_villages():
    """One road runs through both, and its numbers begin again in each. Ostdorf's lacks number 5."""
    town = StreetMap()
    town.street("Landstraße", (0, 0), (6000, 0))
    for name, east, numbers in (("Westheim", 500, (1, 5, 9)), ("Ostdorf", 5000, (1, 9))):
        town.node((east, 0), {"place": "village", "name": name})
        for number in numbers:
            town.house("Landstraße", number, (east + 10 * number, 15))
    return town


def test_the_town_given_wins_over_a_mapped_house_elsewhere(find):
    found = find(two_villages(), "Landstr. 5, Ostdorf")
    assert found.metres_from(5050, 15) < 1
    assert not found.is_warned


def test_without_a_town_a_mapped_house_is_still_in_doubt(find):
    assert find(two_villages(), "Landstr. 5").remark == "there is such a street in Ostdorf too"


@pytest.mark.parametrize(("other_stop", "town"), [((0, 0), "Westheim"), ((6000, 0), "Ostdorf")])
def test_of_equal_places_the_one_near_the_other_stops_is_taken(find, other_stop, town):
    assert find(two_villages(), "Landstr. 9", [other_stop]).found == f"Landstraße 9, {town}"


@pytest.mark.parametrize("address", ["3500 Fleet Ave", "701 S Broadway Ave", "3500 E Fleet St", "3500 Fleet"])
def test_a_telling_number_bears_out_a_name_that_is_not_quite_right(find, address):
    assert find(grid_town(), address).match == "exact"


def test_it_does_not_where_the_postcode_is_another(find):
    assert find(grid_town(), "3500 Fleet Ave, Baltimore, MD 21217").is_warned


def test_under_the_streets_own_name_a_wrong_postcode_is_only_a_slip(find):
    assert find(grid_town(), "3500 Fleet St, Baltimore, MD 21217").match == "exact"


def test_a_small_number_bears_out_no_name(find):
    assert find(two_villages(), "Landweg 5, Westheim").match == "spelling"


def test_a_typing_slip_always_gets_a_warning(find):
    assert find(grid_town(), "3500 Fleat Street").match == "spelling"


def test_a_rare_kind_is_taken_with_a_warning_where_the_map_has_the_house(find):
    assert find(grid_town(), "3500 Fleet Court").match == "spelling"


def test_a_house_that_the_map_has_far_from_its_street_gets_a_warning(find):
    town = grid_town()
    town.house("Fleet Street", 1600, (600, -2))
    assert find(town, "1600 Fleet St").remark == "the map has this house far from its street"


def test_a_short_street_needs_no_numbers(find):
    town = StreetMap()
    town.street("Short Street", (0, 0), (160, 0))
    assert find(town, "5 Short St").match in ("street, within 100 m", "street, within 110 m")


def test_a_short_street_at_the_extracts_edge_may_go_on(find):
    town = StreetMap()
    town.bounds = (-1000, -1000), (100, 1000)
    town.street("Short Street", (0, 0), (160, 0))
    assert find(town, "5 Short St").is_warned


def test_the_postcode_says_which_part_of_a_street_without_numbers(find):
    town = StreetMap()
    town.street("Long Street", (0, 0), (3000, 0), tags={"postal_code": "11111"})
    town.street("Long Street", (3000, 0), (3500, 0), (4000, 0), tags={"postal_code": "22222"})
    town.node((2500, 0), {"amenity": "cafe", "name": "Cafe", "addr:postcode": "11111"})
    assert find(town, "5 Long St, 22222").place[0] > 3000


def test_a_chain_of_shops_is_in_doubt(find):
    town = grid_town()
    for east in (0, 2000):
        town.node((east, 520), {"shop": "supermarket", "name": "Corner Mart"})
    assert find(town, "Corner Mart").match == "town"


PIECES = (
    *("Eastern", "Ave", "St", "S", "N", "Broadway", "Market", "Fleet", "Baltimore", "21231", "3600", "0", "12b", "1/2"),
    *(
        "3/120",
        "90-15",
        "5th",
        "&",
        "and",
        "of",
        "#",
        ",",
        "(",
        ")",
        "/",
        "-",
        "No.",
        "Apt",
        "block",
        "½",
        "٣",
        "²",
        "丁目",
    ),
    *("号", "д.", "길", "SW1A 1AA", "\n", "999999", "Via", "bis"),
)


def test_any_mixture_of_words_is_found_on_the_map_or_not_at_all(tmp_path, monkeypatch):
    monkeypatch.setenv("SDVRP_CACHE", str(tmp_path))
    rng, town = random.Random(1), grid_town()
    texts = [rng.choice([" ", " ", ""]).join(rng.choices(PIECES, k=rng.randrange(1, 8))) for _ in range(3000)]
    results = find_all(Extract(str(town.write(tmp_path / "town.osm"))), {text: text for text in texts}, [])
    places = [town.metres(each.lat, each.lon) for each in results.values() if isinstance(each, Found)]
    assert len(places) > 100
    assert [place for place in places if not (-300 < place[0] < 3700 and -400 < place[1] < 2700)] == []


def test_the_street_that_is_named_stays_a_rival_of_one_that_fits_the_number_better(find):
    town = grid_town()
    town.street("Fleet Avenue", (0, 1100), (200, 1100))
    assert find(town, "3500 Fleet Ave").remark == "it may be Fleet Avenue 3500 instead"
