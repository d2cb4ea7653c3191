"""Small and random problems in VROOM's JSON, and VROOM's own verdict on an answer."""

import json
import math
import random

HOUR = 3600
VAN = {"id": 1, "start_index": 0, "end_index": 0}
SECONDS = [[0, 100, 200], [100, 0, 100], [200, 100, 0]]


def on_three_places(*jobs, van=None, **parts):
    """Job n is at index 1, unless it says otherwise."""
    jobs = [{"id": number, "location_index": 1} | job for number, job in enumerate(jobs, 1)]
    return {"vehicles": [VAN | (van or {})], "jobs": jobs, "matrices": {"car": {"durations": SECONDS}}} | parts


def steps_of(answer, *names):
    """Those figures of each step of the first route."""
    return [tuple(step[name] for name in names) for step in answer["routes"][0]["steps"]]


def random_problem(seed, tasks, is_tight=None):
    """Each seed draws which features there are. A tight problem has too few vehicles for its tasks."""
    rng = random.Random(seed)
    features = "windows breaks setup shipments skills priority distances speeds limits open depots costs pickups"
    has = {feature for feature in features.split() if rng.random() < 0.5}
    is_tight = rng.random() < 0.3 if is_tight is None else is_tight
    measures, zero = rng.choice([0, 1, 1, 2]), rng.choice([0, 0, 1_800_000_000]) + 8 * HOUR
    towns = [(rng.uniform(0, 30), rng.uniform(0, 30)) for _ in range(5)]
    points = [[rng.gauss(axis, 4) for axis in rng.choice(towns)] for _ in range(3 + tasks * 4 // 5)]
    metres = [[round(1000 * math.dist(a, b) * rng.uniform(1.2, 1.4)) for b in points] for a in points]
    matrices = {"durations": [[round(length / rng.uniform(10, 13)) for length in row] for row in metres]}

    def given(feature, chance=1.0, **fields):
        return fields if feature in has and rng.random() < chance else {}

    def amount():
        return [rng.randint(0, 6) for _ in range(measures)]

    def step(number, from_hour=0):
        first = zero + round(rng.uniform(from_hour, from_hour + 3) * HOUR)
        windows = [[first, first + 2 * HOUR], [first + 4 * HOUR, first + 5 * HOUR]][: rng.choice([1, 1, 2])]
        place = {"id": number, "location_index": rng.randrange(3, len(points)), "service": rng.choice([0, 120, 300])}
        return place | given("setup", setup=180) | given("windows", 0.7, time_windows=windows)

    def terms():
        return given("skills", 0.2, skills=[1]) | given("priority", 0.5, priority=rng.choice([1, 3, 10, 100]))

    def vehicle_kind(number):
        home, lunch = number % 3 * ("depots" in has), [zero + 3 * HOUR, zero + 5 * HOUR]
        ends = {"start_index": home, "end_index": home}
        if "open" in has:
            ends = rng.choice([ends, {"start_index": home}, {"end_index": home}, {**ends, "end_index": 2}])
        costs = {"fixed": rng.choice([0, 3000]), "per_hour": rng.choice([2500, 3600, 5000])}
        return (
            ends
            | {"capacity": [rng.choice([30, 50]) for _ in range(measures)], "time_window": [zero, zero + 9 * HOUR]}
            | given("skills", 1 - number / 2, skills=[1])
            | given("breaks", breaks=[{"id": 1, "time_windows": [lunch], "service": 1800}])
            | given("speeds", speed_factor=rng.choice([0.7, 1, 1.3]))
            | given("limits", max_tasks=rng.choice([12, 20]), max_travel_time=3 * HOUR)
            | given("costs", costs=costs | given("distances", per_km=rng.choice([0, 35])))
            | (given("limits", max_distance=150_000) if "distances" in has else {})
        )

    kinds, pairs = [vehicle_kind(number) for number in range(rng.randint(1, 3))], tasks // 6 * ("shipments" in has)
    fleet = max(tasks // (25 if is_tight else 7), 1)
    return {
        "vehicles": [{"id": 10 + number} | kinds[number % len(kinds)] for number in range(fleet)],
        "jobs": [
            step(number) | terms() | {"delivery": amount()} | given("pickups", 0.3, pickup=amount())
            for number in range(tasks - 2 * pairs)
        ],
        "shipments": [
            {"pickup": step(number), "delivery": step(number, 2), "amount": amount()} | terms()
            for number in range(pairs)
        ],
        "matrices": {"car": matrices | given("distances", distances=metres)},
    }


def for_pyvroom(problem, path):
    import vroom

    path.write_text(json.dumps(problem))
    return vroom.Input.from_json(path)


def with_distinct_ids(problem):
    """The ids of vehicles have no effect on VROOM's search, and with these its routes can be told apart."""
    return problem | {"vehicles": [vehicle | {"id": number} for number, vehicle in enumerate(problem["vehicles"])]}


def solved_by_vroom(problem, path):
    """At its highest effort, on one thread."""
    return for_pyvroom(problem, path).solve(exploration_level=5, nb_threads=1).to_dict()


def checked_by_vroom(problem, answer, path):
    """VROOM's plan mode, which times and prices the answer's steps and lists what they violate."""
    steps = {
        route["vehicle"]: [{name: step[name] for name in ("type", "id") if name in step} for step in route["steps"]]
        for route in answer["routes"]
    }
    vehicles = [vehicle | {"steps": steps.get(vehicle["id"], [])} for vehicle in problem["vehicles"]]
    return for_pyvroom(problem | {"vehicles": vehicles}, path).check().to_dict()
