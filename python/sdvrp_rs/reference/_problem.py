"""A model with its legs tabulated, and what a route's loads and distance cost."""

from __future__ import annotations

import math
import sys
from collections.abc import Sequence

from .._model.core_records import Activity, Vehicle
from .._model.units import Model

INF = math.inf
Amounts = tuple[int, int]
_Leg = tuple[float, float]
_EARTH_DIAMETER_KM = 2 * 6371.0088


def tolerance_for(size: float) -> float:
    """How far a number of about `size` may pass its limit. See rust/src/problem/tolerance.rs."""
    return max(16 * sys.float_info.epsilon * size, 1e-7)


class Problem:
    def __init__(self, model: Model) -> None:
        self.model, self.nodes = model, model.nodes
        self.distance, self.duration = _legs(model)
        self.tolerance = tolerance_for(self._clock_size())

    def _clock_size(self) -> float:
        def finite(time: float) -> float:
            return abs(time) if math.isfinite(time) else 0.0

        openings = [time for node in self.nodes for time in (node.ready, node.release)]
        activities = (finite(self.duration[0][node]) + self.nodes[node].service for node in self.model.customers)
        return max(map(finite, openings + [v.depart_from for v in self.model.vehicles])) + max(activities, default=0)

    def whole(self, node: int) -> Activity:
        """The visit that moves a customer's whole order."""
        return node, self.nodes[node].delivery, self.nodes[node].pickup

    def stay(self, node: int, amount: int) -> float:
        return self.nodes[node].service + amount * self.model.handling_time

    def handled_in(self, time: float) -> float:
        handling = self.model.handling_time
        return int(time / handling) if handling and time < INF else INF

    def share(self, left: int, room: float) -> int:
        """The largest legal share of `left` within `room`: whole units, with or without the odd remainder."""
        if room >= left or room <= 0:
            return left if room >= left else 0
        units, spare = divmod(int(room), self.model.split_unit)
        odd = left % self.model.split_unit
        return units * self.model.split_unit + (odd if spare >= odd else 0)

    def part(self, node: int, left: Amounts, room: Amounts, total: float) -> Amounts | None:
        """The largest legal part of an order, given the room for each kind and for their sum."""
        least = max(self.nodes[node].min_split, 1)
        total = min(total, left[0] + left[1] - least)
        delivery = self.share(left[0], min(room[0], total))
        pickup = self.share(left[1], min(room[1], total - delivery))
        return (delivery, pickup) if delivery + pickup >= least else None

    def haul_cost(self, vehicle: Vehicle, activities: Sequence[Activity]) -> float:
        """The cost that does not depend on timing; infinite if the load, a road or the distance forbids the route."""
        if not activities:
            return 0.0
        load, capacity, rows = sum([activity[1] for activity in activities]), vehicle.capacity, self.distance
        if load > capacity:
            return INF
        row, distance, work = rows[vehicle.start], 0.0, 0.0
        for node, delivery, pickup in activities:
            length = row[node]
            distance += length
            work += load * length
            load += pickup - delivery
            if load > capacity:
                return INF
            row = rows[node]
        distance += row[vehicle.end]
        work += load * row[vehicle.end]
        if distance == INF or distance > vehicle.max_distance + tolerance_for(vehicle.max_distance):
            return INF
        driving = vehicle.fixed_cost + (vehicle.distance_cost + vehicle.fuel_cost) * distance + vehicle.load_cost * work
        return driving + self.model.visit_cost * len(activities)


def _legs(model: Model) -> tuple[list[list[float]], list[list[float]]]:
    """Distances and durations. The extra last column, of zeros, is where open routes end."""
    travel = model.travel
    distance = _straight_lines(model) if travel.distance is None else travel.distance.tolist()
    distance = [[_rounded(length, travel.rounding) for length in row] for row in distance]
    if travel.duration is None:
        legs = [[(length, 0.0) for length in row] for row in distance]
    else:
        pairs = zip(distance, travel.duration.tolist(), strict=True)
        legs = [[(INF, INF) if INF in leg else leg for leg in zip(*rows, strict=True)] for rows in pairs]
    is_straight = travel.distance is None and travel.duration is None and travel.rounding == "none"
    if travel.shortcuts and not is_straight:
        legs = _shortest(legs) if travel.duration is None else [_paths_from(row, legs) for row in legs]
    speed, has_times = travel.speed, travel.duration is not None
    return (
        [[length for length, _ in row] + [0.0] for row in legs],
        [[time if has_times else length / speed for length, time in row] + [0.0] for row in legs],
    )


def _shortest(legs: list[list[_Leg]]) -> list[list[_Leg]]:
    """The Floyd-Warshall algorithm, on distances alone."""
    rows = [[length for length, _ in row] for row in legs]
    for via in range(len(rows)):
        rows = [[min(direct, row[via] + rest) for direct, rest in zip(row, rows[via], strict=True)] for row in rows]
    return [[(length, 0.0) for length in row] for row in rows]


def _paths_from(first_legs: list[_Leg], roads: list[list[_Leg]]) -> list[_Leg]:
    """The shortest paths, and of those the quickest. Sums run in driving order, which decides what ties."""
    paths, unsettled = first_legs.copy(), set(range(len(roads)))
    while unsettled:
        unsettled.remove(stop := min(unsettled, key=paths.__getitem__))
        driven, elapsed = paths[stop]
        for target in unsettled:
            road = roads[stop][target]
            paths[target] = min(paths[target], (driven + road[0], elapsed + road[1]))
    return paths


def _straight_lines(model: Model) -> list[list[float]]:
    def point(a: float, b: float) -> tuple[float, float, float]:
        lat, lon = math.radians(a), math.radians(b)
        return (
            (math.cos(lat) * math.cos(lon), math.cos(lat) * math.sin(lon), math.sin(lat))
            if model.on_sphere
            else (a, b, 0)
        )

    def length(x: float, y: float, z: float) -> float:
        chord = math.sqrt(x * x + y * y + z * z)
        return (_EARTH_DIAMETER_KM * math.asin(min(chord / 2, 1)) if model.on_sphere else chord) * model.travel.detour

    points = [point(*place) for place in model.places]
    return [[length(x - u, y - v, z - w) for u, v, w in points] for x, y, z in points]


def _rounded(length: float, rounding: str) -> float:
    if rounding == "none" or length == INF:
        return length
    return float(math.floor(length + 0.5)) if rounding == "nearest" else math.floor(length * 10 + 1e-9) / 10
