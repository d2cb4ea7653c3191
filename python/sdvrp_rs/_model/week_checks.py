"""The checks of the fields about days that span several records."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

from .._base.day_names import day_labels
from .._base.errors import InputError, quote, suggestion
from .._base.limits import MAX_DAYS, MAX_NODES, MAX_PATTERNS
from .._base.text import counted
from . import fields as f
from .records import Customer, VehicleType

_MOST_DAYS_LISTED = 7


def require_few_days(count: int) -> None:
    if count > MAX_DAYS:
        raise InputError(f"there are {count} days; the limit is {MAX_DAYS}")


def check_week(days: Sequence[str], customers: Sequence[Customer], fleet: Sequence[VehicleType]) -> None:
    for vehicle in fleet:
        _require_known(vehicle, "days", vehicle.days or (), days)
    by_id = {customer.id: customer for customer in customers}
    for customer in customers:
        if has_calendar(customer):
            _check_calendar(customer, days)
    for sender in customers:
        if sender.deliver_to and has_calendar(receiver := by_id[sender.deliver_to]):
            _check_receiver(sender, receiver, days)
    if (visits := sum(customer.frequency for customer in customers)) > MAX_NODES:
        raise InputError(f"the frequencies add up to {visits} visits; the limit is {MAX_NODES}")


def has_calendar(customer: Customer) -> bool:
    """Whether it asks anything of its days."""
    return customer.days is not None or customer.frequency > 1 or bool(customer.patterns) or customer.days_apart > 1


def usable_patterns(customer: Customer, allowed: Sequence[str], days: Sequence[str]) -> list[tuple[str, ...]]:
    """Those of its patterns that keep its gap and lie within the `allowed` days."""

    def is_usable(pattern: tuple[str, ...]) -> bool:
        places = sorted(map(days.index, pattern))
        return set(pattern) <= set(allowed) and all(b - a >= customer.days_apart for a, b in pairwise(places))

    return [pattern for pattern in customer.patterns if is_usable(pattern)]


def allowed_days(days: Sequence[str], *ends: Customer) -> list[str]:
    """Those that a customer allows, or both ends of a shipment, in order."""
    return [day for day in days if all(end.days is None or day in end.days for end in ends)]


def _require_known(record: Customer | VehicleType, field: str, names: Sequence[str], days: Sequence[str]) -> None:
    kind = "customer" if isinstance(record, Customer) else "vehicle type"
    for name in names:
        if name in days:
            continue
        if not days:
            hint = "; the instance has no days"
        elif len(days) <= _MOST_DAYS_LISTED:
            hint = f"; the days are {', '.join(days)}"
        else:
            hint = suggestion(name, days)
        raise f.fault(record, kind, f"{field} has the unknown day {quote(name)}{hint}", field=field)


def _check_calendar(customer: Customer, days: Sequence[str]) -> None:
    _require_known(customer, "days", customer.days or (), days)
    if len(customer.patterns) > MAX_PATTERNS:
        message = f"it has {len(customer.patterns)} patterns; the limit is {MAX_PATTERNS}"
        raise f.fault(customer, "customer", message, field="patterns")
    for pattern in customer.patterns:
        _require_known(customer, "patterns", pattern, days)
        if len(pattern) != customer.frequency:
            message = (
                f"its frequency is {customer.frequency}, but one of its patterns has {counted(len(pattern), 'day')}"
                f" ({day_labels(pattern) or 'none'})"
            )
            raise f.fault(customer, "customer", message, field="patterns")
    if days:
        _require_a_choice(customer, allowed_days(days, customer), days, "it has")
    elif customer.frequency > 1:
        message = f"its frequency is {customer.frequency}, but the instance has no days to spread that over"
        raise f.fault(customer, "customer", message, field="frequency")


def _require_a_choice(customer: Customer, allowed: Sequence[str], days: Sequence[str], who_has: str) -> None:
    has = f"{who_has} only {counted(len(allowed), 'day')} ({day_labels(allowed)})" if allowed else f"{who_has} no day"
    if len(allowed) < customer.frequency:
        field = "frequency" if allowed else "days"
        raise f.fault(customer, "customer", f"its frequency is {customer.frequency}, but {has}", field=field)
    if customer.patterns and not usable_patterns(customer, allowed, days):
        message = f"none of its patterns is possible, since {has} and its days_apart is {customer.days_apart}"
        raise f.fault(customer, "customer", message, field="patterns")
    chosen: list[int] = []
    for place in map(days.index, allowed):
        if not chosen or place - chosen[-1] >= customer.days_apart:
            chosen.append(place)
    if len(chosen) < customer.frequency:
        message = f"a frequency of {customer.frequency} with days_apart {customer.days_apart} is impossible: {has}"
        raise f.fault(customer, "customer", message, field="days_apart")


def _check_receiver(sender: Customer, receiver: Customer, days: Sequence[str]) -> None:
    """A shipment has its sender's days. Its receiver may rule some of them out."""
    unset = Customer("unset")
    for field in ("frequency", "patterns", "days_apart"):
        if getattr(receiver, field) not in (getattr(unset, field), getattr(sender, field)):
            message = f"it has its own {field}, but a shipment has that of its sender, {quote(sender.id)}"
            raise f.fault(receiver, "customer", message, field=field)
    if days:
        _require_a_choice(sender, allowed_days(days, sender, receiver), days, f"it and {quote(receiver.id)} share")
