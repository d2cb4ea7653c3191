"""Visits' reports, as the core takes them. rust/src/reports/ decides what follows from each."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from .. import _core
from .._base.clock import ClockTime, Time
from .._base.errors import InputError, quote, warn
from .._base.notation import said_time
from .._model.instance import clock_of
from .clocks import reported_minutes
from .route import ACTUAL_TIMES, Route, Visit
from .shares import Shares, Ticks
from .stated import Report, StatedActivity, StatedPlan, StatedRoute, Update
from .words import Words

_TOLERANCE = 1e-6
_NOTHING = (0, 0)


class Amounts(NamedTuple):
    """What is known of a reported visit's amounts."""

    stated: Ticks
    planned: Ticks | None
    share: Ticks | None
    """What its order has left beside the customer's other visits. None if the order is deleted."""
    unloaded: int | None
    """By how much the loads that the plan records fall there."""

    def likely_planned(self, outcome: str | None) -> Ticks:
        """Where someone has typed an outcome, and perhaps the real amounts over the planned ones."""
        (delivery, pickup), share, unloaded = self.stated, self.share, self.unloaded
        is_short = outcome == "partial" or self.stated == _NOTHING
        if not is_short and unloaded in (None, delivery - pickup):
            return self.stated
        if unloaded is None or (share and share[0] - share[1] == unloaded):
            return share or self.stated
        for planned in ((delivery, delivery - unloaded), (pickup + unloaded, pickup)):
            is_possible = min(planned) >= 0 and (not share or (planned[0] <= share[0] and planned[1] <= share[1]))
            if is_possible and (outcome == "done" or planned[0] > delivery or planned[1] > pickup):
                return planned
        return share or self.stated


class ReportReader:
    """Reads the reports of a plan's routes."""

    def __init__(self, words: Words, shares: Shares) -> None:
        self._words, self._shares = words, shares

    def attached(self, stated: StatedActivity, visit: Visit, route: Route, load_before: int | None) -> StatedActivity:
        unloaded = None if load_before is None or stated.load is None else load_before - stated.load
        moved, planned = (stated.delivery, stated.pickup), self._planned(stated.node, visit, route.day)
        amounts = Amounts(moved, planned, self._left_for(stated.node, visit, route.day), unloaded)
        likeliest = visit.start if visit.planned_start is None else visit.planned_start
        times = [self._minutes(getattr(visit, name), name, route, likeliest) for name in ACTUAL_TIMES]
        (delivery, pickup), report = _report_of(visit, amounts, times)
        return stated._replace(delivery=delivery, pickup=pickup, report=report)

    def in_minutes(self, update: Update, route: Route, planned: float | None) -> Update:
        """A reload's actual times may still be clock times."""
        start, leave, arrival = (
            self._minutes(time, "its actual time", route, planned) if isinstance(time, ClockTime) else time
            for time in (update.start, update.leave, update.arrival)
        )
        return Update(start, leave, update.is_observed, arrival)

    def _minutes(self, time: Time | None, name: str, route: Route, planned: float | None) -> float | None:
        return None if time is None else reported_minutes(self._words.instance, route, planned, time, name)

    def _planned(self, node: int, visit: Visit, day: str | None) -> Ticks | None:
        if visit.planned_delivery is None and visit.planned_pickup is None:
            return None
        planned = replace(visit, delivery=visit.planned_delivery or 0, pickup=visit.planned_pickup or 0)
        return self._shares.of(node, planned, day)

    def _left_for(self, node: int, visit: Visit, day: str | None) -> Ticks | None:
        if node >= len(self._words.model.nodes):
            return None
        order = self._words.model.nodes[node]
        delivery, pickup = order.delivery, order.pickup
        for other in (own for own in self._shares.visits_with(visit, day) if own is not visit):
            # What is to be tried again is still to be moved.
            taken = (None if other.retry else self._planned(node, other, day)) or self._shares.of(node, other, day)
            delivery, pickup = delivery - taken[0], pickup - taken[1]
        return max(delivery, 0), max(pickup, 0)


def _report_of(visit: Visit, amounts: Amounts, times: list[float | None]) -> tuple[Ticks, Report]:
    """What the visit moved, and its report, with the reported `times` of arriving, starting and leaving."""
    outcome, moved = visit.outcome, amounts.stated
    planned = amounts.planned or (amounts.likely_planned(outcome) if outcome else moved)
    is_unchanged = moved[0] >= planned[0] and moved[1] >= planned[1]
    if outcome == "partial" and is_unchanged and amounts.planned is None and amounts.share:
        raise InputError("it is partly done, but moves all that was planned; give the amounts that really moved")
    if outcome == "partial" and is_unchanged and visit.retry and planned != _NOTHING:
        raise InputError("it has moved all that was planned, so nothing is left to try again")
    if outcome == "retry" or (outcome is None and visit.retry and visit.planned_start is None):
        outcome = "failed" if is_unchanged else "partial"
    elif outcome == "done" and moved == _NOTHING:
        moved = planned
    is_under_way = times[2] is None and (times[0] is not None or times[1] is not None) and moved == planned
    is_withdrawn = outcome == "open" or (outcome is None and visit.planned_start is not None and not is_under_way)
    is_retried = visit.retry or visit.outcome == "retry"
    if is_retried and outcome == "partial" and visit.deliver_to:
        raise InputError("a shipment is not split, so the rest of it cannot be tried again")
    arrival, start, leave = times
    known = [time for time in times if time is not None]
    if known != sorted(known):
        raise InputError("its actual times are out of order: it arrives, starts and then leaves")
    return moved, Report(
        planned=planned,
        is_plan_inferred=amounts.planned is None and planned != amounts.stated,
        outcome=None if is_withdrawn else outcome,
        is_retried=is_retried,
        is_withdrawn=is_withdrawn,
        arrival=arrival,
        start=start,
        leave=leave,
        note=visit.note,
        planned_start=visit.planned_start,
        planned_leave=visit.planned_leave,
    )


def vet_reports(words: Words, plan: StatedPlan, now: float | None = None, today: int = 0) -> None:
    """Refuses reports that cannot be true, and names the visits that drivers have passed over."""
    if now is not None:
        _refuse_the_future(words, plan, now, today)
    if not any(at.report for route in plan.routes for at in route.activities):
        return
    for position, found in enumerate(_core.vet_reports(words.model.core, plan, now, today)):
        who = plan.routes[position].who
        route = words.route_name(who.route_number or position + 1, who.vehicle, who.vehicle_number)
        for visit in found["overdrawn"]:
            message = "cannot have delivered {1:amount} to {0:id}, since it had only {2:amount} on board for it"
            raise InputError(f"{route} " + words.say(message, [visit["node"], visit["delivery"], visit["on_board"]]))
        for node in found["out_of_reach"]:
            warn(
                f"{route} is reported at {quote(words.id_of(node))} sooner than it can drive there, and goes on from "
                "there; if the customer has called the visit off, cancel the order instead"
            )
        _warn_of_odd_reports(words, plan.routes[position], route)
        if names := [quote(words.id_of(node)) for node in found["passed_over"]]:
            warn(
                f"{route} has passed over {', '.join(names)}, since a later stop is reported; "
                "each is still open, so report it as done if it was served"
            )


def _warn_of_odd_reports(words: Words, route: StatedRoute, name: str) -> None:
    for at in route.activities:
        if not at.report or at.report.planned_start is not None:
            continue
        if at.delivery > at.report.planned[0] and not at.report.is_withdrawn:
            message = "has delivered {1:amount} to {0:id} in place of {2:amount}, so later stops may go short"
            warn(f"{name} " + words.say(message, [at.node, at.delivery, at.report.planned[0]]))
        if at.report.is_retried and at.node >= len(words.model.nodes):
            warn(f"{name} cannot try {quote(words.id_of(at.node))} again, since it is no longer among the orders")


def _refuse_the_future(words: Words, plan: StatedPlan, now: float, today: int) -> None:
    """An arrival may be one that is expected."""
    for day, at in ((route.who.day, at) for route in plan.routes if route.who.day >= today for at in route.activities):
        news = at.report if at.report and not at.report.is_withdrawn else None
        if news and day > today:
            message = "the plan has a report for {0:id}{1:on day}, but it is only {2:day}"
            raise InputError(words.say(message, [at.node, day, today]))
        seen = news or (at.update if at.update and at.update.is_observed else None)
        for time in (seen.start, seen.leave) if seen else ():
            if time is not None and time > now + _TOLERANCE:
                said, limit = (said_time(each, clock_of(words.instance)) for each in (time, now))
                raise InputError(
                    f"the plan has an actual time that is after now: {said} at {quote(words.id_of(at.node))}, "
                    f"and it is {limit}"
                )
