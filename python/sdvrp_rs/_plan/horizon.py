"""Putting a plan, its instance and a time that someone gives on one horizon of days."""

from __future__ import annotations

import datetime as dt
import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace

from .._base.clock import Time, read_stamp, readings_of
from .._base.dates import Clock
from .._base.day_names import WEEKDAYS, date_of, day_labels, days_meant_by, typed_day, weekday_of
from .._base.errors import InputError, quote
from .._base.text import DAY
from .._model.instance import Instance
from .._model.records import Customer
from .records import Cost, Plan, now_for
from .route import Route, Visit

_NAME = rf"(?:\d{{4}}-\d\d-\d\d|{'|'.join(WEEKDAYS)})"
_DAYS_IN_AN_ID = re.compile(f" {_NAME}(?: to {_NAME})?$")
_DAY_AND_TIME = re.compile(r"(?:day\s+)?(.+?)[\s,]+(\d[\d:.]*\s*(?:[ap]\.?m\.?)?(?:\s*\+\d+d)?)", re.I)


def day_and_time(instance: Instance, plan: Plan, now: Time) -> tuple[str, Time]:
    """The day that `now` names, and its time of day. Without a day, it is that of the plan's own `now`."""
    days = _all_days(instance, plan)
    if isinstance(now, dt.date) and not isinstance(now, dt.datetime):
        now = now.isoformat()
    text = now.strip() if isinstance(now, str) else ""
    if text and not text.isdecimal() and (days_meant_by(text, days) or weekday_of(text) is not None):
        return _moment_on(text, dt.time(), days)
    stamp = read_stamp(now)
    if stamp and stamp.date:
        date = next((own for own in readings_of(stamp.date) if own.isoformat() in days), readings_of(stamp.date)[0])
        minutes = stamp.minutes
        if stamp.offset is not None:
            clock = Clock(True, date.isoformat(), instance.time_zone)
            later_days, minutes = divmod(clock.wall(clock.minutes(stamp._replace(date=date))), DAY)
            date += dt.timedelta(days=later_days)
        return _moment_on(date.isoformat(), dt.timedelta(minutes=minutes), days)
    if not stamp and isinstance(now, str) and (match := _DAY_AND_TIME.fullmatch(now.strip())):
        return _moment_on(match[1], match[2], days)
    if plan.today is None and len(days) > 1:
        raise InputError(f"now needs its day, like {quote(days[1] + ' 11:00')}, since there are several days")
    return plan.today or days[0], now


def _moment_on(day: str, time: Time, days: Sequence[str]) -> tuple[str, Time]:
    """A time on a day that is not planned, such as one without orders, counts as the start of the next that is."""
    meant = days_meant_by(day, days)
    if len(meant) > 1:
        raise InputError(f"now is on {quote(day)}, which may be {' or '.join(meant)}; name the date")
    if meant:
        return meant[0], time
    weekday, weekdays = weekday_of(day), [own for own in map(weekday_of, days) if own is not None]
    later: list[str] = []
    if date_of(day) and all(map(date_of, days)):
        later = [own for own in days if own > day]
    elif weekday is not None and len(weekdays) == len(days) and weekdays == sorted(weekdays):
        later = [name for name, own in zip(days, weekdays, strict=True) if own > weekday]
    if not later:
        raise InputError(f"now is on {quote(day)}, but the days are {day_labels(days)}")
    return later[0], dt.time()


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
    if plan._listing and instance.days:
        plan = _changed(plan, lambda route: replace(route, day=route.day and typed_day(route.day, instance.days)))
    today = plan.today if now is None or not instance.days else day_and_time(instance, plan, now)[0]
    days = _all_days(instance, plan)
    if instance._has_dated_orders and days_of(plan):
        plan = _changed(plan, _OrderIds(instance, days[: days.index(today) + 1] if today in days else []).of_route)
    if not instance.days:
        return instance, _of_one_day(instance, plan) if days_of(plan) else plan
    if today in days:
        kept = [day for day in days if day in instance.days or days.index(day) <= days.index(today)]
        instance = instance if len(kept) == len(instance.days) else replace(instance, days=kept)
    if plan.now is not None and plan.today not in instance.days:
        raise InputError(f"the plan was made on {quote(plan.today)}, but the days are {day_labels(instance.days)}")
    return instance, replace(plan, days=instance.days)


def _of_one_day(instance: Instance, plan: Plan) -> Plan:
    days = days_of(plan)
    dates = [date.isoformat() for date in readings_of(instance.date)] if instance.date else []
    meant = days if len(days) == 1 else [day for date in dates for day in days_meant_by(date, days)]
    if len(meant) != 1:
        raise InputError(f"the plan is for several days ({day_labels(days)}), but the instance has none of them")
    now = now_for(plan, Route(day=meant[0]))
    of_day = _changed(plan, lambda route: replace(route, day=None) if route.day == meant[0] else None)
    idle = [replace(route, day=None) for route in plan.idle if route.day == meant[0]]
    if now is not None and plan.today != meant[0]:
        now = max((route.end or 0 for route in of_day.routes), default=0) + 1
    return replace(of_day, idle=idle, now=now, days=(), today=None, cost=Cost())


class _OrderIds:
    """In a table of dated orders, one is "Inn" if it is its customer's only order, and else "Inn Tue". So its id
    changes when other rows come or go. A visit belongs to the order that its customer has on its day."""

    def __init__(self, instance: Instance, begun_days: Sequence[str]) -> None:
        self._begun_days, self._orders = begun_days, defaultdict[str, list[Customer]](list)
        self._by_id = {customer.id: customer for customer in instance.customers}
        for customer in instance.customers:
            self._orders[_DAYS_IN_AN_ID.sub("", customer.id)].append(customer)

    def of_route(self, route: Route) -> Route:
        return replace(route, visits=[replace(visit, customer=self._of(visit, route.day)) for visit in route.visits])

    def _of(self, visit: Visit, day: str | None) -> str:
        def is_on_that_day(order: Customer) -> bool:
            return order.days is None or day in order.days

        own = self._by_id.get(visit.customer)
        if own and (is_on_that_day(own) or not (visit.stage or visit.outcome or day in self._begun_days)):
            return own.id
        orders = [order.id for order in self._orders[_DAYS_IN_AN_ID.sub("", visit.customer)] if is_on_that_day(order)]
        # A visit that is past, and whose order has gone, must not pass for a new order of its customer.
        return orders[0] if len(orders) == 1 else f"{visit.customer} {day}" if own else visit.customer


def _changed(plan: Plan, change: Callable[[Route], Route | None]) -> Plan:
    """The plan with a change to each route. None leaves a route out."""
    listing = plan._listing
    if listing:
        timed = tuple(each._replace(route=route) for each in listing.routes if (route := change(each.route)))
        listing = listing._replace(untimed=tuple(filter(None, map(change, listing.untimed))), routes=timed)
    return replace(plan, routes=list(filter(None, map(change, plan.routes))), _listing=listing)
