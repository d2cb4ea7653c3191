"""The rules between orders, as a planner and a driver read them."""

from dataclasses import replace

import pytest
import sdvrp_rs as sd
from helpers import on_a_line, quick

REMARKS = ["comes first", "comes last", "on board for at most 90", "after A", "before B", "group north", "goods: food"]


@pytest.fixture(scope="module")
def plan():
    instance = on_a_line(
        {"phase": -1, "max_ride": 90, "goods_kind": "food"},
        {"after_orders": ["A"], "same_route": "north", "preferred_vehicles": ["van"]},
        {"phase": 1, "same_route": "north"},
        rules={"incompatible": [("food", "bleach")]},
        costs={"unpreferred": 3},
    )
    customers = [*instance.customers[:2], replace(instance.customers[2], preferred_vehicles=["truck"])]
    fleet = [*instance.vehicle_types, sd.VehicleType("truck", capacity=10, count=0)]
    return quick(replace(instance, customers=customers, vehicle_types=fleet))


@pytest.mark.parametrize("words", [*REMARKS, "prefers truck", "never on one trip: food and bleach", "vehicle 1 of 2"])
def test_the_summary_has_each_rule(plan, words):
    assert words in str(plan)


@pytest.mark.parametrize("words", [*REMARKS, "prefers truck"])
def test_a_drivers_sheet_has_it_beside_the_stop(plan, words, tmp_path):
    plan.write(tmp_path / "plan.html")
    assert f"<em>{words}</em>" in (tmp_path / "plan.html").read_text("utf-8")


def test_a_phase_among_several_on_one_side_goes_by_its_number():
    assert "phase 2" in str(quick(on_a_line({"phase": 1}, {"phase": 2})))
