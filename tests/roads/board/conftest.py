"""The board in Chromium, at the widths of a desk and of a phone. SDVRP_SCREENS names a folder for their pictures."""

import datetime as dt
import os
from importlib import import_module

import firm
import pytest
from board_days import Day
from serving import Server


@pytest.fixture(scope="session")
def town_server(town_map, tmp_path_factory):
    (import_module if os.environ.get("SDVRP_REQUIRE_ROADS") else pytest.importorskip)("osrm")
    data, cache = tmp_path_factory.mktemp("board") / "data", str(town_map.parent / "cache")
    with Server(data, "--roads", town_map, SDVRP_CACHE=cache) as server:
        yield server
    assert "Traceback" not in server.output


class Visitor:
    """A browser of its own. Nothing may go wrong in it, and it may load nothing from another host."""

    def __init__(self, browser, server, width):
        from playwright.sync_api import expect

        expect.set_options(timeout=30_000)
        self.server, self.width, self.expect, self.mishaps, self.questions = server, width, expect, [], []
        self.page = page = browser.new_context(viewport={"width": width, "height": 900}).new_page()
        page.on("pageerror", lambda error: self.mishaps.append(error))
        page.on("dialog", lambda dialog: (self.questions.append(dialog.message), dialog.accept()))
        page.on("console", lambda said: "Failed to load resource" in said.text or self.mishaps.append(said.text))
        page.on("request", lambda asked: self.server.url in asked.url or self.mishaps.append(asked.url))
        self.set_time("08:30")

    def set_time(self, time):
        self.page.clock.set_fixed_time(dt.datetime.fromisoformat(f"{firm.MONDAY}T{time}"))

    def open(self, day=None, screen="plan"):
        where = f"&day={day.shown()['id']}&screen={screen}" if day else ""
        self.page.goto(f"{self.server.url}/#token={self.server.token}{where}")
        self.page.wait_for_selector("#screen > *" if day else "#drop")
        return self.settled()

    def drive(self, day, route):
        self.page.goto(f"{self.server.url}/driver#{day.key_of(route)}")
        self.page.wait_for_selector(".call")

    def settled(self):
        self.page.wait_for_selector("body:not([aria-busy=true])")
        return self

    def press(self, name, within="body"):
        self.page.locator(within).get_by_role("button", name=name, exact=True).first.click()
        return self.settled()

    def type_in(self, label, text):
        box = self.page.get_by_label(label, exact=True)
        box.fill(text)
        box.press("Enter")
        return self.settled()

    def choose_file(self, selector, content):
        self.page.set_input_files(selector, {"name": "orders.xlsx", "mimeType": "", "buffer": content})
        return self.settled()

    def stop(self, customer, within=".lane .stop"):
        return self.page.locator(f'{within}[data-stop$=":{customer}"]').first

    def select(self, customer):
        self.stop(customer).click()
        return self.sees(customer, "#details h2")

    def search(self, button):
        self.page.select_option("[name=seconds]", "3")
        self.press(button, "#screen").sees("the best plan costs", "#progress").press("Stop and keep the best")
        self.expect(self.page.locator("#progress")).to_be_hidden()
        return self.settled()

    def sees(self, text, within="#screen"):
        self.expect(self.page.locator(within)).to_contain_text(text)
        return self

    @property
    def day(self):
        return Day.stored(self.server, self.page.url.partition("day=")[2].partition("&")[0])

    def leave(self, picture):
        overflow = self.page.evaluate("document.documentElement.scrollWidth") - self.width
        if folder := os.environ.get("SDVRP_SCREENS"):
            self.page.screenshot(path=f"{folder}/{picture}.png")
        self.page.context.close()
        assert self.mishaps == []
        assert overflow <= 0


@pytest.fixture
def server(town_server):
    town_server.delete("/api/memory").raise_for_status()
    return town_server


@pytest.fixture(params=[1440, 390], ids=["desk", "phone"])
def dispatcher(server, browser, request):
    yield (visitor := Visitor(browser, server, request.param))
    visitor.leave(request.node.name)


@pytest.fixture
def driver(server, browser, request):
    yield (visitor := Visitor(browser, server, 390))
    visitor.leave(f"{request.node.name}-driver")


@pytest.fixture
def monday(server):
    """One van serves the Inn, the School and the Bakery, east of the river."""
    fleet = [firm.FLEET[0], *([*row[:-1], 3] for row in firm.FLEET[1:])]
    return Day(server, firm.whole(Fleet=fleet), remember=True).search("afresh")


@pytest.fixture
def east(monday):
    """That van's customers, in order."""
    return [visit.customer for visit in monday.find("Inn")[0].visits]
