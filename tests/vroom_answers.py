"""Holds an answer in VROOM's JSON to its problem and to VROOM's own answer, without the product's help."""

import math
from itertools import pairwise

_ANY_TIME = [[0, 2**32 - 1]]
_TASK_TYPES = ("job", "pickup", "delivery")


def faults_of(problem, answer):
    """All that is wrong with an answer that claims to violate nothing."""
    tasks = _tasks_of(problem)
    listed = [(step["type"], step["id"]) for route in answer["routes"] for step in _visits(route)]
    listed += [(entry["type"], entry["id"]) for entry in answer["unassigned"]]
    faults = [] if sorted(listed) == sorted(tasks) else ["some task is missing, or is there twice"]
    if answer["summary"]["violations"]:
        faults.append("it lists violations")
    for route, vehicle in zip(answer["routes"], vehicles_of(problem, answer), strict=True):
        faults += [f"vehicle {route['vehicle']}: {fault}" for fault in _route_faults(problem, vehicle, route)]
    return faults


def vehicles_of(problem, answer):
    """For each route, its vehicle. Routes are in the order of the vehicles, which settles those that share an id."""

    def best_match(routes, vehicles):
        if not routes:
            return 0, []
        matches = [(math.inf, [])]
        for position, vehicle in enumerate(vehicles):
            if vehicle["id"] == routes[0]["vehicle"]:
                later_faults, later = best_match(routes[1:], vehicles[position + 1 :])
                faults = len(list(_route_faults(problem, vehicle, routes[0]))) + later_faults
                matches.append((faults, [vehicle, *later]))
        return min(matches, key=lambda match: match[0])

    return best_match(answer["routes"], problem["vehicles"])[1]


def merit(problem, answer):
    """In VROOM's order; less is better. The cost is exact, since rounding moves a route's by a unit or two."""
    tasks, summary = _tasks_of(problem), answer["summary"]
    routes = zip(answer["routes"], vehicles_of(problem, answer), strict=True)
    cost = sum(_exact_cost(problem, vehicle, tasks, route) for route, vehicle in routes)
    return -summary["priority"], summary["unassigned"], round(cost, 1)


def missed_seconds(answer):
    return sum(violation.get("duration", 0) for violation in answer["summary"]["violations"])


def step_figures(answer):
    """For each route: its cost, its violations, and what each step states. pyvroom's answers have no distances."""

    def violations(entry):
        return {violation["cause"]: violation.get("duration") for violation in entry["violations"]}

    names = ("type", "id", "arrival", "waiting_time", "setup", "service", "duration", "load", "location_index")
    return [
        (route["cost"], violations(route), [(*map(step.get, names), violations(step)) for step in route["steps"]])
        for route in answer["routes"]
    ]


def _exact_cost(problem, vehicle, tasks, route):
    matrices, costs = problem["matrices"][vehicle.get("profile", "car")], vehicle.get("costs", {})
    visited = [tasks[step["type"], step["id"]]["location_index"] for step in _visits(route)]
    path = [index for index in (vehicle.get("start_index"), *visited, vehicle.get("end_index")) if index is not None]

    def along(name):
        return sum(matrices[name][a][b] for a, b in pairwise(path)) if name in matrices else 0

    driving = along("durations") * _pace(vehicle, is_rounded=_has_windows_or_breaks(problem))
    travel = driving * costs.get("per_hour", 3600) / 3600 + along("distances") * costs.get("per_km", 0) / 1000
    at_tasks = (route["setup"] + route["service"]) * costs.get("per_task_hour", 0) / 3600
    return costs.get("fixed", 0) + (along("costs") if "costs" in matrices else travel) + at_tasks


def _pace(vehicle, is_rounded=True):
    pace = 1 / vehicle.get("speed_factor", 1)
    return math.floor(100 * pace + 0.5) / 100 if is_rounded else pace


def _has_windows_or_breaks(problem):
    has_shifts = any("time_window" in vehicle or vehicle.get("breaks") for vehicle in problem["vehicles"])
    return has_shifts or any("time_windows" in task for task in _tasks_of(problem).values())


def _visits(route):
    return [step for step in route["steps"] if step["type"] in _TASK_TYPES]


def _tasks_of(problem):
    """By type and id, each with what it takes off the vehicle and puts on."""
    tasks = {("job", job["id"]): job for job in problem.get("jobs", ())}
    for shipment in problem.get("shipments", ()):
        shared = {"skills": shipment.get("skills", [])}
        tasks["pickup", shipment["pickup"]["id"]] = shipment["pickup"] | shared | {"pickup": shipment.get("amount")}
        tasks["delivery", shipment["delivery"]["id"]] = (
            shipment["delivery"] | shared | {"delivery": shipment.get("amount")}
        )
    return tasks


def _route_faults(problem, vehicle, route):
    tasks, breaks = _tasks_of(problem), {("break", each["id"]): each for each in vehicle.get("breaks", ())}
    if [("break", step["id"]) for step in route["steps"] if step["type"] == "break"] != list(breaks):
        yield "its breaks are not those of its list, in order"
        return
    yield from _time_faults(vehicle, tasks | breaks, route["steps"])
    yield from _load_faults(vehicle, tasks, route)
    yield from _leg_faults(problem["matrices"][vehicle.get("profile", "car")], vehicle, tasks, route)
    # Each step's time is cut to whole seconds, and the costs of driving and of tasks to whole units.
    rounding = 2 + len(route["steps"]) * vehicle.get("costs", {}).get("per_hour", 3600) / 3600
    if abs(route["cost"] - _exact_cost(problem, vehicle, tasks, route)) > rounding:
        yield f"it does not cost {route['cost']}"
    served = [(step["type"], step["id"]) for step in _visits(route)]
    for shipment in problem.get("shipments", ()):
        ends = [("pickup", shipment["pickup"]["id"]), ("delivery", shipment["delivery"]["id"])]
        if [each for each in served if each in ends] not in ([], ends):
            yield f"{ends} are not both served, in order"
    if any(not set(tasks[each].get("skills", ())) <= set(vehicle.get("skills", ())) for each in served):
        yield "it lacks a skill"
    if len(served) > vehicle.get("max_tasks", math.inf):
        yield "it has too many tasks"


def _time_faults(vehicle, entries, steps):
    shift = vehicle.get("time_window", _ANY_TIME[0])
    clock, driven = steps[0]["arrival"], 0
    if clock < shift[0]:
        yield "it leaves too soon"
    for step in steps:
        name = (step["type"], step.get("id"))
        clock, driven = clock + step["duration"] - driven, step["duration"]
        if step["type"] == "break" and step["service"] != entries[name].get("service", 0):
            yield f"{name} has another length"
        if step["arrival"] != clock:
            yield f"{name} is reached at {clock}, not at {step['arrival']}"
        still_open = [window for window in entries.get(name, {}).get("time_windows", _ANY_TIME) if clock <= window[1]]
        if not still_open:
            yield f"{name} is reached too late"
        elif step["waiting_time"] != max(still_open[0][0] - clock, 0):
            yield f"{name} does not start as soon as a window allows"
        clock += step["waiting_time"] + step["setup"] + step["service"]
    if clock > shift[1]:
        yield "it ends too late"


def _load_faults(vehicle, tasks, route):
    for measure, capacity in enumerate(vehicle.get("capacity", ())):

        def moved(step, kind, measure=measure):
            amounts = tasks.get((step["type"], step.get("id")), {}).get(kind)
            return amounts[measure] if amounts else 0

        load = sum(moved(step, "delivery") for step in route["steps"] if step["type"] == "job")
        for step in route["steps"]:
            load += moved(step, "pickup") - moved(step, "delivery")
            if step["load"][measure] != load or load > capacity:
                yield f"it carries {load} of {capacity}, and says {step['load'][measure]}"


def _leg_faults(matrices, vehicle, tasks, route):
    """A leg's shown driving may differ from the true one by the hundredths that are cut off at each of its steps."""
    pace = _pace(vehicle)
    here, driven, driving, distance = vehicle.get("start_index"), 0, 0, 0
    for step in (*_visits(route), route["steps"][-1]):
        task = tasks.get((step["type"], step.get("id")), {"location_index": vehicle.get("end_index")})
        there = task["location_index"]
        is_leg = here is not None and there is not None
        seconds = pace * matrices["durations"][here][there] if is_leg else 0
        if abs(step["duration"] - driven - seconds) >= 1:
            yield f"the leg to {step['type']} takes {seconds}"
        driving += seconds
        distance += matrices["distances"][here][there] if is_leg and "distances" in matrices else 0
        service = task.get("service_per_type", {}).get(vehicle.get("type"), task.get("service", 0))
        setup = task.get("setup_per_type", {}).get(vehicle.get("type"), task.get("setup", 0))
        if (step["service"], step["setup"]) != (service, 0 if here == there else setup):
            yield f"{step['type']} has the wrong service or setup"
        here, driven = there, step["duration"]
    if route.get("distance", 0) != distance or distance > vehicle.get("max_distance", math.inf):
        yield f"it drives {distance} m"
    if driving > vehicle.get("max_travel_time", math.inf) + 1e-6:
        yield f"it drives for {driving} s"
