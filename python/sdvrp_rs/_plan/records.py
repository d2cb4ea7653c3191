"""A plan, with its cost and what it leaves out."""

from __future__ import annotations

import math
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

from .._base import formats
from .._model.field_types import UsualFloat
from .._model.frames import Frame
from .._model.instance import Instance
from .listed import Listing
from .route import Route

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FORMAT = "sdvrp-plan"


@dataclass(frozen=True, slots=True, kw_only=True)
class Cost:
    """A plan's cost, in the instance's money.

    Attributes:
        total: The sum of the others.
        fixed, visit: For dispatching vehicles, and for making visits, the time at them included.
        distance, fuel, time: For driving, for the fuel that it burns, and for the routes' durations.
        driving, overtime: For time at the wheel, and for working beyond the usual hours.
        early, late: For starts outside preferred windows.
        skipped: For optional customers that are left out.
        unpreferred: For visits by vehicles that their customers do not prefer.
    """

    total: float = 0.0
    fixed: float = 0.0
    visit: float = 0.0
    distance: float = 0.0
    fuel: float = 0.0
    time: float = 0.0
    driving: float = 0.0
    overtime: float = 0.0
    early: float = 0.0
    late: float = 0.0
    skipped: float = 0.0
    unpreferred: float = 0.0


@dataclass(frozen=True, slots=True, kw_only=True)
class Unserved:
    """A customer that is left short.

    Attributes:
        customer: Its id.
        delivery, pickup: The amounts that it has left.
        reason: Why, in words.
        proven: Whether the reason is certain. If not, a longer search might still serve it.
    """

    customer: str
    delivery: float = 0.0
    pickup: float = 0.0
    reason: str = ""
    proven: bool = False


@dataclass(frozen=True, slots=True, kw_only=True)
class Violation:
    """A broken rule.

    Attributes:
        rule: A short name, such as "capacity" or "window".
        message: What is wrong, in words.
        route, customer: The route's place in `Plan.routes`, from 1, and the customer's id, if it concerns one.
    """

    rule: str
    message: str
    route: int | None = None
    customer: str | None = None

    def __str__(self) -> str:
        return self.message


class Progress(NamedTuple):
    """The best plan at some moment of a search.

    Attributes:
        seconds, iteration: Wall seconds and steps since the search began.
        cost, unserved: The plan's total cost, and how many required customers it leaves short.
    """

    seconds: float
    iteration: int
    cost: float
    unserved: int


class Changes(NamedTuple):
    """How a plan differs from the one that it went on from."""

    earlier_cost: float
    lines: tuple[str, ...]


class Cheapest(NamedTuple):
    """The plan that a more even one was chosen over."""

    cost: float
    durations: tuple[float, ...]


@dataclass(frozen=True, kw_only=True, repr=False)
class Plan:
    """Routes, their cost, and what they leave out. How a plan was found plays no part in comparing it.

    Attributes:
        routes: One for each vehicle in use.
        feasible: Whether it serves all required demand and breaks no rule.
        cost: The total and its components.
        unserved, skipped: Required customers that it leaves short, and optional ones that it leaves out.
        violations: The rules that it breaks.
        now: The time at which it was planned again, if it was. What lies before that is its past.
        days, today: The days of its instance, if that has any, and the one on which `now` lies.
        date, time_zone: Those of its instance, which fix minute zero for the plans that go on from this one.
        margin: How long before its window closes each visit was planned to start. Later plans and checks keep it.
        short_of_margin: The ids of the customers that are served in time, but with less than that to spare.
        idle: Vehicles that are down or that an earlier plan used, each as a `Route` with no stop.
        optimal, bound: From the exact solver: whether no plan is cheaper, and a cost that no complete plan is below.
        history: The best plan's cost as the search went on.
        algorithm, iterations, seconds: What found it, in how many steps and wall seconds.
        instance: The one that it was priced for; None if it was only read.
    """

    routes: Sequence[Route]
    feasible: bool = False
    cost: Cost = field(default_factory=Cost)
    unserved: Sequence[Unserved] = ()
    skipped: Sequence[Unserved] = ()
    violations: Sequence[Violation] = ()
    now: float | None = field(default=None, compare=False)
    days: Sequence[str] = field(default=(), compare=False)
    today: str | None = field(default=None, compare=False)
    date: str | None = field(default=None, compare=False)
    time_zone: str | None = field(default=None, compare=False)
    margin: float = field(default=0.0, compare=False)
    short_of_margin: Sequence[str] = field(default=(), compare=False)
    idle: Sequence[Route] = field(default=(), compare=False)
    optimal: bool = field(default=False, compare=False)
    bound: float | None = field(default=None, compare=False)
    history: Sequence[Progress] = field(default=(), compare=False)
    algorithm: str | None = field(default=None, compare=False)
    iterations: int = field(default=0, compare=False)
    seconds: float = field(default=0.0, compare=False)
    instance: Instance | None = field(default=None, compare=False)
    _vehicle_numbers: tuple[int, ...] | None = field(default=None, compare=False)
    """Set for a .sol file, whose customers are node numbers and whose routes are numbered by vehicle."""
    _listing: Listing | None = field(default=None, compare=False)
    """Set for a stop list."""
    _route_costs: tuple[float, ...] = field(default=(), compare=False)
    _changes: Changes | None = field(default=None, compare=False)
    """Set for a plan that went on from another."""
    _cheapest: Cheapest | None = field(default=None, compare=False)
    """Set for a plan that was balanced."""
    _margin_misses: tuple[str, ...] = field(default=(), compare=False)
    """A line for each visit that is short of the margin."""

    def __post_init__(self) -> None:
        for name in ("routes", "unserved", "skipped", "violations", "idle", "history", "short_of_margin", "days"):
            object.__setattr__(self, name, tuple(getattr(self, name)))

    @property
    def distance(self) -> UsualFloat:
        """The length of all routes. It is None for a plan that does not state them and has not been checked."""
        distances = [route.distance for route in self.routes]
        return None if None in distances else math.fsum(distances)

    @property
    def satisfaction(self) -> UsualFloat:
        """The mean over the visits that did not fail, from 0 to 1, and 1 without any. It is None as `distance` is."""
        shares = [visit.satisfaction for route in self.routes for visit in route.visits if visit.outcome != "failed"]
        if None in shares:
            return None
        return math.fsum(shares) / len(shares) if shares else 1.0

    @property
    def gap(self) -> float | None:
        """How far the cost may be above the optimum, as a share of the cost, where there is a `bound`."""
        if self.bound is None or not self.feasible:
            return None
        return max(1 - self.bound / self.cost.total, 0.0) if self.cost.total else 0.0

    def __repr__(self) -> str:
        return f"<Plan: {len(self.routes)} routes, cost {self.cost.total:.10g}, feasible={self.feasible}>"

    def __str__(self) -> str:
        return _formats().summary(self) if self.instance else repr(self)

    def _repr_html_(self) -> str | None:
        return _formats().notebook_view(self) if self.instance else None

    def write(self, path: formats.Target, format: str | None = None) -> None:
        """Writes the plan to a path, atomically, or to an open file.

        Args:
            format: One of json, sol, csv, xlsx, html, geojson, png, svg and vroom.json. By default, the extension of
                the file's name, or json for an open file that has none.
        """
        _formats().write(self, path, format)

    def to_dict(self) -> dict[str, Any]:
        """The plan in the shape of its JSON, as plain dicts, lists, text and numbers."""
        return _formats().to_dict(self)

    @staticmethod
    def from_dict(content: Mapping[str, Any]) -> Plan:
        """The plan that a dict in the shape of its JSON states. `check` prices it against an instance."""
        return _formats().from_dict(content)

    def to_records(self) -> list[dict[str, Any]]:
        """One dict a visit, for `pandas.DataFrame` or `polars.DataFrame`. `check` and `initial` take them back."""
        return _formats().to_records(self)

    def to_frame(self) -> Any:
        """The same as a pandas frame, with each visit's place and the `distance` of the leg that leads to it.

        Its `customer` has the ids in the type in which they came. Where the plan has a date, its times are timestamps.
        """
        return _formats().to_frame(self)

    def plot(self) -> Figure:
        """The routes as a Matplotlib figure. Needs the `plot` extra."""
        return _formats().figure(self)


PlanSource = Plan | str | os.PathLike[str] | Mapping[str, Any] | Sequence[Mapping[str, Any]] | Frame
"""A plan, its file, its `to_dict()`, or its `to_records()` as a list or a data frame."""


def now_for(plan: Plan, route: Route) -> float | None:
    """The plan's time as it is for a route: an earlier day is over, and a later one has not begun."""
    if plan.now is None or route.day == plan.today or route.day not in plan.days or plan.today not in plan.days:
        return plan.now
    return math.inf if plan.days.index(route.day) < plan.days.index(plan.today) else None


def as_plan(source: PlanSource) -> Plan:
    return source if isinstance(source, Plan) else _formats().read(source)


def _formats() -> formats.PlanFormats[Plan]:
    return formats.plans
