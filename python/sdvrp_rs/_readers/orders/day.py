"""The draft of an instance for one day or several. It depends on nothing but the order book and the options."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ..._base.clock import dates_in
from ..._base.dates import Clock
from ..._base.errors import InputError, located, quote, suggestion, warn, with_more
from ..._base.limits import MAX_NODES
from ..._base.text import counted
from ..._model import fields as f
from ..._model.records import Customer, Depot
from ..._model.times import inferred_of
from ..cells.lists import read_breaks, read_rest
from ..draft import Draft
from ..hours import with_rest
from ..mapping.measures import PIECES, measure_name
from ..priorities import read_priorities
from ..tables.dates import date_in
from ..tables.settings_sheet import ANNOUNCE
from . import timeline
from .dates import dates_of
from .days import on_their_days
from .entries import OF_A_PLACE, WINDOW, Book, Entry, Line, Record, ends_of
from .ids_by_day import with_ids_by_day
from .order_lines import added_up, with_own_ids
from .relation_columns import settle_predecessors, spell_alike
from .shipment_columns import read_shipments
from .timeline import Timeline


def draft_of_day(book: Book, options: dict[str, Any]) -> Draft:
    """Of the `options`, only the date, the days and the time zone count here."""
    stated = book.settings | options
    day, zone = stated.get("date") and date_in(stated["date"]), stated.get("time_zone")
    given = Clock(False, day, zone and f.time_zone("time_zone", zone))
    depots, fleet = ([Line(dict(entry.values), entry) for entry in own] for own in (book.depots, book.vehicles))
    lines, days = on_their_days(_lines(book, book.orders), depots, fleet, given, stated.get("days"))
    orders = [] if days else [line.entry for line in lines]
    axis = timeline.settle({"customers": lines, "depots": depots, "vehicle_types": fleet}, given)
    # A column of dates stands unless the times themselves begin on another day.
    label = dates[0] if len(dates := dates_of(orders)) == 1 else None
    if label and not given.date and (not axis.dated or set(dates_in(label)) == set(axis.clock.dates)):
        axis.clock = replace(axis.clock, date=label)
    draft = Draft(name=book.name, depots=[], customers=[], vehicle_types=[], is_table=True, clock=axis.is_clock)
    draft.date, draft.time_zone = axis.clock.date, axis.clock.time_zone
    draft.inferred = inferred_of(axis.clock, given, axis.dated)
    draft.settings = {name: value for name, value in book.settings.items() if name != ANNOUNCE}
    draft.doubts, draft.fleet_doubt, draft.distance_unit_km = list(book.doubts), book.fleet_doubt, book.distance_unit_km
    draft.has_dated_orders = any(entry.values.keys() & {"date", "day_range"} for entry in book.orders)
    draft.former_ids = book.former_ids
    spell_alike(lines)
    settle_predecessors(lines, book)
    draft.days, draft.ordered_by = days, with_ids_by_day(lines) if days else {}
    draft.origins = with_own_ids(lines)
    draft.lines = lines = _without_cancelled_lines(lines, draft)
    draft.row_order = _row_order(depots, lines, draft.origins)
    for record, own in (("depot", depots), ("vehicle type", fleet), ("customer", lines)):
        draft.sources |= {(record, line.values["id"]): line for line in reversed(own)}
    with draft.locating():
        draft.depots = [_depot(line.values, axis) for line in depots]
        axis.take_hours_of(draft.depots)
        draft.vehicle_types = [_vehicle_type(line, axis) for line in fleet] or [{"id": "1"}]
        _add_customers(draft, lines, fleet, axis)
    draft.clock |= axis.has_further_clock_times
    _settle_measures(draft, book, stated.get("split_by"))
    return draft


def _lines(book: Book, orders: Sequence[Entry]) -> list[Line]:
    customers, lines = {customer.values["id"]: customer for customer in book.customers}, []
    for order in orders:
        name = order.values["customer"]
        if name not in customers:
            raise InputError(f"{quote(name)} is no customer{suggestion(name, customers)}", at=order.place("customer"))
        customer = customers[name]
        values = customer.values | order.values
        if "notes" in customer.values:
            values["notes"] = customer.values["notes"] | order.values.get("notes", {})
        if "window" in customer.values and "window" not in order.values and order.values.keys() & {"ready", "due"}:
            values = ends_of(values.pop("window")[0], "ready", "due") | values
        elif "window" in order.values:
            values = {name: value for name, value in values.items() if name not in WINDOW[1:3] or name in order.values}
        del values["customer"]
        lines.append(Line(values, order, customer))
    return lines


def _without_cancelled_lines(lines: list[Line], draft: Draft) -> list[Line]:
    """A customer with no other line stays for now, since a matrix may count on it."""
    cancelled = {id(line) for line in lines if line.values.pop("cancelled", False)}
    if not cancelled:
        return lines
    live = {line.values["id"] for line in lines if id(line) not in cancelled}
    draft.cancelled = list(dict.fromkeys(line.values["id"] for line in lines if line.values["id"] not in live))
    if dropped := [line for line in lines if id(line) in cancelled and line.values["id"] in live]:
        message = f"left out {counted(len(dropped), 'cancelled order line')}, such as {dropped[0].place()}"
        warn(message, kind="cancelled")
    return [line for line in lines if id(line) not in cancelled or line.values["id"] not in live]


def _row_order(depots: list[Line], lines: list[Line], origins: dict[str, str]) -> list[str]:
    """A depot that has a row among the orders keeps its place there."""
    sheet = lines[0].entry.sheet if lines else None
    among = [depot for depot in depots if depot.entry.sheet == sheet and depot.entry.row is not None]
    rows = sorted([*among, *lines], key=lambda line: line.entry.row or 0) if among else lines
    ids = (line.values["id"] for line in (*(depot for depot in depots if depot not in among), *rows))
    return [name for name in dict.fromkeys(ids) if name not in origins]


def _depot(values: Record, axis: Timeline) -> Depot:
    if axis.wraps("depots"):
        timeline.wrap_depot(values)
    hours = {"open": values.get("ready", values.get("earliest")), "close": values.get("due", values.get("latest"))}
    fields: Record = {name: values[name] for name in ("id", *OF_A_PLACE) if name in values} | hours
    return Depot(**fields)


def _vehicle_type(line: Line, axis: Timeline) -> Record:
    values = line.values
    if "skills" in values:
        # A planner does not mean Cold and cold to differ.
        values["skills"] = [skill.casefold() for skill in values["skills"]]
    with located(line.place("breaks")):
        if "breaks" in values:
            values["breaks"], has_clock_times = read_breaks(values["breaks"], axis.is_clock)
            axis.has_further_clock_times |= has_clock_times
        if pause := _break_from_its_parts(values, axis):
            values["breaks"] = [*values.get("breaks", ()), pause]
    if "rest" in values:
        with located(line.place("rest")):
            values = with_rest(values, read_rest(values.pop("rest")), overrides=True)
    return values


def _break_from_its_parts(values: Record, axis: Timeline) -> Record | None:
    times = {name: values.pop(f"break_{name}") for name in ("ready", "due", "end") if f"break_{name}" in values}
    times = {name: axis.of_the_fleet(time) for name, time in times.items()}
    length = values.pop("break_duration", None)
    if not times and not length:
        return None
    if "ready" not in times or (not length and "end" not in times):
        raise InputError("a break needs a start, and a length or an end")
    length = length or times["end"] - times.get("due", times["ready"])
    latest = times.get("due", times["end"] - length if "end" in times else times["ready"])
    return {"ready": times["ready"], "due": latest, "duration": length}


def _add_customers(draft: Draft, lines: list[Line], fleet: list[Line], axis: Timeline) -> None:
    draft.least_priorities = read_priorities(lines)
    _name_vehicle_types(lines, fleet)
    for line in lines:
        if "release" in line.values:
            with located(line.place("release")):
                line.values["release"] = axis.window([None, line.values["release"]])["due"]
    totals = added_up(lines, axis.is_clock)
    if len(totals) > MAX_NODES:
        raise InputError(f"there are {len(totals)} customers; the limit is {MAX_NODES} stops")
    fields = set(f.names_of(Customer)) - {"deliver_to"}
    for line in totals:
        values = dict(line.values)
        if not fields.issuperset(values):
            values = {name: value for name, value in values.items() if name in fields}
        if axis.wraps("customers"):
            timeline.wrap_window(values, axis.opens, axis.closes)
        if later := line.values.get("later_windows"):
            with located(line.place("windows")):
                values |= _with_later_windows(values, [axis.window(ends) for ends in later])
        draft.customers.append(_customer(values))
        draft.stated[values["id"]] = values.keys()
    senders, draft.links = read_shipments(lines, totals, draft.depots, axis)
    draft.customers += senders


def _customer(values: Record) -> Customer:
    try:
        return Customer(**values)
    except InputError as error:
        if error.place.field == "lat" and 90 < abs(values.get("lat", 0)) <= 180 and abs(values.get("lon", 91)) <= 90:
            raise with_more(error, "; are lat and lon swapped?") from None
        raise


def _name_vehicle_types(lines: list[Line], fleet: list[Line]) -> None:
    """An order may be pinned to a vehicle or to its driver, or prefer one, in any case."""
    named = {vehicle.values["id"].casefold(): [vehicle.values["id"]] for vehicle in fleet}
    for values in (vehicle.values for vehicle in fleet if "driver" in vehicle.values):
        named.setdefault(values["driver"].casefold(), []).append(values["id"])
    for line in lines:
        if "skills" in line.values:
            line.values["skills"] = [skill.casefold() for skill in line.values["skills"]]
        for field in (field for field in ("allowed_vehicles", "preferred_vehicles") if line.values.get(field)):
            names = line.values[field]
            if unknown := next((name for name in names if name.casefold() not in named), None):
                message = f"{quote(unknown)} is not on a sheet named Vehicles{suggestion(unknown, named)}"
                raise InputError(message, at=line.place(field))
            line.values[field] = [kind for name in names for kind in named[name.casefold()]]


def _with_later_windows(values: Record, later: list[Record]) -> Record:
    """The fields that put a row's window and later ones into windows. A row's latest is that of its last."""
    own = {name: values.get(name) for name in WINDOW}
    windows = [own, *later] if own["ready"] is not None or own["due"] is not None else later
    latest = windows[0].get("latest")
    if len(windows) > 1 and latest is not None and latest >= (windows[-1].get("due") or 0):
        windows[-1]["latest"] = windows[0].pop("latest")
    return dict.fromkeys(WINDOW) | {"windows": windows}


def _settle_measures(draft: Draft, book: Book, split_by: Any) -> None:
    if isinstance(split_by, str):
        draft.measure_names[split_by] = measure_name(split_by)
    values = (line.values for line in draft.lines)
    measures = {
        name for own in values for kind in ("extra_delivery", "extra_pickup") if kind in own for name in own[kind]
    }
    draft.pieces = next((name for name in PIECES if name in measures), None)
    draft.announces = book.settings.get(ANNOUNCE, True)
    entries = (*book.orders, *book.customers, *book.depots)
    if not any(name in entry.values or name in entry.headers for entry in entries for name in ("delivery", "pickup")):
        draft.other_numbers = book.unread_numbers
