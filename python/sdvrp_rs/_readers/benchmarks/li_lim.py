"""Li and Lim's format for shipments: the fleet, then a line a node that names the other end of its shipment."""

from __future__ import annotations

from typing import Any

from ..._base.errors import InputError, located, quote
from ..._base.limits import MAX_NODES
from ..._model.records import Customer, Depot
from .. import tokens
from ..draft import Draft

_VEHICLE_COST = 10_000
"""This literature ranks plans by vehicles first."""
_WIDTH = 9


def parse(text: str, stem: str) -> Draft:
    (line, fleet), *lines = tokens.numbered_lines(text)
    count, capacity, speed = (tokens.number(token, line) for token in fleet.split())
    if speed not in (0, 1):
        raise InputError(f"line {line}: the speed must be 1, or 0 for none given, not {quote(speed)}")
    return shipments_draft(stem, lines, ("x", "y"), {"count": count, "capacity": capacity})


def shipments_draft(name: str, lines: list[tuple[int, str]], axes: tuple[str, str], fleet: dict[str, float]) -> Draft:
    """From the numbered lines of the nodes, whose two coordinates have the names `axes`."""
    if len(lines) > MAX_NODES:
        raise InputError(f"there are more than the limit of {MAX_NODES} stops")
    depots, customers, sender_of = list[Depot](), list[Customer](), dict[str, tuple[int, str]]()
    for line, content in lines:
        values = [tokens.number(token, line) for token in content.split()]
        if len(values) != _WIDTH:
            raise InputError(f"line {line}: expected {_WIDTH} values, but found {len(values)}: {quote(content)}")
        node, sender, receiver = (str(tokens.whole(values[i], "a node's number", line, high=10**9)) for i in (0, 7, 8))
        place: dict[str, Any] = dict(zip(axes, values[1:3], strict=True))
        amount, ready, due, service = values[3:7]
        with located(f"line {line}"):
            if not depots:
                if amount or (sender, receiver) != ("0", "0"):
                    raise InputError(f"node {node} should be the depot, but is an end of a shipment")
                depots.append(Depot(node, **place, open=ready, close=due))
                continue
            if (sender == "0") == (receiver == "0") or (amount < 0 if sender == "0" else amount > 0):
                raise InputError(
                    f"node {node} must name its receiver and take goods on, or its sender and take them off"
                )
            ends = {"pickup": amount, "deliver_to": receiver} if sender == "0" else {"delivery": -amount}
            customers.append(Customer(node, **place, ready=ready, due=due, service_time=service, **ends))
        sender_of |= {} if sender == "0" else {node: (line, sender)}
    sent_to = {customer.id: customer.deliver_to for customer in customers}
    for node, (line, sender) in sender_of.items():
        if sent_to.get(sender) != node:
            raise InputError(f"line {line}: node {node} names {sender} as its sender, which does not send to it")
    vehicle = {"id": "1", **fleet, "fixed_cost": _VEHICLE_COST}
    return Draft(name=name, depots=depots, customers=customers, vehicle_types=[vehicle], rules={"split": False})
