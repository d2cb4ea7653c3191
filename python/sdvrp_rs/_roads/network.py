"""The roads of one instance: its matrices, and the courses of its legs."""

from __future__ import annotations

import os
import time
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from .._base.errors import quote, suggestion, warn
from .._base.limits import MAX_MATRIX_NODES
from .._model.records import Customer, Depot
from .extract import BUILT_IN_PROFILES, Extract
from .router import NoRoadNearError, Point, RoadsError, Router, Table
from .server import Server
from .snapping import OFF_THE_MAP_KM, listed, warn_of_far_stops

Stop = Depot | Customer
_OTHER_NAMES = {"driving": "car", "bike": "bicycle", "cycling": "bicycle", "walk": "foot", "walking": "foot"}
# openrouteservice's names.
_OTHER_NAMES |= {"driving-car": "car", "cycling-regular": "bicycle", "foot-walking": "foot"}
_NOTABLE_KM = 0.15


def open_roads(source: Any) -> Server | Extract:
    if not isinstance(source, str | os.PathLike):
        raise RoadsError(f"roads must be the path of an extract or a server's address, not {quote(source)}")
    name = os.fspath(source)
    return Server(name) if "://" in name else Extract(name)


class Network:
    """`allows_scripts` says whether a type may name a profile of the user's own, which is a program."""

    def __init__(self, source: Any, stops: Sequence[Stop], allows_scripts: bool) -> None:
        if unplaced := next((stop for stop in stops if stop.lat is None), None):
            raise RoadsError(
                f"roads need lat and lon for every stop, and {quote(unplaced.id)} has none, nor an address"
            )
        if len(stops) > MAX_MATRIX_NODES:
            raise RoadsError(f"roads give matrices, which are limited to {MAX_MATRIX_NODES} stops, not {len(stops)}")
        self.source = open_roads(source)
        self.seconds = 0.0
        """The time spent on matrices."""
        self._stops, self._allows_scripts = list(stops), allows_scripts
        self._routers: dict[str, Router] = {}
        self._tables: dict[str, Table] = {}
        self._lines: dict[tuple[str, Point, Point], list[Point] | None] = {}
        self._snapped: dict[tuple[str, Point], Point] = {}
        """Legs are drawn between the places that the table used."""
        self._has_failed = False

    def travel(self, profiles: Sequence[str | None], stated: dict[str, Any]) -> dict[str, Any]:
        """The `travel` fields for vehicle types with these profiles. `stated` are those that have matrices already."""
        began = time.perf_counter()
        is_stated = {name for name in stated if not _is_routed(name)}
        wanted = {name: self._known(name) for name in profiles if name not in is_stated} or {None: "car"}
        common = wanted.get(None) or next(iter(wanted.values()))
        matrices = {profile: self._table(profile)[:2] for profile in wanted.values()}
        own = {
            name: {} if profile == common else dict(zip(("distance", "duration"), matrices[profile], strict=True))
            for name, profile in wanted.items()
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
        for profile, (_, minutes) in matrices.items() if isinstance(self.source, Server) else ():
            if profile != common and np.array_equal(minutes, matrices[common][1]):
                warn(f"the server gives {profile} the same times as {common}: osrm-routed serves one profile only")
        self.seconds += time.perf_counter() - began
        return {"distance": matrices[common][0], "duration": matrices[common][1], "profiles": stated | own}

    def _known(self, name: str | None) -> str:
        profile = _built_in(name)
        if not _is_routed(profile):
            hint = suggestion(profile, BUILT_IN_PROFILES)
            raise RoadsError(f"the profile {quote(name)} is neither OSRM's own nor a .lua file{hint}")
        if profile not in BUILT_IN_PROFILES and not self._allows_scripts:
            raise RoadsError(f"the profile {quote(name)} is a program, so it runs only if you pass --roads yourself")
        return profile

    def _table(self, profile: str) -> Table:
        if profile not in self._tables:
            router = self._routers[profile] = self.source.router(profile)
            try:
                table = router.table([_point(stop) for stop in self._stops])
            except NoRoadNearError as error:
                name = next((stop.id for stop in self._stops if _point(stop) == error.point), "a stop")
                raise RoadsError(f"{quote(name)} is off the map: {error}; check lat and lon") from None
            self._vet_snaps(profile, router, table)
            self._tables[profile] = table
            self._snapped |= {(profile, _point(s)): place for s, place in zip(self._stops, table.snapped, strict=True)}
        return self._tables[profile]

    def _vet_snaps(self, profile: str, router: Router, table: Table) -> None:
        """OSRM passes over a small piece of road that does not join the rest, such as an island's. So a stop that it
        has moved far may well be right on a road."""
        moved = [(stop, km) for stop, km in zip(self._stops, table.snaps_km, strict=True) if km > _NOTABLE_KM]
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

    def line(self, profile: str | None, origin: Stop, target: Stop) -> list[Point] | None:
        """The course of a leg. A plan is not lost for want of it."""
        key = _built_in(profile), _point(origin), _point(target)
        if key not in self._lines and key[0] in self._routers and not self._has_failed:
            try:
                self._lines[key] = self._routers[key[0]].line(
                    *(self._snapped.get((key[0], end), end) for end in key[1:])
                )
            except RoadsError as error:
                self._has_failed = True
                warn(f"{error}, so the map shows straight lines")
        return self._lines.get(key)

    def streets(self, low: Any, high: Any) -> dict[str, list[Any]]:
        """A server has none to give."""
        from .streets import streets_in

        try:
            return streets_in(self.source, low, high) if isinstance(self.source, Extract) else {}
        except RoadsError as error:
            warn(f"{error}, so the map has no background")
            return {}


def _built_in(name: str | None) -> str:
    profile = _OTHER_NAMES.get(folded := (name or "car").casefold(), folded)
    return profile if profile in BUILT_IN_PROFILES else name or ""


def _is_routed(name: str) -> bool:
    return _built_in(name) in BUILT_IN_PROFILES or name.endswith(".lua")


def _point(stop: Stop) -> Point:
    return stop.lon or 0, stop.lat or 0
