import numpy as np
import pytest
from sdvrp_rs._roads.addresses.geometry import Line, Plane, course_of, groups_of


def line(*points):
    return Line(np.array(points, dtype=complex))


def test_a_point_gives_its_degrees_back():
    plane = Plane(60)
    assert plane.lat_and_lon(plane.point(60.1234567, -24.7654321)) == (60.1234567, -24.7654321)


def test_lengths_are_metres_at_the_planes_latitude():
    plane = Plane(60)
    assert abs(plane.point(60, 0.02) - plane.point(60, 0)) == pytest.approx(1112, abs=1)


def test_a_point_is_located_along_a_line_and_to_its_left():
    assert line(0, 100, 100 + 100j).locate(90 + 60j) == pytest.approx((160, 10))


def test_a_bent_line_has_two_straight_parts():
    assert set(line(0, 50 + 2j, 100, 100 + 100j).straight_parts(5)) == {(0, 100), (100, 100 + 100j)}


def test_a_course_crosses_gaps_and_leaves_out_branches():
    assert course_of([line(600, 1000), line(0, 200, 500), line(200, 200 + 80j)]).length == 1000


def test_a_course_does_not_come_back_along_a_second_carriageway():
    assert course_of([line(0, 1000), line(1000, 1000 + 10j), line(1000 + 10j, 10j)]).length < 1020


def test_a_crescents_course_runs_from_end_to_end():
    assert course_of([line(0, 300j), line(300j, 200 + 300j), line(200 + 300j, 200)]).length == 800


def test_cells_that_touch_are_one_group():
    assert len(set(groups_of([(0, 0), (1, 1), (2, 1), (4, 1)]).values())) == 2
