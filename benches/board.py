"""The board with 1,000 stops and 40 drivers: how soon it shows things in Chromium, and what a month of it takes."""

from __future__ import annotations

import argparse
import datetime as dt
import random
import shutil
import statistics
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import httpx
from common import print_table
from playwright.sync_api import Page, sync_playwright

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from board_days import Day
from firm import workbook
from serving import Server

DRIVERS = 40
FIRST_DATE = dt.date(2026, 3, 2)
REPEATS = 12
EDITS_A_DAY, SEARCHES_A_DAY = 190, 5
"""With the day's other changes, that fills its 200 versions."""
# Resolves with the milliseconds from the event that starts a change to the first frame that is painted with its effect.
TIME_THE_CHANGE = """(kind) => { window.changeTime = new Promise((resolve) => document.addEventListener(kind, () => {
  const began = performance.now();
  const done = () => setTimeout(() => resolve(performance.now() - began));
  document.addEventListener("shown", () => requestAnimationFrame(done), { once: true });
}, { once: true, capture: true })) }"""


def orders(stops: int, date: dt.date) -> bytes:
    """Around Baltimore, so that its extract can give the roads. The customers are the same on each date."""
    places, amounts = random.Random(1), random.Random(date.toordinal())
    rows: list[list[Any]] = [["id", "name", "lat", "lon", "delivery", "ready", "due", "service_time", "date"]]
    rows.append(["depot", "Depot", 39.29, -76.61, None, "06:00", "20:00"])
    for number in range(stops):
        hour, lat, lon = places.randint(8, 14), places.uniform(39.275, 39.32), places.uniform(-76.64, -76.57)
        window = f"{hour}:00", f"{hour + 3}:00"
        rows.append([f"C{number}", f"Shop {number}", lat, lon, amounts.randint(1, 9), *window, 8, date.isoformat()])
    fleet = ([f"Driver {number}", 200, -(-stops // DRIVERS)] for number in range(DRIVERS))
    return workbook(Orders=rows, Fleet=[["driver", "capacity", "max_stops"], *fleet])


def planned_day(server: Server, stops: int, date: dt.date, seconds: float) -> Day:
    return Day(server, orders(stops, date), name="orders.xlsx", remember=True).search("afresh", seconds)


def timed(page: Page, event: str, action: Callable[[], object]) -> float:
    page.wait_for_selector("body:not([aria-busy=true])")
    page.evaluate(TIME_THE_CHANGE, event)
    action()
    return float(page.evaluate("window.changeTime"))


def time_edits(page: Page, rng: random.Random, times: dict[str, list[float]]) -> None:
    def stop(lane: int) -> Any:
        return page.locator(".lane").nth(lane).locator(".stop").nth(rng.randrange(3, 9))

    def press(name: str) -> float:
        return timed(page, "click", page.get_by_role("button", name=name, exact=True).first.click)

    for _ in range(REPEATS):
        source, target = rng.sample(range(10), 2)
        drag = stop(source).drag_to
        times["A stop is dropped on another route"].append(timed(page, "drop", partial(drag, stop(target))))
        for _ in range(5):
            stop(source).click(modifiers=["Control"])
        page.get_by_label("Move to").select_option(index=1 + target)
        times["Several stops go to their best places"].append(press("Move"))
        times["That is undone"].append(press("Undo"))
        stop(source).click()
        times["A reload is added"].append(press("Reload before"))
        press("Undo")
        times["A stop is pinned"].append(press("Pin last"))
        press("Undo")
        press("Close")
    press("Orders")
    for number in range(REPEATS):
        (box := page.get_by_label(f"Deliver for Shop {number}", exact=True)).fill("10")
        times["An order's amount is changed"].append(timed(page, "keydown", partial(box.press, "Enter")))
    press("Plan")


def time_a_live_day(page: Page, day: Day, times: dict[str, list[float]]) -> None:
    """Each of the drivers has reported by now."""
    for number, route in enumerate(day.plan.routes[:REPEATS]):
        driver, lane = day.driver(route), page.locator(f"#lane-{route.number}")
        reported = lane.locator(".stop.done").count()
        began = time.perf_counter()
        driver("POST", "/api/driver/reports", customer=route.visits[reported].customer, outcome="done")
        lane.locator(".stop.done").nth(reported).wait_for(state="attached")
        times["A driver's report shows"].append(1000 * (time.perf_counter() - began))
        drag = lane.locator(".stop").nth(-2 - number % 2).drag_to
        drop = partial(drag, lane.locator(".stop").nth(-5))
        times["A stop is dropped while drivers report"].append(timed(page, "drop", drop))


def report_at_once(day: Day, first: int, last: int | None) -> list[float]:
    """Each driver reports those of their stops, as fast as the server answers. Returns the time of each answer."""
    routes = day.plan.routes

    def drive(route: Any, key: str) -> list[float]:
        seconds = []
        with httpx.Client(headers={"Authorization": f"Bearer {key}"}, timeout=120, trust_env=False) as phone:
            for visit in route.visits[first:last]:
                began, report = time.perf_counter(), {"customer": visit.customer, "outcome": "done"}
                phone.post(f"{day.server.url}/api/driver/reports", json=report).raise_for_status()
                seconds.append(time.perf_counter() - began)
        return seconds

    with ThreadPoolExecutor(len(routes)) as pool:
        return [seconds for own in pool.map(drive, routes, list(map(day.key_of, routes))) for seconds in own]


def in_the_browser(server: Server, stops: int) -> None:
    day, times = planned_day(server, stops, FIRST_DATE, 3), defaultdict[str, list[float]](list)
    address = f"{server.url}/#token={server.token}&day={day.shown()['id']}"
    with sync_playwright() as tool:
        browser = tool.chromium.launch(executable_path=shutil.which("chromium"))
        for _ in range(5):
            for earlier in browser.contexts:
                earlier.close()
            page, began = browser.new_page(viewport={"width": 1440, "height": 900}), time.perf_counter()
            page.goto(address)
            page.wait_for_selector(".lane .stop")
            page.evaluate("new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)))")
            times["The board opens"].append(1000 * (time.perf_counter() - began))
        time_edits(page, random.Random(1), times)
        answers = report_at_once(day, 0, 5)
        kept = sum(row["outcome"] == "done" for row in day.actuals)
        page.locator(".stop.done").nth(len(answers) - 1).wait_for(state="attached")
        time_a_live_day(page, day, times)
    times["A report is answered, with all drivers at once"] = [1000 * seconds for seconds in answers]
    rows = [[name, f"{statistics.median(own):.0f} ms", f"{max(own):.0f} ms"] for name, own in times.items()]
    print_table(["What", "Median", "Slowest"], rows)
    print(f"Of {len(answers)} reports that {len(day.plan.routes)} drivers sent at once, {kept} were kept.")


def run_a_busy_day(server: Server, stops: int, date: dt.date) -> None:
    day, rng = planned_day(server, stops, date, 1), random.Random(date.toordinal())
    revision, numbers = day.shown()["revision"], [route.number for route in day.plan.routes]
    for _ in range(EDITS_A_DAY):
        edit = {"action": "move", "route": rng.choice(numbers), "position": 0, "to_route": rng.choice(numbers)}
        answer = server.post(f"{day.path}/edits", edit | {"revision": revision, "view": {"screen": "handout"}})
        revision = answer.json().get("revision", revision)
    for hour in range(SEARCHES_A_DAY):
        day.search("news", 0.5, now=f"{7 + hour}:00").change("history/accept").raise_for_status()
    report_at_once(day, 0, None)
    server.post(f"{day.path}/end", {"unreported": "done"}).raise_for_status()


def a_month(server: Server, stops: int, days: int) -> None:
    for number in range(days):
        run_a_busy_day(server, stops, FIRST_DATE + dt.timedelta(days=number))
    server.terminate()
    megabytes = sum(file.stat().st_size for file in server.data.iterdir()) / 1e6
    print(f"{days} days take {megabytes:.1f} MB, or {megabytes / days:.2f} MB each.")


def main() -> None:
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("--stops", type=int, default=1000)
    arguments.add_argument("--roads", help="an extract of Baltimore")
    arguments.add_argument("--days", type=int, help="measures the size of so many busy days instead")
    given = arguments.parse_args()
    options = ["--roads", given.roads] if given.roads else []
    with tempfile.TemporaryDirectory() as name, Server(Path(name) / "data", *options) as server:
        if given.days:
            a_month(server, given.stops, given.days)
        else:
            in_the_browser(server, given.stops)


if __name__ == "__main__":
    main()
