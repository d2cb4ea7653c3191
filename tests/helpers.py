"""Small instances and plans, written briefly."""

import csv
import io
import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import sdvrp_rs as sd
from sdvrp_rs import reference

ROOT = Path(__file__).parent.parent
CASES = ROOT / "tests" / "cases"
ORDERS = CASES / "files" / "orders.csv"
ORDER_OPTIONS = {"capacity": 50, "vehicles": 3, "speed": 30}


def expected_rows(folder):
    with (folder / "expected.csv").open(newline="") as file:
        return [tuple(row) for row in csv.reader(file)][1:]


def on_a_line(*customers, van=None, depot=None, **parts):
    """By default: a depot at 0, vans of capacity 10, and customers A, B, ... at x = 10 with a delivery of 1."""
    return sd.Instance(
        depots=[sd.Depot("depot", x=0, y=0, **depot or {})],
        vehicle_types=[sd.VehicleType("van", **{"capacity": 10} | (van or {}))],
        customers=[
            sd.Customer(chr(65 + i), **{"x": 10, "y": 0, "delivery": 1} | fields) for i, fields in enumerate(customers)
        ],
        **parts,
    )


def starts(plan):
    return {visit.customer: visit.start for route in plan.routes for visit in route.visits}


def plan_of(*routes, **route_fields):
    """Each route is a list of ids or visits."""
    visits = ([sd.Visit(visit) if isinstance(visit, str) else visit for visit in route] for route in routes)
    return sd.Plan(routes=[sd.Route(visits=route, **route_fields) for route in visits])


def read_table(text, **options):
    """The instance, and its warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", sd.InputWarning)
        instance = sd.read(io.StringIO(text) if isinstance(text, str) else text, **options)
    return instance, [each.message for each in caught if each.category is sd.InputWarning]


def refusal_of(text, **options):
    with pytest.raises(sd.InputError) as refusal:
        read_table(text, **options)
    return refusal.value


def quick(instance, **settings):
    return sd.solve(instance, **{"iterations": 2000, "threads": 1} | settings)


def without_run(content):
    """Plan JSON less its run's statistics, whose wall times differ between two runs of one seed."""
    return {name: value for name, value in content.items() if name != "run"}


def assert_sound(instance, plan):
    """The reference prices it alike, finds no better timing, and faults only whom it calls unserved."""
    verdict = reference.evaluate(instance, plan)
    assert verdict.faults == [f"customer {entry.customer} is not served in full" for entry in plan.unserved]
    assert (verdict.cost, verdict.best_cost) == pytest.approx((plan.cost.total,) * 2, abs=1e-5)
    assert plan.feasible == (not plan.unserved)


def without(instance, *names):
    stops = [*instance.depots, *instance.customers]
    cells = np.ix_(*[[index for index, stop in enumerate(stops) if stop.id not in names]] * 2)

    def cut(roads):
        matrices = {
            key: matrix[cells] for key in ("distance", "duration") if (matrix := getattr(roads, key, None)) is not None
        }
        periods = getattr(roads, "traffic", None)
        return matrices | ({"traffic": [replace(period, **cut(period)) for period in periods]} if periods else {})

    profiles = {name: cut(profile) for name, profile in instance.travel.profiles.items()}
    travel = replace(instance.travel, profiles=profiles, **cut(instance.travel))
    kept = [forgetting(customer, names) for customer in instance.customers if customer.id not in names]
    return replace(instance, customers=kept, travel=travel)


def forgetting(customer, names):
    """The customer, no longer after any of those orders."""
    return replace(customer, after_orders=[name for name in customer.after_orders if name not in names])


def with_report(plan, customer, day=None, **report):
    """The plan with these fields on its visits to a customer, on that `day` if it has several."""

    def reported(route):
        visits = [replace(visit, **report) if visit.customer == customer else visit for visit in route.visits]
        return replace(route, visits=visits) if route.day == day else route

    return replace(plan, routes=[*map(reported, plan.routes)])


def days_served(plan):
    """By customer, the days of its visits that did not fail."""
    days = {}
    for route in plan.routes:
        for visit in route.visits:
            if visit.outcome != "failed":
                days.setdefault(visit.customer, []).append(route.day)
    return days
