"""The board's routes. tests/roads/test_board_in_a_browser.py goes through its screens."""

import json
import random

import pytest
import sdvrp_rs as sd
from board_days import CAPACITY, ORDERS, Day
from helpers import ROOT
from serving import Server, until


@pytest.fixture
def day(server):
    return Day(server, ORDERS, CAPACITY).search("afresh")


def test_a_move_is_priced_by_the_core_and_can_be_undone_and_redone(day, tmp_path):
    first = day.plan
    for customer in "AB":
        day.move(customer, to_route=day.find("D")[0].number).raise_for_status()
    (tmp_path / "orders.csv").write_text(ORDERS)
    checked = sd.check(sd.read(tmp_path / "orders.csv", capacity=12), moved := day.plan)
    assert (moved.cost, [each.rule for each in moved.violations]) == (checked.cost, ["capacity"])
    assert [day.change(f"history/{step}").status_code for step in ("undo", "undo")] == [204, 204]
    assert day.plan == first
    assert [day.change("history/redo").status_code for _ in range(3)] == [204, 204, 409]
    assert day.plan == moved


def test_a_locked_stop_keeps_its_vehicle_and_the_others_move(day):
    day.move("A", to_type="1")
    route, position, _ = day.find("A")
    day.change("edits", action="lock", route=route.number, position=position)
    day.move("E", to_route=route.number)
    day.search("again")
    assert (day.find("A")[0].number, day.find("A")[2].locked) == (route.number, True)
    assert day.find("E")[0].number != route.number


def test_an_edit_from_a_stale_tab_is_refused(day):
    stale = day.shown()["revision"]
    day.move("A", to_type="1")
    plan, answer = day.plan, day.change("edits", revision=stale, action="move", route=1, position=0, to_route=2)
    assert (answer.status_code, "another tab" in answer.text, day.plan) == (409, True, plan)


def test_every_bad_cell_is_listed_and_a_column_can_be_read_as_something_else(server):
    broken = Day(server, ORDERS.replace("A,20", "A,twenty").replace("E,-40,0,3", "E,-40,0,some"), CAPACITY)
    assert all(f"Row {row}, column" in broken.screen("orders") for row in (3, 7))
    day = Day(server, ORDERS.replace("delivery", "Stuff"), CAPACITY)
    assert "cannot be planned yet" in day.screen("orders")
    day.change("amendments", entries=[{"part": "columns", "name": "Stuff", "value": "pickup"}])
    assert day.search("afresh").find("A")[2].pickup == 3


@pytest.mark.parametrize("name", ["roads", "matrix"])
def test_a_form_cannot_name_a_file(server, name):
    entry = {"part": "options", "name": name, "value": str(ROOT / "README.md")}
    assert "unknown option" in Day(server, ORDERS, CAPACITY).change("amendments", entries=[entry]).text


def test_a_type_from_the_form_gets_the_rules_from_the_form(server):
    bike = [
        {"part": "vehicles", "name": "bike", "field": k, "value": v} for k, v in (("capacity", "3"), ("count", "6"))
    ]
    late = {"part": "options", "name": "shift_start", "value": "09:00"}
    day = Day(server, ORDERS, CAPACITY, CAPACITY | {"field": "count", "value": "0"}, *bike, late).search("afresh")
    assert [(route.vehicle_type, route.departure) for route in day.plan.routes] == [("bike", 540)] * 6


def test_news_is_only_proposed_until_it_is_accepted(day):
    first, late = day.plan, day.find("A")[0]
    order = [
        {"part": "added", "name": "N", "field": k, "value": v} for k, v in (("x", "5"), ("y", "5"), ("pickup", "1"))
    ]
    cancelled = day.find("D")[0].visits[-1].customer
    news = {"now": "08:10", "delays": {f"1/{late.vehicle}": 30}}
    news["entries"] = [*order, {"part": "cancelled", "name": cancelled, "value": "yes"}]
    assert "N is new" in day.search("news", **news).screen("plan")
    assert (day.plan, day.move("A", to_type="1").status_code) == (first, 409)
    day.change("history/discard")
    assert (day.plan, day.shown()["redo"]) == (first, None)
    day.search("news", **news).change("history/accept")
    assert day.find("N") and not day.find(cancelled)
    assert day.find(late.visits[0].customer)[2].start == pytest.approx(late.visits[0].start + 30)
    assert "on board" in day.move(late.visits[-1].customer, to_type="1").text
    day.move("N", to_type="1").raise_for_status()
    assert (day.find("N")[0].departure, day.plan.feasible) == (490, True)


def test_a_drivers_times_and_order_feed_the_next_plan(day):
    route = day.find("A")[0]
    driver, (first, second, third) = day.driver(route), (visit.customer for visit in route.visits)
    for customer, time in ((first, "09:00"), (third, "10:00")):
        driver("POST", "/api/driver/reports", customer=customer, time=time).raise_for_status()
    assert "must stay on that route" in day.move(third, to_type="1").text
    day.search("news", now="10:01").change("history/accept")
    visits = day.find(first)[0].visits
    assert [(visit.customer, visit.stage) for visit in visits] == [(first, "done"), (third, "done"), (second, "next")]
    assert [visit.leave for visit in visits[:2]] == [540, 600]
    driver("POST", "/api/driver/reports", customer=second, time="11:30")
    day.search("news", now="11:31").change("history/accept")
    assert ([visit.leave for visit in day.find(first)[0].visits], day.plan.feasible) == ([540, 600, 690], True)


def test_a_link_opens_one_route_and_nothing_else_until_it_is_withdrawn(day):
    route = day.find("A")[0]
    driver = day.driver(route)
    page = driver("GET", "/api/driver").text
    assert [f'data-customer=\\"{name}' in page for name in "ABCDEF"] == [True] * 3 + [False] * 3
    assert driver("POST", "/api/driver/reports", customer="D", time="09:00").status_code == 409
    assert {driver("GET", path).status_code for path in ("/api/days", day.path, f"{day.path}/plan", "/api/jobs")} == {
        401
    }
    day.server.delete(f"{day.path}/links", params={"vehicle": f"1/{route.vehicle}"})
    assert driver("GET", "/api/driver").status_code == 401


def test_a_driver_sees_a_stops_rules(server):
    orders = "id,x,y,delivery,First or last\ndepot,0,0,,\nA,9,0,1,first\nB,5,5,1,\n"
    day = Day(server, orders, CAPACITY).search("afresh")
    assert "Comes first" in day.driver(day.find("A")[0])("GET", "/api/driver").text


def test_a_kill_loses_no_version_report_or_search(tmp_path):
    with Server(tmp_path / "data") as server:
        day, other = (Day(server, ORDERS, CAPACITY).search("afresh") for _ in range(2))
        first = day.plan
        day.move("A", to_type="1")
        moved = day.plan
        day.driver(day.find("E")[0])("POST", "/api/driver/reports", customer="E", time="09:07")
        other.change("search", kind="again", seconds=3000)
        assert until(lambda: server.get(f"{other.path}/search").json()["progress"])["routes"][0][0] == "depot"
        server.kill()
    with Server(tmp_path / "data") as server:
        day.server = other.server = server
        assert (day.plan, "E at 09:07" in day.screen("news")) == (moved, True)
        day.change("history/undo")
        assert day.plan == first
        until(lambda: server.get(f"{other.path}/search").json()["progress"])
        server.post(f"{other.path}/search/stop")
        assert other.shown()["undo"] == "Planned again"


def test_the_file_on_the_command_line_is_opened_once(tmp_path):
    for _ in range(2):
        with Server(tmp_path / "data", ROOT / "examples" / "pharmacy.xlsx", token="") as server:
            (listed,) = server.get("/api/days").json()
            assert f"/#day={listed['id']}&token={server.token}" in server.output


@pytest.mark.parametrize("seed", range(4))
def test_random_edits_with_splits_reloads_and_shipments_lose_no_goods(server, seed):
    content = sd.read(ROOT / "examples" / "wholesaler.xlsx").to_dict()
    at = [{name: customer[name] for name in ("lat", "lon")} for customer in content["customers"]]
    content["customers"] += [{"id": "S", "pickup": 9, "deliver_to": "R", **at[0]}, {"id": "R", "delivery": 9, **at[1]}]
    day, rng, accepted = Day(server, json.dumps(content)).search("afresh"), random.Random(seed), 0
    for turn in range(24):
        routes = day.plan.routes
        if turn in (8, 16):
            day.change("edits", action="lock", route=routes[0].number)
            day.search("news", now=f"{6 + turn // 4}:00").change("history/accept")
            continue
        before, source, target = day.plan, rng.choice(routes), rng.choice(routes)
        where = rng.choice([{"to_type": "van"}, *[{"to_route": target.number, "before": rng.randrange(9)}] * 4])
        answer = day.change(
            "edits", action="move", route=source.number, position=rng.randrange(len(source.visits) or 1), **where
        )
        assert answer.status_code in (200, 422), answer.text
        accepted += answer.status_code == 200
        assert moved_goods(day.plan) == moved_goods(before)
        assert past_of(day.plan) == past_of(before)
        assert len({found[0].number for end in "SR" if (found := day.find(end))}) < 2
    assert accepted > 5


def moved_goods(plan):
    return sorted((visit.customer, visit.delivery, visit.pickup) for route in plan.routes for visit in route.visits)


def past_of(plan):
    return [(route.number, visit) for route in plan.routes for visit in route.visits if visit.stage == "done"]


def test_a_remedy_names_the_boards_own_control(server):
    day = Day(server, ORDERS.replace("ready,due", "Gate shuts,Colour").replace("17:00", "red"), CAPACITY)
    assert "“due” for “Gate shuts” under “Columns”" in day.screen("orders")


def test_one_of_several_dates_can_be_chosen(server):
    table = "id,x,y,delivery,date\ndepot,0,0,,\nA,1,1,1,2026-03-02\nB,2,2,1,2026-03-03\n"
    day = Day(server, table, CAPACITY, {"part": "options", "name": "date", "value": "2026-03-03"}).search("afresh")
    assert [visit.customer for route in day.plan.routes for visit in route.visits] == ["B"]
