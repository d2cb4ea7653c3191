"""What the board's routes take."""

from __future__ import annotations

from typing import Annotated, Literal

from pydantic import Field, NaiveDatetime, model_validator

from ..limits import MAX_SECONDS, MAX_STOPS
from ..schemas import Strict

Text = Annotated[str, Field(max_length=1000)]
Amount = Annotated[float, Field(ge=0, le=1e15)]
Screen = Literal["orders", "customers", "fleet", "settings", "plan", "handout", "loading", "news", "review"]
_CLOCK = "The date and the time on the caller's own clock, like 2026-03-02T08:30."
_MOST_ENTRIES = 5000


class View(Strict):
    """What a page is looking at."""

    screen: Screen | None = Field(default=None, description="By default, that of the plan if there is one.")
    digests: dict[Text, Text] = Field(
        default={}, description="Those of the parts that the page has, which are not sent again."
    )
    search: Text = ""
    only: Literal["", "late", "faults", "open"] = Field(default="", description="Which vehicles to show.")
    sort: Text = Field(default="", description="A list's column, with a minus before it for the reverse order.")
    page: int = Field(default=0, ge=0, le=10**6)
    vehicles: list[Text] = Field(default=[], max_length=MAX_STOPS, description="Those whose stops are listed.")
    stops: list[Text] = Field(default=[], max_length=MAX_STOPS, description="The ids of those that are selected.")
    record: Text = Field(default="", description="The customer, the vehicle type or the day of a week that is chosen.")
    clock: NaiveDatetime | None = Field(default=None, description=_CLOCK)


class Change(Strict):
    revision: int = Field(description="The one that was shown. If the day has changed since, the status is 409.")


class ShownChange(Change):
    view: View | None = Field(
        default=None, description="With it, the answer also has the parts of that view that changed."
    )


class Entry(Strict):
    """One field of a form."""

    part: Literal[
        "columns", "options", "display", "vehicles", "customers", "orders", "places", "stops", "added", "cancelled"
    ]
    name: Text = Field(min_length=1, description="A column's header, an option, an order's key, or a record's id.")
    field: Text | None = Field(default=None, description="Of that record. A new vehicle type may be a copy_of another.")
    value: Text = Field(description="As it would be typed in a cell. Empty for the default.")
    unit: Text = Field(default="", description="That of a number, like mi or perh, if it is not the instance's own.")
    is_new: bool = Field(default=False, description="Refuses a customer, a vehicle type or a stop whose id is taken.")


class Amending(ShownChange):
    entries: list[Entry] = Field(max_length=_MOST_ENTRIES)


class Editing(ShownChange):
    """A stop goes by its id, or else by its route's number and its place among that route's visits and reloads."""

    action: Literal["move", "leave_out", "lock", "unlock", "pin", "share", "reload", "swap", "depart", "retry"]
    stops: list[Text] = Field(default=[], max_length=MAX_STOPS, description="Each as ROUTE:OCCURRENCE:CUSTOMER.")
    route: int | None = None
    position: int | None = Field(default=None, description="From 0. Without it, a lock is for the whole route.")
    customer: Text | None = Field(default=None, description="In place of a route: an order that the plan leaves out.")
    to_route: int | None = None
    to_type: Text | None = Field(default=None, description="In place of to_route: a spare vehicle of this type.")
    to_day: Text | None = Field(default=None, description="In place of either, in a week: the best places on that day.")
    before: int | None = Field(
        default=None, description="The position of the stop that it goes before. By default, last."
    )
    before_stop: Text | None = Field(default=None, description="The same, by its id.")
    best: bool = Field(default=False, description="In place of either: each stop's best place on the route.")
    pin: Literal["first", "last", ""] = ""
    delivery: Amount | None = Field(default=None, description="A visit's share of its order.")
    pickup: Amount | None = None
    pieces: Amount | None = Field(default=None, description="Its delivery, in the measure that orders are split by.")
    time: Text | None = Field(default=None, description="Of a departure. Without it, the best one is chosen again.")


class Searching(Change):
    kind: Literal["afresh", "again", "news"] = Field(description="Only news is a proposal, which must be accepted.")
    seconds: float = Field(default=10, gt=0, le=MAX_SECONDS)
    balance: float | None = Field(default=None, ge=0, le=1000)
    now: Text | None = None
    change_cost: float | None = Field(default=None, ge=0, le=1e15)
    down: list[Text] = Field(default=[], description="Each as TYPE/NUMBER.")
    delays: dict[Text, Annotated[float, Field(gt=0, le=1e6)]] = Field(
        default={}, description="Minutes, by TYPE/NUMBER."
    )
    entries: list[Entry] = Field(
        default=[], max_length=_MOST_ENTRIES, description="Orders that are added or cancelled."
    )
    awaits_reports: bool = Field(
        False, description="Whether the stops after a driver's last report stay open, even if their time has passed."
    )


class CatchingUp(Change):
    takes_leftovers: bool = True


class Starting(Change):
    day: Text = Field(description="One of the week's days.")


class Ending(Strict):
    unreported: Literal["done", "failed"] = Field(
        description="What the stops count as that a driver who sends reports has not reported."
    )


class Linking(Strict):
    vehicle: Text = Field(description="As TYPE/NUMBER.")


class Reporting(Strict):
    customer: Text
    occurrence: int = Field(default=0, ge=0, le=10**6, description="Which of the visits to that customer, from 0.")
    time: Text | None = Field(
        default=None, description="When the driver left. Null, with no outcome, withdraws the report."
    )
    outcome: Literal["done", "partial", "failed", "retry"] | None = Field(default=None, description="By default, done.")
    delivery: Amount | None = Field(default=None, description="What was really handed over.")
    pieces: Amount | None = Field(default=None, description="The same, in the measure that orders are split by.")
    pickup: Amount | None = Field(default=None, description="What was really collected.")
    note: Text | None = None
    clock: NaiveDatetime | None = Field(
        default=None, description=f"{_CLOCK} On the day itself, it stands in for a time."
    )

    @model_validator(mode="after")
    def _says_something(self) -> Reporting:
        if "time" not in self.model_fields_set and self.is_withdrawal:
            raise ValueError("a report needs a time or an outcome")
        return self

    @property
    def is_withdrawal(self) -> bool:
        return all(value is None for value in (self.time, self.outcome, self.delivery, self.pieces, self.pickup))


class DriversReporting(Reporting):
    day: Text | None = Field(
        default=None, description="The one that the page showed. By default, the driver's current one."
    )
    is_delayed: bool = Field(
        default=False, description="If such a report is refused, the dispatcher is told what it said."
    )


class DispatchersReporting(Reporting):
    vehicle: Text = Field(description="As TYPE/NUMBER.")
