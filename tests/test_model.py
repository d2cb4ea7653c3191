import dataclasses
import math
import pickle

import numpy as np
import pytest
import sdvrp_rs as sd
from generate import random_instance
from helpers import on_a_line, quick


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"delivery": math.nan}, "customer 'A': delivery must be a finite number, not NaN"),
        ({"pickup": -3}, "customer 'A': pickup must not be negative, but is -3"),
        ({"delivery": "5"}, "delivery must be a number, not '5'"),
        ({"delivery": True}, "delivery must be a number"),
        ({"delivery": 10**400}, "a huge number"),
        ({"ready": 20, "due": 10}, "ready 20 is after due 10"),
        ({"earliest": 5, "ready": 2}, "earliest 5 is after ready 2"),
        ({"latest": 5}, "latest 5 needs due"),
        ({"max_visits": 1.5}, "max_visits must be a whole number"),
        ({"y": None}, "only one of x and y"),
        ({"x": None, "y": None}, "no coordinates"),
        ({"x": None, "y": None, "lat": 1, "lon": 2}, "use one kind"),
    ],
)
def test_bad_customers_are_refused_by_name_and_value(fields, message):
    with pytest.raises(sd.InputError, match=message):
        on_a_line(fields)


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        ({"van": {"capacity": 0}}, "capacity must be above 0"),
        ({"van": {"depot": "depo"}}, "did you mean 'depot'"),
        ({"rules": {"waiting": "never"}}, "optimal, when_closed"),
        ({"rules": {"splitt": True}}, "unknown field 'splitt'; did you mean 'split'"),
        ({"travel": {"distance": [[0, 1], [1]]}}, "row 1 has 1 values"),
        ({"travel": {"distance": np.zeros((3, 3))}}, "3 × 3, but there are 2 stops"),
        ({"travel": {"distance": np.zeros((2, 3))}}, r"shape \(2, 3\)"),
        ({"travel": {"distance": np.array([[0, np.nan], [1, 0]])}}, r"distance\[0\]\[1\] is NaN"),
        ({"travel": {"duration": [[0, "1"], [1, 0]]}}, r"duration\[0\]\[1\] must be a number"),
        ({"travel": {"distance": [[0, -1], [1, 0]]}}, r"distance\[0\]\[1\] is -1"),
    ],
)
def test_bad_parts_are_refused(parts, message):
    with pytest.raises(sd.InputError, match=message):
        on_a_line({}, **parts)


def test_duplicate_ids_are_refused():
    instance = on_a_line({})
    with pytest.raises(sd.InputError, match="duplicate id 'A'"):
        dataclasses.replace(instance, customers=instance.customers * 2)


@pytest.mark.parametrize("dtype", [np.uint8, np.int32, np.float16, ">f8"])
@pytest.mark.parametrize("order", "CF")
def test_matrices_of_any_type_and_order_keep_their_direction(dtype, order):
    matrix = np.array([[0, 1, 50], [50, 0, 2], [3, 50, 0]], dtype=dtype, order=order)
    instance = on_a_line({}, {}, travel=sd.Travel(distance=matrix))
    matrix[0, 1] = 99
    plan = quick(instance)
    assert ([visit.customer for visit in plan.routes[0].visits], plan.cost.total) == (["A", "B"], 6)


@pytest.mark.parametrize("seed", range(25))
def test_instances_and_plans_survive_pickle_and_json(seed, tmp_path):
    instance = random_instance(seed)
    plan = quick(instance, iterations=100)
    instance.write(tmp_path / "instance.json")
    plan.write(tmp_path / "plan.json")
    assert (
        sd.read(tmp_path / "instance.json")
        == pickle.loads(pickle.dumps(instance))
        == instance
        != random_instance(seed + 1)
    )
    assert sd.read_plan(tmp_path / "plan.json") == pickle.loads(pickle.dumps(plan)) == plan
    assert hash(pickle.loads(pickle.dumps(instance))) == hash(instance)


def test_instances_and_plans_are_immutable():
    instance = pickle.loads(pickle.dumps(on_a_line({}, travel=sd.Travel(distance=[[0, 1], [1, 0]]))))
    with pytest.raises(dataclasses.FrozenInstanceError):
        instance.customers[0].delivery = 5
    with pytest.raises(dataclasses.FrozenInstanceError):
        quick(instance).feasible = False
    with pytest.raises(ValueError, match="read-only"):
        instance.travel.distance[0, 1] = 9


@pytest.mark.parametrize(("amount", "capacity", "routes"), [(0.1 + 0.2, 0.9, 1), (2 / 3, 2, 1), (0.333334, 1, 2)])
def test_loads_are_compared_exactly(amount, capacity, routes):
    plan = quick(on_a_line(*[{"delivery": amount}] * 3, van={"capacity": capacity}, rules=sd.Rules(split=False)))
    assert (plan.feasible, len(plan.routes), plan.routes[0].visits[0].delivery) == (True, routes, amount)


def test_great_circles_are_in_kilometres():
    places = {"depots": [sd.Depot("0", lat=0, lon=179.5)], "customers": [sd.Customer("A", lat=0, lon=-179.5)]}
    plan = quick(sd.Instance(vehicle_types=[sd.VehicleType("van", capacity=1)], **places))
    assert plan.cost.total == pytest.approx(2 * 6371.0088 * math.pi / 180)


@pytest.mark.parametrize(
    ("instance", "message"),
    [
        (on_a_line({"due": 20, "latest": 30}), "may be served late at no cost"),
        (on_a_line({}, van={"fuel_empty": 1}), "fuel is free"),
        (on_a_line({}, costs=sd.Costs(late=1)), "every window is hard"),
        (on_a_line({}, van={"shift_start": 50}, depot={"close": 40}), "can never leave"),
    ],
)
def test_likely_slips_get_a_warning(instance, message):
    with pytest.warns(sd.InputWarning, match=message):
        quick(instance)
