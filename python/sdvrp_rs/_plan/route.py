"""A route and its parts. In a plan that was read and not yet checked, what the file does not state is None.

A route is also a record. It has every figure that pricing it takes, so that its past outlives the orders and the
vehicle that it was planned for.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import Any

from .._base.clock import Time
from .._model.field_types import Accepts

# A checked plan has these set, so type checkers ask for no test.
Number = Accepts[float, float | None]
Ordinal = Accepts[int, int | None]
Id = Accepts[str, str | None]
ReportedTime = Accepts[float | None, Time | None]

STAGES = ("next", "done")
OUTCOMES = ("done", "partial", "failed", "retry", "open")
"""A priced plan has only the first three. The others are further things that a report can say."""
ACTUAL_TIMES = ("actual_arrival", "actual_start", "actual_leave")


def _stated(compare: bool = True) -> Any:
    return field(default=None, compare=compare)


def _recorded(default: object = None) -> Any:
    """Two plans that serve the same stops in the same way are equal, whatever else they record."""
    return field(default=default, compare=False, repr=False)


@dataclass(frozen=True, slots=True)
class Visit:
    """A stop at a customer. Amounts and times are in the instance's units; clock times are minutes after midnight.

    Attributes:
        customer: The customer's id.
        delivery, pickup: The amounts that this visit moves.
        arrival, start, leave: When the vehicle comes, and when service begins and ends.
        load: The amount on board on leaving.
        satisfaction: From 0 to 1, which it is within the preferred window.
        extra_load: The amount on board on leaving, in each further measure; None if there are none.
        distance, driving: The length of the leg that leads here, and its time at the wheel.
        early, late: The money that it pays for starting outside the preferred window.
        unpreferred: The money that it pays because its customer prefers other vehicles.
        deliver_to: The id of the customer that its pickup goes to, if it sends a shipment.
        stage: "done" if it began before the plan's `now`, "next" if the vehicle was on its way here, or else None.
        locked: Whether the customer keeps this vehicle in later plans.
        outcome: "done", "partial" or "failed" if it was reported. Its amounts are then what really moved. A visit whose
            stage is "done" and that has no outcome is only assumed to be done. "open" withdraws a report.
        retry: Whether the vehicle is to come back for what is missing.
        note: What the driver said of it.
        actual_arrival, actual_start, actual_leave: The times that were reported.
        planned_delivery, planned_pickup, planned_start, planned_leave: What the plan had before the report.
    """

    customer: str
    delivery: Number = _stated()
    pickup: Number = _stated()
    _: KW_ONLY
    arrival: Number = _stated()
    start: Number = _stated()
    leave: Number = _stated()
    load: Number = _stated()
    satisfaction: Number = _stated()
    extra_load: Mapping[str, float] | None = None
    distance: Number = _recorded()
    driving: Number = _recorded()
    early: float = _recorded(0.0)
    late: float = _recorded(0.0)
    unpreferred: float = _recorded(0.0)
    deliver_to: str | None = _recorded()
    stage: str | None = _recorded()
    locked: bool = _recorded(False)
    outcome: str | None = field(default=None, repr=False)
    retry: bool = _recorded(False)
    note: str | None = _recorded()
    actual_arrival: ReportedTime = _recorded()
    actual_start: ReportedTime = _recorded()
    actual_leave: ReportedTime = _recorded()
    planned_delivery: float | None = _recorded()
    planned_pickup: float | None = _recorded()
    planned_start: float | None = _recorded()
    planned_leave: float | None = _recorded()


@dataclass(frozen=True, slots=True, kw_only=True)
class Reload:
    """A stop at a depot between two trips.

    Attributes:
        after: How many of the route's visits come before it.
        depot: The depot's id. By default, the first that the vehicle may use.
        arrival, start, leave, load, extra_load, distance, driving, stage: As in `Visit`.
    """

    after: int
    depot: Id = _stated()
    arrival: Number = _stated()
    start: Number = _stated()
    leave: Number = _stated()
    load: Number = _recorded()
    extra_load: Mapping[str, float] | None = None
    distance: Number = _recorded()
    driving: Number = _recorded()
    stage: str | None = _recorded()


@dataclass(frozen=True, slots=True, kw_only=True)
class BreakTaken:
    """A break of the route's vehicle type.

    Attributes:
        number: Its place in the type's `breaks`, from 1.
        start, end: The times at which it begins and ends.
    """

    number: int
    start: Number = _stated()
    end: Number = _recorded()


@dataclass(frozen=True, slots=True, kw_only=True)
class RestTaken:
    """A rest after hours of driving or work.

    Attributes:
        start, end: The times at which it begins and ends.
    """

    start: float
    end: Number = _recorded()


@dataclass(frozen=True, slots=True, kw_only=True)
class Rates:
    """What a route's vehicle costs. They price its past once its type has left the fleet.

    Attributes:
        fixed_cost, distance_cost, time_cost, driving_cost, service_cost: As in `VehicleType`.
        overtime_after, overtime_cost: Likewise.
        fuel_cost, load_cost: Money for the fuel of a unit of distance: when empty, and for each unit of goods on board.
    """

    fixed_cost: float = 0.0
    distance_cost: float = 0.0
    fuel_cost: float = 0.0
    load_cost: float = 0.0
    time_cost: float = 0.0
    driving_cost: float = 0.0
    service_cost: float = 0.0
    overtime_after: float | None = None
    overtime_cost: float = 0.0


@dataclass(frozen=True, slots=True, kw_only=True)
class Route:
    """One vehicle's day.

    Attributes:
        number: What sheets and reports call it, from 1. A vehicle keeps it from plan to plan, so there may be gaps.
        vehicle_type: The type's id.
        vehicle: Its number within that type, from 1.
        day: The name of its day, where the instance has days. Its times count from that day's midnight.
        down: Whether the vehicle is out of service. Its route then holds only what it had done.
        departure, end: The times at which it leaves and finishes.
        distance, driving: Its length, in kilometres with lat and lon, and its time at the wheel.
        load, extra_load: The amount that it leaves with, and the same in each further measure.
        rates: What the vehicle costs.
        reloads, breaks, rests, visits: Each in order, over all its trips.
    """

    number: Ordinal = _recorded()
    vehicle_type: Id = _stated()
    vehicle: Ordinal = _stated(compare=False)
    day: str | None = field(default=None, repr=False)
    down: bool = _recorded(False)
    departure: Number = _stated()
    end: Number = _stated()
    distance: Number = _stated()
    driving: Number = _recorded()
    load: Number = _recorded()
    extra_load: Mapping[str, float] | None = None
    rates: Rates | None = _recorded()
    reloads: Sequence[Reload] = ()
    breaks: Sequence[BreakTaken] = ()
    rests: Sequence[RestTaken] = ()
    visits: Sequence[Visit] = ()

    def __post_init__(self) -> None:
        for name in ("reloads", "breaks", "rests", "visits"):
            object.__setattr__(self, name, tuple(getattr(self, name)))


def activities_of(route: Route) -> list[Visit | Reload]:
    """Its visits and reloads, in order."""
    activities: list[Visit | Reload] = list(route.visits)
    for reload in sorted(route.reloads, key=lambda reload: reload.after)[::-1]:
        activities.insert(reload.after, reload)
    return activities


def with_activities(route: Route, activities: Sequence[Visit | Reload]) -> Route:
    visits, reloads = list[Visit](), []
    for at in activities:
        if isinstance(at, Visit):
            visits.append(at)
        else:
            reloads.append(replace(at, after=len(visits)))
    return replace(route, visits=visits, reloads=reloads)


def has_left(route: Route, now: float | None) -> bool:
    """Whether it records a past, in a plan that was made at `now`."""
    if now is not None and route.departure is not None and route.departure < now:
        return True
    if any(reload.stage for reload in route.reloads):
        return True
    return any(visit.stage or is_reported(visit) for visit in route.visits)


def is_reported(visit: Visit) -> bool:
    """Whether it has a report, or the figures that one has left behind."""
    return (
        visit.outcome is not None
        or visit.planned_start is not None
        or visit.actual_leave is not None
        or visit.actual_start is not None
        or visit.actual_arrival is not None
        or visit.retry
    )
