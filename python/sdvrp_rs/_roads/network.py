"""The roads of one instance: its matrices, and the courses of its legs."""

from __future__ import annotations

import time
from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np

from .._base.errors import quote, suggestion, warn
from .._base.findings import Remedy
from .._base.limits import MAX_MATRIX_NODES
from .._model.records import Customer, Depot, was_not_found
from .._model.travel import Matrix
from .extract import BUILT_IN_PROFILES, Extract
from .recent import router_for
from .router import NoRoadNearError, Point, RoadsError, Router, Table
from .snapping import OFF_THE_MAP_KM, listed, warn_of_far_stops
from .sources import Routing, Sources, vehicle_of

Stop = Depot | Customer
_ALWAYS_ROUTED = {
    *BUILT_IN_PROFILES,
    *("driving", "bike", "cycling", "walk", "walking", "driving-car", "cycling-regular", "foot-walking"),
}
"""Roads replace the matrices that an instance has under these names. Under others, it keeps its own."""
_NOTABLE_KM = 0.15


class Network:
    """`allows_scripts` says whether a type may name a profile of the user's own, which is a program.

    A stop that is off the map is an error, unless its id is among the `optional` ones. Then no road leads to it,
    nor to one whose address was not found.
    """

    def __init__(self, roads: Any, stops: Sequence[Stop], allows_scripts: bool, optional: Collection[str] = ()) -> None:
        if unplaced := next((stop for stop in stops if stop.lat is None and not was_not_found(stop)), None):
            raise RoadsError(
                f"roads need lat and lon for every stop, and {quote(unplaced.id)} has none, nor an address"
            )
        if len(stops) > MAX_MATRIX_NODES:
            raise RoadsError(f"roads give matrices, which are limited to {MAX_MATRIX_NODES} stops, not {len(stops)}")
        self._sources = Sources(roads)
        self.seconds = 0.0
        """The time spent on matrices."""
        self._stops, self._allows_scripts, self._optional = list(stops), allows_scripts, optional
        self._routings: dict[str, Routing] = {}
        """By the name of each profile that has been routed."""
        self._routers: dict[Routing, Router] = {}
        self._matrices: dict[Routing, tuple[Matrix, Matrix]] = {}
        self._off_the_map: dict[Routing, dict[str, str]] = {}
        self._lines: dict[tuple[Routing, Point, Point], list[Point] | None] = {}
        self._snapped: dict[tuple[Routing, Point], Point] = {}
        """Legs are drawn between the places that the table used."""
        self._has_failed = False

    def travel(self, profiles: Sequence[str | None], stated: dict[str, Any]) -> dict[str, Any]:
        """The `travel` fields for vehicle types with these profiles. `stated` are those that have matrices already."""
        wanted = [name for name in profiles if name is None or name not in stated or self._replaces(name)] or [None]
        for name in wanted:
            self._require_known(name or "car")
        matrices = {name: self.matrices(name or "car") for name in wanted}
        common = matrices.get(None) or matrices[wanted[0]]
        own: dict[str, dict[str, Any]] = {
            name: {} if both is common else {"distance": both[0], "duration": both[1]}
            for name, both in matrices.items()
            if name
        }
        for name in own.keys() & stated.keys():
            # New roads leave a profile's traffic as it is.
            kept = (
                stated[name].get("traffic")
                if isinstance(stated[name], Mapping)
                else getattr(stated[name], "traffic", None)
            )
            own[name] |= {} if kept is None else {"traffic": kept}
        return {"distance": common[0], "duration": common[1], "profiles": stated | own}

    def _replaces(self, profile: str) -> bool:
        is_named = self._sources.named_for(profile) is not None
        return is_named or profile.casefold() in _ALWAYS_ROUTED or profile.endswith(".lua")

    def _require_known(self, profile: str) -> None:
        """In a planner's own file, a name that means nothing is likelier a slip than a wish for a car."""
        if vehicle_of(profile) is None and not self._replaces(profile):
            hint = suggestion(profile, BUILT_IN_PROFILES)
            raise RoadsError(f"the profile {quote(profile)} is neither OSRM's own nor a .lua file{hint}")

    def matrices(self, profile: str) -> tuple[Matrix, Matrix]:
        """Kilometres and minutes, for a profile of any name."""
        if profile.endswith(".lua") and not self._allows_scripts:
            raise RoadsError(
                f"the profile {quote(profile)} is a program, so it runs only if you pass ", Remedy("roads"), " yourself"
            )
        began, routing = time.perf_counter(), self._sources.routing(profile)
        if routing not in self._matrices:
            self._matrices[routing] = self._routed(routing)
        if profile not in self._routings and (doubt := self._sources.doubt_about(profile)):
            warn(*doubt)
        self._routings[profile] = routing
        self.seconds += time.perf_counter() - began
        return self._matrices[routing]

    def off_the_map(self, profile: str) -> dict[str, str]:
        """By the id of each optional stop that this profile's roads do not reach, the reason."""
        return self._off_the_map[self._routings[profile]] if profile in self._routings else {}

    def _routed(self, routing: Routing) -> tuple[Matrix, Matrix]:
        router = self._routers[routing] = router_for(routing)
        lost = self._off_the_map[routing] = {}
        stops, table = self._table(router, lost)
        lost |= self._vet_snaps(routing.profile, router, stops, table)
        self._snapped |= {(routing, _point(stop)): place for stop, place in zip(stops, table.snapped, strict=True)}
        if not lost and len(stops) == len(self._stops):
            return table.km, table.minutes
        rows = [row for row, stop in enumerate(self._stops) if stop.id not in lost and not was_not_found(stop)]
        rows_in_table = [row for row, stop in enumerate(stops) if stop.id not in lost]
        km, minutes = np.full((2, len(self._stops), len(self._stops)), np.inf)
        for whole, found in ((km, table.km), (minutes, table.minutes)):
            whole[np.ix_(rows, rows)] = found[np.ix_(rows_in_table, rows_in_table)]
        return km, minutes

    def _table(self, router: Router, lost: dict[str, str]) -> tuple[list[Stop], Table]:
        """For the stops that a server finds a road near. It adds the others to `lost`."""
        stops = [stop for stop in self._stops if not was_not_found(stop)]
        while True:
            try:
                return stops, _table_of(router, [_point(stop) for stop in stops])
            except NoRoadNearError as error:
                name = next((stop.id for stop in stops if _point(stop) == error.point), "a stop")
                if name not in self._optional:
                    raise RoadsError(f"{quote(name)} is off the map: {error}; check lat and lon") from None
                lost[name] = f"it is off the map: {error}"
                stops = [stop for stop in stops if stop.id != name]

    def _vet_snaps(self, profile: str, router: Router, stops: list[Stop], table: Table) -> dict[str, str]:
        """Returns the optional stops that are off the map, each with the reason.

        OSRM passes over a small piece of road that does not join the rest, such as an island's. So a stop that it
        has moved far may well be right on a road.
        """
        moved = [(stop, km) for stop, km in zip(stops, table.snaps_km, strict=True) if km > _NOTABLE_KM]
        reasons = {
            stop.id: f"it is off the map: the nearest {profile} road that joins the rest is {km:.1f} km away"
            for stop, km in moved
            if km > OFF_THE_MAP_KM and stop.id in self._optional
        }
        moved = [(stop, km) for stop, km in moved if stop.id not in reasons]
        nearest = [(stop, min(km, router.nearest_km(_point(stop)))) for stop, km in moved]
        if lost := [(stop, km) for stop, km in nearest if km > OFF_THE_MAP_KM]:
            raise RoadsError(
                f"off the map, by the distance to the nearest {profile} road: {listed(lost)}; "
                "check lat and lon, or use a map that covers them"
            )
        cut_off = [(stop, km) for (stop, km), (_, own) in zip(moved, nearest, strict=True) if km - own > _NOTABLE_KM]
        if stranded := [(stop, km) for stop, km in moved if km > OFF_THE_MAP_KM]:
            raise RoadsError(
                f"on {profile} roads that do not join the rest, by the distance to one that does: {listed(stranded)}; "
                "plan them apart, or give the place where the goods are handed over"
            )
        warn_of_far_stops(nearest)
        if cut_off:
            warn(
                f"on {profile} roads that do not join the rest, so moved to one that does: {listed(cut_off)}; "
                "check that they can be served from there"
            )
        return reasons

    def line(self, profile: str | None, origin: Stop, target: Stop) -> list[Point] | None:
        """The course of a leg. A plan is not lost for want of it."""
        if (routing := self._routings.get(profile or "car")) is None:
            return None
        key = routing, _point(origin), _point(target)
        if key not in self._lines and not self._has_failed:
            try:
                ends = (self._snapped.get((routing, end), end) for end in key[1:])
                self._lines[key] = self._routers[routing].line(*ends)
            except RoadsError as error:
                self._has_failed = True
                warn(f"{error}, so the map shows straight lines")
        return self._lines.get(key)

    def streets(self, low: Any, high: Any) -> dict[str, list[Any]]:
        """A server has none to give."""
        from .streets import streets_in

        source = self._sources.main
        try:
            return streets_in(source, low, high) if isinstance(source, Extract) else {}
        except RoadsError as error:
            warn(f"{error}, so the map has no background")
            return {}


def _table_of(router: Router, points: list[Point]) -> Table:
    if len(points) > 1:
        return router.table(points)
    # OSRM refuses a table of one point.
    twice = router.table(points * 2)
    return Table(twice.km[:1, :1], twice.minutes[:1, :1], twice.snaps_km[:1], twice.snapped[:1])


def _point(stop: Stop) -> Point:
    return stop.lon or 0, stop.lat or 0
