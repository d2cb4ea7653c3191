"""Traffic, rests, pay and setups."""

import os
import pickle
from dataclasses import replace

import numpy as np
import pytest
import sdvrp_rs as sd
from generate import random_day
from helpers import CASES, assert_sound, expected_rows, on_a_line, plan_of, quick

DAYS = int(os.environ.get("SDVRP_DAYS", "200")) // 2
JAM = {"start": 0, "end": 60, "speed_factor": 0.5}
REST = {"duration": 10, "after_driving": 50}


@pytest.mark.parametrize(("file", "expected"), expected_rows(CASES / "hours"))
def test_known_answers(file, expected, tmp_path):
    instance = sd.read(CASES / "hours" / file)
    plan = quick(instance)
    assert (plan.feasible, plan.cost.total) == (True, pytest.approx(float(expected)))
    assert_sound(instance, plan)
    instance.write(tmp_path / "instance.json")
    assert sd.read(tmp_path / "instance.json") == instance == pickle.loads(pickle.dumps(instance))
    for name in ("plan.json", "plan.csv", "plan.sol"):
        plan.write(tmp_path / name)
        assert set(sd.check(instance, tmp_path / name).routes) == set(plan.routes)
    assert sd.check(instance, plan, retime=True).routes == plan.routes


@pytest.mark.parametrize("seed", range(DAYS))
def test_random_days_with_most_of_these_rules_get_sound_plans(seed):
    instance = random_day(seed, (6, 12, 25)[seed % 3], chance=0.8)
    plan = quick(instance, iterations=400, seed=seed)
    assert_sound(instance, plan)
    for again in (sd.check(instance, plan), sd.check(instance, plan, retime=True)):
        assert (again.cost.total, again.violations) == (pytest.approx(plan.cost.total), plan.violations)


def in_traffic(*customers, traffic=(JAM,), **van):
    return on_a_line(*customers, van=van, travel=sd.Travel(traffic=traffic))


def test_a_profile_has_its_own_traffic():
    travel = sd.Travel(traffic=[JAM], profiles={"bike": {"traffic": []}, "van": {}})
    ends = [
        quick(on_a_line({}, van={"profile": name, "latest_departure": 0}, travel=travel)).routes[0].end
        for name in travel.profiles
    ]
    assert ends == [20, 40]


def test_a_driver_sits_out_a_jam_where_only_driving_is_paid():
    (route,) = quick(in_traffic({}, traffic=[JAM | {"start": 10}], latest_departure=0, driving_cost=1)).routes
    assert (route.visits[0].start, route.driving) == (60, 20)


def test_retiming_shows_who_would_be_late_in_traffic():
    calm = on_a_line({"due": 15}, van={"latest_departure": 0})
    (broken,) = sd.check(sd.read(calm, traffic="0-60/0.5"), quick(calm), retime=True).violations
    assert (broken.rule, broken.customer) == ("window", "A")
    assert "at 20" in broken.message


def test_retiming_takes_the_rests_that_a_plan_left_out():
    far = on_a_line({"x": 80})
    (route,) = sd.check(sd.read(far, rest="10/50"), quick(far), retime=True).routes
    assert ([rest.start for rest in route.rests], route.end) == ([50, 110, 170], 190)


@pytest.mark.parametrize(
    ("rests", "message"),
    [([55], "at the wheel for 55 without a rest"), ([45, 50], "only free from 55"), ([], "for 80 without")],
)
def test_a_check_names_a_rest_that_is_wrong(rests, message):
    instance = on_a_line(
        {"x": 80, "due": 80 + 10 * len(rests)}, van={"rest": REST | {"duration": 10}, "returns": False}
    )
    visit = sd.Visit("A", start=80 + 10 * len(rests))
    plan = plan_of([visit], departure=0, rests=[sd.RestTaken(start=start) for start in rests])
    assert any(message in broken.message for broken in sd.check(instance, plan).violations)


@pytest.mark.parametrize(
    ("instance", "reason"),
    [
        (in_traffic({"due": 15}), "the traffic keeps it"),
        (on_a_line({"x": 60, "due": 65}, van={"rest": REST}), "does not fit around the rests"),
        (on_a_line({"service_time": 99}, van={"rest": {"duration": 5, "after_working": 60}}), "around the rests"),
        (on_a_line({}, van={"max_driving": 19}), "longer at the wheel than max_driving"),
        (on_a_line({"setup_time": 9}, van={"max_duration": 25}), "longer than max_duration"),
    ],
)
def test_an_order_that_these_rules_make_impossible_gets_that_reason(instance, reason):
    assert reason in quick(instance, iterations=50).unserved[0].reason


def test_traffic_that_is_quicker_than_usual_is_no_proof_of_being_late():
    assert quick(in_traffic({"due": 6}, traffic=[JAM | {"speed_factor": 2}])).feasible


def with_an_order(instance, **fields):
    return replace(instance, customers=[*instance.customers, sd.Customer("new", y=0, **fields)])


def test_hours_since_the_last_rest_carry_over():
    morning = on_a_line({"x": 20}, van={"count": 1, "rest": REST, "time_cost": 1})
    (route,) = quick(with_an_order(morning, x=40, pickup=1), initial=quick(morning), now=15).routes
    assert ([rest.start for rest in route.rests], route.end) == ([50], 90)


def test_idle_time_at_the_depot_counts_as_a_rest():
    morning = on_a_line({"x": 20}, van={"count": 1, "max_trips": 2, "rest": REST, "time_cost": 1})
    plan = quick(with_an_order(morning, x=20, delivery=1), initial=quick(morning), now=70)
    assert (plan.feasible, [rest.end for rest in plan.routes[0].rests], plan.routes[0].end) == (True, [70], 110)


def test_driving_and_overtime_so_far_count_when_planning_again():
    van = {"count": 2, "fixed_cost": 5, "overtime_after": 45, "overtime_cost": 9}
    for limit in (van, van | {"overtime_cost": 0, "max_driving": 55}):
        morning = on_a_line({"x": 20}, van=limit)
        plan = quick(with_an_order(morning, x=-10, pickup=1), initial=quick(morning), now=15)
        assert (plan.feasible, plan.cost.total, len(plan.routes)) == (True, 70, 2)


def test_new_traffic_leaves_the_past_alone():
    morning = on_a_line({"x": 10}, {"x": 20, "ready": 20}, van={"latest_departure": 0, "time_cost": 1})
    first = quick(morning)
    (route,) = quick(sd.read(morning, traffic="0-99/0.5"), initial=first, now=12).routes
    assert route.visits[0] == first.routes[0].visits[0]
    assert route.end > first.routes[0].end


def test_the_usual_european_rule():
    (van,) = sd.read(on_a_line({}), rest="eu").vehicle_types
    assert (van.rest, van.max_driving) == (sd.Rest(duration=45, after_driving=270, after_working=360), 540)
    assert sd.read(on_a_line({}, van={"max_driving": 300}), rest="eu").vehicle_types[0].max_driving == 300
    assert sd.read(on_a_line({}), rest="eu", max_driving="10:00").vehicle_types[0].max_driving == 600


ORDERS = [
    ["id", "x", "y", "delivery", "ready", "Setup (min)"],
    ["depot", 0, 0, None, "06:00"],
    ["A", 150, 0, 1, "09:00", 4],
]


def test_a_workbook_states_all_of_it(save, sdvrp, tmp_path):
    fleet = [
        ["id", "capacity", "Rest", "Driving cost (per h)", "Overtime after (h)", "Overtime cost (per h)"],
        ["lorry", 9, "EU", 30, 4, 12],
    ]
    book = save(
        Orders=ORDERS,
        Vehicles=fleet,
        Traffic=[["From", "To", "Speed factor"], ["16:00", "18:00", 0.8], ["06:00", "09:00", "70%"]],
    )
    instance = sd.read(book)
    (lorry,) = instance.vehicle_types
    assert (lorry.rest.duration, lorry.max_driving, instance.customers[0].setup_time) == (45, 540, 4)
    assert (lorry.driving_cost, lorry.overtime_after, lorry.overtime_cost) == (0.5, 240, 0.2)
    assert [(p.start, p.end, p.speed_factor) for p in instance.travel.traffic] == [(360, 540, 0.7), (960, 1080, 0.8)]
    status, summary, _ = sdvrp("solve", book, "--iterations", 50, "-o", "plan.html")
    report = (tmp_path / "plan.html").read_text("utf-8")
    assert (status, "06:00-09:00 at 70% of the speed" in summary, "\n  Rest " in summary) == (0, True, True)
    assert all(
        text in report for text in ('<tr class="rest">', '<i class="rest"', '<i class="slow"', "min of overtime")
    )


def test_a_period_may_have_a_matrix_from_a_file(sdvrp, tmp_path):
    on_a_line({}, van={"latest_departure": 0}).write(tmp_path / "day.json")
    np.save(tmp_path / "rush.npy", [[0, 30], [5, 0]])
    assert sdvrp("solve", "day.json", "--traffic", "00:00-01:00/rush.npy", "--iterations", 9, "-o", "plan.json")[0] == 0
    assert sd.read_plan(tmp_path / "plan.json").routes[0].end == 35


def test_a_night_shift_meets_the_next_mornings_traffic():
    night = replace(on_a_line({}, depot={"open": "22:00"}), clock=True)
    periods = sd.read(night, traffic=["06:00-09:00/0.5", "23:00-01:00/0.8"]).travel.traffic
    assert [(period.start, period.end) for period in periods] == [(1380, 1500), (1800, 1980)]


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: in_traffic({}, traffic=[JAM, JAM | {"start": 30, "end": 90}]), "period 2 would start at 30.* overlap"),
        (lambda: in_traffic({}, traffic=[JAM | {"speed_factor": 0}]), "period 1: speed_factor must be above 0"),
        (lambda: in_traffic({}, traffic=[JAM | {"end": 0}]), "period 1: it lasts until 0"),
        (lambda: in_traffic({}, traffic=[{"start": 0, "end": 9}]), "period 1: it needs either"),
        (lambda: in_traffic({}, traffic=[{"start": 0, "end": 9, "duration": [[0]]}]), "period 1: .* is 1 × 1"),
        (
            lambda: in_traffic({}, traffic=[{"start": 0, "end": 9, "duration": [[0, None], [1, 0]]}]),
            "no time from 'depot'",
        ),
        (lambda: in_traffic({}, traffic=[JAM] * 201), "201 periods; the limit is 200"),
        (lambda: in_traffic({}, traffic=[{"duration": [[]] * 8000}]), "64,000,000 cells"),
        (lambda: sd.read(on_a_line({}), traffic="07:00-09:00"), "is not like 07:00-09:00/0.7"),
        (lambda: sd.read(on_a_line({}), rest="45"), "neither 'eu' nor like 45/270/360"),
        (lambda: on_a_line({}, van={"rest": {"duration": 45}}), "needs after_driving, after_working or both"),
        (lambda: on_a_line({}, van={"overtime_cost": 2}), "overtime_cost needs overtime_after"),
        (lambda: on_a_line({"setup_time": -1}), "setup_time must not be negative"),
        (lambda: sd.read(in_traffic({}), waiting="when_closed"), "traffic needs the waiting rule 'optimal'"),
        (lambda: sd.read(on_a_line({}), rest="eu", waiting="when_closed"), "needs the waiting rule 'optimal'"),
    ],
)
def test_bad_values_are_named(make, message):
    with pytest.raises(sd.InputError, match=message):
        make()


@pytest.mark.parametrize("algorithm", ["hgvnsa", "exact"])
@pytest.mark.parametrize(
    "options",
    [
        {"traffic": "0-9/0.5"},
        {"rest": "9/50"},
        {"setup_time": 1},
        {"max_driving": 99},
        {"driving_cost": 1},
        {"overtime_cost": 1, "overtime_after": 9},
    ],
)
def test_the_other_algorithms_refuse_these_by_name(algorithm, options):
    with pytest.raises(sd.InputError, match=f"does not model {next(iter(options))}"):
        sd.solve(sd.read(on_a_line({}), **options), algorithm=algorithm)
