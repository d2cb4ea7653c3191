"""The routes of VROOM's answer, as the core times, prices and checks them. See rust/src/vroom/."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

from .. import _core
from .._base.errors import InputError
from .._model.instance import Instance, stops_of
from .._model.records import VehicleType
from .._model.units import vroom_model_of
from .._model.vroom import Source, Step, Vehicle
from .records import Plan
from .route import Route

if TYPE_CHECKING:
    from .._core import _VroomRoute, _VroomStep, _VroomViolation

# By the core's name, VROOM's.
CAUSES = {
    "LeadTime": "lead_time",
    "Delay": "delay",
    "Load": "load",
    "MaxTasks": "max_tasks",
    "Skills": "skills",
    "Precedence": "precedence",
    "MissingBreak": "missing_break",
    "MaxTravelTime": "max_travel_time",
    "MaxDistance": "max_distance",
}


class _CoreStep(NamedTuple):
    kind: str
    number: int
    """The node of a visit, or the index of a break."""
    after: int | None
    before: int | None


class VroomRoute(NamedTuple):
    vehicle_type: VehicleType
    vehicle_number: int
    vehicle: Vehicle
    cost: int
    steps: list[_VroomStep]
    violations: list[_VroomViolation]
    """Its own and those of its steps."""
    stop_ids: Sequence[str]
    """By node."""
    scale: int
    """The ticks in a unit of goods."""

    @property
    def customers(self) -> list[str]:
        return [self.customer_of(step) for step in self.steps if step["kind"] == "visit"]

    def customer_of(self, step: _VroomStep) -> str:
        return self.stop_ids[step["number"]]

    def load_after(self, step: _VroomStep) -> list[int]:
        return [step["load"] // self.scale, *map(round, step["extra_load"])]


class VroomTimer:
    """Asks the core for the routes of one problem. A vehicle is named by its type's id and its number in that."""

    def __init__(self, instance: Instance, source: Source) -> None:
        self._source, self._model = source, vroom_model_of(instance, source)
        self._types = {kind.id: (index, kind) for index, kind in enumerate(instance.vehicle_types)}
        self._stop_ids = [stop.id for stop in stops_of(instance)]

    def serving(self, type_id: str, number: int, customers: Sequence[str]) -> VroomRoute | None:
        """None if no timing keeps windows and breaks."""
        nodes = [self._model.node_of[customer] for customer in customers]
        tariff = self._source.kinds[type_id].tariff
        found = _core.vroom_route(self._model.core, self._types[type_id][0], tariff, nodes)
        return found and self._route(type_id, number, found)

    def in_plan_mode(self) -> list[VroomRoute]:
        """Each vehicle's own steps, whatever they violate."""
        routes = []
        for type_id, number, vehicle in vehicles_with_steps(self._source):
            for customer in vehicle.customers:
                if reason := self._source.off_the_map.get(customer):
                    raise InputError(f"vehicle {vehicle.id}: its steps have {customer}, but {reason}")
            if (route := self._keeping(type_id, number, list(map(self._core_step, vehicle.steps)))) is None:
                raise InputError(
                    f"vehicle {vehicle.id}: no timing of its steps keeps their service_at, service_after and "
                    "service_before, or two of them have no road between them"
                )
            routes.append(route)
        return routes

    def as_planned(self, route: Route) -> VroomRoute | None:
        """With the route's own breaks and times, whatever VROOM's rules say against them."""
        assert route.departure is not None
        timed = [(visit.start or 0, "visit", self._model.node_of[visit.customer]) for visit in route.visits]
        timed += [(taken.start or 0, "break", taken.number - 1) for taken in route.breaks]
        timed.sort(key=lambda step: step[0])
        steps = [_CoreStep("start", 0, math.floor(route.departure), math.ceil(route.departure))]
        steps += [_CoreStep(kind, number, math.floor(start), None) for start, kind, number in timed]
        return self._keeping(route.vehicle_type, route.vehicle, [*steps, _CoreStep("end", 0, None, None)])

    def _keeping(self, type_id: str, number: int, steps: list[_CoreStep]) -> VroomRoute | None:
        tariff = self._source.kinds[type_id].tariff
        found = _core.vroom_route_in_plan_mode(self._model.core, self._types[type_id][0], tariff, steps)
        return found and self._route(type_id, number, found)

    def _core_step(self, step: Step) -> _CoreStep:
        number = self._model.node_of[step.customer] if step.kind == "visit" else step.break_index
        return _CoreStep(step.kind, number, step.after, step.before)

    def _route(self, type_id: str, number: int, found: _VroomRoute) -> VroomRoute:
        return VroomRoute(
            vehicle_type=self._types[type_id][1],
            vehicle_number=number,
            vehicle=self._source.kinds[type_id].vehicles[number - 1],
            cost=found["cost"],
            steps=found["steps"],
            violations=[broken for step in found["steps"] for broken in step["violations"]] + found["violations"],
            stop_ids=self._stop_ids,
            scale=self._model.scale,
        )


def vehicles_with_steps(source: Source) -> Iterator[tuple[str, int, Vehicle]]:
    """Each with its type's id and its number in that type."""
    for type_id, kind in source.kinds.items():
        for number, vehicle in enumerate(kind.vehicles, 1):
            if vehicle.steps:
                yield type_id, number, vehicle


def routes_of(plan: Plan, source: Source) -> list[VroomRoute]:
    """In the order of the problem's vehicles."""
    assert plan.instance
    timer = VroomTimer(plan.instance, source)
    is_plan_mode = source.options.is_plan_mode and _has_the_given_steps(plan, source)
    routes = timer.in_plan_mode() if is_plan_mode else list(_of_a_valid_plan(plan, timer))
    return sorted(routes, key=lambda route: route.vehicle.position)


def _has_the_given_steps(plan: Plan, source: Source) -> bool:
    planned = {(route.vehicle_type, route.vehicle): [at.customer for at in route.visits] for route in plan.routes}
    given = {(kind, number): vehicle.customers for kind, number, vehicle in vehicles_with_steps(source)}
    return planned == {vehicle: customers for vehicle, customers in given.items() if customers}


def _of_a_valid_plan(plan: Plan, timer: VroomTimer) -> Iterator[VroomRoute]:
    refusal = "VROOM's answer cannot hold a plan that breaks a rule"
    if broken := next((violation for violation in plan.violations if violation.rule != "unserved"), None):
        raise InputError(f"{refusal}: {broken}")
    for route in (route for route in plan.routes if route.visits):
        if plan.now is None:
            timed = timer.serving(route.vehicle_type, route.vehicle, [visit.customer for visit in route.visits])
        else:
            # It has a past, so its times stand. The answer lists what VROOM would miss, such as a break.
            timed = timer.as_planned(route)
        if timed is None or (timed.violations and plan.now is None):
            raise InputError(f"{refusal}: route {route.number} {fault_of(timed)}")
        yield timed


def fault_of(route: VroomRoute | None) -> str:
    """What is wrong with a route that `VroomTimer.serving` could not time, or that has violations."""
    if route is None:
        return "cannot keep every time window and break"
    for step in route.steps:
        for broken in step["violations"]:
            place = route.customer_of(step) if step["kind"] == "visit" else f"the {step['kind']}"
            return f"has the violation '{CAUSES[broken['cause']]}' at {place}"
    return "misses a break"
