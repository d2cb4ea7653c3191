"""The core's numbers in the user's own ids, amounts and times."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._base.day_names import day_label, day_labels, on_day
from .._base.errors import quote
from .._base.notation import notation_in_force, said_time
from .._base.text import counted, figure
from .._model.instance import Instance, clock_of
from .._model.records import Customer, Depot, VehicleType
from .._model.units import Model


def label(stop: Depot | Customer) -> str:
    return f"{stop.id} {stop.name}" if stop.name and stop.name != stop.id else stop.id


def vehicle_name(kind: VehicleType, number: int, types: int) -> str:
    """Such as "van 2", or the id alone of the only one of its type. `types` is how many the fleet has."""
    if (types == 1 or notation_in_force()) and kind.id == "1" and not kind.driver:
        return f"vehicle {number}"
    if kind.driver and kind.count in (0, 1) and notation_in_force():
        return kind.driver
    name = f"type {kind.id}" if kind.id.isdigit() else kind.id
    if kind.count in (0, 1) and number == 1:
        return f"{name} ({kind.driver})" if kind.driver and kind.driver != kind.id else name
    return f"{name}, vehicle {number}" if kind.id[-1].isdigit() else f"{name} {number}"


def stand_in_type(name: str, capacity: float = 1.0) -> VehicleType:
    """For a type that has left the fleet."""
    return VehicleType(name, capacity=capacity, count=0)


class Words:
    """Fills in messages. In them, the format spec of a number says what it is: `{0:time}`, `{limit:amount}`."""

    def __init__(self, instance: Instance, model: Model) -> None:
        self.instance, self.model = instance, model
        self._former_stops: dict[str, int] = {}
        self._gone_types: dict[str, int] = {}

    def former_stop(self, name: str) -> int:
        """A node for a stop that the instance lacks. The one just after the instance's own is an open route's end."""
        return self._former_stops.setdefault(name, len(self.model.nodes) + 1 + len(self._former_stops))

    def gone_type(self, name: str) -> int:
        """An index for a vehicle type that the instance lacks."""
        return self._gone_types.setdefault(name, len(self.model.vehicles) + len(self._gone_types))

    @cached_property
    def ids(self) -> NDArray[np.object_]:
        """By node, former stops included."""
        depots, former = [depot.id for depot in self.instance.depots], ["", *self._former_stops]
        return np.concatenate([np.array(depots, object), self.model.orders.ids, np.array(former, object)])

    @cached_property
    def types(self) -> list[VehicleType]:
        """By index, with stand-ins for those that are gone."""
        return [*self.instance.vehicle_types, *map(stand_in_type, self._gone_types)]

    def vehicle_name(self, vehicle: int, number: int | None) -> str:
        return vehicle_name(self.types[vehicle], number or 1, len(self.instance.vehicle_types))

    def route_name(self, number: int | None, vehicle: int, vehicle_number: int | None) -> str:
        """A dispatcher knows a route by its driver."""
        if notation_in_force():
            return self.vehicle_name(vehicle, vehicle_number)
        return f"route {number}"

    def day_name(self, day: int) -> str | None:
        return self.instance.days[day] if self.instance.days else None

    def on_day(self, day: int) -> str:
        return on_day(self.day_name(day))

    def say(self, message: str, numbers: Iterable[float] = (), **named: float) -> str:
        if notation_in_force():
            message = message.replace("_", " ")
        return message.format(
            *(_Number(number, self._spell) for number in numbers),
            **{name: _Number(number, self._spell) for name, number in named.items()},
        )

    def id_of(self, node: int) -> str:
        return str(self.ids[node])

    def _spell(self, number: float, kind: str) -> str:
        notation = notation_in_force()
        match kind.split():
            case ["time"]:
                return said_time(number, clock_of(self.instance), precise=True)
            case ["amount"]:
                amount = number / self.model.scale
                return notation.amount(amount) if notation else figure(amount, 12)
            case ["distance"] if notation:
                return notation.length(number)
            case ["duration"] if notation and self.instance.clock:
                return f"{notation.number(number)} min"
            case ["kind"]:
                return "pickup" if number else "delivery"
            case ["id"] if notation and int(number) in self.model.customers:
                customer = self.instance.customers[int(number) - self.model.depots]
                return quote(customer.name or customer.id)
            case ["id"]:
                return quote(self.id_of(int(number)))
            case ["stop"]:
                return f"{'depot' if number < self.model.depots else 'customer'} {self._spell(number, 'id')}"
            case ["type"]:
                return quote(self.types[int(number)].id)
            case ["skill"]:
                return quote(self.model.skills[int(number)])
            case ["measure"]:
                return quote(self.model.measures[int(number)])
            case ["day"]:
                return day_label(self.instance.days[int(number)])
            case ["on", "day"]:
                return self.on_day(int(number))
            case ["days"]:
                return day_labels(name for day, name in enumerate(self.instance.days) if int(number) >> day & 1)
            case ["ordinal"]:
                return str(int(number) + 1)
            case ["counted", noun]:
                return counted(int(number), noun)
        return notation.number(number) if notation else figure(number)


class _Number(NamedTuple):
    value: float
    spell: Callable[[float, str], str]

    def __format__(self, kind: str) -> str:
        return self.spell(self.value, kind)
