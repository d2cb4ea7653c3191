"""The part of a time limit that the search must leave for pricing its plan."""

from __future__ import annotations

import math
import timeit
from typing import NamedTuple

from .._model.units import Model
from .._plan.records import Visit

# Pricing a customer, or a route with the visit that a split adds, takes as long as making this many records.
_RECORDS_A_CUSTOMER = 4
_RECORDS_A_ROUTE = 13
# What it adds to give the reason for a customer that is left out.
_RECORDS_IF_SKIPPED = 5
_RECORDS_IF_UNSERVED = 14
# Cache misses and garbage collection slow the pricing of a huge plan.
_RECORDS_AT_HALF_SPEED = 1_000_000


class Reserve(NamedTuple):
    seconds: float = 0.0
    per_unserved: float = 0.0
    """Further seconds for each required customer that the plan leaves short."""


def reserve_for(model: Model) -> Reserve:
    """How long this machine will take to price a plan, from the time that it takes to make a visit's record."""
    routes = min(sum(model.vehicle_loads), model.fleet_size)
    optional = sum(node.skip_cost < math.inf for node in model.nodes[model.depots :])
    records = _RECORDS_A_CUSTOMER * len(model.customers) + _RECORDS_A_ROUTE * routes + _RECORDS_IF_SKIPPED * optional
    # A short timing can be off by a factor of three, so the more it matters, the more often it is repeated.
    repeats = min(3 + int(records) // 200, 500)
    each = min(timeit.repeat(lambda: Visit("", 0, 0, start=0), number=20, repeat=repeats)) / 20
    each *= 1 + records / _RECORDS_AT_HALF_SPEED
    return Reserve(each * records, each * _RECORDS_IF_UNSERVED)
