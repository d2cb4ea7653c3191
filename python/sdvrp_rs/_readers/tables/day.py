"""The columns of a working day.

Tables may hold such columns for other purposes, so each rule is read on its own: one that makes sense is announced,
and one that does not is passed over with a warning.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from ..._base.clock import Stamp
from ..._base.errors import InputError, located, quote, suggestion
from ..._model.fields import declared
from ..._model.records import Customer, VehicleType
from ..addition import Addition
from ..cells.lists import read_breaks
from .columns import Column, Field, Matcher, Schema
from .day_columns import FLEET, ORDERS, measure_columns
from .sheet import Sheet, read_columns
from .timeline import Timeline
from .units import MINUTES_IN, Units, amount_ratio

Record = dict[str, Any]
_MEANINGS = {name: field.meaning for kind in (Customer, VehicleType) for name, field in declared(kind).items()}
_MEANINGS["weight"] = "the vehicles' capacity"
_PLAIN_FLEET_RULES = [name for name in FLEET if name not in ("weight", "skills") and not name.startswith("break")]


class DayReader:
    """Reads those rules from two sheets whose main columns are read, and marks the columns that it takes as used."""

    def __init__(self, orders: Sheet, fleet: Sheet, timeline: Timeline, units: Units, decimal: str | None) -> None:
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
    ) -> Iterator[Addition]:
        """The first two map fields to headers, as the user asked. `customers` has each one's lines added up."""
        self._customers = customers
        self._lines = {row: line for row, line in self._lines.items() if line["id"] in customers}
        self._columns = _candidates(self._orders, ORDERS, of_orders, "")
        self._columns |= _candidates(self._fleet, FLEET, of_fleet, "fleet ")
        measures = measure_columns(self._orders.unread(), self._fleet.unread())
        measures = {name: columns for name, columns in measures.items() if name not in ("weight", "stops", "trips")}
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
            ("a second window", ["window_2", "ready_2", "due_2"], self._second_window),
            (_MEANINGS["breaks"], [f"fleet {name}" for name in FLEET if name.startswith("break")], self._breaks),
            (_MEANINGS["deliver_to"], ["deliver_to", "shipment"], self._shipments),
        ]
        for meaning, names, read in rules:
            if headers := [column.header for name in names for column in self._columns.get(name, ())]:
                addition = Addition(meaning, list(dict.fromkeys(headers)))
                try:
                    read(addition)
                except InputError as error:
                    addition.fault = str(error)
                if addition.fault or addition.customers or addition.vehicles:
                    self._mark_used(names)
                    yield addition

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

    def _skills(self, addition: Addition) -> None:
        """A planner does not mean Cold and cold to differ."""
        if "fleet skills" not in self._columns and any(self._cells("skills")):
            raise InputError("no sheet named Vehicles has a skills column to match")
        for name, changes in (("skills", addition.customers), ("fleet skills", addition.vehicles)):
            for record, skills, _ in self._cells(name):
                changes[record["id"]].setdefault("skills", []).extend(skill.casefold() for skill in skills)

    def _allowed_vehicles(self, addition: Addition) -> None:
        named = defaultdict(list, {vehicle["id"].casefold(): [vehicle["id"]] for vehicle in self._vehicles.values()})
        for vehicle in (vehicle for vehicle in self._vehicles.values() if "driver" in vehicle):
            named[vehicle["driver"].casefold()].append(vehicle["id"])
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
                raise InputError(f"the break of vehicle type {quote(kind)} needs a start, and a length or an end")
            length = lengths_of.get(kind) or end[kind] - due.get(kind, ready[kind])
            latest = due.get(kind, end[kind] - length if kind in end else ready[kind])
            breaks = addition.vehicles[kind].setdefault("breaks", [])
            breaks.append({"ready": ready[kind], "due": latest, "duration": length})

    def _shipments(self, addition: Addition) -> None:
        for record, receiver, _ in self._cells("deliver_to"):
            addition.customers[record["id"]]["deliver_to"] = receiver
        ends: dict[str, list[Record]] = defaultdict(list)
        for record, shipment, _ in self._cells("shipment"):
            if self._customers[record["id"]] not in ends[shipment]:
                ends[shipment].append(self._customers[record["id"]])
        # A number that no other row shares is only a reference.
        for shipment, records in ((shipment, records) for shipment, records in ends.items() if len(records) > 1):
            sender, *others = sorted(records, key=lambda record: not record.get("pickup"))
            if len(others) > 1 or not sender.get("pickup"):
                raise InputError(
                    f"shipment {quote(shipment)} needs just two rows, one with a pickup and one with a delivery"
                )
            addition.customers[sender["id"]]["deliver_to"] = others[0]["id"]


def has_shipment_column(orders: Sheet) -> bool:
    """Then the two rows of a shipment may share one column of amounts, and tell their ends by type."""
    return bool(_candidates(orders, ORDERS, {}, "").keys() & {"deliver_to", "shipment"})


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
