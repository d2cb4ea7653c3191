"""Seeded instances of the whole model, of any size, at a constant density of customers."""

from __future__ import annotations

import math
import random
from dataclasses import replace

import sdvrp_rs as sd


def whole_model(
    customers: int, seed: int = 1, capacity: int = 200, vehicle_types: int = 1, vehicles: int | None = None
) -> sd.Instance:
    """Hard windows under the `paper` preset. The day grows with the map, so that every customer stays reachable."""
    rng, side = random.Random(seed), 10 * math.sqrt(customers)
    day, stops = 170 + 1.5 * side, []
    for number in range(1, customers + 1):
        x, y = rng.uniform(-side / 2, side / 2), rng.uniform(-side / 2, side / 2)
        ready = round(rng.uniform(0.75 * side, day - 0.75 * side - 40))
        amounts = {"delivery": rng.randint(3, 40), "pickup": rng.randint(0, 40)}
        stops.append(sd.Customer(str(number), x=x, y=y, ready=ready, due=ready + rng.choice([30, 60, 120]), **amounts))
    hard = sd.Instance(
        depots=[sd.Depot("0", x=0, y=0, close=day)], vehicle_types=[sd.VehicleType("1", capacity=1)], customers=stops
    )
    instance = sd.read(hard, preset="paper", capacity=capacity)
    fleet = [
        replace(instance.vehicle_types[0], id=str(k + 1), capacity=capacity + k, fixed_cost=100 + k, count=vehicles)
        for k in range(vehicle_types)
    ]
    return replace(instance, vehicle_types=fleet)
