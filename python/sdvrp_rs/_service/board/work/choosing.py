"""The stops and the route that an edit is about."""

from __future__ import annotations

from collections.abc import Sequence

from ...._base.interface import InputError, counted, quote
from ..forms import Editing
from .open_day import OpenDay
from .rearranging import LEFT_OUT, Chosen, Rearrangement

Edited = tuple[OpenDay, str]
"""The changed day, and words for the change."""


def chosen_in(work: Rearrangement, edit: Editing) -> list[Chosen]:
    if edit.stops:
        return [work.stop(name) for name in dict.fromkeys(edit.stops)]
    return [work.at(edit.route, edit.position) if edit.customer is None else work.left_out(edit.customer)]


def chosen_on_routes(work: Rearrangement, edit: Editing) -> list[Chosen]:
    stops = chosen_in(work, edit)
    for stop in (stop for stop in stops if stop.route == LEFT_OUT):
        raise InputError(f"{quote(work.day.name_of_stop(stop.visit.customer))} is on no route yet")
    return stops


def only_one(stops: Sequence[Chosen]) -> Chosen:
    if len(stops) > 1:
        raise InputError("choose a single stop for that")
    return stops[0]


def named(work: Rearrangement, stops: Sequence[Chosen]) -> str:
    return counted(len(stops), "stop") if stops[1:] else work.day.name_of_stop(stops[0].visit.customer)


def target_of(work: Rearrangement, edit: Editing, day: str | None) -> int:
    return work.route(edit.to_route).number if edit.to_type is None else work.spare(edit.to_type, day)


def with_other_ends(work: Rearrangement, stops: Sequence[Chosen], staying_on: int | None = None) -> list[Chosen]:
    """Both ends of a shipment change vehicle together, and the sender comes first."""
    pairs = [(own.id, own.deliver_to) for own in work.day.instance.customers if own.deliver_to]
    ends_of = {end: pair for pair in pairs for end in pair}
    complete: dict[object, Chosen] = {}
    for stop in stops:
        if stop.visit.customer not in ends_of or stop.route == staying_on:
            complete[id(stop.visit)] = stop
            continue
        for end in ends_of[stop.visit.customer]:
            own = [work.left_out(end)] if stop.route == LEFT_OUT else work.visits_to(end)
            complete |= {(end, index): each for index, each in enumerate(own) if each.route == stop.route}
    return list(complete.values())
