"""Putting a plan, its instance and a time that someone gives on one horizon of days."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Sequence
from dataclasses import replace

from .._base.clock import Time, read_stamp, readings_of
from .._base.dates import Clock
from .._base.day_names import date_of, day_labels, days_meant_by, weekday_of
from .._base.errors import InputError, quote
from .._base.text import DAY
from .._model.instance import Instance
from .records import Cost, Plan, now_for
from .route import Route

_DAY_AND_TIME = re.compile(r"(?:day\s+)?(.+?)[\s,]+(\d[\d:.]*\s*(?:[ap]\.?m\.?)?(?:\s*\+\d+d)?)", re.I)


def day_and_time(instance: Instance, plan: Plan, now: Time) -> tuple[str, Time]:
    """The day that `now` names, and its time of day. Without a day, it is that of the plan's own `now`."""
    days = _all_days(instance, plan)
    if isinstance(now, dt.date) and not isinstance(now, dt.datetime):
        now = now.isoformat()
    if isinstance(now, str) and days_meant_by(now.strip(), days) and not now.strip().isdecimal():
        return _day_named(now.strip(), days), dt.time()
    stamp = read_stamp(now)
    if stamp and stamp.date:
        date = next((own for own in readings_of(stamp.date) if own.isoformat() in days), readings_of(stamp.date)[0])
        minutes = stamp.minutes
        if stamp.offset is not None:
            clock = Clock(True, date.isoformat(), instance.time_zone)
            later_days, minutes = divmod(clock.wall(clock.minutes(stamp._replace(date=date))), DAY)
            date += dt.timedelta(days=later_days)
        return _day_named(date.isoformat(), days), dt.timedelta(minutes=minutes)
    if not stamp and isinstance(now, str) and (match := _DAY_AND_TIME.fullmatch(now.strip())):
        return _day_named(match[1], days), match[2]
    if plan.today is None and len(days) > 1:
        raise InputError(f"now needs its day, like {quote(days[1] + ' 11:00')}, since there are several days")
    return plan.today or days[0], now


def _day_named(text: str, days: Sequence[str]) -> str:
    meant = days_meant_by(text, days)
    if not meant:
        raise InputError(f"now is on {quote(text)}, but the days are {day_labels(days)}")
    if len(meant) > 1:
        raise InputError(f"now is on {quote(text)}, which may be {' or '.join(meant)}; name the date")
    return meant[0]


def _all_days(instance: Instance, plan: Plan) -> list[str]:
    """The instance's days, with those of the plan that it has lost, as where the rows of a past day were deleted."""
    days, gone = list(instance.days), [day for day in days_of(plan) if day not in instance.days]
    for key in (date_of, weekday_of):
        places = [key(day) for day in (*days, *gone)]
        if gone and None not in places and len(set(places)) == len(places) and sorted(days, key=key) == days:  # type: ignore[arg-type]
            return sorted([*days, *gone], key=key)  # type: ignore[arg-type]
    stated = days_of(plan)
    first = min((stated.index(day) for day in days if day in stated), default=0)
    return [*stated[:first], *days]


def days_of(plan: Plan) -> list[str]:
    """A plan that does not list its days has those of its routes."""
    if plan._vehicle_numbers is not None:
        return []
    return list(plan.days or dict.fromkeys(route.day for route in plan.routes if route.day is not None))


def on_one_horizon(instance: Instance, plan: Plan, now: Time | None) -> tuple[Instance, Plan]:
    """An instance gets back the days of the plan's past. One that has a single day takes the routes of its date."""
    if not instance.days:
        return instance, _of_one_day(instance, plan) if days_of(plan) else plan
    if plan._listing:
        plan = _with_routes(plan, [_with_typed_day(route, instance.days) for route in plan.routes])
    today = plan.today if now is None else day_and_time(instance, plan, now)[0]
    days = _all_days(instance, plan)
    if today in days:
        kept = [day for day in days if day in instance.days or days.index(day) <= days.index(today)]
        instance = instance if len(kept) == len(instance.days) else replace(instance, days=kept)
    if plan.now is not None and plan.today not in instance.days:
        raise InputError(f"the plan was made on {quote(plan.today)}, but the days are {day_labels(instance.days)}")
    return instance, replace(plan, days=instance.days)


def _with_typed_day(route: Route, days: Sequence[str]) -> Route:
    """In a stop list, a day may be spelt in another way, and a spreadsheet may have rewritten its date."""
    if route.day is None or route.day in days:
        return route
    stamp = read_stamp(f"{route.day} 00:00")
    spellings = [own.isoformat() for own in readings_of(stamp.date)] if stamp and stamp.date else []
    meant = [day for own in (*spellings, route.day.removesuffix(".0")) for day in days_meant_by(own, days)]
    return replace(route, day=meant[0]) if len(set(meant)) == 1 else route


def _of_one_day(instance: Instance, plan: Plan) -> Plan:
    days = days_of(plan)
    dates = [date.isoformat() for date in readings_of(instance.date)] if instance.date else []
    meant = days if len(days) == 1 else [day for date in dates for day in days_meant_by(date, days)]
    if len(meant) != 1:
        raise InputError(f"the plan is for several days ({day_labels(days)}), but the instance has none of them")
    now = now_for(plan, Route(day=meant[0]))
    routes = [replace(route, day=None) if route.day == meant[0] else None for route in plan.routes]
    idle = [replace(route, day=None) for route in plan.idle if route.day == meant[0]]
    if now is not None and plan.today != meant[0]:
        now = max((route.end or 0 for route in routes if route), default=0) + 1
    return replace(_with_routes(plan, routes), idle=idle, now=now, days=(), today=None, cost=Cost())


def _with_routes(plan: Plan, routes: Sequence[Route | None]) -> Plan:
    """The plan with another day, or with none, on each of its routes. None leaves a route out."""
    listing = plan._listing
    if listing and listing.untimed == plan.routes:
        pairs = zip(listing.routes, routes, strict=True)
        timed = tuple(each._replace(route=replace(each.route, day=route.day)) for each, route in pairs if route)
        listing = listing._replace(untimed=tuple(filter(None, routes)), routes=timed)
    return replace(plan, routes=list(filter(None, routes)), _listing=listing)
