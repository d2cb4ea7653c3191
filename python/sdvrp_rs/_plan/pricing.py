"""From routes in the solver's units to a priced plan."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

from .._model.instance import Instance, stops_of
from .._model.records import Customer, fuzzy_window
from .._model.units import Call, Model
from . import rules
from .explain import Explainer
from .records import Cost, Plan, Route, Unserved, Violation, Visit

_COMPONENTS = ("fixed", "visit", "distance", "fuel", "time", "early", "late")


class Trip(NamedTuple):
    """A route in the solver's units. Times that are None are chosen at least cost."""

    vehicle: int
    calls: Sequence[Call]
    departure: float | None = None
    starts: Sequence[float | None] | None = None


def price(
    instance: Instance, model: Model, trips: Sequence[Trip], no_room: str, found: Sequence[Violation] = ()
) -> Plan:
    """The plan for `trips`. `no_room` is the reason given for a customer that nothing provably excludes."""
    stops, routes, violations = stops_of(instance), [], list(found)
    costs: list[list[float]] = []
    shares: list[list[Call]] = [[] for _ in model.nodes]
    for number, (vehicle, calls, departure, starts) in enumerate(trips, 1):
        if not calls:
            continue
        departure, end, distance, times, cost, faults = model.core.report(
            vehicle, calls, departure, starts or [None] * len(calls)
        )
        visits = []
        for call, (arrival, start, leave, load) in zip(calls, times, strict=True):
            customer = instance.customers[call[0] - model.depots]
            delivery, pickup = _amounts(model, customer, call)
            happiness = _satisfaction(customer, start)
            visits.append(
                Visit(
                    customer.id,
                    delivery,
                    pickup,
                    arrival=arrival,
                    start=start,
                    leave=leave,
                    load=load / model.scale,
                    satisfaction=happiness,
                )
            )
            shares[call[0]].append(call)
        kind = instance.vehicle_types[vehicle].id
        routes.append(Route(vehicle_type=kind, departure=departure, end=end, distance=distance, visits=visits))
        costs.append(cost)
        violations += rules.of_route(instance, model, number, vehicle, routes[-1], faults)
    violations += rules.of_fleet(instance, routes)

    explainer, unserved, skipped = Explainer(instance, model, no_room), [], []
    for node in model.customers:
        order, calls = model.nodes[node], shares[node]
        if len(calls) == 1 and calls[0][1:] == order[:2]:
            continue
        violations += rules.of_customer(model, stops[node].id, order, calls)
        left = max(order.delivery - sum(c[1] for c in calls), 0), max(order.pickup - sum(c[2] for c in calls), 0)
        if not calls and order.skip_cost < math.inf:
            skipped.append(explainer.skipped(node))
        elif not calls or any(left):
            unserved.append(explainer.unserved(node, left))
    violations += [rules.of_unserved(model, entry) for entry in unserved]
    cost_by_kind = {name: math.fsum(cost[index] for cost in costs) for index, name in enumerate(_COMPONENTS)}
    cost_by_kind["skipped"] = _skip_costs(model, skipped)
    return Plan(
        routes=routes,
        feasible=not violations,
        cost=Cost(total=math.fsum(cost_by_kind.values()), **cost_by_kind),
        unserved=unserved,
        skipped=skipped,
        violations=violations,
        instance=instance,
    )


def _skip_costs(model: Model, skipped: list[Unserved]) -> float:
    return math.fsum(model.nodes[model.node_of[entry.customer]].skip_cost for entry in skipped)


def _amounts(model: Model, customer: Customer, call: Call) -> tuple[float, float]:
    """A whole order comes back exactly as it was given."""
    node, delivery, pickup = call
    return (
        customer.delivery if delivery == model.nodes[node].delivery else delivery / model.scale,
        customer.pickup if pickup == model.nodes[node].pickup else pickup / model.scale,
    )


def _satisfaction(customer: Customer, start: float) -> float:
    earliest, ready, due, latest = fuzzy_window(customer)
    if ready - 1e-6 <= start <= due + 1e-6:
        return 1.0
    if not earliest < start < latest:
        return 0.0
    return (start - earliest) / (ready - earliest) if start < ready else (latest - start) / (latest - due)
