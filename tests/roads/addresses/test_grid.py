import random

import pytest
from street_maps import EAST_WEST, NORTH_SOUTH, StreetMap, east_of, grid_town, north_of


@pytest.mark.parametrize(("street", "number"), [("Aliceanna Street", 2000), ("Eastern Avenue", 3600)])
def test_a_number_is_placed_by_the_parallel_streets(find, street, number):
    found = find(grid_town(), f"{number} {street}")
    assert found.metres_from(east_of(number), EAST_WEST[street]) < 30
    assert not found.is_warned


@pytest.mark.parametrize("direction", ["North", "South"])
def test_numbers_rise_both_ways_from_the_dividing_line(find, direction):
    found = find(grid_town(), f"500 {direction} Ellwood Ave")
    assert found.metres_from(NORTH_SOUTH["Ellwood Avenue"], north_of(500, direction)) < 50


def test_without_its_direction_it_may_be_either(find):
    assert find(grid_town(), "500 Ellwood Ave").match == "town"


def test_the_postcode_then_tells_which(find):
    found = find(grid_town(), "800 Ellwood Ave, 21205")
    assert found.found.startswith("North Ellwood Avenue 800")
    assert found.match != "town"


def test_a_diagonal_street_has_the_numbers_of_the_cross_streets(find):
    town = grid_town()
    town.street("Slant Road", (1000, -900), (2200, -100))
    assert find(town, "2500 Slant Rd").place[0] == pytest.approx(east_of(2500), abs=30)


def test_a_number_beyond_the_streets_end_gets_a_warning(find):
    town = grid_town()
    town.street("Short Street", (600, 620), (700, 620))
    assert find(town, "3000 Short St").is_warned


def test_the_piece_of_a_street_that_has_such_numbers_is_taken(find):
    town = grid_town()
    town.street("Broken Street", (0, 620), (300, 620))
    town.street("Broken Street", (2600, 620), (3000, 620))
    found = find(town, "3600 Broken St")
    assert found.metres_from(east_of(3600), 620) < 30
    assert not found.is_warned


def test_a_street_whose_own_houses_disagree_is_not_trusted_to_the_grid(find):
    town = grid_town()
    town.house("Aliceanna Street", 1900, (east_of(2700), 315))
    assert find(town, "2000 Aliceanna St").is_warned


@pytest.mark.parametrize("seed", range(10))
def test_streets_that_are_each_numbered_their_own_way_make_no_grid(find, seed):
    town, rng = StreetMap(), random.Random(seed)
    town.street("Bare Street", (0, 0), (3000, 0))
    for row in range(1, 7):
        name, start, pace = f"Row{'abcdefg'[row]} Street", rng.uniform(0, 3000), rng.choice([-1, 1]) * rng.uniform(2, 5)
        town.street(name, (-3000, 100 * row), (6000, 100 * row))
        for number in range(10, 500, 90):
            town.house(name, number, (start + pace * number, 100 * row + 15))
    assert find(town, "250 Bare St").is_warned


def test_a_number_on_the_edge_of_large_grounds_may_be_far_inside(find):
    town = grid_town()
    town.outline(east_of(2000), EAST_WEST["Aliceanna Street"] - 260, 500, {"leisure": "park", "name": "Harbor Park"})
    assert "on the edge of Harbor Park; it may be 300 m off" in find(town, "2000 Aliceanna St").remark
