from collections.abc import Callable, Sequence
from typing import TypedDict, final, type_check_only

import numpy as np
from numpy.typing import NDArray
from typing_extensions import Self

__all__ = [
    "Problem",
    "__version__",
    "apply_move",
    "best_places",
    "check",
    "close_day",
    "decode",
    "enumerate_plans",
    "goods_on_board",
    "hgvnsa",
    "leg_fuel",
    "list_routes",
    "objection",
    "outlook",
    "replan",
    "retime",
    "sample",
    "satisfaction",
    "schedules",
    "search",
    "spacetime",
    "split_savings",
    "tdpm",
    "try_moves",
    "usable_cores",
    "vet_reports",
    "vroom_breaks_fit",
    "vroom_route",
    "vroom_route_in_plan_mode",
    "window_penalty",
]
__version__: str

_Floats = NDArray[np.float64]
_Activity = tuple[int, int, int]
_OnProgress = Callable[[float, int, float, int, list[list[int]]], object] | None

# rust/src/python/verdict.rs builds these dicts.
@type_check_only
class _Identity(TypedDict):
    vehicle: int
    vehicle_number: int | None
    route_number: int | None
    is_down: bool
    day: int

@type_check_only
class _Rates(TypedDict):
    fixed_cost: float
    distance_cost: float
    fuel_cost: float
    load_cost: float
    time_cost: float
    driving_cost: float
    service_cost: float
    overtime_after: float | None
    overtime_cost: float

@type_check_only
class _VroomViolation(TypedDict):
    cause: str
    duration: int | None

@type_check_only
class _VroomStep(TypedDict):
    kind: str
    number: int
    arrival: int
    waiting_time: int
    setup: int
    service: int
    duration: int
    distance: int
    load: int
    extra_load: list[float]
    exact_start: float
    violations: list[_VroomViolation]

@type_check_only
class _VroomRoute(TypedDict):
    cost: int
    steps: list[_VroomStep]
    violations: list[_VroomViolation]

@type_check_only
class _Break(TypedDict):
    index: int
    start: float
    end: float

@type_check_only
class _Log(TypedDict):
    who: _Identity
    rates: _Rates
    departure: float
    end: float
    distance: float
    driving: float
    load: int
    extra_load: list[float]
    size: int
    breaks: list[_Break]
    cost: float

@type_check_only
class _Report(TypedDict):
    index: int
    outcome: str | None
    is_retried: bool
    arrival: float | None
    start: float | None
    leave: float | None
    note: str | None
    planned: tuple[int, int]
    planned_start: float | None
    planned_leave: float | None

@type_check_only
class _Overdrawn(TypedDict):
    node: int
    delivery: int
    on_board: int

@type_check_only
class _Vetted(TypedDict):
    passed_over: list[int]
    out_of_reach: list[int]
    overdrawn: list[_Overdrawn]

@type_check_only
class _MarginMiss(TypedDict):
    customer: int
    start: float
    closes: float

@type_check_only
class _Activities(TypedDict):
    node: list[int]
    delivery: list[int]
    pickup: list[int]
    is_reload: list[bool]
    stage: list[str | None]
    is_locked: list[bool]
    receiver: list[int | None]
    distance: list[float]
    driving: list[float]
    arrival: list[float]
    start: list[float]
    leave: list[float]
    early: list[float]
    late: list[float]
    unpreferred: list[float]
    satisfaction: list[float]
    load: list[int]
    extra_loads: list[list[float]]
    reports: list[_Report]

@type_check_only
class _Violation(TypedDict):
    rule: str
    route: int | None
    node: int | None
    detail: int
    day: int
    value: float
    limit: float

@type_check_only
class _Cause(TypedDict):
    name: str
    numbers: list[float]
    vehicle: int | None

@type_check_only
class _Reason(TypedDict):
    about: int | None
    is_proven: bool
    causes: list[_Cause]
    by_type: list[_Cause]

@type_check_only
class _Shortfalls(TypedDict):
    customer: list[int]
    delivery: list[int]
    pickup: list[int]
    is_skipped: list[bool]
    reason: list[int | None]
    reasons: list[_Reason]

@type_check_only
class _Checked(TypedDict):
    now: float | None
    today: int
    margin: float
    margin_misses: list[_MarginMiss]
    routes: list[_Log]
    activities: _Activities
    idle: list[_Identity]
    cost: dict[str, float]
    violations: list[_Violation]
    shortfalls: _Shortfalls

@type_check_only
class _EarlierVisit(TypedDict):
    node: int
    who: _Identity

@type_check_only
class _OffWindow(TypedDict):
    customer: int
    is_late: bool
    start: float
    limit: float

@type_check_only
class _Loss(TypedDict):
    who: _Identity
    open_stops: int

@type_check_only
class _Changes(TypedDict):
    earlier_cost: float
    earlier_visits: list[_EarlierVisit]
    off_window: list[_OffWindow]
    losses: list[_Loss]

@type_check_only
class _Retimed(TypedDict):
    checked: _Checked
    changes: _Changes

@type_check_only
class _Milestone(TypedDict):
    seconds: float
    iteration: int
    cost: float
    unserved: int

@type_check_only
class _Cheapest(TypedDict):
    cost: float
    durations: list[float]

@type_check_only
class _Outcome(TypedDict):
    checked: _Checked
    cheapest: _Cheapest | None
    changes: _Changes | None
    history: list[_Milestone]
    iterations: int
    error: BaseException | None

@type_check_only
class _Enumerated(TypedDict):
    is_settled: bool
    cheaper: _Checked | None
    error: BaseException | None

@final
class Problem:
    def __new__(cls, model: object) -> Self: ...
    def legs(self, node: int, inbound: bool) -> tuple[_Floats, _Floats]: ...

def vroom_breaks_fit(breaks: Sequence[object], opens: float, closes: float) -> bool: ...
def vroom_route(problem: Problem, vehicle: int, tariff: object, customers: Sequence[int]) -> _VroomRoute | None: ...
def vroom_route_in_plan_mode(
    problem: Problem, vehicle: int, tariff: object, steps: Sequence[object]
) -> _VroomRoute | None: ...
def usable_cores() -> int: ...
def check(problem: Problem, plan: object) -> _Checked: ...
def retime(problem: Problem, plan: object) -> _Retimed: ...
def close_day(problem: Problem, plan: object, now: float | None, today: int) -> _Checked: ...
def vet_reports(problem: Problem, plan: object, now: float | None, today: int) -> list[_Vetted]: ...
def outlook(problem: Problem, plan: object, now: float | None) -> _Checked: ...
def objection(problem: Problem, before: object, after: object, is_edit: bool) -> tuple[str, int, int] | None: ...
def goods_on_board(problem: Problem, plan: object) -> list[list[int]]: ...
def best_places(
    problem: Problem, before: object, after: object, visits: Sequence[_Activity]
) -> list[list[_Activity]]: ...
def split_savings(problem: Problem, plan: object) -> dict[int, float]: ...
def search(problem: Problem, limits: object, on_progress: _OnProgress, without: Sequence[str] = ...) -> _Outcome: ...
def replan(
    problem: Problem, limits: object, on_progress: _OnProgress, earlier: object, request: object
) -> _Outcome: ...
def hgvnsa(problem: Problem, limits: object, on_progress: _OnProgress, settings: object) -> _Outcome: ...
def enumerate_plans(problem: Problem, ceiling: float, seconds: float | None) -> _Enumerated: ...
def list_routes(
    problem: Problem, ceiling: float, seconds: float | None
) -> tuple[list[tuple[int, float, list[int]]] | None, BaseException | None]: ...
def decode(
    problem: Problem, settings: object, chromosome: Sequence[int]
) -> tuple[list[tuple[list[_Activity], float | None]], float]: ...
def try_moves(
    problem: Problem, settings: object, routes: Sequence[Sequence[_Activity]], kind: int, pairs: NDArray[np.uintp]
) -> float: ...
def tdpm(problem: Problem, visits: Sequence[_Activity]) -> tuple[float, float] | None: ...
def spacetime(problem: Problem, settings: object) -> _Floats: ...
def apply_move(
    kind: int, routes: Sequence[Sequence[_Activity]], a: tuple[int, int], b: tuple[int, int]
) -> list[list[_Activity]]: ...
def schedules(settings: object, generation: int, customers: int) -> tuple[int, int]: ...
def sample(fitness: Sequence[float]) -> list[int]: ...
def satisfaction(starts: _Floats, window: Sequence[float]) -> _Floats: ...
def window_penalty(starts: _Floats, window: tuple[float, float], rates: tuple[float, float]) -> _Floats: ...
def leg_fuel(lengths: _Floats, loads: _Floats, empty: float, per_load: float) -> _Floats: ...
