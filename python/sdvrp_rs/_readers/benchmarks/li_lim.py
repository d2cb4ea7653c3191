"""Li and Lim's format for shipments: the fleet, then a line a node that names the other end of its shipment."""

from __future__ import annotations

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
    if len(lines) > MAX_NODES:
        raise InputError(f"there are more than the limit of {MAX_NODES} stops")
    depots, customers, sender_of = list[Depot](), list[Customer](), dict[str, tuple[int, str]]()
    for line, content in lines:
        values = [tokens.number(token, line) for token in content.split()]
        if len(values) != _WIDTH:
            raise InputError(f"line {line}: expected {_WIDTH} values, but found {len(values)}: {quote(content)}")
        node, sender, receiver = (str(tokens.whole(values[i], "a node's number", line, high=10**9)) for i in (0, 7, 8))
        _, x, y, amount, ready, due, service, _, _ = values
        with located(f"line {line}"):
            if not depots:
                if amount or (sender, receiver) != ("0", "0"):
                    raise InputError(f"node {node} should be the depot, but is an end of a shipment")
                depots.append(Depot(node, x=x, y=y, open=ready, close=due))
                continue
            if (sender == "0") == (receiver == "0") or (amount < 0 if sender == "0" else amount > 0):
                raise InputError(
                    f"node {node} must name its receiver and take goods on, or its sender and take them off"
                )
            ends = {"pickup": amount, "deliver_to": receiver} if sender == "0" else {"delivery": -amount}
            customers.append(Customer(node, x=x, y=y, ready=ready, due=due, service_time=service, **ends))
        sender_of |= {} if sender == "0" else {node: (line, sender)}
    sent_to = {customer.id: customer.deliver_to for customer in customers}
    for node, (line, sender) in sender_of.items():
        if sent_to.get(sender) != node:
            raise InputError(f"line {line}: node {node} names {sender} as its sender, which does not send to it")
    vehicle = {"id": "1", "count": count, "capacity": capacity, "fixed_cost": _VEHICLE_COST}
    return Draft(name=stem, depots=depots, customers=customers, vehicle_types=[vehicle], rules={"split": False})
