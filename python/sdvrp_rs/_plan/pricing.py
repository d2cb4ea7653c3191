"""From routes in the solver's units to a priced plan."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

from .._model.instance import Instance
from .._model.units import Call, Model
from . import rules
from .explain import Explainer
from .records import Cost, Plan, Route, Unserved, Violation
from .visits import Visits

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
    driven = [(number, trip) for number, trip in enumerate(trips, 1) if trip.calls]
    reports = [
        model.core.report(vehicle, calls, departure, starts or [None] * len(calls))
        for _, (vehicle, calls, departure, starts) in driven
    ]
    visits = Visits(model, [call for _, trip in driven for call in trip.calls])
    records = visits.records([stop for report in reports for stop in report[3]])
    routes, costs, violations = [], [], list(found)
    for (number, trip), (departure, end, distance, stops, cost, faults) in zip(driven, reports, strict=True):
        kind, own = instance.vehicle_types[trip.vehicle].id, tuple(islice(records, len(stops)))
        routes.append(Route(vehicle_type=kind, departure=departure, end=end, distance=distance, visits=own))
        costs += cost
        violations += rules.of_route(instance, model, number, trip.vehicle, routes[-1], faults)
    violations += rules.of_fleet(instance, routes)

    explainer, unserved, skipped = Explainer(instance, model, no_room), [], []
    for node, calls in visits.shares().items():
        order = model.nodes[node]
        violations += rules.of_customer(model, instance.customers[node - model.depots].id, order, calls)
        left = max(order.delivery - sum(c[1] for c in calls), 0), max(order.pickup - sum(c[2] for c in calls), 0)
        if not calls and order.skip_cost < math.inf:
            skipped.append(explainer.skipped(node))
        elif not calls or any(left):
            unserved.append(explainer.unserved(node, left))
    violations += [rules.of_unserved(model, entry) for entry in unserved]
    cost_by_kind = {name: math.fsum(costs[index :: len(_COMPONENTS)]) for index, name in enumerate(_COMPONENTS)}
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
