"""The report in headless Chromium. Skipped without one, unless SDVRP_REQUIRE_BROWSER is set."""

import random
import re
from dataclasses import replace

import pytest
import sdvrp_rs as sd
from helpers import CASES, ROOT, on_a_line, plan_of, quick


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
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth && document.body.scrollHeight < 3500")


NOTES = {"Address": "1 High St", "Phone": "+44 (0)20 7946 0000", "Order no": "0042"}
SHOPS = sd.Instance(
    depots=[sd.Depot("depot", lat=52, lon=0)],
    vehicle_types=[sd.VehicleType("van", capacity=10, count=1, max_trips=2, driver="Driver A")],
    customers=[
        sd.Customer("A", name="The Old Mill Bakery and Café", lat=52.1, lon=0, delivery=6, notes=NOTES),
        sd.Customer("B", lat=52, lon=0.1, delivery=7),
    ],
    date="2026-03-01",
)


def test_a_sheet_has_what_a_driver_needs_on_a_phone(show):
    page = show(quick(SHOPS))
    page.set_viewport_size({"width": 390, "height": 800})
    text = page.inner_text(".sheet")
    assert all(part in text for part in ("Driver A", "2026-03-01", "1 High St", "list for trip 2", "Café (0042)"))
    row = page.locator("tr[data-customer^='A']")
    assert row.locator(".navigate").get_attribute("href").endswith("destination=52.100000%2C0.000000")
    assert row.locator(".note a").get_attribute("href") == "tel:+442079460000"
    assert row.locator(".text").bounding_box()["width"] > 280
    assert page.evaluate("document.documentElement.scrollWidth") == 390
    assert page.locator(".stop-alert").count() == 0


def test_a_sheet_shows_an_overload_and_a_short_delivery(show):
    page = show(sd.check(SHOPS, plan_of([sd.Visit("A", 5), "B"])))
    page.emulate_media(media="print")
    alert = page.inner_text(".stop-alert:visible")
    assert ("capacity" in alert, "Café is left short by 1 to deliver" in alert) == (True, True)


def test_the_dispatcher_finds_a_customer_and_sees_its_route(show):
    page = show(quick(SHOPS))
    page.fill("#search", "cafe high")
    page.keyboard.press("Enter")
    assert page.locator(".sought").get_attribute("data-customer").startswith("A ")
    assert page.locator("#marks .order").all_text_contents() == ["1", "2"]
    assert (page.locator("#marks path").count(), "B" in page.locator("#marks .name").all_text_contents()) == (4, True)
    # A lies 11.12 km north of the depot.
    rise = page.locator("#map .depot").bounding_box(), page.locator("#map [data-name^='The']").bounding_box()
    pixels = abs(sum(sign * (box["y"] + box["height"] / 2) for sign, box in zip((1, -1), rise, strict=True)))
    length = float(page.inner_text("#scale").removesuffix(" km"))
    assert page.locator("#scale").bounding_box()["width"] / length == pytest.approx(pixels / 11.12, rel=0.02)


def test_routes_have_costs_and_splits_have_savings(show):
    page = show(quick(on_a_line(*[{"delivery": 6}] * 3, {"x": 1, "delivery": 0}, van={"fixed_cost": 5})))
    assert page.locator("td.cost").all_inner_texts() == ["25.00", "25.00"]
    assert page.locator("#splits em").all_inner_texts() == ["saves 25.00"]


def test_the_summary_is_one_page_however_much_went_wrong(show):
    day = on_a_line(*({"x": n, "delivery": 9} for n in range(1, 60)), van={"count": 40})
    page = show(quick(replace(day, customers=day.customers[9:]), initial=quick(day)))
    assert "is no longer ordered" in page.inner_text("#changes")
    page.evaluate("window.print = () => {}")
    page.click("#print-summary")
    pdf = page.pdf(format="Letter", margin=dict.fromkeys(["top", "right", "bottom", "left"], "1cm"))
    assert len(re.findall(rb"/Type /Page\b", pdf)) == 1
