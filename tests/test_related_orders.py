"""The rules between orders: in plans, in checks, in reasons and in what people read."""

from dataclasses import replace

import pytest
import sdvrp_rs as sd
from expectations import meets, run_case
from generate import random_related_day
from helpers import CASES, assert_sound, expected_rows, on_a_line, plan_of, quick, starts

APART = {"incompatible": [("bleach", "food")]}
SENDS_TO_B = {"delivery": 0, "pickup": 1, "deliver_to": "B"}


def with_a_truck(instance, **truck):
    return replace(instance, vehicle_types=[*instance.vehicle_types, sd.VehicleType("truck", capacity=10, **truck)])


def customers_by_route(plan):
    return sorted([visit.customer for visit in route.visits] for route in plan.routes)


@pytest.mark.parametrize(("file", "options", "expected"), expected_rows(CASES / "related"))
def test_known_answers(sdvrp, file, options, expected):
    outcome = run_case(sdvrp, CASES / "related", file, options)
    assert meets(expected, *outcome), outcome


@pytest.mark.parametrize("seed", range(150))
def test_random_days_get_sound_plans(seed):
    instance = random_related_day(seed, (8, 8, 20)[seed % 3])
    assert_sound(instance, quick(instance, iterations=600, seed=seed, threads=1 + seed % 2))


@pytest.mark.parametrize("seed", range(30))
def test_a_plan_from_before_the_rules_is_repaired(seed):
    instance, earlier = random_related_day(seed, chance=1), quick(random_related_day(seed, chance=0), iterations=50)
    assert_sound(instance, quick(instance, initial=earlier, iterations=seed % 2 * 50))


@pytest.mark.parametrize("seed", range(10))
def test_instance_json_keeps_every_rule(seed, tmp_path):
    instance = random_related_day(seed, chance=1)
    instance.write(tmp_path / "instance.json")
    assert sd.read(tmp_path / "instance.json") == instance


def test_a_driver_waits_before_a_pickup_and_not_after_it():
    instance = on_a_line(SENDS_TO_B | {"max_ride": 15}, {"x": 20, "ready": 100}, van={"latest_departure": 0})
    assert starts(quick(instance)) == {"A": 85, "B": 100}


def test_an_order_with_only_a_further_measure_rides_too():
    instance = on_a_line({"delivery": 0, "extra_delivery": {"volume": 1}, "max_ride": 5})
    assert [entry.customer for entry in quick(instance).unserved] == ["A"]


def test_an_optional_order_is_served_for_the_sake_of_one_that_comes_after_it():
    instance = on_a_line({"x": -50, "skip_cost": 0}, {"after_orders": ["A"]})
    assert customers_by_route(quick(instance)) == [["A", "B"]]


def test_a_group_goes_to_the_dearer_vehicle_that_one_of_them_needs():
    instance = on_a_line({"same_route": "g"}, {"same_route": "g"}, {"same_route": "g", "skills": ["cold"]})
    plan = quick(with_a_truck(instance, distance_cost=5, skills=["cold"]), iterations=0)
    assert [(route.vehicle_type, len(route.visits)) for route in plan.routes] == [("truck", 3)]


def test_an_order_that_is_left_out_binds_nobody():
    instance = on_a_line({"allowed_vehicles": ["van"]}, {"skills": ["cold"]}, {"after_orders": ["A", "B"]})
    assert customers_by_route(quick(with_a_truck(instance, skills=["cold"]))) == [["A"], ["B"]]


@pytest.mark.parametrize(("price", "vehicle"), [(15, "van"), (25, "truck")])
def test_a_preferred_vehicle_is_used_while_that_is_worth_its_price(price, vehicle):
    instance = with_a_truck(on_a_line({}, costs={"unpreferred": price}), distance_cost=2)
    preferring = replace(instance, customers=[replace(instance.customers[0], preferred_vehicles=["truck"])])
    assert [route.vehicle_type for route in quick(preferring).routes] == [vehicle]


def test_drivers_who_differ_only_in_who_prefers_them_keep_their_customers():
    instance = with_a_truck(on_a_line({}, {"x": -10}, costs={"unpreferred": 5}))
    usual = [
        replace(own, preferred_vehicles=[kind]) for own, kind in zip(instance.customers, ["truck", "van"], strict=True)
    ]
    assert quick(replace(instance, customers=usual)).cost.unpreferred == 0


@pytest.mark.parametrize(
    ("customers", "routes", "rule", "words"),
    [
        ([{"x": 20}, {"max_ride": 25}], ["AB"], "max_ride", "customer 'B' on board for 30, above its max_ride of 25"),
        ([{}, {"phase": -1}], ["AB"], "phase", "visits customer 'B' after 'A'"),
        ([{"goods_kind": "food"}, {"goods_kind": "bleach"}], ["AB"], "incompatible", "'B' on one trip with 'A'"),
        ([{"same_route": "g"}, {"same_route": "g"}], ["A", "B"], "same_route", "another route visits 'A'"),
        ([{}, {"after_orders": ["A"]}], ["BA"], "after_orders", "visits customer 'B' before 'A'"),
        ([{}, {"after_orders": ["A"]}], ["A", "B"], "after_orders", "another route visits 'A'"),
        ([{"skip_cost": 1}, {"after_orders": ["A"]}], ["B"], "after_orders", "no route serves 'A'"),
    ],
)
def test_a_check_names_the_rule(customers, routes, rule, words):
    (violation,) = sd.check(on_a_line(*customers, rules=APART), plan_of(*map(list, routes))).violations
    assert violation.rule == rule
    assert words in violation.message


def test_a_check_blames_only_the_ride_that_no_timing_keeps():
    pickup = {"delivery": 0, "pickup": 1}
    customers = {"max_ride": 5}, pickup | {"max_ride": 20}, {"ready": 100}
    checked = sd.check(on_a_line(*customers, van={"latest_departure": 0}), plan_of(["A", "B", "C"]))
    assert [violation.customer for violation in checked.violations] == ["A"]


@pytest.mark.parametrize(
    ("customers", "parts", "words", "is_proven"),
    [
        ([{"max_ride": 9}], {}, "its shortest ride takes 10, and max_ride is 9", True),
        ([SENDS_TO_B | {"max_ride": 9}, {"x": 20}], {}, "its shortest ride takes 10, and max_ride is 9", True),
        ([SENDS_TO_B | {"max_ride": 20, "due": 10}, {"ready": 50}], {}, "its ride takes longer than max_ride", True),
        ([SENDS_TO_B | {"phase": 1}, {}], {}, "sender has phase 1", True),
        ([{"due": 1}, {"after_orders": ["A"]}], {}, "it must come after 'A' (after_orders), which is not served", True),
        ([{"phase": 1}, {"after_orders": ["A"]}], {}, "their phases conflict", True),
        (
            [{"goods_kind": "food"}, {"goods_kind": "bleach", "after_orders": ["A"]}],
            {"rules": APART},
            "incompatible",
            True,
        ),
        ([{"delivery": 9, "same_route": "g"}, {"delivery": 9, "same_route": "g"}], {}, "no room for it there", False),
    ],
)
def test_an_order_that_a_rule_excludes_gets_that_reason(customers, parts, words, is_proven):
    unserved = quick(on_a_line(*customers, **parts)).unserved
    assert {entry.proven for entry in unserved if words in entry.reason} == {is_proven}


@pytest.mark.parametrize(
    ("customers", "parts", "words"),
    [
        ([{"after_orders": ["Z"]}], {}, "in after_orders, 'Z' is no customer"),
        ([{"after_orders": ["A"]}], {}, "circle: 'A' comes after 'A'"),
        ([SENDS_TO_B | {"after_orders": ["B"]}, {}], {}, "after_orders go in a circle"),
        ([{"preferred_vehicles": ["vna"]}], {}, "in preferred_vehicles, 'vna' is no vehicle type"),
        ([SENDS_TO_B, {"max_ride": 9}], {}, "a shipment's is set on its sender, 'A'"),
        ([{"max_ride": 9}], {"rules": {"waiting": "when_closed"}}, "max_ride needs the waiting rule 'optimal'"),
        ([{"phase": 0.5}], {}, "phase must be a whole number"),
        ([{"goods_kind": "Food"}], {"rules": APART}, "spell them alike"),
        ([{}], {"rules": {"incompatible": ["bleach", "food"]}}, "must be a pair of two names"),
        ([{}], {"rules": {"incompatible": [["food", "food"]]}}, "pairs 'food' with itself"),
    ],
)
def test_a_rule_that_makes_no_sense_is_refused(customers, parts, words):
    with pytest.raises(sd.InputError) as refusal:
        on_a_line(*customers, **parts)
    assert words in str(refusal.value)


@pytest.mark.parametrize("algorithm", ["hgvnsa", "exact"])
@pytest.mark.parametrize(
    ("name", "value"),
    [("max_ride", 99), ("phase", 1), ("same_route", "g"), ("after_orders", ["A"]), ("preferred_vehicles", ["van"])],
)
def test_the_other_algorithms_refuse_a_rule_by_name(algorithm, name, value):
    with pytest.raises(sd.InputError, match=f"does not model {name}"):
        sd.solve(on_a_line({}, {name: value}), algorithm=algorithm)


@pytest.mark.parametrize("algorithm", ["hgvnsa", "exact"])
def test_they_refuse_incompatible_goods_too(algorithm):
    with pytest.raises(sd.InputError, match="does not model incompatible"):
        sd.solve(on_a_line({"goods_kind": "food"}, rules=APART), algorithm=algorithm)
