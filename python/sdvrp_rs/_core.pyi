from collections.abc import Callable, Sequence
from typing import final

import numpy as np
from numpy.typing import NDArray
from typing_extensions import Self

__all__ = [
    "Checked",
    "Problem",
    "__version__",
    "apply_move",
    "check",
    "decode",
    "enumerate_plans",
    "follow",
    "hgvnsa",
    "leg_fuel",
    "list_routes",
    "sample",
    "satisfaction",
    "schedules",
    "search",
    "spacetime",
    "tdpm",
    "try_moves",
    "window_penalty",
]
__version__: str

_Floats = NDArray[np.float64]
_Call = tuple[int, int, int]
_Limits = tuple[float | None, int | None, int, int]
_OnProgress = Callable[[float, int, float, int], object] | None
_Outcome = tuple[
    list[tuple[int, list[_Call], float | None]], list[tuple[float, int, float, int]], int, BaseException | None
]

@final
class Problem:
    def __new__(cls, model: object) -> Self: ...
    def distance_along(self, vehicle: int, nodes: Sequence[int]) -> float: ...
    def route_cost(self, vehicle: int, calls: Sequence[_Call]) -> float | None: ...
    def legs(self, node: int, inbound: bool) -> tuple[_Floats, _Floats]: ...

_Cause = tuple[str, list[float]]

@final
class Checked:
    @property
    def reports(self) -> list[tuple[float, float, float, list[tuple[int, float]], list[list[float]]]]: ...
    @property
    def route_costs(self) -> list[float]: ...
    @property
    def timings(self) -> list[list[float]]: ...
    @property
    def loads(self) -> list[int]: ...
    @property
    def costs(self) -> list[float]: ...
    @property
    def violations(self) -> list[tuple[str, int | None, int | None, int, float, float]]: ...
    @property
    def shortfalls(self) -> list[tuple[int, int, int, bool, int | None]]: ...
    @property
    def reasons(self) -> list[tuple[list[_Cause], list[tuple[int, _Cause]], int | None, bool]]: ...

def follow(
    problem: Problem,
    route: tuple[int, Sequence[_Call], float],
    known: Sequence[tuple[float | None, float | None, bool]],
    breaks: Sequence[float | None],
    rounding: float,
) -> tuple[list[tuple[float, float]], list[float | None]]: ...
def check(
    problem: Problem,
    routes: Sequence[tuple[int, Sequence[_Call], float | None, Sequence[float | None], Sequence[float | None]]],
) -> Checked: ...
def search(
    problem: Problem,
    initial: Sequence[tuple[int, Sequence[_Call]]],
    limits: _Limits,
    on_progress: _OnProgress,
    without: Sequence[str] = ...,
) -> _Outcome: ...
def hgvnsa(
    problem: Problem,
    settings: object,
    limits: _Limits,
    on_progress: _OnProgress,
) -> _Outcome: ...
def enumerate_plans(
    problem: Problem, ceiling: float, seconds: float | None
) -> tuple[list[tuple[int, list[_Call], float | None]] | None, BaseException | None]: ...
def list_routes(
    problem: Problem, ceiling: float, seconds: float | None
) -> tuple[list[tuple[int, float, list[int]]] | None, BaseException | None]: ...
def decode(
    problem: Problem, settings: object, chromosome: Sequence[int]
) -> tuple[list[tuple[list[_Call], float | None]], float]: ...
def try_moves(
    problem: Problem, settings: object, routes: Sequence[Sequence[_Call]], kind: int, pairs: NDArray[np.uintp]
) -> float: ...
def tdpm(problem: Problem, visits: Sequence[_Call]) -> tuple[float, float] | None: ...
def spacetime(problem: Problem, settings: object) -> _Floats: ...
def apply_move(
    kind: int, routes: Sequence[Sequence[_Call]], a: tuple[int, int], b: tuple[int, int]
) -> list[list[_Call]]: ...
def schedules(settings: object, generation: int, customers: int) -> tuple[int, int]: ...
def sample(fitness: Sequence[float]) -> list[int]: ...
def satisfaction(starts: _Floats, window: Sequence[float]) -> _Floats: ...
def window_penalty(starts: _Floats, window: tuple[float, float], rates: tuple[float, float]) -> _Floats: ...
def leg_fuel(lengths: _Floats, loads: _Floats, empty: float, per_load: float) -> _Floats: ...
