"""VROOM's vehicles. Those that differ only in their names and steps share a vehicle type."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection
from typing import NamedTuple

from ..._base.errors import InputError, located
from ..._model import fields as f
from ..._model.vroom import SECONDS_AN_HOUR, Place, Tariff, Vehicle
from .breaks import read_breaks
from .steps import StepReader
from .values import ALWAYS, Entry, window

_FIELDS = (
    *("id", "description", "type", "profile", "start", "start_index", "end", "end_index", "capacity", "skills"),
    *("time_window", "speed_factor", "max_tasks", "max_travel_time", "max_distance", "costs", "breaks", "steps"),
)
_speed_factor = f.number(1e-4, 5)


class Traits(NamedTuple):
    """All that bears on what a vehicle can do, and at what cost."""

    type: str
    """VROOM's, if any task has times for it; otherwise empty."""
    profile: str
    start: Place | None
    end: Place | None
    capacity: tuple[int, ...]
    skills: tuple[str, ...]
    shift: tuple[int, int]
    max_tasks: int | None
    max_travel_time: int | None
    max_distance: int | None
    tariff: Tariff
    break_rules: tuple[object, ...]


class Group(NamedTuple):
    """Vehicles with the same traits."""

    id: str
    traits: Traits
    vehicles: list[Vehicle]


def measures_of(problem: Entry) -> list[str]:
    if not problem.listed("vehicles"):
        raise InputError("there are no vehicles")
    with located("vehicles[0]"):
        capacity = Entry(problem.listed("vehicles")[0], "vehicle").listed("capacity")
    return [f"amount {number}" for number in range(1, len(capacity) + 1)]


def read_fleet(
    problem: Entry, measures: int, customers: Collection[str], timed_types: Collection[str], is_plan_mode: bool
) -> list[Group]:
    """`timed_types` are those that some task has times for."""
    groups: dict[Traits, Group] = {}
    namesakes, step_reader = Counter[int](), StepReader(customers, is_plan_mode)
    for position, (label, entry) in enumerate(problem.entries("vehicles", "vehicle", _FIELDS)):
        with located(label):
            shift = window("time_window", entry.get("time_window", ALWAYS))
            breaks = read_breaks(entry, shift, is_plan_mode)
            start, end = entry.place("start"), entry.place("end")
            if start is None and end is None:
                raise InputError("it needs a start or an end")
            steps = step_reader.read(entry, breaks)
            vehicle = Vehicle(position, entry.id, entry.description, start, end, breaks, steps)
            traits = _traits(entry, vehicle, shift, measures, timed_types)
        if traits not in groups:
            namesakes[vehicle.id] += 1
            suffix = f" ({namesakes[vehicle.id]})" if namesakes[vehicle.id] > 1 else ""
            groups[traits] = Group(f"vehicle {vehicle.id}{suffix}", traits, [])
        groups[traits].vehicles.append(vehicle)
    return list(groups.values())


def _traits(
    entry: Entry, vehicle: Vehicle, shift: tuple[int, int], measures: int, timed_types: Collection[str]
) -> Traits:
    type_name, profile = str(entry.get("type", "")), entry.get("profile", "")
    return Traits(
        type=type_name if type_name in timed_types else "",
        profile="car" if profile == "" else f.identifier("profile", profile),
        start=vehicle.start,
        end=vehicle.end,
        capacity=tuple(entry.amounts("capacity", measures)),
        skills=tuple(entry.skills()),
        shift=shift,
        max_tasks=entry.limit("max_tasks"),
        max_travel_time=entry.limit("max_travel_time"),
        max_distance=entry.limit("max_distance"),
        tariff=_tariff(entry),
        break_rules=tuple((each.duration, each.windows) for each in vehicle.breaks),
    )


def _tariff(entry: Entry) -> Tariff:
    speed_factor = _speed_factor("speed_factor", entry.get("speed_factor", 1))
    with located("costs"):
        costs = Entry(entry.get("costs") or {}, "costs", ("fixed", "per_hour", "per_km", "per_task_hour"))
        return Tariff(
            fixed=costs.whole("fixed"),
            per_hour=costs.whole("per_hour", SECONDS_AN_HOUR),
            per_km=costs.whole("per_km"),
            per_task_hour=costs.whole("per_task_hour"),
            speed_factor=speed_factor,
        )
