"""Service and setup times by vehicle type, and the pay for time at visits."""

import pytest
import sdvrp_rs as sd
from helpers import assert_sound, on_a_line, plan_of, quick


def two_types(*customers, **lorry):
    """The lorry has a tail lift, and the van is cheaper to send out."""
    fleet = [
        sd.VehicleType("van", capacity=10, count=1),
        sd.VehicleType("lorry", **{"capacity": 10, "count": 1, "fixed_cost": 5} | lorry),
    ]
    orders = [
        sd.Customer(chr(65 + number), **{"x": 10, "y": 0, "delivery": 1} | fields)
        for number, fields in enumerate(customers)
    ]
    return sd.Instance(depots=[sd.Depot("depot", x=0, y=0)], vehicle_types=fleet, customers=orders)


def stays(instance, vehicle_type, *ids):
    (route,) = sd.check(instance, plan_of(ids, vehicle_type=vehicle_type)).routes
    return [visit.leave - visit.start for visit in route.visits]


@pytest.mark.parametrize(("vehicle_type", "expected"), [("van", [30]), ("lorry", [10])])
def test_a_type_without_a_time_of_its_own_takes_the_usual_one(vehicle_type, expected):
    instance = two_types({"service_time": 30, "service_time_by_type": {"lorry": 10}})
    assert stays(instance, vehicle_type, "A") == expected


def test_orders_at_one_address_share_a_types_setup():
    order = {"setup_time": 1, "setup_time_by_type": {"lorry": 8}}
    assert stays(two_types(order, order), "lorry", "A", "B") == [8, 0]


def test_the_quicker_type_goes_where_only_it_is_in_time():
    order = {"service_time": 30, "service_time_by_type": {"lorry": 5}, "due": 20}
    instance = two_types(order, order, fixed_cost=15)
    plan = quick(instance)
    assert_sound(instance, plan)
    assert [route.vehicle_type for route in plan.routes] == ["lorry"]


def test_setup_service_and_handling_are_paid_and_waiting_is_not():
    order = {"setup_time": 2, "service_time": 3, "delivery": 8, "ready": 50}
    instance = on_a_line(order, van={"service_cost": 10, "latest_departure": 0}, rules={"handling_rate": 2})
    assert quick(instance).cost.visit == 10 * (2 + 3 + 4)


def test_planning_again_keeps_each_types_times():
    order = {"service_time": 30, "service_time_by_type": {"lorry": 5}, "allowed_vehicles": ["lorry"]}
    instance = two_types(order, order | {"x": 20}, order | {"x": 30, "due": 40}, service_cost=1)
    again = quick(instance, initial=quick(instance, initial=quick(instance), now=3), now=17)
    assert again.cost.total == 5 + 60 + 3 * 5


def test_an_order_that_every_type_is_too_slow_for_has_that_reason():
    instance = on_a_line({"service_time_by_type": {"van": 50}}, van={"max_duration": 60})
    assert "takes 70, and max_duration is 60" in quick(instance).unserved[0].reason


def test_an_unknown_type_is_named():
    with pytest.raises(sd.InputError, match="in service_time_by_type, 'lory' is no vehicle type"):
        two_types({"service_time_by_type": {"lory": 5}})


def test_the_papers_method_refuses_them_by_name():
    with pytest.raises(sd.InputError, match="setup_time_by_type, service_cost"):
        sd.solve(on_a_line({"setup_time_by_type": {"van": 1}}, van={"service_cost": 1}), algorithm="hgvnsa")


def test_they_survive_json(tmp_path):
    instance = two_types({"service_time_by_type": {"van": 0}, "setup_time_by_type": {"lorry": 4}}, service_cost=2)
    instance.write(tmp_path / "day.json")
    assert sd.read(tmp_path / "day.json") == instance
