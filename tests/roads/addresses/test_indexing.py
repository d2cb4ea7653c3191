"""The ways in which OpenStreetMap holds an address. tests/cases/addresses/town.osm has more."""

import pytest
from street_maps import StreetMap

HOUSE = (700, 20)


@pytest.fixture
def town():
    town = StreetMap()
    town.street("Elm Street", (0, 0), (1000, 0))
    return town


@pytest.mark.parametrize(
    ("tags", "address"),
    [
        ({"addr:street": "Elm Street", "addr:housenumber": "3, 5"}, "5 Elm St"),
        ({"addr:street": "Elm Street", "addr:housenumber": "10-20", "addr:interpolation": "all"}, "13 Elm St"),
        (
            {"addr:street": "Oak Road", "addr:housenumber": 1, "addr2:street": "Elm Street", "addr2:housenumber": 5},
            "5 Elm St",
        ),
        ({"contact:street": "Elm Street", "contact:housenumber": 5}, "5 Elm St"),
        ({"addr:full": "5 Elm Street, Springfield"}, "5 Elm St"),
        ({"addr:street": "Elm Street", "addr:street:fr": "Rue des Ormes", "addr:housenumber": 5}, "5 rue des Ormes"),
        ({"addr:housenumber": 5}, "5 Elm St"),
        ({"addr:place": "Oberdorf", "addr:housenumber": 5}, "Oberdorf 5"),
        ({"addr:place": "Lhota", "addr:conscriptionnumber": 88, "addr:housenumber": 88}, "Lhota 88"),
        ({"addr:street": "Elm Street", "addr:conscriptionnumber": 88, "addr:streetnumber": 5}, "Elm Street 88/5"),
        ({"addr:street": "Elm Street", "addr:provisionalnumber": 88}, "Elm Street 88"),
        (
            {"addr:neighbourhood": "丸の内一丁目", "addr:block_number": 9, "addr:housenumber": 1},
            "東京都千代田区丸の内1-9-1",
        ),
        ({"addr:neighbourhood": "丸の内一丁目", "addr:block_number": 9, "addr:housenumber": 1}, "丸の内1丁目9番1号"),
        (
            {"addr:street": "南京东路", "addr:housenumber": "100号", "addr:city": "上海市"},
            "上海市黄浦区南京东路100号5楼",
        ),
        ({"addr:street": "강남대로94길", "addr:housenumber": 20}, "강남대로94길 20, 3층"),
    ],
)
def test_a_house_is_found_under_its_tags(find, town, tags, address):
    town.node(HOUSE, tags)
    found = find(town, address)
    assert found.match == "exact"
    assert found.metres_from(*HOUSE) < 1


def test_a_house_is_found_by_its_name(find, town):
    town.node(HOUSE, {"addr:housename": "Rose Cottage"})
    assert find(town, "Rose Cottage, Elm Street").metres_from(*HOUSE) < 1


def test_a_house_between_two_streets_is_given_to_neither(find, town):
    town.street("Oak Road", (720, -100), (720, 100))
    town.node(HOUSE, {"addr:housenumber": 5})
    assert find(town, "5 Elm St").how == "street"


@pytest.mark.parametrize(("kind", "role"), [("associatedStreet", "house"), ("street", "address")])
def test_a_relation_without_a_name_gives_its_houses_that_of_its_street(find, town, kind, role):
    house = town.outline(700, 200, tags={"building": "yes", "addr:housenumber": 5})
    town.relation([("way", 1, "street"), ("way", house, role)], {"type": kind})
    assert find(town, "5 Elm St").metres_from(700, 200) < 1


def test_a_building_that_is_a_relation_may_have_its_street_from_another(find, town):
    tags = {"type": "multipolygon", "building": "yes", "addr:housenumber": 5}
    building = town.relation([("way", town.outline(700, 200), "outer")], tags)
    town.relation([("relation", building, "house")], {"type": "associatedStreet", "name": "Elm Street"})
    assert find(town, "5 Elm St").metres_from(700, 200) < 1


@pytest.mark.parametrize("key", ["name:fr", "alt_name", "official_name", "short_name", "loc_name", "name:left"])
def test_a_street_is_found_under_its_other_names(find, town, key):
    town.street("Oak Road", (0, 500), (1000, 500), tags={key: "Rue Neuve"})
    town.house("Oak Road", 5, (700, 520))
    assert find(town, "5 rue Neuve").match == "exact"


@pytest.mark.parametrize("name", ["Via Roma - Romstraße", "Via Roma / Romstraße", "Via Roma;Romstraße"])
def test_each_half_of_a_bilingual_name_counts(find, town, name):
    town.house(name, 5, HOUSE)
    assert find(town, "Romstr. 5").match == "exact"


def test_a_former_name_is_found_with_a_warning(find, town):
    town.street("Oak Road", (0, 500), (1000, 500), tags={"old_name": "Lenin Road"})
    town.house("Oak Road", 5, (700, 520))
    assert find(town, "5 Lenin Rd").match == "spelling"


def test_a_present_name_wins_over_a_former_one(find, town):
    town.street("Oak Road", (0, 2500), (1000, 2500), tags={"old_name": "Elm Street"})
    town.house("Oak Road", 5, (700, 2520))
    assert find(town, "5 Elm St").place[1] < 50


def test_a_town_is_known_under_its_other_names(find, town):
    town.node((0, 0), {"place": "town", "name": "Genève", "name:de": "Genf"})
    town.house("Elm Street", 5, HOUSE)
    assert find(town, "5 Elm St, Genf").match == "exact"


def test_an_extract_without_addresses_has_none_to_find(find):
    assert find(StreetMap(), "5 Elm St") == []
