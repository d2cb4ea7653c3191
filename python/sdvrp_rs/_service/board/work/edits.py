"""A dispatcher's changes to a plan. `moves` and `shares` have the larger actions, and the others are here."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from ...._base.interface import InputError, said_time
from ...._model.interface import clock_of
from ...._plan.interface import Reload, Visit, activities_of, has_left, now_for, reported_minutes
from ...._writers.interface import view
from ..forms import Editing, Entry
from ..records import Version
from .amending import with_entries
from .choosing import Edited, chosen_on_routes, named, only_one, target_of
from .entries import require_clock_time
from .moves import leave_out, move
from .open_day import OpenDay
from .rearranging import Chosen, Rearrangement
from .retiming import Activity
from .shares import retry, share
from .stored_plans import vehicle_of


def edited(day: OpenDay, edit: Editing) -> Version:
    before = day.plan.cost.total
    changed, label = _ACTIONS[edit.action](Rearrangement(day), edit)
    note = view.change_of_cost(before, changed.plan.cost.total)
    return changed.version._replace(label=label, notes=() if "lock" in edit.action else (note,))


def _lock(work: Rearrangement, edit: Editing) -> Edited:
    """It changes no time, so the routes stay as they are planned."""
    if edit.stops or edit.position is not None:
        stops = chosen_on_routes(work, edit)
        chosen, what = {(stop.route, stop.visit.customer) for stop in stops}, named(work, stops)
    else:
        route = work.route(edit.route)
        chosen, what = {(route.number, visit.customer) for visit in route.visits}, f"all of {work.day.name_of(route)}"
    numbers, routes = {number for number, _ in chosen}, []
    for route in work.plan.routes:
        if route.number in numbers:
            is_chosen = ((visit, (route.number, visit.customer) in chosen) for visit in route.visits)
            route = replace(
                route, visits=[replace(v, locked=edit.action == "lock") if own else v for v, own in is_chosen]
            )
        routes.append(route)
    return work.day.with_plan(replace(work.plan, routes=routes), work.plan), f"{edit.action.capitalize()}ed {what}"


def _pin(work: Rearrangement, edit: Editing) -> Edited:
    """It becomes a rule of the order, and a lock, so that searches keep it."""
    stops = chosen_on_routes(work, edit)
    entries = [Entry(part="stops", name=stop.visit.customer, field="phase", value=edit.pin) for stop in stops]
    day = with_entries(work.day, entries)
    for stop in stops:
        others = [at for at in work.activities(stop.route) if at is not stop.visit]
        position = _place_for_a_pin(work, stop, edit.pin)
        work.set(stop.route, [*others[:position], replace(stop.visit, locked=bool(edit.pin)), *others[position:]])
    return work.done(day), f"Pinned {named(work, stops)} {edit.pin}" if edit.pin else f"Unpinned {named(work, stops)}"


def _place_for_a_pin(work: Rearrangement, stop: Chosen, pin: str) -> int:
    """At that end of the day. Once the vehicle has left, goods keep their trip, so it is at that end of the trip."""
    route, activities = work.route(stop.route), work.activities(stop.route)
    first = last = position = next(position for position, at in enumerate(activities) if at is stop.visit)
    keeps_its_trip = has_left(route, now_for(work.plan, route))

    def can_be_passed(at: Activity) -> bool:
        return not at.stage and (isinstance(at, Visit) or not keeps_its_trip)

    while first > 0 and can_be_passed(activities[first - 1]):
        first -= 1
    while last + 1 < len(activities) and can_be_passed(activities[last + 1]):
        last += 1
    return {"first": first, "last": last}.get(pin, position)


def _reload(work: Rearrangement, edit: Editing) -> Edited:
    """Adds one before a stop, or removes the one that is there."""
    stop = only_one(chosen_on_routes(work, edit))
    activities = work.activities(stop.route)
    position = next(position for position, at in enumerate(activities) if at is stop.visit)
    if position == 0:
        raise InputError("the vehicle comes straight from the depot to that stop, so it needs no reload before it")
    is_there = isinstance(activities[position - 1], Reload)
    activities[position - is_there : position] = [] if is_there else [Reload(after=0)]
    work.set(stop.route, activities)
    return work.done(), f"{'Removed the' if is_there else 'Added a'} reload before {named(work, [stop])}"


def _swap(work: Rearrangement, edit: Editing) -> Edited:
    one = work.route(edit.route)
    other = work.route(target_of(work, edit, one.day))
    if one is other:
        raise InputError("choose another driver to swap with")
    for giver, taker in ((one, other), (other, one)):
        # Each vehicle reloads where it may.
        own = (at if isinstance(at, Visit) or at.stage else Reload(after=0) for at in activities_of(giver))
        work.set(taker.number, own)
        work.departures.pop(vehicle_of(giver), None)
    return work.done(), f"Swapped the routes of {work.day.name_of(one)} and {work.day.name_of(other)}"


def _depart(work: Rearrangement, edit: Editing) -> Edited:
    route, instance = work.route(edit.route), work.day.instance
    name = work.day.name_of(route)
    if has_left(route, now_for(work.plan, route)):
        raise InputError(f"{name} has left already")
    work.set(route.number, activities_of(route))
    if not edit.time:
        work.departures.pop(vehicle_of(route), None)
        return work.done(), f"Let {name} leave at the best time"
    require_clock_time(work.day, edit.time)
    time = reported_minutes(instance, route, route.departure, edit.time, "the departure")
    if work.plan.now is not None and time < work.plan.now:
        raise InputError(f"the day was planned again at {said_time(work.plan.now, clock_of(instance))}, which is later")
    work.departures[vehicle_of(route)] = time
    return work.done(), f"Set the departure of {name} to {said_time(time, clock_of(instance))}"


_ACTIONS: dict[str, Callable[[Rearrangement, Editing], Edited]] = {
    "move": move,
    "leave_out": leave_out,
    "lock": _lock,
    "unlock": _lock,
    "pin": _pin,
    "share": share,
    "reload": _reload,
    "swap": _swap,
    "depart": _depart,
    "retry": retry,
}
