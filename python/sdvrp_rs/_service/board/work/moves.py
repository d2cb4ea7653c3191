"""Moving stops by hand: along a route, to another vehicle or day, or off the plan."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

from ...._base.interface import InputError, day_label, quote
from ...._model.interface import Customer
from ...._plan.interface import Reload, Visit
from ..forms import Editing, Entry
from .amending import amended
from .choosing import Edited, chosen_in, chosen_on_routes, named, target_of, with_other_ends
from .open_day import OpenDay
from .rearranging import LEFT_OUT, Chosen, Rearrangement
from .retiming import Activity


def move(work: Rearrangement, edit: Editing) -> Edited:
    chosen = chosen_in(work, edit)
    day = _day_of(work, edit, chosen)
    if edit.to_route is None and edit.to_type is None and edit.to_day is not None:
        return _to_day(work, chosen, edit.to_day), f"Moved {named(work, chosen)} to {day_label(edit.to_day)}"
    if edit.to_route is None and edit.to_type is None and edit.best:
        stops = with_other_ends(work, chosen)
        work.take_off(stops)
        work.put_at_best_places([stop.visit for stop in stops], work.routes_on(day))
        return work.done(), f"Moved {named(work, chosen)} to the best place"
    target = target_of(work, edit, day)
    stops = with_other_ends(work, chosen, staying_on=target)
    following = _following(work, edit, target)
    work.take_off(stops)
    visits, staying = [stop.visit for stop in stops], work.activities(target)
    if edit.best:
        work.put_at_best_places(visits, [target])
    else:
        position = sum(all(at is not other for other in following) for at in staying)
        work.set(target, _joined([*staying[:position], *visits, *staying[position:]], visits))
    where = "within the route of" if all(stop.route == target for stop in stops) else "to"
    return work.done(), f"Moved {named(work, chosen)} {where} {work.day.name_of(work.route(target))}"


def leave_out(work: Rearrangement, edit: Editing) -> Edited:
    stops = chosen_on_routes(work, edit)
    work.take_off(with_other_ends(work, stops))
    return work.done(), f"Took {named(work, stops)} off the plan"


def _day_of(work: Rearrangement, edit: Editing, stops: Sequence[Chosen]) -> str | None:
    """In a week, that which a spare vehicle is to work on."""
    days = work.day.instance.days
    if edit.to_day is not None and edit.to_day not in days:
        raise InputError(f"{quote(edit.to_day)} is none of this plan's days")
    own = (work.route(stop.route).day for stop in stops if stop.route != LEFT_OUT)
    return edit.to_day or next(own, days[0] if days else None)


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
    stops, customers, workday = with_other_ends(work, chosen), work.day.opened.customers, work.day.workday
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
    if stops := with_other_ends(work, [work.left_out(name) for name in moved if name in short]):
        work.put_at_best_places([stop.visit for stop in stops], work.routes_on(day))
    return work.done()


def _has_only_a_date(values: Mapping[str, object]) -> bool:
    return "date" in values and values.keys().isdisjoint(("days", "day_range", "patterns"))


def _is_held_to_another(customer: Customer, day: str) -> bool:
    return customer.frequency == 1 and customer.days is not None and day not in customer.days
