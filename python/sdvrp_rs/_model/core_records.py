"""The parts of a model, as the core reads them. rust/src/problem/ documents each field."""

from __future__ import annotations

import math
from typing import NamedTuple

INF = math.inf
UNLIMITED = 1 << 40

ALL_DAYS = (1 << 64) - 1
"""A set of days has a bit for each, from the lowest on."""

REST = (1 << 32) - 1
"""The index of a rest, in a route's list of breaks."""

Activity = tuple[int, int, int]
"""Node, delivery and pickup, in ticks. At a depot it is a reload."""


class Window(NamedTuple):
    """A fuzzy window, with its acceptable part."""

    earliest: float
    first: float
    ready: float
    due: float
    last: float
    latest: float


class Node(NamedTuple):
    delivery: int = 0
    pickup: int = 0
    earliest: float = -INF
    first: float = -INF
    ready: float = -INF
    due: float = INF
    last: float = INF
    latest: float = INF
    service: float = 0.0
    early: float = 0.0
    late: float = 0.0
    min_split: int = 0
    max_visits: int = 1
    skip_cost: float = 0.0
    terms: int = 0
    release: float = -INF
    sends_to: int | None = None
    receives_from: int | None = None
    setup: float = 0.0
    rank: int = 0
    max_ride: float = INF
    days: int = ALL_DAYS


class ExtraOrder(NamedTuple):
    """An order in one further measure, with the same amounts in ticks of the main one."""

    delivery: float
    delivery_ticks: int
    pickup: float
    pickup_ticks: int


class Stay(NamedTuple):
    service: float
    setup: float


class Relations(NamedTuple):
    phase: int = 0
    kind: int = 0
    incompatible_kinds: int = 0
    same_route: int | None = None
    order_number: int | None = None
    after_orders: tuple[int, ...] = ()


class Calendar(NamedTuple):
    frequency: int = 1
    days_apart: int = 1
    patterns: tuple[int, ...] = ()
    same_vehicle: bool = False
    is_split_over_days: bool = False


class Terms(NamedTuple):
    skills: tuple[int, ...] = ()
    allowed_vehicles: tuple[bool, ...] | None = None
    windows: tuple[Window, ...] = ()
    extra: tuple[ExtraOrder, ...] = ()
    stays: tuple[Stay, ...] = ()
    address: int | None = None
    preferred_vehicles: tuple[bool, ...] | None = None
    relations: Relations = Relations()
    calendar: Calendar = Calendar()


class Break(NamedTuple):
    ready: float
    due: float
    duration: float


class Rest(NamedTuple):
    duration: float
    after_driving: float
    after_working: float


class RequiredBreak(NamedTuple):
    duration: float
    windows: tuple[tuple[int, int], ...]


class VroomRules(NamedTuple):
    breaks: tuple[RequiredBreak, ...]
    max_true_distance: float


class Vehicle(NamedTuple):
    capacity: int
    available: int
    fixed_cost: float
    distance_cost: float
    fuel_cost: float
    load_cost: float
    time_cost: float
    start: int
    end: int
    depart_from: float
    depart_by: float
    end_by: float
    max_duration: float = INF
    max_distance: float = INF
    skills: tuple[int, ...] = ()
    extra_capacity: tuple[float, ...] = ()
    max_stops: int = UNLIMITED
    max_trips: int = 1
    reload_time: float = 0.0
    reload_depots: tuple[int, ...] = ()
    breaks: tuple[Break, ...] = ()
    profile: int | None = None
    pace: float = 1.0
    rest: Rest | None = None
    driving_cost: float = 0.0
    service_cost: float = 0.0
    max_driving: float = INF
    overtime_after: float = INF
    overtime_cost: float = 0.0
    vroom: VroomRules | None = None
    days: int = ALL_DAYS
    max_total_duration: float = INF

    @property
    def break_count(self) -> int:
        return len(self.vroom.breaks if self.vroom else self.breaks)
