"""Invented workbooks to edit: a pharmacy round, a parcel hub, a wholesaler with every rule of a day, and a week."""

from __future__ import annotations

import csv
import re
from datetime import timedelta
from importlib.resources import files
from typing import Any

from .._readers.options import OPTIONS
from .._readers.tables.settings_sheet import ANNOUNCE
from .._writers import spreadsheet

KINDS = ("pharmacy", "parcel-hub", "wholesaler", "week")

_VEHICLE_COLUMNS = [
    "id",
    "capacity",
    "count",
    "fixed_cost",
    "distance_cost",
    "fuel_empty",
    "fuel_full",
    "time_cost",
    "max_duration",
]
_DAY_COLUMNS = ["id", "count", "Capacity (kg)", "Volume (m3)", "fixed_cost", "distance_cost", "time_cost", "skills"]
_DAY_COLUMNS += ["max_trips", "Reload (min)", "breaks", "speed_factor"]
_VEHICLES: dict[str, list[list[Any]]] = {
    "pharmacy": [_VEHICLE_COLUMNS, ["van", 60, 14, 70, 0.15, 0.09, 0.13, 0.3, 480]],
    "parcel-hub": [
        _VEHICLE_COLUMNS,
        ["van", 200, 26, 60, 0.15, 0.09, 0.13, 0.3, 660],
        ["truck", 360, 2, 130, 0.3, 0.17, 0.26, 0.4, 660],
    ],
    "wholesaler": [
        _DAY_COLUMNS,
        ["van", 2, 900, 6, 70, 0.3, 0.3, None, 3, 20, "11:30-13:00/30", 1],
        ["fridge", 2, 800, 5, 90, 0.35, 0.3, "cold", 3, 20, "11:30-13:00/30", 1],
        ["truck", 1, 2500, 14, 140, 0.6, 0.4, None, 2, 30, "11:00-12:30/45", 0.8],
    ],
    "week": [
        ["id", "Capacity (kg)", "count", "fixed_cost", "distance_cost", "time_cost", "Working days", "Weekly hours"],
        ["van", 900, 2, 70, 0.3, 0.3, "Mon-Fri", 30],
        ["truck", 2000, 1, 110, 0.5, 0.4, "Mon, Wed, Thu", 20],
    ],
}
_COMMON = {"split": "yes", "speed": 45, "detour": 1.3, "fuel_price": 1.7, "tolerance": 40, "min_satisfaction": 0.25}
_SETTINGS = {
    "pharmacy": _COMMON
    | {"early_cost": 0.4, "late_cost": 0.8, "visit_cost": 2, "handling_rate": 3, "min_split": 4}
    | {"max_trips": 3, "reload_time": 15, "break": "11:30-13:30/30"},
    "parcel-hub": _COMMON
    | {"early_cost": 0.3, "late_cost": 0.6, "visit_cost": 2, "handling_rate": 10, "min_split": 15},
    "wholesaler": {"split": "yes", "speed": 45, "detour": 1.3, "visit_cost": 2, "min_split": 50, ANNOUNCE: "no"},
    "week": {"days": "Mon-Fri", "split": "yes", "split_days": "yes", "min_split": 200, "speed": 45, "detour": 1.3}
    | {"visit_cost": 2, ANNOUNCE: "no"},
}
_MEANINGS = {name: option.help for name, option in OPTIONS.items()}
_MEANINGS[ANNOUNCE] = "Whether warnings name what was only guessed."


def workbook(kind: str) -> bytes:
    header, *rows = csv.reader(files(__package__).joinpath(f"{kind}.csv").read_text(encoding="utf-8").splitlines())
    return spreadsheet.workbook(
        {
            "Orders": [header, *([*row[:3], *map(_typed, row[3:])] for row in rows)],
            "Vehicles": _VEHICLES[kind],
            "Settings": [
                ["setting", "value", "meaning"],
                *([name, value, _MEANINGS[name]] for name, value in _SETTINGS[kind].items()),
            ],
        }
    )


def _typed(cell: str) -> Any:
    if re.fullmatch(r"\d\d:\d\d", cell):
        return timedelta(hours=int(cell[:2]), minutes=int(cell[3:]))
    # An id keeps its leading zeros.
    return float(cell) if re.fullmatch(r"-?(0|[1-9]\d*)(\.\d+)?", cell) else cell or None
