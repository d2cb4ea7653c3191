"""The forms of the fleet and of the settings, in the user's own units."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from ...._base.interface import InputError, option_minutes
from ...._model.interface import VehicleType, declared
from ...._readers.interface import OPTIONS
from ..fields import SETTINGS, SIZE_OF_UNIT, VEHICLE, Box, texts_of
from ..work.open_day import OpenDay
from .lists import Input
from .wording import Wording

Form = dict[str, list[Input]]
"""By heading."""
_SIGNIFICANT = 6


@dataclass(frozen=True)
class Vehicle:
    id: str
    form: Form
    texts: Mapping[str, str]
    is_added: bool
    """On this day, so that it can be removed again."""

    @property
    def name(self) -> str:
        return self.texts.get("driver") or ("Any vehicle" if self.id == "1" else self.id)


def vehicles_of(day: OpenDay, words: Wording) -> list[Vehicle]:
    workday = day.workday
    if workday.instance:
        fleet = {kind.id: texts_of(kind, workday.instance) for kind in workday.instance.vehicle_types}
    else:
        fleet = {
            str(kind.get("id")): _numbers_in(kind) for kind in (workday.draft.vehicle_types if workday.draft else ())
        }
        fleet |= {name: fleet.get(name, {}) | dict(texts) for name, texts in workday.typed.vehicles.items()}
    ordered = (stop.extra_delivery for stop in (workday.draft.customers if workday.draft else ()))
    measures = {name.partition(" ")[2] for texts in fleet.values() for name in texts if " " in name}
    measures |= {measure for own in ordered for measure in own}
    further = {f"extra_capacity {measure}": Box(f"Capacity in {measure}") for measure in sorted(measures)}
    boxes = {heading: _with_measures(group, further) for heading, group in VEHICLE.items()}
    of_the_file = {entry.values["id"] for entry in (workday.completed.vehicles if workday.completed else ())} or {"1"}
    vehicles = []
    for name, texts in fleet.items():
        texts = texts | {"days": workday.typed.vehicles.get(name, {}).get("days") or texts.get("days", "")}
        form = {
            heading: [
                _input(("vehicles", name, field), box, texts.get(field, ""), words) for field, box in group.items()
            ]
            for heading, group in boxes.items()
        }
        shown = {own.field or "": own.value for group in form.values() for own in group}
        is_added = name in workday.own.vehicles and name not in of_the_file and workday.completed is not None
        vehicles.append(Vehicle(name, form, shown, is_added and name not in workday.memory.typed.vehicles))
    return vehicles


def _with_measures(boxes: Mapping[str, Box], further: Mapping[str, Box]) -> dict[str, Box]:
    """They follow the capacity."""
    complete: dict[str, Box] = {}
    for name, box in boxes.items():
        complete |= {name: box, **further} if name == "capacity" else {name: box}
    return complete


def _numbers_in(kind: Mapping[str, Any]) -> dict[str, str]:
    """What can be shown of a type while its day cannot be read."""
    kinds = {name: own.kind for name, own in declared(VehicleType).items()}
    numbers = {name: own for name, own in kind.items() if isinstance(own, int | float) and not isinstance(own, bool)}
    return {name: f"{own:.12g}" for name, own in numbers.items() if kinds.get(name) != "time"} | {
        "driver": kind.get("driver") or ""
    }


def settings_of(day: OpenDay, words: Wording) -> Form:
    typed, instance = day.workday.typed.options, day.workday.instance

    def box_for(name: str, box: Box) -> Input:
        own, option = _input(("options", name, None), box, typed.get(name, ""), words), OPTIONS.get(name)
        if instance and option and option.part in ("costs", "rules", "travel") and not own.value:
            value = getattr(getattr(instance, option.part), option.field)
            if isinstance(value, bool | str):
                return own._replace(placeholder=value if isinstance(value, str) else "yes" if value else "no")
            if isinstance(value, int | float) and value and name != "speed":
                return own._replace(placeholder=_input(("options", name, None), box, str(value), words).value)
        return own

    return {heading: [box_for(name, box) for name, box in group.items()] for heading, group in SETTINGS.items()}


def _input(entry: tuple[str, str, str | None], box: Box, text: str, words: Wording) -> Input:
    shown, unit = _unit_of(box, words)
    if unit and text:
        with suppress(ValueError):
            text = f"{float(text) / SIZE_OF_UNIT[unit]:.{_SIGNIFICANT}g}"
    if entry[2] in ("shift_start", "latest_departure", "shift_end") and text and words.clock:
        with suppress(InputError):
            minutes = option_minutes(text)[0]
            text = text if minutes is None else words.notation.time(minutes, True)
    return Input(*entry, text, f"{box.label} ({shown})" if shown else box.label, box.example, unit)


def _unit_of(box: Box, words: Wording) -> tuple[str, str]:
    """As it is shown, and as an entry names it."""
    notation = words.notation
    money, distance, is_in_miles = notation.currency, notation.distance, notation.distance == "mi"
    units = {
        "goods": (notation.goods, ""),
        "money": (money, ""),
        "time": ("min" if words.clock else "", ""),
        "distance": (distance, "mi" * is_in_miles),
        "speed": ("mph" if is_in_miles else "km/h" if distance else "", "mi" * is_in_miles),
        "per distance": (
            f"{money} a {'mile' if is_in_miles else 'km'}".strip() if distance else "",
            "permi" * is_in_miles,
        ),
        "per time": (f"{money} an hour".strip(), "perh") if words.clock else ("", ""),
        "fuel": (f"a {'mile' if is_in_miles else 'km'}" if distance else "", "permi" * is_in_miles),
    }
    return units.get(box.unit, ("", ""))
