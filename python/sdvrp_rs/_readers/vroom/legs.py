"""The driving times and distances between the places of a VROOM problem: from its matrices, or from real roads."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ..._base.errors import InputError, located, quote
from ..._base.limits import MAX_PROFILE_CELLS
from ..._model.records import Depot
from ..._model.travel import Matrix, as_matrix
from ..._model.vroom import METRES_A_KM, Place
from .values import END_OF_TIME, Entry

if TYPE_CHECKING:
    from ..._roads.network import Network

_NEARLY_NOTHING = 1e-9
"""The least length of a leg between two places. Only a leg with a length is followed by a setup."""


class Legs(NamedTuple):
    """Between the stops, for one profile."""

    seconds: Matrix
    metres: Matrix | None


class Places:
    """By stop, its place. The stop that a vehicle with no start leaves from has none, and is no way from anywhere."""

    def __init__(self, places: Mapping[str, Place | None], problem: Entry, roads: Any) -> None:
        self._places, self._roads = places, roads
        self._matrices = Entry(problem.get("matrices", {}), "matrices")
        self._old_matrix = problem.get("matrix")
        self._is_nowhere = np.array([place is None for place in places.values()])
        self.network: Network | None = None

    def legs(self, profiles: list[str], needs_distances: bool) -> dict[str, Legs]:
        if (cells := len(profiles) * len(self._places) ** 2) > MAX_PROFILE_CELLS:
            raise InputError(f"the profiles' matrices would have {cells:,} cells; the limit is {MAX_PROFILE_CELLS:,}")
        return {profile: self._legs(profile, needs_distances) for profile in profiles}

    def lengths(self, legs: Matrix, has_setups: bool) -> Matrix:
        """With no length exactly where a leg stays at one place, which is how both VROOM and we spare a setup."""
        if not has_setups:
            return legs
        numbers: dict[object, int] = {}
        keys = (place and (place.location if place.row is None else place.row) for place in self._places.values())
        own = np.array([numbers.setdefault(key, len(numbers)) for key in keys])
        stays = own[:, None] == own
        if legs[stays].any():
            raise InputError("setup is not supported with a matrix that has other values than 0 on its diagonal")
        return np.where(stays, 0.0, np.maximum(legs, _NEARLY_NOTHING))

    def _legs(self, profile: str, needs_distances: bool) -> Legs:
        with located(f"matrices.{profile}"):
            # The old field serves every profile, since openrouteservice's client names one of its own beside it.
            own = Entry(self._matrices.get(profile, {"durations": self._old_matrix}), "it")
            if "costs" in own:
                raise InputError("costs is not supported")
            seconds, metres = (self._picked(name, own.get(name)) for name in ("durations", "distances"))
        if seconds is None or (metres is None and needs_distances):
            if self._roads is None:
                name = "durations" if seconds is None else "distances, which per_km and max_distance need,"
                raise InputError(f"the profile {quote(profile)} has no {name} in matrices, and there are no --roads")
            driven = self.on_roads(profile)
            seconds, metres = (
                driven.seconds if seconds is None else seconds,
                driven.metres if metres is None else metres,
            )
        return Legs(seconds, metres)

    def _picked(self, name: str, rows: Any) -> Matrix | None:
        if rows is None:
            return None
        matrix = as_matrix(name, rows)
        if (bad := np.argwhere((matrix != np.floor(matrix)) | (matrix > END_OF_TIME))).size:
            row, column = bad[0]
            found = quote(rows[row][column])
            raise InputError(f"{name}[{row}][{column}] must be a whole number from 0 to {END_OF_TIME}, not {found}")
        for stop, place in self._places.items():
            if place and place.row is None:
                raise InputError(f"{stop} has no index into it")
            if place and (place.row or 0) >= len(matrix):
                raise InputError(f"{name} has {len(matrix)} rows, but {stop} has the index {place.row}")
        return self._between(matrix, [place.row or 0 if place else 0 for place in self._places.values()])

    def on_roads(self, profile: str) -> Legs:
        from ..._roads.network import Network

        if unplaced := next((stop for stop, place in self._places.items() if place and not place.location), None):
            raise InputError(f"roads need coordinates, and {unplaced} has none")
        names = {place.location: stop for stop, place in reversed(list(self._places.items())) if place}
        if self.network is None:
            stops = [Depot(stop, lon=point[0], lat=point[1]) for point, stop in names.items() if point]
            self.network = Network(self._roads, stops, allows_scripts=False)
        found, row_of = self.network.travel([profile], {}), {point: row for row, point in enumerate(names)}
        rows = [row_of[place.location] if place else 0 for place in self._places.values()]
        seconds, metres = np.round(found["duration"] * 60), np.round(found["distance"] * METRES_A_KM)
        return Legs(self._between(seconds, rows), self._between(metres, rows))

    def _between(self, matrix: Matrix, rows: list[int]) -> Matrix:
        picked = matrix[np.ix_(rows, rows)]
        picked[self._is_nowhere] = 0
        return picked
