"""The list of a day's orders, and what stands in the way of planning them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from ...._base.interface import Finding, InputError, dates_in, day_labels, on_day, quote, weekday_of
from ...._model.interface import Customer, stops_of
from ...._readers.interface import (
    OrderRow,
    bad_cells,
    dates_of,
    doubts_about,
    fields_of,
    not_found_among,
    references_in,
    samples_of,
    sheet_names_in,
)
from ...._writers.interface import LEFT_OVER
from ..forms import View
from ..records import unpacked
from ..work.open_day import OpenDay
from .lists import Input, Page, typed_number, typed_window
from .wording import Wording

_PUT_OFF = "put off"
NOTE = "Note"
"""The heading of what the dispatcher writes for the driver."""


class Column(NamedTuple):
    field: str
    label: str
    is_number: bool = True


@dataclass(frozen=True)
class OrderLine:
    part: str
    key: str
    """The part and the name of its entries."""
    texts: Mapping[str, str]
    cancelling: Input
    """Its value is empty unless the order is cancelled."""

    def input(self, column: Column) -> Input:
        return Input(
            self.part,
            self.key,
            column.field,
            self.texts.get(column.field, ""),
            f"{column.label} for {self.texts['name']}",
        )


class Orders:
    def __init__(self, day: OpenDay, view: View, words: Wording) -> None:
        self._day, self._workday, self._words, self._view = day, day.workday, words, view

    @cached_property
    def page(self) -> Page[OrderLine]:
        return Page([*self._of_rows(), *self._of_other_stops()], self._view)

    @cached_property
    def columns(self) -> list[Column]:
        draft, goods = self._workday.draft, self._words.notation.goods
        kinds = (kind.get("extra_capacity") or () for kind in (draft.vehicle_types if draft else ()))
        ordered = (stop.extra_delivery for stop in (draft.customers if draft else ()))
        measures = dict.fromkeys(name for own in (*kinds, *ordered) for name in own)
        unit = f" ({goods})" if goods else ""
        return [
            Column("delivery", f"Deliver{unit}"),
            *(Column(f"extra_delivery {measure}", measure.capitalize()) for measure in measures),
            Column("pickup", f"Collect{unit}"),
            Column("window", "Window", is_number=False),
            Column("service_time", "Minutes" if self._words.clock else "Service"),
            Column("priority", "Priority"),
            Column(f"notes {NOTE}", "Note for the driver", is_number=False),
            *[Column("date", "Date", is_number=False)] * bool(self._workday.book),
        ]

    @cached_property
    def _planned(self) -> dict[str, str]:
        """By stop, who comes and when."""
        if self._day.version.plan is None or self._workday.instance is None:
            return {}
        visits = defaultdict[str, list[str]](list)
        for route in self._day.plan.routes:
            name = self._day.name_of(route) + on_day(route.day)
            for visit, call in zip(route.visits, self._day.calls_of(route), strict=True):
                report = self._day.day.reports.get(call)
                visits[visit.customer].append(
                    f"{name}, {self._words.report(report) if report else self._words.time(visit.start)}"
                )
        for entry in (*self._day.plan.unserved, *self._day.plan.skipped):
            visits[entry.customer].append("the rest is left out" if entry.customer in visits else "left out")
        return {stop: "; ".join(own) for stop, own in visits.items()}

    def _of_rows(self) -> Iterator[OrderLine]:
        book, typed = self._workday.book, self._workday.typed
        customers = {entry.values["id"]: entry.values for entry in (book.customers if book else ())}
        chosen = self._workday.stop_of_row
        for row in self._workday.rows:
            values, stop = row.entry.values, chosen.get(row.key, "")
            is_cancelled = bool(values.get("cancelled"))
            if not (
                stop or row.is_for_later or self._workday.draft is None or (is_cancelled and self._is_of_this_day(row))
            ):
                continue
            customer = customers[values["customer"]]
            texts = _texts_of(values) | {
                "id": references_in(values.get("notes", {})),
                "name": customer.get("name") or values.get("name") or customer["id"],
                "customer": customer["id"],
                "window": typed_window(values if "window" in values else _window_of(customer, values), self._words),
                "service_time": typed_number(values.get("service_time", customer.get("service_time"))),
                "date": self._date_of(values.get("date", "")),
                "days": self._days_of(stop) if "date" not in values else "",
                "planned": "" if is_cancelled else self._planned.get(stop, ""),
            }
            cancelling = Input("orders", row.key, "cancelled", "yes" * is_cancelled, "")
            if stop in typed.cancelled:
                cancelling = Input("cancelled", stop, None, "yes", "")
            yield OrderLine("orders", row.key, texts | {"remark": _remark_on(row)}, cancelling)

    def _date_of(self, text: str) -> str:
        """In the one form that its box takes for sure."""
        readings = [date.isoformat() for date in dates_in(text)] if text else []
        own = (self._day.facts.date, *(self._workday.instance.days if self._workday.instance else ()))
        return next((date for date in readings if date in own or len(readings) == 1), text)

    def _days_of(self, stop: str) -> str:
        customer = self._day.opened.customers.get(stop)
        return day_labels(customer.days) if customer and customer.days and self._day.facts.days else ""

    def _is_of_this_day(self, row: OrderRow) -> bool:
        date, own = self._day.facts.date, row.entry.values.get("date")
        return bool(self._day.facts.days) or not (date and own and dates_in(own)) or date in map(str, dates_in(own))

    def _of_other_stops(self) -> Iterator[OrderLine]:
        """Those that are no rows of an order book."""
        draft, typed, of_rows = self._workday.draft, self._workday.typed, set(self._workday.stop_of_row.values())
        stops = {stop.id: stop for stop in ((*(draft.listed or ()), *draft.customers) if draft else ())}
        for stop in stops.values():
            is_a_copy = draft and stop.id in draft.origins
            is_of_its_own = self._workday.book is None or stop.id in typed.added or LEFT_OVER in stop.notes
            if stop.id in of_rows or is_a_copy or not is_of_its_own:
                continue
            texts = _texts_of(_values_of(stop)) | {"id": "", "name": stop.name or stop.id, "customer": stop.id}
            texts |= {"window": self._words.window(stop), "planned": self._planned.get(stop.id, "")}
            cancelling = Input("cancelled", stop.id, None, typed.cancelled.get(stop.id, ""), "")
            remark = (
                "new"
                if stop.id in typed.added
                else f"left over {stop.notes[LEFT_OVER]}"
                if LEFT_OVER in stop.notes
                else ""
            )
            yield OrderLine("stops", stop.id, texts | {"remark": remark}, cancelling)

    @property
    def put_off(self) -> list[tuple[str, str]]:
        """Each one's customer and date."""
        lines = (line for line in self._of_rows() if line.texts["remark"] == _PUT_OFF and not line.cancelling.value)
        return [(line.texts["name"], line.texts["date"]) for line in lines]

    @property
    def known_customers(self) -> list[tuple[str, str]]:
        """Each one's id, and its name in a list to choose from."""
        customers = (entry.values for entry in (self._workday.book.customers if self._workday.book else ()))
        return [
            (own["id"], f"{own['name']} ({own['id']})" if own.get("name", own["id"]) != own["id"] else own["id"])
            for own in customers
        ]

    @cached_property
    def bad_cells(self) -> list[Finding]:
        tables = self._workday.source.tables
        return (
            [cell for sheet in tables.roles for cell in bad_cells(sheet)] if tables and not self._workday.draft else []
        )

    @cached_property
    def address_doubts(self) -> list[Finding]:
        stops = stops_of(self._workday.instance) if self._workday.instance else []
        return [*doubts_about(stops), *not_found_among(stops)]

    @property
    def warnings(self) -> list[str]:
        """Those about addresses have a screen of their own."""
        about_addresses = set(map(str, self.address_doubts))
        return [
            own
            for own in dict.fromkeys(map(str, (*self._workday.warnings, *self._workday.slips)))
            if own not in about_addresses
        ]

    @property
    def notices(self) -> list[str]:
        """What must not be overlooked."""
        version = self._day.version
        inherited = version.facts.follows and unpacked(version.inheritance).get("notice")
        return [*filter(None, [inherited]), *self._doubts_about_the_date()]

    def _doubts_about_the_date(self) -> list[str]:
        date, labels = self._day.facts.date, self.dates
        if date is None or len(labels) != 1 or dates_in(labels[0]) or weekday_of(labels[0]) is not None:
            return []
        return [f"the orders' date {quote(labels[0])} cannot be read as one, so this day is taken to be {date}"]

    @property
    def sheet_names(self) -> list[str]:
        return sheet_names_in(self._workday.content)

    @property
    def dates(self) -> list[str]:
        """Those that the file's orders have."""
        book = self._workday.source.book
        try:
            return dates_of(book.orders) if book else []
        except InputError:
            return []

    @property
    def sheets(self) -> list[dict[str, Any]]:
        """Of a workbook with a sheet a day, the first stands for all."""
        tables = self._workday.source.tables
        by_role = {role: sheet for sheet, role in reversed(tables.roles.items())} if tables else {}
        return [
            {
                "name": sheet.name,
                "fields": fields_of(role),
                "columns": [(own, samples_of(own)) for own in sheet.all_columns],
            }
            for role, sheet in reversed(by_role.items())
        ]


def _window_of(customer: Mapping[str, Any], order: Mapping[str, Any]) -> dict[str, Any]:
    """An order may state one end, and leave the other to its customer."""
    first, *later = customer.get("window") or [(customer.get("ready"), customer.get("due"))]
    ends = order.get("ready", first[0]), order.get("due", first[1])
    return {"window": [ends, *later], "window_2": order.get("window_2", customer.get("window_2", ()))}


def _values_of(stop: Customer) -> dict[str, Any]:
    return {
        name: getattr(stop, name)
        for name in ("delivery", "pickup", "service_time", "priority", "extra_delivery", "notes")
    }


def _texts_of(values: Mapping[str, Any]) -> dict[str, str]:
    texts = {name: typed_number(values.get(name)) for name in ("delivery", "pickup", "service_time")}
    texts |= {
        f"extra_delivery {measure}": typed_number(own) for measure, own in values.get("extra_delivery", {}).items()
    }
    priority = values.get("priority")
    texts["priority"] = priority if isinstance(priority, str) else typed_number(priority)
    return texts | {f"notes {NOTE}": values.get("notes", {}).get(NOTE, "")}


def _remark_on(row: OrderRow) -> str:
    if row.is_for_later:
        return _PUT_OFF
    if receiver := row.entry.values.get("deliver_to"):
        return f"goes to {receiver}"
    if why := row.entry.values.get("notes", {}).get(LEFT_OVER):
        return f"left over {why}"
    return {"file": "", "new": "new", "carried": "put off from an earlier day"}[row.origin]
