from itertools import permutations

import pytest
import sdvrp_rs as sd
from helpers import on_a_line, plan_of
from sdvrp_rs import reference

V = sd.Visit
BROKEN = [
    (
        on_a_line({"delivery": 6}, {"delivery": 6}),
        plan_of("AB"),
        "capacity",
        "load of 12 from the depot, above its capacity of 10",
    ),
    (on_a_line({"pickup": 8}, {"delivery": 6}), plan_of("AB"), "capacity", "load of 14 after customer 'A'"),
    (on_a_line({"due": 5}), plan_of("A"), "window", "at 10, after its acceptable window closes at 5"),
    (on_a_line({"ready": 30}), plan_of([V("A", start=20)]), "window", "before its acceptable window opens at 30"),
    (on_a_line({}), plan_of([V("A", start=4)], departure=0), "arrival", "at 4, but only arrives at 10"),
    (on_a_line({}, rules={"waiting": "when_closed"}), plan_of([V("A", start=15)], departure=0), "waiting", "until 15"),
    (on_a_line({}, depot={"open": 5}), plan_of("A", departure=2), "departure", "leaves at 2"),
    (on_a_line({}, van={"latest_departure": 5}), plan_of("A", departure=9), "departure", "latest departure of 5"),
    (on_a_line({}, depot={"close": 15}), plan_of("A"), "end", "ends at 20"),
    (
        on_a_line({"ready": 90}, van={"max_duration": 15}),
        plan_of("A"),
        "max_duration",
        "duration of 20, above its max_duration of 15",
    ),
    (on_a_line({}, van={"max_distance": 15}), plan_of("A"), "max_distance", "distance of 20"),
    (on_a_line({}, travel={"distance": [[0, 1], [None, 0]]}), plan_of("A"), "road", "from 'A' to 'depot'"),
    (on_a_line({}, {}, van={"count": 1}), plan_of("A", "B"), "count", "2 vehicles of type 'van'; its count is 1"),
    (on_a_line({"delivery": 2}), plan_of([V("A", 1), V("A", 1)]), "repeat", "2 times"),
    (on_a_line({}), plan_of([V("A", 3)]), "amount", "delivery of 3 in the plan, but ordered 1"),
    (on_a_line({"delivery": 4}), plan_of([V("A", 3)]), "unserved", "1 of its delivery of 4 left"),
    (on_a_line({"delivery": 4, "skip_cost": 1}), plan_of([V("A", 3)]), "unserved", "1 of its delivery of 4 left"),
    (on_a_line({"delivery": 4}), plan_of([V("A", 1.5)], [V("A", 2.5)]), "split_unit", "1.5 + 2.5, not in units of 1"),
    (
        on_a_line({"delivery": 4, "max_visits": 1}),
        plan_of([V("A", 2)], [V("A", 2)]),
        "max_visits",
        "2 visits, but allows 1",
    ),
    (on_a_line({"delivery": 4, "min_split": 2}), plan_of([V("A", 1)], [V("A", 3)]), "min_split", "moves 1, less than"),
    (on_a_line({}), plan_of([V("A", 1)], [V("A", 0)]), "min_split", "must move something"),
    (on_a_line({}), plan_of("AZ"), "unknown", "'Z', which is no customer"),
    (on_a_line({}), plan_of("A", vehicle_type="bus"), "unknown", "'bus'"),
]


@pytest.mark.parametrize(("instance", "plan", "rule", "text"), BROKEN)
def test_each_broken_rule_is_named_with_its_amounts(instance, plan, rule, text):
    checked = sd.check(instance, plan)
    assert not checked.feasible
    assert [violation.rule for violation in checked.violations] == [rule]
    assert text in str(checked.violations[0])
    assert reference.evaluate(instance, plan).faults


def test_every_cost_component_by_hand():
    van = {"fixed_cost": 7, "distance_cost": 2, "fuel_empty": 1, "fuel_full": 2, "time_cost": 0.5}
    instance = on_a_line(
        {"delivery": 4, "pickup": 2, "earliest": 0, "ready": 20, "due": 30, "service_time": 1},
        {"x": 20, "due": 20, "latest": 40},
        {"skip_cost": 11},
        van=van,
        costs=sd.Costs(visit=3, early=1, late=2, fuel_price=10),
        rules=sd.Rules(handling_rate=2),
    )
    plan = sd.check(instance, plan_of([V("A", start=15), V("B", start=30)], departure=0))
    fuel = 10 * (1.5 * 10 + 1.3 * 10 + 1.2 * 20)
    parts = {"fixed": 7, "visit": 6, "distance": 80, "fuel": fuel, "time": 25.25, "early": 5, "late": 20, "skipped": 11}
    assert {name: getattr(plan.cost, name) for name in parts} == pytest.approx(parts)
    assert plan.cost.total == pytest.approx(sum(parts.values()))
    assert plan.routes[0].visits[0] == V("A", 4, 2, arrival=10, start=15, leave=19, load=3, satisfaction=0.75)
    assert (plan.feasible, plan.unserved, [entry.customer for entry in plan.skipped]) == (True, (), ["C"])


def test_one_visit_may_take_the_odd_remainder():
    instance = on_a_line({"delivery": 13}, rules=sd.Rules(split_unit=5))
    assert sd.check(instance, plan_of([V("A", 8)], [V("A", 5)])).feasible


def test_a_wrong_stated_cost_gets_a_warning():
    with pytest.warns(sd.InputWarning, match="states a cost of 5; for this instance it costs 20"):
        sd.check(on_a_line({}), sd.Plan(routes=plan_of("A").routes, cost=sd.Cost(total=5)))


def test_split_visits_without_amounts_are_refused():
    with pytest.raises(sd.InputError, match="no amounts"):
        sd.check(on_a_line({"delivery": 4}), plan_of("A", "A"))


@pytest.mark.parametrize("order", list(permutations("ABC")))
def test_shortcuts_tie_alike_in_any_order_of_customers(order):
    """(0.1 + 0.2) + 0.3 is a hair above 0.6, and 0.1 + (0.2 + 0.3) is not."""
    roads = {"dA": (0.1, 1), "AB": (0.2, 1), "BC": (0.3, 1), "dC": (0.6, 50), "Cd": (1, 1)}
    stops = "d" + "".join(order)
    distance, duration = (
        [[0 if a == b else roads.get(a + b, (None, None))[side] for b in stops] for a in stops] for side in (0, 1)
    )
    instance = sd.Instance(
        depots=[sd.Depot("d")],
        vehicle_types=[sd.VehicleType("van", capacity=10, time_cost=1)],
        customers=[sd.Customer(name, delivery=1, skip_cost=0) for name in order],
        travel={"distance": distance, "duration": duration, "shortcuts": True},
    )
    plan = sd.check(instance, plan_of("C"))
    assert plan.routes[0].visits[0].arrival == 50
    assert reference.evaluate(instance, plan).cost == pytest.approx(plan.cost.total)
