"""The keywords of `read`, for type checkers and editors. `options` says what each does."""

from __future__ import annotations

import datetime as dt
from collections.abc import Mapping, Sequence
from os import PathLike
from typing import Any, TypedDict
from zoneinfo import ZoneInfo

from .._base.clock import Time
from .._model.frames import Table
from .._model.records import Rest

_Place = str | PathLike[str]


class ReadKeywords(TypedDict, total=False):
    preset: str | None
    date: str | dt.date | None
    days: str | Sequence[str | dt.date] | None
    time_zone: str | ZoneInfo | None
    capacity: float | None
    vehicles: int | Table | None
    """How many there are of each type, or a frame or a list of dicts with the columns of a Vehicles sheet."""
    depots: Table | None
    """A frame or a list of dicts with the columns of a Depots sheet."""
    fixed_cost: float | None
    distance_cost: float | None
    time_cost: float | None
    driving_cost: float | None
    service_cost: float | None
    overtime_after: Time | None
    overtime_cost: float | None
    fuel_empty: float | None
    fuel_full: float | None
    returns: bool | None
    shift_start: Time | None
    latest_departure: Time | None
    shift_end: Time | None
    max_duration: Time | None
    max_total_duration: Time | None
    max_driving: Time | None
    max_distance: float | None
    max_trips: int | None
    reload_time: Time | None
    max_stops: int | None
    breaks: str | Sequence[Any] | None
    rest: str | Rest | Mapping[str, float] | None
    traffic: str | Sequence[Any] | None
    fuel_price: float | None
    visit_cost: float | None
    early_cost: float | None
    late_cost: float | None
    unpreferred: float | None
    split: bool | None
    split_unit: float | None
    split_by: str | None
    split_days: bool | None
    min_satisfaction: float | None
    handling_rate: float | None
    waiting: str | None
    incompatible: str | Sequence[str] | Sequence[Sequence[str]] | None
    """Pairs of kinds of goods, each as two names or as text such as "bleach/food"."""
    tolerance: Time | None
    service_time: Time | None
    setup_time: Time | None
    priority: int | None
    one_is_first: bool | None
    min_split: float | None
    max_visits: int | None
    skip_cost: float | None
    max_ride: Time | None
    days_apart: int | None
    same_vehicle: bool | None
    speed: float | None
    detour: float | None
    rounding: str | None
    shortcuts: bool | None
    matrix: Any
    duration_matrix: Any
    roads: _Place | Mapping[str, _Place] | Mapping[str | None, _Place] | Sequence[_Place] | None
    """One extract or server, or one for each profile. None as a key stands for all other profiles."""
    column: Mapping[str, str] | Sequence[str] | None
    mapping: _Place | Mapping[str, Any] | None
    """The file that `sdvrp inspect` wrote, or a dict of its shape."""
    ignore: str | Sequence[str] | None
    depot_at: str | Sequence[float] | None
    encoding: str | None
    sheet: str | None
    depot: str | int | None
    decimal: str | None
