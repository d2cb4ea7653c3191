"""A group of VROOM's vehicles, as a vehicle type whose costs are those of VROOM's answer but for rounding."""

from __future__ import annotations

import math
from collections.abc import Mapping

from ..._base.errors import InputError, quote, warn
from ..._model.records import VehicleType
from ..._model.vroom import METRES_A_KM, SECONDS_AN_HOUR, Kind, Place, Tariff
from .breaks import as_own_breaks
from .fleet import Group
from .values import END_OF_TIME

_NO_ROOM = 0.5
"""A capacity must be positive, and no whole amount fits in this."""
_MOST_STOPS = 10**9


def kind_of(group: Group, has_cost_matrix: bool, prices_shown_times: bool) -> Kind:
    traits = group.traits
    tariff = traits.tariff._replace(has_cost_matrix=has_cost_matrix, prices_shown_times=prices_shown_times)
    if not has_cost_matrix:
        return Kind(group.vehicles, tariff, None)
    matrix = f"the costs matrix of the profile {quote(traits.profile)}"
    if tariff.per_hour != SECONDS_AN_HOUR:
        raise InputError(f"vehicle {group.vehicles[0].id}: costs.per_hour cannot be combined with {matrix}")
    if tariff.per_km:
        warn(f"{matrix} prices its legs, so costs.per_km has no effect, as in VROOM")
    return Kind(group.vehicles, tariff, _km(traits.max_distance))


def vehicle_type(
    group: Group, tariff: Tariff, depots: Mapping[Place | None, str], measures: list[str], has_distances: bool
) -> VehicleType:
    traits, breaks = group.traits, group.vehicles[0].breaks
    # VROOM multiplies driving times by the inverse of the factor, rounded to two decimals.
    hundredths = _rounded(1 / tariff.speed_factor * 100)
    distance_cost, driving_cost = _rates(tariff, hundredths / 100, has_distances)
    service_cost = tariff.per_task_hour / SECONDS_AN_HOUR
    return VehicleType(
        group.id,
        count=len(group.vehicles),
        profile=traits.profile,
        depot=depots[traits.start],
        end_depot=depots[traits.end] if traits.end else None,
        returns=traits.end is not None,
        capacity=(traits.capacity[0] or _NO_ROOM) if measures else 1,
        extra_capacity=dict(zip(measures[1:], traits.capacity[1:], strict=True)),
        skills=traits.skills,
        shift_start=traits.shift[0],
        shift_end=traits.shift[1] if traits.shift[1] < END_OF_TIME else None,
        breaks=tuple(as_own_breaks(breaks, traits.shift) or ()),
        speed_factor=100 / hundredths,
        max_stops=None if traits.max_tasks is None else min(traits.max_tasks, _MOST_STOPS),
        max_driving=traits.max_travel_time,
        max_distance=None if tariff.has_cost_matrix else _km(traits.max_distance),
        # A vehicle that is used takes every break, and VROOM pays for those as for tasks.
        fixed_cost=tariff.fixed + service_cost * sum(each.duration for each in breaks),
        distance_cost=distance_cost,
        driving_cost=driving_cost,
        service_cost=service_cost,
    )


def _rates(tariff: Tariff, pace: float, has_distances: bool) -> tuple[float, float]:
    """For a unit of the instance's distance, which may stand for a cost or a driving time, and for a second's drive."""
    if tariff.has_cost_matrix:
        return 1, 0
    if tariff.prices_shown_times:
        per_matrix_hour = pace * tariff.per_hour
    else:
        per_matrix_hour = _rounded(1 / tariff.speed_factor * 100 * tariff.per_hour) / 100
    per_matrix_second = per_matrix_hour / SECONDS_AN_HOUR
    return (tariff.per_km, per_matrix_second / pace) if has_distances else (per_matrix_second, 0)


def _rounded(number: float) -> int:
    return math.floor(number + 0.5)


def _km(metres: int | None) -> float | None:
    return None if metres is None else metres / METRES_A_KM
