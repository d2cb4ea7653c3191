"""A plan while it is changed by hand. Nothing here judges a change: the core does, once it is complete."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import count
from typing import NamedTuple

from ...._base.interface import InputError, day_label, quote
from ...._plan.interface import Route, Visit, activities_of, require_allowed, with_activities, with_best_places
from ..records import Call
from .open_day import OpenDay
from .retiming import Activity, with_open_times
from .stored_plans import vehicle_of, vehicles_in_use

LEFT_OUT = 0
"""In place of a route's number."""


def stop_id(route: int, call: Call) -> str:
    return f"{route}:{call.occurrence}:{call.customer}"


def parts_of_id(stop: str) -> tuple[int, int, str]:
    """Its route's number, its occurrence and its customer."""
    route, occurrence, customer = (*stop.split(":", 2), "", "")[:3]
    if not all(own.isdecimal() and len(own) < 10 for own in (route, occurrence)):
        raise InputError(f"{quote(stop)} is no stop's id, such as 2:0:C17")
    return int(route), int(occurrence), customer


class Chosen(NamedTuple):
    route: int
    visit: Visit


class Rearrangement:
    """A route is taken up, with its driver's reports, when it is first asked for."""

    def __init__(self, day: OpenDay) -> None:
        self.day, self.plan = day, day.plan
        self.departures = dict(day.version.facts.departures)
        self._planned = {route.number: route for route in self.plan.routes}
        self._before: dict[int, Route] = {}
        self._after: dict[int, list[Activity]] = {}

    def route(self, number: int | None) -> Route:
        """As it was before the change."""
        if number not in self._before:
            if number is None or number not in self._planned:
                raise InputError(f"the plan has no route {quote(number)}")
            self._before[number] = self.day.followed(self._planned[number]).route
        return self._before[number]

    def activities(self, number: int | None) -> list[Activity]:
        route = self.route(number)
        return list(self._after.get(route.number, activities_of(route)))

    def set(self, number: int, activities: Iterable[Activity]) -> None:
        self.require_not_started(self.route(number).day)
        self._after[number] = list(activities)

    def require_not_started(self, day: str | None) -> None:
        if day in self.day.day.standing.started_days:
            raise InputError(f"{day_label(day or '')} has been started, so change it on its own page")

    def stop(self, name: str) -> Chosen:
        number, occurrence, customer = parts_of_id(name)
        if number == LEFT_OUT:
            return self.left_out(customer)
        return self._visit_of(number, Call(vehicle_of(self.route(number)), customer, occurrence))

    def at(self, number: int | None, position: int | None) -> Chosen:
        """By its position among the visits and reloads of the plan as it is stored."""
        planned = self._planned[self.route(number).number]
        stops = activities_of(planned)
        if position is None or not 0 <= position < len(stops) or not isinstance(stops[position], Visit):
            raise InputError(f"route {number} has no visit at position {quote(position)}")
        earlier_visits = sum(isinstance(at, Visit) for at in stops[:position])
        return self._visit_of(planned.number, self.day.calls_of(planned)[earlier_visits])

    def _visit_of(self, number: int, call: Call) -> Chosen:
        calls = self.day.followed(self._planned[number]).calls
        if call in calls:
            return Chosen(number, self.route(number).visits[calls.index(call)])
        if call not in (missed := self.day.missed(self._planned[number])):
            raise InputError(f"{quote(call.customer)} is not on route {number}")
        self.set(number, self.activities(number))
        return Chosen(LEFT_OUT, missed[call])

    def left_out(self, customer: str) -> Chosen:
        entry = next((own for own in (*self.plan.unserved, *self.plan.skipped) if own.customer == customer), None)
        if entry is None:
            raise InputError(f"the plan does not leave out {quote(customer)}")
        if any(own.visit.outcome in ("failed", "partial") for own in self.visits_to(customer)):
            raise InputError(
                f"a driver has been to {quote(self.day.name_of_stop(customer))} and still has the goods; "
                "report it as to be tried again, and plan the rest of the day"
            )
        return Chosen(LEFT_OUT, Visit(entry.customer, entry.delivery, entry.pickup))

    def visits_to(self, customer: str) -> list[Chosen]:
        numbers = [own.number for own in self.plan.routes if any(visit.customer == customer for visit in own.visits)]
        return [Chosen(own, visit) for own in numbers for visit in self.route(own).visits if visit.customer == customer]

    def spare(self, kind: str, day: str | None) -> int:
        """The number of a new route for a vehicle of that type. One that had a route before keeps its number."""
        if kind not in self.day.opened.kinds:
            raise InputError(f"there is no vehicle type {quote(kind)}")
        known = [*self.plan.routes, *self.plan.idle, *self._before.values()]
        of_kind = [each for each in known if each.vehicle_type == kind and each.day == day]
        rested = (own for own in self.plan.idle if (own.vehicle_type, own.day) == (kind, day) and not own.down)
        route = next((own for own in rested if own.number), None)
        if route is None:
            taken = {each.vehicle for each in of_kind}
            number = 1 + max((each.number or 0 for each in known), default=0)
            route = Route(
                number=number, vehicle_type=kind, vehicle=next(n for n in count(1) if n not in taken), day=day
            )
        self._before[route.number] = route
        return route.number

    def routes_on(self, day: str | None) -> list[int]:
        """With a spare vehicle of each type that has one."""
        in_use = vehicles_in_use(self.plan, day)
        spares = [
            self.spare(kind.id, day)
            for kind in self.day.instance.vehicle_types
            if (kind.count is None or in_use[kind.id] < kind.count) and (not kind.days or day in kind.days)
        ]
        return [*(route.number for route in self.plan.routes if route.day == day and not route.down), *spares]

    def take_off(self, stops: Sequence[Chosen]) -> None:
        for number in {stop.route for stop in stops} - {LEFT_OUT}:
            self.set(number, (at for at in self.activities(number) if all(at is not stop.visit for stop in stops)))

    def exchange(self, stop: Chosen, visit: Visit) -> None:
        self.set(stop.route, (visit if at is stop.visit else at for at in self.activities(stop.route)))

    def put_at_best_places(self, visits: Sequence[Visit], numbers: Sequence[int], on: OpenDay | None = None) -> None:
        """Each on whichever of those routes suits it best, by the rules of the day that it is `on`."""
        if not numbers:
            raise InputError("no vehicle works on that day")
        before = [self.route(number) for number in numbers]
        routes = [with_open_times(self.plan, own, self.activities(own.number), self._departure(own)) for own in before]
        placed = with_best_places((on or self.day).instance, self.plan, before, routes, visits)
        for old, new in zip(routes, placed, strict=True):
            if len(new.visits) != len(old.visits) or sum(map(_amount, new.visits)) != sum(map(_amount, old.visits)):
                self.set(new.number, activities_of(new))

    def _departure(self, route: Route) -> float | None:
        return self.departures.get(vehicle_of(route))

    def done(self, on: OpenDay | None = None) -> OpenDay:
        """The day with the changed plan, unless the core objects. It may be `on` a day with further amendments."""
        before = [self._before[number] for number in self._after]
        stated = [with_activities(route, self._after[route.number]) for route in before]
        require_allowed(self.day.instance, self.plan, before, stated)
        after = {
            own.number: with_open_times(self.plan, own, self._after[own.number], self._departure(own)) for own in before
        }
        routes = list((self._planned | after).values())
        idle = [route for route in self.plan.idle if route.number not in after]
        in_use = {vehicle_of(route) for route in routes if route.visits}
        departures = {vehicle: time for vehicle, time in self.departures.items() if vehicle in in_use}
        day = on or self.day
        day = day.with_version(day.version._replace(facts=day.version.facts._replace(departures=departures)))
        return day.with_plan(replace(self.plan, routes=routes, idle=idle), self.plan)


def _amount(visit: Visit) -> float:
    return visit.delivery + visit.pickup
