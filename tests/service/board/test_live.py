"""A day while it runs."""

import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from board_days import CAPACITY, ORDERS, Day, entries_of, text_of


@pytest.fixture
def day(server):
    return Day(server, ORDERS, CAPACITY, date="2026-03-02").search("afresh")


@pytest.fixture
def names(day):
    return [visit.customer for visit in day.find("A")[0].visits]


def tap(day, customer, time):
    day.driver(day.find(customer)[0])("POST", "/api/driver/reports", customer=customer, time=time).raise_for_status()


def outcomes(day):
    return {row["customer"]: row["outcome"] for row in day.actuals}


def test_a_waiting_page_hears_of_a_report(day):
    stamp = day.shown()["stamp"]
    with ThreadPoolExecutor() as pool:
        waiting = pool.submit(day.server.get, f"{day.path}/changes", params={"stamp": stamp})
        time.sleep(0.2)
        assert not waiting.done()
        day.report("A", outcome="done")
        assert waiting.result(10).json()["stamp"] == day.shown()["stamp"] != stamp


def test_one_early_tap_marks_one_stop_and_can_be_taken_back_after_planning_again(day, names):
    day.report(names[2], time="08:25")
    day.search("news", now="08:26", awaits_reports=True).change("history/accept").raise_for_status()
    assert [visit.customer for visit in day.find(names[2])[0].visits if visit.stage == "done"] == [names[2]]
    day.report(names[2], time=None).raise_for_status()
    assert "0 of 6 stops reported" in day.text("news")
    assert day.search("news", now="08:27").change("history/accept").status_code == 204
    assert day.find(names[2])[2].stage != "done"


def test_a_stop_that_was_passed_over_is_not_ticked(day, names):
    day.report(names[1], outcome="done")
    assert f"has passed over {names[0]}" in day.text("plan")
    assert outcomes(day)[names[0]] == "not visited"


def test_a_mistyped_time_does_not_block_planning_again(day, names):
    day.report(names[0], time="18:40").raise_for_status()
    assert "counts without its time" in day.search("news", now="08:45").text("plan")


def test_a_time_that_is_still_to_come_is_refused(day, names):
    assert "still to come" in day.report(names[0], time="18:40", clock="2026-03-02T08:40").text


@pytest.mark.parametrize(("clock", "words"), [("2026-03-02T08:41", "at 08:41"), ("2026-03-09T08:41", ": done")])
def test_the_callers_clock_times_a_report_only_on_its_day(day, names, clock, words):
    day.report(names[0], outcome="done", clock=clock).raise_for_status()
    assert words in day.text("news")


def test_a_late_report_shows_who_is_going_to_be_late(day, names):
    assert "Nobody is expected late" in day.text("news")
    day.report(names[0], time="16:35")
    assert "Going to be late: vehicle" in day.text("news")


def test_so_does_a_report_that_is_overdue(day, names):
    tap(day, names[0], "08:50")
    assert "Nobody is expected late" in day.text("news", clock="2026-03-02T09:00")
    assert "Going to be late" in day.text("news", clock="2026-03-02T16:50")


def test_a_driver_who_has_fallen_silent_keeps_the_open_stops(day, names):
    tap(day, names[0], "08:50")
    day.search("news", now="13:00", awaits_reports=True).change("history/accept")
    assert day.find(names[1])[2].start >= 780


@pytest.mark.parametrize("unreported", ["done", "failed"])
def test_ending_the_day_settles_the_stops_of_drivers_who_report(day, names, unreported):
    day.report(names[0], time="08:50")
    day.server.post(f"{day.path}/end", {"unreported": unreported}).raise_for_status()
    assert [outcomes(day)[name] for name in (*names, "D")] == ["done", unreported, unreported, "assumed"]


def test_a_delayed_report_that_can_no_longer_be_taken_reaches_the_dispatcher(day, names):
    driver = day.driver(day.find("A")[0])
    day.move("A", to_type="1")
    answer = driver("POST", "/api/driver/reports", customer="A", outcome="failed", note="shut", is_delayed=True)
    assert answer.status_code == 409
    assert "reported A without a signal (failed, note shut)" in day.text("news")


def test_a_corrected_place_and_a_note_reach_the_driver(monday):
    driver = monday.driver(monday.find("Inn")[0])
    monday.type_in("customers", "Address of Inn", "1.005, 10.005")
    monday.type_in("orders", "Note for the driver for Inn", "back door")
    page = driver("GET", "/api/driver").json()["parts"]["screen"]
    assert "1.005000%2C10.005000" in page
    assert "back door" in text_of(page)


def test_a_page_is_sent_only_the_parts_that_have_changed(day, names):
    view = {"screen": "plan"}
    view["digests"] = day.server.post(f"{day.path}/view", view).json()["digests"]
    day.report(names[0], time="08:50")
    view["digests"] = day.server.post(f"{day.path}/view", view).json()["digests"]
    day.report(names[1], time="09:20")
    answer, number = day.server.post(f"{day.path}/view", view).json(), day.find("A")[0].number
    assert (list(answer["parts"]), list(answer["layers"])) == ([f"lane-{number}"], [f"route-{number}"])


@pytest.fixture
def two_trips(server):
    """One vehicle, with three stops on each trip."""
    fleet = entries_of("vehicles", "1", capacity=9, count=1, max_trips=2)
    return Day(server, ORDERS, *fleet).search("afresh")


def test_a_forgotten_report_can_be_made_on_the_next_trip(two_trips):
    (route,) = two_trips.plan.routes
    forgotten, *later = (visit.customer for visit in route.visits[:4])
    for name in later:
        two_trips.report(name, outcome="done").raise_for_status()
    assert f'data-customer=\\"{forgotten}' in two_trips.driver(route)("GET", "/api/driver").text
    assert f"has passed over {forgotten}" in two_trips.text("news")
    two_trips.report(forgotten, outcome="done").raise_for_status()
    assert outcomes(two_trips)[forgotten] == "done"


def test_a_stop_that_was_missed_on_an_earlier_trip_can_go_to_another_vehicle(two_trips):
    missed, *later = (visit.customer for visit in two_trips.plan.routes[0].visits[:4])
    for name in later:
        two_trips.report(name, outcome="done")
    two_trips.edit("move", missed, to_type="1").raise_for_status()
    assert [route.number for route in two_trips.plan.routes for v in route.visits if v.customer == missed] == [2]


@pytest.fixture
def second_try(day, names):
    day.report(names[0], outcome="retry", time="08:50")
    day.search("news", now="08:52").change("history/accept").raise_for_status()
    return day


def test_a_first_try_cannot_be_called_done_once_the_second_is(second_try, names):
    second_try.report(names[0], occurrence=1, outcome="done").raise_for_status()
    assert "take that back first" in second_try.report(names[0], outcome="done").text


def test_a_second_try_goes_when_the_first_is_called_done(second_try, names):
    second_try.report(names[0], outcome="done").raise_for_status()
    assert second_try.report(names[0], occurrence=1, outcome="done").status_code == 409


def test_a_first_try_that_is_taken_back_leaves_one_visit(second_try, names):
    second_try.report(names[1], outcome="done").raise_for_status()
    second_try.report(names[0], time=None).raise_for_status()
    assert "1 of 6 stops reported" in second_try.text("news")


def test_a_failure_that_the_dispatcher_enters_says_nothing_of_a_silent_drivers_other_stops(day, names):
    day.report(names[1], outcome="failed").raise_for_status()
    assert "Nobody is expected late" in day.text("news", clock="2026-03-02T16:55")
    assert [outcomes(day)[name] for name in names] == ["assumed", "failed", "assumed"]


def test_the_export_has_a_row_for_what_was_left_out(day):
    day.edit("share", "A", delivery=1).raise_for_status()
    rows = [(row["date"], row["outcome"], row["planned_delivery"]) for row in day.actuals if row["customer"] == "A"]
    assert rows == [("2026-03-02", "assumed", "1"), ("2026-03-02", "left out", "2")]


def test_a_second_try_on_a_later_trip_goes_when_the_first_is_called_done(server):
    day = Day(server, ORDERS, *entries_of("vehicles", "1", capacity=18, count=1, max_trips=2)).search("afresh")
    *others, last = (visit.customer for visit in day.plan.routes[0].visits)
    day.report(last, outcome="retry", time="12:00")
    day.search("news", now="14:00").change("history/accept").raise_for_status()
    assert len(day.plan.routes[0].reloads) == 1
    day.report(last, outcome="done", time="12:00").raise_for_status()
    assert [row["customer"] for row in day.actuals] == [*others, last]
    assert day.report(last, occurrence=1, outcome="done").status_code == 409


def test_a_tick_at_a_receiver_stands_for_what_its_sender_gave(server):
    table = "id,x,y,delivery,pickup,deliver_to\ndepot,0,0,,,\nS,5,0,,8,R\nR,9,0,8,,\n"
    day = Day(server, table, CAPACITY).search("afresh")
    day.report("S", outcome="partial", pickup=5).raise_for_status()
    day.report("R", outcome="done").raise_for_status()
    assert [row["actual_delivery"] for row in day.actuals if row["customer"] == "R"] == ["5"]


def test_a_tick_keeps_its_amount_when_the_order_is_put_back_as_it_was(day, names):
    day.type_in("orders", f"Deliver for {names[0]}", 2).raise_for_status()
    day.report(names[0], outcome="done")
    day.change("history/undo").raise_for_status()
    assert [row["actual_delivery"] for row in day.actuals if row["customer"] == names[0]] == ["2"]


def test_a_day_that_goes_as_planned_breaks_no_rule_at_any_moment(two_trips):
    for visit in two_trips.plan.routes[0].visits:
        two_trips.report(visit.customer, time=str(visit.leave)).raise_for_status()
        assert "All planned" in two_trips.text("plan")
