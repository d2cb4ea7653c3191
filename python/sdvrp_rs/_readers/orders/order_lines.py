"""Several order lines for one customer, added up."""

from __future__ import annotations

from dataclasses import replace
from itertools import count
from typing import Any

from ..._base.errors import InputError, quote, warn
from ..._base.text import counted, moment
from .entries import PLACE, WINDOW, Line, Record

_OF_ONE_VISIT = ("goods_kind", "phase", "same_route")
"""Like its window, these tell a customer's lines that cannot be one visit."""
_WINDOWS = (*WINDOW, "later_windows")
_OF_THE_CUSTOMER = (
    *_WINDOWS,
    *_OF_ONE_VISIT,
    *("max_ride", "after_orders", "preferred_vehicles", "allowed_vehicles", "skills"),
    *("service_time", "setup_time", "release", "priority"),
    *("days", "frequency", "patterns", "days_apart", "same_vehicle"),
)
"""What a later line with the same window may leave blank, even if it becomes a stop of its own."""


def with_own_ids(lines: list[Line]) -> dict[str, str]:
    """Gives a line that cannot share a visit with its customer's earlier ones an id of its own, such as "Inn (2)".

    Returns the customer's id, by each such id. A line with another place is left to be refused.
    """
    stops: dict[str, list[Record]] = {}
    origins, taken = dict[str, str](), {line.values["id"] for line in lines}
    if len(taken) == len(lines):
        return {}
    for line, is_apart in ((line.values, line.entry.is_apart) for line in lines):
        earlier = stops.setdefault(line["id"], [])
        same = next((stop for stop in earlier if _agree(stop, line, (*_WINDOWS, *_OF_ONE_VISIT))), None)
        if same and not is_apart:
            same |= {name: line[name] for name in (*WINDOW, *_OF_ONE_VISIT) if name in line}
            line["id"] = same["id"]
        elif not earlier or _agree(earlier[0], line, PLACE):
            alike = next((stop for stop in earlier if _agree(stop, line, _WINDOWS)), {})
            line.update({name: alike[name] for name in _OF_THE_CUSTOMER if name in alike and name not in line})
            if earlier:
                origin = line["id"]
                names = (f"{origin} ({number})" for number in count(len(earlier) + 1))
                line["id"] = next(name for name in names if name not in taken)
                origins[line["id"]] = origin
                taken.add(line["id"])
            earlier.append(dict(line))
    by_choice = {line.values["id"] for line in lines if line.entry.is_apart}
    if first := next((name for name in origins if name not in by_choice), None):
        origin = origins[first]
        causes = ["windows", *(name for name in _OF_ONE_VISIT if any(name in line.values for line in lines))]
        warn(
            f"orders of one customer with different {' or '.join(causes)} are separate stops, "
            f"such as {quote(origin)} and {quote(first)}",
            kind="several_windows",
        )
    return origins


def _agree(one: Record, other: Record, names: tuple[str, ...]) -> bool:
    return all(one[name] == other[name] for name in names if name in one and name in other)


def added_up(lines: list[Line], is_clock: bool) -> list[Line]:
    """A line for each customer, at its first row. A later line may leave blank what an earlier one says."""
    customers: dict[str, Line] = {}
    repeated: dict[str, None] = {}
    for line in lines:
        own, first = line.values, customers.setdefault(line.values["id"], line)
        if first is line:
            continue
        total = first.values | {name: _combined(name, first.values.get(name), value) for name, value in own.items()}
        for name in (name for name in own if total[name] is None):
            values = first.values[name], own[name]
            shown = [moment(value, is_clock) if name in WINDOW else quote(value) for value in values]
            raise InputError(
                f"duplicate id {quote(own['id'])}, already in row {first.entry.row}, but ",
                "its windows differ" if name == "later_windows" else f"its {name} is {shown[1]}, not {shown[0]}",
                "; order lines are added up only where they agree, so correct it, or give it an id of its own",
                kind="duplicate_id",
                at=line.place(name),
            )
        # An order that must be delivered makes the whole visit required.
        if "skip_cost" not in own or "skip_cost" not in first.values:
            total.pop("skip_cost", None)
        customers[own["id"]], repeated[own["id"]] = replace(first, values=total), None
    if repeated:
        warn(
            f"order lines with one id were added up for {counted(len(repeated), 'customer')}, "
            f"such as {quote(next(iter(repeated)))}; each gets the longest of its service times",
            kind="added_lines",
        )
    return list(customers.values())


def _combined(name: str, total: Any, value: Any) -> Any:
    """None if the two disagree."""
    if total is None:
        return value
    if name in ("delivery", "pickup", "skip_cost"):
        # A negative amount stays as it is, to be refused.
        return round(total + value, 12) if min(total, value) >= 0 else min(total, value)
    if name in ("extra_delivery", "extra_pickup"):
        return total | {measure: round(total.get(measure, 0) + amount, 12) for measure, amount in value.items()}
    # Order lines go together, so the last to be ready holds up the others.
    if name in ("service_time", "setup_time", "release", "priority"):
        return max(total, value)
    if name == "max_ride":
        return min(total, value)
    if name in ("skills", "after_orders", "preferred_vehicles"):
        return [*total, *value]
    if name == "allowed_vehicles":
        return [kind for kind in total if kind in value]
    if name == "notes":
        return total | {key: _listed(total.get(key), text) for key, text in value.items()}
    is_of_a_shipment = name in ("deliver_to", "shipment") or name.startswith("pickup_")
    return total if name == "name" or is_of_a_shipment or total == value else None


def _listed(earlier: str | None, text: str) -> str:
    return text if earlier is None else earlier if f", {text}, " in f", {earlier}, " else f"{earlier}, {text}"
