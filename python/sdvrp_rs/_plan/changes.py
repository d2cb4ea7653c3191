"""The words for how a plan differs from the one that it went on from. rust/src/replan/changes.rs finds that."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from itertools import chain, repeat
from typing import TYPE_CHECKING

from .._base.notation import said_time
from .._base.text import counted
from .._model.instance import clock_of
from .records import Changes, Plan
from .words import Words, label

if TYPE_CHECKING:
    from .._core import _Changes, _Checked, _Identity


def with_changes(plan: Plan, earlier: Plan, words: Words, checked: _Checked, found: _Changes) -> Plan:
    """`checked` is the verdict that `plan` was made from."""
    losses = (
        f"{_name(words, loss['who'])} was under way and is gone: "
        f"{counted(loss['open_stops'], 'open stop')} planned again from the depot"
        for loss in found["losses"]
    )
    lines = (*losses, *_moves(words, checked, found), *_second_tries(words, plan), *_times(words, found))
    return replace(plan, _changes=Changes(earlier.cost.total or found["earlier_cost"], lines))


def _name(words: Words, who: _Identity) -> str:
    return words.vehicle_name(who["vehicle"], who["vehicle_number"]) + words.on_day(who["day"])


def _moves(words: Words, checked: _Checked, found: _Changes) -> Iterator[str]:
    def vehicles_of(visits: Iterable[tuple[int, _Identity]]) -> dict[int, dict[str, None]]:
        names: dict[int, dict[str, None]] = defaultdict(dict)
        for node, who in visits:
            names[node][_name(words, who)] = None
        return names

    model, columns = words.model, checked["activities"]
    drivers = chain.from_iterable(repeat(log["who"], log["size"]) for log in checked["routes"])
    stops = zip(columns["node"], drivers, columns["is_reload"], strict=True)
    before = vehicles_of((visit["node"], visit["who"]) for visit in found["earlier_visits"])
    after = vehicles_of((node, who) for node, who, is_reload in stops if not is_reload)
    for node in before | after:
        old, new = (" and ".join(side.get(node, ())) for side in (before, after))
        if node not in model.customers:
            # One that is still on its route has been served.
            if before[node].keys() != after.get(node, {}).keys():
                yield f"{words.id_of(node)} is no longer ordered; it was on {old}"
            continue
        name = label(words.instance.customers[node - model.depots])
        if not old or not new:
            yield f"{name} " + (f"is new, on {new}" if new else f"is left out; it was on {old}")
        elif before[node].keys() != after[node].keys():
            yield _move(name, before[node], after[node]) if words.instance.days else f"{name} moved from {old} to {new}"


def _move(name: str, before: Collection[str], after: Collection[str]) -> str:
    """In a week, only the visits that differ are named."""
    old, new = (
        " and ".join(own for own in one if own not in other) for one, other in ((before, after), (after, before))
    )
    if old and new:
        return f"{name} moved from {old} to {new}"
    return f"{name} is also on {new}" if new else f"{name} is no longer on {old}"


def _second_tries(words: Words, plan: Plan) -> Iterator[str]:
    for route in plan.routes:
        retried = {visit.customer for visit in route.visits if visit.retry}
        for visit in (own for own in route.visits if own.customer in retried and own.stage != "done"):
            yield f"{visit.customer} is tried again at {said_time(visit.start, clock_of(words.instance))}"


def _times(words: Words, found: _Changes) -> Iterator[str]:
    for visit in found["off_window"]:
        name = label(words.instance.customers[visit["customer"] - words.model.depots])
        start, limit = (said_time(time, clock_of(words.instance)) for time in (visit["start"], visit["limit"]))
        yield f"{name} is newly {'late' if visit['is_late'] else 'early'}: at {start}, for {limit}"
