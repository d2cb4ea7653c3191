"""Timings under traffic, rests, breaks and several windows, beside a search of all that keep to whole minutes.

SDVRP_DAYS sets how many random routes are tried.
"""

import math
import os
import random
from collections import defaultdict

import pytest
import sdvrp_rs as sd
from helpers import plan_of
from sdvrp_rs import reference

pytestmark = pytest.mark.native
ROUTES = int(os.environ.get("SDVRP_DAYS", "200"))
BATCH, HORIZON = 50, 48


def random_route(seed):
    rng = random.Random(seed)

    def window(ready):
        due, slack = ready + rng.randint(0, 8), rng.choice([0, 0, 3])
        return sd.Window(earliest=ready - slack, ready=ready, due=due, latest=due + slack)

    def customer(number):
        first = rng.randint(3, 12) + 5 * number
        windows = rng.choice([[], [window(first)], [window(first), window(first + 15)]])
        return sd.Customer(str(number), x=rng.randint(1, 7), y=0, service_time=rng.randint(0, 3), windows=windows)

    starts, ready = (rng.randint(0, 10), rng.randint(21, 28)), rng.randint(4, 20)
    limits = {"after_driving": rng.randint(5, 12), "after_working": rng.randint(8, 20)}
    van = sd.VehicleType(
        "van",
        capacity=1,
        distance_cost=0,
        time_cost=rng.choice([0, 1, 1]),
        driving_cost=rng.choice([0, 0, 2]),
        latest_departure=rng.choice([0, 6, 15]),
        shift_end=HORIZON,
        breaks=[sd.Break(ready=ready, due=ready + rng.randint(0, 8), duration=rng.randint(2, 5))]
        * (rng.random() < 0.7),
        rest=sd.Rest(duration=rng.randint(2, 4), **dict(rng.sample(sorted(limits.items()), rng.randint(1, 2)))),
    )
    return sd.Instance(
        depots=[sd.Depot("depot", x=0, y=0)],
        vehicle_types=[van],
        customers=[customer(number) for number in range(rng.randint(1, 3))],
        costs=sd.Costs(early=rng.choice([0.5, 2]), late=rng.choice([0.5, 2])),
        travel=sd.Travel(traffic=[sd.Period(start=at, end=at + rng.randint(3, 10), speed_factor=0.5) for at in starts]),
    )


def least_on_whole_minutes(instance):
    """Goes through the day minute by minute. A state is the stop ahead, the way left, the break, and the stint."""
    (van,), stops = instance.vehicle_types, instance.customers
    rest, pause, best = van.rest, next(iter(van.breaks), None), math.inf
    most_driving, most_working = rest.after_driving or math.inf, rest.after_working or math.inf
    legs = [abs(b - a) for a, b in zip([0, *(c.x for c in stops)], [*(c.x for c in stops), 0], strict=True)]
    states = defaultdict(dict)

    def reach(time, cost, stop, left, owes, worked, driven):
        if time <= HORIZON and worked <= most_working and driven <= most_driving and not (owes and time > pause.due):
            state = stop, left, owes, worked * bool(rest.after_working), driven * bool(rest.after_driving)
            states[time][state] = min(cost, states[time].get(state, math.inf))

    for time in range(int(van.latest_departure) + 1):
        reach(time, 0, 0, legs[0], bool(pause) and time < pause.ready + pause.duration, 0, 0)
    for time in range(HORIZON + 1):
        done = set()
        # A stop that takes no time leads to a state in the same minute.
        while fresh := [item for item in states[time].items() if item not in done]:
            done.update(fresh)
            for (stop, left, owes, worked, driven), cost in fresh:
                reach(time + rest.duration, cost + van.time_cost * rest.duration, stop, left, owes, 0, 0)
                if owes and time >= pause.ready:
                    stint = (0, 0) if pause.duration >= rest.duration else (worked + pause.duration, driven)
                    reach(time + pause.duration, cost + van.time_cost * pause.duration, stop, left, False, *stint)
                speed = 0.5 if any(period.start <= time < period.end for period in instance.travel.traffic) else 1
                wheel = min(left / speed, 1)
                if stop == len(stops) and left <= speed:
                    is_in_time = time + wheel <= (pause.due if owes else HORIZON)
                    if is_in_time and worked + wheel <= most_working and driven + wheel <= most_driving:
                        best = min(best, cost + (van.time_cost + van.driving_cost) * wheel)
                    continue
                paid = cost + van.time_cost + van.driving_cost * wheel
                reach(time + 1, paid, stop, max(left - speed, 0), owes, worked + 1, driven + wheel)
                if not left and (penalty := penalty_at(instance, stops[stop], time)) is not None:
                    stay = stops[stop].service_time
                    reach(
                        time + stay,
                        cost + penalty + van.time_cost * stay,
                        stop + 1,
                        legs[stop + 1],
                        owes,
                        worked + stay,
                        driven,
                    )
    return best


def penalty_at(instance, customer, time):
    for window in customer.windows:
        if window.earliest <= time <= window.latest:
            return instance.costs.early * max(window.ready - time, 0) + instance.costs.late * max(time - window.due, 0)
    return None if customer.windows else 0


@pytest.mark.parametrize("first", range(0, ROUTES, BATCH))
def test_no_timing_on_whole_minutes_is_cheaper(first):
    """One between the minutes may be, so the core's own timing goes to the reference to show that it is valid."""
    equal = 0
    for seed in range(first, first + BATCH):
        instance = random_route(seed)
        plan, least = sd.check(instance, plan_of([c.id for c in instance.customers])), least_on_whole_minutes(instance)
        assert (plan.cost.total if plan.feasible else math.inf) <= least + 1e-6, seed
        if plan.feasible:
            verdict = reference.evaluate(instance, plan)
            assert (verdict.faults, verdict.cost) == ([], pytest.approx(plan.cost.total)), seed
            equal += plan.cost.total == pytest.approx(least)
    assert equal > BATCH / 3
