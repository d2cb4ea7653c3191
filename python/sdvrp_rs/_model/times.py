"""The times of day in an instance's records, and putting them on its clock."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple, TypeVar

from .._base.clock import ClockTime
from .._base.dates import Clock, clock_for
from .records import Break, Customer, Depot, VehicleType, Window
from .travel import Period, Profile, Travel

Record = TypeVar("Record")
_WINDOW = ("earliest", "ready", "due", "latest")
_TIMES: dict[type, tuple[str, ...]] = {
    Depot: ("open", "close"),
    Customer: (*_WINDOW, "release"),
    Window: _WINDOW,
    VehicleType: ("shift_start", "latest_departure", "shift_end"),
    Break: ("ready", "due"),
    Period: ("start", "end"),
    Travel: (),
    Profile: (),
}
_LISTS = {Customer: "windows", VehicleType: "breaks", Travel: "traffic", Profile: "traffic"}


class Inferred(NamedTuple):
    """What an instance took from its own times, for want of being told. An earlier plan's clock comes before that."""

    date: str | None = None
    time_zone: str | None = None
    dated: frozenset[str] = frozenset()
    """The instance's parts whose times had dates."""


def with_times(record: Record, change: Callable[[float], float]) -> Record:
    """The record with each of its times changed, or else itself."""
    kind, changes = type(record), dict[str, Any]()
    for name in _TIMES[kind]:
        if (time := getattr(record, name)) is not None and ((new := change(time)) != time or type(time) is ClockTime):
            changes[name] = new
    if kind in _LISTS and (entries := getattr(record, _LISTS[kind])):
        changed = [with_times(entry, change) for entry in entries]
        if any(new is not old for new, old in zip(changed, entries, strict=True)):
            changes[_LISTS[kind]] = changed
    if isinstance(record, Travel):
        profiles = {name: with_times(profile, change) for name, profile in record.profiles.items()}
        if any(profiles[name] is not profile for name, profile in record.profiles.items()):
            changes["profiles"] = profiles
    return replace(record, **changes) if changes else record  # type: ignore[type-var]


def clock_times(records: Iterable[Any]) -> Iterator[ClockTime]:
    """Those that are not yet minutes."""
    for record in records:
        kind = type(record)
        for name in _TIMES[kind]:
            if type(time := getattr(record, name)) is ClockTime:
                yield time
        if kind in _LISTS and (entries := getattr(record, _LISTS[kind])):
            yield from clock_times(entries)
        if kind is Travel:
            yield from clock_times(record.profiles.values())


def in_minutes(
    parts: Mapping[str, Sequence[Any]], clock: Clock
) -> tuple[dict[str, Sequence[Any]], Clock, Inferred | None]:
    """Those of the `parts` that have clock times, with minutes in their place, and the clock that they settle."""
    stamps = {name: {time.stamp for time in clock_times(records)} for name, records in parts.items()}
    dated = {name: own for name, all_own in stamps.items() if (own := [stamp for stamp in all_own if stamp.date])}
    inferred = None
    if dated:
        given, clock = clock, clock_for([stamp for own in dated.values() for stamp in own], clock.date, clock.time_zone)
        inferred = inferred_of(clock, given, dated)

    def minutes(time: float) -> float:
        return clock.minutes(time.stamp) + 0.0 if isinstance(time, ClockTime) else time

    changed: dict[str, Sequence[Any]] = {
        name: tuple(with_times(record, minutes) for record in parts[name]) for name in parts if stamps[name]
    }
    return changed, clock, inferred


def inferred_of(clock: Clock, given: Clock, dated: Iterable[str]) -> Inferred:
    return Inferred(
        None if clock.date == given.date else clock.date,
        None if clock.time_zone == given.time_zone else clock.time_zone,
        frozenset(dated),
    )
