"""Checking and pricing a whole plan in Python, with every fleet field."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import accumulate, groupby, pairwise
from typing import NamedTuple

from .._base.errors import InputError
from .._model.core_records import Activity, Node, Vehicle
from .._model.instance import Instance, by_own_rules
from .._model.units import Model
from .._plan.records import Plan
from .._plan.resolve import require_instance, resolve
from ._day_timing import TimedRoute, best_cost
from ._days import day_faults, is_split_over_days
from ._problem import INF, Problem, tolerance_for
from ._record import is_record, recorded_cost
from ._relations import relation_faults
from ._stated_timing import stated_timing_cost

_LENIENCY = 10
"""Stated times may be rounded, so they get this many tolerances."""


class Evaluation(NamedTuple):
    """`cost` is the total with the times that the plan states; `best_cost` with the best times for its routes."""

    cost: float
    best_cost: float
    faults: list[str]


def evaluate(instance: Instance, plan: Plan) -> Evaluation:
    """Prices a plan without the core. Times that it leaves out are chosen at least cost.

    A route that had left when the plan was made is priced from its own record, and only its loads are checked.
    A route under traffic or rests must state all its times, and no better ones are sought.
    """
    require_instance(instance)
    stated_plan, words, unknown = resolve(by_own_rules(instance, "the reference"), plan)
    model = words.model
    common, faults = Problem(model), [violation.message for violation in unknown]
    profiles, slack = (
        [Problem(replace(model, travel=travel)) for travel in model.profiles],
        _LENIENCY * common.tolerance,
    )
    cost = least_cost = 0.0
    faults += [*relation_faults(instance, plan), *day_faults(instance, plan)]
    shares: dict[int, dict[int, list[Activity]]] = {node: {} for node in model.customers}
    """By customer, and then by day."""
    routes = [route for route in stated_plan.routes if route.activities or is_record(route, stated_plan)]
    for number, source in enumerate(routes, 1):
        for at, activity in zip(source.activities, source.untimed, strict=True):
            # In a week, another day may make up for a visit that has failed.
            if at.node in shares and not (instance.days and at.report and at.report.outcome == "failed"):
                shares[at.node].setdefault(source.who.day, []).append(activity)
        if is_record(source, stated_plan):
            paid, own = recorded_cost(model, source)
            cost, least_cost = cost + paid, least_cost + paid
            faults += (f"route {number} {fault}" for fault in own)
            continue
        route = TimedRoute.of(model, source)
        vehicle = model.vehicles[route.vehicle]
        problem = common if vehicle.profile is None else profiles[vehicle.profile]
        trips = [
            list(trip) for is_trip, trip in groupby(route.activities, lambda activity: activity[0] in shares) if is_trip
        ]
        is_timed = route.departure is not None and route.starts and None not in route.starts
        stated = best = stated_timing_cost(problem, route, slack) if is_timed else INF
        haul = _haul_cost(problem, vehicle, route.activities) + _unpreferred_cost(model, route)
        if not (vehicle.rest or problem.model.travel.traffic):
            best = best_cost(problem, TimedRoute(route.vehicle, route.activities), slack)
            # Whatever is not stated, a break too, is chosen.
            if not is_timed or (stated == INF and None in route.breaks):
                stated = best_cost(problem, route, slack)
        elif not is_timed:
            raise InputError(f"route {number}: under traffic or rests, it needs its times; use check() first")
        if is_timed and vehicle.max_total_duration < INF:
            # A cheaper timing may take hours that the vehicle's other days need.
            best = stated
        own = ["breaks a rule of load, road or distance"] * (haul == INF) + ["breaks a rule of time"] * math.isinf(
            stated
        )
        faults += (f"route {number} {fault}" for fault in (*own, *_trip_faults(model, route, trips)))
        cost, least_cost = cost + haul + stated, least_cost + haul + best
    for (kind, _), used in Counter((own.who.vehicle, own.who.day) for own in routes if not own.who.is_down).items():
        if used > model.vehicles[kind].available:
            faults.append(f"too many vehicles of type {instance.vehicle_types[kind].id}")
    senders = {customer.deliver_to: customer for customer in instance.customers}
    for customer, (node, by_day) in zip(instance.customers, shares.items(), strict=True):
        order, sender, times = model.nodes[node], senders.get(customer.id, customer), list(by_day.values())
        if is_split_over_days(instance, sender):
            times = [[activity for activities in times for activity in activities]]
        times += [[]] * (sender.frequency - len(times))
        if not by_day and order.skip_cost < INF:
            cost, least_cost = cost + order.skip_cost, least_cost + order.skip_cost
        else:
            own = [fault for activities in times for fault in _share_faults(model, order, activities)]
            faults += (f"customer {customer.id} {fault}" for fault in dict.fromkeys(own))
    return Evaluation(cost, least_cost, faults)


def _loads(model: Model, activities: list[Activity], measure: int | None) -> list[float]:
    """On each leg, in the main measure or a further one."""

    def moved(activity: Activity, kind: int) -> float:
        extra = model.terms[model.nodes[activity[0]].terms].extra
        if measure is None or not extra:
            return activity[1 + kind] * (measure is None)
        order = extra[measure]
        amount, ticks = (order.pickup, order.pickup_ticks) if kind else (order.delivery, order.delivery_ticks)
        return amount * activity[1 + kind] / ticks if ticks else amount

    loads: list[float] = []
    for begins, ends in pairwise(
        [-1, *(at for at, activity in enumerate(activities) if activity[0] < model.depots), len(activities)]
    ):
        trip = activities[begins + 1 : ends]
        loaded = sum(moved(activity, 0) for activity in trip if model.nodes[activity[0]].receives_from is None)
        loads += accumulate((moved(activity, 1) - moved(activity, 0) for activity in trip), initial=loaded)
    return loads


def _haul_cost(problem: Problem, vehicle: Vehicle, activities: list[Activity]) -> float:
    model, loads = problem.model, _loads(problem.model, activities, None)
    lengths = [
        problem.distance[a][b]
        for a, b in pairwise([vehicle.start, *(activity[0] for activity in activities), vehicle.end])
    ]
    limited = [(max(_loads(model, activities, measure)), most) for measure, most in enumerate(vehicle.extra_capacity)]
    is_over = any(
        value > most + _LENIENCY * tolerance_for(most)
        for value, most in [*limited, (sum(lengths), vehicle.max_distance)]
    )
    if is_over or max(loads) > vehicle.capacity or INF in lengths:
        return INF
    rates = (vehicle.distance_cost + vehicle.fuel_cost + vehicle.load_cost * load for load in loads)
    visits = sum(activity[0] >= model.depots for activity in activities)
    return (
        vehicle.fixed_cost
        + model.visit_cost * visits
        + sum(r * length for r, length in zip(rates, lengths, strict=True))
    )


def _unpreferred_cost(model: Model, route: TimedRoute) -> float:
    choices = (model.terms[model.nodes[activity[0]].terms].preferred_vehicles for activity in route.activities)
    return model.unpreferred_cost * sum(not choice[route.vehicle] for choice in choices if choice)


def _trip_faults(model: Model, route: TimedRoute, trips: list[list[Activity]]) -> Iterator[str]:
    vehicle, reloads = (
        model.vehicles[route.vehicle],
        [activity[0] for activity in route.activities if activity[0] < model.depots],
    )
    if len(trips) != len(reloads) + 1 or len(trips) > vehicle.max_trips or not {*reloads} <= {*vehicle.reload_depots}:
        yield "makes a reload that it may not"
    if sum(map(len, trips)) > vehicle.max_stops:
        yield "has too many stops"
    for nodes in ([activity[0] for activity in trip] for trip in trips):
        if len(set(nodes)) < len(nodes):
            yield "visits a customer twice"
        for position, order in enumerate(model.nodes[node] for node in nodes):
            terms = model.terms[order.terms]
            if not {*terms.skills} <= {*vehicle.skills} or (
                terms.allowed_vehicles and not terms.allowed_vehicles[route.vehicle]
            ):
                yield "visits a customer that its vehicle may not serve"
            if order.sends_to not in (None, *nodes[position:]) or order.receives_from not in (None, *nodes[:position]):
                yield "parts the ends of a shipment"


def _is_odd(model: Model, order: Node, kind: int, share: int) -> bool:
    """Whether a share of the delivery, or with `kind` 2 of the pickup, is no whole number of units."""
    if model.split_by is None:
        return share % model.split_unit > 0
    (measure, unit), extra = model.split_by, model.terms[order.terms].extra
    amount, ticks = extra[measure][2 * kind - 2 : 2 * kind] if extra else (0, 0)
    pieces = amount * share / ticks / unit if amount and ticks else 0.5 * bool(share)
    return abs(pieces - round(pieces)) > 1e-4


def _share_faults(model: Model, order: Node, activities: list[Activity]) -> Iterator[str]:
    totals = [sum(activity[kind] for activity in activities) for kind in (1, 2)]
    if totals[0] > order.delivery or totals[1] > order.pickup:
        yield "gets more than it ordered"
    elif not activities or totals != [order.delivery, order.pickup]:
        yield "is not served in full"
    if len(activities) > order.max_visits:
        yield "has too many visits"
    if any(sum(_is_odd(model, order, kind, activity[kind]) for activity in activities) > 1 for kind in (1, 2)):
        yield "is not split in whole units"
    if len(activities) > 1 and any(delivery + pickup < max(order.min_split, 1) for _, delivery, pickup in activities):
        yield "has a visit that moves too little"
