"""The default engine, through `solve`."""

import math
import os
import random
import signal
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest
import sdvrp_rs as sd
from generate import random_instance
from helpers import CASES, assert_sound, expected_rows, on_a_line, plan_of, quick
from sdvrp_rs import reference

EPOCH = 1_767_254_400_000


def scattered(size, scale=1, **van):
    rng = random.Random(size)
    customers = [
        sd.Customer(str(n), x=rng.uniform(-99, 99) * scale, y=rng.uniform(-99, 99) * scale, delivery=rng.randint(1, 30))
        for n in range(size)
    ]
    return sd.Instance(
        depots=[sd.Depot("depot", x=0, y=0)],
        vehicle_types=[sd.VehicleType("van", capacity=100, **van)],
        customers=customers,
    )


@pytest.mark.parametrize(("file", "expected"), expected_rows(CASES))
def test_known_answers(file, expected):
    plan = sd.solve(sd.read(CASES / file))
    assert plan.feasible == (expected != "incomplete")
    assert plan.cost.total == pytest.approx(float(expected), abs=1e-4) if plan.feasible else plan.unserved[0].proven


@pytest.mark.parametrize("seed", range(300))
def test_random_instances_get_sound_plans(seed):
    instance = random_instance(seed, most_customers=(10, 10, 30)[seed % 3])
    assert_sound(instance, quick(instance, iterations=1000, seed=seed, threads=1 + seed % 2))


@pytest.mark.parametrize("seed", [3, 5, 8, 11, 14, 17, 21, 27])
def test_regions_keep_every_rule(seed):
    instance = random_instance(seed, most_customers=260)
    instance = replace(instance, travel=replace(instance.travel, shortcuts=False))
    assert_sound(instance, quick(instance, iterations=12_000, threads=3))


@pytest.mark.parametrize("threads", [2, 5])
def test_threads_under_a_time_limit_keep_every_rule(threads):
    """Only there do threads that finish first work on."""
    instance = scattered(600)
    assert_sound(instance, sd.solve(instance, time_limit=0.5, threads=threads))


@pytest.mark.parametrize(("size", "threads"), [(12, 1), (12, 3), (700, 1), (700, 2)])
def test_a_seed_gives_one_plan(size, threads):
    first, again, other = (
        quick(scattered(size), iterations=40_000, threads=threads, seed=seed, time_limit=600) for seed in (1, 1, 2)
    )
    assert first == again
    assert size < 100 or first != other


def test_two_threads_share_the_steps_of_one_where_the_regions_are_the_same():
    one, two = (quick(scattered(700), iterations=40_000, threads=threads) for threads in (1, 2))
    assert one.routes == two.routes


def in_epoch_milliseconds(instance):
    def moved(record, times, durations=()):
        changes = {name: getattr(record, name) for name in (*times, *durations) if getattr(record, name) is not None}
        return replace(record, **{name: 60_000 * value + EPOCH * (name in times) for name, value in changes.items()})

    shift, window = ("shift_start", "latest_departure", "shift_end"), ("earliest", "ready", "due", "latest")
    rate, travel = instance.rules.handling_rate, instance.travel
    duration = None if travel.duration is None else 60_000 * travel.duration
    return replace(
        instance,
        depots=[moved(depot, ("open", "close")) for depot in instance.depots],
        customers=[moved(customer, window, ["service_time"]) for customer in instance.customers],
        vehicle_types=[moved(kind, shift, ["max_duration"]) for kind in instance.vehicle_types],
        rules=replace(instance.rules, handling_rate=rate and rate / 60_000),
        travel=replace(travel, speed=travel.speed / 60_000, duration=duration),
    )


@pytest.mark.parametrize("seed", range(150))
def test_a_clock_of_epoch_milliseconds_breaks_no_rule(seed):
    minutes = random_instance(seed)
    instance = in_epoch_milliseconds(minutes)
    plan = quick(instance, iterations=1000)
    assert {violation.rule for violation in sd.check(instance, plan).violations} <= {"unserved"}
    assert len(reference.evaluate(instance, plan).faults) == len(plan.unserved)
    assert plan.feasible == quick(minutes, iterations=1000).feasible


def test_a_far_deadline_does_not_widen_the_tolerance():
    assert not quick(on_a_line({"due": 9.999}, {"due": 1e15}, depot={"close": 1e15})).feasible


def test_a_vehicle_that_may_never_leave_gets_no_route():
    plan = quick(on_a_line({}, depot={"open": 20}, van={"latest_departure": 10}))
    assert (plan.routes, plan.unserved[0].proven) == ((), True)


def test_units_do_not_matter():
    # A power of two scales every float exactly.
    small, large = (quick(scattered(40, scale), iterations=5000) for scale in (1, 1024))
    assert large.cost.total == small.cost.total * 1024


def test_a_long_one_way_ring_is_found():
    size = 25
    ring = [[1 if j == (i + 1) % (size + 1) else None for j in range(size + 1)] for i in range(size + 1)]
    plan = quick(on_a_line(*[{}] * size, van={"capacity": size}, travel=sd.Travel(distance=ring)))
    assert (plan.feasible, plan.cost.total) == (True, size + 1)


def test_no_skip_cost_displaces_a_required_customer():
    plan = quick(on_a_line({"delivery": 10}, {"x": 1, "delivery": 10, "skip_cost": 1e200}, van={"count": 1}))
    assert (plan.feasible, [entry.customer for entry in plan.skipped]) == (True, ["B"])


def test_optional_customers_that_pay_only_together_are_served():
    assert quick(on_a_line(*[{"skip_cost": 6}] * 4)).cost.total == 20


def test_one_order_is_split_across_types_and_depots():
    instance = sd.Instance(
        depots=[sd.Depot("W", x=0, y=0), sd.Depot("E", x=30, y=0)],
        vehicle_types=[
            sd.VehicleType("w", capacity=4, count=1),
            sd.VehicleType("e", capacity=6, count=1, depot="E", end_depot="W"),
        ],
        customers=[sd.Customer("A", x=10, y=0, delivery=10)],
    )
    plan = quick(instance)
    assert ({route.vehicle_type: route.visits[0].delivery for route in plan.routes}, plan.cost.total) == (
        {"w": 4, "e": 6},
        50,
    )


def test_no_customers_give_an_empty_plan():
    for algorithm in ("auto", "hgvnsa", "exact"):
        plan = sd.solve(on_a_line(), algorithm=algorithm)
        assert (plan.feasible, plan.routes, plan.cost.total) == (True, (), 0)


def test_no_time_at_all_still_gives_a_complete_plan():
    assert sd.solve(scattered(300), time_limit=0).feasible


def test_thousands_that_fit_nowhere_do_not_crowd_out_the_rest():
    full = [sd.Customer(f"full {n}", x=100, y=n / 100, delivery=10) for n in range(300)]
    late = [sd.Customer(f"late {n}", x=50, y=n / 100, delivery=1, due=1) for n in range(2000)]
    near = [sd.Customer(f"near {n}", x=5, y=n / 100, delivery=1) for n in range(20)]
    plan = quick(replace(on_a_line(van={"count": 302}), customers=full + late + near), iterations=0)
    assert [entry.customer for entry in plan.unserved] == [customer.id for customer in late]


@pytest.mark.parametrize("seed", range(60))
def test_a_valid_initial_plan_is_never_worsened(seed):
    instance = random_instance(seed, most_customers=20)
    earlier = quick(instance)
    later = quick(instance, initial=earlier, iterations=seed % 3 * 20, seed=1)
    assert not earlier.feasible or (later.feasible and later.cost.total <= earlier.cost.total + 1e-6)


@pytest.mark.parametrize("seed", range(60))
def test_a_plan_for_another_instance_is_repaired(seed):
    instance = random_instance(seed + 1000)
    assert_sound(
        instance, quick(instance, initial=quick(random_instance(seed), iterations=50), iterations=seed % 2 * 50)
    )


@pytest.mark.parametrize("seed", range(4))
def test_replanning_keeps_the_routes_that_still_work(seed):
    before = scattered(60)
    # Even with no steps, the last pass would improve the routes around a split order.
    earlier = quick(sd.read(before, split=False), iterations=20_000, seed=seed)
    changed = {before.customers[0].id, before.customers[1].id, "new"}
    after = replace(
        before,
        customers=[
            replace(before.customers[1], delivery=90),
            *before.customers[2:],
            sd.Customer("new", x=5, y=5, delivery=9),
        ],
    )
    later = quick(after, initial=earlier, iterations=0)

    def orders(plan):
        return {
            tuple(visit.customer for visit in route.visits if visit.customer not in changed) for route in plan.routes
        }

    assert later.feasible
    assert orders(earlier) <= orders(later)


def test_history_and_progress_end_at_the_plan():
    reports = []
    plan = quick(scattered(50), on_progress=reports.append)
    costs = [point.cost for point in plan.history]
    assert costs == sorted(costs, reverse=True)
    assert costs[0] > costs[-1] == pytest.approx(plan.cost.total)
    assert reports[-1].cost == plan.cost.total


@pytest.mark.parametrize("algorithm", ["auto", sd.HGVNSA(max_gen=10**6, epsilon1=0.001, epsilon2=0.001)])
def test_ctrl_c_keeps_the_best_plan(algorithm):
    with pytest.raises(KeyboardInterrupt) as caught:
        sd.solve(
            scattered(60), algorithm=algorithm, time_limit=300, on_progress=lambda _: signal.raise_signal(signal.SIGINT)
        )
    assert caught.value.plan.feasible


def test_an_error_in_on_progress_stops_the_search():
    with pytest.raises(ZeroDivisionError):
        sd.solve(scattered(20), time_limit=300, on_progress=lambda _: 1 / 0)


def test_other_python_threads_run_during_a_search():
    has_run, is_searching = threading.Event(), threading.Event()
    threading.Thread(target=lambda: is_searching.wait(60) and has_run.set()).start()

    def stop_once_it_has_run(_):
        if has_run.is_set():
            raise StopIteration
        is_searching.set()

    with pytest.raises(StopIteration):
        sd.solve(scattered(20), time_limit=300, on_progress=stop_once_it_has_run)


def test_solving_from_several_threads_is_safe():
    instance = scattered(40)
    with ThreadPoolExecutor(4) as pool:
        plans = list(pool.map(lambda _: quick(instance, threads=2), range(8)))
    assert set(plans) == {quick(instance, threads=2)}


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.native  # qemu itself crashes when a forked child starts threads.
def test_solving_after_a_fork_is_safe():
    instance = scattered(200)
    plan = quick(instance, threads=2, iterations=9000)
    if (child := os.fork()) == 0:
        signal.alarm(60)
        os._exit(quick(instance, threads=2, iterations=9000) != plan)
    assert os.waitpid(child, 0)[1] == 0


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"time_limit": -1}, "time_limit"),
        ({"time_limit": math.nan}, "NaN"),
        ({"threads": 0}, "threads"),
        ({"seed": -1}, "seed"),
        ({"algorithm": "hgvns"}, "did you mean 'hgvnsa'"),
        ({"initial": 5}, "expected a Plan"),
        ({"algorithm": "hgvnsa", "initial": plan_of("A")}, "'auto'"),
    ],
)
def test_bad_settings_are_refused(settings, message):
    with pytest.raises(sd.InputError, match=message):
        sd.solve(on_a_line({}), **settings)


def test_an_order_of_a_million_loads_is_refused_at_once():
    with pytest.raises(sd.InputError, match="same unit"):
        sd.solve(on_a_line({"delivery": 1e7}))
