"""Several days: in plans, in checks, in errors and reasons, and in planning again."""

import random
from dataclasses import replace

import pytest
import sdvrp_rs as sd
from expectations import meets, run_case
from generate import random_week
from helpers import CASES, assert_sound, days_served, expected_rows, on_a_line, quick, with_report

DAYS = ("Mon", "Tue", "Wed", "Thu")


def week(*customers, **parts):
    return on_a_line(*customers, days=DAYS, **parts)


def plan_on(*routes):
    """Each route is its day, its vehicle's number and its customers."""
    return sd.Plan(
        routes=[
            sd.Route(day=day, vehicle=number, visits=[sd.Visit(name) for name in names])
            for day, number, names in routes
        ]
    )


@pytest.mark.parametrize(("file", "options", "expected"), expected_rows(CASES / "week"))
def test_known_answers(sdvrp, file, options, expected):
    outcome = run_case(sdvrp, CASES / "week", file, options)
    assert meets(expected, *outcome), outcome


@pytest.mark.parametrize("seed", range(150))
def test_random_weeks_get_sound_plans(seed):
    instance = random_week(seed, (6, 8, 16)[seed % 3])
    assert_sound(instance, quick(instance, iterations=600, seed=seed, threads=1 + seed % 2))


@pytest.mark.parametrize("seed", range(20))
def test_weeks_of_many_regulars_get_sound_plans(seed):
    instance = random_week(seed, 24)
    instance = replace(instance, customers=[replace(own, same_vehicle=True) for own in instance.customers])
    assert_sound(instance, quick(instance, iterations=(1500, 7000)[seed % 4 // 2], seed=seed, threads=1 + seed % 2))


@pytest.mark.filterwarnings("ignore::sdvrp_rs.InputWarning")
@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("suffix", [".json", ".sol", ".csv", ".xlsx"])
def test_every_format_keeps_the_days_and_vehicles(seed, suffix, tmp_path):
    def routes(plan):
        return sorted((r.day, r.vehicle_type, r.vehicle, [visit.customer for visit in r.visits]) for r in plan.routes)

    instance = random_week(seed, 8)
    plan = quick(instance, iterations=200)
    instance.write(tmp_path / "week.json")
    plan.write(tmp_path / f"plan{suffix}")
    assert sd.read(tmp_path / "week.json") == instance
    assert routes(sd.check(instance, tmp_path / f"plan{suffix}")) == routes(plan)


@pytest.mark.parametrize(
    ("customer", "van", "routes", "rule"),
    [
        ({"days": ["Tue"]}, {}, [("Mon", 1, "A")], "days"),
        ({}, {}, [("Mon", 1, "A"), ("Tue", 1, "A")], "frequency"),
        ({"frequency": 2, "days_apart": 2}, {}, [("Mon", 1, "A"), ("Tue", 1, "A")], "days_apart"),
        ({"patterns": [["Mon", "Wed"]]}, {}, [("Mon", 1, "A"), ("Thu", 1, "A")], "patterns"),
        ({"frequency": 2, "same_vehicle": True}, {}, [("Mon", 1, "A"), ("Tue", 2, "A")], "same_vehicle"),
        ({"frequency": 2}, {"max_total_duration": 30}, [("Mon", 1, "A"), ("Tue", 1, "A")], "max_total_duration"),
    ],
)
def test_check_names_the_broken_rule(customer, van, routes, rule):
    assert [broken.rule for broken in sd.check(week(customer, van=van), plan_on(*routes)).violations] == [rule]


def test_a_vehicle_may_not_drive_on_its_day_off():
    assert not sd.check(week({}, van={"days": ["Tue"]}), plan_on(("Mon", 1, "A"))).feasible


@pytest.mark.parametrize(
    ("customer", "cause"),
    [
        ({"days": ["Sun"]}, "unknown day 'Sun'"),
        ({"patterns": [["Mon", "Sun"]]}, "unknown day 'Sun'"),
        ({"frequency": 3, "days": ["Mon", "Tue"]}, "frequency is 3"),
        ({"frequency": 3, "days_apart": 2}, "impossible"),
        ({"patterns": [["Mon", "Tue"]], "days_apart": 2}, "none of its patterns"),
        ({"patterns": [["Mon", "Tue"], ["Wed"]]}, "one of its patterns has 1 day"),
    ],
)
def test_an_impossible_calendar_is_an_error_that_names_the_customer(customer, cause):
    with pytest.raises(sd.InputError, match=f"customer 'A'.*{cause}"):
        week(customer)


def test_too_many_days_are_refused():
    with pytest.raises(sd.InputError, match="63 days; the limit is 62"):
        on_a_line({}, days=[f"day {number}" for number in range(63)])


@pytest.mark.parametrize("algorithm", ["hgvnsa", "exact"])
def test_other_solvers_refuse_a_week(algorithm):
    with pytest.raises(sd.InputError, match="days"):
        sd.solve(week({}), algorithm=algorithm)


def test_an_order_that_fits_on_none_of_its_days_gets_that_reason():
    (entry,) = quick(week({"days": ["Mon"]}, {}, van={"days": ["Tue"]})).unserved
    assert entry.proven
    assert "its days" in entry.reason


def test_of_equally_cheap_days_the_first_is_taken():
    assert days_served(quick(week({}, {"days": ["Tue", "Thu"]}))) == {"A": ["Tue"], "B": ["Tue"]}


def test_an_optional_customer_is_served_on_all_its_days_or_on_none():
    plan = quick(week({"frequency": 2, "skip_cost": 15}, {"days": ["Mon"]}))
    assert days_served(plan) == {"B": ["Mon"]}


def test_balance_spreads_the_routes_over_the_days():
    instance = week(*[{"delivery": 10}] * 4)
    assert {route.day for route in quick(instance).routes} == {"Mon"}
    assert {route.day for route in quick(instance, balance=1).routes} == set(DAYS)


def test_a_failed_order_moves_to_its_next_allowed_day():
    instance = week({"days": ["Mon", "Wed", "Thu"]})
    reported = with_report(quick(instance), "A", "Mon", outcome="failed")
    assert days_served(quick(instance, initial=reported, now="Tue 0")) == {"A": ["Wed"]}


def test_a_regular_keeps_the_vehicle_that_has_served_it():
    instance = week({"frequency": 2, "same_vehicle": True}, van={"count": 2})
    earlier = sd.check(instance, plan_on(("Mon", 2, "A"), ("Wed", 1, "A")))
    assert [route.vehicle for route in quick(instance, initial=earlier, now="Tue 0").routes] == [2, 2]


@pytest.mark.parametrize(("change_cost", "days"), [(0, 1), (50, 2)])
def test_a_change_of_day_has_a_price(change_cost, days):
    instance = week({}, {}, van={"count": 1})
    earlier = sd.check(instance, plan_on(("Tue", 1, "A"), ("Wed", 1, "B")))
    assert len(quick(instance, initial=earlier, now="Mon 0", change_cost=change_cost).routes) == days


def test_now_needs_its_day():
    instance = week({})
    with pytest.raises(sd.InputError, match="now needs its day"):
        quick(instance, initial=quick(instance), now=5)


def test_a_plan_of_one_day_says_nothing_of_days():
    plan = quick(on_a_line({}))
    assert "day" not in str(plan.to_dict()) + str(plan.instance.to_dict()) + str(plan.to_records()[0].keys())


def test_a_check_does_not_claim_that_an_order_which_is_left_out_fits_on_no_day():
    assert sd.check(week({}, {}), plan_on(("Mon", 1, "A"))).unserved[0].reason == "the plan leaves it out"


@pytest.mark.parametrize("seed", range(3))
def test_a_first_plan_serves_every_regular_shipment(seed):
    def stop(name, **fields):
        return sd.Customer(name, x=rng.uniform(-9, 9), y=rng.uniform(-9, 9), service_time=10, **fields)

    rng, regular = random.Random(seed), {"frequency": 3, "same_vehicle": True, "pickup": 1}
    stops = [stop(f"from {n}", deliver_to=f"to {n}", **regular) for n in range(20)]
    stops += [stop(f"to {n}", delivery=1) for n in range(20)] + [stop(f"other {n}") for n in range(100)]
    instance = replace(week({}, van={"max_duration": 100, "count": 30}), customers=stops)
    assert quick(instance, iterations=0).unserved == ()
