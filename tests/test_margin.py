"""Time to spare before each window closes."""

import warnings

import pytest
import sdvrp_rs as sd
from generate import random_day, random_instance
from helpers import on_a_line, quick, starts
from sdvrp_rs import reference
from sdvrp_rs._model.records.stops import acceptable_window, windows_of

PAID = {"time_cost": 1, "count": 1}
TWO = on_a_line({"ready": 100, "due": 130}, {"x": 20, "ready": 200, "due": 300}, van=PAID)


def test_without_one_the_cheapest_plan_comes_in_the_last_minute():
    assert starts(quick(TWO))["A"] == 130


@pytest.mark.parametrize(("margin", "start"), [(15, 115), ("0:20", 110), (45, 100)])
def test_a_visit_starts_that_much_sooner_or_as_its_window_opens(margin, start):
    plan = quick(TWO, margin=margin)
    assert starts(plan)["A"] == start
    assert plan.short_of_margin == ()


def test_the_cost_goes_by_the_true_window():
    day = on_a_line({"earliest": 0, "ready": 100, "due": 100, "latest": 110}, costs={"early": 1})
    assert quick(day, margin=30).cost.early == 20


def test_an_order_that_cannot_have_it_is_served_and_named():
    with pytest.warns(sd.InputWarning, match="1 order cannot have the whole margin: 'A'"):
        plan = quick(on_a_line({"ready": 0, "due": 15}), margin=10)
    assert plan.feasible
    assert "'A' starts at 10, and its acceptable window closes at 15" in str(plan)


def test_a_further_vehicle_keeps_it_and_too_few_give_it_up():
    stops = {"ready": 0, "due": 35}, {"x": -10, "ready": 0, "due": 35}
    assert len(quick(on_a_line(*stops, van={"fixed_cost": 500}), margin=10).routes) == 2
    plan = quick(on_a_line(*stops, van={"count": 1}), margin=10)
    assert plan.feasible
    assert len(plan.short_of_margin) == 1


@pytest.mark.parametrize("name", ["plan.json", "plan.csv", "plan.sol"])
def test_checks_and_later_plans_keep_it(tmp_path, name):
    quick(TWO, margin=15).write(tmp_path / name)
    assert starts(sd.check(TWO, tmp_path / name))["A"] == 115
    assert starts(quick(TWO, initial=tmp_path / name))["A"] == 115
    assert starts(quick(TWO, initial=tmp_path / name, now=50))["A"] == 115
    assert starts(quick(TWO, initial=tmp_path / name, margin=0))["A"] == 130


@pytest.mark.parametrize("algorithm", ["hgvnsa", "exact"])
def test_the_other_algorithms_refuse_it(algorithm):
    with pytest.raises(sd.InputError, match="margin"):
        sd.solve(on_a_line({}), algorithm=algorithm, margin=5)


@pytest.mark.parametrize("margin", [-1, "soon", True, float("nan")])
def test_it_must_be_a_time(margin):
    with pytest.raises(sd.InputError, match="margin must"):
        quick(TWO, margin=margin)


@pytest.mark.parametrize("first", [0, 60])
def test_random_days_stay_valid_and_name_each_visit_that_lacks_it(first):
    warnings.simplefilter("ignore", sd.InputWarning)
    for seed in range(first, first + 60):
        print("seed", seed)
        day = (random_day if seed % 3 else random_instance)(seed, 10)
        # A quarter of its steps search without the margin, which is as many as the plain search below gets.
        plan = quick(day, iterations=8000, margin=12, balance=None if seed % 5 else 5)
        customers = {own.id: own for own in day.customers}
        verdict = reference.evaluate(day, plan)
        assert verdict.faults == [f"customer {entry.customer} is not served in full" for entry in plan.unserved]
        assert verdict.cost == pytest.approx(plan.cost.total, abs=1e-5)
        if quick(day).feasible:
            assert plan.feasible
        lacking = set()
        for visit in (visit for route in plan.routes for visit in route.visits):
            windows = (
                acceptable_window(own, day.rules.min_satisfaction) for own in windows_of(customers[visit.customer])
            )
            opens, *_, closes = next(window for window in windows if visit.start <= window[-1] + 1e-6)
            if visit.start > max(opens, closes - 12) + 1e-5:
                lacking.add(visit.customer)
        assert lacking == set(plan.short_of_margin)
