"""A plan and its parts. In a plan read from a file, what the file does not state is None."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

from .._model.instance import Instance
from .listed import Listing

if TYPE_CHECKING:
    from matplotlib.figure import Figure


MaybeNone = Any
"""Marks a field that is None only in a plan that was read and not yet checked, so type checkers ask for no test."""


@dataclass(frozen=True, slots=True)
class Visit:
    """A call at a customer. Amounts and times are in the instance's units; clock times are minutes after midnight.

    Attributes:
        customer: The customer's id.
        delivery, pickup: The amounts that this visit moves.
        arrival, start, leave: When the vehicle comes, and when service begins and ends.
        load: The amount on board on leaving.
        satisfaction: From 0 to 1, which it is within the preferred window.
        extra_load: The amount on board on leaving, in each further measure; None if there are none.
    """

    customer: str
    delivery: float | MaybeNone = None
    pickup: float | MaybeNone = None
    _: KW_ONLY
    arrival: float | MaybeNone = None
    start: float | MaybeNone = None
    leave: float | MaybeNone = None
    load: float | MaybeNone = None
    satisfaction: float | MaybeNone = None
    extra_load: Mapping[str, float] | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Reload:
    """A call at a depot between two trips.

    Attributes:
        after: How many of the route's visits come before it.
        depot: The depot's id. By default, the first that the vehicle may use.
        arrival, start, leave: Times, as in `Visit`.
        extra_load: The amount on board on leaving, in each further measure.
    """

    after: int
    depot: str | MaybeNone = None
    arrival: float | MaybeNone = None
    start: float | MaybeNone = None
    leave: float | MaybeNone = None
    extra_load: Mapping[str, float] | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class BreakTaken:
    """A break of the route's vehicle type.

    Attributes:
        number: Its place in the type's `breaks`, from 1.
        start: The time at which it begins.
    """

    number: int
    start: float | MaybeNone = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Route:
    """One vehicle's day.

    Attributes:
        vehicle_type: The type's id.
        vehicle: Its number within that type, from 1.
        departure, end: The times at which it leaves and finishes.
        distance: Its length; kilometres with lat and lon.
        extra_load: The amount that it leaves with, in each further measure.
        reloads, breaks, visits: Each in order, over all its trips.
    """

    vehicle_type: str | MaybeNone = None
    vehicle: int | MaybeNone = field(default=None, compare=False)
    departure: float | MaybeNone = None
    end: float | MaybeNone = None
    distance: float | MaybeNone = None
    extra_load: Mapping[str, float] | None = None
    reloads: Sequence[Reload] = ()
    breaks: Sequence[BreakTaken] = ()
    visits: Sequence[Visit] = ()

    def __post_init__(self) -> None:
        for name in ("reloads", "breaks", "visits"):
            object.__setattr__(self, name, tuple(getattr(self, name)))


def activities_of(route: Route) -> list[Visit | Reload]:
    """Its visits and reloads, in order."""
    activities: list[Visit | Reload] = list(route.visits)
    for reload in sorted(route.reloads, key=lambda reload: reload.after)[::-1]:
        activities.insert(reload.after, reload)
    return activities


@dataclass(frozen=True, slots=True, kw_only=True)
class Cost:
    """A plan's cost, in the instance's money.

    Attributes:
        total: The sum of the others.
        fixed, visit: For dispatching vehicles, and for making visits.
        distance, fuel, time: For driving, for the fuel that it burns, and for the routes' durations.
        early, late: For starts outside preferred windows.
        skipped: For optional customers that are left out.
    """

    total: float = 0.0
    fixed: float = 0.0
    visit: float = 0.0
    distance: float = 0.0
    fuel: float = 0.0
    time: float = 0.0
    early: float = 0.0
    late: float = 0.0
    skipped: float = 0.0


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
        route, customer: The route's number, from 1, and the customer's id, where it concerns one.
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
    now: float | None
    lines: tuple[str, ...]


@dataclass(frozen=True, kw_only=True, repr=False)
class Plan:
    """Routes, their cost, and what they leave out. How a plan was found plays no part in comparing it.

    Attributes:
        routes: One for each vehicle in use.
        feasible: Whether it serves all required demand and breaks no rule.
        cost: The total and its components.
        unserved, skipped: Required customers that it leaves short, and optional ones that it leaves out.
        violations: The rules that it breaks.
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

    def __post_init__(self) -> None:
        for name in ("routes", "unserved", "skipped", "violations", "history"):
            object.__setattr__(self, name, tuple(getattr(self, name)))

    @property
    def gap(self) -> float | None:
        """How far the cost may be above the optimum, as a share of the cost, where there is a `bound`."""
        if self.bound is None or not self.feasible:
            return None
        return max(1 - self.bound / self.cost.total, 0.0) if self.cost.total else 0.0

    def __repr__(self) -> str:
        return f"<Plan: {len(self.routes)} routes, cost {self.cost.total:.10g}, feasible={self.feasible}>"

    def __str__(self) -> str:
        from .._writers.summary import summary

        return summary(self) if self.instance else repr(self)

    def _repr_html_(self) -> str | None:
        from .._writers.report import notebook_view

        return notebook_view(self) if self.instance else None

    def write(self, path: str | os.PathLike[str]) -> None:
        """Writes the plan atomically, by extension: .json .sol .csv .xlsx .html .geojson .png .svg"""
        from .._writers import write_plan

        write_plan(self, path)

    def to_records(self) -> list[dict[str, Any]]:
        """One dict a visit, for `pandas.DataFrame` or `polars.DataFrame`. `check` and `initial` take them back."""
        from .._writers.view import records

        return records(self)

    def plot(self) -> Figure:
        """The routes as a Matplotlib figure. Needs the `plot` extra."""
        from .._writers.plot import figure

        return figure(self)
