"""What the past means for the rules between orders."""

import sdvrp_rs as sd
from helpers import on_a_line, plan_of, quick, starts, with_report, without

PICKUP = {"delivery": 0, "pickup": 1}


def morning(instance, *routes):
    """The plan for those routes, whose instance has only their customers."""
    known = {name for route in routes for name in route}
    earlier = without(instance, *(customer.id for customer in instance.customers if customer.id not in known))
    return sd.check(earlier, plan_of(*map(list, routes), departure=0))


def visits_by_route(plan):
    return ["".join(visit.customer for visit in route.visits) for route in plan.routes]


def test_a_sample_on_board_is_not_taken_on_a_detour():
    instance = on_a_line(PICKUP | {"max_ride": 35}, {"x": 20}, PICKUP | {"x": 30})
    assert visits_by_route(quick(instance, initial=morning(instance, "AB"), now=12)) == ["AB", "C"]


def test_nor_is_a_passenger():
    sender = PICKUP | {"deliver_to": "C", "max_ride": 25}
    instance = on_a_line(sender, {"x": 20}, {"x": 30}, PICKUP | {"x": 25, "y": 15, "due": 50})
    plan = quick(instance, initial=morning(instance, "ABC"), now=12)
    assert starts(plan)["C"] == 30


def test_goods_on_board_are_delivered_although_a_delay_makes_their_ride_too_long():
    instance = on_a_line({}, {"x": 20, "max_ride": 25})
    plan = quick(instance, initial=with_report(morning(instance, "AB"), "A", actual_leave=30), now=30)
    assert [(violation.rule, violation.customer) for violation in plan.violations] == [("max_ride", "B")]


def test_a_vehicle_whose_samples_are_late_anyway_still_makes_its_next_trip():
    van = {"count": 1, "max_trips": 2, "capacity": 1}
    instance = on_a_line(PICKUP | {"max_ride": 15, "service_time": 1}, PICKUP | {"pickup": 0}, {"x": -10}, van=van)
    plan = quick(instance, initial=with_report(morning(instance, "AB"), "B", actual_leave=30), now=30)
    assert visits_by_route(plan) == ["ABC"]


def test_a_trip_that_has_reached_a_phase_takes_no_earlier_one():
    instance = on_a_line({}, {"x": 20}, PICKUP | {"x": 15, "phase": -1})
    assert visits_by_route(quick(instance, initial=morning(instance, "AB"), now=12)) == ["AB", "C"]


def test_a_trip_that_has_carried_bleach_collects_no_food():
    customers = {"goods_kind": "bleach"}, {"x": 20}, PICKUP | {"x": 15, "goods_kind": "food"}
    instance = on_a_line(*customers, rules={"incompatible": [("bleach", "food")]})
    assert visits_by_route(quick(instance, initial=morning(instance, "AB"), now=12)) == ["AB", "C"]


def test_a_new_order_joins_the_vehicle_that_has_served_its_group():
    instance = on_a_line({"same_route": "g"}, {"x": -20}, PICKUP | {"x": -21, "same_route": "g"})
    assert visits_by_route(quick(instance, initial=morning(instance, "A", "B"), now=5)) == ["AC", "B"]


def test_an_order_is_called_off_when_the_visit_before_it_fails():
    instance = on_a_line(PICKUP, {"x": 20, "after_orders": ["A"]}, {"x": 30})
    plan = quick(instance, initial=with_report(morning(instance, "ABC"), "A", outcome="failed"), now=11)
    assert visits_by_route(plan) == ["AC"]
    assert "it must come after 'A'" in plan.unserved[-1].reason


def test_it_waits_for_a_second_try():
    instance = on_a_line(PICKUP, {"x": 20, "after_orders": ["A"]}, {"x": 30})
    plan = quick(instance, initial=with_report(morning(instance, "ABC"), "A", outcome="failed", retry=True), now=11)
    assert visits_by_route(plan) == ["ACAB"]


def test_the_rest_of_a_group_is_unserved_when_its_vehicle_is_down():
    instance = on_a_line({"same_route": "g"}, {"x": 20, "same_route": "g"})
    (entry,) = quick(instance, initial=morning(instance, "AB"), now=12, down=["van/1"]).unserved
    assert "the vehicle that served that is down" in entry.reason


def test_what_a_visit_paid_for_its_vehicle_stays_when_its_order_is_deleted():
    instance = on_a_line({"preferred_vehicles": []}, {"x": 20}, costs={"unpreferred": 7})
    assert quick(without(instance, "A"), initial=morning(instance, "AB"), now=12).cost.unpreferred == 7
