"""Each vehicle's day as the board shows it, with its driver's reports."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

from ...._base.interface import InputError
from ...._model.interface import windows_of
from ...._plan.interface import Route, Violation, Visit
from ...._writers.interface import view
from ..records import Call, DriversReport
from ..work.open_day import Followed, OpenDay
from ..work.rearranging import stop_id
from ..work.stored_plans import vehicle_of

_FURTHER_COLOURS = """
    #084818 #503858 #f80080 #a88098 #880040 #d060f0 #889070 #00a818 #700080 #e06878
    #9880d8 #004850 #184090 #782000 #585800 #c08058 #f840c0 #006800 #0080f8 #985808
    #486850 #b018b0 #a05068 #785898 #7090b0 #908038 #f85848 #782868 #404020 #603030
"""
COLOURS = (*view.COLOURS, *_FURTHER_COLOURS.split())
"""The first are the report's. Each further one is the furthest from all before it that white text can be read on."""


@dataclass(frozen=True)
class LaneStop:
    id: str
    number: int
    name: str
    stop: view.Stop
    call: Call
    report: DriversReport | None
    is_passed_over: bool
    is_missed: bool
    """Whether it can no longer be made on its trip."""
    faults: Sequence[Violation]
    planned_start: float
    """As the stored plan has it."""

    @property
    def is_open(self) -> bool:
        return self.report is None and self.stop.stage != "done"

    @property
    def has_gone_wrong(self) -> bool:
        return self.report is not None and self.state != "done"

    @property
    def lateness(self) -> float:
        """How long after its window it starts, where the core finds fault with its time."""
        if self.stop.satisfaction >= 1 and all(fault.rule != "window" for fault in self.faults):
            return 0.0
        ends = (window.due for window in windows_of(self.stop.customer) if window.due is not None)
        return min((self.stop.start - due for due in ends if due < self.stop.start), default=0.0)

    @property
    def state(self) -> str:
        """As classes of the style sheet."""
        if self.report:
            is_short = self.stop.report and self.stop.report.outcome == "partial"
            return "done failed" if self.report.has_failed else "done partial" if is_short else "done"
        states: dict[str, object] = {
            "assumed": not self.is_open,
            "passed": self.is_passed_over,
            "late": self.is_open and self.lateness,
        }
        states |= {"broken": self.is_open and self.faults, "locked": self.is_open and self.stop.is_locked}
        states["missed"] = self.is_missed
        return " ".join(name for name, holds in states.items() if holds)


@dataclass(frozen=True, eq=False)
class Lane:
    vehicle: str
    name: str
    colour: str
    route: view.RouteView
    followed: Route
    stops: Sequence[LaneStop]
    faults: Sequence[Violation]
    has_set_departure: bool

    @property
    def number(self) -> int:
        return self.route.number

    @cached_property
    def schedule(self) -> list[tuple[view.Stop, LaneStop | None, float]]:
        """Its visits, reloads, breaks and rests, each with the time from which the vehicle is on its way there."""
        visits, driving = iter(self.stops), iter(visit.driving or 0 for visit in self.followed.visits)
        entries, earlier = [], self.route.departure
        for stop in self.route.schedule:
            is_visit = stop.activity == "visit"
            begins = max(stop.start - next(driving), min(earlier, stop.start)) if is_visit else stop.start
            entries.append((stop, next(visits) if is_visit else None, begins))
            earlier = stop.leave
        return entries

    @cached_property
    def reported(self) -> list[LaneStop]:
        return [stop for stop in self.stops if stop.report]

    @property
    def next_stop(self) -> LaneStop | None:
        return next((stop for stop in self.stops if stop.is_open and not stop.is_missed), None)

    @property
    def delay(self) -> float:
        """Behind the plan, at the next stop that keeps its place in the order."""
        stop = next((stop for stop in self.stops if stop.is_open and not stop.is_passed_over), None)
        return stop.stop.start - stop.planned_start if stop and self.reported else 0.0

    @cached_property
    def unordered_goods(self) -> dict[int, float]:
        """By trip, what was loaded beyond what its stops are now to get, as when an order is cancelled on the way."""
        loads = [self.route.first_load, *(stop.load for stop in self.route.schedule if stop.activity == "reload")]
        received = {visit.deliver_to for visit in self.followed.visits}
        planned = {(own.stop.trip, own.call.customer): own.stop.as_planned.delivery for own in reversed(self.stops)}
        for (trip, customer), delivery in planned.items():
            loads[trip - 1] -= 0 if customer in received else delivery
        return {trip: rest for trip, rest in enumerate(loads, 1) if round(rest, 3) > 0}

    def lacks_a_second_try(self, stop: LaneStop) -> bool:
        is_last = all(later.call.customer != stop.call.customer for later in self.stops[stop.number :])
        return is_last and stop.report is not None and stop.report.outcome == "retry"

    @cached_property
    def late_stops(self) -> list[LaneStop]:
        return [stop for stop in self.stops if stop.is_open and stop.lateness]

    @cached_property
    def text(self) -> str:
        """What a search looks in."""
        stops = (f"{stop.stop.customer.id} {stop.name}" for stop in self.stops)
        return " ".join([self.name, self.route.vehicle.id, *stops]).casefold()


def lanes_of(day: OpenDay, now: float | None) -> list[Lane]:
    return [lane_of(day, position, now) for position in range(len(day.plan.routes))]


def lane_of(day: OpenDay, position: int, now: float | None) -> Lane:
    route = day.plan.routes[position]
    faults = tuple(replace(own, route=1) for own in day.plan.violations if own.route == position + 1)
    has_set_departure = vehicle_of(route) in day.version.facts.departures
    state = day.state_of(route, now), faults, has_set_departure
    return day.remembered(vehicle_of(route), "lane", state, partial(_lane, day, route, now, faults, has_set_departure))


def _lane(day: OpenDay, route: Route, now: float | None, faults: Sequence[Violation], has_set_departure: bool) -> Lane:
    try:
        followed, missed = day.followed(route, now), day.missed(route)
        followed = _with_missed_visits(followed, route, day.calls_of(route), missed) if missed else followed
    except InputError as error:
        followed = Followed(route, day.calls_of(route), [Violation(rule="report", message=str(error), route=1)])
        missed = {}
    faults = faults if followed.violations is None else followed.violations
    (shown,) = view.routes_of(replace(day.plan, routes=[followed.route], _route_costs=()))
    starts = {call: visit.start for call, visit in zip(day.calls_of(route), route.visits, strict=True)}
    stops = [
        LaneStop(
            id=stop_id(route.number, call),
            number=number,
            name=day.name_of_stop(call.customer),
            stop=stop,
            call=call,
            report=day.day.reports.get(call),
            is_passed_over=call in missed or (call.customer in followed.passed_over and call not in day.day.reports),
            is_missed=call in missed,
            faults=[fault for fault in faults if fault.customer == call.customer],
            planned_start=starts.get(call, stop.start),
        )
        for number, (stop, call) in enumerate(zip(shown.stops, followed.calls, strict=True), 1)
    ]
    colour = COLOURS[(route.number - 1) % len(COLOURS)]
    return Lane(
        vehicle_of(route),
        day.name_of(route),
        colour,
        shown,
        followed.route,
        stops,
        faults,
        has_set_departure,
    )


def _with_missed_visits(
    followed: Followed, planned: Route, calls: Sequence[Call], missed: Mapping[Call, Visit]
) -> Followed:
    """Each is shown at the end of its trip with its planned times, so that a forgotten report can still be made."""
    route, own_calls = followed.route, list(followed.calls)
    for position, (call, visit) in enumerate(zip(calls, planned.visits, strict=True)):
        if call in missed:
            trip = sum(reload.after <= position for reload in planned.reloads)
            place = route.reloads[trip].after if trip < len(route.reloads) else len(route.visits)
            times = {name: getattr(visit, name) for name in ("arrival", "start", "leave", "load", "satisfaction")}
            visits = [*route.visits[:place], replace(missed[call], **times), *route.visits[place:]]
            reloads = [replace(own, after=own.after + (index >= trip)) for index, own in enumerate(route.reloads)]
            route = replace(route, visits=visits, reloads=reloads)
            own_calls.insert(place, call)
    return followed._replace(route=route, calls=own_calls)
