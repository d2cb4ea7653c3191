import importlib.util
import signal

import highspy
import pytest
import sdvrp_rs as sd
from generate import random_instance
from helpers import CASES, expected_rows, on_a_line, quick
from sdvrp_rs import _core
from sdvrp_rs._model.units import model_of
from sdvrp_rs._plan.pricing import plan_of
from sdvrp_rs._plan.words import Words
from sdvrp_rs._solvers import exact as _exact

pytestmark = pytest.mark.native


def exact(instance, **settings):
    """With no steps for the default engine, the MILP must find the optimum itself."""
    return sd.solve(instance, algorithm="exact", **{"iterations": 0, "threads": 1} | settings)


def optimum_of(path):
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("mip_rel_gap", 0)
    highs.readModel(str(path))
    highs.run()
    return highs.getObjectiveValue()


@pytest.mark.parametrize(("file", "expected"), expected_rows(CASES))
def test_known_answers_are_proven(file, expected):
    plan = exact(sd.read(CASES / file))
    if expected == "incomplete":
        assert (plan.feasible, plan.optimal, plan.unserved[0].proven) == (False, False, True)
    else:
        assert (plan.optimal, plan.gap, plan.cost.total) == (True, 0, pytest.approx(float(expected), abs=1e-4))


@pytest.mark.parametrize("seed", range(50))
def test_the_default_engine_finds_the_proven_optimum(seed):
    instance = random_instance(seed, most_customers=4, most_amount=12)
    proven, found = exact(instance, iterations=30), sd.solve(instance, threads=1)
    assert found.feasible == proven.feasible == proven.optimal
    assert not found.feasible or found.cost.total == pytest.approx(proven.cost.total, abs=1e-4)


@pytest.mark.parametrize("seed", range(100, 125))
def test_the_written_arc_model_agrees_with_set_partitioning(seed, tmp_path):
    instance, path = (
        sd.read(random_instance(seed, most_customers=4, most_amount=12), max_visits=1, skip_cost=5000),
        tmp_path / f"model.{('lp', 'mps')[seed % 2]}",
    )
    sd.write_milp(instance, path)
    assert optimum_of(path) == pytest.approx(exact(instance).cost.total, abs=1e-3)


def test_enumeration_agrees_with_the_written_arc_model(tmp_path):
    splitting = 0
    for seed in range(200, 260):
        instance = random_instance(seed, 4, fleet=seed % 3 == 0, most_amount=12)
        # Two vehicles just carry everything, so that splitting often pays.
        total = max(sum(getattr(order, kind) or 0 for order in instance.customers) for kind in ("delivery", "pickup"))
        instance = sd.read(instance, capacity=round(0.6 * total, 1) or 1, visit_cost=3, split=True)
        model, start = model_of(instance), quick(instance)
        # The ceiling is above the optimum, so that enumeration has to find it.
        found = _core.enumerate_plans(model.core, 1.1 * start.cost.total, None)
        if start.feasible and found["is_settled"]:
            plan = plan_of(Words(instance, model), found["cheaper"])
            sd.write_milp(instance, tmp_path / "model.lp")
            assert plan.feasible
            assert plan.cost.total == pytest.approx(optimum_of(tmp_path / "model.lp"), abs=1e-3)
            splitting += sum(len(route.visits) for route in plan.routes) > len(instance.customers)
    assert splitting >= 8


def test_ten_customers_that_may_be_split_are_proven_under_the_preset():
    orders = ({"x": 17 * n % 53, "y": 29 * n % 47, "delivery": 9 + 3 * n, "pickup": 38 - 3 * n} for n in range(10))
    windows = ({"ready": 60 + 37 * n % 110, "due": 90 + 37 * n % 110} for n in range(10))
    instance = sd.read(on_a_line(*map(dict.__or__, orders, windows)), preset="paper")
    plan = exact(instance, iterations=100, time_limit=120)
    assert (plan.optimal, plan.cost.total) == (True, pytest.approx(sd.solve(instance, threads=1).cost.total))


def test_an_unlimited_fleet_is_not_cut_short():
    # Roads between customers are dear, so the optimum has six routes where one would carry everything.
    matrix = [[0 if i == j else 1 if 0 in (i, j) else 9 for j in range(7)] for i in range(7)]
    instance = on_a_line(*[{}] * 6, travel=sd.Travel(distance=matrix))
    one_route = sd.Plan(routes=[sd.Route(visits=[sd.Visit(customer.id) for customer in instance.customers])])
    plan = exact(instance, initial=one_route)
    assert (plan.optimal, len(plan.routes), plan.cost.total) == (True, 6, 12)


def test_a_clash_is_proven_to_have_no_plan():
    (entry,) = exact(on_a_line({"due": 10}, {"x": -10, "due": 10}, van={"count": 1})).unserved
    assert entry.proven
    assert "exact solver" in entry.reason


HARD = on_a_line(*({"x": 7 * n % 23, "y": 11 * n % 19, "delivery": 3 + n % 6, "pickup": n % 7} for n in range(14)))


def test_at_the_time_limit_the_bound_is_valid():
    plan = exact(HARD, time_limit=2)
    assert (plan.feasible, plan.optimal) == (True, False)
    assert 0 <= plan.bound <= quick(HARD).cost.total
    assert plan.gap == pytest.approx(1 - plan.bound / plan.cost.total)


def test_ctrl_c_keeps_the_best_plan():
    def interrupt_the_milp(progress):
        if progress.seconds > 0.5:
            signal.raise_signal(signal.SIGINT)

    with pytest.raises(KeyboardInterrupt) as caught:
        exact(HARD, on_progress=interrupt_the_milp)
    assert (caught.value.plan.feasible, caught.value.plan.algorithm) == (True, "exact")


def test_a_large_instance_is_refused_with_the_limit():
    with pytest.raises(sd.InputError, match="limit is 15 customers with splitting, and there are 16"):
        exact(on_a_line(*[{}] * 16))


def test_without_highs_the_message_says_what_to_install(monkeypatch):
    monkeypatch.setattr(_exact, "find_spec", lambda name: None if name == "highspy" else importlib.util.find_spec(name))
    with pytest.raises(sd.InputError, match="'exact' extra"):
        exact(on_a_line({}))
