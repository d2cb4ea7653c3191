"""Sartori and Buriol's format for shipments on city roads: a header, Li and Lim's lines, and a matrix of minutes."""

from __future__ import annotations

from ..._base.errors import InputError, quote
from ..._base.limits import MAX_MATRIX_NODES
from .. import tokens
from ..draft import Draft
from .li_lim import shipments_draft

# All but the last two only say how the file was generated.
_KEYS = (
    "NAME",
    "LOCATION",
    "COMMENT",
    "TYPE",
    "DISTRIBUTION",
    "DEPOT",
    "ROUTE-TIME",
    "TIME-WINDOW",
    "SIZE",
    "CAPACITY",
)


def parse(text: str, stem: str) -> Draft:
    parts: dict[str, list[tuple[int, str]]] = {"": [], "NODES": [], "EDGES": [], "EOF": []}
    part = ""
    for line, content in tokens.numbered_lines(text):
        if content.upper() in parts:
            part = content.upper()
        else:
            parts[part].append((line, content))
    header = {}
    for line, content in parts[""] + parts["EOF"]:
        key, _, value = (each.strip() for each in content.partition(":"))
        if key.upper() not in _KEYS:
            raise InputError(f"line {line}: unknown key {quote(key)}")
        header[key.upper()] = value, line
    if missing := next((key for key in _KEYS[-2:] if key not in header), None):
        raise InputError(f"{missing} is missing")
    size = tokens.whole(tokens.number(*header["SIZE"]), "SIZE", header["SIZE"][1], 1, MAX_MATRIX_NODES)
    for name in ("NODES", "EDGES"):
        if len(parts[name]) != size:
            raise InputError(f"{name} has {len(parts[name])} lines, but SIZE is {size}")
    if part != "EOF":
        raise InputError("the file does not end in EOF, so it may be cut short")
    draft = shipments_draft(stem, parts["NODES"], ("lat", "lon"), {"capacity": tokens.number(*header["CAPACITY"])})
    if [stop.id for stops in (draft.depots, draft.customers) for stop in stops] != list(map(str, range(size))):
        raise InputError("the nodes must be numbered from 0, in the order of the rows of EDGES")
    minutes = [[tokens.number(token, line) for token in content.split()] for line, content in parts["EDGES"]]
    for (line, _), row in zip(parts["EDGES"], minutes, strict=True):
        if len(row) != size:
            raise InputError(f"line {line}: expected {size} values, but found {len(row)}")
    draft.travel = {"distance": minutes, "duration": minutes}
    return draft
