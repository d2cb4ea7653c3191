"""The model options: one table serves the command line, `read` and a workbook's settings sheet."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from .._errors import InputError, quote, suggestion
from .._model import fields as f


class Option(NamedTuple):
    """`part` and `field` say what it sets.

    `kind` is number, count, flag, time, duration, breaks, text, note, path, or source: a path or an address.
    """

    part: str
    field: str
    kind: str
    help: str


OPTIONS = {
    "preset": Option("", "", "text", "A set of options: 'paper' is the paper's fifth experiment."),
    "date": Option("", "", "note", "The day's date, as the report and the driver sheets show it."),
    "capacity": Option("vehicle_types", "capacity", "number", "The capacity of each vehicle."),
    "vehicles": Option("vehicle_types", "count", "count", "How many vehicles there are, of each type."),
    "fixed_cost": Option("vehicle_types", "fixed_cost", "number", "The cost of dispatching a vehicle."),
    "distance_cost": Option("vehicle_types", "distance_cost", "number", "The cost of a unit of distance."),
    "time_cost": Option("vehicle_types", "time_cost", "number", "The cost of a unit of route duration."),
    "fuel_empty": Option("vehicle_types", "fuel_empty", "number", "Fuel per unit of distance when empty."),
    "fuel_full": Option("vehicle_types", "fuel_full", "number", "Fuel per unit of distance when full."),
    "returns": Option("vehicle_types", "returns", "flag", "Whether routes end at a depot."),
    "shift_start": Option("vehicle_types", "shift_start", "time", "The earliest departure."),
    "latest_departure": Option("vehicle_types", "latest_departure", "time", "The latest departure."),
    "shift_end": Option("vehicle_types", "shift_end", "time", "The latest end of a route."),
    "max_duration": Option("vehicle_types", "max_duration", "duration", "The longest route, in time."),
    "max_distance": Option("vehicle_types", "max_distance", "number", "The longest route, in distance."),
    "max_trips": Option("vehicle_types", "max_trips", "count", "The most trips of a vehicle; it reloads between them."),
    "reload_time": Option("vehicle_types", "reload_time", "duration", "How long a reload takes."),
    "max_stops": Option("vehicle_types", "max_stops", "count", "The most visits of a route."),
    "break": Option("vehicle_types", "breaks", "breaks", "A break, as 11:30-13:00/30: when it may start, and minutes."),
    "fuel_price": Option("costs", "fuel_price", "number", "The cost of a unit of fuel."),
    "visit_cost": Option("costs", "visit", "number", "The cost of each visit."),
    "early_cost": Option("costs", "early", "number", "The cost of a unit of time before a preferred window."),
    "late_cost": Option("costs", "late", "number", "The cost of a unit of time after a preferred window."),
    "split": Option("rules", "split", "flag", "Whether an order may be split over vehicles."),
    "split_unit": Option("rules", "split_unit", "number", "Shares are multiples of this."),
    "min_satisfaction": Option("rules", "min_satisfaction", "number", "The least satisfaction, from 0 to 1."),
    "handling_rate": Option("rules", "handling_rate", "number", "Goods handled per unit of time."),
    "waiting": Option("rules", "waiting", "text", "'optimal' (by choice too) or 'when_closed'."),
    "tolerance": Option("", "", "duration", "Widens each window into a fuzzy one, by this much each way."),
    "service_time": Option("customers", "service_time", "duration", "The fixed time of each visit."),
    "min_split": Option("customers", "min_split", "number", "The least that a visit to a split customer moves."),
    "max_visits": Option("customers", "max_visits", "count", "The most visits to a customer."),
    "skip_cost": Option("customers", "skip_cost", "number", "Makes customers optional, at this cost each."),
    "speed": Option("travel", "speed", "number", "Distance per unit of time; km/h with lat and lon."),
    "detour": Option("travel", "detour", "number", "A factor on straight lines."),
    "rounding": Option("travel", "rounding", "text", "Of distances: 'none', 'nearest' or 'dimacs'."),
    "shortcuts": Option("travel", "shortcuts", "flag", "Whether a leg may pass through other stops."),
    "matrix": Option("", "", "path", "Road distances: a labelled table, .npy, or a saved OSRM table response."),
    "duration_matrix": Option("", "", "path", "Driving times: a labelled table or .npy."),
    "roads": Option("", "", "source", "Real roads: an OpenStreetMap extract, or your own OSRM server's address."),
}

# None restores a field's default.
PRESETS: dict[str, dict[str, Any]] = {
    "paper": {
        "tolerance": 60,
        "min_satisfaction": 0.5,
        "handling_rate": 5,
        "early_cost": 2,
        "late_cost": 3,
        "visit_cost": 25,
        "capacity": 200,
        "fixed_cost": 100,
        "fuel_empty": 0.15,
        "fuel_full": 0.23,
        "fuel_price": 6.5,
        "split": True,
        "waiting": "when_closed",
        "service_time": 0,
        "distance_cost": 0,
        "vehicles": None,
    }
}


@dataclass(frozen=True)
class Reading:
    """The options that say how to read a file, not what the model is."""

    column: Sequence[tuple[str, str]] = ()
    """Fields, each with a header."""
    encoding: str | None = f.checked(f.text)
    sheet: str | None = f.checked(f.text)
    depot: str | None = f.checked(f.identifier)
    decimal: str | None = f.checked(f.one_of(".", ","))
    depots: Any = None
    _fleet: Any = None
    """Frames in place of the Depots and Vehicles sheets."""

    def __post_init__(self) -> None:
        f.validate(self, "options")

    @property
    def is_for_tables(self) -> bool:
        return bool(self.column or self.sheet or self.depot) or self.depots is not None or self._fleet is not None


def separate(options: Mapping[str, Any]) -> tuple[Reading, dict[str, Any]]:
    """How to read, and the model options."""
    reading_names = f.names_of(Reading)
    # Python reserves the word break.
    options = {"break" if name == "breaks" else name: value for name, value in options.items()}
    for name in options:
        if name not in OPTIONS and name not in reading_names:
            raise InputError(f"unknown option {quote(name)}{suggestion(name, [*OPTIONS, *reading_names])}")
    given = {
        name: value for name, value in options.items() if value is not None and not (name == "break" and value == ())
    }
    is_frame = hasattr(given.get("vehicles"), "columns") or isinstance(given.get("vehicles"), list | tuple)
    reading = {name: given.pop(name) for name in reading_names if name in given}
    reading["_fleet"] = given.pop("vehicles") if is_frame else None
    return Reading(**{**reading, "column": _column_pairs(reading.get("column", {}))}), given


def with_preset(options: dict[str, Any]) -> dict[str, Any]:
    if "preset" not in options:
        return options
    preset = PRESETS[f.one_of(*PRESETS)("preset", options["preset"])]
    return preset | {name: value for name, value in options.items() if name != "preset"}


def _column_pairs(pairs: Any) -> list[tuple[str, str]]:
    if isinstance(pairs, Mapping):
        return [(str(name), str(header)) for name, header in pairs.items()]
    columns = []
    for pair in pairs if isinstance(pairs, list | tuple) else [pairs]:
        name, _, header = str(pair).partition("=")
        if not header:
            raise InputError(f"column must be FIELD=HEADER, such as delivery=Boxes, not {quote(pair)}")
        columns.append((name.strip(), header))
    return columns
