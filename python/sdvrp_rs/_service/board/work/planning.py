"""The searches of a day: what each starts from, and the version that its plan becomes."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

from ...._base.interface import InputError, counted, quote, said_time
from ...._model.interface import Customer, Instance, VehicleType, clock_of
from ...._plan.interface import Plan, Route, Update, activities_of, has_left, now_for, now_in_minutes, on_one_clock
from ...._writers.interface import view
from ..forms import Searching
from ..records import Reports, Version
from .amending import with_entries
from .news import delay_of, with_news, with_reports
from .open_day import OpenDay
from .retiming import untimed, with_open_times
from .stored_plans import vehicle_of

_LEEWAY = 1.0
"""Minutes, so that rounding cannot make a planned start too late."""


@dataclass
class Problem:
    day: OpenDay
    """With any orders that the request adds or cancels."""
    earlier: Plan | None
    label: str
    arguments: dict[str, Any] = field(default_factory=dict)
    """Those of `solve`."""
    notes: list[str] = field(default_factory=list)

    @property
    def departures(self) -> dict[str, float]:
        """Planning afresh forgets those that were set by hand, as it forgets the locks."""
        now = self.arguments.get("now")
        own = self.day.version.facts.departures if "initial" in self.arguments else {}
        return {vehicle: time for vehicle, time in own.items() if not isinstance(now, float) or time >= now}

    @property
    def instance(self) -> Instance:
        """The search knows a departure only as a shift, so only that of a vehicle which is the one of its type."""
        instance, departures = self.day.instance, self.departures
        kinds = [_leaving_at(kind, departures.get(f"{kind.id}/1")) for kind in instance.vehicle_types]
        instance = replace(instance, vehicle_types=kinds) if departures else instance
        if starts := self._starts_of_first_stops():
            instance = replace(instance, customers=[_due_by(own, starts.get(own.id)) for own in instance.customers])
        return instance

    def _starts_of_first_stops(self) -> dict[str, float]:
        """The model puts a pinned stop first on its trip. Being due as early as it is now keeps that trip the first."""
        if self.earlier is None or self.arguments.keys() & {"initial", "now"} != {"initial"} or self.earlier.now:
            return {}
        firsts = (route.visits[0] for route in self.earlier.routes if route.visits)
        pinned = (visit for visit in firsts if visit.locked and self._phase_of(visit.customer) < 0)
        return {visit.customer: visit.start + _LEEWAY for visit in pinned}

    def _phase_of(self, stop: str) -> int:
        customer = self.day.opened.customers.get(stop)
        return customer.phase if customer and self.day.workday.typed.stops.get(stop, {}).get("phase") else 0

    def _notes_on_pins(self, found: Plan) -> Iterator[str]:
        for route in (route for route in found.routes if route.reloads):
            for position, visit in enumerate(route.visits):
                phase = 0 if visit.stage else self._phase_of(visit.customer)
                trip = sum(reload.after <= position for reload in route.reloads)
                if (phase < 0 and trip > 0) or (phase > 0 and trip < len(route.reloads)):
                    end = "first" if phase < 0 else "last"
                    name = self.day.name_of_stop(visit.customer)
                    yield f"{name} comes {end} on trip {trip + 1}, but not {end} in the day"

    def version_with(self, found: Plan) -> Version:
        # The label says when it was planned again.
        notes = (*view.changes(replace(found, now=None)), *view.balance(found), *self.notes)
        notes = (*notes[:1], *self._notes_on_pins(found), *notes[1:])
        departures, day = self.departures, self.day
        if found.days:
            found = _without_a_past(found)
        routes = [_leaving_as_set(found, route, departures.get(vehicle_of(route))) for route in found.routes]
        version = day.with_plan(replace(found, routes=routes), self.earlier).version
        seen = max((report.received for report in day.day.reports.values()), default=0.0)
        facts = version.facts._replace(departures=departures, reports_seen=seen)
        return version._replace(label=self.label, notes=notes, facts=facts)


def problem_of(day: OpenDay, request: Searching) -> Problem:
    if request.kind != "news" and (request.now or request.down or request.delays or request.entries):
        raise InputError("now, down, delays and entries are for a search of the kind 'news'")
    earlier = day.plan if day.version.plan or request.kind != "afresh" else None
    has_a_past = earlier is not None and earlier.now is not None
    if (day.day.reports and request.kind != "news") or (has_a_past and request.kind == "afresh"):
        raise InputError("the day is under way, so plan again under 'During the day', with the time as it is now")
    if earlier is None or (request.kind == "afresh" and not day.day.standing.started_days):
        return Problem(day, earlier, "Planned")
    if request.kind == "news":
        return _for_the_rest_of_the_day(day, earlier, request)
    initial = replace(earlier, routes=[day.followed(route).route for route in earlier.routes])
    arguments = {"initial": initial, "change_cost": request.change_cost} | _after_the_started_days(day)
    return Problem(day, earlier, "Planned again", arguments)


def _after_the_started_days(day: OpenDay) -> dict[str, str]:
    days = day.instance.days
    started = [position for position, name in enumerate(days) if name in day.day.standing.started_days]
    if started and started[-1] == len(days) - 1:
        raise InputError("the week's last day has been started, so plan each day on its own page")
    return {"now": f"{days[started[-1] + 1]} {'00:00' if day.instance.clock else 0}"} if started else {}


def _for_the_rest_of_the_day(day: OpenDay, earlier: Plan, request: Searching) -> Problem:
    if day.instance.days:
        raise InputError("a week is run day by day; start one of its days first")
    changed = with_entries(day, request.entries)
    instance, plan = on_one_clock(changed.instance, earlier, request.now)
    now = float(now_in_minutes(instance, plan, request.now or ""))
    reports, notes = _reports_by(day, now)
    calls, delays = [day.calls_of(route) for route in earlier.routes], dict[str, list[Update | None]]()
    for route, own in zip(plan.routes, calls, strict=True):
        if delay := request.delays.get(vehicle_of(route)):
            delays[vehicle_of(route)] = delay_of(with_reports(route, own, reports), day.name_of(route), delay, now)
    for vehicle in request.delays.keys() - delays.keys():
        raise InputError(f"the plan has no route for {quote(vehicle)}")
    initial = with_news(plan, calls, reports, delays, request.awaits_reports)
    arguments = {"initial": initial, "change_cost": request.change_cost, "now": now, "down": request.down}
    notes += [f"it takes in {counted(len(reports), 'report')} from drivers"] * bool(reports)
    return Problem(changed, earlier, f"Planned again at {said_time(now, clock_of(instance))}", arguments, notes)


def _reports_by(day: OpenDay, now: float) -> tuple[Reports, list[str]]:
    """One that is timed after `now` must be mistyped. It counts without its time, and holds nothing up."""
    reports, notes, clock = dict(day.day.reports), [], clock_of(day.instance)
    for call, report in day.day.reports.items():
        if report.time is not None and report.time > now:
            reports[call] = report._replace(time=None)
            notes.append(
                f"{quote(day.name_of_stop(call.customer))} was reported for {said_time(report.time, clock)}, which is "
                f"after {said_time(now, clock)}, so it counts without its time"
            )
    return reports, notes


def _leaving_at(kind: VehicleType, time: float | None) -> VehicleType:
    with suppress(InputError):
        if time is not None and kind.count == 1:
            return replace(kind, shift_start=time, latest_departure=time)
    return kind


def _due_by(customer: Customer, time: float | None) -> Customer:
    with suppress(InputError):
        if time is not None and (customer.due is None or time < customer.due):
            return replace(customer, due=time, latest=None)
    return customer


def _leaving_as_set(plan: Plan, route: Route, time: float | None) -> Route:
    if time is None or time == route.departure or has_left(route, now_for(plan, route)):
        return route
    return with_open_times(plan, route, activities_of(route), time)


def _without_a_past(week: Plan) -> Plan:
    """Its started days were only past for the search. What happens on them is recorded on their own pages."""
    routes = [untimed(own, activities_of(own)) if has_left(own, now_for(week, own)) else own for own in week.routes]
    return replace(week, routes=routes, now=None, today=None)
