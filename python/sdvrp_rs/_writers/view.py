"""A priced plan as all its presentations see it."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from .._base.day_names import on_day
from .._base.errors import InputError
from .._base.notation import said_amount, said_money, said_time
from .._base.text import counted, figure
from .._model import fields as f
from .._model.instance import Instance, clock_of, stops_of
from .._model.records import Customer, Depot, VehicleType, capacity_of
from .._plan.records import Cost, Plan, now_for
from .._plan.route import BreakTaken, Reload, RestTaken, Route, Visit, activities_of
from .._plan.words import label as label
from .._plan.words import stand_in_type, vehicle_name

# Distinct on white and in print; repeated when there are more routes.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#b0489b", "#b8860b", "#5a4fcf", "#c1272d", "#00838f", "#6b8e23", "#7f5539")
_LEAST_OVERTIME = 0.005
_COST_LABELS = {
    "driving": "time at the wheel",
    "fixed": "vehicles",
    "visit": "visits",
    "skipped": "skipped orders",
    "unpreferred": "unpreferred vehicles",
}


@dataclass(frozen=True)
class Stop:
    """A visit, a reload, a break or a rest. The last two have no place."""

    activity: str
    place: Customer | Depot | None
    trip: int
    arrival: float
    start: float
    leave: float
    load: float
    extra_load: Mapping[str, float]
    delivery: float = 0.0
    pickup: float = 0.0
    satisfaction: float = 1.0
    stage: str | None = None
    is_locked: bool = False
    is_former: bool = False
    """Whether the instance no longer has its place, of which only the id is then known."""
    report: Visit | None = None
    """The visit itself, if it was reported."""
    day: str | None = None

    @property
    def customer(self) -> Customer:
        assert isinstance(self.place, Customer)
        return self.place

    @property
    def wait(self) -> float:
        return max(self.start - self.arrival, 0.0)

    @property
    def remark(self) -> str:
        return ", ".join(filter(None, [self.state, "locked" if self.is_locked else None]))

    @property
    def basis(self) -> str | None:
        """How it is known to have begun."""
        if self.stage != "done":
            return None
        is_reported = self.report and (self.report.outcome or self.report.actual_start is not None)
        return "reported" if is_reported else "assumed"

    @property
    def as_planned(self) -> Stop:
        """With the amounts that it had before any report."""
        if self.report is None:
            return self
        return replace(self, delivery=self.report.planned_delivery or 0, pickup=self.report.planned_pickup or 0)

    @property
    def has_failed(self) -> bool:
        return bool(self.report and self.report.outcome == "failed")

    @property
    def state(self) -> str | None:
        """In words, such as "assumed done" or "reported failed: nobody home"."""
        report = self.report
        if report is None or self.basis != "reported":
            return "assumed done" if self.basis else self.stage
        words = f"reported {report.outcome or 'begun'}"
        if report.outcome in ("partial", "failed"):
            words += f" (was to {amounts(self.as_planned.delivery, self.as_planned.pickup)})"
        if report.retry:
            words += ", to be tried again"
        return f"{words}: {report.note}" if report.note else words

    @property
    def title(self) -> str:
        if self.place is None:
            return self.activity.capitalize()
        return f"Reload at {label(self.place)}" if self.activity == "reload" else label(self.place)


@dataclass(frozen=True)
class RouteView:
    number: int
    vehicle: VehicleType
    vehicle_number: int
    vehicle_name: str
    origin: Depot
    destination: Depot | None
    is_down: bool
    departure: float
    end: float
    distance: float
    driving: float
    cost: float
    first_load: float
    first_extra_load: Mapping[str, float]
    schedule: list[Stop]
    """Visits, reloads, breaks and rests, in order."""
    day: str | None = None

    @cached_property
    def stops(self) -> list[Stop]:
        """The visits alone."""
        return [stop for stop in self.schedule if stop.activity == "visit"]

    @property
    def placed_stops(self) -> list[tuple[int, Stop]]:
        """The visits that a map can show, each with its number."""
        return [(number, stop) for number, stop in enumerate(self.stops, 1) if not stop.is_former]

    @property
    def trips(self) -> int:
        return self.schedule[-1].trip if self.schedule else 1

    def depot_of(self, trip: int) -> Depot | Customer:
        return [self.origin, *(stop.place for stop in self.schedule if stop.activity == "reload" and stop.place)][
            trip - 1
        ]

    @property
    def ending(self) -> str:
        """Where it ends, after the word "ends"."""
        if self.is_down:
            return "out of service"
        return f"at {self.destination.id}" if self.destination else "at its last stop"

    @property
    def overtime(self) -> float:
        begins = self.vehicle.overtime_after
        return 0.0 if begins is None else max(self.end - self.departure - begins, 0.0)

    def hours(self, is_clock: bool) -> list[str]:
        """Its time at the wheel and its overtime, where its vehicle's rules count them."""
        counts_driving = self.vehicle.rest or self.vehicle.driving_cost or self.vehicle.max_driving is not None
        at_wheel = [f"{time_span(self.driving, is_clock)} at the wheel"] * bool(counts_driving)
        return at_wheel + [f"{time_span(self.overtime, is_clock)} of overtime"] * (self.overtime > _LEAST_OVERTIME)

    @property
    def colour(self) -> str:
        return COLOURS[(self.number - 1) % len(COLOURS)]

    @property
    def fill(self) -> float:
        """The peak load as a share of the capacity, in the measure where that is greatest."""
        extra_loads = [self.first_extra_load, *(stop.extra_load for stop in self.schedule)]
        shares = [
            loads.get(name, 0) / most
            for name, most in self.vehicle.extra_capacity.items()
            if most
            for loads in extra_loads
        ]
        return max(
            [max([self.first_load, *(stop.load for stop in self.schedule)]) / capacity_of(self.vehicle), *shares]
        )

    @property
    def path(self) -> list[Depot | Customer]:
        places = [self.origin, *(stop.place for stop in self.schedule if not stop.is_former), self.destination]
        return [place for place in places if place]


def instance_of(plan: Plan) -> Instance:
    if plan.instance is None:
        raise InputError("this plan has no instance yet; use check(instance, plan) instead")
    return plan.instance


def routes_of(plan: Plan) -> list[RouteView]:
    instance = instance_of(plan)
    places: dict[str | None, Any] = {stop.id: stop for stop in stops_of(instance)}
    kinds, routes = {kind.id: kind for kind in instance.vehicle_types}, []
    costs = dict(enumerate(plan._route_costs))
    for index, route in enumerate(plan.routes):
        peak = max([route.load or 0, *(at.load for at in activities_of(route))])
        kind = kinds.get(route.vehicle_type) or stand_in_type(route.vehicle_type, peak or 1)
        origin = places[kind.depot or instance.depots[0].id]
        routes.append(
            RouteView(
                number=route.number or index + 1,
                vehicle=kind,
                vehicle_number=route.vehicle or 1,
                vehicle_name=vehicle_name(kind, route.vehicle or 1, len(kinds)),
                origin=origin,
                destination=places[kind.end_depot or origin.id] if kind.returns and not route.down else None,
                is_down=route.down,
                departure=route.departure or 0,
                end=route.end or 0,
                distance=route.distance or 0,
                driving=route.driving or 0,
                cost=costs.get(index, math.nan),
                first_load=route.load or 0,
                first_extra_load=route.extra_load or {},
                schedule=_schedule(route, places, now_for(plan, route)),
                day=route.day,
            )
        )
    return routes


def _schedule(route: Route, places: dict[str | None, Any], now: float | None) -> list[Stop]:
    stops, trip = list[Stop](), 1
    for at in activities_of(route):
        trip += isinstance(at, Reload)
        figures = trip, at.arrival, at.start, at.leave, at.load, at.extra_load or {}
        name, kind = (at.depot, Depot) if isinstance(at, Reload) else (at.customer, Customer)
        is_former = not isinstance(places.get(name), kind)
        place = kind(name) if is_former else places[name]
        if isinstance(at, Reload):
            stops.append(Stop("reload", place, *figures, stage=at.stage, is_former=is_former))
        else:
            state = at.stage, at.locked, is_former, at if at.planned_start is not None else None, route.day
            stops.append(Stop("visit", place, *figures, at.delivery, at.pickup, at.satisfaction, *state))
    halts: list[BreakTaken | RestTaken] = [*route.breaks, *route.rests]
    for taken in halts:
        activity = "rest" if isinstance(taken, RestTaken) else "break"
        start, stage = taken.start, "done" if now is not None and taken.start < now else None
        # Its middle tells its place whatever the rounding at either end.
        position = sum(stop.start < (start + taken.end) / 2 for stop in stops)
        before = stops[position - 1] if position else None
        cargo = (before.load, before.extra_load) if before else (route.load or 0, route.extra_load or {})
        stops.insert(
            position, Stop(activity, None, before.trip if before else 1, start, start, taken.end, *cargo, stage=stage)
        )
    return stops


def splits_of(routes: list[RouteView]) -> dict[str, list[tuple[int, Stop]]]:
    """For each split customer, its (route number, stop) pairs."""
    receivers = {stop.customer.deliver_to for route in routes for stop in route.stops}
    visits, splits = defaultdict(list), defaultdict[str, list[tuple[int, Stop]]](list)
    for route in routes:
        for stop in (stop for stop in route.stops if not stop.is_former and not stop.has_failed):
            has_an_order_a_day = stop.customer.frequency > 1 or stop.customer.id in receivers
            visits[stop.customer.id, route.day if has_an_order_a_day else None].append((route.number, stop))
    for (customer, _), shares in visits.items():
        if len(shares) > 1:
            splits[customer] += shares
    return dict(splits)


def is_split_on(day: str | None, shares: Sequence[tuple[int, Stop]] | None) -> bool:
    """Whether any of a customer's `shares`, if it has them, is on that day."""
    return any(stop.day == day for _, stop in shares or ())


def amounts(delivery: float, pickup: float) -> str:
    parts = [f"{verb} {said_amount(amount)}" for verb, amount in (("deliver", delivery), ("pick up", pickup)) if amount]
    return " and ".join(parts) or "call"


def load_text(load: float, extra_load: Mapping[str, float]) -> str:
    further = ", ".join(f"{measure} {figure(amount, 3)}" for measure, amount in extra_load.items())
    return said_amount(load) + (f" ({further})" if further else "")


def time_span(time: float, is_clock: bool) -> str:
    return f"{figure(time, 0)} min" if is_clock else figure(time, 2)


def pieces(instance: Instance, stop: Stop) -> str:
    """What a visit moves in the measure that orders are split by, in brackets."""
    customer, measure = stop.customer, instance.rules.split_by or ""
    counts = [
        figure(extra[measure] * share / ordered, 2)
        for share, ordered, extra in (
            (stop.delivery, customer.delivery, customer.extra_delivery),
            (stop.pickup, customer.pickup, customer.extra_pickup),
        )
        if share and ordered and extra.get(measure)
    ]
    return f" ({measure} {' and '.join(counts)})" if counts else ""


def with_priority(instance: Instance, ids: Iterable[str]) -> Iterator[str]:
    """For each customer, a remark on its priority, if the instance has any."""
    priorities = {customer.id: customer.priority for customer in instance.customers}
    has_any = any(priorities.values())
    return (f", priority {priorities[name]}" * has_any for name in ids)


def balance(plan: Plan) -> list[str]:
    """Empty unless it was balanced."""
    if plan._cheapest is None:
        return []
    cost, is_clock = plan._cheapest.cost, instance_of(plan).clock

    def days(durations: Sequence[float]) -> str:
        longest, shortest = (time_span(pick(durations, default=0), is_clock) for pick in (max, min))
        in_use = counted(len(durations), "route" if plan.days else "vehicle")
        return f"the longest day is {longest} and the shortest {shortest}, on {in_use}"

    price = round(plan.cost.total - cost, 2) + 0.0
    return [
        f"in the cheapest plan found, at {said_money(cost)}, {days(plan._cheapest.durations)}",
        f"in this plan, {days([route.end - route.departure for route in plan.routes])}",
        f"the price of that is {said_money(price)}" + (f", or {price / cost:.1%}" if cost else ""),
    ]


def margin(plan: Plan) -> list[str]:
    """Empty unless it has one."""
    if not plan.margin:
        return []
    aim = f"visits start at least {time_span(plan.margin, instance_of(plan).clock)} before their windows close"
    return [f"{aim}, except these", *plan._margin_misses] if plan._margin_misses else [aim]


def has_past(plan: Plan) -> bool:
    return plan.now is not None or any(visit.stage for route in plan.routes for visit in route.visits)


def cost_parts(cost: Cost) -> list[tuple[str, float]]:
    return [(_COST_LABELS.get(name, name), value) for name in f.names_of(Cost)[1:] if (value := getattr(cost, name))]


def changes(plan: Plan) -> list[str]:
    """Empty unless it went on from another plan."""
    if plan._changes is None:
        return []
    (earlier, lines), now = plan._changes, plan.now
    when = (
        "" if now is None else f"planned again{on_day(plan.today)} at {said_time(now, clock_of(instance_of(plan)))}; "
    )
    return [when + change_of_cost(earlier, plan.cost.total), *(lines or ["no stop moved"])]


def change_of_cost(before: float, after: float) -> str:
    return f"the cost went from {said_money(before)} to {said_money(after)} ({said_money(after - before, True)})"


def vehicles_down(plan: Plan) -> list[str]:
    kinds = {kind.id: kind for kind in instance_of(plan).vehicle_types}
    down = (route for route in (*plan.routes, *plan.idle) if route.down)
    return [
        vehicle_name(kinds.get(r.vehicle_type) or stand_in_type(r.vehicle_type), r.vehicle, len(kinds)) + on_day(r.day)
        for r in down
    ]


def status(plan: Plan) -> str:
    broken = sum(violation.rule != "unserved" for violation in plan.violations)
    faults = [f"{counted(len(plan.unserved), 'customer')} not served in full"] if plan.unserved else []
    if faults := faults + ([f"{counted(broken, 'broken rule')}"] if broken else []):
        return ", ".join(faults)
    if plan.optimal:
        return "proven optimal"
    if plan.gap is not None:
        return f"not proven optimal: lower bound {figure(plan.bound or 0, 4)}, gap {plan.gap:.2%}"
    return "complete and valid"


def distance_unit(instance: Instance) -> str:
    """With a space before it, if it is known."""
    return " km" if instance._roads or (instance.depots[0].lat is not None and instance.travel.distance is None) else ""


def key_figures(plan: Plan, routes: list[RouteView]) -> dict[str, str]:
    instance, stops = instance_of(plan), [stop for route in routes for stop in route.stops]
    figures = {"Vehicles": str(len(routes)), "Visits": str(len(stops))}
    if plan.days:
        vehicles = {(route.vehicle.id, route.vehicle_number) for route in routes}
        figures = {"Routes": str(len(routes))} | figures | {"Vehicles": str(len(vehicles))}
    bases = Counter(stop.basis for stop in stops)
    if bases["reported"] or bases["assumed"]:
        figures |= {"Reported": str(bases["reported"]), "Assumed done": str(bases["assumed"])}
    stops = [stop for stop in stops if not stop.has_failed]
    if (trips := sum(route.trips for route in routes)) > len(routes):
        figures["Trips"] = str(trips)
    if preferring := [
        route.vehicle.id in stop.customer.preferred_vehicles
        for route in routes
        for stop in route.stops
        if stop.customer.preferred_vehicles is not None
    ]:
        figures["By a preferred vehicle"] = f"{sum(preferring)} of {len(preferring)}"
    figures["Distance"] = figure(plan.distance, 2) + distance_unit(instance)
    if stops:
        figures["Mean fill"] = f"{sum(route.fill for route in routes) / len(routes):.0%}"
        figures["Mean satisfaction"] = f"{plan.satisfaction:.0%}"
        figures["Least satisfaction"] = f"{min(stop.satisfaction for stop in stops):.0%}"
    return figures
