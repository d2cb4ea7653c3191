"""Planning again during the day, and retiming."""

import csv
import random
from dataclasses import replace

import pandas as pd
import pytest
import sdvrp_rs as sd
from generate import random_day, random_instance
from helpers import ROOT, on_a_line, quick, without
from sdvrp_rs import reference

PHARMACY = sd.read(ROOT / "examples" / "pharmacy.xlsx")


def activities(route):
    """Each as (place, delivery, pickup, start, leave); a reload has no amounts."""
    found = [(v.customer, v.delivery, v.pickup, v.start, v.leave) for v in route.visits]
    for reload in reversed(route.reloads):
        found.insert(reload.after, (reload.depot, None, None, reload.start, reload.leave))
    return found


def present_trip(route, done):
    ahead = activities(route)[done:]
    return ahead[: next((index for index, entry in enumerate(ahead) if entry[1] is None), len(ahead))]


def assert_goes_on_from(instance, old, new, now, tolerance=1e-5):
    receivers = {customer.deliver_to for customer in instance.customers}
    known = {customer.id for customer in instance.customers}
    routes = {(route.vehicle_type, route.vehicle): route for route in new.routes}
    for before in (route for route in old.routes if route.departure < now):
        past = [entry for entry in activities(before) if entry[3] < now]
        after = routes.pop((before.vehicle_type, before.vehicle))
        assert after.departure == pytest.approx(before.departure, abs=tolerance)
        kept = activities(after)
        assert [entry[:3] for entry in kept[: len(past)]] == [entry[:3] for entry in past]
        assert [e[3] for e in kept[: len(past)]] == pytest.approx([e[3] for e in past], abs=tolerance)
        assert all(entry[3] >= now - tolerance for entry in kept[len(past) :])
        begun = [[taken.start for taken in route.breaks if taken.start < now - 1e-6] for route in (before, after)]
        assert begun[1] == pytest.approx(begun[0], abs=tolerance)
        ahead, now_ahead = present_trip(before, len(past)), present_trip(after, len(past))
        if (past[-1][4] if past else before.departure) < now:
            assert [entry[0] for entry in now_ahead[:1]] == [entry[0] for entry in ahead[:1]]
        on_board = [
            {name: delivery for name, delivery, *_ in trip if delivery and name in known and name not in receivers}
            for trip in (ahead, now_ahead)
        ]
        assert on_board[0] == on_board[1]
    assert all(route.departure >= now - tolerance for route in routes.values())


def replanned(seed):
    """A day that gains an order, and may lose one that is neither begun nor next."""
    rng, whole = random.Random(seed), (random_day if seed % 3 else random_instance)(seed, 14)
    linked = {name for c in whole.customers if c.deliver_to for name in (c.id, c.deliver_to)}
    plain = [customer.id for customer in whole.customers if customer.id not in linked]
    urgent = [] if whole.travel.shortcuts else plain[-1:]
    old = quick(without(whole, *urgent), iterations=200, seed=seed)
    now = rng.uniform(min((r.departure for r in old.routes), default=0), max((r.end for r in old.routes), default=0))
    ahead = [[entry[0] for entry in activities(route) if entry[3] >= now] for route in old.routes]
    begun = {v.customer for route in old.routes for v in route.visits if v.start < now} | {a[0] for a in ahead if a}
    # Elsewhere, leaving out a stop can make a route longer.
    is_metric = whole.travel.distance is None and whole.travel.duration is None and not whole.travel.profiles
    ends = {route.visits[index].customer for route in old.routes for index in (0, *(r.after for r in route.reloads))}
    lost = [name for name in plain[:-1] if name not in begun | ends and is_metric and whole.travel.rounding == "none"]
    instance = without(whole, *lost[:1])
    settings = {"initial": old, "now": now, "change_cost": rng.choice([0, 5]), "iterations": 300, "seed": seed}
    return instance, old, quick(instance, **settings), now


@pytest.mark.parametrize("first", range(0, 240, 40))
def test_the_past_and_the_loads_on_board_never_change(first):
    for seed in range(first, first + 40):
        instance, old, new, now = replanned(seed)
        assert_goes_on_from(instance, old, new, now)
        verdict = reference.evaluate(instance, new)
        assert verdict.faults == [f"customer {entry.customer} is not served in full" for entry in new.unserved], seed
        assert verdict.cost == pytest.approx(new.cost.total, abs=1e-5)


@pytest.mark.parametrize("form", ["plan.json", "plan.csv", "plan.xlsx", "records", "frame"])
def test_any_form_of_a_plan_can_be_planned_again_twice(tmp_path, form):
    plan = quick(PHARMACY)
    for now in ("10:00", "12:10"):
        initial = {"records": plan.to_records(), "frame": pd.DataFrame(plan.to_records())}.get(form, tmp_path / form)
        if "." in form:
            plan.write(initial)
        old, plan = plan, quick(PHARMACY, initial=initial, now=now)
        assert (plan.feasible, plan.cost.total <= old.cost.total + 1) == (True, True)
        assert_goes_on_from(PHARMACY, old, plan, 60 * int(now[:2]) + int(now[3:]), tolerance=1.01)
    assert sd.check(PHARMACY, plan.to_records()).feasible


ONE_VAN = {"count": 1, "latest_departure": 0, "fixed_cost": 100}


def test_an_urgent_delivery_needs_a_reload_but_a_pickup_does_not():
    van = ONE_VAN | {"max_trips": 2}
    old = quick(on_a_line({}, van=van))
    (route,) = quick(on_a_line({}, {"x": 9}, {"x": 8, "delivery": 0, "pickup": 1}, van=van), initial=old, now=5).routes
    assert (route.visits[0].customer, route.reloads[0].after < 3, route.distance) == ("A", True, 38)
    assert [visit.customer for visit in route.visits[route.reloads[0].after :]].count("B") == 1
    (entry,) = quick(on_a_line({}, {"x": 9}, van=ONE_VAN), initial=old, now=5).unserved
    assert (entry.customer, entry.reason) == ("B", "the search found no room for it after 5")


def test_a_cancelled_delivery_keeps_its_room():
    old = quick(on_a_line({"due": 10}, {"x": 20, "delivery": 8}, van=ONE_VAN))
    day = on_a_line({"due": 10}, {}, {"delivery": 0, "pickup": 3, "max_visits": 1}, van=ONE_VAN)
    assert [entry.customer for entry in quick(without(day, "B"), initial=old, now=5).unserved] == ["C"]


@pytest.mark.parametrize("fleet", [[{"id": "van", "count": 0}], []])
def test_the_open_orders_of_a_vehicle_that_is_gone_leave_the_depot_again(fleet):
    day = on_a_line({"due": 10}, {"x": 20}, van=ONE_VAN)
    spare = {"id": "spare", "fixed_cost": 500}
    broken = replace(day, vehicle_types=[{"capacity": 10} | kind for kind in (*fleet, spare)])
    plan = quick(broken, initial=quick(day), now=15)
    assert {(r.vehicle_type, r.departure, *(v.customer for v in r.visits)) for r in plan.routes} == {
        ("van", 0, "A"),
        ("spare", 15, "B"),
    }
    assert (plan.feasible, "is gone: 1 open stop planned again from the depot" in str(plan)) == (True, True)


def edited(tmp_path, plan, column, cells):
    plan.write(tmp_path / "stops.csv")
    with (tmp_path / "stops.csv").open(encoding="utf-8-sig") as file:
        rows = [
            {column: ""} | row | ({column: cells[row["customer"]]} if row["customer"] in cells else {})
            for row in csv.DictReader(file)
        ]
    with (tmp_path / "stops.csv").open("w", newline="") as file:
        writer = csv.DictWriter(file, rows[0])
        writer.writeheader()
        writer.writerows(rows)
    return tmp_path / "stops.csv"


ROUND = on_a_line(
    {"due": "08:10"}, {"x": 20, "due": "08:25"}, {"x": 30, "due": "09:30"}, depot={"open": "08:00"}, clock=True
)


@pytest.mark.parametrize("column", ["actual_leave", "leave"])
def test_a_delay_carries_forward_and_whoever_is_late_is_named(tmp_path, column):
    stops = edited(tmp_path, quick(ROUND), column, {"A": "08:40"})
    for plan in (quick(ROUND, initial=stops, now="08:45"), sd.check(ROUND, stops, retime=True)):
        assert [(visit.customer, visit.start) for visit in plan.routes[0].visits] == [
            ("A", 490),
            ("B", 530),
            ("C", 540),
        ]
        assert [(violation.rule, violation.customer) for violation in plan.violations] == [("window", "B")]
        assert "B is newly late: at 08:50, for 08:25" in str(plan)


def test_retiming_shows_who_a_slower_day_makes_late(sdvrp):
    ROUND.write("day.json")
    quick(ROUND).write("plan.json")
    status, output, _ = sdvrp("check", "day.json", "plan.json", "--retime", "--service-time", 10)
    assert (status, "1 broken rule" in output, "least satisfaction 0%" in output) == (1, True, True)


TWO_DRIVERS = replace(
    on_a_line({}, {"x": 11}, {"x": -10}, {"x": -11}),
    vehicle_types=[sd.VehicleType(name, capacity=2, count=1) for name in ("early", "late")],
)


def holders(plan):
    return {visit.customer: (route.vehicle_type, route.vehicle) for route in plan.routes for visit in route.visits}


@pytest.mark.parametrize("fleet", [TWO_DRIVERS.vehicle_types, [sd.VehicleType("van", capacity=2)]])
@pytest.mark.parametrize("settings", [{}, {"now": -1}])
def test_ties_keep_the_old_assignment(fleet, settings):
    day = replace(TWO_DRIVERS, vehicle_types=fleet)
    for seed in range(6):
        old = quick(without(day, "B"), seed=seed)
        assert holders(old).items() <= holders(quick(day, initial=old, seed=seed + 1, **settings)).items()


def test_a_change_cost_or_a_lock_holds_a_stop_to_its_vehicle(tmp_path):
    routes = [sd.Route(vehicle_type=kind, visits=map(sd.Visit, ids)) for kind, ids in (("early", "AC"), ("late", "BD"))]
    old = sd.check(TWO_DRIVERS, sd.Plan(routes=routes))
    assert [quick(TWO_DRIVERS, initial=old, change_cost=cost).cost.total for cost in (19, 21)] == [44, 84]
    for locked, kind in (("A", "early"), ("C", "early"), ("D", "late")):
        plan = quick(TWO_DRIVERS, initial=edited(tmp_path, old, "locked", {locked: "yes"}))
        assert (plan.cost.total, holders(plan)[locked][0]) == (44, kind)
    assert "moved from early to late" in str(plan) and "from 84 to 44" in str(plan)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"now": 5}, "need an initial plan"),
        ({"now": 11, "initial": []}, "ambiguous"),
        ({"now": "soon", "initial": []}, "such as 11:00"),
    ],
)
def test_a_bad_now_is_refused(settings, message):
    with pytest.raises(sd.InputError, match=message):
        sd.solve(ROUND, **settings)
