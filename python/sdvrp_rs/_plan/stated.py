"""A plan as the core reads it. rust/src/record/ documents each field."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from .._model.core_records import Activity
from .._model.units import Model
from .route import Rates


class Identity(NamedTuple):
    vehicle: int
    vehicle_number: int | None = None
    route_number: int | None = None
    is_down: bool = False
    day: int = 0


class Update(NamedTuple):
    start: float | None = None
    leave: float | None = None
    is_observed: bool = False
    arrival: float | None = None


class Report(NamedTuple):
    planned: tuple[int, int]
    is_plan_inferred: bool = False
    outcome: str | None = None
    is_retried: bool = False
    is_withdrawn: bool = False
    arrival: float | None = None
    start: float | None = None
    leave: float | None = None
    note: str | None = None
    planned_start: float | None = None
    planned_leave: float | None = None


class StatedActivity(NamedTuple):
    node: int
    delivery: int
    pickup: int
    is_reload: bool
    start: float | None = None
    is_locked: bool = False
    stage: str | None = None
    receiver: int | None = None
    distance: float | None = None
    driving: float | None = None
    arrival: float | None = None
    leave: float | None = None
    load: int | None = None
    extra_load: list[float] | None = None
    early: float | None = None
    late: float | None = None
    unpreferred: float | None = None
    satisfaction: float | None = None
    update: Update | None = None
    report: Report | None = None


class StatedBreak(NamedTuple):
    index: int | None  # type: ignore[assignment]
    start: float | None
    end: float | None = None


class StatedRoute(NamedTuple):
    who: Identity
    activities: Sequence[StatedActivity] = ()
    departure: float | None = None
    breaks: Sequence[StatedBreak] = ()
    rates: Rates | None = None
    """With the load's rate for a tick."""
    end: float | None = None
    distance: float | None = None
    driving: float | None = None
    load: int | None = None
    extra_load: list[float] | None = None
    rounding: float = 0.0
    reports_every_stop: bool = False
    awaits_reports: bool = False

    @classmethod
    def of(
        cls, model: Model, vehicle: int, activities: Iterable[Activity], departure: float | None = None
    ) -> StatedRoute:
        """A route whose other times are left to be chosen."""
        return cls(Identity(vehicle), [StatedActivity(*at, at[0] < model.depots) for at in activities], departure)

    @property
    def untimed(self) -> list[Activity]:
        return [(at.node, at.delivery, at.pickup) for at in self.activities]


class StatedPlan(NamedTuple):
    routes: Sequence[StatedRoute]
    now: float | None = None
    margin: float = 0.0
    today: int = 0
