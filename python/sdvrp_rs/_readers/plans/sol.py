""".sol files: VRPLIB's `Route #1: 3 7` with our optional further lines, or DIMACS's `0 - 3 ( 10 ) - 0`."""

from __future__ import annotations

import re

from ..._base.errors import InputError, located, quote, warn
from ..._base.packing import checksum, unpack
from ..._plan.records import Plan
from ..._plan.route import Route, Visit
from .. import tokens
from .plan_json import plan_from_dict

_ENTRY = re.compile(r"(route|delivery|pickup|type|day)\s*#?\s*([0-9]{1,9})\s*:(.*)", re.I)


def parse(text: str) -> Plan:
    entries: dict[tuple[str, int], tuple[int, list[float]]] = {}
    if recorded := _recorded(text):
        return recorded
    for line, content in tokens.numbered_lines(text):
        if not (match := _ENTRY.fullmatch(content)):
            if content.lower().startswith("route") or re.fullmatch(r"\d+(\s+\d+)+", content):
                raise InputError(f"line {line}: expected 'Route #1: 3 7 2', not {quote(content)}")
            continue
        kind, number = match[1].lower(), int(match[2])
        if (kind, number) in entries:
            raise InputError(f"line {line}: {match[1]} {number} is given twice")
        if "(" in match[3]:
            values = [tokens.number(token, line) for token in re.sub(r"[-()]", " ", match[3]).split()[1:-1]]
            entries[kind, number], entries["delivery", number] = (line, values[::2]), (line, values[1::2])
        else:
            entries[kind, number] = line, [tokens.number(token, line) for token in match[3].split()]
    routes = {number: _route(entries, number) for kind, number in entries if kind == "route"}
    for (kind, number), (line, _) in entries.items():
        if number not in routes:
            raise InputError(f"line {line}: there is a {kind} line for route {number}, but no such route")
    used = {number: route for number, route in routes.items() if route.visits}
    return Plan(routes=list(used.values()), _vehicle_numbers=tuple(used))


def _recorded(text: str) -> Plan | None:
    """The whole plan, from the line that one with a past or locks has, unless its routes were edited since."""
    if not (record := re.search(r"^Record:? +(\w+) +(\S+)\s*$", text, re.M)):
        return None
    if record[1] != checksum(match[0] for match in _ENTRY.finditer(text[: record.start()])):
        warn("the routes no longer match the Record line, so the plan's past, locks and breakdowns were not read")
        return None
    with located("the Record line"):
        return plan_from_dict(unpack(record[2]))


def _route(entries: dict[tuple[str, int], tuple[int, list[float]]], number: int) -> Route:
    line, nodes = entries["route", number]
    amounts: list[list[float] | list[None]] = []
    for kind in ("delivery", "pickup"):
        amount_line, values = entries.get((kind, number), (line, [None] * len(nodes)))
        if len(values) != len(nodes):
            raise InputError(f"line {amount_line}: route {number} has {len(nodes)} visits, but {len(values)} amounts")
        amounts.append(values)
    type_line, types = entries.get(("type", number), (line, []))
    day_line, days = entries.get(("day", number), (line, []))
    return Route(
        day=str(tokens.whole(days[0], "a day", day_line, 1)) if days else None,
        vehicle_type=str(tokens.whole(types[0], "a type", type_line, 1)) if types else None,
        visits=[
            Visit(str(tokens.whole(node, "a node", line)), *shares)
            for node, *shares in zip(nodes, *amounts, strict=True)
        ],
    )
