"""The model options: one table serves the command line, `read` and a workbook's settings sheet."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from .._base.errors import InputError, quote, suggestion
from .._model import fields as f
from .._model.records import Costs, Customer, Rules, VehicleType
from .._model.travel import Travel


class Option(NamedTuple):
    """`part` and `field` say what it sets.

    `kind` is number, count, flag, time, duration, pairs, breaks, rest, traffic, text, note, path, or source,
    which is a path or an address.
    """

    part: str
    field: str
    kind: str
    help: str


PARTS = {"vehicle_types": VehicleType, "costs": Costs, "rules": Rules, "customers": Customer, "travel": Travel}
OPTIONS = {
    "preset": Option("", "", "text", "A set of options: 'paper' is the paper's fifth experiment."),
    "date": Option("", "", "note", "The day's date, like 2026-03-02. Minute zero is its midnight."),
    "days": Option("", "", "note", "For a table, the days to plan, like Mon-Sat. By default, those that it names."),
    "time_zone": Option("", "", "note", "The time zone of the clock times, like Europe/Berlin."),
    **{
        own.option or name: Option(part, name, own.kind.replace("amount", "number"), own.help)
        for part, record in PARTS.items()
        for name, own in f.declared(record).items()
        if own.help
    },
    "tolerance": Option("", "", "duration", "Widens each window into a fuzzy one, by this much each way."),
    "one_is_first": Option("", "", "flag", "Reads numbered priorities with 1 as the most urgent."),
    "matrix": Option("", "", "path", "Road distances: a labelled table, .npy, or a saved OSRM table response."),
    "duration_matrix": Option("", "", "path", "Driving times: a labelled table or .npy."),
    "roads": Option(
        "",
        "",
        "source",
        "Real roads: an OpenStreetMap extract, or your own OSRM server's address. Repeatable, by profile.",
    ),
}

_REPEATABLE = ("break", "traffic", "roads", "incompatible")
"""The command passes an empty tuple for one of these that is not given."""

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


class Known(NamedTuple):
    """What is known from earlier days, so that a table need not have it."""

    has_depot: bool = False
    has_fleet: bool = False
    is_on_earth: bool = False
    measures: tuple[str, ...] = ()
    """The further ones that the vehicles have capacities in."""


@dataclass(frozen=True)
class Reading:
    """The options that say how to read a file, not what the model is."""

    column: Sequence[tuple[str, str]] = ()
    """Fields, each with a header."""
    ignore: Sequence[str] = ()
    """Headers."""
    mapping: Any = field(default_factory=dict)
    """Its file or its dict, until it is loaded."""
    depot_at: str | Sequence[float] | None = None
    encoding: str | None = f.checked(f.text)
    sheet: str | None = f.checked(f.text)
    depot: str | None = f.checked(f.identifier)
    decimal: str | None = f.checked(f.one_of(".", ","))
    depots: Any = None
    _fleet: Any = None
    """Frames in place of the Depots and Vehicles sheets."""
    _model: Mapping[str, Any] = field(default_factory=dict)
    """The other options. Some bear on what a column is: amounts count only beside a capacity, for example."""
    _is_from_a_request: bool = False
    """Then the input may name no file and no program."""
    _known: Known = field(default_factory=Known)

    def __post_init__(self) -> None:
        f.validate(self, "options")

    @property
    def has_matrix(self) -> bool:
        return bool(self._model.keys() & {"matrix", "duration_matrix"})


def separate(options: Mapping[str, Any]) -> tuple[Reading, dict[str, Any]]:
    """How to read, and the model options."""
    reading_names = f.names_of(Reading)
    # Python reserves the word break.
    options = {"break" if name == "breaks" else name: value for name, value in options.items()}
    for name in options:
        if name not in OPTIONS and name not in reading_names:
            raise InputError(f"unknown option {quote(name)}{suggestion(name, [*OPTIONS, *reading_names])}")
    given = {
        name: value
        for name, value in options.items()
        if value is not None and not (name in _REPEATABLE and isinstance(value, tuple) and not value)
    }
    is_frame = hasattr(given.get("vehicles"), "columns") or isinstance(given.get("vehicles"), list | tuple)
    reading = {name: given.pop(name) for name in reading_names if name in given}
    reading["_fleet"] = given.pop("vehicles") if is_frame else None
    reading["_model"] = given
    ignored = reading.get("ignore", ())
    reading["ignore"] = [
        f.text("ignore", each) for each in (ignored if isinstance(ignored, list | tuple) else [ignored])
    ]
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
