"""A fleet with a row for each driver is searched as its few kinds, and each driver's own rules still hold."""

from collections import Counter
from dataclasses import replace

import pytest
from generate import random_day
from helpers import assert_sound, on_a_line, quick

DRIVERS = ("Van A", "Van B", "Van C")


def with_drivers(instance, **last_drivers_own):
    """One van of the instance's first type for each driver."""
    fleet = [replace(instance.vehicle_types[0], id=driver, count=1) for driver in DRIVERS]
    return replace(instance, vehicle_types=[*fleet[:-1], replace(fleet[-1], **last_drivers_own)])


def types_used(plan):
    return Counter(route.vehicle_type for route in plan.routes)


def rounds(plan):
    return sorted([visit.customer for visit in route.visits] for route in plan.routes)


def test_rows_that_are_alike_get_the_plan_of_one_type():
    orders = [{"x": 7 * number % 23, "delivery": 1 + number % 4} for number in range(11)]
    one_type = on_a_line(*orders, van={"capacity": 10, "count": len(DRIVERS)})
    own, merged = quick(with_drivers(one_type), seed=3), quick(one_type, seed=3)
    assert rounds(own) == rounds(merged)


def test_the_first_rows_are_used_first():
    plan = quick(with_drivers(on_a_line({"delivery": 10}, {"delivery": 10}, van={"capacity": 10})))
    assert types_used(plan) == {"Van A": 1, "Van B": 1}


def test_an_order_that_names_a_driver_gets_that_one():
    instance = with_drivers(on_a_line({}))
    instance = replace(instance, customers=[replace(instance.customers[0], allowed_vehicles=["Van C"])])
    assert types_used(quick(instance)) == {"Van C": 1}


@pytest.mark.parametrize("advantage", [{"distance_cost": 0.5}, {"fixed_cost": 1}, {"time_cost": 0}])
def test_a_row_that_differs_in_one_rate_stays_a_choice(advantage):
    instance = on_a_line({"x": 10}, van={"fixed_cost": 5, "time_cost": 1})
    assert types_used(quick(with_drivers(instance, **advantage))) == {"Van C": 1}


@pytest.mark.parametrize("seed", range(40))
def test_random_days_with_each_type_listed_twice_get_sound_plans(seed):
    day = random_day(seed)
    twins = [replace(kind, id=f"{kind.id} again") for kind in day.vehicle_types]
    instance = replace(day, vehicle_types=[*day.vehicle_types, *twins])
    assert_sound(instance, quick(instance, seed=seed))
