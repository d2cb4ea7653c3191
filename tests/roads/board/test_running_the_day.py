"""Monday, from handing the routes out to the end of the day."""

import firm
import openpyxl
import pytest
from board_days import Day
from serving import Server


@pytest.fixture
def on_the_road(driver, monday):
    driver.drive(monday, monday.find("Inn")[0])
    return driver


def say(driver, outcome, **fields):
    card = driver.page.locator(".call.next")
    card.locator("summary").click()
    card.locator("[name=outcome]").select_option(outcome)
    for name, value in fields.items():
        field = card.locator(f"[name={name}]")
        (field.select_option if name == "reason" else field.fill)(value)
    driver.press("Send the report", ".call.next")


def test_a_link_is_made_and_withdrawn(dispatcher, driver, monday):
    dispatcher.open(monday, "handout").press("Make a link").sees("The drivers have this day")
    driver.page.goto(dispatcher.page.locator("[data-key]").input_value())
    driver.sees(monday.plan.routes[0].vehicle_type)
    dispatcher.press("Withdraw")
    driver.page.reload()
    driver.sees("withdrawn", "#message")
    assert driver.page.locator(".call").count() == 0


def test_the_warehouse_gets_a_list_for_each_vehicle(dispatcher, monday, east):
    sheet = dispatcher.open(monday, "loading").page.locator(".sheet", has_text="Inn")
    assert sheet.locator("td:nth-child(3)").all_inner_texts() == east[::-1]
    dispatcher.expect(sheet).to_contain_text("2 pallets, 1,200 lb")


def test_a_drivers_reports_show_on_the_board(dispatcher, on_the_road, monday, east):
    dispatcher.open(monday, "news")
    on_the_road.press("Done", ".call.next")
    dispatcher.sees("1 of 5 stops reported").sees(f"{east[0]} at 8:30 AM")
    say(on_the_road, "partial", delivery="120", pickup="15", reason="Damaged", note="two sacks")
    dispatcher.sees("collected 15 lb: Damaged; two sacks", "#attention")
    say(on_the_road, "failed", reason="Closed")
    dispatcher.sees(f"{east[2]}: failed at 8:30 AM: Closed", "#attention")


def test_the_board_says_who_is_going_to_be_late(dispatcher, on_the_road, monday):
    dispatcher.open(monday, "news").sees("Nobody is expected late")
    on_the_road.set_time("14:55")
    on_the_road.press("Done", ".call.next")
    dispatcher.sees(f"Going to be late: {monday.find('Inn')[0].vehicle_type}")


def test_the_dispatcher_enters_and_withdraws_a_report(dispatcher, monday, east):
    page = dispatcher.open(monday, "news").press(east[0]).page
    page.get_by_label("How it went").select_option("failed")
    page.get_by_label("Why").select_option("Refused")
    dispatcher.press("Save the report").sees("failed at 8:30 AM: Refused", "#feed")
    dispatcher.press("Withdraw it").sees("0 of 5 stops reported")


def test_goods_on_board_cannot_be_moved(dispatcher, monday, east):
    monday.report(east[0], outcome="done")
    dispatcher.open(monday).select(east[1]).page.get_by_label("Move to").select_option(
        label=monday.find("Clinic")[0].vehicle_type
    )
    dispatcher.press("Move").sees("on board", "#message")


def test_the_rest_of_the_day_is_planned_again_and_the_phone_says_so(dispatcher, on_the_road, monday, east):
    on_the_road.press("Done", ".call.next").sees("Done at 8:30 AM")
    dispatcher.open(monday, "orders").press("Cancel", f"tr:has-text('{east[2]}')").press("During the day")
    dispatcher.search("Plan the rest of the day").sees("only a proposal").press("Accept").sees(
        "Planned again at 8:30 AM"
    )
    on_the_road.page.reload()
    on_the_road.sees(f"No longer yours: {east[2]}", "#changed").press("OK")
    on_the_road.expect(on_the_road.page.locator("#changed")).to_be_hidden()


def test_a_wrong_tap_is_questioned_and_can_be_taken_back_after_planning_again(on_the_road, monday, east):
    on_the_road.press("Done", f"[data-customer={east[2]}]").sees("1 of 3 stops")
    assert f"{east[0]} comes first" in on_the_road.questions[0]
    monday.search("news", now="08:35", awaits_reports=True).change("history/accept").raise_for_status()
    on_the_road.page.reload()
    on_the_road.press("Take that back").sees("0 of 3 stops")
    assert on_the_road.page.locator(".call.done").count() == 0


def test_the_phone_opens_at_the_next_stop(driver, monday, east):
    for name in east[:2]:
        monday.report(name, outcome="done")
    driver.page.set_viewport_size({"width": 390, "height": 400})
    driver.drive(monday, monday.find("Inn")[0])
    driver.expect(driver.page.locator(f".next[data-customer={east[2]}] [data-click=done]")).to_be_in_viewport()


def test_a_report_without_a_signal_outlasts_a_reload_and_keeps_its_time(driver, tmp_path):
    """The server itself goes away, since Chromium forgets to be offline once a service worker answers."""
    with Server(tmp_path / "data") as driver.server:
        day = Day(driver.server, firm.whole()).search("afresh")
        route = max(day.plan.routes, key=lambda own: len(own.visits))
        driver.drive(day, route)
        driver.page.evaluate("navigator.serviceWorker.ready")
    driver.press("Done", ".call.next").sees("Reports that wait on this phone: 1", "#signal")
    driver.page.reload()
    driver.sees(route.visits[1].customer, ".call.next").set_time("09:45")
    with Server(tmp_path / "data", "--port", driver.server.url.rpartition(":")[2]):
        driver.sees("Done at 8:30 AM")


def test_the_day_ends_with_planned_against_actual(dispatcher, monday, east):
    monday.report(east[0], time="09:00")
    page = dispatcher.open(monday, "review").page
    page.select_option("[name=unreported]", "failed")
    dispatcher.press("End the day").sees("This day has ended").sees(east[2], "#visits")
    with page.expect_download() as download:
        dispatcher.press("Export to Excel")
    with download.value.path().open("rb") as file:
        header, *rows = openpyxl.load_workbook(file)["Visits"].values
    outcomes = {row[header.index("customer")]: row[header.index("outcome")] for row in rows}
    assert [outcomes[name] for name in east] == ["done", "failed", "failed"]


def test_a_double_tap_reports_one_stop(on_the_road, monday):
    done = on_the_road.page.locator(".call.next [data-click=done]")
    done.evaluate("(button) => { button.click(); document.querySelector('.next [data-click=done]').click(); }")
    on_the_road.sees("1 of 3 stops")
    assert on_the_road.page.locator(".call.done, .call.waiting").count() == 1
