"""Seeded weeks of the wholesaler of day_generator.py. Run it to write one as JSON.

A fifth of the customers have a fixed day, and a third are regulars, who are served two or three times.
The others may go on any of two to five days.
"""

from __future__ import annotations

import argparse
import random
from dataclasses import replace
from itertools import combinations, pairwise
from typing import Any

import day_generator
import sdvrp_rs as sd

DAYS = ("Mon", "Tue", "Wed", "Thu", "Fri")
_FLEET_SHARE = 0.5
"""A day has the fleet for this share of the customers, since it serves about a third of them."""


def week(kind: str, size: int, seed: int) -> sd.Instance:
    """`kind` says which rules each day has, as for `day_generator.day`."""
    day, rng = day_generator.day(kind, size, seed), random.Random(f"week {kind} {size} {seed}")
    receivers = {customer.deliver_to for customer in day.customers}
    return replace(
        day,
        name=f"week-{day.name}",
        days=DAYS,
        customers=[own if own.id in receivers else replace(own, **_calendar(rng)) for own in day.customers],
        vehicle_types=[replace(own, count=max(int(_FLEET_SHARE * (own.count or 0)), 1)) for own in day.vehicle_types],
    )


def _calendar(rng: random.Random) -> dict[str, Any]:
    share = rng.random()
    if share < 0.2:
        return {"days": [rng.choice(DAYS)]}
    if share < 0.35:
        return {"patterns": [["Mon", "Wed"], ["Mon", "Thu"], ["Tue", "Thu"], ["Tue", "Fri"]]}
    if share < 0.48:
        return {"frequency": 2, "days_apart": 2}
    if share < 0.53:
        return {"frequency": 3}
    first = rng.randrange(len(DAYS) - 1)
    return {"days": DAYS[first : first + rng.randint(2, 5)]} if share < 0.8 else {}


def with_regulars_kept(instance: sd.Instance) -> sd.Instance:
    """Each customer that is served more than once keeps its vehicle."""
    return replace(instance, customers=[replace(own, same_vehicle=own.frequency > 1) for own in instance.customers])


def with_days_by_chance(instance: sd.Instance, seed: int) -> sd.Instance:
    """Each customer is held to one of the sets of days that it accepts."""
    rng, receivers = random.Random(f"days {seed}"), {customer.deliver_to for customer in instance.customers}

    def fixed(customer: sd.Customer) -> sd.Customer:
        sets = customer.patterns or [
            own
            for own in combinations(customer.days or DAYS, customer.frequency)
            if all(DAYS.index(b) - DAYS.index(a) >= customer.days_apart for a, b in pairwise(own))
        ]
        return replace(customer, days=rng.choice(sets), patterns=())

    return replace(instance, customers=[own if own.id in receivers else fixed(own) for own in instance.customers])


def single_days(fixed: sd.Instance) -> list[sd.Instance]:
    """Each day of a week whose days are all fixed, as an instance of its own."""
    days_of = {own.deliver_to: own.days for own in fixed.customers} | {c.id: c.days for c in fixed.customers if c.days}
    once: dict[str, Any] = {"days": None, "frequency": 1, "days_apart": 1}
    return [
        replace(fixed, days=(), customers=[replace(c, **once) for c in fixed.customers if day in (days_of[c.id] or ())])
        for day in fixed.days
    ]


if __name__ == "__main__":
    arguments = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    arguments.add_argument("kind", choices=day_generator.KINDS)
    arguments.add_argument("size", type=int)
    arguments.add_argument("seed", type=int)
    arguments.add_argument("file")
    chosen = arguments.parse_args()
    week(chosen.kind, chosen.size, chosen.seed).write(chosen.file)
