"""A seeded walk through a dispatcher's and drivers' actions, with restarts. SDVRP_WALKS says how many to take."""

import html
import os
import random
import re
from collections import Counter

import firm
import pytest
from board_days import SCREENS, Day, entries_of, vehicle_of
from serving import Server

_STEPS = 70
_SECONDS = 1e-6
"""Such a search ends with its first plan, so a seed always takes the same walk."""
_REFUSALS = (409, 422)
_CUSTOMERS = 14
_SENDER = "C12"


def workbook(rng):
    """With splits, reloads, pickups and a shipment."""
    customers = [["Customer", "Lat", "Lon", "Receiving from", "Receiving to", "Unload (min)"]]
    orders = [["Delivery date", "Customer", "Weight (lb)", "Pallets", "Pickup (lb)", "Deliver to"]]
    for number in range(_CUSTOMERS):
        customers.append([f"C{number}", 1 + rng.random() / 10, 10 + rng.random() / 10, "07:00", "18:00", 15])
        pallets = rng.choice([1, 1, 2, 7])
        orders.append([firm.MONDAY, f"C{number}", pallets * rng.choice([300, 410.5]), pallets, rng.choice([0, 0, 60])])
    orders[-2:] = [[firm.MONDAY, "C12", 0, 0, 90, "C13"], [firm.MONDAY, "C13", 90, 0, 0]]
    fleet = [["Driver", "Payload (lb)", "Pallets", "Max trips", "Reload time (min)", "Lunch"]]
    fleet += ([f"Van {letter}", 3000, 6, 3, 15, "11:00-13:00/30"] for letter in "ABC")
    return firm.whole(Orders=orders, Customers=customers, Fleet=fleet)


class Walk:
    def __init__(self, day, rng):
        self.day, self.rng, self.minute = day, rng, 7 * 60
        self.reports = {}
        """By vehicle, customer and occurrence: each that the server has taken, and that is not withdrawn."""
        self.taken = Counter()

    @property
    def time(self):
        return f"{self.minute // 60:02}:{self.minute % 60:02}"

    def stop_ids(self):
        return sorted(set(map(html.unescape, re.findall(r'data-stop="([^"]+)"', self.day.screen("plan")))))

    def is_taken(self, kind, answer):
        assert answer.is_success or answer.status_code in _REFUSALS, answer.text
        self.taken[kind] += answer.is_success
        return answer.is_success

    def edit(self):
        rng, routes = self.rng, [route.number for route in self.day.plan.routes]
        one, several = ({"stops": rng.sample(self.stop_ids(), count)} for count in (1, rng.randint(1, 3)))
        to_route = {"to_route": rng.choice(routes)}
        fields = rng.choice(
            [
                {"action": "move", "best": True} | several | rng.choice([to_route, {}]),
                {"action": "move", "before": rng.randrange(9)} | one | to_route,
                {"action": "move", "to_route": int(one["stops"][0].split(":")[0]), "before": rng.randrange(9)} | one,
                {"action": rng.choice(["leave_out", "lock", "reload", "retry"])} | one,
                {"action": "pin", "pin": rng.choice(["first", "last", ""])} | one,
                {"action": "share", "pieces": rng.randrange(5)} | one,
                {"action": "swap", "route": rng.choice(routes)} | to_route,
                {"action": "depart", "route": rng.choice(routes), "time": self.time},
            ]
        )
        self.is_taken("edit", self.day.change("edits", **fields))

    def report(self):
        rng, route = self.rng, self.rng.choice(self.day.plan.routes)
        driver = self.day.driver(route)
        page = driver("GET", "/api/driver").raise_for_status().json()["parts"]["screen"]
        cards = re.findall(r'class="call ([^"]*)" data-customer="([^"]+)" data-occurrence="(\d+)"', page)
        still_open = [card for card in cards if "done" not in card[0]]
        if not cards:
            return
        _, customer, occurrence = still_open[0] if still_open and rng.random() < 0.8 else rng.choice(cards)
        said = rng.choice(
            [
                *[{"outcome": "done"}] * 4,
                {"outcome": "failed"},
                {"outcome": "retry"},
                {"outcome": "partial", "delivery": 45},
            ]
        )
        if customer == _SENDER and "delivery" in said:
            said = {"outcome": "partial", "pickup": 45}
        body = {"customer": customer, "occurrence": int(occurrence), "time": rng.choice([self.time, self.time, None])}
        body |= said | {"note": f"note {self.taken['report']}"}
        if self.is_taken("report", driver("POST", "/api/driver/reports", **body)):
            self.reports[vehicle_of(route), customer, int(occurrence)] = body

    def withdraw(self):
        if self.reports:
            call = self.rng.choice(sorted(self.reports))
            body = dict(zip(("vehicle", "customer", "occurrence"), call, strict=True)) | {"time": None}
            if self.is_taken("withdrawal", self.day.server.post(f"{self.day.path}/reports", body)):
                del self.reports[call]

    def amend(self):
        rng, name = self.rng, f"C{self.rng.randrange(_CUSTOMERS - 2)}"
        new_order = entries_of("orders", f"new {rng.random()}", customer=name, delivery=100)
        place = entries_of("places", name, address=f"{1 + rng.random() / 10:.5f}, 10.05")
        self.is_taken(
            "amendment", self.day.amend(*rng.choice([new_order, place, entries_of("vehicles", "Van A", fixed_cost=9)]))
        )

    def plan_again(self):
        self.day.search("news", seconds=_SECONDS, now=self.time, awaits_reports=self.rng.random() < 0.7)
        if self.rng.random() < 0.3:
            self.report()
        if not self.is_taken("search", self.day.change("history/accept")):
            self.day.change("history/discard").raise_for_status()

    def undo(self):
        self.is_taken("undo", self.day.change(f"history/{self.rng.choice(['undo', 'undo', 'redo'])}"))

    def step(self):
        self.minute += self.rng.randrange(8)
        actions = {self.edit: 8, self.report: 7, self.withdraw: 1, self.amend: 2, self.plan_again: 2, self.undo: 2}
        self.rng.choices(list(actions), list(actions.values()))[0]()


def ordered(day, kind):
    """By customer, as the list of orders has it."""
    label, totals = {"delivery": "Deliver (lb)", "pickup": "Collect (lb)"}[kind], Counter()
    for value, name in re.findall(rf'value="([\d.]+)" aria-label="{re.escape(label)} for (\w+)', day.screen("orders")):
        totals[name] += float(value)
    return totals


def differences(found, expected):
    return {
        name: (found[name], expected[name]) for name in found | expected if abs(found[name] - expected[name]) > 1e-3
    }


def require_nothing_lost(walk):
    rows, plan = walk.day.actuals, walk.day.plan
    recorded = {(row["vehicle_type"], row["customer"], row["note"]) for row in rows if row["note"]}
    assert recorded == {(call[0].split("/")[0], call[1], body["note"]) for call, body in walk.reports.items()}
    planned = Counter()
    for share in (*(visit for route in plan.routes for visit in route.visits), *plan.unserved):
        planned[share.customer.split()[0]] += share.delivery
    assert differences(planned, ordered(walk.day, "delivery")) == {}


@pytest.mark.parametrize("seed", range(int(os.environ.get("SDVRP_WALKS", "3"))))
def test_no_report_and_no_unit_of_goods_is_lost(tmp_path, seed):
    rng, walk = random.Random(seed), None
    for _ in range(2):
        with Server(tmp_path / "data") as server:
            if walk is None:
                walk = Walk(Day(server, workbook(rng), remember=True).search("afresh", _SECONDS), rng)
                server.post(f"{walk.day.path}/send")
            walk.day.server = server
            for _ in range(_STEPS // 2):
                walk.step()
                require_nothing_lost(walk)
                walk.day.screen(rng.choice(SCREENS), stops=[rng.choice(walk.stop_ids())], vehicles=["Van A/1"])
            server.kill()
        assert "Traceback" not in server.output
    with Server(tmp_path / "data") as server:
        walk.day.server = server
        require_nothing_lost(walk)
        server.post(f"{walk.day.path}/end", {"unreported": rng.choice(["done", "failed"])}).raise_for_status()
        tuesday = Day(server, b"", remember=True, date=firm.TUESDAY)
        for kind in ("delivery", "pickup"):
            moved = ordered(tuesday, kind)
            for row in walk.day.actuals:
                moved[row["customer"].split()[0]] += float(row[f"actual_{kind}"])
            assert differences(moved, ordered(walk.day, kind)) == {}
    assert all(walk.taken[kind] for kind in ("edit", "report"))
