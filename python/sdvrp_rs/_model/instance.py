"""A whole instance, and the checks that span its parts."""

from __future__ import annotations

import datetime as dt
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any
from zoneinfo import ZoneInfo

from .._base import atomic, formats
from .._base.dates import Clock, require_sure_date
from .._base.errors import InputError, located, quote, warn
from .._base.findings import Finding, Remedy
from .._base.json_text import as_dict, document
from .._base.limits import MAX_NODES, MAX_SHORTCUT_NODES, MAX_VEHICLE_TYPES
from . import field_types as t
from . import fields as f
from .day_checks import check_day, require_known
from .frozen_map import EMPTY
from .records import Costs, Customer, Depot, Rules, VehicleType, was_not_found, windows_of
from .relation_checks import check_relations
from .times import Inferred, in_minutes
from .traffic_checks import check_traffic
from .travel import Travel, in_order_of
from .vroom import SUFFIX, Source
from .week_checks import check_week, require_few_days

FORMAT = "sdvrp-instance"
PARTS = {
    "depots": (Depot, "depot"),
    "vehicle_types": (VehicleType, "vehicle type"),
    "customers": (Customer, "customer"),
}


def _made_by(kind: type) -> Any:
    """A field whose default is a record with all its own defaults."""
    return field(default_factory=kind)


@dataclass(frozen=True, kw_only=True, repr=False)
class Instance:
    """A routing problem.

    Attributes:
        depots, vehicle_types, customers: Records, or mappings of their fields.
        costs, rules, travel: The common prices, the rules, and the distances and driving times.
        name: Text for the report and the driver sheets.
        date, time_zone: Minute zero is the midnight that begins that date, such as "2026-03-02", in the zone with that
            IANA name. Where the records have datetimes, both default to those of the first.
        clock: Whether times are minutes after midnight, to be shown as clock times.
        days: The names of the days of a horizon, in order, which may be dates. Each route then lies on one of them,
            and all times count from that day's midnight.
    """

    depots: Sequence[Depot]
    vehicle_types: Sequence[VehicleType]
    customers: Sequence[Customer]
    costs: t.Accepts[Costs, Costs | t.Fields | None] = _made_by(Costs)
    rules: t.Accepts[Rules, Rules | t.Fields | None] = _made_by(Rules)
    travel: t.Accepts[Travel, Travel | t.Fields | None] = _made_by(Travel)
    name: t.Text = f.checked(f.text, "")
    clock: t.Flag = f.checked(f.flag, False)
    date: t.Accepts[str | None, str | dt.date | None] = f.checked(f.date)
    time_zone: t.Accepts[str | None, str | ZoneInfo | None] = f.checked(f.time_zone)
    days: t.Accepts[tuple[str, ...], Sequence[t.AnyDay] | None] = f.checked(f.days, ())
    _inferred: Inferred | None = field(default=None, compare=False)
    """It is not saved, so instance JSON has a firm date."""
    _roads: Any = field(default=None, compare=False)
    """The network that gave the matrices, for drawing. It is neither saved nor pickled."""
    _doubts: tuple[Finding, ...] = field(default=(), compare=False)
    """What a table's reader was unsure of, for showing beside a plan's verdict. It is not saved either."""
    _former_ids: Mapping[str, str] = field(default=EMPTY, compare=False)
    """Earlier releases numbered the rows of a table whose header for ids they did not know, and so do their plans."""
    _has_dated_orders: bool = field(default=False, compare=False)
    """Set for a table of those. An id then stands for a customer's order on some days, and may change."""
    _vroom: Source | None = field(default=None, compare=False)
    """Set for a problem in VROOM's JSON, whose rules and answer need it."""

    if TYPE_CHECKING:
        # `Accepts` does not work for a field without a default, and the three lists take mappings too.
        def __init__(
            self,
            *,
            depots: Iterable[Depot | t.Fields],
            vehicle_types: Iterable[VehicleType | t.Fields],
            customers: Iterable[Customer | t.Fields],
            costs: Costs | t.Fields | None = ...,
            rules: Rules | t.Fields | None = ...,
            travel: Travel | t.Fields | None = ...,
            name: str | None = ...,
            clock: t.AnyFlag | None = ...,
            date: str | dt.date | None = ...,
            time_zone: str | ZoneInfo | None = ...,
            days: Sequence[t.AnyDay] | None = ...,
            _inferred: Inferred | None = ...,
            _roads: Any = ...,
            _doubts: tuple[Finding, ...] = ...,
            _former_ids: Mapping[str, str] = ...,
            _has_dated_orders: bool = ...,
            _vroom: Source | None = ...,
        ) -> None: ...

    def __post_init__(self) -> None:
        f.validate(self, "instance")
        require_few_days(len(self.days))
        for name, (kind, label) in PARTS.items():
            records = getattr(self, name)
            if not isinstance(records, Iterable) or isinstance(records, str | Mapping):
                raise InputError(f"{name} must be a list, not {quote(records)}")
            object.__setattr__(self, name, tuple(f.build(kind, record, label) for record in records))
        for name, kind in (("costs", Costs), ("rules", Rules), ("travel", Travel)):
            value = getattr(self, name)
            object.__setattr__(self, name, f.build(kind, {} if value is None else value, name))
        with located("travel"):
            object.__setattr__(self, "travel", in_order_of([stop.id for stop in stops_of(self)], self.travel))
        self._settle_times()
        _check_capacities(self)
        _check_fleet(self)
        _check_stops(self)
        check_day(self.customers, self.vehicle_types, self.rules)
        check_relations(self.customers, self.vehicle_types, self.rules)
        check_week(self.days, self.customers, self.vehicle_types)
        check_traffic(self.travel, self.rules, [stop.id for stop in stops_of(self)])
        if self._vroom and self._vroom.is_in_force and _differs_from(self._vroom, self):
            object.__setattr__(self, "_vroom", self._vroom.set_aside("changing the instance"))

    def _settle_times(self) -> None:
        parts = {name: getattr(self, name) for name in PARTS} | {"travel": [self.travel]}
        changed, clock, inferred = in_minutes(parts, clock_of(self))
        require_sure_date(clock)
        if self.days and clock.date:
            raise InputError(
                "with days, each time counts from the midnight of its route's day, so it can have no date; "
                "give the time of day, and put the date in the customer's days"
            )
        settled: dict[str, Any] = {name: own[0] if name == "travel" else own for name, own in changed.items()}
        if inferred:
            settled |= {"clock": True, "date": clock.date or self.date, "time_zone": clock.time_zone}
            settled["_inferred"] = self._inferred or inferred
        for name, value in settled.items():
            object.__setattr__(self, name, value)

    def __repr__(self) -> str:
        sizes = ", ".join(f"{name}={len(getattr(self, name))}" for name in PARTS)
        return f"<Instance {self.name!r}: {sizes}>"

    def __getstate__(self) -> dict[str, Any]:
        # The compiled problem is a cache; it and the roads cannot be pickled.
        kept = "_vroom", "_inferred", "_has_dated_orders"
        return {name: value for name, value in vars(self).items() if name in kept or name[0] != "_"}

    def write(self, path: formats.Target) -> None:
        """Writes the instance as JSON: to a path, atomically, or to an open file. It reads back as an equal one."""
        if not isinstance(path, str | os.PathLike):
            atomic.write_to(path, instance_json(self))
        elif os.fspath(path).lower().endswith(".json"):
            if os.fspath(path).lower().endswith(SUFFIX):
                warn(f"{os.fspath(path)} gets our own instance JSON, since no problem is written in VROOM's")
            atomic.write(path, instance_json(self))
        else:
            raise InputError(f"{os.fspath(path)}: an instance is written as .json")

    def to_dict(self) -> dict[str, Any]:
        """The instance in the shape of its JSON, as plain dicts, lists, text and numbers."""
        return as_dict(FORMAT, _content(self))

    @staticmethod
    def from_dict(content: Mapping[str, Any]) -> Instance:
        """The instance that a dict in the shape of its JSON states."""
        instance: Instance = formats.instances.from_dict(content)
        return instance


def clock_of(instance: Instance) -> Clock:
    """All days of a horizon have the same times, so its clock has no date."""
    return Clock(instance.clock, None if instance.days else instance.date, instance.time_zone)


def instance_json(instance: Instance) -> str:
    return document(FORMAT, _content(instance))


def by_own_rules(instance: Instance, purpose: str) -> Instance:
    """For a `purpose` that the rules of a problem in VROOM's JSON do not cover. Other instances pass through."""
    source = instance._vroom
    return replace(instance, _vroom=source.set_aside(purpose)) if source and source.is_in_force else instance


def _differs_from(source: Source, instance: Instance) -> bool:
    records = instance.depots, instance.vehicle_types, instance.customers, instance.costs, instance.rules
    travel = instance.travel
    has_traffic = travel.traffic or any(own.traffic for own in travel.profiles.values())
    return records != source.records or bool(has_traffic or instance.days)


def _content(instance: Instance) -> dict[str, Any]:
    if instance._vroom:
        instance._vroom.require_own_fields_to_suffice("instance JSON")
    content = f.as_fields(instance) | {name: f.as_fields(getattr(instance, name)) for name in ("rules", "costs")}
    content |= {name: [f.as_fields(record) for record in getattr(instance, name)] for name in PARTS}
    return content | {"travel": f.as_fields(instance.travel)}


def stops_of(instance: Instance) -> list[Depot | Customer]:
    """Depots, then customers: the order of nodes and of matrix rows."""
    return [*instance.depots, *instance.customers]


def found_stops_of(instance: Instance) -> list[Depot | Customer]:
    """Without the orders whose addresses were not found."""
    return [stop for stop in stops_of(instance) if not was_not_found(stop)]


def has_fuzzy_windows(instance: Instance) -> bool:
    windows = (window for customer in instance.customers for window in windows_of(customer))
    return any(window.earliest is not None or window.latest is not None for window in windows)


def _check_unique(records: Iterable[Depot | Customer | VehicleType], kind: str) -> None:
    seen: set[str] = set()
    for record in records:
        if record.id in seen:
            raise InputError(f"duplicate id {quote(record.id)}: each {kind} needs its own")
        seen.add(record.id)


def _check_capacities(instance: Instance) -> None:
    vehicle = next((vehicle for vehicle in instance.vehicle_types if vehicle.capacity is None), None)
    if vehicle is None:
        return
    for customer in instance.customers:
        if any(
            (customer.delivery, customer.pickup, *customer.extra_delivery.values(), *customer.extra_pickup.values())
        ):
            raise f.fault(vehicle, "vehicle type", f"capacity is missing, and {quote(customer.id)} has goods to carry")


def _check_fleet(instance: Instance) -> None:
    if not instance.depots:
        raise InputError("there is no depot")
    if not 0 < len(instance.vehicle_types) <= MAX_VEHICLE_TYPES:
        raise InputError(f"there are {len(instance.vehicle_types)} vehicle types; give from 1 to {MAX_VEHICLE_TYPES}")
    _check_unique(instance.vehicle_types, "vehicle type")
    depots = {depot.id: depot for depot in instance.depots}
    for vehicle in instance.vehicle_types:
        require_known(vehicle, "depot", [vehicle.depot], depots, "depot")
        require_known(vehicle, "end_depot", [vehicle.end_depot], depots, "depot")
        require_known(vehicle, "reload_depots", vehicle.reload_depots or (), depots, "depot")
        require_known(vehicle, "profile", [vehicle.profile], instance.travel.profiles, "entry of travel.profiles")


def _check_stops(instance: Instance) -> None:
    stops, travel = stops_of(instance), instance.travel
    if len(stops) > MAX_NODES:
        raise InputError(f"there are {len(stops)} stops; the limit is {MAX_NODES}")
    _check_unique(stops, "depot and customer")
    owners = {"": travel} | {f"profile {quote(name)} ": profile for name, profile in travel.profiles.items()}
    matrices = {owner + name: getattr(own, name) for owner, own in owners.items() for name in ("distance", "duration")}
    for name, matrix in matrices.items():
        if matrix is not None and len(matrix) != len(stops):
            raise InputError(
                f"travel: the {name} matrix is {len(matrix)} × {len(matrix)}, but there are {len(stops)} stops "
                "(depots first, then customers)"
            )
    needs_paths = any(matrix is not None for matrix in matrices.values()) or travel.rounding != "none"
    if travel.shortcuts and needs_paths and len(stops) > MAX_SHORTCUT_NODES:
        raise InputError(
            f"shortcuts are limited to {MAX_SHORTCUT_NODES} stops, not {len(stops)}; use ", Remedy("shortcuts", False)
        )
    planar = next((stop for stop in stops if stop.x is not None), None)
    spherical = next((stop for stop in stops if stop.lat is not None), None)
    if planar and spherical:
        raise InputError(f"{quote(planar.id)} has x, y but {quote(spherical.id)} has lat, lon; use one kind throughout")
    unplaced = next((stop for stop in stops if stop.x is None and stop.lat is None), None)
    if unplaced and travel.distance is None:
        kind = "depot" if isinstance(unplaced, Depot) else "customer"
        if unplaced.address:
            cause = "it has only an address; to look that up"
            if was_not_found(unplaced):
                cause = "its address was not found, so give its lat and lon; to plan without it"
            message = f"{cause}, pass ", Remedy("roads"), " with a map's extract"
            raise InputError(*message, kind="needs_roads", at=f.place_of(unplaced, kind, "address"))
        raise f.fault(unplaced, kind, "it has no coordinates (x, y or lat, lon), and there is no distance matrix")
