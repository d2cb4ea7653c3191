"""Cordeau's dial-a-ride format: a line of sizes and limits, the depot, all senders, and then their receivers."""

from __future__ import annotations

from typing import Any

from ..._base.errors import InputError, located, quote
from ..._model.records import Customer, Depot
from .. import tokens
from ..draft import Draft

_WIDTH = 7


def parse(text: str, stem: str) -> Draft:
    (line, header), *lines = tokens.numbered_lines(text)
    count, size, max_duration, capacity, max_ride = (tokens.number(token, line) for token in header.split())
    depot, *nodes = (_values(line, content, number) for number, (line, content) in enumerate(lines))
    requests = len(nodes) // 2
    # The files count either the stops or the requests, and some end with the depot again.
    if tokens.whole(size, "the size", line) not in (requests, 2 * requests) or not nodes:
        raise InputError(f"line {line} announces {size:g} stops or requests, but {len(nodes)} lines follow the depot's")
    end = nodes.pop() if len(nodes) % 2 else depot
    if end["place"] != depot["place"] or depot["amount"] or end["amount"]:
        raise InputError(f"line {end['line']}: expected the depot, with no load; is a line missing?")
    customers = []
    for number, node in enumerate(nodes, 1):
        with located(f"line {node['line']}"):
            ends: dict[str, Any] = {"delivery": -node["amount"]}
            if number <= requests:
                ends = {"pickup": node["amount"], "deliver_to": str(number + requests), "max_ride": max_ride}
            customers.append(Customer(str(number), **node["place"], **node["times"], **ends))
    with located(f"line {depot['line']}"):
        home = Depot("0", **depot["place"], open=depot["times"]["ready"], close=end["times"]["due"])
    vehicle = {"id": "1", "count": count, "capacity": capacity, "max_duration": max_duration or None}
    return Draft(name=stem, depots=[home], customers=customers, vehicle_types=[vehicle], rules={"split": False})


def _values(line: int, content: str, number: int) -> dict[str, Any]:
    values = [tokens.number(token, line) for token in content.split()]
    if len(values) != _WIDTH:
        raise InputError(f"line {line}: expected {_WIDTH} values, but found {len(values)}: {quote(content)}")
    node, x, y, service_time, amount, ready, due = values
    if node != number:
        raise InputError(f"line {line}: expected node {number}, but found {node:g}")
    times = {"service_time": service_time, "ready": ready, "due": due}
    return {"line": line, "place": {"x": x, "y": y}, "amount": amount, "times": times}
