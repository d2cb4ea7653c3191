"""Ride limits, and the best timing of a route that has any."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from .._model.core_records import Activity, Node, Vehicle
from .._model.units import Model
from ._problem import INF


class Ride(NamedTuple):
    """From leaving one stop to the start of another. Stop 0 is the departure, and the last is the route's end."""

    begins: int
    ends: int
    longest: float


def rides_of(model: Model, activities: Sequence[Activity]) -> Iterator[Ride]:
    stops = [0, *(activity[0] for activity in activities), 0]
    at_depots = [position for position, node in enumerate(stops) if node < model.depots]
    for position, (number, delivery, pickup) in enumerate(activities, 1):
        node = model.nodes[number]
        if node.max_ride == INF:
            continue
        extra = model.terms[node.terms].extra
        if delivery or any(order.delivery and not order.delivery_ticks for order in extra):
            yield Ride(max(at for at in at_depots if at < position), position, node.max_ride)
        if pickup or node.sends_to or any(order.pickup and not order.pickup_ticks for order in extra):
            ends = (at for at in range(position, len(stops)) if at in at_depots or stops[at] == node.sends_to)
            yield Ride(position, next(ends), node.max_ride)


@dataclass
class _Bound:
    """Each unit by which the time at `later` is more than `most` after that at `earlier` costs `rate`."""

    earlier: int
    later: int
    most: float
    rate: float = INF
    flow: float = 0.0


def cost_with_rides(
    vehicle: Vehicle, drives: Sequence[float], nodes: Sequence[Node], rides: Sequence[Ride], slack: float
) -> float:
    """The least penalties and pay for time. Each of the `nodes` has one window, and its stay as its service time."""
    end, midnight = len(drives), len(drives) + 1
    stays = [0.0, *(node.service for node in nodes)]
    bounds = [_Bound(stop + 1, stop, -stays[stop] - drive) for stop, drive in enumerate(drives)]
    bounds += (_Bound(ride.begins, ride.ends, stays[ride.begins] + ride.longest) for ride in rides)
    bounds += (
        _Bound(0, midnight, -vehicle.depart_from),
        _Bound(midnight, 0, vehicle.depart_by),
        _Bound(midnight, end, vehicle.end_by),
        _Bound(0, end, vehicle.max_duration),
        _Bound(0, end, 0.0, vehicle.time_cost),
        _Bound(0, end, vehicle.overtime_after, vehicle.overtime_cost),
    )
    for stop, node in enumerate(nodes, 1):
        bounds += _Bound(stop, midnight, -node.first), _Bound(midnight, stop, node.last)
        bounds += _Bound(stop, midnight, -node.ready, node.early), _Bound(midnight, stop, node.due, node.late)
    return _least_cost([bound for bound in bounds if bound.most < INF], midnight + 1, slack)


def _least_cost(bounds: list[_Bound], size: int, slack: float) -> float:
    """By duality, that is what the best circulation gains, where each bound is an arc with its rate as its capacity."""
    if _negative_cycle([bound for bound in bounds if bound.rate == INF], size, slack):
        return INF
    gained = 0.0
    while cycle := _negative_cycle(bounds, size, slack):
        amount = min(bound.rate - bound.flow if way > 0 else bound.flow for bound, way in cycle)
        for bound, way in cycle:
            bound.flow += way * amount
            gained -= way * amount * bound.most
    return gained


def _negative_cycle(bounds: list[_Bound], size: int, slack: float) -> list[tuple[_Bound, int]]:
    """By Bellman and Ford's method. Each arc comes with 1 if the cycle follows it, and -1 if it takes flow back."""
    arcs = [(own.earlier, own.later, own, 1) for own in bounds if own.rate - own.flow > 1e-12]
    arcs += [(own.later, own.earlier, own, -1) for own in bounds if own.flow > 1e-12]
    lengths, reached_by, last = [0.0] * size, dict[int, tuple[int, _Bound, int]](), None
    for _ in range(size + 1):
        last = None
        for tail, head, bound, way in arcs:
            if lengths[tail] + way * bound.most < lengths[head] - slack:
                lengths[head], reached_by[head], last = lengths[tail] + way * bound.most, (tail, bound, way), head
        if last is None:
            break
    passed: list[int] = []
    while last is not None and last not in passed:
        passed.append(last)
        last = reached_by[last][0]
    return [] if last is None else [reached_by[node][1:] for node in passed[passed.index(last) :]]
