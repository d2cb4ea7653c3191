"""Putting a plan, its instance and a time that someone gives on one clock."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from .._base.clock import ClockTime, Stamp, Time, option_minutes, read_stamp
from .._base.dates import EVE, Clock
from .._base.errors import InputError, located, quote, warn
from .._base.notation import said_time
from .._base.text import DAY, moment
from .._model import fields as f
from .._model.instance import PARTS, Instance, clock_of
from .._model.times import with_times
from .horizon import day_and_time, on_one_horizon
from .listed import ListedRoute
from .records import Plan
from .route import ACTUAL_TIMES, Route, activities_of
from .validation import require_plan

Change = Callable[[float], float]
_TIMES = ("departure", "end", "arrival", "start", "leave", "planned_start", "planned_leave", *ACTUAL_TIMES)
_WEEK = 7 * DAY
_REACH = DAY / 2
"""How far from its route's own times a report can be."""


class Span(NamedTuple):
    first: float
    last: float

    @classmethod
    def of(cls, routes: Sequence[Route], *further: float | None) -> Span | None:
        """None if they state no time."""
        stated = [time for route in routes for time in (route.departure, route.end)]
        stated += (at.start for route in routes for at in activities_of(route))
        times = [time for time in (*stated, *further) if isinstance(time, int | float)]
        return cls(min(times), max(times)) if times else None


def span_of(plan: Plan) -> Span | None:
    listed = [each.route for each in plan._listing.routes] if plan._listing else []
    return Span.of([*plan.routes, *listed], plan.now)


class Now(NamedTuple):
    minutes: float
    day: int = 0
    """Its place among the instance's days."""


def now_of(instance: Instance, plan: Plan, now: Time) -> Now:
    if not instance.days:
        return Now(now_in_minutes(instance, plan, now))
    day, time = day_and_time(instance, plan, now)
    stamp = _stamp_of(instance, time, "now")
    return Now(stamp.minutes if isinstance(stamp, Stamp) else stamp, instance.days.index(day))


def now_in_minutes(instance: Instance, plan: Plan, now: Time) -> float:
    """A bare clock time is the occurrence that is nearest to the plan's own times."""
    stamp = _stamp_of(instance, now, "now")
    if not isinstance(stamp, Stamp):
        return stamp
    opens = min(depot.open for depot in instance.depots)
    span = span_of(plan) or Span(opens, max(opens, *(depot.close or 0 for depot in instance.depots)))
    clock = clock_of(instance)
    with located("now"):
        minutes = clock.nearest(stamp, *span, span.first if plan.now is None else plan.now + _REACH)
    if stamp.date and not span.first - _WEEK <= minutes <= span.last + _WEEK:
        raise InputError(f"now is on {stamp.date}, but the plan is for {instance.date}")
    if stamp.is_bare and minutes >= DAY > span.last:
        warn(
            f"now is taken as {moment(minutes, replace(clock, is_shown=True))}, after the plan has ended; "
            f"for the morning before it, write {moment(stamp.minutes, True)}+0d"
        )
    return float(f.any_number("now", minutes))


def reported_minutes(instance: Instance, route: Route, planned: float | None, time: Time, name: str) -> float:
    """The time of a report on a route, about an activity that was `planned` for then."""
    stamp, span = _stamp_of(instance, time, name), Span.of([route])
    if not isinstance(stamp, Stamp):
        minutes = stamp
    else:
        first, last = span or Span(0, 0)
        minutes = clock_of(instance).nearest(stamp, first, last, first if planned is None else planned)
    # A bare time is near by its nature. Plain numbers may be one of those again, or be in any unit.
    reach = _REACH if isinstance(stamp, Stamp) else DAY
    is_limited = not stamp.is_bare if isinstance(stamp, Stamp) else instance.clock
    is_before_its_day = span and minutes < min(span.first - EVE, 0)
    if span and is_limited and (is_before_its_day or not span.first - reach <= minutes <= span.last + reach):
        first_time, last_time = (said_time(own, clock_of(instance)) for own in span)
        said = said_time(minutes, replace(clock_of(instance), is_shown=True))
        raise InputError(f"{name} cannot be {said}, since the route runs from {first_time} to {last_time}")
    return minutes


def _stamp_of(instance: Instance, time: Time, name: str) -> Stamp | float:
    stamp = time.stamp if isinstance(time, ClockTime) else read_stamp(time)
    if stamp and instance._vroom:
        raise InputError(f"VROOM's times are in seconds, so {name} is a plain number of seconds, not {quote(time)}")
    if stamp:
        return stamp
    if (minutes := option_minutes(time)[0]) is None or isinstance(time, bool):
        raise InputError(f"{name} must be a number or a time such as 11:00, not {quote(time)}")
    is_hour = 0 < minutes <= 24 and (name == "now" or isinstance(time, str))
    if instance.clock and (is_hour or re.fullmatch(r"0\d[0-5]\d", str(time).strip())):
        raise InputError(f"{name} {quote(time)} is ambiguous beside clock times; write it like 11:00")
    return float(f.any_number(name, minutes))


def on_one_clock(instance: Instance, plan: Plan, now: Time | None = None) -> tuple[Instance, Plan]:
    """An instance that was not told its date or time zone takes the plan's, so that no time of that plan moves.

    A plan for another day that has no past is only a pattern, and keeps its times of day.
    """
    require_plan(plan)
    (instance, plan), has_now = on_one_horizon(instance, plan, now), now is not None
    if instance.days:
        return instance, plan
    own, theirs = clock_of(instance), Clock(instance.clock, plan.date, plan.time_zone)
    days = theirs.days_to(own.date) if own.date and own.dates and theirs.dates else 0
    span = span_of(plan) if days else None
    if days and not (has_now or plan.now is not None or (span and 0 < days * DAY <= span.last)):
        theirs = replace(theirs, date=own.date)
    inferred = instance._inferred
    is_date_open = own.date is None or bool(inferred and inferred.date == own.date and theirs.dates)
    is_zone_open = own.time_zone is None or bool(inferred and inferred.time_zone == own.time_zone)
    common = Clock(
        instance.clock,
        (theirs.date if is_date_open else None) or own.date,
        (theirs.time_zone if is_zone_open else None) or own.time_zone,
    )
    if days and theirs.date != own.date and not (span and -DAY <= days * DAY <= span.last + DAY / 2 and is_date_open):
        warn(f"the plan is for {theirs.date}, and the orders are for {own.date}; times count from {common.date}")
    if common != own:
        instance = _instance_on(instance, common)
    has_wall_times = bool(plan._listing and plan._listing.has_wall_times)
    zone = theirs.time_zone or (None if has_wall_times else common.time_zone)
    theirs = Clock(instance.clock, theirs.date if theirs.dates else common.date, zone)
    if common.dates and theirs != common:
        plan = _plan_with_times(plan, _conversion(theirs, common))
    return instance, replace(plan, date=common.date, time_zone=common.time_zone)


def _conversion(old: Clock, new: Clock) -> Change:
    """It keeps the instant if the old clock has a time zone, and otherwise the date and the time of day."""
    days = new.days_to(old.date or "")
    if not old.time_zone:
        return lambda time: new.elapsed(time + DAY * days)
    midnight = read_stamp(old.datetime(0))
    assert midnight
    shift = new.minutes(midnight._replace(date=old.date))
    return lambda time: time + shift


def _instance_on(instance: Instance, new: Clock) -> Instance:
    old, inferred, parts = clock_of(instance), instance._inferred, dict[str, Any]()

    def same_time_of_day(time: float) -> float:
        return new.elapsed(old.wall(time))

    # Other instances have elapsed minutes already, and only lacked the words for them.
    if inferred and instance.clock:
        for name in PARTS:
            change = _conversion(old, new) if name in inferred.dated else same_time_of_day
            parts[name] = [with_times(record, change) for record in getattr(instance, name)]
        # A depot that opens at minute zero has no hour of its own.
        depots = zip(parts["depots"], instance.depots, strict=True)
        parts["depots"] = [moved if depot.open else replace(moved, open=0) for moved, depot in depots]
        parts["travel"] = with_times(instance.travel, same_time_of_day)
    return replace(instance, date=new.date, time_zone=new.time_zone, **parts)


def _plan_with_times(plan: Plan, change: Change) -> Plan:
    def changed(record: Any) -> Any:
        names = (name for name in _TIMES if type(getattr(record, name, None)) in (int, float))
        fields = {name: change(getattr(record, name)) for name in names}
        for part in ("visits", "reloads", "breaks", "rests") if isinstance(record, Route) else ():
            fields[part] = list(map(changed, getattr(record, part)))  # type: ignore[assignment]
        return record._replace(**fields) if isinstance(record, tuple) else replace(record, **fields)  # type: ignore[attr-defined]

    def listed(each: ListedRoute) -> ListedRoute:
        updates = tuple(update and changed(update) for update in each.updates)
        return each._replace(
            route=changed(each.route), updates=updates, break_starts=tuple(map(change, each.break_starts))
        )

    listing = plan._listing
    if listing:
        untimed, routes = tuple(map(changed, listing.untimed)), tuple(map(listed, listing.routes))
        listing = listing._replace(untimed=untimed, routes=routes, has_wall_times=False)
    now = None if plan.now is None else change(plan.now)
    return replace(plan, routes=list(map(changed, plan.routes)), now=now, _listing=listing)
