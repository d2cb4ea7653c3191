"""Coordinates that are probably not what was meant."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from .._base.errors import quote
from .._base.text import counted
from .instance import Instance, found_stops_of

_KM_A_DEGREE = 111.2
# A stop is far if it is this many times further out than three quarters of them, and at least this many kilometres.
_FAR_RATIO, _FAR_KM, _FAR_RATIO_ON_A_PLANE = 12, 100, 100
# Sea or ice, as (south, north, west, east): where Europe and the Americas land when lat and lon are swapped.
_UNINHABITED = (
    (-90, -60, -180, 180),
    (72, 78, -10, 50),
    (-10, -2, 41, 55),
    (-2, 2, 46, 72),
    (2, 8, 50.5, 72),
    (8, 16.5, 52, 71),
    (11.9, 13.2, 47, 52),
)


def place_slips(instance: Instance) -> Iterator[str]:
    stops, first = found_stops_of(instance), instance.depots[0]
    is_on_earth = first.lat is not None
    points = np.array([(stop.lon, stop.lat) if is_on_earth else (stop.x, stop.y) for stop in stops], dtype=float)
    if np.isnan(points).any():
        return
    ids, centre = [stop.id for stop in stops], np.median(points, axis=0)
    if is_on_earth:
        yield from _on_earth(ids, points, centre)
    elif instance.travel.distance is None:
        yield from _on_a_plane(ids, points, centre)


def flat_km(points: Any, centre: Any) -> Any:
    """From one (lon, lat) to others, roughly."""
    east = ((points[..., 0] - centre[0] + 180) % 360 - 180) * np.cos(np.radians(centre[1]))
    return np.hypot(east, points[..., 1] - centre[1]) * _KM_A_DEGREE


def _usual(offsets: Any) -> float:
    return float(np.quantile(offsets, 0.75, method="lower"))


def _named(ids: list[str], chosen: Any) -> str:
    names = [quote(ids[index]) for index in np.flatnonzero(chosen)[:5]]
    return ", ".join(names) + f" and {counted(int(chosen.sum()) - 5, 'more stop')}" * bool(chosen.sum() > 5)


def _on_earth(ids: list[str], points: Any, centre: Any) -> Iterator[str]:
    is_zero = ~points.any(axis=1)
    if is_zero.any() and (flat_km(points[~is_zero], (0, 0)) > 5 * _FAR_KM).any():
        yield f"at lat 0 and lon 0, as when an address was not found: {_named(ids, is_zero)}; give the coordinates"
    offsets = flat_km(points, centre)
    reach = max(_FAR_RATIO * _usual(offsets), _FAR_KM)
    is_far = (offsets > reach) & ~is_zero
    is_swapped = is_far & (flat_km(points[:, ::-1], centre) <= reach)
    if is_swapped.any():
        yield f"lat and lon look swapped for {_named(ids, is_swapped)}, far from the other stops; swap them back"
    if (is_far := is_far & ~is_swapped).any():
        yield f"up to {offsets[is_far].max():,.0f} km from the other stops: {_named(ids, is_far)}; check lat and lon"
    if _is_uninhabited(*centre) and abs(centre[0]) <= 90 and not _is_uninhabited(*centre[::-1]):
        yield f"the stops, such as {quote(ids[0])}, lie at sea or on ice; if lat and lon are swapped, swap them back"


def _is_uninhabited(lon: float, lat: float) -> bool:
    return any(south <= lat <= north and west <= lon <= east for south, north, west, east in _UNINHABITED)


def _on_a_plane(ids: list[str], points: Any, centre: Any) -> Iterator[str]:
    offsets, sizes = np.hypot(*(points - centre).T), np.abs(points).max(axis=0)
    is_fine = np.mean(np.abs(points * 10 - np.round(points * 10)) > 1e-6) >= 0.5
    if sizes.max() <= 180 and sizes.min() <= 90 and is_fine and 0 < offsets.max() < min(3, np.hypot(*centre) / 5):
        yield (
            f"x and y look like degrees, as at {quote(ids[-1])}, but are taken as distances; "
            "if they are, name them lon and lat"
        )
    elif len(ids) > 4 and (is_far := offsets > _FAR_RATIO_ON_A_PLANE * (_usual(offsets) or np.inf)).any():
        yield f"very far from the other stops: {_named(ids, is_far)}; check x and y"
