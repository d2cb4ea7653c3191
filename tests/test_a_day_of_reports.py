"""Several re-plans in a row, as visits fail and reports are withdrawn, also by night and as rows are deleted.

SDVRP_DAYS sets how many random days are tried.
"""

import csv
import datetime as dt
import math
import random
import warnings
from collections import Counter
from dataclasses import replace
from typing import NamedTuple
from zoneinfo import ZoneInfo

import pytest
import sdvrp_rs as sd
from helpers import quick, without
from sdvrp_rs._model.times import with_times
from test_a_day_of_changes import BATCH, BATCHES, CLOSE, assert_nobody_is_too_fast, day_for, stops, vehicle

pytestmark = pytest.mark.native
BERLIN = ZoneInfo("Europe/Berlin")
NIGHTS = ("2026-03-28", "2026-10-24", "2026-06-10")
"""The clocks go forward in the first, and back in the second."""
LATE_EVENING = 1410


class Said(NamedTuple):
    outcome: str
    delivery: float | None = None
    pickup: float | None = None
    leave: float | None = None


def by_night(instance, date):
    """The same day, from half past eleven in the evening."""

    def later(record):
        return with_times(record, lambda time: time + LATE_EVENING)

    parts = {name: [*map(later, getattr(instance, name))] for name in ("depots", "vehicle_types", "customers")}
    return replace(instance, **parts, travel=later(instance.travel), clock=True, date=date, time_zone=BERLIN.key)


def calls(plan):
    """Each visit, by its vehicle, its customer and how often that vehicle has been there before."""
    found = {}
    for route in plan.routes:
        seen = Counter()
        for visit in route.visits:
            found[vehicle(route), visit.customer, seen[visit.customer]] = visit
            seen[visit.customer] += 1
    return found


def trips(route):
    """Each as the route or the reload that it begins with, and its visits."""
    found = [(route, [])]
    for stop in stops(route):
        if isinstance(stop, sd.Reload):
            found.append((stop, []))
        else:
            found[-1][1].append(stop)
    return found


class Day:
    """A dispatcher's day, which keeps its own account of what was said and of what was loaded."""

    def __init__(self, seed, folder):
        self.seed, self.folder, self.rng = seed, folder, random.Random(seed)
        self.whole = day_for(seed)
        if seed % 3 == 0:
            self.whole = by_night(self.whole, self.rng.choice(NIGHTS))
        travel = self.whole.travel
        self.is_metric = travel.distance is None and travel.duration is None and not travel.profiles
        self.is_metric &= travel.rounding == "none" and self.whole.depots[0].x is not None
        self.partners = {c.id: c.deliver_to for c in self.whole.customers if c.deliver_to}
        self.senders = {receiver: sender for sender, receiver in self.partners.items()}
        self.partners |= self.senders
        self.deleted, self.said, self.loaded = set(), {}, {}
        self.plan = quick(self.whole, iterations=150, seed=seed, margin=self.rng.choice([0, 0, 10]))
        self.now = min((route.departure for route in self.plan.routes), default=self.whole.depots[0].open)
        self.span = max((route.end for route in self.plan.routes), default=self.now) - self.now

    @property
    def instance(self):
        return without(self.whole, *self.deleted)

    def plan_again(self):
        rng, old = self.rng, self.plan
        self.now = math.ceil(self.now + rng.uniform(0.1, self.span / 3 + 1))
        self.news = self.draw_news()
        form = rng.choice([self.as_stop_list, self.as_stop_list, self.as_records, self.as_dict, self.as_plan])
        initial = form(old) if old.routes else old
        down = [f"{route.vehicle_type}/{route.vehicle}" for route in old.routes if rng.random() < 0.03]
        self.delete_rows()
        self.plan = quick(self.instance, initial=initial, now=self.clock(self.now), down=down, iterations=200)
        return old

    def delete_rows(self):
        served = [visit.customer for visit in calls(self.plan).values() if visit.start < self.now]
        for name in served:
            if self.rng.random() < 0.08 and len(self.whole.customers) - len(self.deleted) > 2:
                self.deleted |= {name, self.partners.get(name, name)}

    def draw_news(self):
        rng, news, visits = self.rng, {}, calls(self.plan)
        counts = Counter(call[:2] for call in visits)
        for route in (route for route in self.plan.routes if not route.down):
            ticks = rng.random() < 0.4
            own = [(call, visit) for call, visit in visits.items() if call[0] == vehicle(route)]
            begun = [(call, visit) for call, visit in own if visit.start < self.now]
            for call, visit in begun:
                is_shipment = visit.customer in self.partners
                # A shipment whose other end has a report, or an earlier try, could contradict a new one.
                is_settled = counts[call[:2]] > call[2] + 1 or visit.customer in self.deleted
                is_settled |= is_shipment and any(key[1] == self.partners[call[1]] for key in (*news, *self.said))
                if is_settled:
                    continue
                if visit.outcome:
                    if rng.random() < 0.12:
                        news[call] = Said(rng.choice(["open", "open", "failed"]))
                elif rng.random() < 0.3:
                    news[call] = self.draw_outcome(visit, is_shipment)
                elif ticks and rng.random() < 0.8:
                    news[call] = Said("done")
            has_reloaded = any(reload.start < self.now and reload.after >= len(begun) for reload in route.reloads)
            last = begun[-1][0] if begun and not has_reloaded else None
            if last in news and news[last].outcome != "open" and rng.random() < 0.6:
                news[last] = news[last]._replace(leave=rng.randint(math.ceil(begun[-1][1].start), self.now))
        return news

    def draw_outcome(self, visit, is_shipment):
        options = [Said("failed"), Said("retry")]
        if visit.delivery:
            options.append(Said("partial", round(visit.delivery / 2, 3), visit.pickup))
        if visit.delivery and not is_shipment:
            options.append(Said("retry", round(visit.delivery / 2, 3), 0))
        if visit.pickup:
            options.append(Said("partial", visit.delivery, round(visit.pickup / 2, 3)))
        if not is_shipment:
            options.append(Said("done", visit.delivery, visit.pickup + 1))
        return self.rng.choice(options)

    def clock(self, minutes):
        """As people give it. A bare time cannot tell the two halves of a repeated hour apart."""
        if not self.whole.date:
            return minutes
        midnight = dt.datetime.fromisoformat(self.whole.date).replace(tzinfo=BERLIN).astimezone(dt.timezone.utc)
        time = midnight + dt.timedelta(minutes=minutes)
        local = time.astimezone(BERLIN)
        if local.hour == 2 or self.span > 300 or self.rng.random() < 0.3:
            return time.isoformat()
        return local.strftime("%H:%M")

    def cells(self, said):
        outcome = "" if said.outcome == "open" and self.rng.random() < 0.5 else said.outcome
        leave = None if said.leave is None else self.clock(said.leave)
        return {
            "outcome": outcome,
            "actual_delivery": said.delivery,
            "actual_pickup": said.pickup,
            "actual_leave": leave,
        }

    def with_cells(self, plan, rows):
        visits = [row for row in rows if row.get("activity", "visit") == "visit" and row["customer"]]
        for row, call in zip(visits, calls(plan), strict=True):
            row |= self.cells(self.news[call]) if call in self.news else {}
        return rows

    def as_records(self, plan):
        return self.with_cells(plan, plan.to_records())

    def as_stop_list(self, plan):
        path = self.folder / "plan.csv"
        path.unlink(missing_ok=True)
        plan.write(path)
        with path.open(encoding="utf-8-sig", newline="") as file:
            rows = self.with_cells(plan, list(csv.DictReader(file)))
        with path.open("w", encoding="utf-8", newline="") as file:
            writer = csv.DictWriter(file, list({name: None for row in rows for name in row}))
            writer.writeheader()
            writer.writerows(rows)
        return path

    def fields(self, visit, said):
        fields = {"outcome": said.outcome, "retry": False}
        if said.delivery is not None:
            fields |= {"delivery": said.delivery, "pickup": said.pickup}
        return fields | ({} if said.leave is None else {"actual_leave": self.clock(said.leave)})

    def as_dict(self, plan):
        content = plan.to_dict()
        visits = (visit for route in content["routes"] for visit in route["visits"])
        for visit, (call, own) in zip(visits, calls(plan).items(), strict=True):
            visit |= self.fields(own, self.news[call]) if call in self.news else {}
        return content

    def as_plan(self, plan):
        """By way of another format, which must keep the reports so far."""
        if plan.now is not None:
            path = self.folder / self.rng.choice(["plan.sol", "plan.json"])
            plan.write(path)
            plan = sd.read_plan(path)
        changed = {id(v): replace(v, **self.fields(v, self.news[c])) for c, v in calls(plan).items() if c in self.news}
        routes = [replace(route, visits=[changed.get(id(v), v) for v in route.visits]) for route in plan.routes]
        return replace(plan, routes=routes)


def assert_the_reports_stand(day, old):
    before, after = calls(old), calls(day.plan)
    reported = Counter((call[:2], v.outcome, v.retry, v.delivery, v.pickup) for call, v in after.items() if v.outcome)
    expected = Counter()
    for call, visit in before.items():
        said = day.news.get(call)
        if said is None and visit.outcome:
            expected[call[:2], visit.outcome, visit.retry, visit.delivery, visit.pickup] += 1
        elif said and said.delivery is not None:
            outcome = "partial" if said.outcome == "retry" else said.outcome
            expected[call[:2], outcome, said.outcome == "retry", said.delivery, said.pickup] += 1
        elif said and said.outcome == "done":
            expected[call[:2], "done", False, visit.delivery, visit.pickup] += 1
        elif said and said.outcome != "open":
            expected[call[:2], "failed", said.outcome == "retry", 0, 0] += 1
    assert reported == expected
    day.said = {call for call, visit in after.items() if visit.outcome}
    assert all(visit.leave <= day.now + CLOSE for visit in after.values() if visit.outcome)
    assert all(visit.leave == visit.actual_leave for visit in after.values() if visit.actual_leave is not None)
    times = {(call[:2], visit.actual_leave) for call, visit in after.items()}
    assert {(call[:2], said.leave) for call, said in day.news.items() if said.leave is not None} <= times


def assert_the_rest_lies_ahead(day, old):
    assert day.plan.now == day.now
    assert all(visit.start >= day.now - CLOSE for visit in calls(day.plan).values() if visit.stage != "done")
    done = [Counter(call[:2] for call, v in calls(plan).items() if v.start < day.now) for plan in (old, day.plan)]
    for call in (call for call, said in day.news.items() if said.outcome == "open"):
        assert done[1][call[:2]] < done[0][call[:2]]


def assert_no_goods_are_lost(day, old):
    """Each unit that left a depot is delivered, or still on board at the end of its trip."""
    for route in old.routes:
        for number, (origin, visits) in enumerate(trips(route)):
            goods = Counter({visit.customer: visit.delivery for visit in visits})
            day.loaded.setdefault((vehicle(route), number), (origin.load, goods))
    begun = {}
    for route in day.plan.routes:
        for number, (origin, visits) in enumerate(trips(route)):
            has_left = route.departure < day.now if number == 0 else origin.stage == "done"
            load, goods = origin.load, Counter({visit.customer: visit.delivery for visit in visits})
            if has_left:
                load, goods = begun[vehicle(route), number] = day.loaded[vehicle(route), number]
                assert origin.load == pytest.approx(load)
            left = Counter({name: amount for name, amount in goods.items() if name not in day.senders})
            for visit in visits:
                left[visit.customer] -= visit.delivery
                left[day.partners.get(visit.customer)] += visit.pickup
                load += visit.pickup - visit.delivery
                assert left[visit.customer] >= -CLOSE
                assert visit.load == pytest.approx(load, abs=CLOSE)
    day.loaded = begun


def assert_what_is_missing_is_unserved(day, plan, left):
    for customer in day.instance.customers:
        visits = [visit for visit in calls(plan).values() if visit.customer == customer.id]
        entry = left.get(customer.id, sd.Unserved(customer=customer.id))
        assert sum(visit.delivery for visit in visits) + entry.delivery == pytest.approx(customer.delivery, abs=CLOSE)
        assert sum(visit.pickup for visit in visits) + entry.pickup >= customer.pickup - CLOSE
        if len(visits) == 1 and visits[0].outcome == "failed":
            assert "failed" in entry.reason


def assert_only_reports_overload(day, route):
    kind = next(kind for kind in day.whole.vehicle_types if kind.id == route.vehicle_type)
    for origin, visits in trips(route):
        for before, visit in zip([origin, *visits], visits, strict=False):
            # An order that is deleted is taken to be served, as is a shipment that is reported as delivered.
            is_known = visit.customer in day.deleted or any(
                own.outcome and day.senders.get(own.customer) == visit.customer for own in visits
            )
            if not visit.outcome and not is_known:
                assert visit.load <= max(kind.capacity, before.load) + CLOSE


@pytest.mark.parametrize("first", BATCHES)
def test_every_report_stands_and_every_unit_is_accounted_for(tmp_path, first):
    warnings.simplefilter("ignore", sd.InputWarning)
    outcomes = Counter()
    for seed in range(first, first + BATCH):
        print("seed", seed)
        day = Day(seed, tmp_path)
        for _ in range(4):
            old, new = day.plan_again(), day.plan
            outcomes.update(said.outcome for said in day.news.values())
            assert_the_reports_stand(day, old)
            assert_the_rest_lies_ahead(day, old)
            assert_no_goods_are_lost(day, old)
            left = {entry.customer: entry for entry in (*new.unserved, *new.skipped)}
            assert_what_is_missing_is_unserved(day, new, left)
            for route in new.routes:
                assert_only_reports_overload(day, route)
                if day.is_metric:
                    assert_nobody_is_too_fast(day, route)
            checked = sd.check(day.instance, new)
            assert checked.cost.total == pytest.approx(new.cost.total)
            assert checked.violations == new.violations
            remaining = {
                entry.customer: (entry.delivery, entry.pickup) for entry in sd.leftovers(day.instance, new).unserved
            }
            assert remaining == {name: (entry.delivery, entry.pickup) for name, entry in left.items()}
    assert outcomes.keys() == {"done", "partial", "failed", "retry", "open"}
