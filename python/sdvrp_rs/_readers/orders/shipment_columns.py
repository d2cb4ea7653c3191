"""The three ways in which a table states shipments: by a receiver, by a shared number, or with both ends in a row."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import count

from ..._base.errors import InputError, located, quote
from ..._model.records import Customer, Depot
from ..cells.lists import entries
from ..shipments import Link
from .entries import Line, Record
from .timeline import Timeline

_OF_A_SENDER = ("x", "y", "lat", "lon", "address", "ready", "due", "window", "service_time")


def read_shipments(
    lines: Sequence[Line], totals: Sequence[Line], depots: Sequence[Depot], axis: Timeline
) -> tuple[list[Customer], list[Link]]:
    """The further stops at which goods are collected, and all shipments. `totals` has a line for each customer."""
    customers = {line.values["id"]: line.values for line in totals}
    homes = {depot.id for depot in depots} if len(depots) == 1 else set()
    named = [line.values for line in lines if line.values.get("deliver_to", None) not in (None, *homes)]
    links = _by_receiver(named, customers)
    numbered = [line for line in lines if "shipment" in line.values]
    if any(customer.get("pickup") for customer in customers.values()):
        links += _by_number(numbered, customers, is_sparse=2 * len(numbered) < len(lines) + 2)
    senders, taken, names = [], set(customers), [f"pickup_{name}" for name in _OF_A_SENDER]
    for line in (line for line in lines if not line.values.keys().isdisjoint(names)):
        fields = {name: line.values[f"pickup_{name}"] for name in _OF_A_SENDER if f"pickup_{name}" in line.values}
        with located(line.place(f"pickup_{next(iter(fields))}")):
            spans = fields.pop("window", [[fields.pop("ready", None), fields.pop("due", None)]])
            fields["windows"] = [window for ends in spans if (window := axis.window(ends))]
            if sender := _sender(line.values, fields, depots, taken):
                senders.append(sender)
                links.append(Link(sender.id, line.values["id"]))
    return senders, links


def _by_receiver(lines: Iterable[Record], customers: Mapping[str, Record]) -> list[Link]:
    """A line's deliver_to may list several."""
    amounts: dict[tuple[str, str], float | None] = {}
    for line in lines:
        receivers = [line["deliver_to"]] if line["deliver_to"] in customers else entries(line["deliver_to"])
        for receiver in receivers:
            earlier, own = amounts.get((line["id"], receiver), 0.0), line.get("pickup") if len(receivers) == 1 else None
            amounts[line["id"], receiver] = None if earlier is None or own is None else earlier + own
    return [Link(*ends, amount) for ends, amount in amounts.items()]


def _by_number(lines: Iterable[Line], customers: Mapping[str, Record], is_sparse: bool) -> Iterator[Link]:
    """In a column that `is_sparse`, only shipments have numbers."""
    groups: dict[str, list[Line]] = defaultdict(list)
    for line in lines:
        groups[line.values["shipment"]].append(line)
    shared = {number: group for number, group in groups.items() if len({line.values["id"] for line in group}) > 1}
    linked = {line.values["id"] for group in shared.values() for line in group}
    for number, group in groups.items():
        with located(group[0].place("shipment")):
            if number in shared:
                yield from _links(number, [line.values for line in group])
            elif is_sparse and (other := _other_end(group[0].values, customers, linked)):
                raise InputError(f"no other row has the shipment {quote(number)}; should {quote(other)} have it?")


def _links(number: str, lines: list[Record]) -> Iterator[Link]:
    senders = [line for line in lines if line.get("pickup")]
    receivers = dict.fromkeys(line["id"] for line in lines if not line.get("pickup"))
    sent = {line["id"]: sum(own["pickup"] for own in senders if own["id"] == line["id"]) for line in senders}
    if not senders or not receivers or min(len(sent), len(receivers)) > 1:
        raise InputError(
            f"shipment {quote(number)} needs just two rows, one with a pickup and one with a delivery; "
            "more may join only one of those"
        )
    for sender, amount in sent.items():
        yield from (Link(sender, receiver, amount if len(receivers) == 1 else None) for receiver in receivers)


def _other_end(line: Record, customers: Mapping[str, Record], linked: set[str]) -> str | None:
    """A customer in no shipment that takes just what the line gives, or gives what it takes."""
    delivery, pickup = line.get("delivery") or 0, line.get("pickup") or 0
    mirrors = (
        name for name, c in customers.items() if (c.get("pickup") or 0, c.get("delivery") or 0) == (delivery, pickup)
    )
    return next((name for name in mirrors if name not in linked), None) if bool(delivery) != bool(pickup) else None


def _sender(line: Record, fields: Record, depots: Sequence[Depot], taken: set[str]) -> Customer | None:
    """The stop where a line's goods are collected, under an id that joins those `taken`. None if it is the depot."""
    place = {name: fields.get(name) for name in ("x", "y", "lat", "lon")}
    if all(value is None for value in place.values()) and "address" in fields:
        place = {"address": fields["address"]}
    else:
        fields.pop("address", None)
    is_depot = len(depots) == 1 and all(getattr(depots[0], name) == value for name, value in place.items())
    if is_depot and not fields["windows"]:
        return None
    if all(value is None for value in place.values()):
        raise InputError("the pickup has no place")
    names = (f"{line['id']} pickup" + f" {number}" * (number > 1) for number in count(1))
    taken.add(name := next(name for name in names if name not in taken))
    windows = fields.pop("windows")
    hours = windows[0] if len(windows) == 1 else {"windows": windows}
    notes = line.get("notes", {})
    if "address" in fields:
        # The receiver's address would send the driver to the wrong door.
        notes = {"Address": fields["address"]} | {
            key: text for key, text in notes.items() if text not in line.get("address", "")
        }
    # The row's rules are for both ends. A receiver that comes first needs its sender to come first too.
    fields |= {key: line[key] for key in ("after_orders", "preferred_vehicles", "goods_kind") if key in line}
    fields |= {key: line[key] for key in ("days", "frequency", "patterns", "days_apart") if key in line}
    fields["phase"] = min(line.get("phase", 0), 0)
    return Customer(name, name=line.get("name"), notes=notes, pickup=line.get("delivery", 0), **fields, **hours)
