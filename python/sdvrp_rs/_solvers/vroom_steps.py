"""The `steps` of a VROOM problem's vehicles: a plan to start from, or in plan mode the plan itself."""

from __future__ import annotations

from dataclasses import replace

from .._base.errors import InputError
from .._model.instance import Instance
from .._plan.check import check
from .._plan.records import Plan, Violation
from .._plan.route import BreakTaken, Route, Visit
from .._plan.vroom_routes import VroomRoute, VroomTimer, fault_of, vehicles_with_steps
from .run import Run


def starting_plan(instance: Instance) -> Plan | None:
    """As in VROOM, steps that break a rule are an error. Once the instance has been changed, they are repaired."""
    if (source := instance._vroom) is None:
        return None
    given = [(kind, number, vehicle) for kind, number, vehicle in vehicles_with_steps(source) if vehicle.customers]
    timer = VroomTimer(instance, source) if given and source.is_in_force else None
    routes = []
    for type_id, number, vehicle in given:
        customers = [customer for customer in vehicle.customers if customer not in source.off_the_map]
        if timer and customers:
            timed = timer.serving(type_id, number, customers)
            if timed is None or timed.violations:
                raise InputError(
                    f"vehicle {vehicle.id}: its steps are no valid route to start from, since it {fault_of(timed)}; "
                    "options.c lists all violations"
                )
        routes.append(Route(vehicle_type=type_id, vehicle=number, visits=[Visit(customer) for customer in customers]))
    return Plan(routes=routes) if routes else None


def in_plan_mode(instance: Instance, run: Run) -> Plan:
    """The given routes at the times that violate least, with the rules that they break."""
    assert instance._vroom
    timed = [route for route in VroomTimer(instance, instance._vroom).in_plan_mode() if route.customers]
    plan = check(instance, Plan(routes=list(map(_stated, timed))))
    # A check gives a break that a plan leaves out its place, but these steps were meant to be complete.
    missing = [
        Violation(rule="break", message=f"route {position} has a break that is not in its steps", route=position)
        for position, route in enumerate(timed, 1)
        if any(broken["cause"] == "MissingBreak" for broken in route.violations)
    ]
    return replace(
        plan,
        feasible=plan.feasible and not missing,
        violations=[*plan.violations, *missing],
        skipped=[replace(entry, reason="it is in no vehicle's steps", proven=True) for entry in plan.skipped],
        algorithm="auto",
        seconds=run.seconds,
    )


def timed_by_vroom_rules(instance: Instance, plan: Plan, purpose: str) -> Plan:
    """A plan that was searched for by our own model, where a short route may skip a break, with every break taken."""
    assert instance._vroom
    timer, routes = VroomTimer(instance, instance._vroom), []
    for route in plan.routes:
        timed = timer.serving(route.vehicle_type, route.vehicle, [visit.customer for visit in route.visits])
        if timed is None or timed.violations:
            raise InputError(f"{purpose} cannot keep VROOM's rules here: route {route.number} {fault_of(timed)}")
        routes.append(_stated(timed))
    checked = check(instance, Plan(routes=routes))
    # The cheapest plan's days are no fair comparison for ones that further breaks have lengthened.
    has_more_breaks = any(
        len(new.breaks) > len(old.breaks) for new, old in zip(checked.routes, plan.routes, strict=True)
    )
    cheapest = None if has_more_breaks else plan._cheapest
    return replace(plan, instance=instance, routes=checked.routes, cost=checked.cost, _cheapest=cheapest)


def _stated(route: VroomRoute) -> Route:
    visits = [step for step in route.steps if step["kind"] == "visit"]
    break_starts = {step["number"]: step["exact_start"] for step in route.steps if step["kind"] == "break"}
    return Route(
        vehicle_type=route.vehicle_type.id,
        vehicle=route.vehicle_number,
        departure=route.steps[0]["exact_start"],
        visits=[Visit(route.customer_of(step), start=step["exact_start"]) for step in visits],
        breaks=[BreakTaken(number=index + 1, start=start) for index, start in break_starts.items()],
    )
