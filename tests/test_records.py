"""What a plan carries from one re-plan to the next, and the plain forms that programs use."""

import csv
import io
import json
from dataclasses import replace
from pathlib import Path

import pytest
import sdvrp_rs as sd
from helpers import CASES, ROOT, on_a_line, quick, without

TWO_WAYS = on_a_line(
    {"x": 10, "delivery": 5, "due": 10},
    {"x": 20, "delivery": 5},
    {"x": -10, "delivery": 5, "due": 10},
    {"x": -20, "delivery": 5},
    van={"count": 3, "fixed_cost": 7},
    rules={"split": False},
)
MORNING = quick(TWO_WAYS)
ORDERS = """id,x,y,delivery,pickup,deliver_to,{}
depot,0,0,,,,
A,1,0,2,,,{}
B,2,0,3,,,{}
B,2,0,4,,,{}
S,3,0,,1,R,{}
R,4,0,1,,,
"""


def served(plan):
    return {route.number: [visit.customer for visit in route.visits] for route in plan.routes}


def edit(path, change):
    with path.open(encoding="utf-8-sig", newline="") as file:
        rows = change(list(csv.DictReader(file)))
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)


def test_a_vehicle_keeps_its_label_when_another_falls_idle(tmp_path):
    assert served(MORNING) == {1: ["A", "B"], 2: ["C", "D"]}
    later = quick(without(TWO_WAYS, "A", "B"), initial=MORNING)
    assert (served(later), later.to_records()[0]["route"]) == ({2: ["C", "D"]}, 2)
    assert "Route 2 " in str(later)
    later.write(tmp_path / "plan.html")
    assert "Route 2: van 2" in (tmp_path / "plan.html").read_text("utf-8")
    later.write(tmp_path / "plan.csv")
    assert served(quick(TWO_WAYS, initial=tmp_path / "plan.csv")) == served(MORNING)


@pytest.mark.parametrize("extension", ["json", "csv", "xlsx", "sol"])
def test_a_type_that_is_gone_keeps_its_past_at_its_own_rates(tmp_path, extension):
    noon = quick(TWO_WAYS, initial=MORNING, now=12)
    noon.write(path := tmp_path / f"plan.{extension}")
    other = replace(without(TWO_WAYS, "A"), vehicle_types=[sd.VehicleType("lorry", capacity=20, distance_cost=3)])
    later = quick(other, initial=path, now=15)
    assert [(route.down, route.distance) for route in later.routes] == [(True, 15), (True, 15), (False, 80)]
    assert (later.feasible, later.cost.total) == (True, 2 * (7 + 15) + 3 * 80)
    for output in ("html", "png", "csv", "xlsx", "sol"):
        later.write(tmp_path / f"later.{output}")
    assert sd.check(other, tmp_path / "later.xlsx").cost == later.cost


def test_a_vehicle_that_is_down_before_it_leaves_stays_down(tmp_path):
    plan = quick(TWO_WAYS, initial=MORNING, now=0, down="van/1")
    plan.write(tmp_path / "plan.csv")
    later = quick(TWO_WAYS, initial=tmp_path / "plan.csv", now=0)
    assert ([route.vehicle for route in later.routes], later.feasible) == ([2, 3], True)
    assert "Down\n  van 1\n" in str(later)
    edit(tmp_path / "plan.csv", lambda rows: [row for row in rows if row["activity"] != "down"])
    assert not any(route.down for route in quick(TWO_WAYS, initial=tmp_path / "plan.csv", now=0).idle)


def test_a_route_with_no_visit_can_be_shown_in_every_format(tmp_path):
    instance = sd.read(ROOT / "examples" / "pharmacy.xlsx")
    first = (morning := quick(instance)).routes[0]
    plan = quick(instance, initial=morning, now=first.departure + 0.1, down=f"{first.vehicle_type}/{first.vehicle}")
    assert (plan.routes[0].down, plan.routes[0].visits) == (True, ())
    for extension in ("html", "geojson", "svg", "xlsx"):
        plan.write(tmp_path / f"plan.{extension}")
    for form in (tmp_path / "plan.xlsx", plan.to_records()):
        assert sd.check(instance, form).routes[0] == plan.routes[0]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"down": "van/1"}, "down needs an initial plan, and now"),
        ({"down": "vam/1", "now": 5}, "no vehicle type 'vam'; did you mean 'van'"),
        ({"down": "van", "now": 5}, "say which vehicle"),
        ({"down": "van/0", "now": 5}, "say which vehicle"),
        ({"down": "van/4", "now": 5}, "has 3 vehicles"),
        ({"down": [1], "now": 5}, "named like 'van/2'"),
    ],
)
def test_a_bad_breakdown_is_refused(settings, message):
    with pytest.raises(sd.InputError, match=message):
        quick(TWO_WAYS, initial=MORNING, **settings)


def test_a_pickup_that_cancelled_goods_leave_no_room_for_goes_to_another_vehicle():
    orders = {"delivery": 8, "due": 10}, {"x": 20, "delivery": 2, "pickup": 9}
    morning = quick(on_a_line(*orders, van={"fixed_cost": 99}))
    later = quick(without(on_a_line(*orders, van={"fixed_cost": 99}), "A"), initial=morning, now=5)
    assert [(route.visits[0].load, route.visits[0].pickup) for route in later.routes] == [(10, 2), (7, 7)]
    assert later.feasible


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda rows: [rows[0] | {"route": "2"}, *rows[1:]], "row 2: this stop is done already"),
        (lambda rows: [rows[1], rows[0], *rows[2:]], "row 3: this stop is done already"),
        (lambda rows: [rows[0] | {"record": rows[0]["record"][:-9]}, *rows[1:]], "row 2: the record has been changed"),
    ],
)
def test_an_edit_that_would_change_the_past_is_refused(tmp_path, change, message):
    quick(TWO_WAYS, initial=MORNING, now=12).write(path := tmp_path / "plan.csv")
    edit(path, change)
    with pytest.raises(sd.InputError, match=message):
        sd.read_plan(path)


def test_a_lock_lasts_until_it_is_cleared(tmp_path):
    swapped = [sd.Route(visits=[sd.Visit(name, locked=True) for name in names]) for names in ("AD", "CB")]
    plan = quick(TWO_WAYS, initial=sd.Plan(routes=swapped))
    plan.write(path := tmp_path / "plan.csv")
    assert served(quick(TWO_WAYS, initial=path)) == {1: ["A", "D"], 2: ["C", "B"]}
    edit(path, lambda rows: [row | {"locked": ""} for row in rows])
    assert quick(TWO_WAYS, initial=path).cost.total == MORNING.cost.total


@pytest.mark.parametrize(
    ("header", "cells", "left"),
    [
        ("status", ("Cancelled", "open", "open", ""), {"B": 7, "S": 0, "R": 1}),
        ("Order Status", ("", "canceled - closed", "new", ""), {"A": 2, "B": 4, "S": 0, "R": 1}),
        ("cancelled", ("no", "yes", "x", "yes"), {"A": 2}),
        ("状态", ("已取消", "", "", ""), {"B": 7, "S": 0, "R": 1}),
    ],
)
def test_a_status_column_cancels_orders_lines_and_whole_shipments(header, cells, left):
    matrix = [[10 * i + j for j in range(5)] for i in range(5)]
    with pytest.warns(sd.InputWarning, match="left out.* cancelled"):
        instance = sd.read(io.StringIO(ORDERS.format(header, *cells)), capacity=9, matrix=matrix)
    assert {customer.id: customer.delivery for customer in instance.customers} == left
    assert instance.travel.distance[0, 1:].tolist() == [" ABSR".index(name) for name in left]


def test_instances_and_plans_go_to_and_from_dicts_and_open_files(tmp_path):
    instance = sd.read(CASES / "released" / "instance-day.json")
    plan = quick(instance, initial=quick(instance), now="10:00")
    for whole in (instance, plan):
        whole.write(tmp_path / "whole.json")
        whole.write(text := io.StringIO())
        whole.write(binary := io.BytesIO())
        stored = json.loads(Path(tmp_path / "whole.json").read_text("utf-8"))
        assert stored == whole.to_dict() == json.loads(text.getvalue()) == json.loads(binary.getvalue())
        assert type(whole).from_dict(stored) == whole
    assert sd.read(instance.to_dict()) == instance
    assert sd.check(instance, plan.to_dict()).now == 600
    plan.write(text := io.StringIO(), "csv")
    assert sd.check(instance, sd.read_plan(io.StringIO(text.getvalue()))).cost.total == pytest.approx(plan.cost.total)
    with pytest.raises(sd.InputError, match="binary mode"):
        plan.write(io.StringIO(), "xlsx")
    with pytest.raises(sd.InputError, match="its format is 'sdvrp-plan'"):
        sd.Instance.from_dict(plan.to_dict())
