"""The checks of traffic periods against the rest of an instance."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from .._base.errors import InputError, quote
from .records import Rules
from .travel import Matrix, Profile, Travel, require_room_for_traffic


def check_traffic(travel: Travel, rules: Rules, ids: Sequence[str]) -> None:
    """`ids` are those of the depots and then the customers."""
    owners: dict[str, Travel | Profile] = {"travel": travel}
    owners |= {f"profile {quote(name)}": profile for name, profile in travel.profiles.items()}
    common = [period for period in travel.traffic if period.duration is not None]
    cells = 0
    for name, own in owners.items():
        if own.traffic and rules.waiting != "optimal":
            raise InputError(f"{name}: traffic needs the waiting rule 'optimal', not 'when_closed'")
        if own.traffic is None and common and (own.distance is not None or own.duration is not None):
            raise InputError(f"{name} needs its own traffic, since the common periods have matrices for other roads")
        for number, period in enumerate(own.traffic or (), 1):
            if period.duration is not None:
                _check_matrix(f"{name}: traffic period {number}", period.duration, travel, own, ids)
                cells += period.duration.size
    require_room_for_traffic(0, cells)


def _check_matrix(label: str, matrix: Matrix, travel: Travel, own: Travel | Profile, ids: Sequence[str]) -> None:
    if len(matrix) != len(ids):
        raise InputError(
            f"{label}: its duration matrix is {len(matrix)} × {len(matrix)}, but there are {len(ids)} stops "
            "(depots first, then customers)"
        )
    gaps = np.isinf(matrix)
    np.fill_diagonal(gaps, False)
    for name in () if travel.shortcuts else ("distance", "duration"):
        usual = getattr(travel, name) if getattr(own, name) is None else getattr(own, name)
        gaps &= usual is None or np.isfinite(usual)
    if gaps.any():
        origin, target = (quote(ids[node]) for node in np.argwhere(gaps)[0])
        raise InputError(f"{label}: its matrix has no time from {origin} to {target}, though there is a road")
