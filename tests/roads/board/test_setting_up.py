"""Monday morning: the file, the addresses, the orders and the fleet."""

import firm
import pytest
import town
from board_days import Day

MARKUP = '<img src=x onerror="alert(1)">'
ADDRESSES = [
    ["id", "name", "Street", "City", "Stuff", "ready", "due", "service_time"],
    ["depot", "Yard", "Sankt Annagasse 1", None, None, "08:00", "18:00"],
    ["A", "Inn", "Mühlestr. 2", "Ostdorf", 3, "08:00", "12:00", 20],
    ["C", "Bakery", "Hauptstrasse 5", None, 3, "08:00", "12:00", 20],
    ["D", MARKUP, "4 N Charles St", None, 3, "08:00", "12:00", 20],
    ["E", "Garage", "Seeweg 1", None, 3, "08:00", "12:00", 20],
]
READABLE = [
    {"part": "columns", "name": "Stuff", "value": "delivery"},
    {"part": "vehicles", "name": "1", "field": "capacity", "value": "12"},
]


@pytest.fixture
def by_address(server):
    return Day(server, firm.workbook(Orders=ADDRESSES), *READABLE, remember=True)


def test_a_file_is_set_right_and_planned(dispatcher):
    broken = [*ADDRESSES[:-2], [*ADDRESSES[-2][:-1], "a while"]]
    dispatcher.open().choose_file("#drop [type=file]", firm.workbook(Orders=broken)).sees(
        "row 5, column 'service_time'"
    )
    assert dispatcher.server.token not in dispatcher.page.url
    dispatcher.choose_file("#reading [type=file]", firm.workbook(Orders=ADDRESSES[:-1])).sees("3 stops to plan")
    dispatcher.page.click("#columns summary")
    dispatcher.page.get_by_label("Read Stuff as").select_option("delivery")
    dispatcher.press("Go to the fleet").type_in("Capacity", "12").press("Plan").search("Plan").sees("All planned")
    dispatcher.stop("D").click()
    dispatcher.sees(MARKUP, "#details")


def test_a_corrected_address_reaches_the_driver_and_the_sheet(dispatcher, driver, by_address):
    dispatcher.open(by_address, "orders").press("Check the addresses")
    dispatcher.type_in("Address of Garage", "Bergweg 2").sees("The map lacks this address", ".fault")
    dispatcher.type_in("Address of Garage", "Hauptstrasse 2, Westheim").sees("Addresses to check: 1")
    driver.drive(by_address, by_address.search("afresh").find("E")[0])
    driver.sees("Hauptstrasse 2, Westheim")
    sheets = by_address.server.get(f"{by_address.path}/plan", params={"format": "html"}).text
    assert "Hauptstrasse 2, Westheim" in sheets
    assert "Seeweg" not in sheets + driver.page.content()


@pytest.mark.parametrize("marker", ["C", "E"], ids=["doubtful", "unknown"])
def test_a_marker_is_dragged_to_its_place(dispatcher, by_address, marker):
    page = dispatcher.open(by_address, "customers").page
    page.locator(f".marker[data-place={marker}]").hover()
    inn = page.locator(".marker[data-place=A]").bounding_box()
    page.mouse.down()
    page.mouse.move(inn["x"] + 10, inn["y"] + 10, steps=4)
    page.mouse.up()
    dispatcher.sees("You have placed it")
    features = by_address.search("afresh").server.get(f"{by_address.path}/plan?format=geojson").json()["features"]
    place = next(each for each in features if marker in each["properties"].values())["geometry"]["coordinates"]
    assert place == pytest.approx([town.house(4, 2)[name] for name in ("lon", "lat")], abs=5e-4)


def test_orders_are_searched_sorted_and_edited(dispatcher, monday):
    page = dispatcher.open(monday, "orders").press("Deliver (lb)").sees("Garage", "#orders tbody tr:first-child").page
    page.fill("#finder", "inn")
    dispatcher.sees("1 of 5 orders").type_in("Deliver (lb) for Inn", "450")
    assert monday.find("Inn")[2].delivery == 450
    dispatcher.press("Cancel").sees("Restore")
    assert monday.find("Inn") is None


def test_a_new_order_picks_a_known_customer(dispatcher, monday):
    page = dispatcher.open(monday, "orders").page
    page.get_by_text("Add an order").click()
    page.fill("#order-form [name=customer]", "nobody")
    page.fill("#order-form [name=delivery]", "80")
    dispatcher.press("Add the order").sees("No customer has that name", ".fault")
    page.fill("#order-form [name=customer]", "mil")
    dispatcher.press("Add the order").sees("left out", "#orders")
    assert [(entry.customer, entry.delivery) for entry in monday.plan.unserved] == [("Mill", 80)]


def test_a_date_is_chosen(dispatcher, server):
    week = Day(server, firm.whole({firm.MONDAY: firm.ORDERS, firm.TUESDAY: firm.SPLIT}), remember=True)
    dispatcher.open(week, "orders").sees("Week from Monday", "#title").page.locator(
        "select[data-name=date]"
    ).select_option(firm.TUESDAY)
    dispatcher.sees("Tuesday 3 March", "#title").sees("1 stop to plan")


def test_a_stand_in_takes_over_a_route(dispatcher, monday):
    sick = monday.find("Inn")[0].vehicle_type
    dispatcher.open(monday, "fleet").page.fill("#new-vehicle [name=driver]", "Spare van")
    dispatcher.press("Add it").sees("Spare van", "#vehicle h2")
    dispatcher.expect(dispatcher.page.get_by_label("Capacity in pallets")).to_have_value("5")
    dispatcher.press("Plan").page.locator(".who", has_text=sick).click()
    dispatcher.page.get_by_label("Swap with").select_option(label="Spare van (free)")
    dispatcher.press("Swap")
    assert monday.find("Inn")[0].vehicle_type == "Spare van"


def test_a_speed_of_zero_is_refused_at_its_field_and_drivers_keep_their_routes(dispatcher, driver, monday):
    driver.drive(monday, monday.find("Inn")[0])
    dispatcher.open(monday, "settings").type_in("Speed without roads (mph)", "0").sees("Speed must be", ".fault")
    assert monday.boxes("settings")["Speed without roads (mph)"]["value"] == ""
    driver.page.reload()
    driver.sees("Inn")


def test_what_was_typed_outlasts_a_reload_and_someone_elses_change(dispatcher, monday):
    page = dispatcher.open(monday, "orders").page
    page.get_by_text("Add an order").click()
    page.fill("#order-form [name=customer]", "Mil")
    page.get_by_label("Note for the driver for Inn").fill("side do")
    monday.report("Inn", outcome="failed")
    dispatcher.sees("failed", "#orders")
    page.keyboard.type("or")
    page.reload()
    dispatcher.expect(page.get_by_label("Note for the driver for Inn")).to_have_value("side door")
    dispatcher.expect(page.locator("#order-form [name=customer]")).to_have_value("Mil")


def test_the_units_and_the_clock_are_chosen(dispatcher, monday):
    dispatcher.open(monday).sees(" mi", "#summary").press("Settings")
    dispatcher.page.get_by_label("Distances").select_option("km")
    dispatcher.settled().page.get_by_label("Clock").select_option("24")
    dispatcher.settled().type_in("Currency", "€").press("Plan").sees(" km", "#summary").sees("€", "#summary")
    assert "AM" not in dispatcher.page.inner_text("#lanes")
