"""The cost of a route with a past, from the figures that it records."""

from __future__ import annotations

from .._model.units import Model
from .._plan.stated import StatedPlan, StatedRoute


def is_record(route: StatedRoute, plan: StatedPlan) -> bool:
    if plan.now is None or route.departure is None or route.end is None:
        return False
    return (route.who.day, route.departure) < (plan.today, plan.now)


def recorded_cost(model: Model, route: StatedRoute) -> tuple[float, list[str]]:
    """With its faults."""
    vehicle = model.vehicles[route.who.vehicle] if route.who.vehicle < len(model.vehicles) else None
    rates = vehicle or route.rates or model.vehicles[0]
    lengths = [at.distance or 0.0 for at in route.activities]
    lengths.append((route.distance or 0.0) - sum(lengths))
    loads = [route.load or 0, *(at.load or 0 for at in route.activities)]
    duration = (route.end or 0.0) - (route.departure or 0.0)
    cost = rates.fixed_cost + rates.time_cost * duration + rates.driving_cost * (route.driving or 0.0)
    cost += rates.overtime_cost * max(duration - (rates.overtime_after or 0.0), 0)
    for length, load in zip(lengths, loads, strict=True):
        cost += length * (rates.distance_cost + rates.fuel_cost + rates.load_cost * load)
    cost += sum(model.visit_cost + (at.early or 0.0) + (at.late or 0.0) for at in route.activities if not at.is_reload)
    cost += sum(at.unpreferred or 0.0 for at in route.activities)
    at_visits = sum((at.leave or 0.0) - (at.start or 0.0) for at in route.activities if not at.is_reload)
    cost += rates.service_cost * at_visits
    is_over = min(loads) < 0 or (vehicle is not None and max(loads) > vehicle.capacity)
    return cost, ["breaks a rule of load"] * is_over
