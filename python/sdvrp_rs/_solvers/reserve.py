"""The part of a time limit that the search must leave for pricing its plan."""

from __future__ import annotations

import timeit

from .._model.units import Model
from .._plan.records import Visit

# Pricing a customer, or a route with the visit that a split adds, takes as long as making this many records.
_RECORDS_A_CUSTOMER = 6
_RECORDS_A_ROUTE = 15
# Cache misses and garbage collection slow the pricing of a huge plan.
_RECORDS_AT_HALF_SPEED = 1_500_000


def seconds_to_price(model: Model) -> float:
    """How long this machine will take to price a plan, from the time that it takes to make a visit's record."""
    routes = min(sum(model.vehicle_loads), model.fleet_size)
    records = _RECORDS_A_CUSTOMER * len(model.customers) + _RECORDS_A_ROUTE * routes
    records *= 1 + records / _RECORDS_AT_HALF_SPEED
    # A short timing can be off by a factor of three, so the more it matters, the more often it is repeated.
    repeats = min(3 + int(records) // 200, 500)
    return records * min(timeit.repeat(lambda: Visit("", 0, 0, start=0), number=20, repeat=repeats)) / 20
