"""What is left of a day, as a problem of its own.

Each vehicle of the earlier plan is a type of its own. One under way starts from a depot that stands where it last was.
Its route is locked to begin with an *anchor*, a customer in that place whose pickup is all that it carries for the
depot, and then with the stop that it is driving to. Each delivery on board is a customer that only it may serve.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ..._model.core_records import AT_DEPOT, INF, ON_BOARD, UNBOUND, Call, CoreRoute, Node, Pause, Span, Terms, Vehicle
from ..._model.travel import Travel
from ..._model.units import Model
from ..._plan.follow import FollowedRoute
from .progress import Progress

_TOLERANCE = 1e-6


@dataclass
class Remaining:
    model: Model
    origins: list[int]
    """For each node, the real one."""
    kinds: list[int]
    """For each vehicle type, the real one."""
    earlier: dict[int, FollowedRoute]
    under_way: dict[int, Progress]
    """Both by vehicle type."""
    start: list[tuple[int, list[Call]]]
    """The earlier plan, in this problem's terms."""
    bound: dict[int, list[Call]]
    """For each vehicle under way, what it must still do on its present trip, in the earlier order."""
    real_calls: dict[int, Call | None]
    """For the nodes of those calls, the real call; none for an anchor."""


@dataclass
class RemainingBuilder:
    """`now` is minus infinity before the day begins. `settled` are routes that the search has no part in."""

    real: Model
    now: float
    routes: Sequence[tuple[FollowedRoute, Progress | None]]
    settled: Sequence[CoreRoute]
    _nodes: list[Node] = field(default_factory=list)
    _origins: list[int] = field(default_factory=list)
    _terms: dict[Terms, int] = field(default_factory=lambda: {Terms(): 0})
    _real_calls: dict[int, Call | None] = field(default_factory=dict)
    _fixed: dict[int, list[Call]] = field(default_factory=lambda: defaultdict(list))
    """By real customer, the calls that are made or on board."""

    def build(self, change_cost: float) -> Remaining:
        real, routes = self.real, self.routes
        kinds = [*(route.core.vehicle for route, _ in routes), *range(len(real.vehicles))]
        under_way = {index: progress for index, (_, progress) in enumerate(routes) if progress}
        for node in range(real.depots):
            self._add(node, real.nodes[node]._replace(first=max(real.nodes[node].first, self.now)))
        homes = {index: self._add(self._place(progress), Node()) for index, progress in under_way.items()}
        for calls in (*(route.calls for route in self.settled), *(p.calls[: p.done] for p in under_way.values())):
            for call in calls:
                self._fixed[call[0]].append(call)
        for customer in real.customers if real.travel.shortcuts else ():
            # A shortcut may still pass through a customer that needs no more visits.
            if customer in self._fixed or real.nodes[customer].last < self.now:
                self._add(customer, Node())
        depots, vehicles = len(self._nodes), self._idle_fleet(kinds)
        positions = self._bound_positions(under_way)
        bound = {}
        for index, progress in under_way.items():
            bound[index] = self._bind(index, len(kinds), progress, positions[index])
            vehicles[index] = self._under_way(vehicles[index], progress, homes[index], list(bound[index].values()))
        node_of = {node: node for node in range(real.depots)} | self._add_open_orders(kinds)
        start = []
        for index, (route, _) in enumerate(routes):
            own, ahead = (
                bound.get(index, {}),
                route.core.calls[(done := under_way[index].done if index in bound else 0) :],
            )
            rest = [
                own.get(at) or (node_of[c[0]], *c[1:])
                for at, c in enumerate(ahead, done)
                if at in own or c[0] in node_of
            ]
            start.append((index, [*([own[-1]] if own else []), *rest]))
        model = replace(
            real,
            nodes=self._nodes,
            depots=depots,
            terms=list(self._terms),
            vehicles=[v if v.end < real.depots else v._replace(end=len(self._nodes)) for v in vehicles],
            places=[real.places[origin] for origin in self._origins],
            travel=_over(real.travel, self._origins),
            profiles=[_over(profile, self._origins) for profile in real.profiles],
            change_cost=change_cost,
        )
        earlier = {index: route for index, (route, _) in enumerate(routes)}
        calls_of = {index: list(own.values()) for index, own in bound.items()}
        return Remaining(model, self._origins, kinds, earlier, under_way, start, calls_of, self._real_calls)

    def _add(self, origin: int, node: Node, terms: Terms | None = None) -> int:
        self._nodes.append(node._replace(terms=self._terms.setdefault(terms or Terms(), len(self._terms))))
        self._origins.append(origin)
        return len(self._nodes) - 1

    def _place(self, progress: Progress) -> int:
        if progress.done:
            return progress.calls[progress.done - 1][0]
        return self.real.vehicles[progress.route.core.vehicle].start

    def _idle_fleet(self, kinds: list[int]) -> list[Vehicle]:
        """A type for each earlier route, and then each real type with its other vehicles."""
        taken, fleet = Counter(kinds[: len(self.routes)]), []
        taken.update(r.vehicle for r in self.settled if (r.number or 1) <= self.real.vehicles[r.vehicle].available)
        for index, kind in enumerate(kinds):
            vehicle = self.real.vehicles[kind]
            count = 1 if index < len(self.routes) else max(vehicle.available - taken[kind], 0)
            fleet.append(vehicle._replace(available=count, depart_from=max(vehicle.depart_from, self.now)))
        return fleet

    def _is_driving(self, progress: Progress) -> bool:
        return progress.free_at < self.now

    def _bound_positions(self, under_way: dict[int, Progress]) -> dict[int, list[int]]:
        """The calls that stay on each present trip: the next stop, and those whose goods are on board."""

        def is_bound(progress: Progress, position: int) -> bool:
            node, delivery, _ = progress.calls[position]
            sender = self.real.nodes[node].receives_from
            if position == progress.done and self._is_driving(progress):
                return True
            if sender is None:
                return self._is_loaded_at_a_depot(self.real.nodes[node]._replace(delivery=delivery))
            return sender in self._fixed or any(
                is_bound(progress, at) for at in range(progress.done, position) if progress.calls[at][0] == sender
            )

        ahead = {index: range(progress.done, progress.trip_ends) for index, progress in under_way.items()}
        shared = set(self._fixed)
        shared |= {p.calls[at][0] for index, p in under_way.items() for at in ahead[index] if is_bound(p, at)}
        # A pickup at a customer that has a bound call is bound too, so that no trip can call there twice.
        return {index: [at for at in ahead[index] if p.calls[at][0] in shared] for index, p in under_way.items()}

    def _bind(self, index: int, types: int, progress: Progress, positions: list[int]) -> dict[int, Call]:
        """Adds a node for the anchor, at position -1, and for each of these calls."""
        real, only_it = self.real, tuple(other == index for other in range(types))
        calls, spare = {}, 0
        for position in positions:
            node, delivery, pickup = progress.calls[position]
            order, fixed = real.nodes[node], self._fixed[node]
            left = _left(order, fixed)
            # An order may have shrunk since it was loaded, and a pickup may have grown.
            call = node, min(delivery, left[0]), left[1] if order.max_visits == 1 else min(pickup, left[1])
            spare += delivery - call[1]
            if call[1] + call[2] or not (fixed or order.delivery + order.pickup):
                fixed.append(call)
                calls[position] = self._add_bound(call, only_it, self._not_before(progress, position))
        carried, extra = self._carried(progress, spare)
        anchor = Node(pickup=carried, service=-carried * real.handling_time, skip_cost=INF, goods=ON_BOARD)
        terms = Terms(allowed_vehicles=only_it, extra=tuple(((0.0, 0), (amount, carried)) for amount in extra))
        self._real_calls[node := self._add(self._place(progress), anchor, terms)] = None
        return {-1: (node, 0, carried)} | calls

    def _not_before(self, progress: Progress, position: int) -> float:
        if position != progress.done or not self._is_driving(progress):
            return self.now
        if not self.real.waits_by_choice:
            return -INF
        # It went, or is going, by way of a customer whose place is no longer known.
        has_detour = any(at == position for at, _, _ in progress.route.cancelled)
        return (progress.route.core.starts[position] or self.now) if has_detour else self.now

    def _add_bound(self, call: Call, only_it: tuple[bool, ...], not_before: float) -> Call:
        origin, delivery, pickup = call
        node, terms = _from(self.real.nodes[origin], self.real.terms, not_before, keeps_closed=True)
        if node.sends_to is not None:
            # Its goods count as on board already, for their receiver.
            node, pickup = node._replace(service=node.service + pickup * self.real.handling_time), 0
            terms = terms._replace(extra=())
        node = node._replace(delivery=delivery, pickup=pickup, min_split=0, max_visits=1, skip_cost=INF, release=-INF)
        node = node._replace(sends_to=None, receives_from=None, goods=ON_BOARD)
        self._real_calls[added := self._add(origin, node, terms._replace(skills=(), allowed_vehicles=only_it))] = call
        return added, delivery, pickup

    def _carried(self, progress: Progress, spare: int) -> tuple[int, list[float]]:
        """What stays on board until the next depot, in each measure: pickups, and deliveries that nobody will take."""
        real, trip = self.real, progress.calls[progress.trip_begins : progress.trip_ends]
        made = [c for c in trip[: progress.done - progress.trip_begins] if real.nodes[c[0]].sends_to is None]
        cancelled = progress.cancelled_on_this_trip(self.now)
        amounts = [real.ticks((visit.pickup if is_made else visit.delivery) or 0) for visit, is_made in cancelled]
        extra = [sum(self._in_measure(call, measure, 1) for call in made) for measure in range(len(real.measures))]
        source, trips = progress.route.source, sum(c[0] < real.depots for c in progress.calls[: progress.trip_begins])
        loaded = (source.reloads[trips - 1] if trips else source).extra_load or {}
        if not all(is_made for _, is_made in cancelled):
            from_depot = [call for call in trip if real.nodes[call[0]].receives_from is None]
            for measure, name in enumerate(real.measures):
                known = sum(self._in_measure(call, measure, 0) for call in from_depot)
                extra[measure] += max(loaded.get(name, 0) - known, 0)
        return sum(call[2] for call in made) + sum(amounts) + spare, extra

    def _in_measure(self, call: Call, measure: int, kind: int) -> float:
        extra = self.real.terms[self.real.nodes[call[0]].terms].extra
        amount, ticks = extra[measure][kind] if extra else (0.0, 0)
        return amount * call[1 + kind] / ticks if ticks else amount

    def _under_way(self, vehicle: Vehicle, progress: Progress, home: int, bound: list[Call]) -> Vehicle:
        real, core, done = self.real, progress.route.core, progress.calls[: progress.done]
        departure, is_driving = core.departure or 0.0, self._is_driving(progress)
        reloads = sum(call[0] < real.depots for call in done)
        is_heading_in = is_driving and progress.done == progress.trip_ends
        trips, reload_depots = vehicle.max_trips - reloads, vehicle.reload_depots
        if is_heading_in:
            target = progress.calls[progress.done][0] if progress.done < len(progress.calls) else vehicle.end
            trips, reload_depots = (trips, (target,)) if target in reload_depots else (1, reload_depots)
        end_by, breaks = min(vehicle.end_by, departure + vehicle.max_duration), []
        for pause, start in zip(vehicle.breaks, core.breaks, strict=True):
            if start is not None and start < self.now:
                # A break that is over keeps its place in the list, but is no longer owed.
                is_over = start < progress.free_at - _TOLERANCE
                breaks.append(_NOT_OWED if is_over else Pause(start, start, pause.duration))
            elif departure >= pause.ready + pause.duration - _TOLERANCE:
                breaks.append(_NOT_OWED)
            elif start is None and pause.due < self.now:
                breaks.append(_NOT_OWED)
                end_by = min(end_by, pause.due)
            else:
                ready = max(pause.ready, self.now)
                breaks.append(Pause(ready, max(pause.due, ready), pause.duration))
        return vehicle._replace(
            start=home,
            depart_from=progress.free_at,
            depart_by=progress.free_at,
            end_by=end_by,
            max_duration=INF,
            max_distance=vehicle.max_distance - real.core.distance_along(core.vehicle, [call[0] for call in done]),
            max_stops=max(vehicle.max_stops - (len(done) - reloads), 0) + 1,
            max_trips=max(trips, 1),
            reload_depots=reload_depots,
            breaks=tuple(breaks),
            locked=tuple(bound[: 2 if is_driving and not is_heading_in else 1]),
            is_heading_in=is_heading_in,
        )

    def _add_open_orders(self, kinds: list[int]) -> dict[int, int]:
        """Adds what each customer has left, if it can still be served. Returns its node, by the real one."""
        real, earlier, holders = self.real, defaultdict[int, list[int]](list), set()
        for index, (route, _) in enumerate(self.routes):
            for call, stop in zip(route.core.calls, route.listed, strict=True):
                earlier[call[0]].append(index)
                holders |= {call[0]} if stop.is_locked else set()
        open_orders = {customer: found for customer in real.customers if (found := self._open_order(customer))}
        open_orders = {
            customer: (node, terms)
            for customer, (node, terms) in open_orders.items()
            if all(end is None or end in open_orders for end in (node.sends_to, node.receives_from))
        }
        node_of = {customer: len(self._nodes) + index for index, customer in enumerate(open_orders)}
        for customer, (node, terms) in open_orders.items():
            allowed = terms.allowed_vehicles and tuple(terms.allowed_vehicles[kind] for kind in kinds)
            if customer in holders:
                allowed = tuple(i in earlier[customer] and (not allowed or allowed[i]) for i in range(len(kinds)))
            ends = {end: node_of.get(getattr(node, end)) for end in ("sends_to", "receives_from")}
            terms = terms._replace(allowed_vehicles=allowed, earlier_vehicles=tuple(sorted(set(earlier[customer]))))
            self._add(customer, node._replace(**ends), terms)  # type: ignore[arg-type]
        return node_of

    def _is_loaded_at_a_depot(self, node: Node) -> bool:
        """An order with a release counts too, since a trip that has left cannot wait for it."""
        has_flat_delivery = any(amount and not ticks for (amount, ticks), _ in self.real.terms[node.terms].extra)
        return node.release > -INF or (node.receives_from is None and (node.delivery > 0 or has_flat_delivery))

    def _open_order(self, customer: int) -> tuple[Node, Terms] | None:
        node, terms = _from(self.real.nodes[customer], self.real.terms, self.now, keeps_closed=False)
        if fixed := self._fixed.get(customer):
            delivery, pickup = _left(node, fixed)
            if not delivery + pickup or len(fixed) >= node.max_visits or delivery + pickup < node.min_split:
                return None
            node = node._replace(
                delivery=delivery, pickup=pickup, max_visits=node.max_visits - len(fixed), skip_cost=INF
            )
        goods = AT_DEPOT if fixed or self._is_loaded_at_a_depot(node) else UNBOUND
        return (node._replace(goods=goods), terms) if node.first <= node.last + _TOLERANCE else None


_NOT_OWED = Pause(-1e300, -1e300, 1.0)


def _left(node: Node, calls: list[Call]) -> tuple[int, int]:
    return max(node.delivery - sum(call[1] for call in calls), 0), max(node.pickup - sum(call[2] for call in calls), 0)


def _from(node: Node, all_terms: list[Terms], time: float, keeps_closed: bool) -> tuple[Node, Terms]:
    """A customer whose service starts no sooner than `time`. With `keeps_closed`, its last window waits until then."""
    terms = all_terms[node.terms]
    windows = terms.windows or (Span(*node[2:8]),)
    kept = [window for window in windows if window.last >= time] or windows[-1:]
    last = max(kept[-1].last, time) if keeps_closed else kept[-1].last
    kept = [kept[0]._replace(first=max(kept[0].first, time)), *kept[1:]]
    kept[-1] = kept[-1]._replace(last=last)
    span = Span(*kept[0][:3], *kept[-1][3:])
    return node._replace(**span._asdict()), terms._replace(windows=tuple(kept) if len(kept) > 1 else ())


def _over(travel: Travel, origins: list[int]) -> Travel:
    """Two nodes of one origin are no way apart, whatever a matrix has on its diagonal."""
    rows, columns = np.ix_(origins, origins)
    matrices = {name: getattr(travel, name) for name in ("distance", "duration")}
    cut: dict[str, Any] = {
        name: np.where(rows == columns, 0, m[rows, columns]) for name, m in matrices.items() if m is not None
    }
    return replace(travel, profiles={}, **cut)
