"""The best timing, against a search of all whole-number timings. With whole data, one of those is optimal."""

import random

import pytest
import sdvrp_rs as sd
from helpers import on_a_line, plan_of
from sdvrp_rs import reference

HORIZON = 60


def random_route(seed):
    rng, customers = random.Random(seed), []
    for position in range(rng.randint(1, 5)):
        ready = rng.randint(0, 12) + 6 * position
        due = ready + rng.randint(0, 6)
        window = {
            "earliest": ready - rng.randint(0, 12),
            "ready": ready,
            "due": due,
            "latest": due + rng.randint(0, 12),
        }
        rates = {"early_cost": rng.randint(0, 3), "late_cost": rng.randint(0, 3)}
        customers.append({"x": rng.randint(0, 3), "service_time": rng.randint(0, 2)} | window | rates)
    van = {
        "time_cost": rng.choice([0, 0, 1, 2]),
        "max_duration": rng.choice([None, 15, 22]),
        "latest_departure": rng.choice([None, 3]),
    }
    rules = sd.Rules(waiting=rng.choice(["optimal", "when_closed"]))
    return on_a_line(*customers, van=van | {"distance_cost": 0}, depot={"close": HORIZON}, rules=rules)


def best_by_search(instance):
    """The least (cost, duration, departure), or None."""
    van, timings = instance.vehicle_types[0], []
    for departure in range(int(HORIZON if van.latest_departure is None else van.latest_departure) + 1):
        x, cost_by_leaving = 0, {departure: 0}
        for c in instance.customers:
            following = {}
            for leave, cost in cost_by_leaving.items():
                soonest = int(max(leave + abs(c.x - x), c.earliest))
                for start in range(soonest, int(c.latest) + 1)[: None if instance.rules.waiting == "optimal" else 1]:
                    total = cost + c.early_cost * max(c.ready - start, 0) + c.late_cost * max(start - c.due, 0)
                    following[start + c.service_time] = min(total, following.get(start + c.service_time, total))
            x, cost_by_leaving = c.x, following
        for leave, cost in cost_by_leaving.items():
            duration = leave + x - departure
            if leave + x <= HORIZON and duration <= (van.max_duration or HORIZON):
                timings.append((cost + van.time_cost * duration, duration, departure))
    return min(timings, default=None)


@pytest.mark.parametrize("seeds", [range(start, start + 150) for start in range(0, 900, 150)])
def test_timing_is_cheapest_then_shortest_then_earliest(seeds):
    feasible = 0
    for seed in seeds:
        instance = random_route(seed)
        route, expected = plan_of([customer.id for customer in instance.customers]), best_by_search(instance)
        plan, second = sd.check(instance, route), reference.evaluate(instance, route)
        assert plan.feasible == (expected is not None) == (not second.faults), seed
        if expected:
            feasible += 1
            found = plan.routes[0]
            assert (plan.cost.total, found.end - found.departure, found.departure) == pytest.approx(expected), seed
            assert second.best_cost == pytest.approx(expected[0]), seed
    assert feasible > 60
