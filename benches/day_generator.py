"""Seeded working days of a wholesaler, with vans, fridge vans and trucks. Run it to write one as JSON.

| Kind | Rules |
| --- | --- |
| trips | Reloads, a volume, skills, pickups, releases, one or two hard windows, and pay by the minute |
| breaks | Small orders, a lunch break and shipments, with no reloads |
| all | Both, with preferred windows, handling time and load-based fuel |
| bulk | The same, with orders of about half a van |
| short | The same as all, with too few vehicles |
"""

from __future__ import annotations

import argparse
import random
from typing import Any

import sdvrp_rs as sd

KINDS = ("trips", "breaks", "all", "bulk", "short")
_PRICED = ("all", "bulk", "short")
_OPENS, _CLOSES = 7 * 60, 18 * 60


def day(kind: str, size: int, seed: int) -> sd.Instance:
    """`size` counts stops, so a shipment counts twice."""
    rng = random.Random(f"{kind} {size} {seed}")
    customers = [end for number in range(0 if kind == "trips" else size // 20) for end in _shipment(rng, number)]
    customers += [_order(rng, kind, str(number)) for number in range(size - len(customers))]
    is_priced = kind in _PRICED
    return sd.Instance(
        name=f"{kind}-{size}-{seed}",
        depots=[sd.Depot("depot", x=0, y=0, open=_OPENS, close=_CLOSES)],
        vehicle_types=_fleet(kind, size),
        customers=customers,
        costs=sd.Costs(visit=2, early=0.5, late=1, fuel_price=2) if is_priced else sd.Costs(),
        rules=sd.Rules(min_satisfaction=0.2, handling_rate=4) if is_priced else sd.Rules(),
        travel=sd.Travel(rounding="nearest"),
    )


def _place(rng: random.Random) -> dict[str, Any]:
    return {"x": rng.randint(-50, 50), "y": rng.randint(-50, 50), "service_time": rng.choice([4, 6, 10])}


def _shipment(rng: random.Random, number: int) -> list[sd.Customer]:
    amount, receiver = rng.randint(2, 10), f"to {number}"
    return [
        sd.Customer(f"from {number}", **_place(rng), pickup=amount, deliver_to=receiver, ready=540, due=780),
        sd.Customer(receiver, **_place(rng), delivery=amount, ready=600, due=960),
    ]


def _order(rng: random.Random, kind: str, name: str) -> sd.Customer:
    is_large = kind == "bulk" or (kind != "breaks" and rng.random() < 0.3)
    amount = rng.randint(15, 40) if is_large else rng.randint(2, 12)
    volume = min(max(round(amount * rng.uniform(0.5, 1.7)), 1), 40)
    fields = _place(rng) | {"delivery": amount, "extra_delivery": {"volume": volume}}
    fields |= {"pickup": rng.randint(1, 8)} if rng.random() < 0.3 else {}
    fields |= {"skills": ["cold"]} if rng.random() < 0.17 else {}
    hours = rng.random()
    if hours < 0.55:
        ready = 30 * rng.randint(17, 27)
        due = ready + rng.choice([60, 120, 180])
        fields |= {"ready": ready, "due": due} | (
            {"earliest": ready - 30, "latest": due + 30} if kind in _PRICED else {}
        )
    elif hours < 0.8:
        fields["windows"] = [sd.Window(ready=540, due=690), sd.Window(ready=840, due=960)]
    if kind != "breaks" and fields.get("due", _CLOSES) >= 750 and rng.random() < 0.12:
        fields["release"] = 600
    return sd.Customer(name, **fields)


def _fleet(kind: str, size: int) -> list[sd.VehicleType]:
    common: dict[str, Any] = {"shift_start": _OPENS, "shift_end": _CLOSES}
    if kind != "breaks":
        common |= {"max_trips": 4, "reload_time": 20, "max_duration": 540, "time_cost": 1}
    if kind != "trips":
        common |= {"breaks": [sd.Break(ready=690, due=780, duration=30)], "max_stops": 25}
    if kind in _PRICED:
        common |= {"fuel_empty": 0.1, "fuel_full": 0.16}
    stops_each = {"bulk": (2, 5, None), "short": (30, 60, 180)}.get(kind, (5, 10, 25))
    types = (
        {"id": "van", "capacity": 50, "extra_capacity": {"volume": 45}, "fixed_cost": 200},
        {"id": "fridge", "capacity": 45, "extra_capacity": {"volume": 40}, "fixed_cost": 260, "skills": ["cold"]},
        {"id": "truck", "capacity": 120, "extra_capacity": {"volume": 130}, "fixed_cost": 380, "distance_cost": 2},
    )
    return [
        sd.VehicleType(**own, **common, count=max(size // stops, 1), speed_factor=0.5 if own["id"] == "truck" else 1)
        for own, stops in zip(types, stops_each, strict=True)
        if stops
    ]


if __name__ == "__main__":
    arguments = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    arguments.add_argument("kind", choices=KINDS)
    arguments.add_argument("size", type=int)
    arguments.add_argument("seed", type=int)
    arguments.add_argument("file")
    chosen = arguments.parse_args()
    day(chosen.kind, chosen.size, chosen.seed).write(chosen.file)
