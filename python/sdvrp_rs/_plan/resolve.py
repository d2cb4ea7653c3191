"""Any plan in the solver's units: its names resolved, and its amounts in ticks."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import zip_longest
from typing import Literal, NamedTuple

from .._base.day_names import day_labels
from .._base.errors import InputError, located, quote
from .._model.core_records import REST
from .._model.instance import Instance, by_own_rules
from .._model.units import Model, model_of
from .ids import with_ids
from .listed import ListedRoute
from .records import Plan, Violation, now_for
from .reports import ReportReader
from .route import Reload, Route, Visit, activities_of, has_left, is_reported
from .shares import Shares
from .stated import Identity, StatedActivity, StatedBreak, StatedPlan, StatedRoute, Update
from .validation import require_plan, validate
from .words import Words

Purpose = Literal["check", "retime", "replan"]


class Resolved(NamedTuple):
    plan: StatedPlan
    words: Words
    unknown: list[Violation]
    """One for each name that the instance lacks, and that is not part of the plan's past."""


def require_instance(instance: object) -> None:
    if not isinstance(instance, Instance):
        raise InputError(f"expected an Instance, such as read() returns, not {quote(instance)}")


def resolve(instance: Instance, plan: Plan, purpose: Purpose = "check") -> Resolved:
    """A check reads the records of the routes that have left. The other purposes read all, and a stop list's times."""
    require_instance(instance)
    require_plan(plan)
    if plan.now is not None or purpose == "retime":
        instance = by_own_rules(instance, "following a plan through its day")
    listed = [*_listed(instance, plan, purpose), *map(ListedRoute, plan.idle)]
    listed, on_unknown_days = _on_known_days(instance, listed, purpose)
    is_recorded = [purpose != "check" or has_left(each.route, now_for(plan, each.route)) for each in listed]
    for position, (each, has_record) in enumerate(zip(listed, is_recorded, strict=True), 1):
        validate(each.route, position, has_record)
    routes = [each.route for each in listed]
    model = _model_for(instance, routes, [route for route, own in zip(routes, is_recorded, strict=True) if own])
    resolver = _Resolver(Words(instance, model), routes, plan, purpose)
    stated = [resolver.route(*entry) for entry in zip(range(1, len(listed) + 1), listed, is_recorded, strict=True)]
    today = instance.days.index(plan.today) if plan.today in instance.days else 0
    unknown = [*on_unknown_days, *resolver.unknown]
    return Resolved(StatedPlan(stated, plan.now, plan.margin or 0.0, today), resolver.words, unknown)


def _on_known_days(
    instance: Instance, listed: list[ListedRoute], purpose: Purpose
) -> tuple[list[ListedRoute], list[Violation]]:
    """The routes on the instance's days, and a violation for each other one. A new plan serves their orders anew."""
    days, kept, unknown = instance.days, [], []
    for position, each in enumerate(listed, 1):
        route, name = each.route, f"route {each.route.number or position}"
        if route.day is None and len(days) > 1 and route.visits:
            raise InputError(f"{name} has no day, and the instance has {len(days)}")
        if not days or route.day is None or route.day in days:
            kept.append(each)
        elif purpose == "replan" and any(map(is_reported, route.visits)):
            raise InputError(f"{name} has reports, but its day {quote(route.day)} is none of {day_labels(days)}")
        elif route.visits:
            unknown.append(
                Violation(rule="unknown", message=f"{name} is on {quote(route.day)}, which is no day of the instance")
            )
    return kept, unknown


def _listed(instance: Instance, plan: Plan, purpose: Purpose) -> list[ListedRoute]:
    listing = plan._listing
    if listing and listing.fault and purpose != "check":
        raise InputError(listing.fault)
    if listing is None or purpose == "check" or listing.untimed != plan.routes:
        return [ListedRoute(route) for route in with_ids(instance, plan, plan.routes)]
    timed = []
    for each, own, route in zip(
        listing.routes, plan.routes, with_ids(instance, plan, [each.route for each in listing.routes]), strict=True
    ):
        # A program may have changed what plays no part in comparing routes.
        visits = [replace(visit, locked=mine.locked) for visit, mine in zip(route.visits, own.visits, strict=True)]
        timed.append(each._replace(route=replace(route, vehicle=own.vehicle, number=own.number, visits=visits)))
    return timed


def _model_for(instance: Instance, routes: Sequence[Route], recorded: Sequence[Route]) -> Model:
    """The instance's model, with ticks that are fine enough for the plan."""
    visits = [visit for route in routes for visit in route.visits]
    amounts = [amount for visit in visits for amount in (visit.delivery, visit.pickup) if amount]
    amounts += (amount for visit in visits for amount in (visit.planned_delivery, visit.planned_pickup) if amount)
    loads = {abs(at.load or 0) for route in recorded for at in (route, *activities_of(route))}
    model = model_of(instance, (round(amount, 9) for amount in (*amounts, *loads)))
    if (total := math.fsum(amounts) + max(loads, default=0)) * model.scale > 1 << 62:
        raise InputError(f"the plan's amounts total {quote(total)}: too many digits to add exactly")
    return model


class _Resolver:
    def __init__(self, words: Words, routes: Sequence[Route], plan: Plan, purpose: Purpose) -> None:
        self.words, self.unknown = words, list[Violation]()
        self._model, self._plan, self._is_followed = words.model, plan, purpose == "replan"
        self._shares = Shares(words.model, routes)
        self._reports = ReportReader(words, self._shares)
        self._type_of = {kind.id: index for index, kind in enumerate(words.instance.vehicle_types)}

    def route(self, position: int, listed: ListedRoute, is_recorded: bool) -> StatedRoute:
        route, model, now = listed.route, self._model, now_for(self._plan, listed.route)
        has_past = has_left(route, now)

        def lacks(what: str, customer: str | None = None) -> None:
            message = f"route {route.number or position} {what}"
            self.unknown.append(Violation(rule="unknown", message=message, route=position, customer=customer))

        if route.vehicle_type is None and len(self._type_of) > 1 and route.visits:
            raise InputError(f"route {position} has no vehicle_type, and the instance has {len(self._type_of)}")
        kind = self._type_of.get(route.vehicle_type or "", 0)
        if route.vehicle_type not in (None, *self._type_of):
            if self._is_followed or (route.down and has_past) or (route.vehicle and not activities_of(route)):
                kind = self.words.gone_type(route.vehicle_type)
            else:
                lacks(f"has vehicle type {quote(route.vehicle_type)}, which the instance lacks")
        vehicle, activities = model.vehicles[kind if kind < len(model.vehicles) else 0], []
        stops = activities_of(route)
        for before, (at, update) in zip((route, *stops), zip_longest(stops, listed.updates), strict=False):
            is_reload = isinstance(at, Reload)
            name = at.depot if isinstance(at, Reload) else at.customer
            node = model.node_of.get(name, -1) if name is not None else (*vehicle.reload_depots, vehicle.start)[0]
            if node < 0 or (node < model.depots) != is_reload:
                if not (self._is_followed or at.stage or (isinstance(at, Visit) and at.outcome)):
                    if is_reload:
                        lacks(f"reloads at {quote(name)}, which is no depot of the instance")
                    else:
                        lacks(f"visits {quote(name)}, which is no customer of the instance", name)
                    continue
                node = self.words.former_stop(name)
            activity = self._activity(at, node, route.day, update, is_recorded)
            if isinstance(at, Visit) and is_recorded and is_reported(at):
                with located(f"route {route.number or position}, at {quote(name)}"):
                    activity = self._reports.attached(activity, at, route, self._ticks(before.load))
            elif update:
                with located(f"route {route.number or position}, at {quote(name)}"):
                    activity = activity._replace(update=self._reports.in_minutes(update, route, at.start))
            activities.append(activity)
        breaks = [StatedBreak(None, start) for start in listed.break_starts]
        for taken in route.breaks:
            is_past = has_past and taken.start is not None and now is not None and taken.start < now
            if taken.number <= vehicle.break_count or is_past or self._is_followed:
                breaks.append(StatedBreak(taken.number - 1, taken.start, taken.end if is_recorded else None))
            else:
                lacks(f"takes break {taken.number}, which its vehicle type lacks")
        for rest in sorted(route.rests, key=lambda rest: rest.start):
            if vehicle.rest or self._is_followed or (has_past and now is not None and rest.start < now):
                breaks.append(StatedBreak(REST, rest.start, rest.end if is_recorded else None))
            else:
                lacks("takes a rest, but its vehicle type has no rule for rests")
        day = self.words.instance.days.index(route.day) if route.day is not None else 0
        who = Identity(kind, route.vehicle, route.number, bool(route.down), day)
        stated = StatedRoute(who, activities if model.customers or is_recorded else [], route.departure, breaks)
        if not is_recorded:
            return stated
        return stated._replace(
            rates=route.rates and replace(route.rates, load_cost=route.rates.load_cost / model.scale),
            end=route.end,
            distance=route.distance,
            driving=route.driving,
            load=self._ticks(route.load),
            extra_load=self._by_measure(route.extra_load),
            rounding=listed.rounding,
            reports_every_stop=listed.reports_every_stop,
            awaits_reports=listed.awaits_reports,
        )

    def _activity(
        self, at: Visit | Reload, node: int, day: str | None, update: Update | None, is_recorded: bool
    ) -> StatedActivity:
        if isinstance(at, Reload):
            stated = StatedActivity(node, 0, 0, True, at.start)
        else:
            stated = StatedActivity(node, *self._shares.of(node, at, day), False, at.start, bool(at.locked))
        if not is_recorded:
            return stated
        # A visit that has no leg comes from a release that recorded no penalties either.
        if isinstance(at, Visit) and at.driving is not None:
            stated = stated._replace(
                early=at.early, late=at.late, unpreferred=at.unpreferred, satisfaction=at.satisfaction
            )
        if isinstance(at, Visit) and at.deliver_to:
            stated = stated._replace(
                receiver=self._model.node_of.get(at.deliver_to) or self.words.former_stop(at.deliver_to)
            )
        return stated._replace(
            stage=at.stage,
            distance=at.distance,
            driving=at.driving,
            arrival=at.arrival,
            leave=at.leave,
            load=self._ticks(at.load),
            extra_load=self._by_measure(at.extra_load),
            update=update,
        )

    def _ticks(self, amount: float | None) -> int | None:
        return None if amount is None else round(amount * self._model.scale)

    def _by_measure(self, loads: Mapping[str, float] | None) -> list[float] | None:
        measures = self._model.measures
        return [loads[name] for name in measures] if loads and loads.keys() >= set(measures) else None
