"""The rules in force, as lines of text."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from .._base.dates import Clock
from .._base.day_names import day_labels
from .._base.text import counted, figure, moment
from .._model import fields as f
from .._model.instance import Instance, clock_of, has_fuzzy_windows
from .._model.records import Costs, Customer, VehicleType
from .._model.travel import Period
from .view import distance_unit

_MOST_TYPES = 12
_MOST_PERIODS = 8
_VEHICLE_FIELDS = f.declared(VehicleType)
_ROUNDING_WORDS = {"nearest": "rounded to whole numbers", "dimacs": "rounded down to one decimal"}


def rules_in_force(instance: Instance) -> list[str]:
    rules, is_in_km = instance.rules, bool(distance_unit(instance))
    units = {
        "time": "minute" if instance.clock else "unit of time",
        "times": "minutes" if instance.clock else "units of time",
        "distance": "km" if is_in_km else "unit of distance",
        "distances": "km" if is_in_km else "units of distance",
    }
    goods = ["orders may be split" if rules.split else "orders are not split"]
    if rules.split_unit:
        goods.append(f"in units of {figure(rules.split_unit)} {rules.split_by or ''}".strip())
    elif rules.split_by:
        goods.append(f"in whole {rules.split_by}")
    if rules.split_days and instance.days:
        goods.append("also over days")
    if rules.handling_rate:
        goods.append(f"{figure(rules.handling_rate)} are handled a {units['time']}")
    prices = [
        f.declared(Costs)[name].words.format(figure(price), **units)
        for name, price in f.as_fields(instance.costs).items()
    ]
    lines = [
        f"days: {day_labels(instance.days)}" if instance.days else "",
        ", ".join(goods),
        _windows(instance),
        _needs(instance),
        _incompatible(instance),
        _roads(instance),
        *_traffic(instance),
        ", ".join(prices),
    ]
    for kind in instance.vehicle_types[:_MOST_TYPES]:
        fields = {"count": "any number", "distance_cost": 1} | f.as_fields(kind)
        shown = (
            field.words.format(_field_text(name, fields[name], clock_of(instance)), **units)
            for name, field in _VEHICLE_FIELDS.items()
            if field.words
            and name in fields
            and (name, fields[name]) not in (("distance_cost", 0), ("driver", kind.id))
        )
        lines.append(f"vehicle type {kind.id}: {', '.join(shown)}")
    if (more := len(instance.vehicle_types) - _MOST_TYPES) > 0:
        lines.append(f"and {counted(more, 'more vehicle type')}")
    return [line for line in lines if line]


def _windows(instance: Instance) -> str:
    if has_fuzzy_windows(instance):
        waiting = "drivers may wait by choice" if instance.rules.waiting == "optimal" else "service starts on arrival"
        least = instance.rules.min_satisfaction
        return "windows may bend" + f", down to a satisfaction of {figure(100 * least)}%" * bool(least) + f"; {waiting}"
    return "hard windows" * any(c.ready is not None or c.due is not None or bool(c.windows) for c in instance.customers)


def _needs(instance: Instance) -> str:
    customers = instance.customers
    needs = {"with several windows": sum(len(customer.windows) > 1 for customer in customers)}
    for name, field in f.declared(Customer).items():
        if field.words:
            needs[field.words] = sum(getattr(customer, name) != field.default for customer in customers)
    return ", ".join(f"{counted(count, 'customer')} {need}" for need, count in needs.items() if count)


def _incompatible(instance: Instance) -> str:
    pairs = [f"{one} and {other}" for one, other in instance.rules.incompatible]
    return f"never on one trip: {'; '.join(pairs)}" if pairs else ""


def _roads(instance: Instance) -> str:
    travel, is_on_earth = instance.travel, instance.depots[0].lat is not None
    matrix = "real roads" if instance._roads else "a matrix"
    parts = [f"distances from {'straight lines' if travel.distance is None else matrix}"]
    if travel.detour != 1 and travel.distance is None:
        parts[0] += f" times {figure(travel.detour)}"
    parts += [_ROUNDING_WORDS.get(travel.rounding, ""), "with shortcuts" * travel.shortcuts]
    speed = f"speed {figure(travel.speed * 60)} km/h" if is_on_earth else f"speed {figure(travel.speed)}"
    return ", ".join(filter(None, [*parts, speed if travel.duration is None else f"driving times from {matrix}"]))


def _traffic(instance: Instance) -> list[str]:
    def text(period: Period) -> str:
        pace = "by a matrix" if period.speed_factor is None else f"at {figure(100 * period.speed_factor)}% of the speed"
        return f"{moment(period.start, clock_of(instance))}-{moment(period.end, clock_of(instance))} {pace}"

    travel = instance.travel
    owners = {"traffic": travel.traffic or None} | {
        f"traffic for {name}": own.traffic for name, own in travel.profiles.items()
    }
    return [
        f"{name}: "
        + (", ".join(map(text, periods[:_MOST_PERIODS])) or "none")
        + ", ..." * (len(periods) > _MOST_PERIODS)
        for name, periods in owners.items()
        if periods is not None
    ]


def _field_text(name: str, value: Any, clock: Clock) -> str:
    if _VEHICLE_FIELDS[name].kind == "time":
        return moment(value, clock)
    if name == "days":
        return "+".join(value) or "no day"
    if name == "breaks":
        return " and ".join(
            f"of {figure(b.duration)} starting {moment(b.ready, clock)}-{moment(b.due, clock)}" for b in value
        )
    if name == "rest":
        limits = (value.after_driving, "at the wheel"), (value.after_working, "in all")
        return f"of {figure(value.duration)} after " + " or ".join(
            f"{figure(most)} {kind}" for most, kind in limits if most
        )
    if isinstance(value, Mapping):
        return " and ".join(f"{figure(amount)} {measure}" for measure, amount in value.items())
    if isinstance(value, tuple):
        return " and ".join(map(str, value))
    return figure(value) if isinstance(value, float) else str(value)
