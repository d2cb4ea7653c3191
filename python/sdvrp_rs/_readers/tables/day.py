"""The columns of a working day.

Tables may hold such columns for other purposes, so each rule is read on its own, and announced. Where any cell states
the rule, a bad cell is refused. Only columns in which no cell can be the rule are passed over, with a warning.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

from ..._base.clock import Stamp
from ..._base.errors import InputError, located, quote, suggestion
from ..._model.fields import declared
from ..._model.records import Customer, Depot, VehicleType
from ..addition import Addition, Link
from ..cells.lists import read_breaks, read_rest
from ..priorities import read_priority
from .columns import Column, Field, Matcher, Schema
from .day_columns import FLEET, ORDERS, SENDER_COLUMNS, measure_columns
from .header_words import has_word
from .sheet import Sheet, read_cell, read_columns
from .shipment_columns import links_by_number, links_by_receiver, sender_of
from .timeline import Timeline
from .units import MINUTES_IN, Units, amount_ratio

Record = dict[str, Any]
_MEANINGS = {name: field.meaning for kind in (Customer, VehicleType) for name, field in declared(kind).items()}
_MEANINGS["weight"] = "the vehicles' capacity"
_CHECKS = {name: field.check for name, field in declared(VehicleType).items()}
_PLAIN_FLEET_RULES = [
    name for name in FLEET if name not in ("weight", "skills", "rest") and not name.startswith("break")
]


class DayReader:
    """Reads those rules from two sheets whose main columns are read, and marks the columns that it takes as used."""

    def __init__(
        self,
        orders: Sheet,
        fleet: Sheet,
        depots: Sequence[Depot],
        timeline: Timeline,
        units: Units,
        decimal: str | None,
    ) -> None:
        self._depots = depots
        self._orders, self._fleet, self._timeline, self._units, self._decimal = orders, fleet, timeline, units, decimal
        self._customers: Mapping[str, Record] = {}
        self._lines, self._vehicles = dict(orders.records), dict(fleet.records)
        self._columns: dict[str, list[Column]] = {}

    def additions(
        self,
        of_orders: Mapping[str, str],
        of_fleet: Mapping[str, str],
        customers: Mapping[str, Record],
        needs_capacity: bool,
        split_by: str | None,
        locate: Callable[[str], str],
    ) -> Iterator[Addition]:
        """The first two map fields to headers, as the user asked. `customers` has each one's lines added up."""
        self._customers = customers
        self._lines = {row: line for row, line in self._lines.items() if line["id"] in customers}
        self._columns = _candidates(self._orders, ORDERS, of_orders, "")
        self._columns |= _candidates(self._fleet, FLEET, of_fleet, "fleet ")
        measures = measure_columns(self._orders.unread(), self._fleet.unread(), split_by)
        taken = ("stops", "trips", *["weight"] * needs_capacity)
        measures = {name: columns for name, columns in measures.items() if name not in taken}
        rules: list[tuple[str, list[str], Callable[[Addition], None]]] = []
        for measure, columns in measures.items():
            for kind, column in columns:
                self._columns.setdefault(f"{'fleet ' * (kind == 'capacity')}{measure} {kind}", []).append(column)
            names = [f"{measure} amount", f"{measure} delivery", f"{measure} pickup", f"fleet {measure} capacity"]
            rules.append((f"the further measure {quote(measure)}", names, partial(self._measure, measure)))
        plain = ["weight"] * needs_capacity + _PLAIN_FLEET_RULES
        rules = [(_MEANINGS[name], [f"fleet {name}"], partial(self._of_vehicles, name)) for name in plain] + rules
        rules += [
            (_MEANINGS["release"], ["release"], self._release),
            (_MEANINGS["skills"], ["skills", "fleet skills"], self._skills),
            (_MEANINGS["allowed_vehicles"], ["allowed_vehicles"], self._allowed_vehicles),
            (_MEANINGS["priority"], ["priority"], self._priorities),
            (_MEANINGS["rest"], ["fleet rest"], self._rests),
            ("a second window", ["window_2", "ready_2", "due_2"], self._second_window),
            (_MEANINGS["breaks"], [f"fleet {name}" for name in FLEET if name.startswith("break")], self._breaks),
            (_MEANINGS["deliver_to"], ["deliver_to", "shipment"], self._shipments),
        ]
        has_addresses = "pickup_address" in self._columns and any("address" in line for line in self._lines.values())
        if self._columns.keys() & SENDER_COLUMNS[:4] or has_addresses:
            rules.append(("where each shipment is collected", SENDER_COLUMNS, self._senders))
        for meaning, names, read in rules:
            if headers := [column.header for name in names for column in self._columns.get(name, ())]:
                addition = Addition(meaning, list(dict.fromkeys(headers)))
                try:
                    read(addition)
                    if not any(map(self._may_be_rule, names)) and (
                        addition.customers or addition.vehicles or addition.links
                    ):
                        addition.fault = self._first_fault(names)
                except InputError as error:
                    if any(map(self._may_be_rule, names)):
                        raise InputError(locate(str(error))) from None
                    addition.fault = str(error)
                if addition.fault or addition.customers or addition.vehicles or addition.links:
                    self._mark_used(names)
                    yield addition

    def _faults(self, name: str) -> Iterator[str | None]:
        """For each cell of the columns of that name, why it cannot state their rule."""
        sheet, field = self._fleet if name.startswith("fleet ") else self._orders, name.removeprefix("fleet ")
        for column in self._columns.get(name, ()):
            for cell in sheet.cells(column.index):
                try:
                    self._vet(field, read_cell(cell, column.kind, column.unit, self._decimal or "."), column)
                    yield None
                except InputError as error:
                    yield str(error)

    def _may_be_rule(self, name: str) -> bool:
        return None in self._faults(name)

    def _first_fault(self, names: list[str]) -> str | None:
        return next((fault for name in names for fault in self._faults(name)), None)

    def _vet(self, field: str, value: Any, column: Column) -> None:
        """Raises unless the value could be meant as that field."""
        # Pins and shipments concern a few orders, whereas a column for another purpose is filled in throughout.
        is_sparse = field in ("allowed_vehicles", "deliver_to", "shipment") and column.index in self._sparse
        if field == "allowed_vehicles":
            has_names = ("driver" if has_word(column.header, "driver|drivers|司机") else "id") in self._fleet.columns
            is_so = (is_sparse and has_names) or any(name.casefold() in self._named_vehicles for name in value)
        elif field == "deliver_to":
            is_so = value in self._customers or (is_sparse and "pickup" in self._orders.columns)
        elif field == "shipment":
            is_so = any(customer.get("pickup") for customer in self._customers.values())
        elif field == "skills":
            is_so = "fleet skills" in self._columns
        elif field in ("priority", "rest"):
            is_so = bool((read_priority if field == "priority" else read_rest)(value))
        elif field == "reload_depots":
            is_so = any(depot.id in value for depot in self._depots)
        elif column.kind == "breaks":
            is_so = value.isdigit() or bool(read_breaks(value, self._timeline.is_clock))
        elif column.kind == "time":
            is_so = bool(self._timeline.window([None, value], column.unit in MINUTES_IN))
        else:
            is_so = field not in _CHECKS or _CHECKS[field](field, value) is not None
        if not is_so:
            raise InputError(f"{quote(value)} is no {'customer' if field == 'deliver_to' else 'depot'}")

    @cached_property
    def _sparse(self) -> set[int]:
        """The orders' columns that are blank for some customers."""
        return {index for index in range(len(self._orders.header)) if len(self._orders.cells(index)) < len(self._lines)}

    @cached_property
    def _named_vehicles(self) -> dict[str, list[str]]:
        named = defaultdict(list, {vehicle["id"].casefold(): [vehicle["id"]] for vehicle in self._vehicles.values()})
        for vehicle in (vehicle for vehicle in self._vehicles.values() if "driver" in vehicle):
            named[vehicle["driver"].casefold()].append(vehicle["id"])
        return dict(named)

    def _mark_used(self, names: list[str]) -> None:
        for name in names:
            sheet = self._fleet if name.startswith("fleet ") else self._orders
            sheet.columns |= {f"{name} {column.index}": column for column in self._columns.get(name, ())}

    def _cells(self, name: str) -> Iterator[tuple[Record, Any, Callable[[], Any]]]:
        """For each row that has a value: its main record, the value, and a context that locates errors."""
        is_of_fleet, columns = name.startswith("fleet "), self._columns.get(name, [])
        source, records = (self._fleet, self._vehicles) if is_of_fleet else (self._orders, self._lines)
        if len(columns) > 1:
            raise InputError(f"{' and '.join(quote(column.header) for column in columns)} mean the same")
        sheet = read_columns(source, {name: columns[0]}, self._decimal) if columns else replace(source, records=[])
        for row, record in sheet.records:
            if name in record and row in records:
                yield records[row], record[name], partial(located, sheet.place(row, name))

    def _is_in_units(self, name: str) -> bool:
        return any(column.unit in MINUTES_IN for column in self._columns.get(name, ()))

    def _times(self, name: str, addition: Addition) -> dict[str, float]:
        """By id."""
        times: dict[str, float] = {}
        for record, time, where in self._cells(name):
            with where():
                minutes = self._timeline.window([None, time], self._is_in_units(name))["due"]
                if name.startswith("fleet ") and "customers" in self._timeline.dated:
                    minutes = self._timeline.clock.wall(minutes)
                # Order lines go together, so the last to be ready holds up the others.
                if times.setdefault(record["id"], minutes) != minutes and name != "release":
                    raise InputError(f"an earlier line of {quote(record['id'])} has another time")
                times[record["id"]] = max(times[record["id"]], minutes)
            addition.has_clock_times |= isinstance(time, Stamp)
        return times

    def _of_vehicles(self, name: str, addition: Addition) -> None:
        for record, value, where in self._cells(f"fleet {name}"):
            if name == "weight":
                with where():
                    value = self._units.converted("capacity", self._columns["fleet weight"][0].unit, value)
            addition.vehicles[record["id"]]["capacity" if name == "weight" else name] = value

    def _measure(self, measure: str, addition: Addition) -> None:
        names = [f"{measure} amount", f"{measure} delivery", f"{measure} pickup", f"fleet {measure} capacity"]
        units = {name: self._columns[name][0].unit for name in names if name in self._columns}
        with located(" and ".join(f"column {quote(header)}" for header in addition.headers)):
            ratios = {name: amount_ratio(unit, next(filter(None, units.values()), "")) for name, unit in units.items()}
        for record, capacity, _ in self._cells(names[-1]):
            addition.vehicles[record["id"]]["extra_capacity"] = {measure: round(capacity * ratios[names[-1]], 12)}
        for column, name in zip(("amount", "delivery", "pickup"), names, strict=False):
            for line, amount, _ in self._cells(name):
                only_collects = line.get("pickup") and not line.get("delivery")
                kind = column if column != "amount" else "pickup" if only_collects else "delivery"
                total = addition.customers[line["id"]].setdefault(f"extra_{kind}", {measure: 0})
                total[measure] = round(total[measure] + amount * ratios[name], 12)

    def _release(self, addition: Addition) -> None:
        for customer, time in self._times("release", addition).items():
            addition.customers[customer]["release"] = time

    def _priorities(self, addition: Addition) -> None:
        """Of several order lines, the most urgent counts."""
        first, own = None, defaultdict[str, list[int]](list)
        for record, text, where in self._cells("priority"):
            with where():
                kind, priority = read_priority(text)
                if kind != (first := first or (kind, text))[0]:
                    raise InputError(
                        f"{quote(text)} cannot be ranked beside {quote(first[1])}; use words or numbers alone"
                    )
            own[record["id"]].append(priority)
        for customer, priorities in own.items():
            addition.customers[customer]["priority"] = max(priorities)
            if first and first[0] == "numbers":
                addition.least_priorities[customer] = min(filter(None, priorities), default=0)

    def _rests(self, addition: Addition) -> None:
        for record, text, where in self._cells("fleet rest"):
            with where():
                addition.vehicles[record["id"]] |= read_rest(text)

    def _skills(self, addition: Addition) -> None:
        """A planner does not mean Cold and cold to differ."""
        if "fleet skills" not in self._columns and any(self._cells("skills")):
            raise InputError("no sheet named Vehicles has a skills column to match")
        for name, changes in (("skills", addition.customers), ("fleet skills", addition.vehicles)):
            for record, skills, _ in self._cells(name):
                changes[record["id"]].setdefault("skills", []).extend(skill.casefold() for skill in skills)

    def _allowed_vehicles(self, addition: Addition) -> None:
        named = self._named_vehicles
        for record, names, where in self._cells("allowed_vehicles"):
            if unknown := [name for name in names if name.casefold() not in named]:
                with where():
                    raise InputError(
                        f"{quote(unknown[0])} is not on a sheet named Vehicles{suggestion(unknown[0], named)}"
                    )
            kinds, changes = [k for name in names for k in named[name.casefold()]], addition.customers[record["id"]]
            changes["allowed_vehicles"] = [kind for kind in changes.get("allowed_vehicles", kinds) if kind in kinds]

    def _second_window(self, addition: Addition) -> None:
        later: dict[str, list[Record]] = defaultdict(list)
        for record, windows, where in self._cells("window_2"):
            with where():
                found = [self._timeline.window(ends, self._is_in_units("window_2")) for ends in windows]
                if later.setdefault(record["id"], found) != found:
                    raise InputError(f"an earlier line of {quote(record['id'])} has another window")
        ready, due = self._times("ready_2", addition), self._times("due_2", addition)
        for customer in ready | due:
            later[customer].append({"ready": ready.get(customer), "due": due.get(customer)})
        for record in self._customers.values():
            if record["id"] in later:
                addition.customers[record["id"]] = with_later_windows(record, later[record["id"]])

    def _breaks(self, addition: Addition) -> None:
        ready, due, end = (self._times(f"fleet break_{name}", addition) for name in ("ready", "due", "end"))
        if ready and "fleet break_duration" not in self._columns:
            # Beside its start, a column named Break is its length.
            lengths = [replace(column, kind="duration") for column in self._columns.get("fleet breaks", [])]
            self._columns["fleet break_duration"] = lengths
        else:
            for record, text, where in self._cells("fleet breaks"):
                with where():
                    breaks, has_clock_times = read_breaks(text, self._timeline.is_clock)
                addition.vehicles[record["id"]]["breaks"] = breaks
                addition.has_clock_times |= has_clock_times
        lengths_of = {record["id"]: length for record, length, _ in self._cells("fleet break_duration") if length}
        for kind in ready | due | end | lengths_of:
            if kind not in ready or (kind not in lengths_of and kind not in end):
                raise InputError(f"vehicle type {quote(kind)}: break needs a start, and a length or an end")
            length = lengths_of.get(kind) or end[kind] - due.get(kind, ready[kind])
            latest = due.get(kind, end[kind] - length if kind in end else ready[kind])
            breaks = addition.vehicles[kind].setdefault("breaks", [])
            breaks.append({"ready": ready[kind], "due": latest, "duration": length})

    def _shipments(self, addition: Addition) -> None:
        homes = {depot.id for depot in self._depots} if len(self._depots) == 1 else set()
        named = [(line, receiver) for line, receiver, _ in self._cells("deliver_to") if receiver not in homes]
        addition.links += links_by_receiver(named, self._customers)
        numbered = list(self._cells("shipment"))
        addition.links += links_by_number(numbered, self._customers, is_sparse=2 * len(numbered) < len(self._lines) + 2)

    def _senders(self, addition: Addition) -> None:
        stated: dict[int, tuple[Record, Record, Callable[[], Any]]] = {}
        for name in SENDER_COLUMNS:
            for line, value, where in self._cells(name):
                stated.setdefault(id(line), (line, {}, where))[1][name.removeprefix("pickup_")] = value
        is_in_units, taken = any(map(self._is_in_units, SENDER_COLUMNS[5:8])), set(self._customers)
        for line, fields, where in stated.values():
            with where():
                ends = fields.pop("window", [[fields.pop("ready", None), fields.pop("due", None)]])
                windows = [window for each in ends if (window := self._timeline.window(each, is_in_units))]
                addition.has_clock_times |= any(isinstance(end, Stamp) for each in ends for end in each)
                if sender := sender_of(line, fields | {"windows": windows}, self._depots, taken):
                    addition.senders.append(sender)
                    addition.links.append(Link(sender.id, line["id"]))


def with_later_windows(record: Record, later: list[Record]) -> Record:
    """The fields that put a row's window and later ones into windows. A row's latest is that of its last."""
    own = {name: record.get(name) for name in ("earliest", "ready", "due", "latest")}
    windows = [*record.get("windows", [own] if own["ready"] is not None or own["due"] is not None else []), *later]
    windows = [dict(window) for window in windows]
    if (
        len(windows) > 1
        and (latest := windows[0].get("latest")) is not None
        and latest >= (windows[-1].get("due") or 0)
    ):
        windows[-1]["latest"] = windows[0].pop("latest")
    return dict.fromkeys(own) | {"windows": windows}


def _candidates(sheet: Sheet, schema: Schema, chosen: Mapping[str, str], prefix: str) -> dict[str, list[Column]]:
    """All the unread columns that each field's names fit, or the one chosen for it."""
    header, matcher, found = sheet.unread(), Matcher(schema), defaultdict(list)
    picked = Matcher({name: Field(schema[name].kind) for name in chosen}, chosen).match(header)
    for index, cell in enumerate(header):
        for name, column in matcher.match([cell]).items():
            if name not in picked and all(index != other.index for other in picked.values()):
                found[prefix + name].append(replace(column, index=index))
    return dict(found) | {prefix + name: [column] for name, column in picked.items()}
