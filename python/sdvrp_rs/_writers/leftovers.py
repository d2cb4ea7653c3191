"""The end of a day: the orders that remain, and how the plan compares with what happened."""

from __future__ import annotations

import datetime as dt
import os
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .._base import atomic
from .._base.clock import Time, dates_in
from .._base.dates import Clock
from .._base.errors import InputError, quote
from .._base.findings import Remedy
from .._base.text import counted, figure, moment, printable, table
from .._model.instance import clock_of
from .._plan.closing import close_day
from .._plan.records import PlanSource, Unserved, as_plan
from .._readers import opened_source
from .._readers.options import separate
from . import actuals, view
from .cell_tables import tables_file
from .leftover_orders import Table, leftover_orders

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from .._readers.keywords import ReadKeywords


@dataclass(frozen=True, repr=False)
class Leftovers:
    """What a day has left, and how it went. `print` shows all of it.

    Attributes:
        unserved: Each order that remains, with its missing amounts and the reason.
        visits, routes: Planned against actual, as one dict for each, ready for a data frame.
    """

    unserved: Sequence[Unserved]
    visits: Sequence[dict[str, Any]]
    routes: Sequence[dict[str, Any]]
    _table: Table = field(compare=False)
    _delimiter: str = field(compare=False)
    _clock: Clock = field(compare=False)

    @property
    def orders(self) -> list[dict[str, Any]]:
        """The orders that remain, as rows to add to another day's table."""
        return [dict(zip(self._table[0], row, strict=True)) for row in self._table[1:]]

    def write(self, path: str | os.PathLike[str]) -> None:
        """Writes `orders` as .csv or .xlsx."""
        atomic.write(path, tables_file({"Orders": self._table}, check_table_path(path), self._delimiter))

    def write_actuals(self, path: str | os.PathLike[str]) -> None:
        """Writes `visits` as .csv, or both `routes` and `visits` as .xlsx."""
        atomic.write(path, actuals.as_file(self.routes, self.visits, self._clock, check_table_path(path)))

    def __repr__(self) -> str:
        return f"<Leftovers: {counted(len(self.unserved), 'order')}>"

    def __str__(self) -> str:
        lines = []
        for totals, (_, visits) in zip(self.routes, groupby(self.visits, lambda visit: visit["route"]), strict=True):
            header = ("customer", "outcome", "planned", "actual", "delay", "delivered", "collected")
            lines += [_headline(totals), *table([header, *map(self._line, visits)], left=2), ""]
        lines.append(f"Left over: {counted(len(self.unserved), 'order')}")
        lines += [f"  {e.customer} (left to {view.amounts(e.delivery, e.pickup)}): {e.reason}" for e in self.unserved]
        return "\n".join(map(printable, lines))

    def _line(self, visit: dict[str, Any]) -> tuple[str, ...]:
        """Its times are those of leaving, unless only its start was reported."""
        event = "start" if visit["actual_leave"] is None and visit["actual_start"] is not None else "leave"
        times = (
            "" if (time := visit[f"{kind}_{event}"]) is None else moment(time, self._clock)
            for kind in ("planned", "actual")
        )
        delay = "" if visit["delay"] is None else f"{round(visit['delay'], 0 if self._clock else 2) + 0.0:+g}"
        return visit["customer"], visit["outcome"], *times, delay, _of(visit, "delivery"), _of(visit, "pickup")


def _of(row: dict[str, Any], kind: str) -> str:
    actual, planned = row[f"actual_{kind}"], row[f"planned_{kind}"]
    return f"{figure(actual)} of {figure(planned)}" if actual or planned else ""


def _headline(totals: dict[str, Any]) -> str:
    counts = (
        f"{totals[name]} {name.replace('_', ' ')}"
        for name in ("done", "partial", "failed", "assumed", "not_visited")
        if totals[name]
    )
    amounts = (
        f"{verb} {text}"
        for verb, kind in (("delivered", "delivery"), ("collected", "pickup"))
        if (text := _of(totals, kind))
    )
    return f"Route {totals['route']} (type {totals['vehicle_type']}): " + "; ".join([", ".join(counts), *amounts])


def check_table_path(path: str | os.PathLike[str]) -> str:
    """Returns its extension."""
    if (suffix := Path(path).suffix.lower()) not in (".csv", ".xlsx"):
        raise InputError(f"{os.fspath(path)}: a table is written as .csv or .xlsx")
    atomic.check_writable(path)
    return suffix


def leftovers(
    orders: Any,
    plan: PlanSource,
    *,
    now: Time | None = None,
    next_date: str | dt.date | None = None,
    **options: Unpack[ReadKeywords],
) -> Leftovers:
    """Ends a plan's day, with all that was reported of it.

    Args:
        orders, options: What `read` takes. The orders that remain of a table keep its columns.
        plan: The day's latest plan, in any form that `check` takes.
        now: The time at which the day ends. By default, every visit with no report is assumed to be done.
        next_date: The date for orders that have one. By default, the next day.
    """
    instance, draft, tables = opened_source(orders, *separate(options))
    if instance.days:
        raise InputError(
            "leftovers ends one day, and these orders have several; to move what is left to their later days, "
            "plan again with ",
            Remedy("now"),
            *((", or choose the day to end with ", Remedy("date", instance.days[0])) if tables else ()),
        )
    closed = close_day(instance, as_plan(plan), now)
    instance, visits = view.instance_of(closed.done), actuals.by_visit(closed)
    clock, left = clock_of(instance), (*closed.done.unserved, *closed.done.skipped)
    name = draft.lines[0].entry.sheet if draft.lines else None
    sheet = next((own for own in tables.orders if own.name == name), tables.orders[0]) if tables else None
    rows = leftover_orders(instance, draft, sheet, left, _days_until(clock, next_date))
    delimiter = sheet.delimiter if sheet else None
    return Leftovers(left, visits, actuals.by_route(visits), rows, delimiter or ",", clock)


def _days_until(clock: Clock, date: str | dt.date | None) -> int:
    if date is None:
        return 1
    date = date.date() if isinstance(date, dt.datetime) else date
    if not isinstance(date, str | dt.date) or len(dates_in(date)) != 1:
        raise InputError(f"the next date must be written like 2026-03-02, not {quote(date)}")
    return clock.days_to(date) if clock.dates else 1
