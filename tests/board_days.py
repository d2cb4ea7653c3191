"""A day on a real server's board, through its routes."""

import sdvrp_rs as sd
from serving import until

ORDERS = "id,x,y,delivery,ready,due,service_time\ndepot,0,0,,08:00,18:00,\n" + "".join(
    f"{name},{x},{y},3,08:00,17:00,10\n"
    for name, x, y in (("A", 20, 0), ("B", 40, 0), ("C", 40, 20), ("D", -20, 0), ("E", -40, 0), ("F", -40, -20))
)
CAPACITY = {"part": "vehicles", "name": "1", "field": "capacity", "value": "12"}


class Day:
    def __init__(self, server, content=ORDERS, *entries):
        self.server = server
        self.path = "/api/days/" + server.client.post("/api/days?name=orders.csv", content=content).json()["id"]
        if entries:
            self.change("amendments", entries=entries).raise_for_status()

    def shown(self, **query):
        return self.server.get(self.path, params=query).json()

    def screen(self, name):
        return self.shown(screen=name)["parts"]["screen"]

    def change(self, path, **body):
        return self.server.post(f"{self.path}/{path}", {"revision": self.shown()["revision"]} | body)

    def search(self, kind, seconds=0.2, **body):
        answer = self.change("search", kind=kind, seconds=seconds, **body)
        assert answer.status_code == 202, answer.text
        until(lambda: not self.server.get(f"{self.path}/search").json()["is_searching"])
        assert self.shown()["failure"] is None
        return self

    @property
    def plan(self):
        return sd.Plan.from_dict(self.server.get(f"{self.path}/plan").json())

    def find(self, customer):
        for route in self.plan.routes:
            for position, visit in enumerate(route.visits):
                if visit.customer == customer:
                    return route, position, visit

    def move(self, customer, **target):
        route, position, _ = self.find(customer)
        return self.change("edits", action="move", route=route.number, position=position, **target)

    def driver(self, route):
        key = self.server.post(f"{self.path}/links", {"vehicle": f"{route.vehicle_type}/{route.vehicle}"}).json()["key"]
        headers = {"Authorization": f"Bearer {key}"}
        return lambda method, path, **body: self.server.client.request(method, path, headers=headers, json=body or None)
