"""An order whose address is not on the map stays unserved, and everything else goes on."""

import json
import os
from importlib import import_module

import pytest
import sdvrp_rs as sd
import town
from helpers import assert_sound, plan_of, quick, read_table

(import_module if os.environ.get("SDVRP_REQUIRE_ROADS") else pytest.importorskip)("osrm")
ORDERS = """id,address,delivery
depot,Sankt Annagasse 1,
A,Mühlestrasse 3,15
B,Obere Mühlestrasse 3,2
C,Sankt Annagasse 7,3
"""
REASON = "its address, 'Obere Mühlestrasse 3', is not on the map (nearest: Mühlestrasse, "


@pytest.fixture
def read(town_map, monkeypatch):
    monkeypatch.setenv("SDVRP_CACHE", str(town_map.parent / "cache"))
    return lambda text=ORDERS, **options: read_table(text, roads=town_map, capacity=10, **options)[0]


def reasons(plan):
    return {entry.customer: entry.reason for entry in (*plan.unserved, *plan.skipped)}


def test_the_other_orders_are_planned_and_split(read):
    instance = read()
    plan = quick(instance)
    assert [entry.customer for entry in plan.unserved] == ["B"]
    assert_sound(instance, plan)


def test_the_reason_has_the_address_and_the_nearest_names(read):
    assert reasons(quick(read()))["B"].startswith(REASON)


def test_reading_warns_of_it(read, town_map):
    _, warnings = read_table(ORDERS, roads=town_map, capacity=10)
    assert ["'B'" in str(each) for each in warnings if each.kind == "unknown_street"] == [True]


def test_the_exit_status_says_that_the_plan_is_incomplete(read, sdvrp, town_map, tmp_path):
    (tmp_path / "orders.csv").write_text(ORDERS, encoding="utf-8")
    assert sdvrp("solve", "orders.csv", "--roads", town_map, "--capacity", 10, "--iterations", 100)[0] == 3


def test_a_depot_that_is_not_found_is_an_error(read):
    with pytest.raises(sd.InputError, match="no such street as 'Seeweg 1'") as refusal:
        read(ORDERS.replace("Sankt Annagasse 1", "Seeweg 1"))
    assert refusal.value.kind == "unknown_street"


def test_no_order_need_be_found(read):
    assert list(reasons(quick(read("id,address,delivery\ndepot,Sankt Annagasse 1,\nB,Seeweg 1,2")))) == ["B"]


@pytest.mark.parametrize("ends", ["Seeweg 1,Mühlestrasse 3", "Mühlestrasse 3,Seeweg 1"])
def test_both_ends_of_a_shipment_have_the_reason(read, ends):
    plan = quick(read(f"id,pickup_address,address,delivery\nS,{ends},2", depot_at="Sankt Annagasse 1"))
    assert ["'Seeweg 1', is not on the map" in reason for reason in reasons(plan).values()] == [True, True]


def test_an_optional_order_has_it_too(read):
    assert reasons(quick(read(skip_cost=1000)))["B"].startswith(REASON)


def test_so_has_an_order_in_a_week(read):
    week = read(
        "id,address,delivery,days\ndepot,Sankt Annagasse 1,,\nA,Mühlestr. 3,1,Mon\nB,Obere Mühlestrasse 3,2,Mon+Tue"
    )
    assert reasons(quick(week))["B"].startswith(REASON)


def test_the_papers_method_plans_the_rest(read):
    assert list(reasons(sd.solve(read(), algorithm="hgvnsa", iterations=3))) == ["B"]


def test_it_stays_unserved_through_two_re_plans_and_is_served_once_corrected(read):
    day = {"vehicles": 2, "max_trips": 3}
    plan = quick(read(**day))
    for now in (1, 2):
        plan = quick(read(**day), initial=plan, now=now)
        assert reasons(plan)["B"].startswith(REASON)
    assert quick(read(ORDERS.replace("Obere ", ""), **day), initial=plan, now=3).feasible


@pytest.mark.parametrize("suffix", ["html", "xlsx", "csv", "json", "geojson", "svg"])
@pytest.mark.parametrize("is_visited", [False, True], ids=["left out", "put on a route by hand"])
def test_every_format_is_written(read, tmp_path, suffix, is_visited):
    if suffix == "svg":
        pytest.importorskip("matplotlib")
    instance = read()
    plan = sd.check(instance, plan_of(["C", "B"])) if is_visited else quick(instance)
    plan.write(tmp_path / f"plan.{suffix}")
    assert (tmp_path / f"plan.{suffix}").stat().st_size


def test_the_report_keeps_its_map(read, tmp_path):
    quick(read()).write(tmp_path / "plan.html")
    assert 'aria-label="Route map"' in (tmp_path / "plan.html").read_text("utf-8")


def test_geojson_lists_it_without_a_place(read, tmp_path):
    quick(read()).write(tmp_path / "plan.geojson")
    features = json.loads((tmp_path / "plan.geojson").read_text("utf-8"))["features"]
    assert [each["geometry"] for each in features if each["properties"]["kind"] == "unserved"] == [None]


def test_instance_json_keeps_the_reason_without_the_map(read, tmp_path):
    read().write(tmp_path / "day.json")
    assert reasons(quick(sd.read(tmp_path / "day.json")))["B"].startswith(REASON)


def test_it_is_left_over_for_the_next_day(read, tmp_path):
    instance = read()
    sd.leftovers(instance, quick(instance)).write(tmp_path / "left.csv")
    assert "Obere Mühlestrasse 3" in (tmp_path / "left.csv").read_text("utf-8")


class TestAConvertedTable:
    @pytest.fixture
    def placed(self, read, sdvrp, town_map, tmp_path):
        (tmp_path / "orders.csv").write_text(ORDERS, encoding="utf-8")
        sdvrp("convert", "orders.csv", "placed.csv", "--roads", town_map)
        return (tmp_path / "placed.csv").read_text("utf-8-sig")

    def test_marks_its_row(self, placed):
        assert placed.splitlines()[3].endswith(",unknown,Obere Mühlestrasse 3")

    def test_looks_a_corrected_address_up_again(self, read, placed):
        assert read(placed.replace("Obere Mühlestrasse 3", "Mühlestr. 3")).customers[1].address_match == "exact"

    def test_takes_coordinates_that_are_typed_in(self, read, placed):
        place = town.place(1, 1)
        assert quick(read(placed.replace("3,2,,,", f"3,2,{place['lat']},{place['lon']},"))).feasible

    def test_needs_the_map_until_then(self, placed):
        with pytest.raises(sd.InputError, match="its address was not found, so give its lat and lon; to plan"):
            read_table(placed, capacity=10)
