"""Adds rules between orders to an instance, such that a given plan obeys them all and so keeps its cost."""

from __future__ import annotations

import math
import random
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import sdvrp_rs as sd

RULES = ("rides", "kinds", "phases", "groups", "after")
_SHARE_OF_STOPS = 0.2
"""For ride limits, and again for kinds of goods."""
_SHARE_OF_TRIPS = 0.25
"""Those whose first stop must be first; and again, those whose last must be last."""
_STOPS_A_GROUP = 25
"""For groups on one route, and again for pairs of an order and one after it."""
_MOST_SLACK = 0.2
"""A limit is at most this share above the ride in the plan."""


def with_planted_rules(instance: sd.Instance, plan: sd.Plan, rules: tuple[str, ...] = RULES) -> sd.Instance:
    """The plan must serve deliveries alone, each in one visit. Each rule has random numbers of its own."""
    routes = sd.check(instance, plan).routes
    fields: dict[str, dict[str, Any]] = {customer.id: {} for customer in instance.customers}
    chance = {rule: random.Random(f"{instance.name} {rule}") for rule in RULES}
    for leaves, visits in (trip for route in routes for trip in _trips(route)):
        kind = chance["kinds"].choice(["bleach", "food"])
        for visit in visits:
            if "rides" in rules and chance["rides"].random() < _SHARE_OF_STOPS:
                slack = 1 + _MOST_SLACK * chance["rides"].random()
                fields[visit.customer]["max_ride"] = math.ceil(slack * (visit.start - leaves))
            if "kinds" in rules and chance["kinds"].random() < _SHARE_OF_STOPS:
                fields[visit.customer]["goods_kind"] = kind
        for visit, phase in ((visits[0], -1), (visits[-1], 1)):
            if "phases" in rules and chance["phases"].random() < _SHARE_OF_TRIPS:
                fields[visit.customer]["phase"] = phase
    orders = [[visit.customer for visit in route.visits] for route in routes if len(route.visits) > 2]
    for number in range(len(instance.customers) // _STOPS_A_GROUP):
        if "groups" in rules:
            for name in chance["groups"].sample(chance["groups"].choice(orders), chance["groups"].choice([2, 3])):
                fields[name]["same_route"] = f"group {number}"
        if "after" in rules:
            order = chance["after"].choice(orders)
            earlier, later = sorted(chance["after"].sample(order, 2), key=order.index)
            fields[later].setdefault("after_orders", []).append(earlier)
    return replace(
        instance,
        customers=[replace(customer, **fields[customer.id]) for customer in instance.customers],
        rules=replace(instance.rules, incompatible=[("bleach", "food")] if "kinds" in rules else []),
    )


def _trips(route: sd.Route) -> Iterator[tuple[float, list[sd.Visit]]]:
    """When each leaves its depot, and its visits."""
    begins = [0, *(reload.after for reload in route.reloads)]
    leaves = [route.departure, *(reload.leave for reload in route.reloads)]
    for leave, first, end in zip(leaves, begins, [*begins[1:], len(route.visits)], strict=True):
        yield leave, list(route.visits[first:end])
