"""All the visits of a plan, set against the orders at once."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from .._model.units import Call, Model
from .records import Visit

Stop = tuple[float, float, float, int]
"""Arrival, start, leave, and the load on leaving in ticks."""


class Visits:
    def __init__(self, model: Model, calls: Sequence[Call]) -> None:
        table = np.fromiter(chain.from_iterable(calls), np.int64).reshape(-1, 3)
        self._model, self._calls, self._rows = model, calls, table[:, 0] - model.depots
        self._is_whole = table[:, 1:] == model.orders.ticks[self._rows]

    def records(self, stops: Sequence[Stop]) -> Iterator[Visit]:
        orders, scale = self._model.orders, self._model.scale
        starts = np.fromiter((stop[1] for stop in stops), np.float64)
        # A whole order comes back exactly as it was given.
        amounts = orders.amounts[self._rows]
        visits, kinds = np.nonzero(~self._is_whole)
        # Python divides exactly, where NumPy would first round large ticks to floats.
        parts = zip(visits.tolist(), kinds.tolist(), strict=True)
        amounts[visits, kinds] = [self._calls[visit][1 + kind] / scale for visit, kind in parts]
        columns = orders.ids[self._rows], *amounts.T, _satisfaction(orders.windows[self._rows], starts)
        for (arrival, start, leave, load), name, delivery, pickup, happiness in zip(
            stops, *(column.tolist() for column in columns), strict=True
        ):
            yield Visit(
                name,
                delivery,
                pickup,
                arrival=arrival,
                start=start,
                leave=leave,
                load=load / scale,
                satisfaction=happiness,
            )

    def shares(self) -> dict[int, list[Call]]:
        """The calls at each node that is not simply served whole in one visit."""
        count, whole = len(self._model.customers), self._rows[self._is_whole.all(axis=1)]
        is_simple = (np.bincount(self._rows, minlength=count) == 1) & (np.bincount(whole, minlength=count) == 1)
        shares: dict[int, list[Call]] = {self._model.depots + row: [] for row in np.flatnonzero(~is_simple).tolist()}
        for visit in np.flatnonzero(~is_simple[self._rows]).tolist():
            shares[self._calls[visit][0]].append(self._calls[visit])
        return shares


def _satisfaction(windows: NDArray[np.float64], starts: NDArray[np.float64]) -> NDArray[np.float64]:
    earliest, ready, due, latest = windows.T
    # A slope that is endless or has no width is never the one chosen.
    with np.errstate(all="ignore"):
        slope = np.where(starts < ready, (starts - earliest) / (ready - earliest), (latest - starts) / (latest - due))
    is_preferred = (ready - 1e-6 <= starts) & (starts <= due + 1e-6)
    return np.where(is_preferred, 1.0, np.where((earliest < starts) & (starts < latest), slope, 0.0))
