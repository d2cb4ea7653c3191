"""A dispatcher's whole day in Chromium. SDVRP_SCREENS names a folder that gets a picture of each screen."""

import os
import re
from importlib import import_module
from itertools import count

import pytest
import sdvrp_rs as sd
import town
from serving import Server

(import_module if os.environ.get("SDVRP_REQUIRE_ROADS") else pytest.importorskip)("osrm")
MARKUP = '<img src=x onerror="alert(1)">'
ORDERS = [
    ["id", "name", "Street", "City", "Crates out", "ready", "due", "service_time"],
    ["depot", "Yard", "Sankt Annagasse 1", None, None, "08:00", "18:00"],
    ["A", "Inn", "Mühlestr. 2", "Ostdorf", 3, "08:00", "12:00", 20],
    ["B", "School", "MUEHLESTRASSE 8", None, 3, "08:00", "12:00", 20],
    ["C", "Bakery", "Hauptstrasse 5", None, 3, "08:00", "12:00", 20],
    ["D", MARKUP, "4 N Charles St", None, 3, "08:00", "12:00", 20],
    ["E", "Garage", "Seeweg 1", None, 3, "08:00", "12:00", 20],
    ["F", "Clinic", "St. Annagasse 9", None, 3, "08:00", "12:00", 20],
]


@pytest.mark.parametrize("width", [1400, 390], ids=["desktop", "phone"])
def test_a_whole_day(browser, town_map, save, tmp_path, width):
    from playwright.sync_api import expect

    expect.set_options(timeout=30_000)
    context, mishaps, numbers = browser.new_context(viewport={"width": width, "height": 850}), [], count(1)

    def opened(address):
        page = context.new_page()
        page.on("pageerror", lambda error: mishaps.append(error))
        page.on("dialog", lambda dialog: mishaps.append(dialog))
        page.on("console", lambda said: "status of 4" in said.text or mishaps.append(said.text))
        page.on("request", lambda asked: server.url in asked.url or mishaps.append(asked.url))
        page.goto(address)
        return page

    def look(page):
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        if folder := os.environ.get("SDVRP_SCREENS"):
            page.screenshot(path=f"{folder}/{width}-{next(numbers):02}.png", full_page=True)

    def press(name, page=None):
        (page or board).get_by_role("button", name=name).first.click()

    def stop(name):
        return board.locator(f".vehicle .stop[data-id={name}]")

    def route_of(name):
        return board.locator(".vehicle", has=board.locator(f".stop[data-id={name}]"))

    with Server(tmp_path / "data", "--roads", town_map, SDVRP_CACHE=str(town_map.parent / "cache")) as server:
        board = opened(f"{server.url}/#token={server.token}")
        expect(board.locator("#drop")).to_be_visible()
        assert server.token not in board.url
        look(board)

        board.set_input_files("#drop input", save(Orders=[*ORDERS[:-1], [*ORDERS[-1][:-1], "a while"]]))
        expect(board.locator("#reading")).to_contain_text("row 8, column 'service_time'")
        look(board)
        board.set_input_files("#reading input", save(Orders=ORDERS))
        board.get_by_label("Address of E").fill("Hauptstrasse 2, Westheim")
        look(board)
        board.get_by_label("Capacity for 1").fill("12")
        board.get_by_label("Read Crates out as").select_option("delivery")
        expect(board.locator("#reading")).to_contain_text("6 orders are ready")

        # The bakery was put in the wrong town.
        board.locator("#map").scroll_into_view_if_needed()
        inn = board.locator("#map circle", has_text="A Inn").bounding_box()
        board.locator(".pin[data-id=C]").hover()
        board.mouse.down()
        board.mouse.move(inn["x"] + inn["width"] / 2, inn["y"] + inn["height"] / 2, steps=4)
        board.mouse.up()
        expect(board.locator("#addresses")).to_contain_text("You have placed it")
        look(board)

        press("Next: plan the day")
        board.locator("[name=seconds]").select_option("120")
        look(board)
        board.locator("[value=afresh]").click()
        expect(board.locator("#sketch polyline").first).to_be_attached()
        look(board)
        board.reload()
        press("Stop and keep the best")
        expect(board.locator("#summary")).to_contain_text("complete and valid")
        expect(stop("D")).to_contain_text(MARKUP[:15])
        cost = board.locator("#cost-total").inner_text()
        look(board)

        stale = opened(board.url)
        expect(stale.locator("#cost-total")).to_have_text(cost)
        small, large = sorted(board.locator("[data-to-route]").all(), key=lambda route: route.locator(".stop").count())
        assert large.locator(".stop").count() == 4
        moving = small.locator(".stop").first
        if width > 800:
            moving.drag_to(large.locator(".stop").last)
        else:
            moving.click()
            board.locator("#chosen [name=vehicle]").select_option(label=large.get_attribute("data-name"))
            board.locator("#chosen .main").click()
        expect(board.locator("#remarks")).to_contain_text(re.compile(r"cost went from.*capacity", re.S))
        look(board)
        press("Lock all", stale)
        expect(stale.locator("#message")).to_contain_text("another tab")
        stale.close()
        board.keyboard.press("Escape")
        press("Undo")
        expect(board.locator("#cost-total")).to_have_text(cost)
        press("Redo")
        expect(board.locator("#summary")).to_contain_text("broken rule")

        stop("F").focus()
        position = int(stop("F").get_attribute("data-position"))
        board.keyboard.press("Shift+ArrowLeft" if position else "Shift+ArrowRight")
        board.keyboard.press("l")
        expect(stop("F")).to_have_class(re.compile("locked"))
        assert abs(int(stop("F").get_attribute("data-position")) - position) == 1
        board.locator("[name=seconds]").select_option("3")
        board.locator("[name=balance]").select_option("5")
        press("Plan again around the locks")
        expect(board.locator("#summary")).to_contain_text(re.compile("complete and valid.*the longest day", re.S))
        number = route_of("F").get_attribute("data-to-route")

        press("Hand out")
        link = board.locator("#links li", has_text=f"Route {number}")
        link.get_by_role("button", name="Make a link").click()
        phone = opened(link.locator("input").input_value())
        look(board)
        call = phone.locator(".call form").first
        done = call.get_attribute("data-customer")
        call.locator("input").fill("08:50")
        press("Done", phone)
        expect(phone.locator(".done")).to_contain_text("Done at 08:50")
        look(phone)

        press("During the day")
        expect(board.locator("#screen")).to_contain_text(f"{done} at 08:50")
        board.locator("[name=now]").fill("08:55")
        board.locator("[name=seconds]").select_option("3")
        for field, text in (("id", "G"), ("address", "Hauptstr. 3, Ostdorf"), ("delivery", "2")):
            board.locator(f"[data-order={field}]").fill(text)
        look(board)
        press("Show what would change")
        expect(board.locator(".proposal")).to_contain_text("G is new")
        look(board)
        press("Accept")
        press("Hand out")
        with board.expect_download() as download:
            board.locator("[data-format=json]").click()
        visits = {v.customer: v for route in sd.read_plan(download.value.path()).routes for v in route.visits}
        assert (visits[done].leave, visits["G"].delivery, visits["F"].locked) == (530, 2, True)
        features = server.get(f"/api/days/{server.get('/api/days').json()[0]['id']}/plan?format=geojson").json()[
            "features"
        ]
        bakery = next(each for each in features if "C" in each["properties"].values())["geometry"]["coordinates"]
        assert bakery == pytest.approx([town.house(4, 2)[name] for name in ("lon", "lat")], abs=3e-4)

        press("Withdraw")
        expect(link.get_by_role("button", name="Make a link")).to_be_visible()
        phone.reload()
        expect(phone.locator("#message")).to_contain_text("withdrawn")
        context.close()
    assert (mishaps, "Traceback" in server.output) == ([], False)
