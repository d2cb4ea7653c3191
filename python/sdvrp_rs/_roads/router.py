"""What a source of roads must answer, and the answers in the model's units."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple, Protocol

import numpy as np

from .._base.errors import InputError
from .._model.travel import Matrix

Point = tuple[float, float]
"""Longitude, then latitude, as OSRM has them."""


class RoadsError(InputError):
    """The roads themselves are at fault, so no other reading of the table would help."""


class ServerError(RoadsError):
    """The OSRM server has failed, whatever it was asked."""


class NoRoadNearError(RoadsError):
    """A server finds no road within its own limit of a point."""

    def __init__(self, point: Point) -> None:
        super().__init__(f"the OSRM server finds no road near {point[1]:g}, {point[0]:g}")
        self.point = point


class Table(NamedTuple):
    """Infinite where there is no road."""

    km: Matrix
    minutes: Matrix
    snaps_km: list[float]
    """How far each point was moved onto a road."""
    snapped: list[Point]
    """Where to."""

    @classmethod
    def of(cls, metres: Any, seconds: Any, snaps_metres: Sequence[float], snapped: list[Point]) -> Table:
        """NaN is no road. Between points on one road segment, OSRM's rounding can fall below zero."""
        # Three decimals are a metre, and less than OSRM's tenth of a second. They keep a saved instance small.
        rounded = (np.maximum(matrix, 0).round(3) for matrix in (metres / 1000, seconds / 60))
        km, minutes = (np.where(np.isnan(matrix), np.inf, matrix) for matrix in rounded)
        return cls(km, minutes, [snap / 1000 for snap in snaps_metres], snapped)


class Router(Protocol):
    """The roads for one profile."""

    def table(self, points: Sequence[Point]) -> Table: ...

    def nearest_km(self, point: Point) -> float:
        """To the nearest road, even one that is cut off from the rest."""

    def line(self, origin: Point, target: Point) -> list[Point] | None:
        """The course of one leg, or None if there is no road."""
