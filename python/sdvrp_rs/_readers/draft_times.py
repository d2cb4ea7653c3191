"""The part of a draft that has times of day, and settling which day and minute each of them is."""

from __future__ import annotations

from dataclasses import dataclass, field
from datetime import timedelta
from typing import Any

from .._base.clock import date_text, dates_in, read_stamp
from .._base.dates import Clock, require_sure_date
from .._base.text import DAY
from .._model import fields as f
from .._model.records import Customer, Depot, windows_of
from .._model.times import Inferred, in_minutes, with_times
from .nights import SHIFT_TIMES, Night, ends_before_it_starts, sets_shift_times, with_fleet_times, wrap_shift


@dataclass(kw_only=True)
class DraftTimes:
    depots: list[Depot]
    customers: list[Customer]
    vehicle_types: list[dict[str, Any]]
    clock: bool = False
    date: str | None = None
    time_zone: str | None = None
    inferred: Inferred | None = None
    settings: dict[str, Any] = field(default_factory=dict)
    """Options from a settings sheet. They fill in what the other sheets leave blank."""
    is_table: bool = False

    def _settle_clock(self, options: dict[str, Any]) -> None:
        """A table's reader has been told the date and the time zone. Other files' records may have datetimes."""
        stated = self.settings | options
        if "date" in stated and (dates_in(date := date_text(stated["date"])) or not self._dated):
            self.date = date
        elif "date" in stated:
            self.date = f"{date}, {self.date}"
        self.time_zone = f.time_zone("time_zone", stated["time_zone"]) if "time_zone" in stated else self.time_zone
        if not self.is_table:
            zone = self.time_zone and f.time_zone("time_zone", self.time_zone)
            given = Clock(self.clock, self.date and f.date("date", self.date), zone)
            changed, clock, inferred = in_minutes({"depots": self.depots, "customers": self.customers}, given)
            self.depots = list(changed.get("depots", self.depots))
            self.customers = list(changed.get("customers", self.customers))
            self.clock, self.date, self.time_zone = clock.is_shown, clock.date, clock.time_zone
            self.inferred = inferred or self.inferred

    @property
    def _clock(self) -> Clock:
        return Clock(self.clock, self.date, self.time_zone)

    @property
    def _dated(self) -> frozenset[str]:
        return self.inferred.dated if self.inferred else frozenset()

    def _run_past_midnight(self, options: dict[str, Any]) -> None:
        """Puts the times that have no dates on their days, and then counts them in elapsed minutes."""
        has_shift_options = sets_shift_times(options)
        if any(map(ends_before_it_starts, self.vehicle_types)):
            self.clock |= any(read_stamp(own.get(name)) for own in (self.settings, options) for name in SHIFT_TIMES)
        for kind in self.vehicle_types if self.clock else ():
            if self.is_table or has_shift_options or ends_before_it_starts(kind):
                wrap_shift(kind, self.depots)
        if self.is_table and self.clock and (night := Night.of(self.vehicle_types, self.depots)):
            if "customers" not in self._dated:
                self.customers = list(map(night.after_midnight, self.customers))
            elif self._dated == {"customers"}:
                self._begin_on_the_evening_before(night)
        if not self._clock.may_change:
            return
        require_sure_date(clock := self._clock)
        if self.is_table or has_shift_options:
            self.vehicle_types = [with_fleet_times(kind, clock.elapsed) for kind in self.vehicle_types]
        if self.is_table and self.clock and "depots" not in self._dated:
            self.depots = [with_times(depot, clock.elapsed) for depot in self.depots]
        if self.is_table and self.clock and "customers" not in self._dated:
            self.customers = [with_times(customer, clock.elapsed) for customer in self.customers]

    def _begin_on_the_evening_before(self, night: Night) -> None:
        """Where no date is given, and all dated orders lie in the small hours of a night's work."""
        timed = [customer for customer in self.customers if windows_of(customer)[-1].due is not None]
        if not (self.inferred and self.inferred.date and timed and all(map(night.has_in_its_small_hours, timed))):
            return
        if len(self._clock.dates) == 1:
            self.date = (self._clock.dates[0] - timedelta(days=1)).isoformat()
            self.inferred, day = self.inferred._replace(date=self.date), self._clock.elapsed(DAY)
            self.customers = [with_times(customer, lambda time: time + day) for customer in self.customers]
