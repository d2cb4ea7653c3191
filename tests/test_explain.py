from dataclasses import replace

import pytest
import sdvrp_rs as sd
from helpers import on_a_line, quick

PROVEN = [
    (on_a_line({"x": 50, "due": 40}), "the earliest arrival is 50, and its acceptable window closes at 40"),
    (on_a_line({}, travel={"distance": [[0, None], [1, 0]]}), "no road leads to it"),
    (on_a_line({}, travel={"distance": [[0, 1], [None, 0]]}), "no road leads from it"),
    (on_a_line({"delivery": 25, "max_visits": 2}), "it needs 3 visits and allows 2"),
    (on_a_line({"pickup": 11}, rules={"split": False}), "it needs 2 visits and allows 1: its pickup is 11"),
    (
        on_a_line({"delivery": 9, "max_visits": 2}, depot={"close": 23}, rules={"handling_rate": 1}),
        "time to handle 3 in a visit",
    ),
    (on_a_line({"delivery": 13, "min_split": 7}), "too many for its min_split of 7"),
    (on_a_line({"delivery": 30}, rules={"split_unit": 15}), "units of 15, and the largest vehicle carries 10"),
    (
        on_a_line({"delivery": 80}, {"delivery": 80}, van={"capacity": 100, "count": 1}),
        "the fleet carries 100 of the 160 ordered",
    ),
    (on_a_line({}, van={"count": 0}), "there are no vehicles"),
    (on_a_line({}, van={"max_distance": 15}), "20 long, and max_distance is 15"),
    (on_a_line({"service_time": 5}, van={"max_duration": 22}), "takes 25, and max_duration is 22"),
    (on_a_line({"ready": 50}, depot={"close": 55}), "is 60, and routes must end by 55"),
    (
        on_a_line({"due": 490}, depot={"open": 485}, clock=True),
        "the earliest arrival is 08:15, and its acceptable window closes at 08:10",
    ),
    # The direct leg takes 100, but the proof must allow for the detour through A.
    (on_a_line({}, {"due": 1}, travel={"distance": [[0, 1, 100], [1, 0, 1], [1, 1, 0]]}), "the earliest arrival is 2,"),
]


@pytest.mark.parametrize(("instance", "reason"), PROVEN)
def test_a_proven_reason_gives_its_numbers(instance, reason):
    plan = quick(instance)
    (entry,) = plan.unserved
    assert reason in entry.reason
    assert entry.proven
    assert not plan.feasible


def test_a_clash_that_nothing_proves_is_not_called_proven():
    (entry,) = quick(on_a_line({"due": 10}, {"x": -10, "due": 10}, van={"count": 1})).unserved
    assert (entry.reason, entry.proven) == ("the search found no room for it", False)


def test_the_best_partial_plan_finishes_orders_and_fills_the_rest():
    plan = quick(on_a_line({"delivery": 8}, {"delivery": 8}, van={"count": 1}))
    assert [(entry.delivery, entry.pickup) for entry in plan.unserved] == [(6, 0)]


@pytest.mark.parametrize(
    ("truck", "reason"),
    [
        ({"capacity": 30}, "the search found no room for it"),
        ({"capacity": 20}, "the largest vehicle that can reach it carries 20"),
        ({"capacity": 30, "max_distance": 15}, "the largest vehicle that can reach it carries 10"),
    ],
)
def test_a_reason_allows_for_every_vehicle_type(truck, reason):
    instance = on_a_line({"delivery": 25}, {"delivery": 25}, rules={"split": False})
    instance = replace(instance, vehicle_types=[*instance.vehicle_types, sd.VehicleType("truck", count=1, **truck)])
    assert reason in quick(instance).unserved[0].reason


def test_a_detour_counts_its_waiting_and_service_and_must_be_in_time():
    def reason(via):
        distance = [[0, 1, 100], [1, 0, 1], [1, 1, 0]]
        return quick(on_a_line(via, {"due": 1}, travel={"distance": distance})).unserved[-1].reason

    assert "the earliest arrival is 13," in reason({"ready": 7, "service_time": 5})
    assert "the earliest arrival is 100," in reason({"due": 0.5})
