"""Random weeks that are planned again several times, with failed visits, breakdowns and deleted orders."""

import random
from dataclasses import replace

import pytest
import sdvrp_rs as sd
from generate import random_week
from helpers import quick, with_report, without
from sdvrp_rs import reference

pytestmark = pytest.mark.filterwarnings("ignore::sdvrp_rs.InputWarning")

RULES_OF_DAYS = {"days", "frequency", "days_apart", "patterns", "same_vehicle", "vehicle", "count", "amount"}


def moments(instance, rng):
    """Three of them, in order."""
    drawn = sorted((rng.randrange(len(instance.days)), rng.randint(25, 160)) for _ in range(3))
    return [(instance.days[day], minutes) for day, minutes in drawn]


def past_of(plan, instance, day, minutes):
    """The visits that have begun by then."""
    now = instance.days.index(day), minutes
    return {
        (route.day, route.vehicle_type, route.vehicle, visit.customer, round(visit.start, 5))
        for route in plan.routes
        for visit in route.visits
        if (instance.days.index(route.day), visit.start) < now
    }


def required_orders_left_out(plan):
    return {entry.customer for entry in plan.unserved}


@pytest.mark.parametrize("seed", range(60))
def test_with_no_news_the_past_stays_and_no_rule_breaks(seed):
    instance, rng = random_week(seed, (6, 12)[seed % 2]), random.Random(seed)
    instance = replace(instance, customers=[replace(customer, priority=0) for customer in instance.customers])
    plan = quick(instance, iterations=200, seed=seed)
    for day, minutes in moments(instance, rng):
        earlier = sd.Plan.from_dict(plan.to_dict())
        later = quick(instance, iterations=100, initial=earlier, now=f"{day} {minutes}", change_cost=seed % 3)
        assert past_of(later, instance, day, minutes) == past_of(plan, instance, day, minutes)
        assert [broken.message for broken in later.violations if broken.rule != "unserved"] == []
        assert required_orders_left_out(later) <= required_orders_left_out(plan)
        assert reference.evaluate(instance, later).cost == pytest.approx(later.cost.total, abs=1e-5)
        assert sd.check(instance, later).cost.total == pytest.approx(later.cost.total, abs=1e-5)
        plan = later


def news(instance, plan, day, minutes, rng):
    """The instance and the plan with something that has happened by then, and the vehicles that are down."""
    now = instance.days.index(day), minutes
    visits = [(route, visit) for route in plan.routes for visit in route.visits if not route.down]
    made = [(route, visit) for route, visit in visits if (instance.days.index(route.day), visit.leave) < now]
    fresh = [(route, visit) for route, visit in made if visit.stage != "done"]
    event = rng.choice(["failed", "failed", "retry", "down", "deleted", "locked"])
    if event in ("failed", "retry") and fresh:
        route, visit = rng.choice(fresh)
        return instance, with_report(plan, visit.customer, route.day, outcome="failed", retry=event == "retry"), []
    if not visits:
        return instance, plan, []
    route, visit = rng.choice(visits)
    ends = {end for own in instance.customers if own.deliver_to for end in (own.id, own.deliver_to)}
    if event == "deleted" and visit.customer not in ends and len(instance.customers) > 1:
        return without(instance, visit.customer), plan, []
    if event == "locked":
        return instance, with_report(plan, visit.customer, route.day, locked=True), []
    return instance, plan, [f"{route.vehicle_type}/{route.vehicle}"]


@pytest.mark.parametrize("seed", range(100))
def test_news_breaks_no_rule_of_the_days(seed):
    instance, rng = random_week(seed, (6, 12)[seed % 2]), random.Random(seed)
    plan = quick(instance, iterations=200, seed=seed)
    for day, minutes in moments(instance, rng):
        instance, earlier, down = news(instance, plan, day, minutes, rng)
        plan = quick(instance, iterations=100, initial=earlier, now=f"{day} {minutes}", down=down)
        assert [broken.message for broken in plan.violations if broken.rule in RULES_OF_DAYS] == []
        checked = sd.check(instance, sd.Plan.from_dict(plan.to_dict()))
        assert checked.cost.total == pytest.approx(plan.cost.total, abs=1e-5)
        assert required_orders_left_out(checked) == required_orders_left_out(plan)
