"""An instance in the making: what a reader found, before the options complete it."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from itertools import pairwise
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .._base.clock import option_minutes, read_stamp
from .._base.errors import InputError, finding_of, located, quote, quote_some, warn
from .._base.findings import Finding, Part, Place, Remedy
from .._base.text import MINUTES_AN_HOUR, figure
from .._model import fields as f
from .._model.frozen_map import FrozenMap
from .._model.instance import Instance
from .._model.records import Customer, Depot, Window
from .._model.vroom import Source
from .addresses import doubts_about, lacks_a_place, looked_up, not_found_among, require_found, with_fields
from .cells.lists import read_breaks, read_pairs, read_rest, read_traffic
from .draft_times import DraftTimes
from .hours import settled_periods, with_longest_day, with_rest
from .matrices.nodes import for_nodes
from .nights import sets_shift_times, start_of, with_fleet_times
from .options import OPTIONS, Reading, with_preset
from .orders.entries import Line
from .priorities import with_one_first
from .relations import (
    after_all_stops,
    idle_rules,
    refuse_misstated_rules,
    spelt_as_the_orders,
    waiting_for,
    with_further_pairs,
    with_rides_on_senders,
)
from .seconds import require_bare_seconds, require_minutes
from .shipments import Link, paired

if TYPE_CHECKING:
    from .._roads.network import Network

_FASTEST_KM_A_MINUTE = 3
_SHARE_OF_A_GAP = 0.49


@dataclass(kw_only=True)
class Draft(DraftTimes):
    """The other parts are still plain fields, since a table need not give even a capacity."""

    name: str
    days: Sequence[str] = ()
    has_dated_orders: bool = False
    costs: dict[str, Any] = field(default_factory=dict)
    rules: dict[str, Any] = field(default_factory=dict)
    travel: dict[str, Any] = field(default_factory=dict)
    stated: dict[str, Collection[str]] = field(default_factory=dict)
    """By customer id, the fields that its row fills in."""
    row_order: list[str] | None = None
    """The ids in the order of the file's rows, where that may differ from depots first."""
    links: list[Link] = field(default_factory=list)
    """A table's shipments."""
    least_priorities: dict[str, int] = field(default_factory=dict)
    """Where a table's priorities are numbers: by customer, the least among its lines."""
    cancelled: list[str] = field(default_factory=list)
    """The ids of the customers that are to be left out."""
    listed: list[Customer] | None = None
    """The customers as matrices and roads know them, where those differ from the stops to plan."""
    origins: dict[str, str] = field(default_factory=dict)
    """By the id of a stop that is not listed, that of the one whose place it has."""
    ordered_by: dict[str, str] = field(default_factory=dict)
    """Where a customer has orders for different days: its id, by the id of each."""
    lines: list[Line] = field(default_factory=list)
    """The orders of a table, each under the id of its stop."""
    sources: dict[tuple[str | None, str | None], Line] = field(default_factory=dict)
    """By the kind and the id of a record, its first row."""
    doubts: list[Finding] = field(default_factory=list)
    """For showing beside a plan's verdict."""
    announces: bool = True
    """Whether to warn of what was only guessed."""
    fleet_doubt: Finding | None = None
    """A warning for when no option gives the number of vehicles."""
    other_numbers: list[str] | None = None
    """Where a table has no amounts: the headers of unread columns that might be them."""
    measure_names: dict[str, str] = field(default_factory=dict)
    """By what the user calls it, the name that a table's further measure has been given."""
    pieces: str | None = None
    """A further measure of a table that cannot be cut, such as pallets."""
    distance_unit_km: float = 1.0
    folder: Path = field(default_factory=Path)
    """That of the file, which its own paths start from."""
    roads: Network | None = None
    needs_routing: bool = False
    vroom: Source | None = None
    vehicle_changes: dict[str, dict[str, Any]] = field(default_factory=dict)
    """By the id of a type, which may be a new one: fields that win over the file and the options."""
    place_changes: dict[str, dict[str, Any]] = field(default_factory=dict)
    """The same, by the id of a stop."""
    former_ids: dict[str, str] = field(default_factory=dict)

    @classmethod
    def of(cls, instance: Instance) -> Draft:
        return cls(
            name=instance.name,
            days=instance.days,
            has_dated_orders=instance._has_dated_orders,
            depots=list(instance.depots),
            customers=list(instance.customers),
            vehicle_types=[f.as_fields(vehicle) for vehicle in instance.vehicle_types],
            costs=f.as_fields(instance.costs),
            rules=f.as_fields(instance.rules),
            travel=f.as_fields(instance.travel),
            clock=instance.clock,
            date=instance.date,
            time_zone=instance.time_zone,
            inferred=instance._inferred,
            roads=instance._roads,
            doubts=list(instance._doubts),
            former_ids=dict(instance._former_ids),
            vroom=instance._vroom,
        )

    def finish(self, options: dict[str, Any], reading: Reading) -> Instance:
        """The instance under `options`."""
        self._choose_pieces(options)
        if self.vroom:
            require_bare_seconds(options)
        if reading._is_from_a_request:
            self._refuse_files("roads" in options)
        if self.is_table and "roads" not in options and "roads" not in self.settings:
            self._drop_profiles()
        self._require_fitting_days(options)
        self._settle_clock(options)
        with self.locating():
            self._settle_stops()
            self._change_places(self.place_changes)
            self._choose_roads(options, reading)
            address_doubts = doubts_about(self._listed_stops)
            self.doubts = [*dict.fromkeys([*self.doubts, *address_doubts])]
            instance = self._instance(options, reading)
            if self.is_table:
                refuse_misstated_rules(instance)
                self._refuse_one_vehicle_for_several_orders(instance)
        for finding in idle_rules(instance) if self.is_table or instance.rules.incompatible else ():
            warn(finding)
        for doubt in self.doubts if self.is_table else address_doubts:
            warn(doubt)
        if self.fleet_doubt and "vehicles" not in options and "vehicles" not in self.settings:
            warn(self.fleet_doubt)
        for name in ("capacity", "vehicles"):
            if name in options and len(self.vehicle_types) > 1:
                warn(Remedy(name), f" applies to each of the {len(self.vehicle_types)} vehicle types")
        if self.is_table and instance.travel.duration is None:
            self._warn_of_speed(instance, "speed" in options or "speed" in self.settings)
        return instance

    @contextmanager
    def locating(self) -> Iterator[None]:
        """Puts the cell that it is about in front of an error about a record."""
        try:
            yield
        except InputError as error:
            finding = replace(finding_of(error), is_clock=self.clock)
            about = next((place for place in finding.places if isinstance(place, Place) and place.id), None)
            if about and finding.place.row is None and (line := self.sources.get((about.record, about.id))):
                finding = finding.within(line.place(about.field))
            raise InputError(finding) from None

    def _require_fitting_days(self, options: dict[str, Any]) -> None:
        if "days" in options and not self.is_table:
            raise InputError(Remedy("days"), " is for tables; instance JSON has a field of that name")
        if "date" in options and self.days:
            warn(Remedy("date"), " chooses a day only from a table, so all the days are planned")

    def _refuse_one_vehicle_for_several_orders(self, instance: Instance) -> None:
        """The model ties the visits of one customer together, but not those of two."""
        for customer in instance.customers:
            if customer.same_vehicle and customer.id in self.ordered_by:
                raise f.fault(
                    customer,
                    "customer",
                    f"same_vehicle cannot tie the separate orders of {quote(self.ordered_by[customer.id])} together; "
                    "give it one row with all its days, or name its driver among its allowed or preferred vehicles",
                    field="same_vehicle",
                )

    def _drop_profiles(self) -> None:
        """A workbook keeps its vehicles' profiles for the days when it is solved with roads."""
        profiles = [kind.pop("profile", None) for kind in self.vehicle_types]
        if any(profiles):
            warn("the vehicles' profiles are ignored, since a profile needs ", Remedy("roads"))

    def _choose_pieces(self, options: dict[str, Any]) -> None:
        stated = with_preset(self.settings) | with_preset(options)
        if self.pieces and stated.get("split") is not False and not stated.keys() & {"split_by", "split_unit"}:
            self.rules["split_by"] = self.pieces
            if self.announces:
                warn(f"orders are split only in whole {self.pieces}; ", Remedy("split_by", "none"), " allows any share")

    def _refuse_files(self, has_own_roads: bool) -> None:
        for name in self.settings:
            if OPTIONS[name].kind in ("path", "source") and not (name == "roads" and has_own_roads):
                raise InputError(f"the setting {name} names a file, and a request to the service may name none")

    def _choose_roads(self, options: dict[str, Any], reading: Reading) -> None:
        has_matrix = bool(options.keys() & {"matrix", "duration_matrix"})
        if has_matrix and "roads" in options:
            raise InputError("roads give both matrices, so pass either ", Remedy("roads"), " or a matrix")
        if has_matrix:
            self.roads = None
        elif "roads" in options or "roads" in self.settings:
            from .._roads.network import Network

            source = options["roads"] if "roads" in options else self.folder / self.settings["roads"]
            self._find_addresses(source)
            allows_scripts = "roads" in options and not reading._is_from_a_request
            self.roads, self.needs_routing = Network(source, self._listed_stops, allows_scripts), True

    def _find_addresses(self, roads: Any) -> None:
        """A cancelled order needs no place on roads, so its address cannot hold up the day."""
        if not any(map(lacks_a_place, self._listed_stops)):
            return
        needed = {self.origins.get(customer.id, customer.id) for customer in self.customers}
        self.listed = self.listed and [customer for customer in self.listed if customer.id in needed]
        self._change_places(looked_up(self._listed_stops, roads))
        require_found(self.depots)
        for finding in not_found_among(self._listed_stops):
            warn(finding)

    def _change_places(self, fields: dict[str, dict[str, Any]]) -> None:
        fields = fields | {name: fields[origin] for name, origin in self.origins.items() if origin in fields}
        self.depots, self.customers = with_fields(self.depots, fields), with_fields(self.customers, fields)
        self.listed = self.listed and with_fields(self.listed, fields)

    def _settle_stops(self) -> None:
        """Pairs the shipments, and leaves out what is cancelled."""
        if self.links or self.origins or self.cancelled or self.ordered_by:
            self.listed = [customer for customer in self.customers if customer.id not in self.origins]
            self.customers, copies = paired(self.customers, self.links)
            self.stated |= {name: self.stated.get(origin, ()) for name, origin in copies.items()}
            self.origins |= {name: self.origins.get(origin, origin) for name, origin in copies.items()}
            if self.is_table:
                self.customers = after_all_stops(with_rides_on_senders(self.customers), self.origins)
            self.customers = _without_cancelled(self.customers, set(self.cancelled), copies)
            self._list_each_customer_once()

    def _list_each_customer_once(self) -> None:
        """Matrices and roads know a customer by its own id, whatever the days of its orders."""
        if not self.ordered_by:
            return
        by_id: dict[str, Customer] = {}
        for stop in self.listed or ():
            name = self.ordered_by.get(stop.id, stop.id)
            by_id.setdefault(name, replace(stop, id=name))
            self.sources.setdefault(("customer", name), self.sources.get(("customer", stop.id), self.lines[0]))
        self.listed = list(by_id.values())
        self.origins = {name: self.ordered_by.get(own, own) for name, own in self.origins.items()} | self.ordered_by
        self.row_order = self.row_order and list(dict.fromkeys(self.ordered_by.get(own, own) for own in self.row_order))

    @property
    def stops(self) -> list[Depot | Customer]:
        return [*self.depots, *self.customers]

    @property
    def _listed_stops(self) -> list[Depot | Customer]:
        return [*self.depots, *(self.customers if self.listed is None else self.listed)]

    def _instance(self, options: dict[str, Any], reading: Reading) -> Instance:
        known = [kind.get("id") for kind in self.vehicle_types] if self.vehicle_changes else []
        self.vehicle_types += [{"id": name} for name in self.vehicle_changes if name not in known]
        if not self.is_table and sets_shift_times(options):
            # Options are wall times, so the file's own minutes join them as such.
            self.vehicle_types = [with_fleet_times(kind, self._clock.wall) for kind in self.vehicle_types]
        self._apply(with_preset(self.settings), reading, overrides=False)
        self._apply(with_preset(options), reading, overrides=True)
        for kind in self.vehicle_types if self.vehicle_changes else ():
            kind |= self.vehicle_changes.get(kind.get("id", ""), {})
        if self.is_table and self.rules.get("incompatible"):
            self.rules["incompatible"] = spelt_as_the_orders(self.rules["incompatible"], self.customers)
        self._order_priorities((self.settings | options).get("one_is_first"))
        self.vehicle_types = [with_longest_day(kind) for kind in self.vehicle_types]
        self._run_past_midnight(options)
        if self.other_numbers is not None:
            self._without_amounts(self.other_numbers)
        if "duration" in self.travel and "distance" not in self.travel and not self._has_places:
            warn("with no coordinates and no distance matrix, driving times stand in for distances, in costs too")
            self.travel["distance"] = self.travel["duration"]
        if self.is_table and self.vehicle_types[0].get("capacity") is None and len(self.vehicle_types) == 1:
            raise InputError(
                "no vehicle capacity is given; pass ",
                Remedy("capacity"),
                ", or add a sheet named Vehicles",
                kind="no_capacity",
            )
        if self.roads and self.needs_routing:
            profiles = [kind.get("profile") and f.text("profile", kind["profile"]) for kind in self.vehicle_types]
            routed = self.roads.travel(profiles, dict(self.travel.get("profiles") or {}))
            if not self.clock:
                require_minutes(self.travel.get("duration"), routed["duration"])
            self.travel |= routed
        if self.listed is not None:
            node_of = {stop.id: node for node, stop in enumerate(self._listed_stops)}
            nodes = [node_of[self.origins.get(customer.id, customer.id)] for customer in self.customers]
            self.travel = for_nodes(self.travel, [*range(len(self.depots)), *nodes])
        if self.vroom and options:
            self.vroom.require_own_fields_to_suffice(f"the option {next(iter(options))}")
        return Instance(
            name=self.name,
            days=self.days,
            depots=self.depots,
            customers=self.customers,
            vehicle_types=self.vehicle_types,
            costs=self.costs,
            rules=self.rules,
            travel=self.travel,
            clock=self.clock,
            date=self.date,
            time_zone=self.time_zone,
            _inferred=self.inferred,
            _roads=self.roads,
            _doubts=tuple(self.doubts),
            _former_ids=FrozenMap(self.former_ids.items()),
            _has_dated_orders=self.has_dated_orders,
            _vroom=None if options else self.vroom,
        )

    def _order_priorities(self, one_is_first: Any) -> None:
        has_numbers = self.least_priorities or not self.is_table
        if one_is_first is None and self.least_priorities:
            line = self.sources["customer", next(iter(self.least_priorities))]
            parts = (
                *("a larger number is the more urgent; pass ", Remedy("one_is_first", True)),
                *(" if 1 is the most urgent, or else ", Remedy("one_is_first", False)),
            )
            self.doubts.append(Finding("unsure_priority", parts, (line.place("priority")._replace(row=None),)))
        elif one_is_first is not None and f.flag("one_is_first", one_is_first) and has_numbers:
            self.customers = with_one_first(self.customers, self.least_priorities, self.origins)

    def _without_amounts(self, other_numbers: list[str]) -> None:
        """Service visits carry nothing. But a capacity suggests that the amounts are under an unknown header."""
        missing, remedy = "there is no delivery or pickup column", Remedy("column", {"delivery": "HEADER"})
        if other_numbers and any(kind.get("capacity") is not None for kind in self.vehicle_types):
            remedy = Remedy("column", {"delivery": other_numbers[0]})
            message = f"{missing}; name one, as with ", remedy, ", or else pass ", Remedy("ignore", other_numbers)
            raise InputError(*message, kind="no_amounts")
        outcome = "so each stop is a visit that moves nothing"
        warn(f"{missing}, {outcome}; if there are amounts, pass ", remedy, kind="no_amounts")
        self.vehicle_types = [kind | {"capacity": kind.get("capacity") or 1} for kind in self.vehicle_types]

    @property
    def could_use_roads(self) -> bool:
        has_places = self._is_on_earth or any(map(lacks_a_place, self._listed_stops))
        return has_places and all(self.travel.get(name) is None for name in ("distance", "duration"))

    @property
    def _has_places(self) -> bool:
        return any(depot.lat is not None or depot.x is not None for depot in self.depots)

    @property
    def _is_on_earth(self) -> bool:
        return any(depot.lat is not None for depot in self.depots)

    def _warn_of_speed(self, instance: Instance, is_given: bool) -> None:
        if self._is_on_earth and not is_given:
            warn("no speed is given, so driving times assume 60 km/h; set ", Remedy("speed"))
        elif instance.clock and not self._is_on_earth:
            speed = instance.travel.speed
            hourly = figure(speed * MINUTES_AN_HOUR * self.distance_unit_km, 1)
            parts: list[Part] = [f"without lat and lon, the speed is in distance per minute: {quote(speed)}"]
            parts.append(f", which is {hourly} km/h")
            if self.distance_unit_km == 1:
                parts.append(" if distances are km")
                if speed > _FASTEST_KM_A_MINUTE:
                    hint = Remedy("speed", float(f"{speed / MINUTES_AN_HOUR:.4g}"))
                    parts += [f"; for {quote(speed)} km/h, pass ", hint]
            warn(*parts)

    def _apply(self, options: dict[str, Any], reading: Reading, overrides: bool) -> None:
        options = {name: self._value(name, value) for name, value in options.items()}
        for name in ("matrix", "duration_matrix"):
            if name in options:
                self.travel |= self._matrices(options[name], name == "duration_matrix", reading)
        if "traffic" in options:
            read = (lambda file: self._matrices(file, True, reading)["duration"]) if overrides else None
            start = {"shift_start": options["shift_start"]} if "shift_start" in options else {}
            opens = min((start_of(kind | start, self.depots) for kind in self.vehicle_types), default=0)
            options["traffic"] = settled_periods(options["traffic"], opens, len(self._listed_stops), self._clock, read)
        if (rest := options.pop("rest", None)) is not None:
            # A limit that is given beside the rule wins over the one that comes with it.
            rest = {name: value for name, value in rest.items() if name not in options}
            self.vehicle_types = [with_rest(kind, rest, overrides) for kind in self.vehicle_types]
        for name, value in options.items():
            part, key = OPTIONS[name][:2]
            if name == "speed":
                value = f.positive(name, value) / (MINUTES_AN_HOUR if self._is_on_earth else 1)
            if name == "incompatible":
                value = with_further_pairs(self.rules.get(key), value)
            if part == "vehicle_types":
                self.vehicle_types = [
                    kind | {key: value} if overrides else {key: value} | kind for kind in self.vehicle_types
                ]
            elif part in ("costs", "rules", "travel"):
                getattr(self, part)[key] = value
        changes = {OPTIONS[name].field: value for name, value in options.items() if OPTIONS[name].part == "customers"}
        tolerance = f.not_negative("tolerance", options["tolerance"]) if "tolerance" in options else None
        if changes or tolerance is not None:
            with located("options"):
                Customer("every customer", **changes)
            receivers = {customer.deliver_to for customer in self.customers}
            # A shipment's skip cost and its ride limit are its sender's.
            of_receivers = {name: value for name, value in changes.items() if name not in ("skip_cost", "max_ride")}
            self.customers = [
                self._changed(customer, of_receivers if customer.id in receivers else changes, tolerance, overrides)
                for customer in self.customers
            ]

    def _matrices(self, source: Any, is_duration: bool, reading: Reading) -> dict[str, Any]:
        from .matrices.layout import Layout
        from .matrices.matrix import read_matrices

        return read_matrices(
            source, is_duration, Layout(self._listed_stops, self.row_order, self.distance_unit_km), reading
        )

    def _value(self, name: str, value: Any) -> Any:
        kind = OPTIONS[name].kind
        if kind == "breaks":
            return read_breaks(value, self.clock)[0]
        if kind == "pairs":
            return read_pairs(value)
        if kind == "rest":
            return read_rest(value)
        if kind == "traffic":
            return read_traffic(value, self.clock)
        if name == "split_by" and isinstance(value, str):
            return None if value.casefold() == "none" else self.measure_names.get(value, value)
        if kind not in ("time", "duration") or value is None or isinstance(value, bool):
            return value
        if kind == "time" and (stamp := read_stamp(value)) and stamp.date:
            if not self._clock.dates:
                raise InputError(f"{name} has a date, but the orders have none; pass ", Remedy("date"))
            self.clock = True
            return self._clock.wall(self._clock.minutes(stamp)) + 0.0
        minutes, is_clock = option_minutes(value)
        if minutes is None:
            raise InputError(f"{name} must be a number or a time such as 08:30, not {quote(value)}")
        if kind == "time" and self.clock and not is_clock and 0 < minutes <= 24:
            raise InputError(f"{name} {quote(value)} is ambiguous beside clock times; write it like 08:30")
        return minutes

    def _changed(
        self, customer: Customer, changes: dict[str, Any], tolerance: float | None, overrides: bool
    ) -> Customer:
        if tolerance is not None and customer.windows:
            changes = changes | {"windows": _widened(customer.windows, tolerance)}
        elif tolerance is not None:
            changes = changes | _fuzzy_limits(customer, tolerance, tolerance)
        stated = () if overrides else self.stated.get(customer.id, ())
        if not overrides and customer.max_ride is not None:
            # A sender may have its limit from its receiver's row.
            stated = [*stated, "max_ride"]
        return replace(customer, **{name: value for name, value in changes.items() if name not in stated})


def _without_cancelled(stops: list[Customer], cancelled: set[str], origins: dict[str, str]) -> list[Customer]:
    """A shipment goes with either of its ends, and an order with any that it comes after."""
    ids = _with_other_ends(stops, [stop.id for stop in stops if origins.get(stop.id, stop.id) in cancelled])
    if ids:
        warn(f"left out as cancelled: {quote_some(ids)}", kind="cancelled")
    while later := waiting_for(stops, ids):
        warn(f"left out too, since their after_orders are cancelled: {quote_some(later)}", kind="cancelled")
        ids |= _with_other_ends(stops, later)
    return [stop for stop in stops if stop.id not in ids]


def _with_other_ends(stops: list[Customer], names: list[str]) -> dict[str, None]:
    ids = dict.fromkeys(names)
    for sender in (stop for stop in stops if stop.deliver_to):
        if sender.id in ids or sender.deliver_to in ids:
            ids |= dict.fromkeys((sender.id, sender.deliver_to or ""))
    return ids


def _fuzzy_limits(window: Window | Customer, before: float, after: float) -> dict[str, Any]:
    return {
        "earliest": None if window.ready is None else window.ready - before,
        "latest": None if window.due is None else window.due + after,
    }


def _widened(windows: tuple[Window, ...], tolerance: float) -> list[Window]:
    """Two windows that would meet stop short of the middle of their gap."""
    gaps = (max((later.ready or 0) - (earlier.due or 0), 0) for earlier, later in pairwise(windows))
    room = [tolerance, *(min(tolerance, _SHARE_OF_A_GAP * gap) for gap in gaps), tolerance]
    return [
        replace(window, **_fuzzy_limits(window, *sides)) for window, sides in zip(windows, pairwise(room), strict=True)
    ]
