"""What the screens of a plan show around its lanes: the filter, the selection, and what needs attention."""

from __future__ import annotations

import json
import math
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property, partial
from typing import NamedTuple

from ...._base.interface import InputError
from ...._model.interface import Customer, VehicleType
from ...._plan.interface import Unserved, Violation
from ...._writers.interface import Axis
from ..forms import View
from ..records import Call, DriversReport
from ..work.open_day import OpenDay
from ..work.rearranging import LEFT_OUT, parts_of_id, stop_id
from ..work.stored_plans import vehicles_in_use
from .lanes import Lane, LaneStop, lanes_of
from .parts import macros
from .wording import Wording

_HOUR = 60


class LeftOut(NamedTuple):
    id: str
    name: str
    customer: Customer
    entry: Unserved
    is_optional: bool


class Selected(NamedTuple):
    id: str
    name: str
    customer: Customer
    lane: Lane | None = None
    stop: LaneStop | None = None
    left_out: LeftOut | None = None


class DayOfWeek(NamedTuple):
    name: str
    lanes: list[Lane]
    started_as: str | None


class Routes:
    def __init__(self, day: OpenDay, view: View, words: Wording) -> None:
        self._day, self._view, self._words = day, view, words
        self.has_plan = day.version.plan is not None
        self.now = day.time_on(view.clock) if self.has_plan else None
        self.all_lanes = lanes_of(day, self.now) if self.has_plan else []
        self.chosen_day = view.record if view.record in day.instance.days else None
        self.is_under_way = self.has_plan and bool(day.day.reports or day.plan.now is not None)

    @cached_property
    def lanes(self) -> list[Lane]:
        """Those of the day that is shown."""
        return [lane for lane in self.all_lanes if self.chosen_day in (None, lane.route.day)]

    @cached_property
    def shown_lanes(self) -> list[Lane]:
        """A search may name several drivers or customers, with commas between them."""
        wanted = [own.strip() for own in self._view.search.casefold().split(",") if own.strip()]
        lanes = [lane for lane in self.lanes if not wanted or any(own in lane.text for own in wanted)]
        return [lane for lane in lanes if self._is_of_the_kind(lane)]

    def _is_of_the_kind(self, lane: Lane) -> bool:
        has_trouble = lane.faults or any(stop.is_passed_over or stop.has_gone_wrong for stop in lane.stops)
        kinds = {"": True, "late": lane.late_stops, "faults": has_trouble, "open": lane.next_stop}
        return bool(kinds[self._view.only])

    @cached_property
    def axis(self) -> Axis:
        """In whole hours, so that few changes move it."""
        first = min((lane.route.departure for lane in self.shown_lanes), default=0)
        last = max((lane.route.end for lane in self.shown_lanes), default=1)
        step = _HOUR if self._day.instance.clock else 10 ** math.floor(math.log10(max(last - first, 1e-6)))
        return Axis(step * math.floor(first / step), step * math.ceil(last / step))

    def drawn(self, lane: Lane) -> str:
        """Only one that lists its stops depends on the other lanes."""
        draw = partial(macros("lane.html").lane, lane, self.axis, self._words)
        if lane.vehicle in self._view.vehicles:
            return str(draw(self))
        return str(self._day.remembered(lane.vehicle, "drawn", (lane, self.axis), partial(draw, None)))

    @cached_property
    def left_out(self) -> list[LeftOut]:
        """What a driver has failed to deliver shows at its stop instead."""
        if not self.has_plan:
            return []
        plan, customers = self._day.plan, self._day.opened.customers
        tried = {v.customer for route in plan.routes for v in route.visits if v.outcome in ("failed", "partial")}
        entries = [*((entry, False) for entry in plan.unserved), *((entry, True) for entry in plan.skipped)]
        return [
            LeftOut(
                stop_id(LEFT_OUT, Call("", entry.customer, 0)),
                self._day.name_of_stop(entry.customer),
                customers[entry.customer],
                entry,
                is_optional,
            )
            for entry, is_optional in entries
            if entry.customer not in tried
        ]

    @cached_property
    def faults(self) -> list[tuple[Lane | None, Violation]]:
        """Not those of visits that are over, which nothing can mend, and not lateness, which has a line of its own."""
        of_the_plan = (own for own in self._day.plan.violations if own.route is None and own.rule != "unserved")
        faults: list[tuple[Lane | None, Violation]] = [(None, fault) for fault in of_the_plan]
        for lane in self.lanes:
            over = [fault for stop in lane.stops if not stop.is_open for fault in stop.faults]
            late = [fault for stop in lane.late_stops for fault in stop.faults if fault.rule == "window"]
            faults += [(lane, fault) for fault in lane.faults if fault not in (*over, *late)]
        return faults

    @cached_property
    def late_stops(self) -> list[LaneStop]:
        return [stop for lane in self.lanes for stop in lane.late_stops]

    @cached_property
    def reports(self) -> list[tuple[Lane, LaneStop, DriversReport]]:
        """The latest first."""
        own = [(lane, stop, stop.report) for lane in self.lanes for stop in lane.stops if stop.report]
        return sorted(own, key=lambda each: each[2].received, reverse=True)

    @property
    def usual_change_cost(self) -> str:
        """A start for the box: drivers should not be shuffled for less than half of what a visit costs."""
        visits = sum(len(lane.stops) for lane in self.all_lanes) or 1
        return f"{float(f'{self._day.plan.cost.total / visits / 2:.1g}'):g}"

    @property
    def has_newer_reports(self) -> bool:
        return any(report.received > self._day.version.facts.reports_seen for report in self._day.day.reports.values())

    @cached_property
    def selected(self) -> list[Selected]:
        """A stop that has gone to another route stays selected."""
        if not self._view.stops:
            return []
        everything = {own.id: own for own in self._selectable()}
        by_customer = {own.customer.id: own for own in everything.values()}
        found = {}
        for name in self._view.stops:
            with suppress(InputError):
                if own := everything.get(name) or by_customer.get(parts_of_id(name)[2]):
                    found[own.id] = own
        return list(found.values())

    def _selectable(self) -> Iterator[Selected]:
        yield from (Selected(own.id, own.name, own.customer, left_out=own) for own in self.left_out)
        yield from (
            Selected(stop.id, stop.name, stop.stop.customer, lane, stop)
            for lane in self.all_lanes
            for stop in lane.stops
        )

    def other_visits(self, own: Selected) -> list[tuple[Lane, LaneStop]]:
        stops = ((lane, stop) for lane in self.all_lanes for stop in lane.stops)
        return [(lane, stop) for lane, stop in stops if stop.call.customer == own.customer.id and stop is not own.stop]

    def spare_types(self, day: str | None) -> list[VehicleType]:
        in_use = vehicles_in_use(self._day.plan, day)
        kinds = (
            kind for kind in self._day.instance.vehicle_types if not (day and kind.days) or day in (kind.days or ())
        )
        return [kind for kind in kinds if kind.count is None or in_use[kind.id] < kind.count]

    def spare_name(self, kind: VehicleType) -> str:
        if kind.count == 1:
            return f"{kind.driver or kind.id} (free)"
        return "A spare vehicle" if kind.id == "1" else f"A spare {kind.id}"

    def targets(self, day: str | None, besides: Lane | None = None) -> list[tuple[str, str]]:
        """Where stops can go: each as an edit's fields in JSON, and a name."""
        lanes = (lane for lane in self.all_lanes if lane.route.day == day and lane is not besides)
        in_use = [({"to_route": lane.number}, lane.name) for lane in lanes if not lane.route.is_down]
        spares = [({"to_type": kind.id, "to_day": day}, self.spare_name(kind)) for kind in self.spare_types(day)]
        return [(json.dumps(fields), name) for fields, name in (*in_use, *spares)]

    @property
    def week(self) -> list[DayOfWeek]:
        started = self._day.day.standing.started_days
        return [
            DayOfWeek(name, [lane for lane in self.all_lanes if lane.route.day == name], started.get(name))
            for name in self._day.instance.days
        ]
