"""What passes between the board's database and its workers."""

from __future__ import annotations

import json
import zlib
from collections.abc import Mapping
from typing import Any, NamedTuple

from ..._base.interface import quote
from ..limits import RefusalError

File = tuple[str, bytes]
"""A name, and the content."""


def packed(content: Any) -> bytes:
    return zlib.compress(json.dumps(content, separators=(",", ":")).encode(), level=3)


def unpacked(data: bytes) -> Any:
    return json.loads(zlib.decompress(data))


NOTHING = packed({})


class Call(NamedTuple):
    """A visit, named so that it can be found again in later plans."""

    vehicle: str
    """As TYPE/NUMBER."""
    customer: str
    occurrence: int
    """It tells that vehicle's visits to that customer apart. They count from 0, and each keeps its number."""


def not_on_route(call: Call) -> RefusalError:
    return RefusalError(409, f"{quote(call.customer)} is no longer on this route")


class DriversReport(NamedTuple):
    """How a visit went. An amount that is None is as was asked, or nothing after a failure."""

    time: float | None
    outcome: str = "done"
    delivery: float | None = None
    pickup: float | None = None
    note: str | None = None
    received: float = 0.0
    """When it was stored, in seconds since 1970."""
    is_by_dispatcher: bool = False
    asked_delivery: float | None = None
    asked_pickup: float | None = None
    """What the visit was to move when it was reported. That stands, even if the plan is undone to other amounts."""

    @property
    def has_failed(self) -> bool:
        """Whether or not it is to be tried again."""
        return self.outcome in ("failed", "retry")


Reports = Mapping[Call, DriversReport]


class StoredRoute(NamedTuple):
    """Most changes leave most routes as they are, so each is stored once for all the versions that have it."""

    vehicle: str
    driver: str
    """The name that a link goes by."""
    visits: bytes
    """Packed: the customer and the occurrence of each."""
    content: bytes
    """Packed, as in plan JSON."""

    @property
    def calls(self) -> list[Call]:
        return [Call(self.vehicle, customer, occurrence) for customer, occurrence in unpacked(self.visits)]


class StoredPlan(NamedTuple):
    rest: bytes
    """Packed: its JSON without the routes."""
    routes: tuple[StoredRoute, ...]


class Facts(NamedTuple):
    """What is small about a version, so that it can be read for many days at once."""

    date: str | None = None
    """Like 2026-03-02. For a week, that of its first day."""
    days: int = 0
    """How many it has, if it is a week."""
    follows: str | None = None
    """The id and the stamp of the day whose leftovers it has taken in."""
    departures: Mapping[str, float] = {}
    """By vehicle, those that were set by hand."""
    reports_seen: float = 0.0
    """When the latest report was received that its search has taken in."""
    is_example: bool = False
    """Then it is planned in straight lines, if the server's roads are those of another region."""


class Version(NamedTuple):
    """A day as it stands after one change."""

    label: str
    """What that change was."""
    notes: tuple[str, ...] = ()
    """What the change did to the plan."""
    facts: Facts = Facts()
    amendments: bytes = NOTHING
    inheritance: bytes = NOTHING
    found: bytes = NOTHING
    """These three are packed. `Workday` says what they are."""
    plan: StoredPlan | None = None

    @property
    def routes(self) -> tuple[StoredRoute, ...]:
        return self.plan.routes if self.plan else ()


class Standing(NamedTuple):
    """What is true of a day whatever its version."""

    id: str = ""
    is_remembered: bool = False
    """Whether it takes part in what is kept from day to day."""
    week: str | None = None
    """The id of the week that it was started from."""
    is_sent: bool = False
    is_ended: bool = False
    is_behind: bool = False
    """Whether the day before it has changed since it took in that day's leftovers."""
    started_days: Mapping[str, str] = {}
    """For a week: by the name of each day that has been started, that day's id."""
    links: Mapping[str, str] = {}
    """By vehicle, the keys that open this day alone."""
    drivers_links: Mapping[str, str] = {}
    """By driver, the keys that follow them from day to day."""
    notices: tuple[str, ...] = ()
    """Reports that came too late to be taken in."""


class Day(NamedTuple):
    file_name: str
    content: bytes
    version: Version
    reports: Reports
    standing: Standing = Standing()
    is_proposed: bool = False

    @property
    def is_handed_out(self) -> bool:
        """Whether drivers may be looking at it."""
        return bool(self.version.plan and (self.reports or self.standing.is_sent or self.standing.links))
