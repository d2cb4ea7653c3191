"""Depots, customers and their windows."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

from ..._base.findings import Minutes
from .. import field_types as t
from .. import fields as f
from ..address_match import NOT_FOUND, checked_match
from ..fields import checked
from ..frozen_map import EMPTY

_latitude, _longitude = f.number(-90, 90), f.number(-180, 180)


class _Unstated(int):
    """A default that can be told from the same number when that is stated."""


def _check_place(record: Depot | Customer, kind: str) -> None:
    f.require(record, kind, "id")
    for first, second in (("x", "y"), ("lat", "lon")):
        if (getattr(record, first) is None) != (getattr(record, second) is None):
            raise f.fault(record, kind, f"it has only one of {first} and {second}", field=first)
    if record.x is not None and record.lat is not None:
        raise f.fault(record, kind, "it has both x, y and lat, lon; give one pair")


def _check_window(record: Window | Customer, kind: str) -> None:
    if record.earliest is not None and record.ready is None:
        message = "earliest ", Minutes(record.earliest), " needs ready; alone, ready is a hard limit"
        raise f.fault(record, kind, *message, field="earliest")
    if record.latest is not None and record.due is None:
        message = "latest ", Minutes(record.latest), " needs due; alone, due is a hard limit"
        raise f.fault(record, kind, *message, field="latest")
    f.in_order(record, kind, "earliest", "ready", "due", "latest")


@dataclass(frozen=True, slots=True, kw_only=True)
class Window:
    """One of a customer's several windows.

    Attributes:
        ready, due: The times between which it prefers service to start.
        earliest, latest: The times between which it tolerates a start. By default, the window is hard.
    """

    earliest: t.OptionalTime = checked(f.any_time)
    ready: t.OptionalTime = checked(f.opening)
    due: t.OptionalTime = checked(f.deadline)
    latest: t.OptionalTime = checked(f.any_time)

    def __post_init__(self) -> None:
        f.validate(self, "window")
        _check_window(self, "window")


@dataclass(frozen=True, slots=True)
class Depot:
    """Where routes start and end.

    Attributes:
        id, name: The text that identifies it, and the one that is shown.
        x, y, lat, lon: Its place: in units of distance, or in degrees. A matrix needs neither.
        open, close: The times between which vehicles may leave, reload and return.
        address, address_found, address_match: As in `Customer`.
    """

    id: t.Id = checked(f.identifier)
    _: KW_ONLY
    name: str | None = checked(f.text)
    x: t.OptionalNumber = checked(f.any_number)
    y: t.OptionalNumber = checked(f.any_number)
    lat: t.OptionalNumber = checked(_latitude)
    lon: t.OptionalNumber = checked(_longitude)
    open: t.TimeOfDay = checked(f.any_time, 0.0)
    close: t.OptionalTime = checked(f.deadline)
    address: str | None = checked(f.text)
    address_found: str | None = checked(f.text)
    address_match: str | None = checked(checked_match)

    def __post_init__(self) -> None:
        f.validate(self, "depot")
        _check_place(self, "depot")
        f.in_order(self, "depot", "open", "close")


@dataclass(frozen=True, slots=True)
class Customer:
    """An order. Times of day may be clock times, such as "08:30".

    Attributes:
        id, name: The text that identifies it, and the one that is shown.
        x, y, lat, lon: Its place: in units of distance, or in degrees. A matrix needs neither.
        delivery, pickup: The amounts to bring and to fetch, in the unit of the vehicles' capacity.
        ready, due: The times between which it prefers service to start.
        earliest, latest: The times between which it tolerates a start. By default, the window is hard.
        service_time: The units of time that each visit takes, besides handling.
        setup_time: Further units of time for parking and finding the door. Orders at one address share it.
        service_time_by_type, setup_time_by_type: By a vehicle type's id, the times that replace those two for it.
        priority: Where not everyone can be served, no number of orders with a smaller one displaces it.
        early_cost, late_cost: Money for each unit of time outside the preferred window, in place of `Costs`'.
        min_split: The least amount that a visit moves, if it is split.
        max_visits: The most visits that it may get.
        skip_cost: Money for leaving it out. Without one, it is required.
        skills, allowed_vehicles: What a vehicle must have, and the ids of the only types that may serve it.
        release: The time before which its goods cannot leave the depot.
        extra_delivery, extra_pickup: Amounts in further measures, such as {"volume": 1.5}.
        windows: Several windows, in place of the one.
        deliver_to: The id of the customer to which its pickup goes.
        max_ride: The longest that its goods may be on board. A shipment's limit is stated on its sender.
        phase: Within a trip, no visit comes after one of a higher phase. So -1 means first, and 1 means last.
        same_route: A name. All visits to the customers that share it are on one route.
        after_orders: The ids of the customers that its route must have served before it.
        goods_kind: A name, by which `Rules.incompatible` keeps goods apart.
        preferred_vehicles: The ids of the types that serve it without `Costs.unpreferred`.
        days: The names of the days on which it may be served. By default, all of the instance's.
        frequency: On how many different days it gets its whole order. With patterns, their length by default.
        patterns: The sets of days to choose from, such as [["Mon", "Thu"], ["Tue", "Fri"]].
        days_apart: By how many places in the instance's days two of its own differ at least.
        same_vehicle: Whether all its visits are by one vehicle.
        notes: Text for the driver, by heading, such as {"Phone": "0123 456"}.
        address: Where it is, in words. Without coordinates, `read` looks it up in the extract of `roads`.
        address_found, address_match: What the map had for that, and how sure it is. docs/addresses.md has the words.
    """

    id: t.Id = checked(f.given_identifier, kind="text")
    _: KW_ONLY
    name: str | None = checked(f.text, kind="note")
    x: t.OptionalNumber = checked(f.any_number, kind="number", unit="distance")
    y: t.OptionalNumber = checked(f.any_number, kind="number", unit="distance")
    lat: t.OptionalNumber = checked(_latitude, kind="angle")
    lon: t.OptionalNumber = checked(_longitude, kind="angle")
    delivery: t.Number = checked(f.not_negative, 0.0, kind="amount", unit="goods")
    pickup: t.Number = checked(f.not_negative, 0.0, kind="amount", unit="goods")
    earliest: t.OptionalTime = checked(f.any_time, kind="time")
    ready: t.OptionalTime = checked(f.opening, kind="time")
    due: t.OptionalTime = checked(f.deadline, kind="time")
    latest: t.OptionalTime = checked(f.any_time, kind="time")
    service_time: t.Number = checked(f.not_negative, 0.0, kind="duration", help="The fixed time of each visit.")
    setup_time: t.Number = checked(
        f.not_negative,
        0.0,
        kind="duration",
        help="The time for parking at each address, which its orders share.",
        words="with a setup time",
        needs="auto",
        waiting="optimal",
    )
    service_time_by_type: t.Amounts = checked(
        f.amounts, EMPTY, words="with service times by vehicle type", needs="auto", waiting="optimal"
    )
    setup_time_by_type: t.Amounts = checked(
        f.amounts, EMPTY, words="with setup times by vehicle type", needs="auto", waiting="optimal"
    )
    priority: t.Whole = checked(
        f.whole(-(10**9)),
        0,
        kind="count",
        help="The priority of each order; a larger one comes first.",
        words="with a priority",
        needs="auto",
    )
    early_cost: t.OptionalNumber = checked(f.not_negative, kind="number", unit="per time")
    late_cost: t.OptionalNumber = checked(f.not_negative, kind="number", unit="per time")
    min_split: t.Number = checked(
        f.not_negative, 0.0, kind="number", unit="goods", help="The least that a visit to a split customer moves."
    )
    max_visits: t.OptionalWhole = checked(f.whole(1), kind="count", help="The most visits to a customer.")
    skip_cost: t.OptionalNumber = checked(
        f.number(0, 1e300), kind="amount", unit="money", help="Makes customers optional, at this cost each."
    )
    skills: t.Ids = checked(f.identifiers, (), kind="list", words="needing skills", needs="auto")
    allowed_vehicles: t.OptionalIds = checked(f.identifiers, kind="list", words="held to some vehicles", needs="auto")
    release: t.OptionalTime = checked(f.opening, kind="time", words="with a release time", needs="auto")
    extra_delivery: t.Amounts = checked(f.amounts, EMPTY)
    extra_pickup: t.Amounts = checked(f.amounts, EMPTY)
    windows: t.Accepts[tuple[Window, ...], Sequence[Window | t.Fields] | None] = checked(
        f.list_of(Window, "window"), ()
    )
    deliver_to: t.OptionalId = checked(f.identifier, kind="text", words="sending a shipment", needs="auto")
    notes: t.Accepts[Mapping[str, str], Mapping[Any, str | None] | None] = checked(f.named(f.text), EMPTY)
    address: str | None = checked(f.text, kind="note")
    address_found: str | None = checked(f.text, kind="note")
    address_match: str | None = checked(checked_match, kind="note")
    max_ride: t.OptionalNumber = checked(
        f.ceiling,
        kind="duration",
        help="The longest that the goods of each order may be on board.",
        words="with a ride limit",
        needs="auto",
        waiting="optimal",
    )
    phase: t.Whole = checked(f.whole(-(10**9)), 0, kind="phase", words="to come early or late on a trip", needs="auto")
    same_route: t.OptionalId = checked(f.identifier, kind="text", words="sharing a route", needs="auto")
    after_orders: t.Ids = checked(f.identifiers, (), kind="list", words="coming after others", needs="auto")
    goods_kind: t.OptionalId = checked(f.identifier, kind="text")
    preferred_vehicles: t.OptionalIds = checked(
        f.identifiers, kind="list", words="with preferred vehicles", needs="auto"
    )
    days: t.OptionalDays = checked(f.days, kind="days", words="held to some days", needs="auto")
    frequency: t.Whole = checked(
        f.whole(1), _Unstated(1), kind="frequency", words="served on several days", needs="auto"
    )
    patterns: t.Patterns = checked(f.day_patterns, (), kind="patterns", words="with patterns of days", needs="auto")
    days_apart: t.Whole = checked(
        f.whole(1),
        1,
        kind="count",
        help="The least gap between a customer's days; 2 leaves a day in between.",
        words="with days in between",
        needs="auto",
    )
    same_vehicle: t.Flag = checked(
        f.flag,
        False,
        kind="flag",
        help="Whether all visits to a customer are by one vehicle.",
        words="keeping one vehicle",
        needs="auto",
    )

    def __post_init__(self) -> None:
        f.validate(self, "customer")
        _check_place(self, "customer")
        _check_window(self, "customer")
        if self.windows and (self.ready is not None or self.due is not None):
            raise f.fault(self, "customer", "it has windows, and ready or due as well; put them all in windows")
        if self.patterns and isinstance(self.frequency, _Unstated):
            object.__setattr__(self, "frequency", max(len(self.patterns[0]), 1))


def was_not_found(stop: Depot | Customer) -> bool:
    """Whether it has no place, because the map lacks its address. No road then leads to it."""
    return stop.address_match == NOT_FOUND and stop.lat is None and stop.x is None


def windows_of(customer: Customer) -> tuple[Window | Customer, ...]:
    """Its several windows, or itself for its one."""
    return customer.windows or (customer,)


def fuzzy_window(customer: Window | Customer) -> tuple[float, float, float, float]:
    """Earliest, ready, due and latest, with defaults filled in and infinities for no limit."""
    ready = -math.inf if customer.ready is None else customer.ready
    due = math.inf if customer.due is None else customer.due
    earliest = ready if customer.earliest is None else customer.earliest
    return earliest, ready, due, due if customer.latest is None else customer.latest


def acceptable_window(customer: Window | Customer, min_satisfaction: float) -> tuple[float, float, float, float]:
    """The first acceptable start, the preferred window, and the last acceptable start."""
    earliest, ready, due, latest = fuzzy_window(customer)
    tolerated = 1 - min_satisfaction
    first = ready if earliest == ready else ready - tolerated * (ready - earliest)
    return first, ready, due, due if latest == due else due + tolerated * (latest - due)
