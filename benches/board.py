"""How soon the board shows a day of 1,000 stops in Chromium, and the effect of a dropped stop."""

from __future__ import annotations

import argparse
import random
import shutil
import statistics
import sys
import tempfile
import time
from pathlib import Path

from common import print_table
from playwright.sync_api import sync_playwright

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from serving import Server, until

# Resolves with the milliseconds from the drop to the first frame that has been painted with its effect.
TIME_THE_DROP = """() => { window.dropTime = new Promise((resolve) => document.addEventListener("drop", () => {
  const began = performance.now(), before = document.querySelector("#summary");
  const done = () => resolve(performance.now() - began);
  const look = () => before.isConnected ? requestAnimationFrame(look) : setTimeout(done);
  look();
}, { once: true, capture: true })) }"""


def orders(stops: int, rng: random.Random) -> str:
    """Around Baltimore, so that its extract can give the roads."""
    rows = ["id,name,lat,lon,delivery,ready,due,service_time", "depot,Depot,39.29,-76.61,,07:00,19:00,"]
    for number in range(stops):
        hour, place = rng.randint(8, 14), f"{rng.uniform(39.275, 39.32):.5f},{rng.uniform(-76.64, -76.57):.5f}"
        rows.append(f"C{number},Shop {number},{place},{rng.randint(1, 9)},{hour}:00,{hour + 3}:00,8")
    return "\n".join(rows) + "\n"


def main() -> None:
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("--stops", type=int, default=1000)
    arguments.add_argument("--roads", help="an extract of Baltimore")
    given, rng = arguments.parse_args(), random.Random(1)
    options = ["--roads", given.roads] if given.roads else []
    with (
        tempfile.TemporaryDirectory() as name,
        Server(Path(name) / "data", *options) as server,
        sync_playwright() as tool,
    ):
        day = server.client.post("/api/days?name=orders.csv", content=orders(given.stops, rng)).json()["id"]
        capacity = {"part": "vehicles", "name": "1", "field": "capacity", "value": "150"}
        server.post(f"/api/days/{day}/amendments", {"revision": 1, "entries": [capacity]}).raise_for_status()
        server.post(f"/api/days/{day}/search", {"revision": 2, "kind": "afresh", "seconds": 3}).raise_for_status()
        until(lambda: not server.get(f"/api/days/{day}/search").json()["is_searching"])
        browser, openings, drops = tool.chromium.launch(executable_path=shutil.which("chromium")), [], []
        for _ in range(5):
            page, began = browser.new_page(viewport={"width": 1500, "height": 950}), time.perf_counter()
            page.goto(f"{server.url}/#token={server.token}&day={day}")
            page.wait_for_selector(".vehicle .stop")
            page.evaluate("new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)))")
            openings.append(time.perf_counter() - began)
        for _ in range(20):
            source, target = (page.locator(".vehicle").nth(n).locator(".stop").nth(2) for n in rng.sample(range(3), 2))
            page.evaluate(TIME_THE_DROP)
            source.drag_to(target)
            drops.append(page.evaluate("window.dropTime"))
    rows = [
        ["Opening", f"{statistics.median(openings):.2f} s", f"{max(openings):.2f} s"],
        ["A dropped stop", f"{statistics.median(drops):.0f} ms", f"{max(drops):.0f} ms"],
    ]
    print_table(["What", "Median", "Slowest"], rows)


if __name__ == "__main__":
    main()
