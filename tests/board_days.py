"""A day on a real server's board, through its routes."""

import csv
import html
import io
import re

import sdvrp_rs as sd
from serving import until

ORDERS = "id,x,y,delivery,ready,due,service_time\ndepot,0,0,,08:00,18:00,\n" + "".join(
    f"{name},{x},{y},3,08:00,17:00,10\n"
    for name, x, y in (("A", 20, 0), ("B", 40, 0), ("C", 40, 20), ("D", -20, 0), ("E", -40, 0), ("F", -40, -20))
)
CAPACITY = {"part": "vehicles", "name": "1", "field": "capacity", "value": "12"}
SCREENS = ("orders", "customers", "fleet", "settings", "plan", "handout", "loading", "news", "review")


def entries_of(part, name, /, **fields):
    return [{"part": part, "name": name, "field": field, "value": str(value)} for field, value in fields.items()]


def text_of(markup):
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", markup)).split())


def vehicle_of(route):
    return f"{route.vehicle_type}/{route.vehicle}"


class Day:
    def __init__(self, server, content=ORDERS, *entries, name="orders.csv", **query):
        self.server = server
        answer = server.client.post("/api/days", params={"name": name, **query}, content=content)
        self.path = "/api/days/" + answer.raise_for_status().json()["id"]
        if entries:
            self.change("amendments", entries=entries).raise_for_status()

    @classmethod
    def stored(cls, server, day):
        own = cls.__new__(cls)
        own.server, own.path = server, f"/api/days/{day}"
        return own

    def shown(self, **query):
        return self.server.get(self.path, params=query).raise_for_status().json()

    def screen(self, name, **view):
        return (
            self.server.post(f"{self.path}/view", {"screen": name, **view}).raise_for_status().json()["parts"]["screen"]
        )

    def text(self, name, **view):
        return text_of(self.screen(name, **view))

    def boxes(self, name, **view):
        """By its label, each box's attributes."""
        tags = re.findall(r"<input ([^>]*data-part[^>]*)>", self.screen(name, **view))
        boxes = ({key: html.unescape(value) for key, value in re.findall(r'([\w-]+)="([^"]*)"', tag)} for tag in tags)
        return {box.get("aria-label"): box for box in boxes}

    def type_in(self, screen, label, value, **view):
        box = self.boxes(screen, **view)[label]
        entry = {name: box[f"data-{name}"] for name in ("part", "name", "field", "unit") if f"data-{name}" in box}
        return self.amend(entry | {"value": str(value)})

    def change(self, path, **body):
        return self.server.post(f"{self.path}/{path}", {"revision": self.shown()["revision"]} | body)

    def amend(self, *entries):
        return self.change("amendments", entries=entries)

    def replace_file(self, content):
        query = {"revision": self.shown()["revision"], "name": "other.xlsx"}
        return self.server.client.put(f"{self.path}/file", params=query, content=content)

    def search(self, kind, seconds=0.2, **body):
        answer = self.change("search", kind=kind, seconds=seconds, **body)
        assert answer.status_code == 202, answer.text
        until(lambda: not self.server.get(f"{self.path}/search").json()["is_searching"])
        assert self.shown()["failure"] is None
        return self

    @property
    def plan(self):
        return sd.Plan.from_dict(self.server.get(f"{self.path}/plan").raise_for_status().json())

    @property
    def actuals(self):
        answer = self.server.get(f"{self.path}/actuals", params={"format": "csv"})
        assert answer.status_code == 200, answer.text
        return list(csv.DictReader(io.StringIO(answer.content.decode("utf-8-sig"))))

    def find(self, customer):
        for route in self.plan.routes:
            for position, visit in enumerate(route.visits):
                if visit.customer == customer:
                    return route, position, visit

    def id_of(self, customer):
        """That of its first visit, or else of its order, which is left out."""
        found = self.find(customer)
        return f"{found[0].number if found else 0}:0:{customer}"

    def edit(self, action, *customers, **fields):
        return self.change("edits", action=action, stops=list(map(self.id_of, customers)), **fields)

    def move(self, customer, **target):
        route, position, _ = self.find(customer)
        return self.change("edits", action="move", route=route.number, position=position, **target)

    def report(self, customer, **fields):
        """As the dispatcher."""
        vehicle = vehicle_of(self.find(customer)[0])
        return self.server.post(f"{self.path}/reports", {"vehicle": vehicle, "customer": customer, **fields})

    def key_of(self, route):
        return self.server.post(f"{self.path}/links", {"vehicle": vehicle_of(route)}).raise_for_status().json()["key"]

    def driver(self, route):
        headers = {"Authorization": f"Bearer {self.key_of(route)}"}
        return lambda method, path, **body: self.server.client.request(method, path, headers=headers, json=body or None)
