"""Houses that the map lacks, on a street that runs east for 400 m and then north. Even numbers are on its left."""

import pytest
from street_maps import StreetMap


def elm_street(houses):
    town = StreetMap()
    town.street("Elm Street", (0, 0), (400, 0), (400, 400))
    for number, place in houses.items():
        town.house("Elm Street", number, place)
    return town


def test_a_house_is_placed_between_those_on_its_own_side(find):
    town = elm_street({10: (100, 15), 30: (200, 15), 11: (20, -15), 31: (60, -15)})
    assert find(town, "20 Elm St").metres_from(150, 15) < 1


def test_it_follows_a_bend(find):
    assert find(elm_street({10: (200, 15), 50: (385, 200)}), "34 Elm St").metres_from(385, 40) < 1


def test_with_neighbours_only_opposite_it_is_on_the_other_side(find):
    assert find(elm_street({10: (100, 15), 30: (200, 15)}), "21 Elm St").place[1] < 0


def test_close_neighbours_need_no_warning(find):
    found = find(elm_street({10: (100, 15), 30: (200, 15)}), "20 Elm St")
    assert found.match == "between, within 60 m"
    assert not found.is_warned


def test_distant_neighbours_do(find):
    assert find(elm_street({2: (0, 15), 100: (385, 400)}), "50 Elm St").is_warned


def test_a_number_with_a_letter_is_at_the_plain_one(find):
    assert find(elm_street({10: (100, 15), 12: (300, 15)}), "10b Elm St").metres_from(100, 15) < 1


def test_a_number_past_the_last_keeps_the_pace_of_the_others(find):
    town = elm_street({2: (20, 15), 4: (40, 15), 10: (100, 15)})
    assert find(town, "16 Elm St").metres_from(160, 15) < 10


def test_a_number_past_the_streets_end_gets_a_warning(find):
    assert find(elm_street({2: (20, 15), 10: (100, 15)}), "300 Elm St").is_warned


def test_a_mappers_slip_is_no_neighbour(find):
    town = elm_street({2: (20, 15), 10: (100, 15), 12120: (120, 15)})
    assert find(town, "6000 Elm St").is_warned


@pytest.mark.parametrize("is_reversed", [False, True])
def test_the_maps_own_line_is_followed(find, is_reversed):
    town = elm_street({})
    line = [town.house("Elm Street", 1, (0, -20)), (100, -20), town.house("Elm Street", 41, (100, -120))]
    town.way(line[::-1] if is_reversed else line, {"addr:interpolation": "odd"})
    assert find(town, "31 Elm St").metres_from(100, -70) < 1


def test_a_line_of_odd_numbers_has_no_even_one(find):
    town = elm_street({})
    town.way(
        [town.house("Elm Street", 1, (0, -20)), town.house("Elm Street", 41, (200, -20))], {"addr:interpolation": "odd"}
    )
    assert find(town, "20 Elm St").place[1] > 0
