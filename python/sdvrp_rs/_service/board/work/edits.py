"""A dispatcher's changes to a plan, one function for each action. Each gives the changed day and words for it."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from itertools import dropwhile

from ...._base.interface import InputError, counted, day_label, quote, said_time
from ...._model.interface import Customer, clock_of
from ...._plan.interface import Reload, Visit, activities_of, has_left, now_for, reported_minutes
from ...._writers.interface import view
from ..forms import Editing, Entry
from ..records import Version
from .amending import amended, with_entries
from .entries import require_clock_time
from .open_day import OpenDay
from .rearranging import LEFT_OUT, Chosen, Rearrangement
from .retiming import Activity
from .stored_plans import vehicle_of

Edited = tuple[OpenDay, str]
_KINDS = ("delivery", "pickup")
_PLACES = 6
"""Of a share. A plan's own have no more."""


def edited(day: OpenDay, edit: Editing) -> Version:
    before = day.plan.cost.total
    changed, label = _ACTIONS[edit.action](Rearrangement(day), edit)
    note = view.change_of_cost(before, changed.plan.cost.total)
    return changed.version._replace(label=label, notes=() if "lock" in edit.action else (note,))


def _chosen(work: Rearrangement, edit: Editing) -> list[Chosen]:
    if edit.stops:
        return [work.stop(name) for name in dict.fromkeys(edit.stops)]
    return [work.at(edit.route, edit.position) if edit.customer is None else work.left_out(edit.customer)]


def _on_routes(work: Rearrangement, edit: Editing) -> list[Chosen]:
    stops = _chosen(work, edit)
    for stop in (stop for stop in stops if stop.route == LEFT_OUT):
        raise InputError(f"{quote(work.day.name_of_stop(stop.visit.customer))} is on no route yet")
    return stops


def _only(stops: Sequence[Chosen]) -> Chosen:
    if len(stops) > 1:
        raise InputError("choose a single stop for that")
    return stops[0]


def _named(work: Rearrangement, stops: Sequence[Chosen]) -> str:
    return counted(len(stops), "stop") if stops[1:] else work.day.name_of_stop(stops[0].visit.customer)


def _target(work: Rearrangement, edit: Editing, day: str | None) -> int:
    return work.route(edit.to_route).number if edit.to_type is None else work.spare(edit.to_type, day)


def _day_of(work: Rearrangement, edit: Editing, stops: Sequence[Chosen]) -> str | None:
    """In a week, that which a spare vehicle is to work on."""
    days = work.day.instance.days
    if edit.to_day is not None and edit.to_day not in days:
        raise InputError(f"{quote(edit.to_day)} is none of this plan's days")
    own = (work.route(stop.route).day for stop in stops if stop.route != LEFT_OUT)
    return edit.to_day or next(own, days[0] if days else None)


def _with_other_ends(work: Rearrangement, stops: Sequence[Chosen], staying_on: int | None = None) -> list[Chosen]:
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


def _move(work: Rearrangement, edit: Editing) -> Edited:
    chosen = _chosen(work, edit)
    day = _day_of(work, edit, chosen)
    if edit.to_route is None and edit.to_type is None and edit.to_day is not None:
        return _to_day(work, chosen, edit.to_day), f"Moved {_named(work, chosen)} to {day_label(edit.to_day)}"
    if edit.to_route is None and edit.to_type is None and edit.best:
        stops = _with_other_ends(work, chosen)
        work.take_off(stops)
        work.put_at_best_places([stop.visit for stop in stops], work.routes_on(day))
        return work.done(), f"Moved {_named(work, chosen)} to the best place"
    target = _target(work, edit, day)
    stops = _with_other_ends(work, chosen, staying_on=target)
    following = _following(work, edit, target)
    work.take_off(stops)
    visits, staying = [stop.visit for stop in stops], work.activities(target)
    if edit.best:
        work.put_at_best_places(visits, [target])
    else:
        position = sum(all(at is not other for other in following) for at in staying)
        work.set(target, _joined([*staying[:position], *visits, *staying[position:]], visits))
    where = "within the route of" if all(stop.route == target for stop in stops) else "to"
    return work.done(), f"Moved {_named(work, chosen)} {where} {work.day.name_of(work.route(target))}"


def _following(work: Rearrangement, edit: Editing, target: int) -> list[Activity]:
    """What is to come after the stops that are moved."""
    activities = work.activities(target)
    if edit.before_stop is None:
        return [] if edit.before is None else activities[max(edit.before, 0) :]
    visit = work.stop(edit.before_stop).visit
    return next((activities[position:] for position, at in enumerate(activities) if at is visit), [])


def _joined(activities: Sequence[Activity], moved: Sequence[Visit]) -> list[Activity]:
    """A share that joins another of its order on one trip makes one visit with it, at the new place."""
    joined = list(activities)
    for visit in (visit for visit in moved if not visit.stage):
        position = next((position for position, at in enumerate(joined) if at is visit), None)
        if position is None:
            continue
        trips = [sum(isinstance(at, Reload) for at in joined[:own]) for own in range(len(joined))]
        shares = [
            at
            for at, trip in zip(joined, trips, strict=True)
            if trip == trips[position] and isinstance(at, Visit) and at.customer == visit.customer and not at.stage
        ]
        delivery, pickup = sum(share.delivery for share in shares), sum(share.pickup for share in shares)
        joined[position] = replace(visit, delivery=delivery, pickup=pickup)
        joined = [at for at in joined if all(at is not share for share in shares)]
    return joined


def _to_day(work: Rearrangement, chosen: Sequence[Chosen], day: str) -> OpenDay:
    """An order with a date gets the new one. Any other is locked there, and may then break its rule about days."""
    work.require_not_started(day)
    stops, customers, workday = _with_other_ends(work, chosen), work.day.opened.customers, work.day.workday
    dated = {own.id for own in (customers[stop.visit.customer] for stop in stops) if _is_held_to_another(own, day)}
    with_a_date = {row.key for row in workday.rows if _has_only_a_date(row.entry.values)}
    dated -= {stop for key, stop in workday.stop_of_row.items() if key not in with_a_date}
    dated &= set(workday.stop_of_row.values())
    keys = [key for key, stop in workday.stop_of_row.items() if stop in dated]
    free = [stop for stop in stops if stop.visit.customer not in dated]
    work.take_off([*free, *(own for name in dated for own in work.visits_to(name))])
    if free:
        work.put_at_best_places([replace(stop.visit, locked=True) for stop in free], work.routes_on(day))
    if not keys:
        return work.done()
    work = Rearrangement(
        amended(work.done(), [Entry(part="orders", name=key, field="date", value=day) for key in keys])
    )
    short = {entry.customer for entry in (*work.plan.unserved, *work.plan.skipped)}
    moved = dict.fromkeys(work.day.workday.stop_of_row[key] for key in keys)
    if stops := _with_other_ends(work, [work.left_out(name) for name in moved if name in short]):
        work.put_at_best_places([stop.visit for stop in stops], work.routes_on(day))
    return work.done()


def _has_only_a_date(values: Mapping[str, object]) -> bool:
    return "date" in values and values.keys().isdisjoint(("days", "day_range", "patterns"))


def _is_held_to_another(customer: Customer, day: str) -> bool:
    return customer.frequency == 1 and customer.days is not None and day not in customer.days


def _leave_out(work: Rearrangement, edit: Editing) -> Edited:
    stops = _on_routes(work, edit)
    work.take_off(_with_other_ends(work, stops))
    return work.done(), f"Took {_named(work, stops)} off the plan"


def _lock(work: Rearrangement, edit: Editing) -> Edited:
    """It changes no time, so the routes stay as they are planned."""
    if edit.stops or edit.position is not None:
        stops = _on_routes(work, edit)
        chosen, what = {(stop.route, stop.visit.customer) for stop in stops}, _named(work, stops)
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
    stops = _on_routes(work, edit)
    entries = [Entry(part="stops", name=stop.visit.customer, field="phase", value=edit.pin) for stop in stops]
    day = with_entries(work.day, entries)
    for stop in stops:
        others = [at for at in work.activities(stop.route) if at is not stop.visit]
        position = _place_for_a_pin(work, stop, edit.pin)
        work.set(stop.route, [*others[:position], replace(stop.visit, locked=bool(edit.pin)), *others[position:]])
    return work.done(day), f"Pinned {_named(work, stops)} {edit.pin}" if edit.pin else f"Unpinned {_named(work, stops)}"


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


def delivery_of(day: OpenDay, customer: Customer, pieces: float) -> float:
    """What so many of an order's pallets, or other pieces, weigh."""
    ordered = customer.extra_delivery.get(day.instance.rules.split_by or "")
    if not ordered:
        raise InputError(f"the order of {quote(day.name_of_stop(customer.id))} is not counted in pieces")
    return round(customer.delivery * pieces / ordered, _PLACES)


def _share(work: Rearrangement, edit: Editing) -> Edited:
    """The difference goes to the order's other visits. With no other, it is left out, and can be put on a route."""
    stop = _only(_on_routes(work, edit))
    customer, day = work.day.opened.customers.get(stop.visit.customer), work.route(stop.route).day
    if customer is None or stop.visit.stage == "done":
        raise InputError("that visit is done; correct its report instead")
    delivery = edit.delivery if edit.pieces is None else delivery_of(work.day, customer, edit.pieces)
    shares = [own for own in work.visits_to(customer.id) if customer.frequency == 1 or work.route(own.route).day == day]
    others = [own for own in shares if own.visit is not stop.visit and not own.visit.stage]
    amounts = {id(own.visit): {"delivery": own.visit.delivery, "pickup": own.visit.pickup} for own in shares}
    for kind, wanted in (("delivery", delivery), ("pickup", edit.pickup)):
        if wanted is None:
            continue
        left = max(getattr(customer, kind) - sum(own[kind] for own in amounts.values()), 0)
        most = left + sum(amounts[id(own.visit)][kind] for own in (stop, *others))
        if wanted > most + 10**-_PLACES:
            raise InputError(f"this visit's {kind} can be {work.day.workday.notation.amount(most)} at most")
        given_up = amounts[id(stop.visit)][kind] - min(wanted, most)
        amounts[id(stop.visit)][kind] -= given_up
        given_up = given_up if given_up > 0 else min(given_up + left, 0)
        for other in (amounts[id(own.visit)] for own in reversed(others)):
            taken = max(given_up, -other[kind])
            other[kind], given_up = other[kind] + taken, given_up - taken
    for own in (stop, *others):
        delivery, pickup = (round(amounts[id(own.visit)][kind], _PLACES) for kind in _KINDS)
        if not delivery and not pickup:
            work.take_off([own])
        elif (delivery, pickup) != (own.visit.delivery, own.visit.pickup):
            work.exchange(own, replace(own.visit, delivery=delivery, pickup=pickup))
    return work.done(), f"Changed the shares of {_named(work, [stop])}"


def _reload(work: Rearrangement, edit: Editing) -> Edited:
    """Adds one before a stop, or removes the one that is there."""
    stop = _only(_on_routes(work, edit))
    activities = work.activities(stop.route)
    position = next(position for position, at in enumerate(activities) if at is stop.visit)
    if position == 0:
        raise InputError("the vehicle comes straight from the depot to that stop, so it needs no reload before it")
    is_there = isinstance(activities[position - 1], Reload)
    activities[position - is_there : position] = [] if is_there else [Reload(after=0)]
    work.set(stop.route, activities)
    return work.done(), f"{'Removed the' if is_there else 'Added a'} reload before {_named(work, [stop])}"


def _swap(work: Rearrangement, edit: Editing) -> Edited:
    one = work.route(edit.route)
    other = work.route(_target(work, edit, one.day))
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


def _retry(work: Rearrangement, edit: Editing) -> Edited:
    """Gives a visit that is to be tried again its second try, even where no search would."""
    stop = _only(_on_routes(work, edit))
    first, shares = stop.visit, work.visits_to(stop.visit.customer)
    if not first.retry or any(own.route == stop.route and not own.visit.outcome for own in shares):
        raise InputError("that stop is not waiting for a second try")
    missing = (
        round(max((getattr(first, f"planned_{kind}") or 0) - getattr(first, kind), 0), _PLACES) for kind in _KINDS
    )
    activities = work.activities(stop.route)
    later = activities[next(position for position, at in enumerate(activities) if at is first) :]
    end_of_trip = len(activities) - len(list(dropwhile(lambda at: isinstance(at, Visit), later)))
    work.set(stop.route, [*activities[:end_of_trip], Visit(first.customer, *missing), *activities[end_of_trip:]])
    return work.done(), f"Added a second try at {_named(work, [stop])}"


_ACTIONS: dict[str, Callable[[Rearrangement, Editing], Edited]] = {
    "move": _move,
    "leave_out": _leave_out,
    "lock": _lock,
    "unlock": _lock,
    "pin": _pin,
    "share": _share,
    "reload": _reload,
    "swap": _swap,
    "depart": _depart,
    "retry": _retry,
}
