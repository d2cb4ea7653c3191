"""A day in a worker's hands: its instance, its priced plan, and each route as its driver's reports have it."""

from __future__ import annotations

import datetime as dt
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from ...._base.interface import InputError, dates_in, noted_in
from ...._model.interface import Instance, clock_of
from ...._plan.interface import (
    Cost,
    Plan,
    Route,
    Violation,
    Visit,
    check,
    outlook_of,
    stand_in_type,
    vehicle_name,
)
from ...._roads.interface import keeping_recent_answers
from ...tasks import Context
from ..records import Call, Day, Facts, File, Reports, StoredPlan, StoredRoute, Version, packed
from .controls import naming_controls
from .news import has_drivers_reports, has_reports_in_it, with_reports, without_reports
from .opening import Result, opened
from .stored_plans import calls_for, driver_of, pieces_of, unpriced, vehicle_of

_MINUTE = dt.timedelta(minutes=1)
_LONGEST_OVERRUN = 12 * 60
"""So long after a plan's end, the time on a caller's clock is still taken to be of that day."""


class Followed(NamedTuple):
    """A route with its driver's reports taken in."""

    route: Route
    calls: Sequence[Call]
    violations: Sequence[Violation] | None = None
    """None if it is just as in the plan."""
    passed_over: Sequence[str] = ()


@contextmanager
def working_on(context: Context, day: Day) -> Iterator[OpenDay]:
    """Within it, messages name the board's controls, and use the day's units."""
    with keeping_recent_answers(), naming_controls():
        own = OpenDay(day, context.roads)
        with noted_in(own.workday.notation), naming_controls():
            yield own


class OpenDay:
    def __init__(self, day: Day, roads: tuple[str, ...]) -> None:
        self.day, self.version, self.roads = day, day.version, roads
        self.opened = opened(day, roads)
        self.workday = self.opened.workday

    def with_version(self, version: Version, file: File | None = None) -> OpenDay:
        name, content = file or (self.day.file_name, self.day.content)
        if self.workday.instance:
            version = version._replace(found=self.opened.found)
        return OpenDay(self.day._replace(file_name=name, content=content, version=version), self.roads)

    @property
    def instance(self) -> Instance:
        self.opened.require_readable()
        assert self.workday.instance
        return self.workday.instance

    @cached_property
    def plan(self) -> Plan:
        """As it is stored, so without the reports that have come since."""
        stored = self.version.plan
        if stored is None:
            self.opened.require_readable()
            raise InputError("this day has no plan yet")
        if self.opened.latest_plan is None or self.opened.latest_plan[0] != stored:
            with noted_in(self.workday.notation):
                self.opened.latest_plan = stored, self.priced(unpriced(stored))
        return self.opened.latest_plan[1]

    def priced(self, plan: Plan) -> Plan:
        """It keeps the reasons that only the search knew."""
        priced = check(self.instance, replace(plan, cost=Cost()))
        known = {entry.customer: entry.reason for entry in (*plan.unserved, *plan.skipped) if not entry.proven}
        unserved, skipped = (
            [each if each.proven else replace(each, reason=known.get(each.customer, each.reason)) for each in entries]
            for entries in (priced.unserved, priced.skipped)
        )
        return replace(priced, unserved=unserved, skipped=skipped)

    @cached_property
    def stored_routes(self) -> dict[str, StoredRoute]:
        return {route.vehicle: route for route in self.version.routes}

    @cached_property
    def _reports_by_vehicle(self) -> dict[str, Reports]:
        vehicles = {call.vehicle for call in self.day.reports}
        return {own: {call: each for call, each in self.day.reports.items() if call.vehicle == own} for own in vehicles}

    def reports_on(self, route: Route) -> Reports:
        return self._reports_by_vehicle.get(vehicle_of(route), {})

    def calls_of(self, route: Route) -> list[Call]:
        """For one of the plan's own routes."""
        return self.stored_routes[vehicle_of(route)].calls

    def state_of(self, route: Route, now: float | None) -> tuple[object, ...]:
        """All that `followed` depends on, besides the route."""
        reports = self.reports_on(route)
        return self.plan.now, *reports.items(), now if reports else None

    def followed(self, route: Route, now: float | None = None) -> Followed:
        """For one of the plan's own routes."""
        what = "followed" if now is None or not self.reports_on(route) else "followed until now"
        return self.remembered(vehicle_of(route), what, self.state_of(route, now), lambda: self._follow(route, now))

    def remembered(self, vehicle: str, what: str, state: object, work: Callable[[], Result]) -> Result:
        return self.opened.remembered(self.stored_routes[vehicle], what, state, work)

    def _follow(self, route: Route, now: float | None) -> Followed:
        calls, reports = self.calls_of(route), self.reports_on(route)
        if not reports and not has_reports_in_it(route):
            return Followed(route, calls)
        is_as_new, uses_a_phone = not reports and self.plan.now is None, has_drivers_reports(reports, route)
        stated = without_reports(route) if is_as_new else with_reports(route, calls, reports)
        outlook = outlook_of(self.instance, self.plan, stated, now if uses_a_phone else None, uses_a_phone)
        own_calls = calls_for(outlook.route, None, calls, reports)
        return Followed(outlook.route, own_calls, outlook.violations, outlook.passed_over)

    def missed(self, route: Route) -> dict[Call, Visit]:
        """The visits that its reports have taken off one of the plan's routes, as when their trip is over."""
        kept = {call.customer for call in self.followed(route).calls}
        visits = zip(self.calls_of(route), without_reports(route).visits, strict=True)
        return {call: visit for call, visit in visits if call.customer not in kept}

    def time_on(self, clock: dt.datetime | None) -> float | None:
        """The minute of this day that a caller's clock shows, or None if that is on another day."""
        if clock is None or not self.instance.clock or self.instance.days:
            return None
        date = dt.date.fromisoformat(self.facts.date) if self.facts.date else clock.date()
        wall = (clock - dt.datetime.combine(date, dt.time())) // _MINUTE
        last = max((route.end for route in self.plan.routes), default=0)
        return clock_of(self.instance).elapsed(wall) if 0 <= wall <= max(last + _LONGEST_OVERRUN, 24 * 60) else None

    def name_of(self, route: Route) -> str:
        kind = self.opened.kinds.get(route.vehicle_type) or stand_in_type(route.vehicle_type)
        return vehicle_name(kind, route.vehicle or 1, len(self.opened.kinds))

    def name_of_stop(self, stop: str) -> str:
        """Without the day that a week adds to the id of an order."""
        customer, draft = self.opened.customers.get(stop), self.workday.draft
        return (customer and customer.name) or (draft.ordered_by.get(stop, stop) if draft else stop)

    @cached_property
    def facts(self) -> Facts:
        """With the date and the days that its orders have, where they have any."""
        facts, instance = self.version.facts, self.workday.instance
        stated = self.workday.own.options.get("date")
        if instance:
            facts, stated = facts._replace(days=len(instance.days)), (*instance.days, instance.date)[0]
        if dates := dates_in(stated) if stated else ():
            likeliest = dt.date.fromisoformat(facts.date) if facts.date else dt.date.today()
            facts = facts._replace(date=min(dates, key=lambda date: abs(date - likeliest)).isoformat())
        return facts

    def settled(self) -> Version:
        """Its version, with all that reading it has brought out."""
        found = self.opened.found if self.workday.instance else self.version.found
        return self.version._replace(facts=self.facts, found=found)

    def with_plan(self, plan: Plan, earlier: Plan | None) -> OpenDay:
        """The day with another plan, priced. Routes that are the `earlier` plan's very own stay as they are stored."""
        earlier_routes = dict(zip(self.stored_routes, earlier.routes, strict=True)) if earlier else {}
        kept = {vehicle for route in plan.routes if earlier_routes.get(vehicle := vehicle_of(route)) is route}
        with noted_in(self.workday.notation):
            priced = self.priced(plan)
        changed = [route for route in priced.routes if vehicle_of(route) not in kept]
        rest, contents = pieces_of(priced, changed)
        routes = dict(self.stored_routes)
        for route, content in zip(changed, contents, strict=True):
            vehicle = vehicle_of(route)
            earlier_calls = routes[vehicle].calls if vehicle in earlier_routes else []
            calls = calls_for(route, earlier_routes.get(vehicle), earlier_calls, self.day.reports)
            routes[vehicle] = StoredRoute(vehicle, "", packed([call[1:] for call in calls]), content)
        named = (routes[vehicle_of(r)]._replace(driver=driver_of(r, self.opened.kinds)) for r in priced.routes)
        stored = StoredPlan(rest, tuple(named))
        self.opened.latest_plan = stored, priced
        return OpenDay(self.day._replace(version=self.settled()._replace(plan=stored)), self.roads)
