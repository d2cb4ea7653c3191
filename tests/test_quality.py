"""Ceilings on the cost of fixed-seed, fixed-step searches, and proof that they notice a missing operator."""

import functools
import importlib.util
import random
from dataclasses import replace

import pytest
import sdvrp_rs as sd
from helpers import ROOT
from sdvrp_rs import _core, reference

pytestmark = pytest.mark.native
SEEDS = (1, 2, 3)
MEAN_COSTS = {
    ("plain", 50): 621,
    ("plain", 200): 1834,
    ("plain", 1000): 7669,
    ("split", 50): 1922,
    ("split", 200): 7754,
    ("split", 1000): 38263,
    ("windows", 50): 801,
    ("windows", 200): 2197,
    ("windows", 1000): 8510,
    ("long", 1000): 5772,
    ("shipments", 1000): 58597,
    ("courier", 200): 7335,
    ("rides", 200): 3531,
    ("fleet", 50): 776,
    ("fleet", 200): 2674,
    ("fleet", 1000): 12709,
    ("optional", 50): 461,
    ("optional", 200): 1486,
    ("optional", 1000): 6715,
    ("whole", 50): 3683,
    ("whole", 200): 12746,
    ("whole", 1000): 61273,
}
"""Lower these when the search improves."""
HEADROOM = 1.015
"""Any change to the search redraws its random numbers, and a mean of three seeds varies by up to about 1%."""


def courier_day(size):
    """Shipments on long routes, whose narrow windows leave the smallest fleet little slack."""
    rng, customers = random.Random(size), []

    def stop(name, ready, **fields):
        place = {"x": rng.randint(-40, 40), "y": rng.randint(-40, 40)}
        return sd.Customer(name, **place, service_time=5, ready=ready, due=ready + 60, **fields)

    for number in range(size // 2):
        sent = rng.randint(60, 1200)
        received = rng.randint(sent + 120, 1320)
        customers.append(stop(f"from {number}", sent, pickup=1, deliver_to=f"to {number}"))
        customers.append(stop(f"to {number}", received, delivery=1))
    van = sd.VehicleType("van", capacity=100, fixed_cost=500)
    return sd.Instance(depots=[sd.Depot("depot", x=0, y=0)], vehicle_types=[van], customers=customers)


@functools.cache
def generated(kind, size):
    if kind == "courier":
        return courier_day(size)
    if kind == "rides":
        day = generated("shipments", size)
        customers = [replace(own, max_ride=150) if own.deliver_to else own for own in day.customers]
        return replace(day, customers=customers, vehicle_types=[replace(day.vehicle_types[0], fixed_cost=0)])
    rng = random.Random(size)

    def customer(number):
        ready = rng.randint(60, 500)
        window = {"ready": ready, "due": ready + rng.choice([30, 120]), "service_time": 5}
        fields = {
            "split": {"delivery": rng.randint(30, 90)},
            "windows": window,
            "shipments": window,
            "long": {"ready": 4 * ready, "due": 4 * ready + 100},
            "optional": {"skip_cost": rng.randint(1, 25)},
            "whole": window | {"pickup": rng.randint(0, 30)},
        }
        place = {"x": rng.randint(-40, 40), "y": rng.randint(-40, 40)}
        return sd.Customer(str(number), **place, **{"delivery": rng.randint(1, 20)} | fields.get(kind, {}))

    instance = sd.Instance(
        depots=[sd.Depot("depot", x=0, y=0)],
        vehicle_types=[sd.VehicleType("van", capacity=100)],
        customers=[customer(number) for number in range(size)],
        rules=sd.Rules(split=kind == "split"),
    )
    if kind == "shipments":
        senders = [
            replace(first, delivery=0, pickup=first.delivery, deliver_to=second.id)
            for first, second in zip(instance.customers[::2], instance.customers[1::2], strict=True)
        ]
        receivers = [
            replace(second, delivery=first.pickup, ready=first.ready, due=first.due + 150)
            for first, second in zip(senders, instance.customers[1::2], strict=True)
        ]
        van = replace(instance.vehicle_types[0], capacity=40, fixed_cost=1000)
        return replace(instance, vehicle_types=[van], customers=senders + receivers)
    if kind == "long":
        return replace(instance, vehicle_types=[replace(instance.vehicle_types[0], capacity=1000)])
    if kind == "fleet":
        small = sd.VehicleType("small", capacity=40, fixed_cost=10, distance_cost=0.6)
        large = sd.VehicleType("large", capacity=160, fixed_cost=90, count=size // 40, depot="east")
        return replace(
            instance,
            depots=[*instance.depots, sd.Depot("east", x=30, y=10)],
            vehicle_types=[replace(instance.vehicle_types[0], fixed_cost=50), small, large],
        )
    return sd.read(instance, preset="paper", capacity=100) if kind == "whole" else instance


def mean_cost(kind, size):
    # Under window penalties a step is smaller, and takes half the time.
    steps = (10_000 if size == 50 else 40_000) * (2 if kind == "whole" else 1)
    # One vehicle more or less is 2% of a mid-sized fleet's cost, so that case needs more seeds to be as steady.
    seeds = range(1, 13) if (kind, size) == ("fleet", 200) else SEEDS
    plans = [sd.solve(generated(kind, size), iterations=steps, seed=seed, threads=1) for seed in seeds]
    assert all(plan.feasible for plan in plans)
    return sum(plan.cost.total for plan in plans) / len(plans)


@pytest.mark.parametrize(("kind", "size"), MEAN_COSTS)
def test_the_search_stays_under_its_ceiling(kind, size):
    assert mean_cost(kind, size) <= HEADROOM * MEAN_COSTS[kind, size]


@pytest.mark.parametrize(
    ("operator", "kind", "size"),
    [
        ("string_removal", "plain", 200),
        ("two_opt_star", "long", 1000),
        ("ejection", "windows", 1000),
        ("type_change", "fleet", 200),
        ("inflated_prizes", "optional", 1000),
        ("larger_fleet", "courier", 200),
    ],
)
def test_a_ceiling_is_passed_without_an_operator(operator, kind, size, monkeypatch):
    monkeypatch.setattr(_core, "search", functools.partial(_core.search, without=[operator]))
    assert mean_cost(kind, size) > HEADROOM * MEAN_COSTS[kind, size]


@pytest.mark.parametrize(("kind", "vans"), [("plain", 6), ("split", 25), ("windows", 5), ("whole", 12)])
@pytest.mark.parametrize("seed", SEEDS)
def test_a_fleet_that_is_too_small_still_gets_tidy_routes(kind, vans, seed):
    instance = generated(kind, 200)
    instance = replace(instance, vehicle_types=[replace(instance.vehicle_types[0], count=vans)])
    plan = sd.solve(instance, iterations=200_000 if kind == "whole" else 40_000, seed=seed, threads=1)
    assert len(plan.unserved) > 20

    visits = [visit for route in plan.routes for visit in route.visits]
    served = [
        replace(customer, delivery=sum(visit.delivery for visit in own), pickup=sum(visit.pickup for visit in own))
        for customer in instance.customers
        if (own := [visit for visit in visits if visit.customer == customer.id])
    ]
    tidied = sd.solve(replace(instance, customers=served), initial=plan, iterations=20_000, seed=seed, threads=1)
    assert tidied.feasible
    assert plan.cost.total <= 1.03 * tidied.cost.total


@functools.cache
def day(kind, size):
    """One of the benchmarks' working days."""
    spec = importlib.util.spec_from_file_location("days", ROOT / "benches" / "day_generator.py")
    spec.loader.exec_module(days := importlib.util.module_from_spec(spec))
    return days.day(kind, size, 4)


def day_plans(kind, size, **options):
    return [sd.solve(sd.read(day(kind, size), **options), iterations=30_000, seed=seed, threads=1) for seed in SEEDS]


DAY_COSTS = {("trips", 150): 14173, ("breaks", 150): 7861, ("all", 100): 12512, ("bulk", 80): 14365}
LARGE_DAY_COST = 43189


def mean_cost_of_the_large_day():
    return sum(plan.cost.total for plan in day_plans("trips", 500)) / len(SEEDS)


def test_a_large_day_of_trips_stays_under_its_ceiling():
    assert mean_cost_of_the_large_day() <= HEADROOM * LARGE_DAY_COST


@pytest.mark.parametrize("method", ["chaining", "single_trips"])
def test_that_ceiling_is_passed_without_a_method_for_trips(method, monkeypatch):
    monkeypatch.setattr(_core, "search", functools.partial(_core.search, without=[method]))
    assert mean_cost_of_the_large_day() > HEADROOM * LARGE_DAY_COST


def test_a_day_with_traffic_and_rests_gets_a_valid_and_complete_plan_in_no_time():
    """Its first plan rests on estimates, and its final timing is the quick one."""
    instance = sd.read(day("all", 150), rest=sd.Rest(duration=45, after_driving=180, after_working=300))
    rush_hour = sd.Period(start=420, end=540, speed_factor=0.6)
    instance = replace(instance, travel=replace(instance.travel, traffic=[rush_hour]))
    assert reference.evaluate(instance, sd.solve(instance, time_limit=0, threads=1)).faults == []


@pytest.mark.parametrize(("kind", "size"), DAY_COSTS)
def test_a_working_day_stays_under_its_ceiling_and_splits_do_not_make_it_dearer(kind, size):
    split, whole = ([plan.cost.total for plan in day_plans(kind, size, split=may)] for may in (True, False))
    assert sum(split) / len(SEEDS) <= HEADROOM * DAY_COSTS[kind, size]
    assert sum(split) <= (0.98 if kind == "bulk" else HEADROOM) * sum(whole)


def test_splits_do_not_leave_more_orders_unfinished():
    split, whole = (sum(len(plan.unserved) for plan in day_plans("short", 180, split=may)) for may in (True, False))
    assert 0 < split <= 1.1 * whole


def day_with_named_drivers():
    """A driver costs far more than a leg. Orders name the first six drivers, who could do it all."""
    rng = random.Random(1)
    fleet = [
        sd.VehicleType(
            f"driver {number}",
            count=1,
            capacity=120 if number % 3 == 2 else 70,
            fixed_cost=180 if number % 3 == 2 else 100,
            skills=["cold"] if number % 5 == 0 else [],
            max_trips=2,
        )
        for number in range(16)
    ]
    customers = [
        sd.Customer(
            str(number),
            x=rng.uniform(-12, 12),
            y=rng.uniform(-12, 12),
            delivery=rng.randint(2, 10),
            allowed_vehicles=[f"driver {number % 6}"] if number < 18 else None,
            skills=["cold"] if number % 8 == 0 and number >= 18 else [],
        )
        for number in range(160)
    ]
    return sd.Instance(depots=[sd.Depot("depot", x=0, y=0)], vehicle_types=fleet, customers=customers)


@pytest.mark.parametrize("seed", SEEDS)
def test_expensive_drivers_that_are_not_needed_stay_at_home(seed):
    plan = sd.solve(day_with_named_drivers(), iterations=20_000, seed=seed, threads=1)
    assert sorted(route.vehicle_type for route in plan.routes) == [f"driver {number}" for number in range(6)]
