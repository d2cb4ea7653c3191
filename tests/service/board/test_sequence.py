"""What goes from one day to the next, and from a week to its days."""

import datetime as dt
import json

import firm
import pytest
from board_days import CAPACITY, Day, entries_of, text_of, vehicle_of
from firm import MONDAY, ORDERS, TUESDAY


def tuesday(board, orders=ORDERS):
    return Day(board, firm.orders_alone({TUESDAY: orders}), remember=True)


def deliveries(plan):
    return sorted((visit.customer, visit.delivery) for route in plan.routes for visit in route.visits)


def test_the_next_day_needs_only_its_orders(monday, board):
    day = tuesday(board, {"Mill": (70, 1)}).search("afresh")
    assert (deliveries(day.plan), day.shown()["title"]) == ([("Mill", 70)], "Tuesday 3 March 2026")
    assert day.plan.routes[0].vehicle_type in firm.VANS


def test_a_day_needs_no_file(monday, board):
    day = Day(board, b"", remember=True, date=TUESDAY)
    day.amend(*entries_of("orders", "new 1", customer="Inn", delivery=5)).raise_for_status()
    assert deliveries(day.search("afresh").plan) == [("Inn", 5)]


@pytest.mark.parametrize("file", [firm.whole, firm.orders_alone])
def test_what_was_typed_is_kept(monday, board, file):
    monday.type_in("customers", "Address of Inn", "1.005, 10.005").raise_for_status()
    monday.type_in("fleet", "Capacity (lb)", 3333).raise_for_status()
    monday.type_in("settings", "Slow traffic", "07:00-09:00/0.7").raise_for_status()
    day = Day(board, file({TUESDAY: ORDERS}), remember=True)
    assert day.boxes("customers")["Address of Inn"]["value"] == "1.005, 10.005"
    assert day.boxes("fleet")["Capacity (lb)"]["value"] == "3333"
    assert day.boxes("settings")["Slow traffic"]["value"] == "07:00-09:00/0.7"


def test_a_file_that_says_something_new_wins_over_what_was_typed(monday, board):
    monday.type_in("fleet", "Capacity (lb)", 3333)
    fleet = [firm.FLEET[0], *([row[0], 2500, *row[2:]] for row in firm.FLEET[1:])]
    day = Day(board, firm.whole({TUESDAY: ORDERS}, Fleet=fleet), remember=True)
    assert day.boxes("fleet")["Capacity (lb)"]["value"] == "2500"


def test_a_layouts_mapping_is_kept(monday, board):
    table = "Customer,Heft\nInn,{}\n"
    Day(board, table.format(7), {"part": "columns", "name": "Heft", "value": "delivery"}, remember=True)
    assert deliveries(Day(board, table.format(9), remember=True).search("afresh").plan) == [("Inn", 9)]


def test_a_day_that_is_not_remembered_neither_takes_nor_leaves_anything(monday, board):
    assert "cannot be planned yet" in Day(board, firm.orders_alone({TUESDAY: ORDERS})).text("orders")
    Day(board, firm.whole()).type_in("fleet", "Capacity (lb)", 1)
    assert tuesday(board).boxes("fleet")["Capacity (lb)"]["value"] == "4000"


def test_what_failed_comes_over_and_joins_its_customers_new_order(monday, board):
    monday.report("Inn", outcome="failed", time="9:00", note="closed")
    monday.report("Clinic", outcome="partial", delivery=450)
    board.post(f"{monday.path}/end", {"unreported": "done"}).raise_for_status()
    day = tuesday(board, {"Inn": (10, 0.5)})
    assert deliveries(day.search("afresh").plan) == [("Clinic", 150), ("Inn", 410)]
    assert "left over from Mon 2026-03-02: the visit failed at 9:00 AM (closed)" in day.text("orders")


def test_a_failure_after_the_next_day_was_started_is_taken_in_once(monday, board):
    day = tuesday(board, {"Mill": (70, 1)})
    monday.report(first := monday.plan.routes[0].visits[0].customer, outcome="failed")
    assert "The day before has changed" in day.text("orders")
    for _ in range(2):
        day.change("catch-up").raise_for_status()
    assert deliveries(day.search("afresh").plan) == sorted([(first, ORDERS[first][0]), ("Mill", 70)])
    assert "The day before has changed" not in day.text("orders")


def test_an_order_that_is_put_off_waits_for_its_date(monday, board):
    monday.type_in("orders", "Date for Inn", "2026-03-04").raise_for_status()
    assert tuesday(board, {"Mill": (70, 1)}).search("afresh").find("Inn") is None
    assert deliveries(Day(board, b"", remember=True, date="2026-03-04").search("afresh").plan) == [("Inn", 400)]


@pytest.mark.parametrize("is_swapped", [False, True])
def test_customers_keep_their_usual_drivers(monday, board, is_swapped):
    if is_swapped:
        monday.edit("swap", route=1, to_route=2).raise_for_status()
    day = tuesday(board).search("afresh")
    assert [vehicle_of(day.find(name)[0]) for name in ORDERS] == [vehicle_of(monday.find(name)[0]) for name in ORDERS]


def test_a_driver_keeps_one_link_until_it_is_withdrawn(monday, board):
    route = monday.plan.routes[0]
    driver, day = monday.driver(route), tuesday(board).search("afresh")
    board.post(f"{monday.path}/end", {"unreported": "done"})
    assert "Monday 2 March" in driver("GET", "/api/driver").text
    board.post(f"{day.path}/send").raise_for_status()
    assert "Tuesday 3 March" in driver("GET", "/api/driver").text
    board.delete(f"{day.path}/links", params={"vehicle": vehicle_of(route)})
    assert driver("GET", "/api/driver").status_code == 401


def test_a_report_that_was_kept_overnight_goes_to_its_own_day(monday, board):
    route = monday.find("Inn")[0]
    driver, day = monday.driver(route), tuesday(board).search("afresh")
    board.post(f"{day.path}/send")
    driver("POST", "/api/driver/reports", day=monday.shown()["id"], customer="Inn", outcome="failed").raise_for_status()
    assert [[row["customer"] for row in own.actuals if row["outcome"] == "failed"] for own in (monday, day)] == [
        ["Inn"],
        [],
    ]


@pytest.fixture
def week(board):
    orders = {MONDAY: ORDERS, TUESDAY: {"Inn": (10, 0.5), "Mill": (70, 1)}}
    return Day(board, firm.whole(orders), remember=True).search("afresh")


def on(day, plan):
    return sorted(
        (v.customer.split()[0], v.delivery) for route in plan.routes if route.day == day for v in route.visits
    )


def started(week, day):
    return Day.stored(week.server, week.change("days", day=day).raise_for_status().json()["id"])


def test_an_order_is_moved_to_another_day_of_the_week(week):
    week.edit("move", "School", to_day=TUESDAY).raise_for_status()
    assert on(TUESDAY, week.plan) == [("Inn", 10), ("Mill", 70), ("School", 300)]
    assert on(TUESDAY, week.search("afresh").plan) == [("Inn", 10), ("Mill", 70), ("School", 300)]


def test_an_order_that_is_moved_joins_its_customers_other_order(week):
    week.edit("move", f"Inn {MONDAY}", to_day=TUESDAY).raise_for_status()
    assert (on(TUESDAY, week.plan), week.plan.feasible) == ([("Inn", 410), ("Mill", 70)], True)


def test_a_day_of_the_week_starts_with_its_routes(week):
    day = started(week, MONDAY)
    assert deliveries(day.plan) == on(MONDAY, week.plan)
    assert day.plan.distance == pytest.approx(sum(route.distance for route in week.plan.routes if route.day == MONDAY))
    assert "400 lb" in text_of(day.driver(day.find("Inn")[0])("GET", "/api/driver").text)


def test_the_week_leaves_a_started_day_as_it_is(week):
    started(week, MONDAY)
    before = [route.visits for route in week.plan.routes if route.day == MONDAY]
    assert "has been started" in week.edit("move", "Mill", to_day=MONDAY).text
    assert "has been started" in week.type_in("orders", "Deliver (lb) for School", 1).text
    assert [route.visits for route in week.search("again").plan.routes if route.day == MONDAY] == before


def test_what_fails_on_a_day_of_the_week_comes_over_to_the_next(week):
    day = started(week, MONDAY)
    day.report("School", outcome="failed")
    week.server.post(f"{day.path}/end", {"unreported": "done"})
    assert [entry.customer for entry in started(week, TUESDAY).plan.unserved] == ["School"]


def test_each_day_of_the_example_week_can_be_started(board):
    week = Day.stored(board, board.post("/api/days/examples/week").json()["id"]).search("afresh", seconds=0.5)
    for name in week.plan.days:
        day, routes = started(week, name), [route for route in week.plan.routes if route.day == name]
        assert day.plan.distance == pytest.approx(sum(route.distance for route in routes))
        assert day.plan.feasible


def numbered(*rows):
    """A file whose ids are those of its invoices, and start again each day."""
    lines = (f"{number},{row}" for number, row in enumerate(rows, 1001))
    return "\n".join(["id,name,lat,lon,delivery,ready,due", "depot,Yard,1,10,,,", *lines])


@pytest.fixture
def first_invoices(board):
    day = Day(board, numbered("Alpha,1.01,10,5,08:00,12:00", "Beta,1.02,10,3,08:00,12:00"), CAPACITY, remember=True)
    day.type_in("customers", "Hours of Beta", "10:00-11:00").raise_for_status()
    day.search("afresh").report("1001", outcome="failed").raise_for_status()
    return day


def test_an_id_that_another_customer_has_now_passes_nothing_on(first_invoices, board):
    day = Day(board, numbered("Omega,1.03,10,2,09:00,14:00", "Sigma,1.04,10,1,09:00,14:00"), remember=True)
    boxes = day.boxes("orders")
    assert [boxes[f"Deliver for {name}"]["value"] for name in ("Alpha", "Omega")] == ["5", "2"]
    assert boxes["Window for Sigma"]["value"] == "09:00 – 14:00"


def test_a_customer_is_known_again_under_another_id(first_invoices, board):
    day = Day(board, numbered("Beta,1.02,10,1,08:00,12:00", "Alpha,1.01,10,2,08:00,12:00"), remember=True)
    assert deliveries(day.search("afresh").plan) == [("1001", 1), ("1002", 7)]
    assert day.boxes("orders")["Window for Beta"]["value"] == "10:00 – 11:00"


def test_a_new_name_with_an_old_id_is_asked_for_its_place(first_invoices, board):
    assert "No place is known" in Day(board, "id,name,delivery\n1002,Quince,1\n", remember=True).text("orders")


def test_a_name_that_was_typed_finds_its_customer(monday, board):
    monday.type_in("customers", "Name of Mill", "Old Windmill").raise_for_status()
    assert deliveries(tuesday(board, {"Old Windmill": (70, 1)}).search("afresh").plan) == [("Mill", 70)]


def test_an_order_that_is_moved_off_its_days_breaks_that_rule(board):
    table = "id,x,y,delivery,earliest date,latest date\ndepot,0,0,,,\n"
    table += f"A,1,1,1,{MONDAY},{MONDAY}\nB,2,2,1,{MONDAY},{TUESDAY}\n"
    week = Day(board, table, CAPACITY).search("afresh")
    week.edit("move", "A", to_day=TUESDAY).raise_for_status()
    assert [violation.rule for violation in week.plan.violations] == ["days"]


def test_a_name_is_known_with_another_apostrophe(board):
    Day(board, numbered("Bo's Bar,1.01,10,5,,"), CAPACITY, remember=True)
    assert "1 stop to plan" in Day(board, "name,delivery\nBO’S  BAR,2\n", remember=True).text("orders")


def test_a_first_order_with_no_amount_is_not_taken_for_the_depot(monday, board):
    assert "3 stops to plan" in tuesday(board, {"Inn": (None, None), "Mill": (7, 1), "Clinic": (8, 1)}).text("orders")


def test_a_date_that_cannot_be_read_is_not_replaced_in_silence(monday, board):
    assert "cannot be read as one" in Day(board, "Customer,Date,delivery\nInn,46385,2\n", remember=True).text("orders")


def test_an_empty_file_replaces_no_orders(monday):
    assert "empty" in monday.replace_file(b"").text


def with_accounts(*rows, columns="Acct #,Customer,Lat,Lon,Weight"):
    return "\n".join([columns, *rows])


@pytest.fixture
def branches(board):
    """Two share a name, and the third's visit fails."""
    table = with_accounts("C1,Deli,1.01,10,1", "C2,Deli,1.02,10,2", "C3,Mill,1.03,10,3")
    day = Day(board, table, {"part": "options", "name": "depot_at", "value": "1, 10"}, CAPACITY, remember=True)
    day.search("afresh").report("C3", outcome="failed").raise_for_status()
    return day


def test_accounts_keep_two_branches_apart_in_a_file_of_orders_alone(branches, board):
    day = Day(board, with_accounts("C1,Deli,4", "C2,Deli,5", columns="Acct #,Customer,Weight"), remember=True)
    assert deliveries(day.search("afresh").plan) == [("C1", 4), ("C2", 5), ("C3", 3)]


def test_what_is_left_follows_an_account_to_its_new_place(branches, board):
    day = Day(board, with_accounts("C3,Mill,1.05,10,4"), remember=True)
    assert deliveries(day.search("afresh").plan) == [("C3", 7)]


def test_a_new_account_is_not_taken_for_its_namesake(branches, board):
    day = Day(board, with_accounts("C9,Mill,4", columns="Acct #,Customer,Weight"), remember=True)
    assert "No place is known for 'C9'" in day.text("orders")


def test_the_orders_of_a_day_that_was_never_planned_are_not_dropped_in_silence(monday, board):
    tuesday(board)
    assert "its own 5 orders did not come over" in Day(board, b"", remember=True, date="2026-03-04").text("orders")


def test_what_is_left_waits_past_a_file_that_cannot_take_it_in(monday, board, pharmacy):
    monday.report("Inn", outcome="failed")
    assert "must wait" in Day(board, json.dumps(pharmacy.to_dict()), remember=True, date=TUESDAY).text("orders")
    assert "Deliver (lb) for Inn" in Day(board, b"", remember=True, date="2026-03-04").boxes("orders")


def test_a_new_order_in_a_week_of_named_days_may_have_its_date(board):
    table = "id,x,y,delivery,days\ndepot,0,0,,\nA,1,1,1,Mon\nB,2,2,1,Tue\n"
    week = Day(board, table, CAPACITY, remember=True).search("afresh")
    date = dt.date.fromisoformat(next(own for own in board.get("/api/days").json() if own["id"] in week.path)["date"])
    week.amend(
        *entries_of("orders", "new", customer="A", delivery=2, date=date + dt.timedelta(days=1))
    ).raise_for_status()
    assert on("Tue", week.search("again").plan) == [("A", 2), ("B", 1)]
