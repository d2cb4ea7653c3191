"""Two invented examples, as workbooks to edit: a pharmacy round in crates, and a parcel hub in parcels."""

from __future__ import annotations

import csv
from datetime import timedelta
from importlib.resources import files
from typing import Any

from .._readers.options import OPTIONS
from .._writers import spreadsheet

KINDS = ("pharmacy", "parcel-hub")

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
_VEHICLES = {
    "pharmacy": [["van", 60, 14, 70, 0.15, 0.09, 0.13, 0.3, 480]],
    "parcel-hub": [["van", 200, 26, 60, 0.15, 0.09, 0.13, 0.3, 660], ["truck", 360, 2, 130, 0.3, 0.17, 0.26, 0.4, 660]],
}
_COMMON = {"split": "yes", "speed": 45, "detour": 1.3, "fuel_price": 1.7, "tolerance": 40, "min_satisfaction": 0.25}
_SETTINGS = {
    "pharmacy": _COMMON | {"early_cost": 0.4, "late_cost": 0.8, "visit_cost": 2, "handling_rate": 3, "min_split": 4},
    "parcel-hub": _COMMON
    | {"early_cost": 0.3, "late_cost": 0.6, "visit_cost": 2, "handling_rate": 10, "min_split": 15},
}


def workbook(kind: str) -> bytes:
    header, *rows = csv.reader(files(__package__).joinpath(f"{kind}.csv").read_text(encoding="utf-8").splitlines())
    return spreadsheet.workbook(
        {
            "Orders": [header, *([*row[:3], *map(_typed, row[3:])] for row in rows)],
            "Vehicles": [_VEHICLE_COLUMNS, *_VEHICLES[kind]],
            "Settings": [
                ["setting", "value", "meaning"],
                *([name, value, OPTIONS[name].help] for name, value in _SETTINGS[kind].items()),
            ],
        }
    )


def _typed(cell: str) -> Any:
    if ":" in cell:
        return timedelta(hours=int(cell[:2]), minutes=int(cell[3:]))
    return float(cell) if cell else None
