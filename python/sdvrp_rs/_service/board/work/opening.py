"""From a stored day to its instance. A worker keeps the latest, with all that was worked out for them."""

from __future__ import annotations

import zlib
from collections.abc import Callable, Hashable
from functools import cached_property
from typing import Any, TypeVar

from ...._base.interface import InputError
from ...._model.interface import Customer, VehicleType
from ...._plan.interface import Plan
from ...._readers.interface import Amendments, Workday, inheritance_from
from ...tasks import require_few_stops
from ..records import Day, StoredPlan, StoredRoute, packed, unpacked

Result = TypeVar("Result")
_KEPT_DAYS = 3
"""A change needs the day before and after it, and another day may be running meanwhile."""
_KEPT_ROUTES = 500
_latest: dict[Hashable, Opened] = {}


class Opened:
    """A day's file with its amendments, as far as that could be read."""

    def __init__(self, workday: Workday) -> None:
        self.workday = workday
        self.latest_plan: tuple[StoredPlan, Plan] | None = None
        """A priced plan is large, so only one is kept."""
        self._by_route: dict[StoredRoute, dict[str, tuple[object, Any]]] = {}

    def remembered(self, route: StoredRoute, what: str, state: object, work: Callable[[], Result]) -> Result:
        """Something about a route, which depends on nothing else but the instance and that `state`."""
        results = self._by_route[route] = self._by_route.pop(route, {})
        if len(self._by_route) > _KEPT_ROUTES:
            del self._by_route[next(iter(self._by_route))]
        if what not in results or results[what][0] != state:
            results[what] = state, work()
        result: Result = results[what][1]
        return result

    def take_over(self, earlier: Opened, route: StoredRoute) -> None:
        """For a route that no difference between the two instances bears on."""
        self._by_route[route] = dict(earlier._by_route.get(route, {}))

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
    key = day.file_name, day.content, version.amendments, version.inheritance, version.facts.is_example, roads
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
    return _read(day, ()) if workday.error and roads and day.version.facts.is_example else Opened(workday)
