"""The parts of a model, as the core reads them. rust/src/problem/ documents each field."""

from __future__ import annotations

import math
from typing import NamedTuple

INF = math.inf
UNLIMITED = 1 << 40
UNBOUND, AT_DEPOT, ON_BOARD = range(3)
"""Where a customer's goods are."""

Call = tuple[int, int, int]
"""An activity: node, delivery and pickup, in ticks. At a depot it is a reload."""


class Span(NamedTuple):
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
    goods: int = UNBOUND


class Terms(NamedTuple):
    skills: tuple[int, ...] = ()
    allowed_vehicles: tuple[bool, ...] | None = None
    windows: tuple[Span, ...] = ()
    extra: tuple[tuple[tuple[float, int], tuple[float, int]], ...] = ()
    """For each further measure, the delivery and the pickup: each in that measure, and in ticks of the main one."""
    earlier_vehicles: tuple[int, ...] = ()


class Pause(NamedTuple):
    ready: float
    due: float
    duration: float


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
    max_duration: float
    max_distance: float
    skills: tuple[int, ...] = ()
    extra_capacity: tuple[float, ...] = ()
    max_stops: int = UNLIMITED
    max_trips: int = 1
    reload_time: float = 0.0
    reload_depots: tuple[int, ...] = ()
    breaks: tuple[Pause, ...] = ()
    profile: int | None = None
    pace: float = 1.0
    locked: tuple[Call, ...] = ()
    is_heading_in: bool = False


class CoreRoute(NamedTuple):
    """A route with the times that it states. The others are chosen at least cost."""

    vehicle: int
    calls: list[Call]
    departure: float | None = None
    starts: tuple[float | None, ...] = ()
    breaks: tuple[float | None, ...] = ()
    number: int | None = None
    """Which vehicle of its type it is."""
