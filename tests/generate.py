"""Seeded random instances that mix every feature of the model, odd ones included."""

import random
from dataclasses import replace
from itertools import combinations, pairwise

import sdvrp_rs as sd


def random_instance(seed, most_customers=10, fleet=True, most_amount=30):
    """With `fleet` off, it stays within what HG-VNSA models."""
    rng = random.Random(seed)

    def maybe(chance, value):
        return value if rng.random() < chance else None

    on_earth, step = rng.random() < 0.1, rng.choice([1, 1, 1, 0.1, 0.25])
    has_windows, is_fuzzy, has_pickups = rng.random() < 0.7, rng.random() < 0.7, rng.random() < 0.6

    def place():
        if on_earth:
            return {"lat": 50 + rng.random() / 3, "lon": 8 + rng.random() / 2}
        return {"x": rng.randint(0, 40), "y": rng.randint(0, 40)}

    def amount(most=most_amount):
        return round(step * rng.randint(1, most), 2)

    def customer(number):
        ready = maybe(0.8 * has_windows, rng.randint(0, 150))
        due = maybe(0.85 * has_windows, (ready or 30) + rng.choice([0, 10, 40, 40, 90, 90]))
        return sd.Customer(
            f"c{number}",
            **place(),
            delivery=maybe(0.85, amount()),
            pickup=maybe(0.7 * has_pickups, amount()),
            earliest=maybe(0.8 * is_fuzzy, ready - rng.randint(0, 60)) if ready is not None else None,
            ready=ready,
            due=due,
            latest=maybe(0.8 * is_fuzzy, due + rng.randint(0, 60)) if due is not None else None,
            service_time=maybe(0.5, rng.randint(0, 10)),
            early_cost=maybe(0.2, rng.choice([0, 0.5, 4])),
            late_cost=maybe(0.2, rng.choice([0, 0.5, 4])),
            min_split=maybe(0.2, amount(most_amount // 3)),
            max_visits=maybe(0.2, rng.randint(1, 3)),
            skip_cost=maybe(0.15 * fleet, rng.choice([0, 20, 60, 150, 1e6])),
        )

    depots = [
        sd.Depot(
            f"d{number}", **place(), open=maybe(0.2, rng.randint(-10, 20)), close=maybe(0.4, rng.randint(200, 400))
        )
        for number in range(rng.choice([1, 1, 2, 3]) if fleet else 1)
    ]

    def vehicle(number):
        fuel = maybe(0.5, rng.choice([0.1, 0.3]))
        limits = {
            "time_cost": maybe(0.3, rng.choice([0.2, 1.5])),
            "depot": maybe(0.7, rng.choice(depots).id),
            "end_depot": maybe(0.2, rng.choice(depots).id),
            "returns": rng.random() < 0.8,
            "shift_start": maybe(0.2, rng.randint(0, 30)),
            "latest_departure": maybe(0.2, rng.randint(30, 60)),
            "shift_end": maybe(0.2, rng.randint(150, 300)),
            "max_duration": maybe(0.3, rng.randint(70, 200)),
            "max_distance": maybe(0.2, rng.randint(60, 150)),
        }
        return sd.VehicleType(
            f"v{number}",
            capacity=round(amount(2 * most_amount) + step * (most_amount // 2), 2),
            count=maybe(0.5, rng.randint(1, 5)),
            fixed_cost=maybe(0.6, rng.choice([10, 50, 500])),
            distance_cost=maybe(0.4, rng.choice([0, 0.5, 2])),
            fuel_empty=fuel,
            fuel_full=fuel and fuel * rng.choice([1, 1.5, 4]),
            **(limits if fleet else {}),
        )

    customers = [customer(number) for number in range(rng.randint(1, most_customers))]
    size, gaps = len(depots) + len(customers), rng.choice([0, 0, 0.1, 0.3])

    def matrix():
        return [[0 if i == j else maybe(1 - gaps, rng.randint(1, 50)) for j in range(size)] for i in range(size)]

    distance = maybe(0.3, matrix())
    # A duration matrix has the same gaps as the distances.
    duration = [[cell and rng.randint(1, 40) for cell in row] for row in distance or [[1] * size] * size]
    return sd.Instance(
        name=f"random-{seed}",
        depots=depots,
        customers=customers,
        vehicle_types=[vehicle(number) for number in range(rng.choice([1, 1, 2, 3]) if fleet else 1)],
        costs=sd.Costs(visit=maybe(0.5, 5), early=maybe(0.8, 1), late=maybe(0.8, 2), fuel_price=maybe(0.8, 3)),
        rules=sd.Rules(
            split=rng.random() < 0.75,
            split_unit=maybe(0.2, round(step * rng.choice([2, 3, 5]), 2)),
            min_satisfaction=maybe(0.4, rng.choice([0.3, 0.5, 1])),
            handling_rate=maybe(0.4, step * rng.choice([1, 2, 5])),
            waiting=rng.choice(["optimal", "when_closed"]),
        ),
        travel=sd.Travel(
            speed=maybe(0.3, rng.choice([0.8, 2])),
            detour=maybe(0.2, 1.3),
            rounding=maybe(0.3, rng.choice(["nearest", "dimacs"])),
            shortcuts=rng.random() < 0.1,
            distance=distance,
            duration=maybe(0.5 if distance else 0.05, duration),
        ),
    )


def random_day(seed, most_customers=10, most_amount=30, chance=0.2):
    """A random instance with some of the rules of a working day on top. See `with_hours` for the `chance`."""
    base, rng = random_instance(seed, most_customers, most_amount=most_amount), random.Random(-seed - 1)
    rules = ("trips", "release", "measures", "skills", "windows", "breaks", "shipments", "travel", "stops")
    used = {rule for rule in rules if rng.random() < 0.45}

    def fields(rule, chance, **values):
        return values if rule in used and rng.random() < chance else {}

    def some(names):
        return rng.sample(names, rng.randint(1, len(names)))

    def volume():
        return {"volume": rng.randint(0, most_amount) / 2}

    def window(ready):
        due, slack = ready + rng.randint(0, 30), rng.choice([0, 0, 15])
        return sd.Window(earliest=ready - slack, ready=ready, due=due, latest=due + slack)

    def customer(old):
        several = [window(90 * index + rng.randint(10, 35)) for index in range(rng.randint(2, 3))]
        changes = fields("release", 0.4, release=rng.randint(0, 80)) | fields("skills", 0.3, skills=["cold"])
        changes |= fields("skills", 0.2, allowed_vehicles=some([kind.id for kind in base.vehicle_types]))
        changes |= fields("measures", 0.8, extra_delivery=volume())
        changes |= fields("measures", 0.7 if old.pickup else 0.05, extra_pickup=volume())
        changes |= fields("windows", 0.5, windows=several, earliest=None, ready=None, due=None, latest=None)
        return replace(old, **changes)

    def vehicle(old):
        readies = [rng.randint(20, 60), rng.randint(130, 170)][: rng.randint(1, 2)]
        breaks = [sd.Break(ready=at, due=at + rng.randint(0, 40), duration=rng.randint(5, 25)) for at in readies]
        changes = fields("trips", 0.8, max_trips=rng.randint(2, 4), reload_time=rng.choice([0, 5, 15]))
        changes |= fields("trips", 0.4, reload_depots=some([depot.id for depot in base.depots]))
        changes |= fields("measures", 0.8, extra_capacity={"volume": rng.randint(most_amount // 2, most_amount)})
        changes |= fields("skills", 0.7, skills=["cold"]) | fields("breaks", 0.8, breaks=breaks)
        changes |= fields("travel", 0.5, speed_factor=rng.choice([0.5, 2])) | fields("travel", 0.3, profile="own")
        return replace(old, **changes | fields("stops", 0.7, max_stops=rng.randint(2, 6)))

    customers = [customer(old) for old in base.customers]
    for at in range(1, len(customers), 3):
        sender, receiver = customers[at - 1 : at + 1]
        if fields("shipments", 0.6, is_one=True):
            amount, extra = sender.delivery, sender.extra_delivery
            customers[at - 1] = replace(
                sender, delivery=0, extra_delivery={}, pickup=amount, extra_pickup=extra, deliver_to=receiver.id
            )
            customers[at] = replace(
                receiver, delivery=amount, extra_delivery=extra, pickup=0, extra_pickup={}, skip_cost=None
            )
    size = len(base.depots) + len(customers)
    own = (
        {"distance": [[rng.randint(1, 40) * (i != j) for j in range(size)] for i in range(size)]}
        if "travel" in used
        else None
    )
    day = replace(
        base,
        customers=customers,
        vehicle_types=[vehicle(old) for old in base.vehicle_types],
        rules=replace(base.rules, waiting="optimal") if used & {"windows", "breaks"} else base.rules,
        travel=replace(base.travel, profiles={"own": own}),
    )
    return with_stays_by_type(with_hours(day, seed, chance), seed, chance)


def with_stays_by_type(day, seed, chance):
    """Adds service and setup times by vehicle type, and pay for the time at visits, each by `chance`."""
    rng = random.Random(f"stays {seed}")
    has_times, has_pay = rng.random() < chance, rng.random() < chance

    def times():
        return {kind.id: rng.randint(0, 12) for kind in day.vehicle_types if rng.random() < 0.5}

    if has_times or has_pay:
        day = replace(day, rules=replace(day.rules, waiting="optimal"))
    if has_times:
        customers = [replace(old, service_time_by_type=times(), setup_time_by_type=times()) for old in day.customers]
        day = replace(day, customers=customers)
    if has_pay:
        fleet = [replace(old, service_cost=rng.choice([0, 0.5, 3])) for old in day.vehicle_types]
        day = replace(day, vehicle_types=fleet)
    return day


def with_hours(day, seed, chance):
    """Adds priorities, whole pieces, pay, setups, traffic and rests, each by `chance`."""
    rng = random.Random(f"hours {seed}")
    rules = ("priority", "pieces", "setup", "overtime", "driving", "traffic", "rest")
    used = {rule for rule in rules if rng.random() < chance}

    def fields(rule, chance, **values):
        return values if rule in used and rng.random() < chance else {}

    def customer(old):
        other = rng.choice(day.customers)
        changes = fields("priority", 0.6, priority=rng.randint(-1, 2)) | fields(
            "setup", 0.8, setup_time=rng.randint(1, 8)
        )
        return replace(old, **changes | fields("setup", 0.4, x=other.x, y=other.y, lat=other.lat, lon=other.lon))

    def vehicle(old):
        limits = {"after_driving": rng.randint(25, 70), "after_working": rng.randint(60, 120)}
        rest = sd.Rest(duration=rng.randint(5, 25), **dict(rng.sample(sorted(limits.items()), rng.randint(1, 2))))
        changes = fields("overtime", 0.8, overtime_after=rng.randint(20, 120), overtime_cost=rng.choice([0.5, 3]))
        changes |= fields("driving", 0.7, driving_cost=rng.choice([0.3, 2]))
        changes |= fields("driving", 0.5, max_driving=rng.randint(60, 150))
        return replace(old, **changes | fields("rest", 0.8, rest=rest))

    def periods():
        size, found = len(day.depots) + len(day.customers), []
        for start in (70 * index + rng.randint(0, 30) for index in range(rng.randint(1, 3))):
            pace = {"speed_factor": rng.choice([0.4, 0.7, 1.25])}
            if day.travel.distance is not None and rng.random() < 0.5:
                pace = {"duration": [[rng.randint(1, 50) for _ in range(size)] for _ in range(size)]}
            found.append(sd.Period(start=start, end=start + rng.randint(10, 40), **pace))
        return found

    travel = day.travel
    if "traffic" in used:
        profiles = {name: replace(profile, traffic=periods()) for name, profile in travel.profiles.items()}
        travel = replace(travel, traffic=periods(), profiles=profiles)
    has_volume = any(kind.extra_capacity for kind in day.vehicle_types)
    changes = fields("pieces", has_volume, split_by="volume", split_unit=rng.choice([None, 2]))
    return replace(
        day,
        customers=[customer(old) for old in day.customers],
        vehicle_types=[vehicle(old) for old in day.vehicle_types],
        rules=replace(day.rules, **changes, **{"waiting": "optimal"} if used - {"priority", "pieces"} else {}),
        travel=travel,
    )


def random_related_day(seed, most_customers=10, chance=0.6):
    """A random working day with each of the rules between orders by `chance`."""
    day, rng = random_day(seed, most_customers), random.Random(f"related {seed}")
    used = {rule for rule in ("ride", "phase", "route", "after", "kind", "preferred") if rng.random() < chance}
    receivers, types = {old.deliver_to for old in day.customers}, [kind.id for kind in day.vehicle_types]

    def fields(rule, chance, **values):
        return values if rule in used and rng.random() < chance else {}

    def customer(index, old):
        earlier = [other.id for other in day.customers[:index]]
        changes = fields("ride", 0 if old.id in receivers else 0.5, max_ride=rng.randint(15, 100))
        changes |= fields("phase", 0.3, phase=rng.choice([-1, 1, 2]))
        changes |= fields("route", 0.35, same_route=rng.choice("pq"))
        changes |= fields("after", 0.25, after_orders=rng.sample(earlier, min(index, rng.choice([1, 1, 2]))))
        changes |= fields("kind", 0.6, goods_kind=rng.choice(["bleach", "food", "fish"]))
        changes |= fields("preferred", 0.6, preferred_vehicles=rng.sample(types, rng.randint(0, len(types))))
        return replace(old, **changes)

    rules = fields("kind", 1, incompatible=[("bleach", "food"), ("fish", "bleach")])
    return replace(
        day,
        customers=[customer(index, old) for index, old in enumerate(day.customers)],
        costs=replace(day.costs, **fields("preferred", 1, unpreferred=rng.choice([3, 40]))),
        rules=replace(day.rules, **rules | fields("ride", 1, waiting="optimal")),
    )


def random_week(seed, most_customers=10, chance=0.6):
    """A random day with rules between orders, spread over several days, with each rule of those by `chance`."""
    day, rng = random_related_day(seed, most_customers, chance=0.3), random.Random(f"week {seed}")
    rules = ("days", "frequency", "patterns", "gap", "vehicle", "working days", "hours", "split")
    used = {rule for rule in rules if rng.random() < chance}
    days = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat"][: rng.randint(2, 6)]
    receivers = {old.deliver_to for old in day.customers}

    def uses(rule, chance):
        return rule in used and rng.random() < chance

    def some_days():
        return sorted(rng.sample(days, rng.randint(1, len(days))), key=days.index)

    def customer(old):
        if old.id in receivers:
            return replace(old, same_vehicle=uses("vehicle", 0.2))
        allowed, gap = some_days() if uses("days", 0.6) else None, 2 if uses("gap", 0.5) else 1
        frequency = rng.randint(1, 3) if uses("frequency", 0.6) else 1
        while not (choices := _sets_of_days(days, allowed or days, frequency, gap)):
            frequency -= 1
        patterns = rng.sample(choices, min(len(choices), rng.randint(1, 3))) if uses("patterns", 0.4) else ()
        calendar = {"days": allowed, "frequency": frequency, "patterns": patterns, "days_apart": gap}
        return replace(old, **calendar, same_vehicle=uses("vehicle", 0.5))

    def vehicle(old):
        hours = rng.randint(100, 400) if uses("hours", 0.7) else None
        return replace(old, days=some_days() if uses("working days", 0.5) else None, max_total_duration=hours)

    return replace(
        day,
        days=days,
        customers=[customer(old) for old in day.customers],
        vehicle_types=[vehicle(old) for old in day.vehicle_types],
        rules=replace(day.rules, split_days="split" in used),
    )


def _sets_of_days(days, allowed, size, gap):
    sets = combinations(allowed, size)
    return [own for own in sets if all(days.index(b) - days.index(a) >= gap for a, b in pairwise(own))]
