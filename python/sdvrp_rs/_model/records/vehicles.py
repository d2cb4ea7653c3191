"""Vehicle types, with their breaks and rests."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, replace
from itertools import pairwise
from typing import Any

from ..._base.clock import ClockTime
from ..._base.errors import InputError, quote
from ..._base.findings import Minutes
from ..._base.text import DAY
from .. import field_types as t
from .. import fields as f
from ..fields import checked
from ..frozen_map import EMPTY


def _vehicle_numbers(name: str, value: Any) -> tuple[int, ...]:
    if not isinstance(value, list | tuple):
        raise InputError(f"{name} must be a list of vehicle numbers, not {quote(value)}")
    return tuple(f.whole(1)(name, number) for number in value)


@dataclass(frozen=True, slots=True, kw_only=True)
class Break:
    """A driver's break.

    Attributes:
        ready, due: The times between which it must start.
        duration: How long it lasts, in units of time.
    """

    ready: t.TimeOfDay = checked(f.any_time)
    due: t.TimeOfDay = checked(f.any_time)
    duration: t.Number = checked(f.number(1e-4))

    def __post_init__(self) -> None:
        f.validate(self, "break")
        f.require(self, "break", "ready", "due", "duration")
        f.in_order(self, "break", "ready", "due")


@dataclass(frozen=True, slots=True, kw_only=True)
class Rest:
    """When a driver must rest. Both limits count from the departure, or from the end of the last rest.

    Attributes:
        duration: How long a rest lasts, in units of time. A break that is as long counts as one.
        after_driving, after_working: The most time at the wheel, and the most time in all, waiting included.
    """

    duration: t.Number = checked(f.number(1e-4))
    after_driving: t.OptionalNumber = checked(f.number(1e-4, unbounded=math.inf))
    after_working: t.OptionalNumber = checked(f.number(1e-4, unbounded=math.inf))

    def __post_init__(self) -> None:
        f.validate(self, "rest")
        f.require(self, "rest", "duration")
        if self.after_driving is None and self.after_working is None:
            raise InputError("rest: it needs after_driving, after_working or both")


@dataclass(frozen=True, slots=True)
class VehicleType:
    """Identical vehicles. Times of day may be clock times, such as "08:30".

    Attributes:
        id, driver: The text that identifies the type, and a name for the sheets.
        capacity, extra_capacity: The most that one holds, in the unit of the orders, and in further measures.
            Where no customer has an amount, it needs no capacity, which is then None.
        count: How many there are. By default, as many as needed.
        fixed_cost, distance_cost, time_cost: Money for a route, for a unit of distance, and for a unit of its duration.
        driving_cost, max_driving: Money for a unit of time at the wheel, and the most such time in a route.
        service_cost: Money for a unit of time at visits: setup, service and handling.
        overtime_after, overtime_cost: The duration beyond which each unit of time costs so much more.
        fuel_empty, fuel_full: Fuel for a unit of distance, when empty and when full.
        depot, end_depot, returns: The ids of the depots where routes start and end, and whether they end at one.
        shift_start, latest_departure, shift_end: The times of the first and last departure, and of the last end.
        max_duration, max_distance, max_stops: The longest route, in units of time, of distance, and in visits.
        max_trips, reload_time, reload_depots: The most trips; the units of time between two, and at which depots.
        skills, breaks, rest: What it offers to customers that need it, and the driver's breaks and rule for rests.
        speed_factor, profile: What divides its driving times, and the name of its matrices in `Travel.profiles`.
        days, max_total_duration: The names of the days on which it works, by default all; and the longest that the
            routes of one vehicle last together. Its count is for each day.
        numbers: The vehicles' numbers in a VRPLIB fleet, where those are not consecutive.
    """

    id: t.Id = checked(f.identifier, kind="text")
    _: KW_ONLY
    capacity: t.Accepts[t.UsualFloat, t.AnyNumber | None] = checked(
        f.positive, kind="number", unit="goods", help="The capacity of each vehicle.", words="holds {}"
    )
    extra_capacity: t.Amounts = checked(f.amounts, EMPTY, words="holds {}", needs="auto")
    count: t.OptionalWhole = checked(
        f.whole(0),
        kind="count",
        option="vehicles",
        help="How many vehicles there are, of each type.",
        words="{} available",
    )
    driver: str | None = checked(f.text, words="driven by {}")
    fixed_cost: t.Number = checked(
        f.not_negative,
        0.0,
        kind="number",
        unit="money",
        help="The cost of dispatching a vehicle.",
        words="costs {} a day",
    )
    distance_cost: t.Number = checked(
        f.not_negative,
        1.0,
        kind="number",
        unit="per distance",
        help="The cost of a unit of distance.",
        words="costs {} a {distance}",
    )
    time_cost: t.Number = checked(
        f.not_negative,
        0.0,
        kind="number",
        unit="per time",
        help="The cost of a unit of route duration.",
        words="costs {} a {time}",
        needs="exact",
    )
    driving_cost: t.Number = checked(
        f.not_negative,
        0.0,
        kind="number",
        unit="per time",
        help="The cost of a unit of time at the wheel.",
        words="costs {} a {time} at the wheel",
        needs="auto",
        waiting="optimal",
    )
    service_cost: t.Number = checked(
        f.not_negative,
        0.0,
        kind="number",
        unit="per time",
        help="The cost of a unit of time at visits.",
        words="costs {} a {time} at visits",
        needs="auto",
        waiting="optimal",
    )
    overtime_after: t.OptionalNumber = checked(
        f.ceiling,
        kind="duration",
        help="The route duration beyond which overtime is paid.",
        words="is on overtime after {} {times}",
    )
    overtime_cost: t.Number = checked(
        f.not_negative,
        0.0,
        kind="number",
        unit="per time",
        help="What a unit of overtime costs on top of the time cost.",
        words="costs {} more a {time} of overtime",
        needs="auto",
        waiting="optimal",
    )
    fuel_empty: t.Number = checked(
        f.not_negative,
        0.0,
        kind="number",
        unit="fuel",
        help="Fuel per unit of distance when empty.",
        words="burns {} a {distance} empty",
    )
    fuel_full: t.OptionalNumber = checked(
        f.not_negative,
        kind="number",
        unit="fuel",
        help="Fuel per unit of distance when full.",
        words="burns {} a {distance} full",
    )
    depot: t.OptionalId = checked(f.identifier, kind="text", words="starts at {}")
    end_depot: t.OptionalId = checked(f.identifier, kind="text", words="ends at {}")
    returns: t.Flag = checked(
        f.flag, True, kind="flag", help="Whether routes end at a depot.", words="ends at its last stop"
    )
    shift_start: t.OptionalTime = checked(
        f.opening, kind="time", help="The earliest departure.", words="leaves from {}", needs="exact"
    )
    latest_departure: t.OptionalTime = checked(
        f.deadline, kind="time", help="The latest departure.", words="leaves by {}", needs="exact"
    )
    shift_end: t.OptionalTime = checked(
        f.deadline, kind="time", help="The latest end of a route.", words="finishes by {}", needs="exact"
    )
    max_duration: t.OptionalNumber = checked(
        f.ceiling, kind="duration", help="The longest route, in time.", words="works at most {} {times}", needs="exact"
    )
    max_driving: t.OptionalNumber = checked(
        f.ceiling,
        kind="duration",
        help="The longest time at the wheel.",
        words="is at the wheel for at most {} {times}",
        needs="auto",
        waiting="optimal",
    )
    max_distance: t.OptionalNumber = checked(
        f.ceiling,
        kind="number",
        unit="distance",
        help="The longest route, in distance.",
        words="drives at most {} {distances}",
        needs="exact",
    )
    max_stops: t.OptionalWhole = checked(
        f.whole(0), kind="count", help="The most visits of a route.", words="at most {} stops", needs="auto"
    )
    max_trips: t.Whole = checked(
        f.whole(1),
        1,
        kind="count",
        help="The most trips of a vehicle; it reloads between them.",
        words="up to {} trips",
        needs="auto",
    )
    reload_time: t.Number = checked(
        f.not_negative, 0.0, kind="duration", help="How long a reload takes.", words="reloads in {} {times}"
    )
    reload_depots: t.OptionalIds = checked(f.identifiers, kind="list", words="reloads at {}")
    skills: t.Ids = checked(f.identifiers, (), kind="list", words="offers {}")
    breaks: t.Accepts[tuple[Break, ...], Sequence[Break | t.Fields] | None] = checked(
        f.list_of(Break, "break"),
        (),
        kind="breaks",
        option="break",
        help="A break, as 11:30-13:00/30: when it may start, and minutes.",
        words="a break {}",
        needs="auto",
        waiting="optimal",
    )
    rest: t.Accepts[Rest | None, Rest | t.Fields | None] = checked(
        f.record_of(Rest, "rest"),
        kind="rest",
        help="Rests: 'eu', or as 45/270/360, the minutes of a rest and the most before it, at the wheel and in all.",
        words="a rest {}",
        needs="auto",
        waiting="optimal",
    )
    speed_factor: t.Number = checked(
        f.number(1e-6, 1e6), 1.0, kind="number", words="drives at {} times the usual speed", needs="auto"
    )
    profile: t.OptionalId = checked(f.identifier, kind="text", words="uses the roads for {}", needs="auto")
    numbers: t.Accepts[tuple[int, ...] | None, Sequence[t.AnyNumber] | None] = checked(_vehicle_numbers)
    days: t.OptionalDays = checked(f.days, kind="days", words="works on {}", needs="auto")
    max_total_duration: t.OptionalNumber = checked(
        f.ceiling,
        kind="duration",
        help="The longest that one vehicle's routes of all days last together.",
        words="works at most {} {times} over all days",
        needs="auto",
    )

    def __post_init__(self) -> None:
        f.validate(self, "vehicle type")
        f.require(self, "vehicle type", "id")
        self._end_shift_on_next_day()
        f.in_order(self, "vehicle type", "shift_start", "latest_departure")
        f.in_order(self, "vehicle type", "shift_start", "shift_end")
        if self.overtime_cost and self.overtime_after is None:
            message = "overtime_cost needs overtime_after, the duration at which it begins"
            raise f.fault(self, "vehicle type", message, field="overtime_cost")
        for number, (first, second) in enumerate(pairwise(self.breaks), 1):
            if (over := first.due + first.duration) > second.ready:
                raise f.fault(
                    self,
                    "vehicle type",
                    *(f"break {number} may last until ", Minutes(over), ", and the next start at "),
                    *(Minutes(second.ready), "; breaks must be in order, and cannot overlap"),
                    field="breaks",
                )

    def _end_shift_on_next_day(self) -> None:
        """A shift such as 22:00 to 06:00 runs past midnight, and so do its clock times before its start."""
        start, end = self.shift_start, self.shift_end
        if not (isinstance(start, ClockTime) and isinstance(end, ClockTime) and end.stamp.is_bare):
            return
        if end.stamp.minutes >= start.stamp.minutes and not start.stamp.date:
            return

        def within_shift(time: Any) -> Any:
            if not (isinstance(time, ClockTime) and time.stamp.is_bare):
                return time
            minutes = time.stamp.minutes + DAY * (time.stamp.minutes < start.stamp.minutes)
            return ClockTime(start.stamp._replace(minutes=minutes))

        breaks = tuple(replace(own, ready=within_shift(own.ready), due=within_shift(own.due)) for own in self.breaks)
        object.__setattr__(self, "breaks", breaks)
        for name in ("latest_departure", "shift_end"):
            object.__setattr__(self, name, within_shift(getattr(self, name)))


def capacity_of(vehicle: VehicleType) -> float:
    """A type has none only where nothing is carried, and then any capacity gives the same plan."""
    return 1.0 if vehicle.capacity is None else vehicle.capacity
