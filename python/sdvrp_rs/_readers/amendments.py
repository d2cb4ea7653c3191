"""What someone has typed into forms on top of a file. Each value is text, and is read as the same cell would be."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import timedelta
from typing import Any

from .._base.clock import Stamp
from .._base.errors import InputError, in_clock_times, located, quote, suggestion
from .._model import fields as f
from .._model.records import Customer, VehicleType
from .draft import Draft
from .options import OPTIONS, Reading
from .tables.settings_sheet import setting_value
from .tables.values import read_cell

Texts = Mapping[str, str]
_EXTRA = "extra_delivery "
"""Before the name of a further measure."""
_FORM_OPTIONS = [name for name, option in OPTIONS.items() if option.kind not in ("path", "source")]
_PLAIN_KINDS = ("text", "note", "list", "number", "amount", "angle", "count", "time", "duration", "flag", "phase")


@dataclass(frozen=True)
class Amendments:
    columns: Texts = field(default_factory=dict)
    """By header: a field, "note" or "ignore"."""
    options: Texts = field(default_factory=dict)
    """Also those that say how to read: depot_at, depot, sheet and decimal."""
    vehicles: Mapping[str, Texts] = field(default_factory=dict)
    places: Mapping[str, Texts] = field(default_factory=dict)
    """By a stop's id: its lat and lon, or another address."""
    added: Mapping[str, Texts] = field(default_factory=dict)
    cancelled: Texts = field(default_factory=dict)

    def reading(self) -> Reading:
        return Reading(
            column=[(name, header) for header, name in self.columns.items() if name != "ignore"],
            ignore=[header for header, name in self.columns.items() if name == "ignore"],
            depot_at=self.options.get("depot_at"),
            depot=self.options.get("depot"),
            sheet=self.options.get("sheet"),
            decimal=self.options.get("decimal"),
            _model={**dict.fromkeys(name for own in self.vehicles.values() for name in own), **self.options},
            _is_from_a_request=True,
        )

    def model_options(self) -> dict[str, Any]:
        options = {}
        for name, text in self.options.items():
            if name in _FORM_OPTIONS:
                with located(name):
                    options[name] = setting_value(name, "", text, ".")
            elif name not in ("depot_at", "depot", "sheet", "decimal"):
                raise InputError(f"unknown option {quote(name)}{suggestion(name, _FORM_OPTIONS)}")
        return options

    def amend(self, draft: Draft, options: Mapping[str, Any]) -> None:
        draft.clock |= any(isinstance(value, timedelta) for value in options.values())
        for name, texts in self.vehicles.items():
            with located(f"vehicle type {quote(name)}"):
                draft.vehicle_changes[name] = _fields(VehicleType, texts, draft)
        for name, texts in self.places.items():
            fields = _fields(Customer, {key: texts[key] for key in ("lat", "lon", "address") if key in texts}, draft)
            blank = dict.fromkeys(("lat", "lon", "address_found"))
            draft.place_changes[name] = blank | {"address_match": "chosen" if "lat" in fields else None} | fields
        if self.added and draft.travel.get("distance") is not None:
            raise InputError("this file has a matrix, which knows no further stop; add the order to the file")
        for name, texts in self.added.items():
            with located(f"order {quote(name)}"):
                fields = _fields(Customer, texts, draft) | {"id": name}
            with in_clock_times(draft.clock):
                notes = {"Address": fields["address"]} if fields.get("address") else {}
                draft.customers.append(Customer(**fields, notes=notes))
            draft.stated[name] = fields.keys()
        draft.cancelled += self.cancelled


def _fields(record: type, texts: Texts, draft: Draft) -> dict[str, Any]:
    """An empty text restores the default."""
    declared = {name: each.kind for name, each in f.declared(record).items() if each.kind in _PLAIN_KINDS}
    fields: dict[str, Any] = {}
    for name, text in texts.items():
        if name.startswith(_EXTRA) and record is Customer:
            amount = read_cell(text, "number", "", ".")
            fields.setdefault(_EXTRA.strip(), {})[name.removeprefix(_EXTRA)] = amount
            continue
        if name not in declared or name == "id":
            raise InputError(f"unknown field {quote(name)}{suggestion(name, declared)}")
        with located(name):
            value = read_cell(text.casefold() if name == "skills" else text, declared[name], "", ".") if text else None
            if declared[name] == "time" and draft.clock and isinstance(value, float):
                raise InputError(f"{quote(text)} is ambiguous beside clock times; write it like 08:30")
        draft.clock |= isinstance(value, Stamp)
        fields[name] = value.minutes if isinstance(value, Stamp) else value
    return fields
