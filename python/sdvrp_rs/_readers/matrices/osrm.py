"""A saved response of OSRM's table service."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..._base.errors import InputError, quote, warn
from ..._base.text import counted
from ..._model.place_slips import flat_km
from ..._model.records import Customer, Depot
from ..._model.travel import Matrix, as_matrix
from ..._roads.snapping import OFF_THE_MAP_KM, listed, warn_of_far_stops
from .layout import Layout

_NEXT_DOOR_KM = 0.1
_ROUNDING_ERROR = -5
"""OSRM gives slightly negative metres or seconds between points on one road segment."""
_UNITS = {"distance": ("distances", 1000), "duration": ("durations", 60)}


def from_response(response: Any, layout: Layout) -> dict[str, Matrix]:
    matrices, stops = _matrices_of(response), layout.stops
    if "distance" in matrices:
        matrices["distance"] = matrices["distance"] / layout.distance_unit_km
    if isinstance(guessed := response.get("fallback_speed_cells"), list) and guessed:
        warn(
            f"OSRM found no road for {counted(len(guessed), 'pair')} of stops, and gave straight-line estimates "
            "(fallback_speed_cells); ask again without fallback_speed to treat them as no road"
        )
    sources = _points(response.get("sources"))
    targets = _points(response["destinations"]) if "destinations" in response else sources
    has_points = sources.shape == targets.shape == (len(stops), 2)
    if not has_points or any(len(m) != len(stops) for m in matrices.values()) or any(s.lat is None for s in stops):
        matrices = {name: layout.unlabelled(matrix) for name, matrix in matrices.items()}
        snaps = _snaps_km(response["sources"]) if has_points else []
        warn_of_far_stops([(stop, km) for stop, km in zip(stops, snaps, strict=False) if km])
        return matrices
    order = _order_by_place(sources, stops)
    _warn_of_moves(stops, sources[order], _snaps_km([response["sources"][index] for index in order]))
    cells = np.ix_(order, _order_by_place(targets, stops))
    return {name: matrix[cells] for name, matrix in matrices.items()}


def _matrices_of(response: Any) -> dict[str, Matrix]:
    """In kilometres and minutes."""
    if response.get("code", "Ok") != "Ok":
        raise InputError(f"the OSRM response is an error: {quote(response['code'])}")
    matrices = {
        name: as_matrix(key, _without_rounding_errors(response[key])) / per
        for name, (key, per) in _UNITS.items()
        if response.get(key) is not None
    }
    if not matrices:
        raise InputError("it is not an OSRM table response: it has neither durations nor distances")
    return matrices


def _without_rounding_errors(rows: Any) -> Any:
    if not isinstance(rows, list) or not all(isinstance(row, list) for row in rows):
        return rows
    return [[0 if type(cell) in (int, float) and _ROUNDING_ERROR < cell < 0 else cell for cell in row] for row in rows]


def _points(waypoints: Any) -> Matrix:
    try:
        return np.array([waypoint["location"] for waypoint in waypoints], dtype=float)
    except (KeyError, TypeError, ValueError):
        return np.empty(0)


def _snaps_km(waypoints: list[dict[str, Any]]) -> list[float | None]:
    """How far OSRM says that it moved each point onto a road."""
    return [w["distance"] / 1000 if type(w.get("distance")) in (int, float) else None for w in waypoints]


def _offsets_km(points: Matrix, stop: Depot | Customer) -> Any:
    return flat_km(points, (stop.lon, stop.lat))


def _warn_of_moves(stops: list[Depot | Customer], points: Matrix, snaps_km: list[float | None]) -> None:
    """A stop that is not as far from its point as OSRM says has moved since the request."""
    offsets = [float(_offsets_km(point, stop)) for point, stop in zip(points, stops, strict=True)]
    snaps = [offset if snap is None else snap for offset, snap in zip(offsets, snaps_km, strict=True)]
    warn_of_far_stops(list(zip(stops, snaps, strict=True)))
    entries = zip(stops, offsets, snaps, strict=True)
    if moved := [(stop, offset) for stop, offset, snap in entries if offset > 1.1 * snap + 2 * _NEXT_DOOR_KM]:
        warn(f"the OSRM response may be stale, since its points are away from these stops: {listed(moved)}; ask again")


def _order_by_place(points: Matrix, stops: list[Depot | Customer]) -> list[int]:
    """For each stop, its point in the response. OSRM moves points onto roads, so they match only roughly."""
    nearest, least, own = [], [], []
    for index, stop in enumerate(stops):
        offsets = _offsets_km(points, stop)
        if not offsets.min() <= OFF_THE_MAP_KM:
            raise InputError(f"no point of the OSRM response is within {OFF_THE_MAP_KM} km of {quote(stop.id)}")
        nearest.append(int(offsets.argmin()))
        least.append(offsets.min())
        own.append(offsets[index])
    # Close neighbours can swap when moved, so the stops' own order wins if it fits about as well.
    if all(offset <= 2 * best + _NEXT_DOOR_KM for offset, best in zip(own, least, strict=True)):
        return list(range(len(stops)))
    if len(np.unique(points[nearest], axis=0)) < len(np.unique(points, axis=0)):
        raise InputError(
            "the OSRM response's points do not match the stops one to one; request it in the stops' order, depots first"
        )
    return nearest
