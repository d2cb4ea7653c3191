"""Several re-plans in a row, through every form of a plan, as orders come and go and vehicles are late or break down.

SDVRP_DAYS sets how many random days are tried.
"""

import csv
import os
import random
import warnings
from dataclasses import replace
from itertools import pairwise

import pytest
import sdvrp_rs as sd
from expectations import meets, run_case
from generate import random_day, random_instance, random_related_day
from helpers import CASES, expected_rows, forgetting, quick, without
from sdvrp_rs import reference

pytestmark = pytest.mark.native
DAYS = int(os.environ.get("SDVRP_DAYS", "200"))
BATCH = 50
FORMS = ("plan.json", "plan.json", "plan.csv", "plan.csv", "plan.sol", "plan.xlsx", "records", "dict")
CLOSE = 1e-5
FIRST_RELATED = 200_000
"""From this seed on, days have rules between orders."""
BATCHES = [*range(0, DAYS, BATCH), *range(FIRST_RELATED, FIRST_RELATED + DAYS // 2, BATCH)]


def day_for(seed):
    if seed >= FIRST_RELATED:
        return random_related_day(seed, 16)
    return (random_day if seed % 4 else random_instance)(seed, 16)


@pytest.mark.parametrize(("file", "options", "expected"), expected_rows(CASES / "again"))
def test_cases_with_known_answers(sdvrp, file, options, expected):
    outcome = run_case(sdvrp, CASES / "again", file, options)
    assert meets(expected, *outcome), outcome


def stops(route):
    found = list(route.visits)
    for reload in reversed(route.reloads):
        found.insert(reload.after, reload)
    return found


def facts(stop):
    amounts = (stop.customer, stop.delivery, stop.pickup) if isinstance(stop, sd.Visit) else (stop.depot, 0, 0)
    return *amounts, stop.load


def vehicle(route):
    return route.vehicle_type, route.vehicle


class Day:
    """A dispatcher's day, which keeps its own account of what has been reported."""

    def __init__(self, seed, folder):
        self.seed, self.folder, self.rng = seed, folder, random.Random(seed)
        self.whole = day_for(seed)
        receivers = {customer.deliver_to for customer in self.whole.customers}
        self.orders = [[c.id, *filter(None, [c.deliver_to])] for c in self.whole.customers if c.id not in receivers]
        travel = self.whole.travel
        # Elsewhere, leaving out a stop can make a route longer.
        self.is_metric = travel.distance is None and travel.duration is None and not travel.profiles
        self.is_metric &= travel.rounding == "none" and self.whole.depots[0].x is not None
        self.to_come = self.rng.sample(self.orders, len(self.orders) // 3)
        # No plan could have put an order after one that was not yet known.
        unknown = [name for order in self.to_come for name in order]
        self.whole = replace(self.whole, customers=[forgetting(own, unknown) for own in self.whole.customers])
        self.gone, self.down, self.locked, self.was_delayed = [], set(), {}, False
        self.plan = quick(self.instance, iterations=150, seed=seed)
        self.now = min((route.departure for route in self.plan.routes), default=0)
        self.span = max((route.end for route in self.plan.routes), default=0) - self.now

    @property
    def instance(self):
        return without(self.whole, *(name for order in self.to_come + self.gone for name in order))

    def plan_again(self):
        rng, old = self.rng, self.plan
        self.now += rng.uniform(0, self.span / 2.5)
        del self.to_come[: rng.randint(0, 2)]
        present = [order for order in self.orders if order not in self.to_come + self.gone]
        self.gone += rng.sample(present, min(rng.choice([0, 0, 1, 2]), len(present)))
        down = [vehicle(route) for route in old.routes if rng.random() < 0.08]
        self.down |= {*down}
        self.delay = None
        self.plan = quick(
            self.instance,
            initial=self.handed_over(old, rng.choice(FORMS)),
            now=self.now,
            down=[f"{kind}/{number}" for kind, number in down],
            change_cost=rng.choice([0, 5]),
            iterations=200,
            seed=self.seed,
        )
        return old

    def handed_over(self, plan, form):
        if form in ("records", "dict"):
            return plan.to_dict() if form == "dict" else plan.to_records()
        # Until it has a past, a .sol file has only node numbers.
        path = self.folder / ("plan.json" if form == "plan.sol" and plan.now is None else form)
        path.unlink(missing_ok=True)
        plan.write(path)
        if form == "plan.csv" and plan.routes:
            self.edit(plan, path)
        return path

    def edit(self, plan, path):
        """Locks an order, and reports that a driver left the last stop only just now."""
        with path.open(encoding="utf-8-sig", newline="") as file:
            rows = list(csv.DictReader(file))
        route = self.rng.choice(plan.routes)
        own = [row for row in rows if row["route"] == str(route.number) and row.get("activity", "visit") == "visit"]
        begun = [index for index, stop in enumerate(stops(route)) if stop.start < self.now]
        last = stops(route)[begun[-1]] if begun and not route.down else None
        if isinstance(last, sd.Visit) and last.leave < self.now - 1 and self.rng.random() < 0.6:
            own[[at is last for at in route.visits].index(True)]["actual_leave"] = int(self.now)
            self.delay, self.was_delayed = (vehicle(route), begun[-1]), True
        names = [visit.customer for each in plan.routes for visit in each.visits]
        if route.visits and route.visits[-1].start > self.now and names.count(route.visits[-1].customer) == 1:
            own[-1]["locked"], self.locked[route.visits[-1].customer] = "yes", {vehicle(route)}
        with path.open("w", encoding="utf-8", newline="") as file:
            writer = csv.DictWriter(file, list({**rows[0], "actual_leave": 0, "locked": 0}))
            writer.writeheader()
            writer.writerows(rows)


def assert_the_past_stays(day, old):
    now, routes = day.now, {vehicle(route): route for route in day.plan.routes}
    for before in (route for route in old.routes if route.departure < now):
        after, past = routes.pop(vehicle(before)), [stop for stop in stops(before) if stop.start < now]
        assert (after.departure, after.load) == (pytest.approx(before.departure, abs=CLOSE), before.load)
        kept, ahead = stops(after)[: len(past)], stops(after)[len(past) :]
        assert [*map(facts, kept)] == [*map(facts, past)]
        for index, (was, stays) in enumerate(zip(past, kept, strict=True)):
            leave = int(now) if day.delay == (vehicle(before), index) else was.leave
            times = was.arrival, was.start, leave, was.distance
            assert (stays.arrival, stays.start, stays.leave, stays.distance) == pytest.approx(times, abs=CLOSE)
            # A measure may leave the instance with its last order.
            assert (stays.stage, stays.extra_load or was.extra_load) == ("done", was.extra_load or stays.extra_load)
        assert all(stop.start >= now - CLOSE and stop.stage != "done" for stop in ahead)
        if not day.delay or day.delay[0] != vehicle(before):
            begun = [taken.start for taken in before.breaks if taken.start < now]
            assert [taken.start for taken in after.breaks][: len(begun)] == pytest.approx(begun, abs=CLOSE)
        assert not (after.down and ahead)
    assert all(route.departure >= now - CLOSE and not route.down for route in routes.values())


def assert_the_loads_are_sound(day, route):
    kind = next(kind for kind in day.whole.vehicle_types if kind.id == route.vehicle_type)
    senders = {customer.deliver_to: customer.id for customer in day.whole.customers}
    load, loaded, visited = route.load, route.load, set()
    for stop in stops(route):
        if isinstance(stop, sd.Reload):
            load, loaded, visited = stop.load, stop.load, set()
        else:
            load += stop.pickup - stop.delivery
            # Goods come from the depot at the start of the trip, or from their sender during it.
            assert senders.get(stop.customer) in (None, *visited)
            loaded -= 0 if stop.customer in senders else stop.delivery
            visited.add(stop.customer)
        assert (stop.load, loaded > -CLOSE) == (pytest.approx(load, abs=CLOSE), True)
        assert max(route.load, stop.load) <= kind.capacity + CLOSE
        assert all((stop.extra_load or {}).get(name, 0) <= most + CLOSE for name, most in kind.extra_capacity.items())


def assert_nobody_is_too_fast(day, route):
    """On straight lines, by the places of the whole day's orders, cancelled ones too."""
    kind = next(kind for kind in day.whole.vehicle_types if kind.id == route.vehicle_type)
    places = {stop.id: complex(stop.x, stop.y) for stop in (*day.whole.depots, *day.whole.customers)}
    home = kind.depot or day.whole.depots[0].id
    path = [(home, route.departure, route.departure), *((facts(at)[0], at.start, at.leave) for at in stops(route))]
    path += [(kind.end_depot or home, route.end, route.end)] * (kind.returns and not route.down)
    speed = day.whole.travel.speed * kind.speed_factor / day.whole.travel.detour
    travel = day.whole.travel
    periods = [*travel.traffic, *(period for own in travel.profiles.values() for period in own.traffic or ())]
    speed *= max([1, *(period.speed_factor for period in periods)])
    for (here, _, leave), (there, start, _) in pairwise(path):
        assert start >= leave + abs(places[here] - places[there]) / speed - CLOSE


def assert_promises_are_kept(day, old):
    new, known = day.plan, {customer.id for customer in day.instance.customers}
    labels = {vehicle(route): route.number for route in (*old.routes, *old.idle)}
    assert all(labels.get(vehicle(route), route.number) == route.number for route in new.routes)
    assert {vehicle(route) for route in (*new.routes, *new.idle) if route.down} == day.down
    holders = {name: {vehicle(r) for r in new.routes for at in r.visits if at.customer == name} for name in day.locked}
    for name, own in list(day.locked.items()):
        if name not in known or not holders[name] or own & day.down:
            del day.locked[name]
        else:
            assert holders[name] <= own
            assert all(at.locked for route in new.routes for at in route.visits if at.customer == name)
    if day.is_metric and not day.was_delayed:
        assert [broken.message for broken in new.violations if broken.rule != "unserved"] == []
        short = [{entry.customer for entry in (*plan.unserved, *plan.skipped)} for plan in (old, new)]
        served = {visit.customer for route in old.routes for visit in route.visits} - short[0]
        # Cancelled goods keep their room, which a pickup may have needed.
        has_lost_room = any(at.customer not in known for r in old.routes if r.departure < day.now for at in r.visits)
        pickups = {c.id for c in day.whole.customers if c.pickup} | {c.deliver_to for c in day.whole.customers}
        assert day.down or served & short[1] <= (pickups if has_lost_room else set())


@pytest.mark.parametrize("first", BATCHES)
def test_the_past_stays_and_the_loads_are_sound(tmp_path, first):
    warnings.simplefilter("ignore", sd.InputWarning)
    for seed in range(first, first + BATCH):
        print("seed", seed)
        day = Day(seed, tmp_path)
        for _ in range(4):
            old, new = day.plan_again(), day.plan
            assert_the_past_stays(day, old)
            assert_promises_are_kept(day, old)
            for route in new.routes:
                assert_the_loads_are_sound(day, route)
                if day.is_metric:
                    assert_nobody_is_too_fast(day, route)
            checked = sd.check(day.instance, new)
            assert (checked.cost.total, checked.violations) == (pytest.approx(new.cost.total), new.violations)
            assert reference.evaluate(day.instance, new).cost == pytest.approx(new.cost.total)
