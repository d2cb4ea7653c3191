"""The default engine, from nothing or from an earlier plan."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from .. import _core
from .._base.errors import InputError, quote, suggestion, warn
from .._base.findings import Remedy
from .._base.notation import said_time
from .._base.text import counted
from .._model.instance import Instance, clock_of
from .._model.units import model_of
from .._plan.clocks import Now
from .._plan.records import Plan
from .._plan.reports import vet_reports
from .._plan.resolve import resolve
from .._plan.route import Reload, Route, Visit
from .._plan.stated import Identity, StatedPlan
from .._plan.words import Words
from .run import Run, run_core


class Request(NamedTuple):
    """See rust/src/replan/mod.rs."""

    now: float | None
    change_cost: float
    down: list[Identity]
    today: int


def search(
    instance: Instance,
    run: Run,
    initial: Plan | None,
    now: Now | None = None,
    change_cost: float = 0,
    down: Iterable[str] = (),
) -> Plan:
    if initial is None:
        return run_core(Words(instance, model_of(instance)), run, "auto", _core.search)
    earlier, words, request = vetted_request(instance, initial, now, change_cost, down)
    return run_core(words, run, "auto", _core.replan, earlier, request, earlier=initial)


def vetted_request(
    instance: Instance, initial: Plan, now: Now | None, change_cost: float, down: Iterable[str]
) -> tuple[StatedPlan, Words, Request]:
    """What the core needs to plan again. It refuses all that a search would."""
    earlier, words, _ = resolve(instance, initial, "replan")
    minutes, today = now or (None, 0)
    request = Request(minutes, change_cost, [_vehicle(words, earlier, name) for name in down], today)
    if now is None and _has_new_outcomes(initial, earlier):
        raise InputError("the plan has new reports of visits, so pass ", Remedy("now"), " with the time as it is now")
    vet_reports(words, earlier, minutes, today)
    if now is not None:
        _vet_past(words, earlier, now)
    return earlier, words, request


def _has_new_outcomes(plan: Plan, stated: StatedPlan) -> bool:
    reports = (at.report for route in stated.routes for at in route.activities if at.report)
    if plan.now is None:
        return any(report.outcome or report.is_withdrawn for report in reports)
    return any(report.is_withdrawn or (report.outcome and report.planned_start is None) for report in reports)


def as_start(plan: Plan) -> Plan:
    """Its routes alone, with no past, locks or times to keep."""
    return Plan(
        routes=[
            Route(
                vehicle_type=route.vehicle_type,
                day=route.day,
                visits=[Visit(visit.customer, visit.delivery, visit.pickup) for visit in route.visits],
                reloads=[Reload(after=reload.after, depot=reload.depot) for reload in route.reloads],
            )
            for route in plan.routes
        ],
        _vehicle_numbers=plan._vehicle_numbers,
        _listing=plan._listing and plan._listing._replace(untimed=(), fault=None),
    )


def _vehicle(words: Words, earlier: StatedPlan, name: str) -> Identity:
    """From TYPE/NUMBER, or from the id of a type that has one vehicle."""
    ids = [kind.id for kind in words.types]
    if not isinstance(name, str):
        raise InputError(f"down: a vehicle is named like 'van/2', not {quote(name)}")
    kind, _, number = (name, "", "") if name in ids or "/" not in name else name.rpartition("/")
    if kind not in ids:
        raise InputError(f"down {quote(name)}: there is no vehicle type {quote(kind)}{suggestion(kind, ids)}")
    vehicle = ids.index(kind)
    count = words.types[vehicle].count
    if not number and count == 1:
        return Identity(vehicle, 1)
    if not (number.strip().isdecimal() and len(number) < 10 and int(number)):
        raise InputError(f"down {quote(name)}: say which vehicle of that type, from 1, like {quote(kind + '/1')}")
    own = [route.who for route in earlier.routes if route.who.vehicle == vehicle]
    if count is not None and int(number) > max(count, len(own), *(who.vehicle_number or 0 for who in own)):
        raise InputError(f"down {quote(name)}: the type {quote(kind)} has {counted(count, 'vehicle')}")
    return Identity(vehicle, int(number))


def _vet_past(words: Words, earlier: StatedPlan, now: Now) -> None:
    """Says where the past is not as well known as it seems."""

    def said(minutes: float, day: int) -> str:
        return said_time(minutes, clock_of(words.instance)) + words.on_day(day)

    if earlier.now is not None and (now.day, now.minutes) < (earlier.today, earlier.now):
        made_at = said(earlier.now, earlier.today)
        warn(f"the earlier plan was made at {made_at}; what it records after {said(*now)} is planned again")
    unpriced = {
        words.types[route.who.vehicle].id
        for route in earlier.routes
        if route.who.vehicle >= len(words.model.vehicles) and not route.rates and route.activities
        if (route.who.day, route.departure or 0) < (now.day, now.minutes)
    }
    for name in sorted(unpriced):
        warn(
            f"the earlier plan does not record what the type {quote(name)} costs, so its past is priced as for "
            f"{quote(words.types[0].id)}; keep it in the fleet with a count of 0, or use ",
            Remedy("down"),
        )
