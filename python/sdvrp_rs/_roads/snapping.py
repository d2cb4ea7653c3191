"""How far OSRM may move a stop onto a road."""

from __future__ import annotations

from collections.abc import Sequence

from .._base.errors import quote, warn
from .._model.records import Customer, Depot

Snaps = Sequence[tuple[Depot | Customer, float]]
"""Stops, each with kilometres."""
OFF_THE_MAP_KM = 5
_FAR_KM = 0.7
"""Sound addresses in the country are moved by up to about this."""


def warn_of_far_stops(snaps: Snaps) -> None:
    if far := [(stop, km) for stop, km in snaps if km > _FAR_KM]:
        warn(f"far from any road, and routed from the nearest: {listed(far)}; check the coordinates")


def listed(snaps: Snaps) -> str:
    shown = ", ".join(f"{quote(stop.id)} by {km:.1f} km" for stop, km in snaps[:10])
    return shown + f" and {len(snaps) - 10} more" * (len(snaps) > 10)
