"""Plans that a dispatcher would sign: with any seed, and on a short budget."""

import random
from dataclasses import replace
from itertools import groupby

import pytest
import sdvrp_rs as sd
from generate import random_day
from helpers import CASES, assert_sound, on_a_line, quick

pytestmark = pytest.mark.native
BUDGETS = [(seed, steps) for seed in range(10) for steps in (300, 3000)]


def plans(name, **options):
    instance = sd.read(CASES / "sense" / name, **options)
    return instance, [quick(instance, iterations=steps, seed=seed) for seed, steps in BUDGETS]


def test_orders_at_one_address_are_served_in_a_row():
    instance, found = plans("same-address-twice.csv", capacity=100)
    places = {customer.id: customer.x for customer in instance.customers}
    for plan in found:
        runs = [place for route in plan.routes for place, _ in groupby(places[v.customer] for v in route.visits)]
        assert (plan.cost.total, len(runs)) == (118, 8)


def test_no_order_is_split_for_nothing():
    for plan in plans("split-saves-nothing.csv", capacity=1500)[1]:
        assert sum(len(route.visits) for route in plan.routes) == 30


def test_a_shipment_goes_by_way_of_a_third_stop_if_it_must():
    assert all(plan.feasible for plan in plans("shipment-by-way-of-a-stop.json")[1])


def assert_no_idle_vehicle_could_serve(instance, plan):
    senders = {customer.deliver_to: customer.id for customer in instance.customers}
    receivers = {customer.id: customer.deliver_to for customer in instance.customers}
    for kind in instance.vehicle_types:
        if kind.count is None or kind.count > sum(route.vehicle_type == kind.id for route in plan.routes):
            for name in (entry.customer for entry in plan.unserved):
                visits = [sd.Visit(end) for end in (senders.get(name), name, receivers[name]) if end]
                alone = sd.check(instance, sd.Plan(routes=[sd.Route(vehicle_type=kind.id, visits=visits)]))
                assert any(broken.rule != "unserved" for broken in alone.violations), (kind.id, name)


def test_no_vehicle_is_idle_while_it_could_serve_an_order_that_is_left_out():
    instance, found = plans("idle-vehicle.json")
    for plan in found[::2]:
        assert plan.unserved
        assert_no_idle_vehicle_could_serve(instance, plan)


def test_nor_on_random_days_with_few_vehicles():
    for seed in range(150):
        instance, rng = random_day(seed, 14), random.Random(seed)
        if instance.travel.distance is None and not instance.travel.profiles:
            fleet = [replace(kind, count=rng.randint(1, 3)) for kind in instance.vehicle_types]
            instance = replace(instance, vehicle_types=fleet)
            plan = quick(instance, iterations=20, seed=seed)
            assert_sound(instance, plan)
            assert_no_idle_vehicle_could_serve(instance, plan)


def test_finishing_an_order_comes_before_any_parts_of_others():
    instance = on_a_line({"delivery": 10}, *[{"delivery": 3.4, "x": 1, "min_split": 3}] * 3, van={"count": 1})
    assert len(quick(instance).unserved) == 2


@pytest.mark.parametrize(("due", "start"), [(40, 30), (25, 10)])
def test_a_break_is_at_a_stop_where_that_costs_nothing(due, start):
    """It may start at 10, in the middle of the leg to the customer."""
    van = {"latest_departure": 0, "breaks": [sd.Break(ready=10, due=due, duration=5)]}
    (route,) = quick(on_a_line({"x": 30}, van=van)).routes
    assert (route.breaks[0].start, route.end) == (start, 65)
