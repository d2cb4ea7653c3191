"""The three ways in which a table states shipments: by a receiver, by a shared number, or with both ends in a row."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import count
from typing import Any

from ..._base.errors import InputError, quote
from ..._model.records import Customer, Depot
from ..addition import Link
from ..cells.lists import entries

Record = dict[str, Any]


def links_by_receiver(lines: Iterable[tuple[Record, str]], customers: Mapping[str, Record]) -> list[Link]:
    """Each line comes with its deliver_to, which may list several."""
    amounts: dict[tuple[str, str], float | None] = {}
    for line, text in lines:
        receivers = entries(text) if text not in customers else [text]
        for receiver in receivers:
            earlier, own = amounts.get((line["id"], receiver), 0.0), line.get("pickup") if len(receivers) == 1 else None
            amounts[line["id"], receiver] = None if earlier is None or own is None else earlier + own
    return [Link(*ends, amount) for ends, amount in amounts.items()]


def links_by_number(
    lines: Iterable[tuple[Record, str, Callable[[], Any]]], customers: Mapping[str, Record], is_sparse: bool
) -> Iterator[Link]:
    """Each line comes with its number, and a context that locates errors. In a column that `is_sparse`, only shipments
    have numbers."""
    groups: dict[str, list[tuple[Record, Callable[[], Any]]]] = defaultdict(list)
    for line, number, where in lines:
        groups[number].append((line, where))
    shared = {number: group for number, group in groups.items() if len({line["id"] for line, _ in group}) > 1}
    linked = {line["id"] for group in shared.values() for line, _ in group}
    for number, group in groups.items():
        with group[0][1]():
            if number in shared:
                yield from _links(number, [line for line, _ in group])
            elif is_sparse and (other := _other_end(group[0][0], customers, linked)):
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


def sender_of(line: Record, fields: Record, depots: Sequence[Depot], taken: set[str]) -> Customer | None:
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
    return Customer(name, name=line.get("name"), notes=notes, pickup=line.get("delivery", 0), **fields, **hours)
