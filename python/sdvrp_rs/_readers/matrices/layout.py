"""The stops that a matrix must cover."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from ..._base.errors import InputError
from ..._model.records import Customer, Depot
from ..._model.travel import Matrix


@dataclass
class Layout:
    stops: list[Depot | Customer]
    row_order: list[str] | None
    """The ids in the order of their file, where that may differ."""
    distance_unit_km: float = 1.0

    @cached_property
    def ids(self) -> list[str]:
        return [stop.id for stop in self.stops]

    def unlabelled(self, matrix: Matrix) -> Matrix:
        """A matrix that is in the stops' order, if that is beyond doubt."""
        if len(matrix) != len(self.ids):
            raise InputError(f"the matrix is {len(matrix)} × {len(matrix)}, but there are {len(self.ids)} stops")
        if self.row_order not in (None, self.ids):
            raise InputError(
                "the matrix has no labels, so its order is ambiguous: put the depot in the table's first row"
            )
        return matrix
