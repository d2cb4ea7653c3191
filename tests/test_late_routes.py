"""Checking routes that were ordered by hand, and so may be late."""

import random
import warnings
from dataclasses import replace

import pytest
import sdvrp_rs as sd
from generate import random_day
from helpers import on_a_line, plan_of, quick

LUNCH = {"breaks": [{"ready": 200, "due": 260, "duration": 30}], "latest_departure": 0}
REST = {"rest": {"duration": 45, "after_working": 200}, "latest_departure": 0}
LATE_THEN_WAITING = ({"due": 5}, {"x": 20, "ready": 320})


def rules_broken(plan):
    return [violation.rule for violation in plan.violations]


@pytest.mark.parametrize(("van", "halts"), [(LUNCH, "breaks"), (REST, "rests")])
def test_a_late_route_keeps_its_halts(van, halts):
    checked = sd.check(on_a_line(*LATE_THEN_WAITING, van=van), plan_of("AB"))
    assert len(getattr(checked.routes[0], halts)) == 1
    assert rules_broken(checked) == ["window"]


def test_it_is_no_later_than_it_must_be():
    checked = sd.check(on_a_line(*LATE_THEN_WAITING, van=LUNCH), plan_of("AB"))
    assert [visit.start for visit in checked.routes[0].visits] == [10, 320]


def test_a_route_that_ends_late_keeps_its_break():
    checked = sd.check(on_a_line({"ready": 320}, van=LUNCH | {"shift_end": 300}), plan_of("A"))
    assert rules_broken(checked) == ["end"]


def test_a_break_with_no_room_does_not_take_another_with_it():
    breaks = [{"ready": 20, "due": 30, "duration": 10}, {"ready": 200, "due": 260, "duration": 30}]
    day = on_a_line({"due": 10, "service_time": 60}, {"ready": 320}, van={"breaks": breaks})
    assert [taken.number for taken in sd.check(day, plan_of("AB")).routes[0].breaks] == [2]


def shuffled(plan, rng):
    def untimed(route):
        visits = [sd.Visit(visit.customer, visit.delivery, visit.pickup) for visit in route.visits]
        reloads = [sd.Reload(after=reload.after, depot=reload.depot) for reload in route.reloads]
        return sd.Route(vehicle_type=route.vehicle_type, visits=rng.sample(visits, len(visits)), reloads=reloads)

    return sd.Plan(routes=[untimed(route) for route in plan.routes], margin=rng.choice([0, 0, 10]))


def times(plan):
    stops = (at for route in plan.routes for at in (*route.visits, *route.reloads, *route.breaks, *route.rests))
    return [*(route.departure for route in plan.routes), *(at.start for at in stops)]


@pytest.mark.parametrize("first", range(0, 300, 100))
def test_checking_a_checked_plan_changes_nothing(first):
    warnings.simplefilter("ignore", sd.InputWarning)
    late_with_halts = 0
    for seed in range(first, first + 100):
        print("seed", seed)
        day = random_day(seed, 14, chance=0.5)
        once = sd.check(day, shuffled(quick(day, iterations=100), random.Random(seed)))
        twice = sd.check(day, sd.Plan.from_dict(once.to_dict()))
        assert times(twice) == pytest.approx(times(once), abs=1e-6)
        assert twice.cost.total == pytest.approx(once.cost.total)
        assert [replace(own, message="") for own in twice.violations] == [
            replace(own, message="") for own in once.violations
        ]
        late = {once.routes[own.route - 1] for own in once.violations if own.rule == "window"}
        late_with_halts += sum(bool(route.breaks or route.rests) for route in late)
    assert late_with_halts > 5


@pytest.mark.parametrize("van", [LUNCH, REST])
def test_a_route_over_a_missing_road_keeps_its_halts(van):
    day = on_a_line({"ready": 320}, van=van, travel={"distance": [[0, 10], [None, 0]]})
    assert rules_broken(sd.check(day, plan_of("A"))) == ["road"]
