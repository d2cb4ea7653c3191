"""Numbers that are probably in another unit than the model takes them in."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from .._base.errors import quote
from .._base.findings import Message, Remedy
from .._base.text import DAY, counted, figure
from .instance import Instance, found_stops_of, stops_of
from .place_slips import flat_km

_FASTEST_KMH, _SLOWEST_KMH = 200, 2
_LONGEST_DETOUR = 100
_LONG_SERVICE_WITH_GOODS, _LONG_SERVICE = 120, 300
_LOADS_AN_ORDER = 8
_SHARE_OF_A_VEHICLE = 0.02


def unit_slips(instance: Instance) -> Iterator[Message]:
    if not instance.customers:
        return
    is_on_earth = instance.depots[0].lat is not None
    amounts = np.array([max(customer.delivery, customer.pickup) for customer in instance.customers])
    if is_on_earth or instance.clock:
        yield from _of_minutes(instance, bool(amounts.any()))
        yield from _of_travel(instance)
    if amounts.any():
        yield from _of_amounts(instance, amounts)


def _of_minutes(instance: Instance, has_goods: bool) -> Iterator[Message]:
    """With lat and lon, or with clock times, times are minutes."""
    services = sorted((customer.service_time, customer.id) for customer in instance.customers if customer.service_time)
    if services and (middle := services[len(services) // 2])[0] >= (
        _LONG_SERVICE_WITH_GOODS if has_goods else _LONG_SERVICE
    ):
        yield (
            f"service times are minutes, so {quote(middle[1])} takes {figure(middle[0] / 60, 1)} hours; "
            "if they are seconds, add (s) to their header, or divide them by 60"
        )
    timed = [customer for customer in instance.customers if customer.due is not None]
    if timed and not instance.clock and all(10 * DAY <= (customer.due or 0) <= 60 * DAY for customer in timed):
        yield (
            f"times are minutes, so {quote(timed[0].id)} is due after {(timed[0].due or 0) / DAY:.0f} days; "
            "if they are seconds, add (s) to their headers"
        )


def _of_travel(instance: Instance) -> Iterator[Message]:
    travel, stops, is_on_earth = instance.travel, stops_of(instance), instance.depots[0].lat is not None
    if is_on_earth and travel.duration is None and travel.speed * 60 > _FASTEST_KMH:
        yield (
            f"the speed is {travel.speed * 60:,.0f} km/h: travel.speed is in km a minute, "
            f"so {quote(travel.speed)} km/h is {quote(travel.speed)} / 60; but ",
            Remedy("speed"),
            " is in km/h",
        )
    if travel.distance is None and travel.duration is None:
        return
    straight = None
    if all(stop.lat is not None for stop in found_stops_of(instance)):
        points = np.array([(stop.lon, stop.lat) for stop in stops], dtype=float)
        straight = flat_km(points, points[0])
    if travel.distance is not None:
        lengths = travel.distance[0]
        # With no places, only an absurd drive shows it.
        is_metres = straight is not None and _ratio(lengths, straight) > _LONGEST_DETOUR
        if is_metres or (straight is None and travel.duration is None and _ratio(lengths, travel.speed) > DAY):
            far = int(np.argmax(np.where(np.isfinite(lengths), lengths, 0)))
            yield (
                f"the distance matrix looks like metres: it has {quote(stops[far].id)} {lengths[far]:,.0f} km from "
                f"{quote(stops[0].id)}; divide it by 1000, or write m in its corner cell"
            )
    if travel.duration is not None:
        minutes = travel.duration[0]
        if _ratio(minutes, straight) > 60 / _SLOWEST_KMH if straight is not None else _ratio(minutes, 1) > DAY / 4:
            far = int(np.argmax(np.where(np.isfinite(minutes), minutes, 0)))
            yield (
                f"the duration matrix looks like seconds: it has {quote(stops[far].id)} {minutes[far]:,.0f} minutes "
                f"from {quote(stops[0].id)}; unless all times are in seconds, divide it by 60, "
                "or write s in its corner cell"
            )


def _ratio(top: Any, bottom: Any) -> float:
    """The median, over the stops that have both."""
    top, bottom = np.broadcast_arrays(top, bottom)
    usable = np.isfinite(top) & (top > 0) & (bottom > 0)
    return float(np.median(top[usable] / bottom[usable])) if usable.any() else 0.0


def _of_amounts(instance: Instance, amounts: Any) -> Iterator[Message]:
    customers, capacities = instance.customers, [kind.capacity for kind in instance.vehicle_types]
    usual, largest = np.median(amounts[amounts > 0]), customers[int(amounts.argmax())]
    remedy = "if one is in tonnes and the other in kg, add (t) and (kg) to their headers, or use one unit"
    order = f"{quote(largest.id)} orders {quote(float(amounts.max()))}"
    if usual > _LOADS_AN_ORDER * max(capacities):
        yield f"{order}, and a vehicle holds {quote(max(capacities))}; {remedy}"
    elif amounts.sum() < _SHARE_OF_A_VEHICLE * min(capacities) and min(capacities) >= 500 and (amounts % 1).any():
        yield f"{order} at most, and a vehicle holds {quote(min(capacities))}; {remedy}"
    idle = [customers[index] for index in np.flatnonzero(amounts == 0).tolist()]
    idle = [customer for customer in idle if not (customer.extra_delivery or customer.extra_pickup)]
    if idle:
        yield (
            f"{counted(len(idle), 'customer')} with no order will still be visited: "
            f"{', '.join(quote(customer.id) for customer in idle[:5])}; give the amount, or remove the row"
        )
