"""Several order lines for one customer, added up."""

from __future__ import annotations

from itertools import count
from typing import Any

from ..._base.errors import InputError, quote, warn
from ..._base.text import counted, moment
from .sheet import Sheet

Record = dict[str, Any]
_PLACE = ("x", "y", "lat", "lon", "address")
_TIMES = ("earliest", "ready", "due", "latest")


def with_own_ids(lines: list[tuple[int, Record]]) -> dict[str, str]:
    """Gives a line whose window differs from its customer's earlier ones an id of its own, such as "Inn (2)".

    Returns the customer's id, by each such id. A line with another place is left to be refused.
    """
    stops: dict[str, list[Record]] = {}
    origins, taken = {}, {line["id"] for _, line in lines}
    for _, line in lines:
        earlier = stops.setdefault(line["id"], [])
        same = next((stop for stop in earlier if _agree(stop, line, (*_TIMES, "later windows"))), None)
        if same:
            same |= {name: line[name] for name in _TIMES if name in line}
            line["id"] = same["id"]
        elif not earlier or _agree(earlier[0], line, _PLACE):
            if earlier:
                origin = line["id"]
                names = (f"{origin} ({number})" for number in count(len(earlier) + 1))
                line["id"] = next(name for name in names if name not in taken)
                line |= {
                    name: earlier[0][name] for name in (*_PLACE, "name") if name in earlier[0] and name not in line
                }
                origins[line["id"]] = origin
                taken.add(line["id"])
            earlier.append(dict(line))
    if origins:
        first, origin = next(iter(origins.items()))
        warn(
            f"orders of one customer with different windows are separate stops, "
            f"such as {quote(origin)} and {quote(first)}"
        )
    return origins


def _agree(one: Record, other: Record, names: tuple[str, ...]) -> bool:
    return all(one[name] == other[name] for name in names if name in one and name in other)


def added_up(orders: Sheet, lines: list[tuple[int, Record]], is_clock: bool) -> list[tuple[int, Record]]:
    """A record for each customer, at its first row. A later line may leave blank what an earlier one says."""
    customers: dict[str, tuple[int, Record]] = {}
    repeated: dict[str, None] = {}
    for row, line in lines:
        if line["id"] not in customers:
            customers[line["id"]] = row, line
            continue
        first_row, total = customers[line["id"]]
        total = total | {name: _combined(name, total.get(name), value) for name, value in line.items()}
        for name in (name for name in line if total[name] is None):
            values = (customers[line["id"]][1][name], line[name])
            shown = [moment(value, is_clock) if name in _TIMES else quote(value) for value in values]
            raise InputError(
                f"{orders.place(row, name)}: duplicate id {quote(line['id'])}, already in row {first_row}, but "
                + ("its windows differ" if name == "later windows" else f"its {name} is {shown[1]}, not {shown[0]}")
                + "; order lines are added up only where they agree, so correct it, or give it an id of its own"
            )
        # An order that must be delivered makes the whole visit required.
        if "skip_cost" in total and not ("skip_cost" in line and "skip_cost" in customers[line["id"]][1]):
            del total["skip_cost"]
        customers[line["id"]], repeated[line["id"]] = (first_row, total), None
    if repeated:
        warn(
            f"order lines with one id were added up for {counted(len(repeated), 'customer')}, "
            f"such as {quote(next(iter(repeated)))}; each gets the longest of its service times"
        )
    return list(customers.values())


def _combined(name: str, total: Any, value: Any) -> Any:
    """None if the two disagree."""
    if total is None:
        return value
    if name in ("delivery", "pickup", "skip_cost"):
        # A negative amount stays as it is, to be refused.
        return round(total + value, 12) if min(total, value) >= 0 else min(total, value)
    if name in ("service_time", "setup_time"):
        return max(total, value)
    if name == "notes":
        return total | {key: _listed(total.get(key), text) for key, text in value.items()}
    return total if name == "name" or total == value else None


def _listed(earlier: str | None, text: str) -> str:
    return text if earlier is None else earlier if f", {text}, " in f", {earlier}, " else f"{earlier}, {text}"
