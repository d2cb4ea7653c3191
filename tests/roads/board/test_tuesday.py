"""The day after, and a week."""

import firm
import pytest
from board_days import Day
from firm import MONDAY, ORDERS, TUESDAY


@pytest.fixture
def ended(monday, east):
    """With a failure at the first stop in the east."""
    monday.report(east[0], outcome="failed", note="closed")
    monday.server.post(f"{monday.path}/end", {"unreported": "done"}).raise_for_status()
    return monday


def test_tuesday_starts_from_its_orders_alone_and_reaches_the_same_link(dispatcher, driver, ended, east):
    route = ended.find("Inn")[0]
    driver.drive(ended, route)
    orders = firm.orders_alone({TUESDAY: {name: amounts for name, amounts in ORDERS.items() if name != east[0]}})
    dispatcher.open(ended, "review").choose_file("#screen [type=file]", orders).sees("1 order came over")
    dispatcher.press("Next: the plan").search("Plan").press("Hand out").press("Send this day to the drivers")
    assert dispatcher.day.find(east[0])[0].vehicle_type == route.vehicle_type
    driver.page.reload()
    driver.sees("Tuesday 3 March").sees("Left over from Mon 2026-03-02")


def test_tuesday_starts_with_no_file(dispatcher, ended, east):
    dispatcher.open().sees("remembers 6 customers", "#memory").page.fill("#new-date", TUESDAY)
    dispatcher.press("Start a day without a file").sees("Tuesday 3 March", "#title").sees(east[0], "#orders")
    dispatcher.press("Leave out").sees("No orders yet")


def test_a_week_is_shown_whole_an_order_changes_its_day_and_a_day_is_started(dispatcher, server):
    week = Day(server, firm.whole({MONDAY: ORDERS, TUESDAY: {"Mill": (70, 1)}}), remember=True).search("afresh")
    dispatcher.open(week).stop("School", ".order").drag_to(dispatcher.page.locator("#day-2 h3"))
    dispatcher.sees("School", "#day-2").press("Start", "#day-2").sees("Tuesday 3 March", "#title")
    assert "have not been started: Mon" in dispatcher.questions[0]
    assert sorted(visit.customer for route in dispatcher.day.plan.routes for visit in route.visits) == [
        "Mill",
        "School",
    ]
