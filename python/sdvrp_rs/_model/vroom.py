"""What a problem in VROOM's JSON says beyond its instance, and its answer must repeat."""

from __future__ import annotations

from typing import Any, NamedTuple

METRES_A_KM = 1000
SECONDS_AN_HOUR = 3600
SUFFIX = ".vroom.json"


class Place(NamedTuple):
    row: int | None
    """Its index in the matrices."""
    location: tuple[float, float] | None
    """Longitude and latitude."""


class Task(NamedTuple):
    """A job, or one end of a shipment."""

    type: str
    id: int
    description: str | None
    place: Place
    setup: int
    service: int
    priority: int
    delivery: list[int]
    pickup: list[int]


class Break(NamedTuple):
    id: int
    description: str | None
    service: int


class Vehicle(NamedTuple):
    id: int
    description: str | None
    start: Place | None
    end: Place | None
    breaks: list[Break]
    fixed: int
    per_hour: int
    per_km: int


class Source(NamedTuple):
    tasks: dict[str, Task]
    """By customer id."""
    vehicles: dict[str, list[Vehicle]]
    """By the id of their type."""
    measures: list[str]
    """The names of the amounts, of which the first is the main measure."""
    has_distances: bool
    wants_geometry: bool
    starting_routes: list[tuple[str, int, list[str]]]
    """From `steps`: a type's id, the vehicle's number in it, and customer ids."""
    options: dict[str, Any]
    """vroom-express's threads, effort and time limit, under their letters."""
