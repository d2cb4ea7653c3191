"""Changing orders, customers, the fleet and the settings."""

import json
import re

import firm
import pytest
from board_days import CAPACITY, ORDERS, SCREENS, Day, entries_of
from firm import MONDAY, TUESDAY


def listed(day, **view):
    return re.findall(r'class="name"><b>(\w+)', day.screen("orders", **view))


def test_orders_are_searched_and_sorted(monday):
    assert listed(monday, search="sch") == ["School"]
    assert listed(monday, sort="-delivery") == ["Clinic", "Bakery", "Inn", "School", "Garage"]


def test_a_changed_order_changes_its_visit_and_no_other_route(monday):
    other = next(route for route in monday.plan.routes if route != monday.find("Inn")[0])
    monday.type_in("orders", "Deliver (lb) for Inn", "1,250").raise_for_status()
    assert monday.find("Inn")[2].delivery == 1250
    assert other in monday.plan.routes


def test_a_window_is_read_as_it_is_shown(monday):
    assert monday.boxes("orders")["Window for Inn"]["value"] == "8 AM – 3 PM"
    monday.type_in("orders", "Window for Inn", "1:30 PM – 2 PM").raise_for_status()
    assert 810 <= monday.search("again").find("Inn")[2].start <= 840


@pytest.mark.parametrize("window", ["after 1 PM", "before 10 AM", "8 AM – 9 AM; 1 PM – 2:30 PM"])
def test_other_windows_are_shown_as_they_were_typed(monday, window):
    monday.type_in("orders", "Window for Inn", window).raise_for_status()
    assert monday.boxes("orders")["Window for Inn"]["value"] == window


def test_a_new_order_has_its_customers_place_and_hours(monday):
    monday.amend(*entries_of("orders", "new 1", customer="Mill", delivery=50)).raise_for_status()
    assert [entry.customer for entry in monday.plan.unserved] == ["Mill"]
    visit = monday.search("again").find("Mill")[2]
    assert (visit.delivery, visit.leave - visit.start) == (50, pytest.approx(20))


def test_a_stand_in_has_all_the_rules_of_the_one_that_it_copies(monday):
    monday.amend(*entries_of("vehicles", "Spare van", copy_of="North van")).raise_for_status()
    own, original = (monday.boxes("fleet", record=name) for name in ("Spare van", "North van"))
    assert {label for label in own if own[label]["value"] != original[label]["value"]} == {"Driver"}
    labels = "Capacity in pallets", "Lunch and other breaks", "Wage ($ an hour)"
    assert [own[label]["value"] for label in labels] == ["5", "12:00-13:00/30", "30"]


def test_a_cost_is_typed_for_a_mile(monday):
    cost = monday.plan.cost.distance
    for van in firm.VANS:
        monday.type_in("fleet", "Cost of driving ($ a mile)", "$3", record=van).raise_for_status()
    assert monday.plan.cost.distance == pytest.approx(2 * cost)


@pytest.mark.parametrize(
    ("screen", "label", "value"),
    [
        ("settings", "Speed without roads (mph)", "0"),
        ("settings", "Slow traffic", "mornings"),
        ("settings", "Time zone", "Mars/Base"),
        ("fleet", "Capacity (lb)", "-5"),
        ("fleet", "Shift ends", "25:99"),
        ("fleet", "Starts at", "Nowhere"),
        ("fleet", "Lunch and other breaks", "noon"),
        ("orders", "Deliver (lb) for Inn", "lots"),
        ("orders", "Window for Inn", "soon"),
        ("orders", "Date for Inn", "2020-01-01"),
        ("customers", "Address of Inn", "95, 10"),
        ("customers", "Address of Inn", "4 High Street"),
    ],
)
def test_a_value_that_cannot_be_used_is_refused_at_its_field_and_not_stored(monday, screen, label, value):
    revision, answer = monday.shown()["revision"], monday.type_in(screen, label, value)
    assert (answer.status_code, answer.json().get("entry")) == (422, 0), answer.text
    assert "--" not in answer.text
    assert monday.shown()["revision"] == revision


def test_the_refusal_names_the_entry_at_fault(monday):
    entries = entries_of("vehicles", "North van", capacity=10, max_stops="few", fixed_cost=3)
    assert monday.amend(*entries).json()["entry"] == 1


def test_a_bad_value_is_refused_while_the_day_lacks_something_else(server):
    assert Day(server).amend(CAPACITY | {"field": "count", "value": "-1"}).status_code == 422


def test_a_file_that_cannot_be_read_does_not_reach_drivers(monday):
    driver = monday.driver(monday.find("Inn")[0])
    assert "drivers have this day" in monday.replace_file(b"what,is\nthis,then\n").text
    assert "Inn" in driver("GET", "/api/driver").text


def test_a_new_file_may_drop_a_served_order_and_keeps_the_goods_on_board(monday):
    served, loaded, *_ = (visit.customer for visit in max(monday.plan.routes, key=lambda own: len(own.visits)).visits)
    monday.report(served, time="08:30").raise_for_status()
    others = {name: amounts for name, amounts in firm.ORDERS.items() if name != served}
    monday.replace_file(firm.whole({MONDAY: others})).raise_for_status()
    assert monday.find(served)[2].outcome == "done"
    other = next(route for route in monday.plan.routes if route != monday.find(loaded)[0])
    assert "on board" in monday.edit("move", loaded, to_route=other.number).text


def test_an_order_that_grows_after_its_van_has_left_is_left_short(monday):
    served, loaded, *_ = (visit.customer for visit in max(monday.plan.routes, key=lambda own: len(own.visits)).visits)
    monday.report(served, time="08:30")
    monday.type_in("orders", f"Deliver (lb) for {loaded}", firm.ORDERS[loaded][0] * 2).raise_for_status()
    assert [(entry.customer, entry.delivery) for entry in monday.plan.unserved] == [(loaded, firm.ORDERS[loaded][0])]


def test_a_served_order_cannot_be_put_off(monday):
    monday.report("Inn", outcome="done")
    assert "has been served" in monday.type_in("orders", "Date for Inn", TUESDAY).text


def test_a_cancelled_order_leaves_the_plan_and_can_be_restored(monday):
    key = monday.boxes("orders")["Window for Inn"]["data-name"]
    monday.amend(*entries_of("orders", key, cancelled="yes")).raise_for_status()
    assert (monday.find("Inn"), monday.plan.feasible) == (None, True)
    assert "Restore" in monday.text("orders", search="Inn")
    monday.amend(*entries_of("orders", key, cancelled="")).raise_for_status()
    assert [entry.customer for entry in monday.plan.unserved] == ["Inn"]


def test_a_sheet_is_chosen(server):
    sheets = {"Mon": firm.order_rows(**{MONDAY: firm.ORDERS}), "Tue": firm.order_rows(**{TUESDAY: firm.SPLIT})}
    day = Day(server, firm.whole(Orders=[], **sheets), {"part": "options", "name": "sheet", "value": "Tue"})
    assert (listed(day), day.shown()["title"]) == (["Mill"], "Tuesday 3 March 2026")


def test_an_order_of_an_instance_is_edited_too(server, pharmacy):
    day, stop = Day(server, json.dumps(pharmacy.to_dict())), pharmacy.customers[0]
    day.type_in("orders", f"Deliver for {stop.name}", 1).raise_for_status()
    assert day.search("afresh").find(stop.id)[2].delivery == 1


@pytest.mark.parametrize(
    "content", [ORDERS, "id,address,delivery\ndepot,1 High St,\nA,2 High St,1\n", "a;b\n1;2\n", ""]
)
def test_no_screen_names_a_flag(server, content):
    day = Day(server, content)
    assert [screen for screen in SCREENS if re.search(r"--\w|\w=", day.text(screen))] == []


@pytest.mark.parametrize("window", ["1-3", "9-2", "800-1200", "after 9"])
def test_a_window_of_bare_numbers_is_not_read_as_minutes(monday, window):
    answer = monday.type_in("orders", "Window for Inn", window)
    assert answer.status_code == 422 or monday.boxes("orders")["Window for Inn"]["value"] == "8 AM – 12 PM"


def test_drivers_can_be_the_whole_fleet_of_a_file_that_has_none(server):
    day = Day(server)
    for name in ("East van", "West van"):
        entries = entries_of("vehicles", name, driver=name, capacity=9)
        day.amend(*(entry | {"is_new": True} for entry in entries)).raise_for_status()
    assert sorted(route.vehicle_type for route in day.search("afresh").plan.routes) == ["East van", "West van"]


def test_a_further_order_for_goods_that_have_left_is_a_stop_of_its_own(monday):
    served, loaded, *_ = (visit.customer for visit in max(monday.plan.routes, key=lambda own: len(own.visits)).visits)
    monday.report(served, time="08:30")
    monday.amend(*entries_of("orders", "new 1", customer=loaded, delivery=300, **{"extra_delivery pallets": 0.5}))
    monday.search("news", now="08:31").change("history/accept").raise_for_status()
    assert [monday.find(name)[2].delivery for name in (loaded, f"{loaded} (2)")] == [firm.ORDERS[loaded][0], 300]
    assert monday.plan.feasible


def test_goods_whose_order_goes_after_loading_are_pointed_out(monday):
    served, loaded, *_ = (visit.customer for visit in max(monday.plan.routes, key=lambda own: len(own.visits)).visits)
    monday.report(served, time="08:30")
    monday.replace_file(firm.whole({MONDAY: {name: own for name, own in firm.ORDERS.items() if name != loaded}}))
    assert f"no longer ordered: '{loaded}'" in monday.text("orders")
    assert f"brings back {firm.ORDERS[loaded][0]} lb" in monday.text("review")
