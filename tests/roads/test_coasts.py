import numpy as np
import pytest
from sdvrp_rs._roads.coasts import seas_of

CORNERS = np.array([(0.0, 0.0), (4.0, 4.0)])


def area_of(outline):
    east, north = np.array(outline).T
    return abs(east @ np.roll(north, 1) - north @ np.roll(east, 1)) / 2


@pytest.mark.parametrize(("coast", "area"), [([(0, 1), (4, 1)], 4), ([(4, 1), (0, 1)], 12)])
def test_the_sea_lies_on_the_right_of_its_coast(coast, area):
    (sea,), _ = seas_of([coast], CORNERS)
    assert area_of(sea) == pytest.approx(area)


def test_two_coasts_in_pieces_enclose_one_strait():
    (sea,), _ = seas_of([[(2, 3), (4, 3)], [(4, 1), (0, 1)], [(0, 3), (2, 3)]], CORNERS)
    assert area_of(sea) == pytest.approx(8)


def test_a_closed_coast_is_an_island():
    ring = [(1, 1), (2, 1), (2, 2), (1, 1)]
    assert seas_of([ring], CORNERS) == ([], [ring])
