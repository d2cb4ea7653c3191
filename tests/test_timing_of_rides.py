"""Timings under ride limits, beside a search of all that keep to whole minutes.

SDVRP_DAYS sets how many random routes are tried.
"""

import math
import os
import random
from dataclasses import replace
from functools import cache

import pytest
import sdvrp_rs as sd
from sdvrp_rs import reference

pytestmark = pytest.mark.native
ROUTES = int(os.environ.get("SDVRP_DAYS", "300"))
BATCH, HORIZON = 100, 50
RELOAD = None
"""Among the stops of a route."""


def random_route(seed):
    """An instance and its stops: deliveries, pickups, perhaps two shipments and perhaps a reload."""
    rng = random.Random(seed)

    def window(ready):
        due, slack = ready + rng.randint(0, 8), rng.choice([0, 4, 10])
        return sd.Window(earliest=ready - slack, ready=ready, due=due, latest=due + slack)

    def customer(number):
        first = rng.randint(0, 10) + 7 * number
        return sd.Customer(
            str(number),
            x=rng.randint(1, 3),
            y=0,
            **rng.choice([{"delivery": 1}, {"pickup": 1}, {"delivery": 1, "pickup": 1}]),
            service_time=rng.randint(0, 2),
            windows=rng.choice([[], [window(first)], [window(first)], [window(first), window(first + 29)]]),
            early_cost=rng.randint(0, 3),
            late_cost=rng.randint(0, 3),
            max_ride=rng.choice([None, rng.randint(4, 10), rng.randint(8, 16), rng.randint(8, 24)]),
        )

    stops = [customer(number) for number in range(rng.randint(2, 5))]
    ends = rng.sample(range(len(stops)), 2 * rng.randint(0, len(stops) // 2))
    for sender, receiver in map(sorted, zip(ends[::2], ends[1::2], strict=True)):
        stops[sender] = replace(stops[sender], delivery=0, pickup=1, deliver_to=str(receiver))
        stops[receiver] = replace(stops[receiver], delivery=1, pickup=0, max_ride=None)
    ready = rng.randint(4, 20)
    van = sd.VehicleType(
        "van",
        capacity=10,
        distance_cost=0,
        time_cost=rng.choice([0, 1, 2]),
        latest_departure=rng.choice([3, 15]),
        shift_end=HORIZON,
        max_duration=rng.choice([None, None, 25]),
        max_trips=2,
        reload_time=1,
        breaks=rng.choice([[], [], [sd.Break(ready=ready, due=ready + rng.randint(0, 8), duration=3)]]),
    )
    instance = sd.Instance(depots=[sd.Depot("depot", x=0, y=0)], vehicle_types=[van], customers=stops)
    if not ends and len(stops) > 1 and rng.random() < 0.7:
        stops.insert(rng.randint(1, len(stops) - 1), RELOAD)
    return instance, stops


def in_traffic(instance, seed):
    rng = random.Random(-seed)
    starts = rng.randint(0, 10), rng.randint(21, 28)
    periods = [sd.Period(start=at, end=at + rng.randint(3, 10), speed_factor=0.5) for at in starts]
    (van,) = instance.vehicle_types
    return replace(instance, vehicle_types=[replace(van, breaks=[])], travel=sd.Travel(traffic=periods))


def untimed_plan(stops):
    reloads = [sd.Reload(after=stops.index(RELOAD), depot="depot")] if RELOAD in stops else []
    return sd.Plan(routes=[sd.Route(visits=[sd.Visit(stop.id) for stop in stops if stop], reloads=reloads)])


def arrival_after(instance, leave, way):
    while way > 0:
        speed = 0.5 if any(period.start <= leave < period.end for period in instance.travel.traffic) else 1
        leave, way = leave + min(way / speed, 1), way - speed
    return leave


def penalty_at(stop, time):
    for window in stop.windows:
        if window.earliest <= time <= window.latest:
            return stop.early_cost * max(window.ready - time, 0) + stop.late_cost * max(time - window.due, 0)
    return math.inf if stop.windows else 0


def least_on_whole_minutes(instance, stops):
    """The least (cost, duration, departure)."""
    (van,) = instance.vehicle_types
    pause, places = next(iter(van.breaks), None), [0, *(stop.x if stop else 0 for stop in stops), 0]

    @cache
    def onward(index, leave, loaded_at, deadlines, owes, end_by):
        """The least (penalties and pay since midnight, end). `deadlines` has those of the goods on board."""
        arrival, best = arrival_after(instance, leave, abs(places[index + 1] - places[index])), (math.inf, 0)
        ways = [(arrival, owes)]
        if owes and leave <= pause.due:
            ways.append((max(arrival, pause.ready) + pause.duration, False))
        stop = stops[index] if index < len(stops) else RELOAD
        due = min((time for receiver, time in deadlines if not stop or receiver == stop.id), default=HORIZON)
        for soonest, still_owes in ways:
            if index == len(stops):
                if soonest <= min(due, end_by, pause.due if still_owes else HORIZON):
                    best = min(best, (van.time_cost * soonest, soonest))
                continue
            for start in range(math.ceil(soonest), int(min(due, end_by)) + 1):
                if not stop:
                    best = min(best, onward(index + 1, start + 1, start + 1, (), still_owes, end_by))
                    continue
                limit, done = math.inf if stop.max_ride is None else stop.max_ride, start + int(stop.service_time)
                if penalty_at(stop, start) < math.inf and not (stop.delivery and start > loaded_at + limit):
                    on_board = [entry for entry in deadlines if entry[0] != stop.id]
                    if stop.pickup and limit < math.inf:
                        on_board.append((stop.deliver_to, done + limit))
                    cost, end = onward(index + 1, done, loaded_at, tuple(on_board), still_owes, end_by)
                    best = min(best, (cost + penalty_at(stop, start), end))
        return best

    timings = []
    for departure in range(int(van.latest_departure) + 1):
        owes = bool(pause) and departure < pause.ready + pause.duration
        cost, end = onward(0, departure, departure, (), owes, min(departure + (van.max_duration or HORIZON), HORIZON))
        timings.append((cost - van.time_cost * departure, end - departure, departure))
    return min(timings)


def without_ride_limits(instance):
    return replace(instance, customers=[replace(customer, max_ride=None) for customer in instance.customers])


@pytest.mark.parametrize("first", range(0, ROUTES, BATCH))
def test_the_timing_is_the_cheapest_and_then_the_shortest(first):
    changed_by_rides = 0
    for seed in range(first, first + BATCH):
        instance, stops = random_route(seed)
        plan, least = sd.check(instance, untimed_plan(stops)), least_on_whole_minutes(instance, stops)
        assert plan.feasible == (least[0] < math.inf), seed
        assert reference.evaluate(instance, untimed_plan(stops)).best_cost == pytest.approx(least[0]), seed
        if plan.feasible:
            (route,) = plan.routes
            assert (plan.cost.total, route.end - route.departure) == pytest.approx(least[:2]), seed
            changed_by_rides += sd.check(without_ride_limits(instance), untimed_plan(stops)).routes != plan.routes
    assert changed_by_rides > BATCH / 20


@pytest.mark.parametrize("first", range(0, ROUTES, BATCH))
def test_in_traffic_no_timing_on_whole_minutes_is_cheaper(first):
    """One between the minutes may be, so the core's own timing goes to the reference to show that it is valid."""
    equal = 0
    for seed in range(first, first + BATCH):
        steady, stops = random_route(seed)
        instance = in_traffic(steady, seed)
        plan, (least, _, _) = sd.check(instance, untimed_plan(stops)), least_on_whole_minutes(instance, stops)
        assert (plan.cost.total if plan.feasible else math.inf) <= least + 1e-6, seed
        if plan.feasible:
            assert reference.evaluate(instance, plan).faults == [], seed
            equal += plan.cost.total == pytest.approx(least)
    assert equal > BATCH / 4
