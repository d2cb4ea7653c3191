"""From a stored day to its instance. A worker keeps the latest, with all that was worked out for them."""

from __future__ import annotations

import zlib
from collections.abc import Callable, Hashable
from functools import cached_property
from typing import Any, TypeVar

from ...._base.interface import InputError
from ...._model.interface import Customer, VehicleType
from ...._readers.interface import Amendments, Workday, inheritance_from
from ...tasks import require_few_stops
from ..records import Day, packed, unpacked

Result = TypeVar("Result")
_KEPT_DAYS = 3
"""A change needs the day before and after it, and another day may be running meanwhile."""
_KEPT_RESULTS = 600
_latest: dict[Hashable, Opened] = {}


class Opened:
    """A day's file with its amendments, as far as that could be read."""

    def __init__(self, workday: Workday) -> None:
        self.workday = workday
        self._results: dict[Hashable, Any] = {}

    def remembered(self, key: Hashable, work: Callable[[], Result]) -> Result:
        """The `key` must hold all that the result depends on, besides the instance."""
        result: Result = self._results.pop(key) if key in self._results else work()
        self._results[key] = result
        if len(self._results) > _KEPT_RESULTS:
            del self._results[next(iter(self._results))]
        return result

    @cached_property
    def found(self) -> bytes:
        return packed(self.workday.found)

    @cached_property
    def customers(self) -> dict[str, Customer]:
        instance = self.workday.instance
        return {customer.id: customer for customer in (instance.customers if instance else ())}

    @cached_property
    def kinds(self) -> dict[str, VehicleType]:
        instance = self.workday.instance
        return {kind.id: kind for kind in (instance.vehicle_types if instance else ())}

    def require_readable(self) -> None:
        if self.workday.error:
            raise InputError(self.workday.error)


def opened(day: Day, roads: tuple[str, ...]) -> Opened:
    version = day.version
    key = day.file_name, day.content, version.amendments, version.inheritance, roads
    own = _latest.pop((*key, version.found), None) or _read(day, roads)
    # With the places that it has found, it reads just the same.
    for found in (version.found, own.found):
        _latest[(*key, found)] = own
    while len(set(map(id, _latest.values()))) > _KEPT_DAYS:
        del _latest[next(iter(_latest))]
    return own


def _read(day: Day, roads: tuple[str, ...]) -> Opened:
    inheritance = inheritance_from(zlib.decompress(day.version.inheritance).decode())
    workday = Workday(day.file_name, day.content, inheritance, Amendments(**unpacked(day.version.amendments)))
    workday.read(roads, unpacked(day.version.found), require_few_stops)
    return Opened(workday)
