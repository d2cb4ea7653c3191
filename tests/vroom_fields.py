"""Small random problems that use every field of VROOM's JSON but a break's max_load. VROOM takes them all."""

import math
import random

HOUR = 3600
_FEATURES = (
    *("windows", "shifts", "breaks", "setup", "shipments", "skills", "priority", "distances", "speeds", "limits"),
    *("open", "depots", "costs", "pickups", "types", "task hours", "cost matrix", "profiles", "namesakes", "diagonal"),
    *("rough", "descriptions"),
)


def any_problem(seed, most_tasks=12):
    return _Draw(seed, most_tasks).problem()


def in_plan_mode(problem, seed):
    """The problem with random steps, most of which violate something. A few have hard limits on their starts."""
    rng = random.Random(f"steps {seed}")
    tasks = [{"type": "job", "id": job["id"]} for job in problem["jobs"]]
    tasks += [{"type": end, "id": both[end]["id"]} for both in problem["shipments"] for end in ("pickup", "delivery")]
    vehicles = [vehicle | {"id": number, "steps": []} for number, vehicle in enumerate(problem["vehicles"])]
    for task in tasks:
        if rng.random() < 0.9:
            rng.choice(vehicles)["steps"].append(task)
    for vehicle in (vehicle for vehicle in vehicles if vehicle["steps"]):
        steps = vehicle["steps"]
        steps += [{"type": "break", "id": each["id"]} for each in vehicle.get("breaks", ()) if rng.random() < 0.85]
        rng.shuffle(steps)
        if "time_window" in vehicle and rng.random() < 0.3:
            time = vehicle["time_window"][0] + rng.randint(2 * HOUR, 6 * HOUR)
            rng.choice(steps)[rng.choice(["service_at", "service_after", "service_before"])] = time
    return problem | {"vehicles": vehicles, "options": {"c": True}}


class _Draw:
    def __init__(self, seed, most_tasks):
        self._rng = rng = random.Random(f"every field {seed}")
        self._features = {feature for feature in _FEATURES if rng.random() < 0.45}
        self._tasks, self._measures = rng.randint(1, most_tasks), rng.choice([0, 1, 1, 2])
        self._morning = rng.choice([0, 0, 1_800_000_000]) + 8 * HOUR
        self._points = [(rng.uniform(0, 30), rng.uniform(0, 30)) for _ in range(4 + self._tasks * 2 // 3)]
        profiles = ["car", "cargo-bike"] if "profiles" in self._features else ["car"]
        self._matrices = {profile: self._profile() for profile in profiles}

    def _given(self, feature, chance=1.0, **fields):
        return fields if feature in self._features and self._rng.random() < chance else {}

    def problem(self):
        rng, pairs = self._rng, self._tasks // 4 if "shipments" in self._features else 0
        vehicles = [self._vehicle(number) for number in range(rng.randint(1, 3))]
        if rng.random() < 0.3:
            vehicles.append(vehicles[0] | {"id": 20})
        jobs = [
            self._task(number) | self._terms() | {"delivery": self._amount()}
            for number in range(self._tasks - 2 * pairs)
        ]
        return {
            "vehicles": vehicles,
            "jobs": [job | self._given("pickups", 0.4, pickup=self._amount()) for job in jobs],
            "shipments": [
                {"pickup": self._task(number), "delivery": self._task(number, 2), "amount": self._amount()}
                | self._terms()
                for number in range(pairs)
            ],
            "matrices": self._matrices,
        }

    def _matrix(self, per_km):
        """A rough one breaks the triangle inequality."""
        spread = (0.5, 2.0) if "rough" in self._features else (1.2, 1.4)
        to_itself = 0.3 if "diagonal" in self._features else 0
        return [
            [round(per_km * (math.dist(a, b) or to_itself) * self._rng.uniform(*spread)) for b in self._points]
            for a in self._points
        ]

    def _profile(self):
        matrices = {"durations": self._matrix(self._rng.choice([60, 90, 150]))}
        matrices |= self._given("distances", distances=self._matrix(1000))
        return matrices | self._given("cost matrix", 0.7, costs=self._matrix(70))

    def _amount(self):
        return [self._rng.randint(0, 6) for _ in range(self._measures)]

    def _terms(self):
        return self._given("skills", 0.3, skills=[1]) | self._given("priority", 0.5, priority=self._rng.randint(0, 100))

    def _task(self, number, from_hour=0):
        rng = self._rng
        opens = self._morning + round(rng.uniform(from_hour, from_hour + 3) * HOUR)
        windows = [[opens, opens + rng.choice([0, HOUR, 2 * HOUR])], [opens + 4 * HOUR, opens + 5 * HOUR]]
        task = {"id": number, "location_index": rng.randrange(len(self._points)), "service": rng.choice([0, 300, 1800])}
        task |= self._given("windows", 0.7, time_windows=windows[: rng.choice([1, 1, 2])])
        task |= self._given("setup", 0.8, setup=rng.choice([60, 600]))
        task |= self._given("types", 0.6, service_per_type={"van": rng.choice([0, 120, 2400]), "crane": 5})
        task |= self._given("types", 0.4, setup_per_type={"lorry": rng.choice([0, 900])})
        return task | self._given("descriptions", description=f"Task {number}")

    def _vehicle(self, number):
        rng, profile = self._rng, self._rng.choice(list(self._matrices))
        home = number if "depots" in self._features else 0
        ends = {"start_index": home, "end_index": home}
        if "open" in self._features:
            ends = rng.choice([ends, {"start_index": home}, {"end_index": home}, ends | {"end_index": 3}])
        costs = {"fixed": rng.choice([0, 3000])}
        if "costs" not in self._matrices[profile]:
            costs["per_hour"] = rng.choice([0, 2500, 3600, 5001])
        costs |= self._given("distances", 0.5, per_km=rng.choice([7, 35]))
        costs = (costs if "costs" in self._features else {}) | self._given("task hours", 0.8, per_task_hour=1750)
        opens = self._morning + rng.choice([0, 0, HOUR])
        vehicle = {"id": 10 if "namesakes" in self._features else 10 + number, "profile": profile, "costs": costs}
        vehicle |= ends | {"capacity": [rng.choice([0, 8, 15, 40, 40]) for _ in range(self._measures)]}
        vehicle |= self._given("shifts", 0.9, time_window=[opens, opens + rng.choice([9, 11]) * HOUR])
        vehicle |= self._given("breaks", 0.9, breaks=self._breaks(opens))
        vehicle |= self._given("skills", 0.6, skills=[1]) | self._given("types", 0.8, type=rng.choice(["van", "lorry"]))
        vehicle |= self._given("speeds", 0.8, speed_factor=rng.choice([0.7, 0.85, 1.3, 3]))
        vehicle |= self._given("limits", 0.5, max_tasks=rng.randint(0, 8))
        vehicle |= self._given("limits", 0.5, max_travel_time=rng.randint(HOUR, 3 * HOUR))
        if "distances" in self._features:
            vehicle |= self._given("limits", 0.6, max_distance=rng.randint(40_000, 120_000))
        return vehicle | self._given("descriptions", description=f"Driver {number}")

    def _breaks(self, shift_start):
        """Up to three, whose windows may be missing, several, apart, touching or overlapping. They fit in order."""
        rng, breaks = self._rng, []
        opens = shift_start + rng.randint(-HOUR // 2, 2 * HOUR)
        for number in range(rng.randint(1, 3)):
            closes = max(opens, shift_start) + rng.choice([HOUR // 2, HOUR, 2 * HOUR])
            windows = [[opens, closes], [closes + HOUR, closes + 2 * HOUR]][: rng.choice([1, 1, 2])]
            breaks.append({"id": number, "service": rng.choice([0, 900, 900]), "time_windows": windows})
            opens = max(closes + rng.choice([-HOUR // 4, 0, 0, HOUR // 4]), opens + 1)
        # VROOM takes those with no window first.
        for each in breaks[: rng.choice([0, 0, 0, 1, 3])]:
            del each["time_windows"]
        return breaks
