"""What a problem in VROOM's JSON says beyond its instance: rules that our model lacks, and what its answer repeats."""

from __future__ import annotations

from typing import Any, NamedTuple

from .._base.errors import InputError
from .travel import Matrix

METRES_A_KM = 1000
SECONDS_AN_HOUR = 3600
SUFFIX = ".vroom.json"


class Place(NamedTuple):
    row: int | None
    """Its index in the matrices."""
    location: tuple[float, float] | None
    """Longitude and latitude."""


class Task(NamedTuple):
    """A job, or one end of a shipment."""

    type: str
    id: int
    description: str | None
    place: Place
    priority: int
    delivery: list[int]
    pickup: list[int]


class Break(NamedTuple):
    id: int
    description: str | None
    duration: int
    windows: tuple[tuple[int, int], ...]


class Step(NamedTuple):
    """One of a vehicle's `steps`."""

    kind: str
    """start, visit, break or end."""
    customer: str = ""
    break_index: int = 0
    after: int | None = None
    before: int | None = None
    """Plan mode's hard limits on its start."""


class Vehicle(NamedTuple):
    position: int
    """In the problem's list, since two may share an id."""
    id: int
    description: str | None
    start: Place | None
    end: Place | None
    breaks: list[Break]
    """In the order in which they are taken."""
    steps: list[Step]
    """From the start to the end; empty if it has none."""

    @property
    def customers(self) -> list[str]:
        return [step.customer for step in self.steps if step.kind == "visit"]


class Tariff(NamedTuple):
    """See rust/src/vroom/cost.rs."""

    fixed: int
    per_hour: int
    per_km: int
    per_task_hour: int
    speed_factor: float
    has_cost_matrix: bool = False
    prices_shown_times: bool = False


class Kind(NamedTuple):
    """The vehicles that share one of the instance's types."""

    vehicles: list[Vehicle]
    tariff: Tariff
    max_true_km: float | None
    """Its max_distance, where costs stand in for the instance's distances."""


class Options(NamedTuple):
    """Those of vroom-express that have an effect here."""

    wants_geometry: bool = False
    is_plan_mode: bool = False
    effort: int | None = None
    seconds: float | None = None


class Source(NamedTuple):
    tasks: dict[str, Task]
    """By customer id."""
    kinds: dict[str, Kind]
    """By the id of their type."""
    measures: list[str]
    """The names of the amounts, of which the first is the main measure."""
    has_distances: bool
    options: Options
    true_km: dict[str, Matrix]
    """By profile, where costs stand in for the instance's distances."""
    addresses: dict[str, int]
    """By stop, a number for its place. They are needed only where a leg from a place to itself has a length."""
    off_the_map: dict[str, str]
    """By customer id, the reason why no road reaches it."""
    records: tuple[Any, ...]
    """The instance's depots, vehicle types, customers, costs and rules as they were read."""
    beyond_our_model: str | None
    """The first thing, if any, that the instance's own fields cannot say."""
    is_in_force: bool = True
    """Whether routes are planned by these rules, or else by the instance's own fields alone."""

    def require_own_fields_to_suffice(self, purpose: str) -> None:
        if self.beyond_our_model:
            raise InputError(
                f"{purpose} needs a problem that our own model can hold, and this one has {self.beyond_our_model}"
            )

    def set_aside(self, purpose: str) -> Source:
        """For a `purpose` that VROOM's rules do not cover, such as planning again during the day."""
        self.require_own_fields_to_suffice(purpose)
        return self._replace(is_in_force=False)
