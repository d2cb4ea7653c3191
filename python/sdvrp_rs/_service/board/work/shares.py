"""Changing by hand what a visit moves, and giving a second try what the first has left."""

from __future__ import annotations

from dataclasses import replace
from itertools import dropwhile

from ...._base.interface import InputError, quote
from ...._model.interface import Customer
from ...._plan.interface import Visit
from ..forms import Editing
from .choosing import Edited, chosen_on_routes, named, only_one
from .open_day import OpenDay
from .rearranging import Rearrangement

_KINDS = ("delivery", "pickup")
_PLACES = 6
"""Of a share. A plan's own have no more."""


def delivery_of(day: OpenDay, customer: Customer, pieces: float) -> float:
    """What so many of an order's pallets, or other pieces, weigh."""
    ordered = customer.extra_delivery.get(day.instance.rules.split_by or "")
    if not ordered:
        raise InputError(f"the order of {quote(day.name_of_stop(customer.id))} is not counted in pieces")
    return round(customer.delivery * pieces / ordered, _PLACES)


def share(work: Rearrangement, edit: Editing) -> Edited:
    """The difference goes to the order's other visits. With no other, it is left out, and can be put on a route."""
    stop = only_one(chosen_on_routes(work, edit))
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
    return work.done(), f"Changed the shares of {named(work, [stop])}"


def retry(work: Rearrangement, edit: Editing) -> Edited:
    """Gives a visit that is to be tried again its second try, even where no search would."""
    stop = only_one(chosen_on_routes(work, edit))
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
    return work.done(), f"Added a second try at {named(work, [stop])}"
