"""The parts of an instance. Field names are those of the JSON format; None means the default.

Amounts, distances, times and money are each in one unit of the user's choice. With lat and lon, distances are
kilometres and times minutes. A time of day may be given as a clock time, such as "08:30", which becomes minutes.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass
from itertools import pairwise
from typing import Any

from .._errors import InputError, quote
from . import fields as f
from .fields import checked
from .frozen_map import EMPTY

ClockTime = Any
"""Marks a field that also takes a clock time. It holds a float afterwards, so type checkers must let both pass."""
_latitude, _longitude = f.number(-90, 90), f.number(-180, 180)
_amounts = f.named(f.not_negative)


def _check_place(record: Depot | Customer, kind: str) -> None:
    f.require(record, kind, "id")
    for first, second in (("x", "y"), ("lat", "lon")):
        if (getattr(record, first) is None) != (getattr(record, second) is None):
            raise f.fault(record, kind, f"it has only one of {first} and {second}")
    if record.x is not None and record.lat is not None:
        raise f.fault(record, kind, "it has both x, y and lat, lon; give one pair")


def _vehicle_numbers(name: str, value: Any) -> tuple[int, ...]:
    if not isinstance(value, list | tuple):
        raise InputError(f"{name} must be a list of vehicle numbers, not {quote(value)}")
    return tuple(f.whole(1)(name, number) for number in value)


def _check_window(record: Window | Customer, kind: str) -> None:
    if record.earliest is not None and record.ready is None:
        raise f.fault(record, kind, f"earliest {quote(record.earliest)} needs ready; alone, ready is a hard limit")
    if record.latest is not None and record.due is None:
        raise f.fault(record, kind, f"latest {quote(record.latest)} needs due; alone, due is a hard limit")
    f.in_order(record, kind, "earliest", "ready", "due", "latest")


@dataclass(frozen=True, slots=True, kw_only=True)
class Window:
    """One of a customer's several windows.

    Attributes:
        ready, due: The times between which it prefers service to start.
        earliest, latest: The times between which it tolerates a start. By default, the window is hard.
    """

    earliest: float | ClockTime | None = checked(f.any_time)
    ready: float | ClockTime | None = checked(f.opening)
    due: float | ClockTime | None = checked(f.deadline)
    latest: float | ClockTime | None = checked(f.any_time)

    def __post_init__(self) -> None:
        f.validate(self, "window")
        _check_window(self, "window")


@dataclass(frozen=True, slots=True, kw_only=True)
class Break:
    """A driver's break.

    Attributes:
        ready, due: The times between which it must start.
        duration: How long it lasts, in units of time.
    """

    ready: float | ClockTime = checked(f.any_time)
    due: float | ClockTime = checked(f.any_time)
    duration: float = checked(f.number(1e-4))

    def __post_init__(self) -> None:
        f.validate(self, "break")
        f.require(self, "break", "ready", "due", "duration")
        f.in_order(self, "break", "ready", "due")


@dataclass(frozen=True, slots=True)
class Depot:
    """Where routes start and end.

    Attributes:
        id, name: The text that identifies it, and the one that is shown.
        x, y, lat, lon: Its place: in units of distance, or in degrees. A matrix needs neither.
        open, close: The times between which vehicles may leave, reload and return.
    """

    id: str = checked(f.identifier)
    _: KW_ONLY
    name: str | None = checked(f.text)
    x: float | None = checked(f.any_number)
    y: float | None = checked(f.any_number)
    lat: float | None = checked(_latitude)
    lon: float | None = checked(_longitude)
    open: float | ClockTime = checked(f.any_time, 0.0)
    close: float | ClockTime | None = checked(f.deadline)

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
        early_cost, late_cost: Money for each unit of time outside the preferred window, in place of `Costs`'.
        min_split: The least amount that a visit moves, if it is split.
        max_visits: The most visits that it may get.
        skip_cost: Money for leaving it out. Without one, it is required.
        skills, allowed_vehicles: What a vehicle must have, and the ids of the only types that may serve it.
        release: The time before which its goods cannot leave the depot.
        extra_delivery, extra_pickup: Amounts in further measures, such as {"volume": 1.5}.
        windows: Several windows, in place of the one.
        deliver_to: The id of the customer to which its pickup goes.
        notes: Text for the driver, by heading, such as {"Phone": "0123 456"}.
    """

    id: str = checked(f.identifier)
    _: KW_ONLY
    name: str | None = checked(f.text)
    x: float | None = checked(f.any_number)
    y: float | None = checked(f.any_number)
    lat: float | None = checked(_latitude)
    lon: float | None = checked(_longitude)
    delivery: float = checked(f.not_negative, 0.0)
    pickup: float = checked(f.not_negative, 0.0)
    earliest: float | ClockTime | None = checked(f.any_time)
    ready: float | ClockTime | None = checked(f.opening)
    due: float | ClockTime | None = checked(f.deadline)
    latest: float | ClockTime | None = checked(f.any_time)
    service_time: float = checked(f.not_negative, 0.0)
    early_cost: float | None = checked(f.not_negative)
    late_cost: float | None = checked(f.not_negative)
    min_split: float = checked(f.not_negative, 0.0)
    max_visits: int | None = checked(f.whole(1))
    skip_cost: float | None = checked(f.number(0, 1e300))
    skills: tuple[str, ...] = checked(f.identifiers, ())
    allowed_vehicles: tuple[str, ...] | None = checked(f.identifiers)
    release: float | ClockTime | None = checked(f.opening)
    extra_delivery: Mapping[str, float] = checked(_amounts, EMPTY)
    extra_pickup: Mapping[str, float] = checked(_amounts, EMPTY)
    windows: tuple[Window, ...] = checked(f.list_of(Window, "window"), ())
    deliver_to: str | None = checked(f.identifier)
    notes: Mapping[str, str] = checked(f.named(f.text), EMPTY)

    def __post_init__(self) -> None:
        f.validate(self, "customer")
        _check_place(self, "customer")
        _check_window(self, "customer")
        if self.windows and (self.ready is not None or self.due is not None):
            raise f.fault(self, "customer", "it has windows, and ready or due as well; put them all in windows")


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


@dataclass(frozen=True, slots=True)
class VehicleType:
    """Identical vehicles. Times of day may be clock times, such as "08:30".

    Attributes:
        id, driver: The text that identifies the type, and a name for the sheets.
        capacity, extra_capacity: The most that one holds, in the unit of the orders, and in further measures.
        count: How many there are. By default, as many as needed.
        fixed_cost, distance_cost, time_cost: Money for a route, for a unit of distance, and for a unit of its duration.
        fuel_empty, fuel_full: Fuel for a unit of distance, when empty and when full.
        depot, end_depot, returns: The ids of the depots where routes start and end, and whether they end at one.
        shift_start, latest_departure, shift_end: The times of the first and last departure, and of the last end.
        max_duration, max_distance, max_stops: The longest route, in units of time, of distance, and in visits.
        max_trips, reload_time, reload_depots: The most trips; the units of time between two, and at which depots.
        skills, breaks: What it offers to customers that need it, and the driver's breaks.
        speed_factor, profile: What divides its driving times, and the name of its matrices in `Travel.profiles`.
        numbers: The vehicles' numbers in a VRPLIB fleet, where those are not consecutive.
    """

    id: str = checked(f.identifier)
    _: KW_ONLY
    capacity: float = checked(f.positive)
    count: int | None = checked(f.whole(0))
    fixed_cost: float = checked(f.not_negative, 0.0)
    distance_cost: float = checked(f.not_negative, 1.0)
    fuel_empty: float = checked(f.not_negative, 0.0)
    fuel_full: float | None = checked(f.not_negative)
    time_cost: float = checked(f.not_negative, 0.0)
    depot: str | None = checked(f.identifier)
    end_depot: str | None = checked(f.identifier)
    returns: bool = checked(f.flag, True)
    shift_start: float | ClockTime | None = checked(f.opening)
    latest_departure: float | ClockTime | None = checked(f.deadline)
    shift_end: float | ClockTime | None = checked(f.deadline)
    max_duration: float | None = checked(f.ceiling)
    max_distance: float | None = checked(f.ceiling)
    numbers: tuple[int, ...] | None = checked(_vehicle_numbers)
    skills: tuple[str, ...] = checked(f.identifiers, ())
    max_trips: int = checked(f.whole(1), 1)
    reload_time: float = checked(f.not_negative, 0.0)
    reload_depots: tuple[str, ...] | None = checked(f.identifiers)
    extra_capacity: Mapping[str, float] = checked(_amounts, EMPTY)
    breaks: tuple[Break, ...] = checked(f.list_of(Break, "break"), ())
    max_stops: int | None = checked(f.whole(0))
    speed_factor: float = checked(f.number(1e-6, 1e6), 1.0)
    profile: str | None = checked(f.identifier)
    driver: str | None = checked(f.text)

    def __post_init__(self) -> None:
        f.validate(self, "vehicle type")
        f.require(self, "vehicle type", "id", "capacity")
        f.in_order(self, "vehicle type", "shift_start", "latest_departure")
        f.in_order(self, "vehicle type", "shift_start", "shift_end")
        for number, (first, second) in enumerate(pairwise(self.breaks), 1):
            if (over := first.due + first.duration) > second.ready:
                message = f"break {number} may last until {quote(over)}, and the next start at {quote(second.ready)}"
                raise f.fault(self, "vehicle type", f"{message}; breaks must be in order, and cannot overlap")


@dataclass(frozen=True, slots=True, kw_only=True)
class Costs:
    """Prices that hold for all vehicles.

    Attributes:
        visit: Money for each visit.
        early, late: Money for each unit of time before or after a preferred window.
        fuel_price: Money for a unit of fuel.
    """

    visit: float = checked(f.not_negative, 0.0)
    early: float = checked(f.not_negative, 0.0)
    late: float = checked(f.not_negative, 0.0)
    fuel_price: float = checked(f.not_negative, 0.0)

    def __post_init__(self) -> None:
        f.validate(self, "costs")


@dataclass(frozen=True, slots=True, kw_only=True)
class Rules:
    """How orders may be split, and how visits are timed.

    Attributes:
        split, split_unit: Whether an order may be split, and the amount of which shares are multiples.
        min_satisfaction: The least that every visit must reach, from 0 to 1.
        handling_rate: The amount moved in a unit of time. By default, handling takes no time.
        waiting: "optimal" lets drivers wait by choice, and "when_closed" only for a window to open.
    """

    split: bool = checked(f.flag, True)
    split_unit: float | None = checked(f.number(1e-9))
    min_satisfaction: float = checked(f.number(0, 1), 0.0)
    handling_rate: float | None = checked(f.number(1e-12, unbounded=math.inf))
    waiting: str = checked(f.one_of("optimal", "when_closed"), "optimal")

    def __post_init__(self) -> None:
        f.validate(self, "rules")
