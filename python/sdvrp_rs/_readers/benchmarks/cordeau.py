"""Cordeau's multi-depot format: a line of sizes, each depot's fleet, the customers, then the depots."""

from __future__ import annotations

from typing import Any

from ..._base.errors import InputError, located
from ..._model.records import Customer, Depot
from .. import tokens
from ..draft import Draft
from . import periodic

_PERIODIC, _MULTI_DEPOT, _WITH_WINDOWS = 1, 2, 6
_FIXED_VALUES = 7


def parse(text: str, stem: str) -> Draft:
    (line, sizes), *lines = (
        (line, [tokens.number(token, line) for token in content.split()])
        for line, content in tokens.numbered_lines(text)
    )
    kind, count, customers, depots = (tokens.whole(size, "each size", line) for size in sizes)
    if kind == _PERIODIC:
        return periodic.parse(lines, count, customers, depots, stem)
    if kind not in (_MULTI_DEPOT, _WITH_WINDOWS):
        raise InputError(f"of Cordeau's types, only 1 (periodic), 2 and 6 (multi-depot) are read; this is {kind}")
    if len(lines) != customers + 2 * depots:
        raise InputError(
            f"{customers} customers and {depots} depots need {customers + 2 * depots + 1} lines, not {len(lines) + 1}"
        )
    draft = Draft(name=stem, depots=[], customers=[], vehicle_types=[], rules={"split": False})
    for index, (line, values) in enumerate(lines[depots:]):
        with located(f"line {line}"):
            name, place, (service, demand), (ready, due) = _node(values, kind == _WITH_WINDOWS)
            if index < customers:
                draft.customers.append(
                    Customer(name, **place, service_time=service, delivery=demand, ready=ready, due=due)
                )
            elif demand:
                raise InputError(f"depot {name} has a demand")
            else:
                draft.depots.append(Depot(name, **place, open=ready, close=due))
    for number, (depot, (line, limits)) in enumerate(zip(draft.depots, lines, strict=False), 1):
        if len(limits) != 2:
            raise InputError(f"line {line}: expected a depot's longest duration and capacity")
        fields = {"depot": depot.id, "count": count, "max_duration": limits[0] or None, "capacity": limits[1]}
        draft.vehicle_types.append({"id": str(number)} | fields)
    return draft


def _node(values: list[float], has_window: bool) -> tuple[str, dict[str, Any], list[float], list[Any]]:
    """The seventh value counts the codes of the visit patterns that follow it, which only periodic problems use."""
    expected = _FIXED_VALUES + sum(values[_FIXED_VALUES - 1 : _FIXED_VALUES]) + 2 * has_window
    if len(values) != expected or values[0] % 1:
        raise InputError(f"expected a node's number and {expected - 1:g} values, but found {len(values)} in all")
    return f"{values[0]:.0f}", {"x": values[1], "y": values[2]}, values[3:5], values[-2:] if has_window else [None] * 2
