"""A search that goes on from an earlier plan."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from ... import _core
from ..._model.core_records import INF, CoreRoute
from ..._model.instance import Instance
from ..._model.units import Model, model_of
from ..._plan.changes import with_changes
from ..._plan.follow import FollowedRoute, follow, with_best_times, without_objections_to_facts
from ..._plan.pricing import price
from ..._plan.records import Plan
from ..._plan.resolve import named_routes, resolve
from ..._plan.routes import vehicle_numbers
from ..._plan.words import Words, vehicle_name
from ..._text import counted, moment
from ..run import NO_ROOM, EngineRoutes, Run, run_core
from .identity import Holder, with_earlier_vehicles
from .overruns import allow_overruns
from .progress import Progress, progress_of
from .remaining import Remaining, RemainingBuilder

_TIE = 1e-8
"""With no change cost, a move costs this share of the earlier plan: enough to settle ties, and nothing else."""


def search_again(instance: Instance, run: Run, initial: Plan, now: float | None, change_cost: float) -> Plan:
    listing = initial._listing
    has_locks = listing and any(stop.is_locked for route in listing.routes for stop in route.stops)
    if now is None and not change_cost and not has_locks:
        return _freely(instance, run, initial)
    return _Replanning(instance, initial, now).search(run, change_cost)


def _freely(instance: Instance, run: Run, initial: Plan) -> Plan:
    """The earlier plan is only a start, so its vehicles need no types of their own."""
    (finer, earlier, _), model = resolve(instance, initial), model_of(instance)
    ratio = finer.scale // model.scale
    start = [(route.vehicle, [(n, d // ratio, p // ratio) for n, d, p in route.calls]) for route in earlier]
    holders = [
        Holder(route.vehicle, number, {call[0] for call in route.calls if call[0] >= model.depots})
        for route, number in zip(earlier, vehicle_numbers(earlier), strict=True)
        if number <= model.vehicles[route.vehicle].available
    ]

    def to_plan(found: EngineRoutes, no_room: str) -> Plan:
        routes = with_earlier_vehicles(model, [CoreRoute(*route) for route in sorted(found)], holders)
        return with_changes(price(instance, model, _in_order(routes), no_room), instance, initial, None)

    return run_core(instance, run, "auto", _core.search, start, to_plan=to_plan)


def _in_order(routes: list[CoreRoute]) -> list[CoreRoute]:
    numbered = [route._replace(number=number) for route, number in zip(routes, vehicle_numbers(routes), strict=True)]
    return sorted(numbered, key=lambda route: (route.vehicle, route.number))


class _Replanning:
    def __init__(self, instance: Instance, initial: Plan, now: float | None) -> None:
        self._initial, self._now = initial, now
        self._instance = instance if now is None else _with_lost_types(instance, initial, now)
        self._model, routes, _ = follow(self._instance, initial)
        known = {None, *(kind.id for kind in self._instance.vehicle_types)}
        self._kept: list[tuple[FollowedRoute, Progress | None]] = []
        self._gone: list[Progress] = []
        for route in routes:
            progress = None if now is None else progress_of(self._model, route, now)
            count = self._model.vehicles[route.core.vehicle].available
            if route.source.vehicle_type in known and (route.core.number or 1) <= count:
                self._kept.append((route, progress))
            elif progress:
                self._gone.append(progress)

    def search(self, run: Run, change_cost: float) -> Plan:
        settled = [_cut_short(self._model, progress) for progress in self._gone]
        cost = sum(self._model.core.route_cost(route.core.vehicle, route.core.calls) or 0 for route, _ in self._kept)
        now, unchanged = -INF if self._now is None else self._now, set[int]()
        while True:
            routes = [entry for index, entry in enumerate(self._kept) if index not in unchanged]
            fixed = [*settled, *(self._kept[index][0].core for index in unchanged)]
            remaining = RemainingBuilder(self._model, now, routes, fixed).build(change_cost or _TIE * cost)
            if not (stuck := allow_overruns(remaining)):
                break
            # The search cannot take such a route apart, so it stays as it is.
            unchanged |= {self._kept.index(routes[index]) for index in stuck}

        def to_plan(found: EngineRoutes, no_room: str) -> Plan:
            days = self._whole_days(remaining, [CoreRoute(*route) for route in sorted(found)])
            return self._priced(_in_order([*days, *fixed]), no_room)

        plan = run_core(self._instance, run, "auto", _core.search, remaining.start, remaining.model, to_plan)
        # The search saw only the cost of what is left.
        past = plan.cost.total - plan.history[-1].cost if plan.history else 0
        return replace(plan, history=[point._replace(cost=point.cost + past) for point in plan.history])

    def _whole_days(self, remaining: Remaining, routes: list[CoreRoute]) -> list[CoreRoute]:
        """The real routes: each one's past, then what the search found."""
        model, days = remaining.model, []
        holders = [
            Holder(kind, None, {call[0] for call in calls if call[0] >= model.depots})
            for kind, calls in remaining.start
        ]
        for route in with_best_times(model, with_earlier_vehicles(model, routes, holders)):
            earlier = remaining.earlier.get(route.vehicle)
            real = (remaining.real_calls.get(c[0], (remaining.origins[c[0]], *c[1:])) for c in route.calls)
            timed = [(call, start) for call, start in zip(real, route.starts, strict=True) if call]
            day = route._replace(
                vehicle=remaining.kinds[route.vehicle], number=earlier.core.number if earlier else None
            )
            if progress := remaining.under_way.get(route.vehicle):
                past = progress.route.core
                timed = [*zip(past.calls[: progress.done], past.starts, strict=False), *timed]
                breaks = (
                    old if old is not None and old < progress.free_at - 1e-6 else new
                    for old, new in zip(past.breaks, route.breaks, strict=True)
                )
                day = day._replace(departure=past.departure, breaks=tuple(breaks))
            days.append(_without_empty_trips(self._model, day, timed))
        return [day for day in days if day.calls]

    def _priced(self, routes: list[CoreRoute], no_room: str) -> Plan:
        instance, model, now, routes = self._instance, self._model, self._now, [r for r in routes if r.calls]
        if now is None:
            return with_changes(price(instance, model, routes, no_room), instance, self._initial, None)
        words, time = Words(instance, model), moment(now, instance.clock)
        plan = price(instance, model, routes, f"{NO_ROOM} after {time}" if no_room == NO_ROOM else no_room)
        gone = {(progress.route.core.vehicle, progress.route.core.number) for progress in self._gone}
        # A vehicle that is gone keeps only what it did, which no rule can undo.
        excused = {number for number, route in enumerate(routes, 1) if (route.vehicle, route.number) in gone}
        kept = [v for v in plan.violations if v.route not in excused and not (v.rule == "count" and excused)]
        unserved = [
            replace(entry, reason=f"its last window closed before {time}", proven=True)
            if model.nodes[model.node_of[entry.customer]].last < now
            else entry
            for entry in plan.unserved
        ]
        plan = without_objections_to_facts(
            replace(plan, violations=kept, unserved=unserved), self._facts(routes, words)
        )
        return with_changes(plan, instance, self._initial, now, [self._loss(progress) for progress in self._gone])

    def _facts(self, routes: list[CoreRoute], words: Words) -> set[tuple[int, str | None]]:
        """The calls that have begun, and the one after them, which waits for a stay that was longer than planned."""
        done = {(p.route.core.vehicle, p.route.core.number): p.done for _, p in self._kept if p}
        return {
            (number, words.id_of(call[0]) if call[0] >= self._model.depots else None)
            for number, route in enumerate(routes, 1)
            for call in route.calls[: done.get((route.vehicle, route.number), -1) + 1]
        }

    def _loss(self, progress: Progress) -> str:
        core = progress.route.core
        kinds = self._instance.vehicle_types
        name = vehicle_name(kinds[core.vehicle], core.number or 1, len(kinds))
        left = sum(call[0] >= self._model.depots for call in core.calls[progress.done :])
        return f"{name} was under way and is gone: {counted(left, 'open stop')} planned again from the depot"


def _with_lost_types(instance: Instance, initial: Plan, now: float) -> Instance:
    """Adds, with no vehicles, each type that the instance lacks and that may have left, to hold what it did."""
    kinds = {kind.id: kind for kind in instance.vehicle_types}
    earlier = {kind.id: kind for kind in initial.instance.vehicle_types} if initial.instance else {}
    lost = [
        route.vehicle_type
        for route in named_routes(instance, initial)
        if route.vehicle_type and route.vehicle_type not in kinds and (route.departure or -INF) < now
    ]
    like = instance.vehicle_types[0]
    stand_ins = [replace(earlier.get(name, like), id=name, count=0, driver=None) for name in dict.fromkeys(lost)]
    return replace(instance, vehicle_types=[*kinds.values(), *stand_ins]) if lost else instance


def _cut_short(model: Model, progress: Progress) -> CoreRoute:
    """What a vehicle did before it was lost. A shipment that it still had is fetched again."""
    core, made = progress.route.core, {call[0] for call in progress.calls[: progress.done]}
    timed = zip(core.calls[: progress.done], core.starts, strict=False)
    kept = [(call, start) for call, start in timed if model.nodes[call[0]].sends_to in (None, *made)]
    breaks = tuple(start if start is not None and start < progress.free_at else None for start in core.breaks)
    return _without_empty_trips(model, core._replace(breaks=breaks), kept)


def _without_empty_trips(
    model: Model, route: CoreRoute, timed: Sequence[tuple[tuple[int, int, int], float | None]]
) -> CoreRoute:
    """The route with these calls and starts. Cancellations can leave a reload with no trip before or after it."""
    is_visit = [call[0] >= model.depots for call, _ in timed]
    kept = [
        entry
        for index, entry in enumerate(timed)
        if is_visit[index] or (any(is_visit[:index]) and any(is_visit[index + 1 : index + 2]))
    ]
    return route._replace(calls=[call for call, _ in kept], starts=tuple(start for _, start in kept))
