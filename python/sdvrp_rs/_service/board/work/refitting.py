"""Fitting a plan to changed orders and vehicles. Routes that the change does not concern stay just as they are."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace

from ...._base.interface import InputError, day_label, quote_some
from ...._model.interface import Customer
from ...._plan.interface import Plan, Route, Visit, activities_of, goods_on_board, has_left, now_for
from .open_day import OpenDay
from .retiming import Activity, with_open_times
from .stored_plans import unpriced, vehicle_of

_KINDS = ("delivery", "pickup")
_PLACES = 6
Order = tuple[str, str | None]
"""A stop's id, with the day if it gets its whole order on several."""


def refitted(earlier: OpenDay, day: OpenDay) -> OpenDay:
    """The `day` is the `earlier` one after a change, and still has that one's plan."""
    if day.version.plan is None or day.workday.instance is None:
        return day.with_version(day.settled())
    plan = earlier.plan if earlier.workday.instance else unpriced(day.version.plan)
    if tuple(plan.days) != tuple(day.instance.days) and not (plan.days and day.instance.days):
        return _without_plan(day)
    routes = _Refit(earlier, day, plan).routes()
    if plan.routes and not any(route.visits for route in routes) and not day.day.is_handed_out:
        return _without_plan(day)
    idle = [own for own in plan.idle if own.vehicle_type in day.opened.kinds and own.day in (None, *day.instance.days)]
    settings = {"days": day.instance.days, "date": day.instance.date, "time_zone": day.instance.time_zone}
    fitted = day.with_plan(replace(plan, routes=routes, idle=idle, **settings), plan)  # type: ignore[arg-type]
    return fitted.with_version(fitted.version._replace(notes=tuple(_notes(earlier, plan, fitted))))


def _notes(earlier: OpenDay, plan: Plan, day: OpenDay) -> Iterator[str]:
    """What the change has done to the `plan` that nobody may have meant."""
    for route in plan.routes:
        if route.vehicle_type not in day.opened.kinds and not route.down:
            yield f"{earlier.name_of(route)} is no longer in the fleet, and has lost the stops that were open"
    renamed, on_the_road = _renamed(earlier, day), {call.vehicle for call in day.day.reports}
    left = (route for route in plan.routes if vehicle_of(route) in on_the_road or has_left(route, now_for(plan, route)))
    for route in left:
        names = (visit.customer for visit in route.visits if visit.customer in earlier.opened.customers)
        if gone := [earlier.name_of_stop(own) for own in names if renamed.get(own, own) not in day.opened.customers]:
            yield f"{earlier.name_of(route)} has left with stops that are no longer ordered: {quote_some(gone)}"
    if short := {entry.customer for entry in day.plan.unserved} - {entry.customer for entry in plan.unserved}:
        yield f"the plan does not serve all of {quote_some(sorted(map(day.name_of_stop, short)))}"


def untouched_routes(earlier: OpenDay, day: OpenDay) -> set[str]:
    """The vehicles whose routes a change has no bearing on."""

    def of_all_routes(own: OpenDay) -> tuple[object, ...]:
        typed, instance = own.workday.typed, own.instance
        reading = (
            own.day.content,
            own.version.inheritance,
            typed.options,
            typed.columns,
            own.workday.notation,
            len(own.opened.kinds) > 1,
        )
        return *reading, instance.depots, instance.rules, instance.costs

    def of_one(own: OpenDay, route: Route) -> tuple[object, ...]:
        return own.opened.kinds.get(route.vehicle_type), *(own.opened.customers.get(v.customer) for v in route.visits)

    if earlier.workday.instance is None or of_all_routes(earlier) != of_all_routes(day):
        return set()
    return {vehicle_of(route) for route in earlier.plan.routes if of_one(earlier, route) == of_one(day, route)}


def _without_plan(day: OpenDay) -> OpenDay:
    if day.day.is_handed_out or day.day.standing.started_days:
        raise InputError("drivers have this plan, so it cannot turn into one for other days; start a new day instead")
    version = day.settled()
    return day.with_version(version._replace(plan=None, facts=version.facts._replace(departures={})))


class _Refit:
    def __init__(self, earlier: OpenDay, day: OpenDay, plan: Plan) -> None:
        self._earlier, self._day, self._plan = earlier, day, plan
        self._old, self._new = earlier.opened.customers, day.opened.customers
        self._renamed = _renamed(earlier, day)

    def routes(self) -> list[Route]:
        untouched = untouched_routes(self._earlier, self._day)
        routes_by_position = enumerate(self._plan.routes)
        concerned = {n: self._followed(route) for n, route in routes_by_position if vehicle_of(route) not in untouched}
        activities = {position: self._kept(route) for position, route in concerned.items()}
        self._fit_amounts(concerned, activities)
        routes: list[Route | None] = list(self._plan.routes)
        for position, route in concerned.items():
            self._require_not_started(route, activities[position])
            routes[position] = self._retimed(route, activities[position])
        return [route for route in routes if route]

    def _followed(self, route: Route) -> Route:
        return self._earlier.followed(route).route if self._earlier.workday.instance else route

    def _kept(self, route: Route) -> list[Activity]:
        """What is done stays, even if its order has gone."""
        kept, depots = list[Activity](), {depot.id for depot in self._day.instance.depots}
        has_a_vehicle = route.vehicle_type in self._day.opened.kinds and route.day in (None, *self._day.instance.days)
        for at in activities_of(route):
            if at.stage == "done":
                kept.append(at)
            elif has_a_vehicle and not isinstance(at, Visit):
                kept.append(at if at.depot in depots else replace(at, depot=None))
            elif has_a_vehicle and isinstance(at, Visit) and (order := self._order_for(at, route)):
                kept.append(replace(at, customer=order.id))
        return kept

    def _order_for(self, visit: Visit, route: Route) -> Customer | None:
        old, new = self._old.get(visit.customer), self._new.get(self._renamed.get(visit.customer, visit.customer))
        has_other_days = new and new.days and route.day not in new.days and (old is None or old.days != new.days)
        return None if has_other_days else new

    def _fit_amounts(self, concerned: dict[int, Route], activities: dict[int, list[Activity]]) -> None:
        """An order's open visits shrink with it. They grow with it too, unless they have left the depot."""
        visits = defaultdict[Order, list[tuple[int, int, Visit]]](list)
        for position, own in activities.items():
            for index, at in enumerate(own):
                if isinstance(at, Visit) and (order := self._new.get(at.customer)):
                    day = concerned[position].day if order.frequency > 1 else None
                    visits[order.id, day].append((position, index, at))
        short = {entry.customer for entry in (*self._plan.unserved, *self._plan.skipped)}
        for (name, _), shares in visits.items():
            old, new = self._old.get(name), self._new[name]
            if old and (old.delivery, old.pickup) == (new.delivery, new.pickup):
                continue
            missing = {kind: getattr(new, kind) - sum(_planned(at, kind) for _, _, at in shares) for kind in _KINDS}
            for position, index, visit in (share for share in reversed(shares) if share[2].stage != "done"):
                can_grow = {"delivery": not self._has_loaded(concerned[position], name), "pickup": True}
                for kind in _KINDS:
                    change = missing[kind] if can_grow[kind] and name not in short else min(missing[kind], 0)
                    change = max(change, -getattr(visit, kind))
                    missing[kind] -= change
                    visit = replace(visit, **{kind: round(getattr(visit, kind) + change, _PLACES)})
                activities[position][index] = visit
        for position, own in activities.items():
            activities[position] = [at for at in own if not self._has_nothing_left(at)]

    def _has_loaded(self, route: Route, customer: str) -> bool:
        """Whether the trip with that customer is the one that is under way."""
        if not has_left(route, now_for(self._plan, route)) or self._earlier.workday.instance is None:
            return False
        is_on_a_later_trip = any(reload.stage != "done" for reload in route.reloads)
        return not is_on_a_later_trip or customer in goods_on_board(self._earlier.instance, self._plan, route)

    def _has_nothing_left(self, at: Activity) -> bool:
        if not isinstance(at, Visit) or at.stage == "done" or at.delivery or at.pickup:
            return False
        return bool(self._new[at.customer].delivery or self._new[at.customer].pickup)

    def _require_not_started(self, route: Route, activities: list[Activity]) -> None:
        def goods(own: list[Activity]) -> list[tuple[float, float]]:
            return [(at.delivery, at.pickup) for at in own if isinstance(at, Visit)]

        if route.day in self._day.day.standing.started_days and goods(activities) != goods(activities_of(route)):
            raise InputError(f"{day_label(route.day or '')} has been started, so change its orders on its own page")

    def _retimed(self, route: Route, activities: list[Activity]) -> Route | None:
        if route.vehicle_type not in self._day.opened.kinds or route.day not in (None, *self._day.instance.days):
            return with_open_times(self._plan, replace(route, down=True), activities) if activities else None
        departure = self._day.version.facts.departures.get(vehicle_of(route))
        return with_open_times(self._plan, route, activities, departure)


def _planned(visit: Visit, kind: str) -> float:
    """A visit that failed has used its share up, unless it is tried again."""
    planned = None if visit.retry else getattr(visit, f"planned_{kind}")
    return float(getattr(visit, kind) if planned is None else planned)


def _renamed(earlier: OpenDay, day: OpenDay) -> dict[str, str]:
    """By its earlier id, the present one of each stop whose rows now go by another."""
    present = defaultdict[str, Counter[str]](Counter)
    for key, stop in earlier.workday.stop_of_row.items():
        if key in day.workday.stop_of_row:
            present[stop][day.workday.stop_of_row[key]] += 1
    return {stop: own.most_common(1)[0][0] for stop, own in present.items() if stop not in own}
