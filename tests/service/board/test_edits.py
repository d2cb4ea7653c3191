"""Changing a plan by hand."""

import firm
import pytest
from board_days import CAPACITY, ORDERS, Day, entries_of, vehicle_of


@pytest.fixture
def day(server):
    """One route serves A, B and C, and another D, E and F."""
    return Day(
        server,
        ORDERS,
        CAPACITY,
        CAPACITY | {"field": "max_trips", "value": "2"},
        CAPACITY | {"field": "max_stops", "value": "3"},
    ).search("afresh")


@pytest.fixture
def split(server):
    return Day(server, firm.whole({firm.MONDAY: firm.SPLIT})).search("afresh")


def stops_of(route):
    return [visit.customer for visit in route.visits]


def shares(day):
    return [visit.delivery for route in day.plan.routes for visit in route.visits]


def test_several_stops_go_to_their_best_places_in_one_step(day):
    first = day.plan
    day.edit("move", "F", "D", "E", to_type="1", best=True).raise_for_status()
    assert day.plan.cost.total == pytest.approx(first.cost.total)
    assert day.find("D")[0].number == 3
    day.change("history/undo")
    assert day.plan == first


def test_a_stop_goes_before_the_one_that_is_named(day):
    first, second, third = stops_of(route := day.find("A")[0])
    day.edit("move", third, to_route=route.number, before_stop=day.id_of(second)).raise_for_status()
    assert stops_of(day.find("A")[0]) == [first, third, second]


def test_a_stop_that_is_taken_off_can_be_given_to_whoever_suits_best(day):
    cost = day.plan.cost.total
    day.edit("leave_out", "B").raise_for_status()
    assert [entry.customer for entry in day.plan.unserved] == ["B"]
    day.edit("move", "B", best=True).raise_for_status()
    assert day.plan.cost.total == pytest.approx(cost)


def test_two_drivers_swap_their_routes(day):
    one, other = (day.find(name)[0] for name in "AD")
    day.edit("swap", route=one.number, to_route=other.number).raise_for_status()
    assert [vehicle_of(day.find(name)[0]) for name in "AD"] == [vehicle_of(other), vehicle_of(one)]


def test_a_reload_is_added_and_removed(day):
    last = day.find("A")[0].visits[-1].customer
    day.edit("reload", last).raise_for_status()
    assert [reload.after for reload in day.find("A")[0].reloads] == [2]
    day.edit("reload", last).raise_for_status()
    assert day.find("A")[0].reloads == ()


def test_a_departure_outlasts_edits_and_a_search(day):
    number = day.find("A")[0].number
    day.edit("depart", route=number, time="9:30 AM").raise_for_status()
    day.edit("move", "A", to_route=number).raise_for_status()
    assert day.find("A")[0].departure == 570
    assert [route.departure for route in day.search("again").plan.routes if route.number == number] == [570]


def test_a_search_plans_around_the_departure_of_a_named_driver(monday):
    route = monday.plan.routes[0]
    monday.edit("depart", route=route.number, time="14:30").raise_for_status()
    assert not monday.plan.feasible
    assert monday.search("again").plan.feasible


@pytest.mark.parametrize(("pin", "place"), [("first", 0), ("last", -1)])
def test_a_pin_outlasts_a_search(day, pin, place):
    middle = day.find("A")[0].visits[1].customer
    day.edit("pin", middle, pin=pin).raise_for_status()
    assert stops_of(day.find(middle)[0])[place] == middle
    assert stops_of(day.search("again").find(middle)[0])[place] == middle


def test_a_share_in_pallets_gives_the_rest_to_the_other_visit(split):
    split.edit("share", "Mill", pieces=2).raise_for_status()
    assert shares(split) == pytest.approx([4302.5 * 2 / 6, 4302.5 * 4 / 6])
    assert split.plan.feasible


@pytest.mark.parametrize("screen", ["plan", "loading"])
def test_a_share_reads_in_pallets_and_whole_pounds(split, screen):
    split.edit("share", "Mill", pieces=5).raise_for_status()
    assert "5 of 6 pallets, 3,585 lb" in split.text(screen, stops=[split.id_of("Mill")])


def test_the_drivers_sheets_have_the_users_units(split):
    split.edit("share", "Mill", pieces=5).raise_for_status()
    report = split.server.get(f"{split.path}/plan", params={"format": "html"}).text
    assert "3,585 lb" in report
    assert "3585.4" not in report


def test_an_order_is_split_by_hand_and_joined_again(day):
    day.edit("share", "A", delivery=1).raise_for_status()
    day.change("edits", action="move", customer="A", to_type="1").raise_for_status()
    assert [v.delivery for route in day.plan.routes for v in route.visits if v.customer == "A"] == [1, 2]
    day.edit("move", "A", to_route=3).raise_for_status()
    assert [v.delivery for route in day.plan.routes for v in route.visits if v.customer == "A"] == [3]


def test_a_share_cannot_exceed_its_order(day):
    assert "3 at most" in day.edit("share", "A", delivery=4).text


def test_goods_stay_on_board_from_the_first_report_on(day):
    first, second, _ = stops_of(route := day.find("A")[0])
    day.report(first, time="08:40").raise_for_status()
    assert "on board" in day.edit("move", second, to_type="1").text
    assert "must stay on that route" in day.edit("move", first, to_type="1").text
    assert "has left without" in day.edit("move", "D", to_route=route.number).text
    assert "has left already" in day.edit("depart", route=route.number, time="10:00").text
    assert day.edit("swap", route=route.number, to_type="1").status_code == 422


def test_the_rest_of_a_route_that_is_under_way_can_be_put_in_another_order(day):
    first, second, third = stops_of(route := day.find("A")[0])
    day.report(first, time="09:30").raise_for_status()
    day.edit("move", second, to_route=route.number).raise_for_status()
    assert stops_of(day.find("A")[0]) == [first, third, second]
    assert day.find(third)[2].start > 570


def test_a_route_whose_only_report_is_withdrawn_has_not_left(day):
    first, second, _ = stops_of(route := day.find("A")[0])
    day.report(first, outcome="failed")
    day.edit("move", second, to_route=route.number).raise_for_status()
    day.report(first, time=None).raise_for_status()
    day.edit("move", first, to_type="1").raise_for_status()
    assert (day.find(first)[2].delivery, day.plan.unserved) == (3, ())


def test_undo_cannot_take_goods_off_a_van_that_has_left(day):
    route = day.find("A")[0]
    day.edit("move", "D", to_route=route.number).raise_for_status()
    day.report(route.visits[0].customer, time="08:40")
    assert "on board" in day.change("history/undo").text


def test_a_departure_of_730_is_not_read_as_minutes(day):
    assert "ambiguous" in day.edit("depart", route=1, time="730").text


@pytest.mark.parametrize(("pin", "place"), [("first", 0), ("last", -1)])
def test_a_pin_is_for_that_end_of_a_day_with_two_trips(server, pin, place):
    day = Day(server, ORDERS, *entries_of("vehicles", "1", capacity=12, count=1, max_trips=2)).search("afresh")
    pinned = day.plan.routes[0].visits[-1 - place].customer
    day.edit("pin", pinned, pin=pin).raise_for_status()
    assert day.plan.routes[0].visits[place].customer == pinned


def test_a_search_puts_no_trip_before_a_stop_that_is_pinned_first(server):
    early = ORDERS.replace("D,-20,0,3,08:00,17:00", "D,-20,0,3,08:00,09:00")
    day = Day(server, early, *entries_of("vehicles", "1", capacity=9, count=2, max_trips=2, fixed_cost=500)).search(
        "afresh"
    )
    day.edit("pin", "B", pin="first").raise_for_status()
    assert day.search("again").find("B")[1] == 0


def test_a_second_try_is_added_by_hand(day):
    first, second, third = stops_of(day.find("A")[0])
    day.report(first, outcome="retry", time="08:50")
    assert "No second try is planned" in day.text("plan")
    day.edit("retry", first).raise_for_status()
    assert [(v.customer, v.delivery) for v in day.find(first)[0].visits] == [
        (first, 0),
        (second, 3),
        (third, 3),
        (first, 3),
    ]
    assert day.plan.unserved == ()
    assert day.edit("retry", first).status_code == 422
