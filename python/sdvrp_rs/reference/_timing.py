"""A route's timing: the exactly best under either waiting rule, and the paper's TDPM.

Each start is a *shift* plus an offset, the driving and service before it. Shifts never fall along
a route: the departure is the first, and waiting is the rise from one to the next.
"""

from __future__ import annotations

from bisect import insort
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from .._model.core_records import Activity, Vehicle
from ._problem import INF, Problem

Slot = tuple[float, float, float, float, float, float]
"""A visit's least shift so far, its ready, due and last times less its offset, and its early and late rates."""


class Timing(NamedTuple):
    """Window penalties plus time cost, and the departure that has them."""

    cost: float
    departure: float


@dataclass(slots=True)
class Frame:
    """A route that some timing serves: any departure from `earliest` to `latest` does."""

    slots: list[Slot]
    earliest: float
    latest: float
    last_shift: float
    max_wait: float
    busy: float
    time_cost: float
    tolerance: float

    def best(self, waits_by_choice: bool) -> Timing:
        """Ties go to the shortest duration, then to the earliest departure."""
        scale = self.time_cost
        for slot in self.slots:
            scale += slot[4] + slot[5]
        if waits_by_choice:
            departure, shifts = self._wait_by_choice(scale or 1.0)
        else:
            departure = self._best_departure(scale or 1.0)
            shifts = [max(slot[0], departure) for slot in self.slots]
        return Timing(self._penalties(shifts, self.time_cost * (self.busy + (shifts[-1] - departure))), departure)

    def tdpm(self) -> Timing:
        """Delays the departure from one change of a visit's state to the next, until the route is tight."""
        departure, best = self.earliest, Timing(INF, self.earliest)
        while True:
            early = late = cost = 0.0
            change = self.latest
            for floor, ready, due, _, early_rate, late_rate in self.slots:
                shift = floor if floor > departure else departure
                if shift < ready:
                    early += early_rate
                    cost += early_rate * (ready - shift)
                    if ready < change:
                        change = ready
                elif shift >= due:
                    late += late_rate
                    cost += late_rate * (shift - due)
                elif due < change:
                    change = due
            if cost < best.cost:
                best = Timing(cost, departure)
            if early <= late or change <= departure:
                return best
            departure = change

    def _penalties(self, shifts: list[float], cost: float = 0.0) -> float:
        for shift, (_, ready, due, _, early, late) in zip(shifts, self.slots, strict=True):
            if shift < ready:
                cost += early * (ready - shift)
            elif shift > due:
                cost += late * (shift - due)
        return cost

    def _best_departure(self, scale: float) -> float:
        """When service starts on arrival, the cost is piecewise linear in the departure: try every corner."""
        no_wait = self.slots[-1][0]
        bends = [(self.earliest, -self.time_cost), (no_wait, self.time_cost)]
        for floor, ready, due, _, early, late in self.slots:
            if floor < ready and early:
                bends += (floor, -early), (ready, early)
            if late:
                bends.append((max(floor, due), late))
        slope = 0.0
        for time, change in bends:
            slope += change if time <= self.earliest else 0.0
        corners = sorted(bend for bend in bends if self.earliest < bend[0] < self.latest)
        now, best, cost, least, tie = self.earliest, self.earliest, 0.0, 0.0, 1e-9 * scale
        for time, change in corners + [(self.latest, 0.0)] * (self.latest < INF):
            cost += slope * (time - now)
            if cost < least - tie or (cost <= least + tie and time <= no_wait):
                best, least = time, min(cost, least)
            now, slope = time, slope + change
        return best

    def _wait_by_choice(self, scale: float) -> tuple[float, list[float]]:
        """The least cost so far, by the latest shift allowed, is Σ weight × max(0, time − shift) over `hinges`."""
        time_cost, dust = self.time_cost + 1e-9 * scale, 1e-13 * scale
        hinges, shifts = [[self.latest, time_cost]], []

        def flatten(slope: float) -> None:
            while hinges and hinges[-1][1] <= slope + dust:
                slope -= hinges.pop()[1]
            if hinges:
                hinges[-1][1] -= slope

        for floor, ready, due, last, early, late in self.slots:
            floor = max(floor, self.earliest)
            if early and ready > floor:
                insort(hinges, [ready, early], key=lambda hinge: hinge[0])
            if late and hinges and due < hinges[-1][0]:
                insort(hinges, [due, late], key=lambda hinge: hinge[0])
                flatten(late)
            for hinge in reversed(hinges):
                if hinge[0] <= last:
                    break
                hinge[0] = last
            shifts.append(max(hinges[-1][0], floor) if hinges else floor)
        flatten(time_cost)
        shift = end = max(min(hinges[-1][0], self.last_shift), floor) if hinges else floor
        for position in reversed(range(len(shifts))):
            shift = shifts[position] = min(shifts[position], shift)
        departure = min(self.latest, shift)
        if end - departure > self.max_wait + self.tolerance:
            return self._limit_waiting(departure, min(self.latest, end - self.max_wait), shifts)
        return departure, shifts

    def _limit_waiting(self, earliest: float, latest: float, shifts: list[float]) -> tuple[float, list[float]]:
        """The best timing is then the free one, clamped to a band as wide as the waiting allowed."""

        def clamped(band: float) -> list[float]:
            return [min(max(shift, band), band + self.max_wait) for shift in shifts]

        corners = [*shifts, *(time for slot in self.slots for time in slot[1:3])]
        bands = [time - wait for time in corners for wait in (0, self.max_wait) if earliest < time - wait < latest]
        best = min([earliest, latest, *bands], key=lambda band: (round(self._penalties(clamped(band)), 9), band))
        return best, clamped(best)


def frame_of(problem: Problem, vehicle: Vehicle, activities: Sequence[Activity]) -> Frame | None:
    """None if no timing keeps every rule."""
    nodes, rows, handling, tolerance = problem.nodes, problem.duration, problem.model.handling_time, problem.tolerance
    row, busy, floor, depart_by, slots = rows[vehicle.start], 0.0, vehicle.depart_from, vehicle.depart_by, []
    for node, delivery, pickup in activities:
        first, ready, due, last, _, service, early, late = nodes[node][3:11]
        busy += row[node]
        last -= busy
        if first - busy > floor:
            floor = first - busy
        if floor > last + tolerance:
            return None
        if last < depart_by:
            depart_by = last
        slots.append((floor, ready - busy, due - busy, last, early, late))
        busy += service + (delivery + pickup) * handling
        row = rows[node]
    busy += row[vehicle.end]
    last_shift, max_wait = vehicle.end_by - busy, vehicle.max_duration - busy
    if busy == INF or floor > last_shift + tolerance or max_wait < -tolerance:
        return None
    max_wait = max(max_wait, 0.0)
    earliest, latest = max(floor - max_wait, vehicle.depart_from), min(depart_by, last_shift)
    if earliest > latest + tolerance:
        return None
    return Frame(slots, earliest, max(latest, earliest), last_shift, max_wait, busy, vehicle.time_cost, tolerance)
