"""The best timing of any route, by trying every window of each visit and every leg for each break."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from copy import copy
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

from .._model.core_records import REST, Activity, Break, Node, Vehicle, Window
from .._model.units import Model
from .._plan.stated import StatedRoute
from ._problem import INF, Problem
from ._rides import cost_with_rides, rides_of
from ._timing import Frame, frame_of


class TimedRoute(NamedTuple):
    """A route with the times that it states. The others are chosen at least cost."""

    vehicle: int
    activities: list[Activity]
    departure: float | None = None
    starts: tuple[float | None, ...] = ()
    breaks: tuple[float | None, ...] = ()
    """The start of each of its vehicle's breaks."""
    rests: tuple[float, ...] = ()

    @classmethod
    def of(cls, model: Model, route: StatedRoute) -> TimedRoute:
        taken, vehicle = {each.index: each.start for each in route.breaks}, route.who.vehicle
        breaks = tuple(map(taken.get, range(len(model.vehicles[vehicle].breaks))))
        rests = tuple(each.start or 0.0 for each in route.breaks if each.index == REST)
        return cls(vehicle, route.untimed, route.departure, tuple(at.start for at in route.activities), breaks, rests)


class Leg(NamedTuple):
    """A drive, and the activity at its end."""

    drive: float
    node: Node
    """With the stay as its service time."""
    windows: Sequence[Window]
    is_reload: bool


def legs_of(problem: Problem, vehicle: Vehicle, route: TimedRoute) -> tuple[list[Leg], float]:
    """A leg for each activity and one for the end; and the release of the first trip's goods."""
    model, legs, release = problem.model, [], -INF
    pairs = list(pairwise([vehicle.start, *(c[0] for c in route.activities), vehicle.end]))
    drives = [vehicle.pace * problem.duration[a][b] for a, b in pairs]
    for drive, (before, _), (index, delivery, pickup) in reversed(
        list(zip(drives, pairs, route.activities, strict=False))
    ):
        node = model.nodes[index]
        if index < model.depots:
            first, last = max(node.first, release - vehicle.reload_time), node.last - vehicle.reload_time
            legs.append(
                Leg(drive, Node(service=vehicle.reload_time), [Window(first, first, -INF, INF, last, last)], True)
            )
            release = -INF
        else:
            windows = model.terms[node.terms].windows or [Window(*node[2:8])]
            stays = model.terms[node.terms].stays
            service, setup = stays[route.vehicle] if stays else (node.service, node.setup)
            stay = service + (delivery + pickup) * model.handling_time
            if problem.distance[before][index] > 0:
                stay += setup
            legs.append(Leg(drive, node._replace(service=stay), windows, False))
            release = max(release, node.release)
    return [*legs[::-1], Leg(drives[-1], Node(), [], False)], release


def service_pay(vehicle: Vehicle, legs: Sequence[Leg]) -> float:
    return vehicle.service_cost * sum(leg.node.service for leg in legs if not leg.is_reload)


def best_cost(problem: Problem, route: TimedRoute, slack: float) -> float:
    """The least timing cost around the times that the route states, each of which may be off by `slack`."""
    vehicle = problem.model.vehicles[route.vehicle]
    legs, release = legs_of(problem, vehicle, route)
    vehicle = vehicle._replace(depart_from=max(vehicle.depart_from, release))
    if route.departure is not None:
        vehicle = vehicle._replace(
            depart_from=max(route.departure, vehicle.depart_from), depart_by=min(route.departure, vehicle.depart_by)
        )
    for position, start in enumerate(route.starts):
        if start is not None:
            holding = (
                window for window in legs[position].windows if window.first - slack <= start <= window.last + slack
            )
            legs[position] = legs[position]._replace(windows=[w._replace(first=start, last=start) for w in holding])
    stated = list(zip(vehicle.breaks, [*route.breaks, *[None] * len(vehicle.breaks)], strict=False))
    driving = sum(leg.drive for leg in legs)
    if driving == INF or driving > vehicle.max_driving + slack:
        return INF
    rides, least = list(rides_of(problem.model, route.activities)), INF
    for shift, placed in _with_breaks(problem, vehicle, legs, stated, slack):
        for nodes in _with_windows(placed, shift.depart_from, slack):
            cost = _with_overtime(problem, shift, placed, nodes)
            # Ride limits are slow to price, and can only add to the cost.
            if rides and cost < least - slack:
                least = min(least, cost_with_rides(shift, [leg.drive for leg in placed], nodes, rides, slack))
            elif not rides:
                least = min(least, cost)
    return vehicle.driving_cost * driving + service_pay(vehicle, legs) + least


def _with_breaks(
    problem: Problem, vehicle: Vehicle, legs: list[Leg], breaks: list[tuple[Break, float | None]], slack: float
) -> Iterator[tuple[Vehicle, list[Leg]]]:
    """Each way to take the breaks or not to owe them, as limits on the vehicle and the legs."""
    if not breaks:
        yield vehicle, legs
        return
    (ready, due, duration), start = breaks[0]
    if start is None:
        for limit in (
            {"end_by": min(vehicle.end_by, due)},
            {"depart_from": max(vehicle.depart_from, ready + duration)},
        ):
            yield from _with_breaks(problem, vehicle._replace(**limit), legs, breaks[1:], slack)  # type: ignore[arg-type]
    elif ready - slack <= start <= due + slack:
        ready = due = start
    else:
        return
    returns = vehicle.end < problem.model.depots
    for position in range(len(legs) if returns else len(legs) - 1):
        placed, leg, shift = legs.copy(), legs[position], vehicle
        later = [window._replace(first=max(window.first, ready + duration)) for window in leg.windows]
        placed[position] = leg._replace(drive=leg.drive + duration, windows=later)
        if position:
            before = legs[position - 1]
            sooner = [window._replace(last=min(window.last, due - before.node.service)) for window in before.windows]
            placed[position - 1] = before._replace(windows=sooner)
        else:
            shift = vehicle._replace(depart_by=min(vehicle.depart_by, due))
        yield from _with_breaks(problem, shift, placed, breaks[1:], slack)


def _with_windows(legs: list[Leg], now: float, slack: float) -> Iterator[list[Node]]:
    """Each choice of windows that leaving at `now` is not too late for."""
    choices: list[tuple[float, list[Node]]] = [(now, [])]
    for leg in legs[:-1]:
        choices = [
            (start + leg.node.service, [*nodes, leg.node._replace(**window._asdict())])
            for leave, nodes in choices
            for window in leg.windows
            if (start := max(leave + leg.drive, window.first)) <= window.last + slack
        ]
    return (nodes for _, nodes in choices)


def _with_overtime(problem: Problem, vehicle: Vehicle, legs: list[Leg], nodes: list[Node]) -> float:
    """A route runs into overtime only if that is cheaper even with every minute at the higher rate."""
    if not vehicle.overtime_cost:
        return _cost(problem, vehicle, legs, nodes)
    dear = vehicle._replace(time_cost=vehicle.time_cost + vehicle.overtime_cost)
    limit = min(vehicle.max_duration, vehicle.overtime_after)
    free, held = (_cost(problem, dear._replace(max_duration=most), legs, nodes) for most in (dear.max_duration, limit))
    if free < held - 1e-9:
        return free - vehicle.overtime_cost * vehicle.overtime_after
    return _cost(problem, vehicle._replace(max_duration=limit), legs, nodes)


def _cost(problem: Problem, vehicle: Vehicle, legs: list[Leg], nodes: list[Node]) -> float:
    """Times the route as a plain one, through nodes that are numbered by their positions."""
    plain: Any = copy(problem)
    plain.nodes, plain.duration = [Node(), *nodes], [{position: leg.drive} for position, leg in enumerate(legs, 1)]
    frame = frame_of(plain, vehicle._replace(start=0, end=len(legs)), [(at, 0, 0) for at in range(1, len(legs))])
    reloads = [position for position, leg in enumerate(legs) if leg.is_reload]
    if frame and reloads and not problem.model.waits_by_choice:
        return _waiting_at_reloads(frame, reloads)
    return frame.best(problem.model.waits_by_choice).cost if frame else INF


def _waiting_at_reloads(frame: Frame, reloads: list[int]) -> float:
    """Each trip has a shift of its own, none below the last, and some best ones lie at corners of the cost."""
    slots, floor = frame.slots, frame.slots[-1][0]
    corners = {time for slot in slots for time in slot[:4]} | {frame.earliest, frame.latest, frame.last_shift}

    def penalties(begins: int, ends: int, shift: float) -> float:
        if shift > min(frame.last_shift, *(slot[3] for slot in slots[begins:])) + frame.tolerance:
            return INF
        starts = ((max(shift, slot[0]), slot) for slot in slots[begins:ends])
        return sum(s[4] * max(s[1] - start, 0) + s[5] * max(start - s[2], 0) for start, s in starts)

    def leaving_at(departure: float) -> float:
        shifts = sorted(
            t
            for t in {*corners, departure, departure + frame.max_wait}
            if departure <= t <= departure + frame.max_wait and t < INF
        )
        costs = [penalties(0, reloads[0], departure)] * len(shifts)
        for trip in pairwise([*reloads, len(slots)]):
            costs = [
                before + penalties(*trip, shift) for before, shift in zip(accumulate(costs, min), shifts, strict=True)
            ]
        return min(
            c + frame.time_cost * (frame.busy + max(s, floor) - departure) for c, s in zip(costs, shifts, strict=True)
        )

    departures = {time - wait for time in corners for wait in (0, frame.max_wait)}
    return min(leaving_at(time) for time in departures if frame.earliest <= time <= frame.latest and time < INF)
