"""A plan as VROOM's answer, with VROOM's rounding: times are kept in hundredths of a second, and cut to seconds."""

from __future__ import annotations

import json
import math
import re
from collections import deque
from itertools import pairwise
from typing import Any

from .._base.errors import InputError
from .._model.instance import Instance, stops_of
from .._model.records import windows_of
from .._model.vroom import METRES_A_KM, SECONDS_AN_HOUR, Break, Place, Source, Task, Vehicle
from .._plan.records import Plan, Unserved
from .._plan.route import Route
from .geography import position

_TICKS_A_SECOND = 100
_TOTALS = ("cost", "setup", "service", "duration", "waiting_time", "priority")
_VROOMS_WORDS = {"max_driving": "max_travel_time", "max_stops": "max_tasks", "for type vehicle": "for vehicle"}

Json = dict[str, Any]


def require_expressible(instance: Instance) -> Source:
    if instance._vroom is None:
        raise InputError("VROOM's answer is written only for a problem in VROOM's JSON, with no option but --roads")
    return instance._vroom


def render(plan: Plan) -> str:
    return json.dumps(answer(plan), ensure_ascii=False) + "\n"


def answer(plan: Plan, loading_seconds: float = 0) -> Json:
    assert plan.instance
    source = require_expressible(plan.instance)
    if broken := next((violation for violation in plan.violations if violation.rule != "unserved"), None):
        raise InputError(f"VROOM's answer cannot hold a plan that breaks a rule: {broken}")
    routes = sorted(
        (_Route(plan.instance, source, route).json() for route in plan.routes if route.visits),
        key=lambda route: route["vehicle"],
    )
    unassigned = [_unassigned(source.tasks[entry.customer], entry) for entry in (*plan.unserved, *plan.skipped)]
    summary: Json = {name: sum(route[name] for route in routes) for name in _TOTALS}
    summary |= {"routes": len(routes), "unassigned": len(unassigned), "violations": []}
    summary |= _amounts([source.tasks[visit.customer] for route in plan.routes for visit in route.visits], source)
    if source.has_distances:
        summary["distance"] = sum(route["distance"] for route in routes)
    times = {"loading": loading_seconds, "solving": plan.seconds, "routing": 0}
    summary["computing_times"] = {name: round(1000 * seconds) for name, seconds in times.items()}
    return {"code": 0, "summary": summary, "unassigned": unassigned, "routes": routes}


def _unassigned(task: Task, entry: Unserved) -> Json:
    reason = re.sub("|".join(_VROOMS_WORDS), lambda word: _VROOMS_WORDS[word[0]], entry.reason)
    if reason.startswith("it is optional"):
        reason = "the search found no room for it beside the tasks that are served"
    return {"type": task.type} | _named(task) | _placed(task.place) | {"reason": reason}


def _named(record: Task | Break) -> Json:
    return {"id": record.id} | ({"description": record.description} if record.description else {})


def _placed(place: Place) -> Json:
    both = {"location": place.location and list(place.location), "location_index": place.row}
    return {name: value for name, value in both.items() if value is not None}


def _amounts(tasks: list[Task], source: Source) -> Json:
    measures = range(len(source.measures))
    sums = {
        kind: [sum(getattr(task, kind)[measure] for task in tasks) for measure in measures]
        for kind in ("delivery", "pickup")
    }
    return sums | {"amount": sums["delivery"]} if measures else {}


def _ticks(seconds: float) -> int:
    return round(seconds * _TICKS_A_SECOND)


class _Route:
    """Goes through a route's steps, with running totals."""

    def __init__(self, instance: Instance, source: Source, route: Route) -> None:
        self._instance, self._source, self._route = instance, source, route
        self._kind = next(kind for kind in instance.vehicle_types if kind.id == route.vehicle_type)
        self._vehicle: Vehicle = source.vehicles[route.vehicle_type][route.vehicle - 1]
        self._tasks = [source.tasks[visit.customer] for visit in route.visits]
        self._delay = self._useful_delay()
        self._breaks = deque(self._all_breaks())
        self._clock = min([self._time(route.departure), *(start for start, _ in self._breaks)])
        self._driving, self._metres = 0, 0.0
        self._load = _amounts([task for task in self._tasks if task.type == "job"], source).get("delivery", [])
        self._steps: list[Json] = []

    def _useful_delay(self) -> float:
        """A route that would end before a break may start is put off if it can be, rather than wait at its end."""
        route, rules = self._route, self._kind.breaks
        wait = next((rule.ready - route.end for rule in rules if rule.ready > route.end), 0)
        customers = {customer.id: customer for customer in self._instance.customers} if wait else {}
        room = [rules[own.number - 1].due - own.start for own in route.breaks]
        for visit in route.visits if wait else ():
            ends = (math.inf if own.due is None else own.due for own in windows_of(customers[visit.customer]))
            room.append(min(end for end in ends if _ticks(visit.start) / _TICKS_A_SECOND <= end) - visit.start)
        return max(min([wait, *room]), 0)

    def _time(self, planned: float) -> int:
        return _ticks(planned + self._delay)

    def _all_breaks(self) -> list[tuple[int, Break]]:
        """With their starts. One that our route does not owe is taken just before it, or just after."""
        route, breaks = self._route, []
        taken = {own.number: own.start for own in route.breaks}
        for number, (rule, own) in enumerate(zip(self._kind.breaks, self._vehicle.breaks, strict=True), 1):
            if number in taken:
                start = self._time(taken[number])
            elif route.departure >= rule.ready + own.service:
                start = min(_ticks(rule.due), self._time(route.departure - own.service))
            else:
                start = _ticks(max(rule.ready, route.end))
            breaks.append((start, own))
        return breaks

    def json(self) -> Json:
        route, vehicle, tasks = self._route, self._vehicle, self._tasks
        self._step("start", self._clock, _placed(vehicle.start or tasks[0].place))
        for task, visit in zip(tasks, route.visits, strict=True):
            self._drive(visit.driving, visit.distance, until=self._time(visit.start))
            self._load = [own - out + new for own, out, new in zip(self._load, task.delivery, task.pickup, strict=True)]
            facts = _named(task) | {"job": task.id} | _placed(task.place)
            self._step(task.type, self._time(visit.start), facts, task.setup * (visit.distance > 0), task.service)
        last_leg = (
            getattr(route, name) - sum(getattr(v, name) for v in route.visits) for name in ("driving", "distance")
        )
        self._drive(*last_leg)
        self._step("end", self._clock, _placed(vehicle.end or tasks[-1].place))

        metres = round(self._metres) * self._source.has_distances
        travel_cost = self._driving * vehicle.per_hour / SECONDS_AN_HOUR + metres * vehicle.per_km / METRES_A_KM
        result: Json = {"vehicle": vehicle.id, "cost": vehicle.fixed + math.floor(travel_cost + 0.5)}
        result |= {"description": vehicle.description} if vehicle.description else {}
        result |= _amounts(tasks, self._source)
        result |= {name: sum(step[name] for step in self._steps) for name in ("setup", "service", "waiting_time")}
        result |= {"duration": self._driving, "priority": sum(task.priority for task in tasks)}
        result |= {"distance": metres} if self._source.has_distances else {}
        result |= {"steps": self._steps, "violations": []}
        return result | ({"geometry": self._geometry()} if self._source.wants_geometry else {})

    def _drive(self, seconds: float, kilometres: float, until: float = math.inf) -> None:
        """Along one leg, with the breaks that are over by the time `until`."""
        whole = left = _ticks(seconds)
        metres, before = kilometres * METRES_A_KM, self._metres

        def advance(ticks: int) -> None:
            nonlocal left
            self._driving += (self._clock + ticks) // _TICKS_A_SECOND - self._clock // _TICKS_A_SECOND
            self._clock, left = self._clock + ticks, left - ticks
            self._metres = before + metres * (1 - left / whole if whole else 1)

        while self._breaks and self._breaks[0][0] + self._breaks[0][1].service * _TICKS_A_SECOND <= until:
            start, own = self._breaks.popleft()
            advance(min(left, max(start - self._clock, 0)))
            self._step("break", start, _named(own), service=own.service)
        advance(left)

    def _step(self, kind: str, start: int, facts: Json, setup: int = 0, service: int = 0) -> None:
        start, arrival = max(start, self._clock), self._clock // _TICKS_A_SECOND
        step = {"type": kind, **facts, "setup": setup, "service": service}
        step |= {"waiting_time": start // _TICKS_A_SECOND - arrival, "arrival": arrival, "duration": self._driving}
        step |= {"load": self._load} if self._load else {}
        step |= {"distance": round(self._metres)} if self._source.has_distances else {}
        self._steps.append(step | {"violations": []})
        self._clock = start + (setup + service) * _TICKS_A_SECOND

    def _geometry(self) -> str:
        kind, vehicle, stops = self._kind, self._vehicle, {stop.id: stop for stop in stops_of(self._instance)}
        ids = [kind.depot] * bool(vehicle.start) + [visit.customer for visit in self._route.visits]
        path = [stops[name or ""] for name in ids + [kind.end_depot] * bool(vehicle.end)]
        legs = (self._instance._roads.line(kind.profile, *leg) or map(position, leg) for leg in pairwise(path))
        return _polyline([point for leg in legs for point in leg] or [position(path[0])])


def _polyline(points: list[tuple[float, float]]) -> str:
    """In Google's encoding, with five decimals."""
    letters: list[str] = []
    rounded = [(round(lat * 1e5), round(lon * 1e5)) for lon, lat in points]
    for before, point in pairwise([(0, 0), *rounded]):
        for change in (point[0] - before[0], point[1] - before[1]) if point != before or not letters else ():
            value = ~(change << 1) if change < 0 else change << 1
            while value >= 32:
                letters.append(chr(63 + 32 + value % 32))
                value //= 32
            letters.append(chr(63 + value))
    return "".join(letters)
