"""The report in headless Chromium. Skipped without one, unless SDVRP_REQUIRE_BROWSER is set."""

import os
import random
import shutil
from dataclasses import replace

import pytest
import sdvrp_rs as sd
from helpers import CASES, ROOT, on_a_line, quick


@pytest.fixture(scope="module")
def browser():
    program = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
    try:
        from playwright.sync_api import sync_playwright
    except ImportError:
        program = None
    if not program:
        (pytest.fail if os.environ.get("SDVRP_REQUIRE_BROWSER") else pytest.skip)("needs Chromium and Playwright")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture
def show(browser, tmp_path):
    """Opens a plan's report offline. No script may fail, raise a dialog or ask for another file."""
    page, mishaps = browser.new_context(offline=True).new_page(), []
    for event in ("pageerror", "dialog", "console"):
        page.on(event, lambda mishap: mishaps.append(mishap))
    page.on("request", lambda request: request.url.endswith("/plan.html") or mishaps.append(request.url))

    def show(plan):
        plan.write(tmp_path / "plan.html")
        page.goto((tmp_path / "plan.html").as_uri())
        return page

    yield show
    assert not mishaps


def test_selecting_a_route_highlights_it_everywhere(show):
    plan = quick(sd.read(ROOT / "examples" / "pharmacy.xlsx"))
    page = show(plan)
    assert page.locator("#map .split").count() >= 2
    assert page.locator("#timeline .track .preferred").count() == len(plan.to_records())
    assert page.locator("#convergence, .load").count() == 1 + len(plan.routes)
    page.click("tr[data-route='2']")
    for part in ("#map", "#timeline", "#sheets"):
        assert page.locator(f"{part} .selected").get_attribute("data-route") == "2"
    assert page.locator("#map [data-route='1']").evaluate("element => getComputedStyle(element).opacity") != "1"
    page.emulate_media(media="print")
    assert (page.locator(".sheet:visible").count(), page.locator("#map").is_visible()) == (1, False)
    page.keyboard.press("Escape")
    assert page.locator(".sheet:visible").count() == len(plan.routes)


def test_markup_in_names_is_shown_as_text(show):
    name = "</title></svg><script>alert(1)</script><img src=x onerror=alert(2)>\"'"
    instance = on_a_line({"name": name, "delivery": 15}, {"name": name, "due": 1}, name=name)
    page = show(quick(replace(instance, vehicle_types=[sd.VehicleType(name, capacity=10)])))
    assert name in page.inner_text(".alert")
    assert (page.locator("script").count(), page.locator("img").count()) == (1, 0)


@pytest.mark.parametrize("file", ["one-way-ring.json", "late-below-satisfaction.json"])
def test_without_coordinates_or_without_routes(show, file):
    plan = quick(sd.read(CASES / file))
    page = show(plan)
    assert (page.locator("#map").count(), page.locator(".sheet").count()) == (int(not plan.routes), len(plan.routes))


def test_a_thousand_customers(show):
    rng = random.Random(1)
    rows = [
        {"id": f"c{n}", "x": rng.random(), "y": rng.random(), "demand": 7, "ready": n % 9, "due": 20}
        for n in range(1000)
    ]
    plan = quick(sd.read([{"id": "depot", "x": 0.5, "y": 0.5}, *rows], capacity=70))
    page = show(plan)
    page.click("tr[data-route='90']")
    assert page.locator("#timeline .selected").evaluate("lane => lane.closest('.scroll').scrollTop") > 0
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
