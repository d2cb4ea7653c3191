"""Clock times without dates, where a shift runs past midnight or the clocks change."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from .._base.errors import warn
from .._base.text import DAY, moment
from .._model.records import Break, Customer, Depot, windows_of
from .._model.times import with_times

SHIFT_TIMES = ("shift_start", "latest_departure", "shift_end")
Fields = dict[str, Any]
_LIKELY_A_SLIP = DAY / 3
"""A shift that leaves less than this of a day free."""


def sets_shift_times(options: Fields) -> bool:
    return bool(options.keys() & {*SHIFT_TIMES, "break"})


def ends_before_it_starts(kind: Fields) -> bool:
    start, end = kind.get("shift_start"), kind.get("shift_end")
    return isinstance(start, int | float) and isinstance(end, int | float) and end < start < end + DAY


def start_of(kind: Fields, depots: Sequence[Depot]) -> float:
    start = kind.get("shift_start")
    return start if isinstance(start, int | float) and start else min((depot.open for depot in depots), default=0)


def wrap_shift(kind: Fields, depots: Sequence[Depot]) -> None:
    """A clock time well before the start of a shift is on the next day, as is any before a shift's that ends then."""
    start = start_of(kind, depots)
    limit = max(start - DAY / 3, kind["shift_end"]) if ends_before_it_starts(kind) else start - DAY / 3
    if ends_before_it_starts(kind) and start - kind["shift_end"] < _LIKELY_A_SLIP:
        warn(f"a shift from {moment(start, True)} to {moment(kind['shift_end'], True)} is taken to end on the next day")
    breaks = kind.get("breaks")
    owners = [(kind, SHIFT_TIMES[1:])]
    owners += (
        [(pause, ("ready", "due")) for pause in breaks if isinstance(pause, dict)] if isinstance(breaks, list) else []
    )
    for owner, names in owners:
        for name in names:
            if type(owner.get(name)) in (int, float) and owner[name] <= limit:
                owner[name] += DAY


class Night(NamedTuple):
    """Working hours that run past midnight."""

    start: float
    end: float

    @classmethod
    def of(cls, fleet: Sequence[Fields], depots: Sequence[Depot]) -> Night | None:
        """None unless all vehicles start in the evening. Without an end, a night is taken to last twelve hours."""
        if not fleet or not depots:
            return None
        start, closings = min(start_of(kind, depots) for kind in fleet), [depot.close for depot in depots]
        usual_end = start + DAY / 2 if None in closings else max(close or 0 for close in closings)
        ends = (kind.get("shift_end") for kind in fleet)
        end = max(end if isinstance(end, int | float) else usual_end for end in ends)
        return cls(start, end) if start < DAY < end else None

    def has_in_its_small_hours(self, customer: Customer) -> bool:
        """Whether a window that closes before the night starts would lie in it on the next day."""
        windows = windows_of(customer)
        opens, closes = windows[0].ready, windows[-1].due
        return closes is not None and closes < self.start and (closes if opens is None else opens) + DAY <= self.end

    def after_midnight(self, customer: Customer) -> Customer:
        """The customer with such a window on the next day."""
        if not self.has_in_its_small_hours(customer):
            return customer
        later, release = with_times(customer, lambda time: time + DAY), customer.release
        is_released_in_the_evening = release is not None and release > (windows_of(customer)[-1].due or 0)
        return replace(later, release=release) if is_released_in_the_evening else later


def with_fleet_times(kind: Fields, change: Callable[[float], float]) -> Fields:
    """A vehicle type's fields with each time changed."""

    def changed(fields: Fields, names: Sequence[str]) -> Fields:
        return fields | {name: change(fields[name]) for name in names if type(fields.get(name)) in (int, float)}

    def pause(own: Any) -> Any:
        if isinstance(own, Break):
            return with_times(own, change)
        return changed(own, ("ready", "due")) if isinstance(own, dict) else own

    kind = changed(kind, SHIFT_TIMES)
    return kind | {"breaks": list(map(pause, kind["breaks"]))} if isinstance(kind.get("breaks"), list | tuple) else kind
