"""Cordeau's periodic format: a line of sizes, each day's limits, the depot, and then the customers."""

from __future__ import annotations

from ..._base.errors import InputError, located
from ..._model.records import Customer, Depot
from ..._model.week_checks import require_few_days
from .. import tokens
from ..draft import Draft

_FIXED_VALUES = 7
Lines = list[tuple[int, list[float]]]


def parse(lines: Lines, count: int, customers: int, day_count: int, stem: str) -> Draft:
    """`lines` are those after the first, each with its number. The others are the sizes that the first states."""
    require_few_days(day_count)
    if len(lines) != day_count + customers + 1 or not day_count:
        needed = day_count + customers + 2
        raise InputError(f"{customers} customers and {day_count} days need {needed} lines, not {len(lines) + 1}")
    days = [str(day) for day in range(1, day_count + 1)]
    (line, values), *nodes = lines[day_count:]
    with located(f"line {line}"):
        if len(values) < _FIXED_VALUES - 2 or values[0] or values[4]:
            raise InputError("expected the depot, with the number 0 and no demand")
        depot = Depot("0", x=values[1], y=values[2])
    draft = Draft(name=stem, days=days, depots=[depot], customers=[], vehicle_types=[], rules={"split": False})
    for line, values in nodes:
        with located(f"line {line}"):
            draft.customers.append(_customer(values, days, line))
    days_by_limits: dict[tuple[float, ...], list[str]] = {}
    for day, (line, limits) in zip(days, lines, strict=False):
        if len(limits) != 2:
            raise InputError(f"line {line}: expected a day's longest duration and capacity")
        days_by_limits.setdefault(tuple(limits), []).append(day)
    for number, ((longest, capacity), own) in enumerate(days_by_limits.items(), 1):
        limits_of_type = {"count": count, "capacity": capacity, "max_duration": longest or None}
        draft.vehicle_types.append({"id": str(number), "days": None if own == days else own} | limits_of_type)
    return draft


def _customer(values: list[float], days: list[str], line: int) -> Customer:
    """Its seventh value counts the codes of its patterns. A code has a bit for each day, from the highest on."""
    expected = _FIXED_VALUES + sum(values[_FIXED_VALUES - 1 : _FIXED_VALUES])
    if len(values) != expected or values[0] % 1:
        raise InputError(f"expected a node's number and {expected - 1:g} values, but found {len(values)} in all")
    number, x, y, service_time, delivery, frequency, _, *codes = values
    patterns = []
    for code in (tokens.whole(code, "a pattern", line, 1) for code in codes):
        if code >> len(days):
            raise InputError(f"the pattern {code} has more than {len(days)} days")
        patterns.append([day for place, day in enumerate(days, 1) if code >> (len(days) - place) & 1])
    return Customer(
        f"{number:.0f}", x=x, y=y, service_time=service_time, delivery=delivery, frequency=frequency, patterns=patterns
    )
