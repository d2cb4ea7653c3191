"""What the server asks of a worker as one day follows another."""

from __future__ import annotations

import datetime as dt
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ...._base.interface import InputError, counted, day_label, quote
from ...._plan.interface import Plan, Visit, activities_of
from ...._readers.interface import READING_OPTIONS, Amendments, Memory
from ...._writers.interface import leftovers_of, share_of_week
from ...tasks import Context
from ..records import Day, Facts, Standing, Version, packed, unpacked
from .dates import dates_of_days, on_or_after
from .open_day import OpenDay, working_on
from .refitting import refitted
from .reporting import closed
from .retiming import untimed

_OF_THE_READING = ("memory", "goes_by_accounts")
_WORTH_OF_THE_USUAL_DRIVER = 0.15
"""As a share of what a visit cost on the day before."""


def with_memory(context: Context, version: Version, memory: bytes) -> Version:
    return version._replace(inheritance=packed({"memory": unpacked(memory), "goes_by_accounts": True}))


def size_of(context: Context, memory: bytes) -> dict[str, int]:
    own = Memory.parse(unpacked(memory))
    customers = {entry.values["id"] for entry in own.book.customers} | own.typed.customers.keys()
    kinds = {entry.values["id"] for entry in own.book.vehicles} | own.typed.vehicles.keys()
    return {"customers": len(customers), "vehicle_types": len(kinds)}


def remembered(context: Context, memory: bytes, day: Day, earlier: bytes, is_new_file: bool) -> bytes | None:
    """The memory with what a day has said since its `earlier` amendments. None if that day cannot be read."""
    with working_on(context, day) as own:
        if own.workday.instance is None:
            return None
        later = own.workday.remembered_in(Memory.parse(unpacked(memory)), Amendments(**unpacked(earlier)), is_new_file)
        return packed(later.content())


def dated(context: Context, day: Day, fallback: dt.date) -> Version:
    """With the date of its orders, or else the `fallback`. A day that cannot be read yet may stay without."""
    with working_on(context, day) as own:
        version = own.settled()
        if version.facts.date or own.workday.instance is None:
            return version
        first = (*own.instance.days, own.instance.date)[0]
        date = on_or_after(fallback, first or "").isoformat()
        if own.workday.book and not own.instance.days:
            typed = own.workday.own.with_text("options", "date", None, date)
            version = own.with_version(version._replace(amendments=packed(vars(typed)))).settled()
        return version._replace(facts=version.facts._replace(date=date))


def adopted(context: Context, day: Day) -> Version:
    """Its routes get their drivers' names, which links go by."""
    version = dated(context, day, dt.date.today())._replace(label="Remembered this day", notes=())
    with working_on(context, day._replace(version=version)) as own:
        return own.with_plan(own.plan, own.plan).version if version.plan and own.workday.instance else version


def left_by(context: Context, day: Day, takes_leftovers: bool) -> bytes:
    """What a day passes on to the next."""
    with working_on(context, day) as own:
        content: dict[str, Any] = {"unpreferred_cost": own.workday.inheritance.unpreferred_cost}
        name = day_label(own.facts.date or "the day before")
        if day.version.plan is None and (unplanned := _own_orders(own)):
            content["notice"] = (
                f"{name} was never planned, so its own {counted(unplanned, 'order')} did not come over; "
                "to take them along, give them a later date there"
            )
        if day.version.plan and (visits := sum(len(route.visits) for route in own.plan.routes)):
            cost = own.plan.cost
            price = _WORTH_OF_THE_USUAL_DRIVER * (cost.total - cost.unpreferred - cost.skipped) / visits
            content["unpreferred_cost"] = float(f"{price:.2g}")
        if takes_leftovers:
            done = closed(own).done if day.version.plan else None
            left = None if done is None else (*done.unserved, *done.skipped)
            content["leftovers"] = leftovers_of(own.workday, left, name).content()
        return packed(content)


def _own_orders(day: OpenDay) -> int:
    rows = (row for row in day.workday.rows if row.origin != "carried" and not row.entry.values.get("cancelled"))
    return sum(row.key in day.workday.stop_of_row for row in rows)


def with_inheritance(
    context: Context, day: Day, left: bytes, usual_vehicles: Mapping[str, str], memory: bytes | None
) -> Version:
    """Without a `memory`, it keeps the one that it has."""
    kept = {name: own for name, own in unpacked(day.version.inheritance).items() if name in _OF_THE_READING}
    kept |= {} if memory is None else {"memory": unpacked(memory)}
    inheritance = packed({**kept, "usual_vehicles": usual_vehicles, **unpacked(left)})
    with working_on(context, day) as own:
        changed = own.with_version(day.version._replace(inheritance=inheritance, notes=()))
        if day.is_handed_out:
            changed.opened.require_readable()
        return refitted(own, changed).version


def day_of_week(context: Context, week: Day, name: str, memory: bytes | None) -> Day:
    """One of a week's days as a day of its own, with the routes that the week has for it."""
    with working_on(context, week) as own:
        if name not in own.instance.days:
            raise InputError(f"{quote(name)} is none of this plan's days")
        date = dates_of_days(own)[name]
        share = share_of_week(own.workday, own.plan, name, date)
        version = Version(
            f"Started {day_label(name)}",
            facts=Facts(date=date, is_example=week.version.facts.is_example),
            amendments=packed(vars(_typed_for_a_day(own, date, is_remembered=memory is not None))),
            found=own.opened.found,
        )
        version = version if memory is None else with_memory(context, version, memory)
        standing = Standing(is_remembered=memory is not None, week=week.standing.id)
        day = OpenDay(
            Day(week.file_name.rpartition(".")[0] or week.file_name, share.content, version, {}, standing),
            context.roads,
        )
        day.opened.require_readable()
        rows = [row for row in day.workday.rows if row.origin == "file"]
        ids = {stop: day.workday.stop_of_row.get(row.key, stop) for stop, row in zip(share.stops, rows, strict=True)}
        return _with_routes_of(own, name, day, ids).day


def _typed_for_a_day(week: OpenDay, date: str, is_remembered: bool) -> Amendments:
    """The day's file has the week's orders as they were amended, but no units."""
    typed, notation = week.workday.typed, week.workday.notation
    units = {"goods": notation.goods, "distance": notation.distance, "currency": notation.currency}
    display = typed.display if is_remembered else units | {"clock": "12" if notation.has_am_and_pm else "24"}
    if week.workday.book is None:
        return Amendments(display=display)
    options = {name: text for name, text in typed.options.items() if name not in ("days", *READING_OPTIONS)}
    return replace(
        typed,
        options=options | {"date": date},
        display=display,
        columns={},
        orders={},
        stops={},
        added={},
        cancelled={},
    )


def _with_routes_of(week: OpenDay, name: str, day: OpenDay, ids: Mapping[str, str]) -> OpenDay:
    """The `ids` are those of the day's stops, by the week's."""
    routes, departures = [], {}
    for number, route in enumerate((route for route in week.plan.routes if route.day == name), 1):
        stops = (
            replace(at, customer=ids.get(at.customer, at.customer)) if isinstance(at, Visit) else at
            for at in activities_of(route)
        )
        kept = [at for at in stops if not isinstance(at, Visit) or at.customer in day.opened.customers]
        vehicle = f"{route.vehicle_type}/{route.vehicle}"
        if (time := week.version.facts.departures.get(f"{vehicle}@{name}")) is not None:
            departures[vehicle] = time
        routes.append(replace(untimed(route, kept), number=number, day=None, departure=departures.get(vehicle)))
    pins = {
        ids.get(stop, stop): texts
        for stop, texts in week.workday.typed.stops.items()
        if stop in ids and ids[stop] in day.opened.customers
    }
    typed = replace(day.workday.own, stops=pins)
    facts = day.version.facts._replace(departures=departures)
    day = day.with_version(day.version._replace(facts=facts, amendments=packed(vars(typed))))
    return day.with_plan(Plan(routes=routes, margin=week.plan.margin), None)
