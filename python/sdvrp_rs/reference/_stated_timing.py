"""Driving a route at the times that it states, through any traffic, breaks and rests."""

from __future__ import annotations

from itertools import pairwise

from .._model.core_records import Vehicle
from ._day_timing import TimedRoute, legs_of, service_pay
from ._problem import INF, Problem
from ._rides import rides_of


def stated_timing_cost(problem: Problem, route: TimedRoute, slack: float) -> float:
    """Its penalties and pay, or infinity if it breaks a rule of time."""
    vehicle, departure, cost = problem.model.vehicles[route.vehicle], route.departure or 0.0, 0.0
    (legs, release), now = legs_of(problem, vehicle, route), departure
    overruns = [max(vehicle.depart_from, release) - departure, departure - vehicle.depart_by]
    stated = list(zip(route.breaks, vehicle.breaks, strict=True))
    overruns += (max(pause.ready - start, start - pause.due) for start, pause in stated if start is not None)
    halts = [(start, pause.duration) for start, pause in stated if start is not None]
    halts = sorted(halts + [(start, vehicle.rest.duration) for start in route.rests if vehicle.rest])
    ahead, at_wheel = halts.copy(), list[tuple[float, float]]()
    pairs = pairwise([vehicle.start, *(activity[0] for activity in route.activities), vehicle.end])
    starts = [*(start or 0.0 for start in route.starts), INF if vehicle.end < problem.model.depots else -INF]
    for leg, pair, start in zip(legs, pairs, starts, strict=True):
        if leg.drive == INF:
            return INF
        left = 1.0
        while ahead and ahead[0][0] < start - slack:
            taken, duration = ahead.pop(0)
            overruns.append(now - taken)
            left = _drive(problem, vehicle, pair, (now, taken), left, at_wheel)
            now = taken + duration
        if left:
            _drive(problem, vehicle, pair, (now, INF), left, at_wheel)
            now = at_wheel[-1][1]
        if leg.windows:
            window = next((window for window in leg.windows if start <= window.last + slack), leg.windows[-1])
            soonest, may_wait = max(now, window.first), problem.model.waits_by_choice or leg.is_reload
            overruns += soonest - start, start - (window.last if may_wait else min(window.last, soonest))
            cost += leg.node.early * max(window.ready - start, 0) + leg.node.late * max(start - window.due, 0)
            now = start + leg.node.service
    duration, driving = now - departure, sum(end - begin for begin, end in at_wheel)
    overruns += now - vehicle.end_by, duration - vehicle.max_duration, driving - vehicle.max_driving
    overruns += (min(p.ready + p.duration - departure, now - p.due) for start, p in stated if start is None)
    times, stays = [departure, *starts[:-1], now], [0.0, *(leg.node.service for leg in legs)]
    for begins, ends, longest in rides_of(problem.model, route.activities):
        overruns.append(times[ends] - times[begins] - stays[begins] - longest)
    if rest := vehicle.rest:
        edges = [departure, *(t for at, length in halts if length >= rest.duration for t in (at, at + length)), now]
        for first, last in zip(edges[::2], edges[1::2], strict=True):
            driven = sum(max(min(end, last) - max(begin, first), 0) for begin, end in at_wheel)
            overruns += last - first - rest.after_working, driven - rest.after_driving
    pay = vehicle.time_cost * duration + vehicle.overtime_cost * max(duration - vehicle.overtime_after, 0)
    pay += vehicle.driving_cost * driving + service_pay(vehicle, legs)
    return cost + pay if not ahead and max(overruns) <= slack else INF


def _drive(
    problem: Problem,
    vehicle: Vehicle,
    pair: tuple[int, int],
    times: tuple[float, float],
    left: float,
    at_wheel: list[tuple[float, float]],
) -> float:
    """Drives the share `left` of a leg between two times, adds that to `at_wheel`, and returns the share still left."""
    (origin, target), (now, until), periods = pair, times, problem.model.travel.traffic
    changes = sorted(time for period in periods for time in (period.start, period.end) if now < time < until)
    for begin, end in pairwise([now, *changes, max(until, now)]):
        if not left:
            break
        whole = vehicle.pace * problem.duration[origin][target]
        period = next((period for period in periods if period.start <= begin < period.end), None)
        if period and origin != target and target < len(problem.nodes):
            whole = (
                whole / period.speed_factor if period.speed_factor else vehicle.pace * period.duration[origin, target]
            )
        is_there = begin + left * whole <= end
        at_wheel.append((begin, begin + left * whole if is_there else end))
        left = 0.0 if is_there else left - (end - begin) / whole
    return left
