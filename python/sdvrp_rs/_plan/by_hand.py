"""Routes that a dispatcher follows and changes by hand. rust/src/by_hand/ and rust/src/reports/ decide everything."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from .. import _core
from .._base.errors import InputError
from .._model.instance import Instance, stops_of
from .listed import ListedRoute, Listing
from .logs import routes_of
from .records import Plan, Violation
from .resolve import resolve
from .route import Reload, Route, Visit, activities_of, with_activities
from .stated import StatedPlan
from .violations import worded
from .words import Words, label

_OBJECTIONS = {
    "Reported": "{driver} has reported {stop}, so it must stay on that route, as it is",
    "Past": "{driver} is past {stop} or on the way there, so nothing up to that stop can change",
    "Down": "{driver} is out of service, and cannot take {stop}",
    "OnBoard": "the goods for {stop} are on board with {driver}, so they stay on that trip",
    "NotLoaded": "{driver} has left without those goods for {stop}; they need a later trip, or another vehicle",
}


class Outlook(NamedTuple):
    """One route as its driver will follow it, from their reports."""

    route: Route
    violations: list[Violation]
    passed_over: list[str]
    """The customers that have no report, though a later stop has."""


def outlook_of(instance: Instance, plan: Plan, route: Route, now: float | None, reports_every_stop: bool) -> Outlook:
    """For one of a plan's routes. By `now`, an overdue stop holds up the rest."""
    listing = Listing((route,), (ListedRoute(route, reports_every_stop=reports_every_stop),))
    stated, words, _ = resolve(instance, replace(plan, routes=[route], idle=(), _listing=listing), "replan")
    checked = _core.outlook(words.model.core, stated, now)
    (vetted,) = _core.vet_reports(words.model.core, stated, None, 0)
    violations = [worded(words, checked, broken) for broken in checked["violations"]]
    return Outlook(routes_of(words, checked)[0], violations, list(map(words.id_of, vetted["passed_over"])))


def require_allowed(
    instance: Instance, plan: Plan, before: Sequence[Route], after: Sequence[Route], is_edit: bool = True
) -> None:
    """Refuses a change of some of a plan's routes that would undo their past, or move goods that are on board.

    Going over to another version of the plan is no edit: then only reports count.
    """
    (old, new), words = _together(instance, plan, before, after)
    if objection := _core.objection(words.model.core, old, new, is_edit):
        ground, route, node = objection
        who, stops = old.routes[route].who, dict(enumerate(stops_of(instance)))
        stop = label(stops[node]) if node in stops else words.id_of(node)
        driver = words.vehicle_name(who.vehicle, who.vehicle_number)
        raise InputError(_OBJECTIONS[ground].format(driver=driver, stop=stop))


def goods_on_board(instance: Instance, plan: Plan, route: Route) -> set[str]:
    """The customers whose goods one of a plan's routes has loaded for its present trip."""
    (stated,), words = _together(instance, plan, [route])
    return set(map(words.id_of, _core.goods_on_board(words.model.core, stated)[0]))


def with_best_places(
    instance: Instance, plan: Plan, before: Sequence[Route], routes: Sequence[Route], visits: Sequence[Visit]
) -> list[Route]:
    """The `routes`, with each visit added to one of them. `before` are the same routes as they were before the edit."""
    carrier = Route(vehicle_type=routes[0].vehicle_type, day=routes[0].day, visits=visits)
    (old, new, added), words = _together(instance, plan, before, routes, [carrier])
    placed = _core.best_places(words.model.core, old, new, added.routes[0].untimed)
    locked = {visit.customer for route in (*routes, carrier) for visit in route.visits if visit.locked}

    def activity(node: int, delivery: int, pickup: int) -> Visit | Reload:
        name, scale = words.id_of(node), words.model.scale
        if node < words.model.depots:
            return Reload(after=0, depot=name)
        return Visit(name, delivery / scale, pickup / scale, locked=name in locked)

    def with_open_activities(route: Route, activities: Sequence[tuple[int, int, int]]) -> Route:
        past = [at for at in activities_of(route) if at.stage]
        return with_activities(route, [*past, *(activity(*at) for at in activities[len(past) :])])

    return list(map(with_open_activities, routes, placed))


def _together(instance: Instance, plan: Plan, *groups: Sequence[Route]) -> tuple[list[StatedPlan], Words]:
    """Each group of routes as a plan of its own. They have the same ticks, and the same nodes for former stops."""
    routes = [route for group in groups for route in group]
    whole, words, _ = resolve(instance, replace(plan, routes=routes, idle=(), _listing=None), "replan")
    stated = iter(whole.routes)
    return [whole._replace(routes=[next(stated) for _ in group]) for group in groups], words
