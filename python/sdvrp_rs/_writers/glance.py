"""A plan of several days at a glance: what each day holds, each vehicle's hours, and each customer's days."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from .._base.day_names import day_label
from .._base.text import MINUTES_AN_HOUR, figure
from .._model.records import Customer
from .._plan.records import Plan
from . import view

Row = tuple[str, ...]


@dataclass(frozen=True)
class Day:
    name: str
    label: str
    routes: list[view.RouteView]


class Glance:
    def __init__(self, plan: Plan, routes: list[view.RouteView]) -> None:
        self._instance, self._routes = view.instance_of(plan), routes
        self.days = [Day(day, day_label(day), [own for own in routes if own.day == day]) for day in plan.days]
        self.title = "The week at a glance" if len(self.days) <= 7 else "The days at a glance"

    def figures(self) -> list[list[str | float]]:
        """A header, a row for each day, and their sums."""
        time = "hours" if self._instance.clock else "time"
        distance = view.distance_unit(self._instance).strip() or "distance"
        header: list[str | float] = ["day", "routes", "visits", "delivered", "picked up", distance, time, "cost"]
        rows = [[day.label, *self._sums(day.routes)] for day in self.days]
        return [header, *rows, ["all days", *self._sums(self._routes)]]

    def _sums(self, routes: Sequence[view.RouteView]) -> list[str | float]:
        stops = [stop for route in routes for stop in route.stops]
        amounts = sum(stop.delivery for stop in stops), sum(stop.pickup for stop in stops)
        distance, cost = sum(route.distance for route in routes), sum(route.cost for route in routes)
        rounded = (*(round(amount, 3) for amount in amounts), round(distance, 1), self._hours(routes))
        return [len(routes), len(stops), *rounded, round(cost, 2) if math.isfinite(cost) else ""]

    def _hours(self, routes: Sequence[view.RouteView]) -> float:
        return self._in_hours(sum(route.end - route.departure for route in routes))

    def _in_hours(self, time: float) -> float:
        return round(time / MINUTES_AN_HOUR if self._instance.clock else time, 1)

    def vehicle_hours(self) -> list[list[str | float]]:
        """A header, and a row for each vehicle in use."""
        by_vehicle = defaultdict[tuple[int, int], list[view.RouteView]](list)
        positions = {kind.id: position for position, kind in enumerate(self._instance.vehicle_types)}
        for route in self._routes:
            by_vehicle[positions.get(route.vehicle.id, len(positions)), route.vehicle_number].append(route)
        has_limits = any(route.vehicle.max_total_duration is not None for route in self._routes)
        rows: list[list[str | float]] = [
            ["vehicle", *(day.label for day in self.days), "in all", *["limit"] * has_limits]
        ]
        for _, routes in sorted(by_vehicle.items()):
            by_day = ([route for route in routes if route.day == day.name] for day in self.days)
            rows.append(
                [routes[0].vehicle_name, *(self._hours(own) if own else "" for own in by_day), self._hours(routes)]
            )
            if has_limits:
                limit = routes[0].vehicle.max_total_duration
                rows[-1].append("" if limit is None else self._in_hours(limit))
        return rows

    def customers(self) -> list[tuple[Customer, dict[str, list[view.RouteView]]]]:
        """Each with the routes that serve it, by day. A visit that failed does not count."""
        served = defaultdict[str, dict[int, view.RouteView]](dict)
        for day in self.days:
            for route in day.routes:
                for stop in (stop for stop in route.stops if not stop.has_failed):
                    served[stop.customer.id][route.number] = route
        found = []
        for customer in self._instance.customers:
            by_day = defaultdict[str, list[view.RouteView]](list)
            for route in served[customer.id].values():
                by_day[route.day or ""].append(route)
            found.append((customer, dict(by_day)))
        return found

    def customer_table(self) -> list[list[str]]:
        """A header, and a row for each customer that names the vehicles of each day."""
        rows = [["customer", "name", *(day.label for day in self.days)]]
        for customer, by_day in self.customers():
            vehicles = (", ".join(route.vehicle_name for route in by_day.get(day.name, ())) for day in self.days)
            rows.append([str(customer.id), customer.name or "", *vehicles])
        return rows


def as_text(rows: Sequence[Sequence[str | float]]) -> list[Row]:
    """The numbers of one column all have as many decimals as any of them needs."""
    columns = ([figure(cell) for cell in column if not isinstance(cell, str)] for column in zip(*rows, strict=True))
    places = [max((len(text.partition(".")[2]) for text in column), default=0) for column in columns]
    return [
        tuple(cell if isinstance(cell, str) else f"{cell:.{own}f}" for cell, own in zip(row, places, strict=True))
        for row in rows
    ]
