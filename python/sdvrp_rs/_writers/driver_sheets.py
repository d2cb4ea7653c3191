"""What a driver's sheet says beyond the route itself: alerts, loading lists and links."""

from __future__ import annotations

import re
from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple
from urllib.parse import quote

from .._base.notation import said_amount
from .._model.address_match import is_estimated
from .._model.records import Customer, Depot
from .._plan.records import Plan
from .._readers.address_notes import address_parts, joined_address
from .._readers.note_headings import is_phone, references_in
from . import view
from .relations import Remarks

_DIRECTIONS = "https://www.google.com/maps/dir/?api=1&destination="
"""On a phone this opens the maps app, or else the browser."""


class LoadingLine(NamedTuple):
    stop_number: int
    stop: view.Stop
    amount: str
    orders: str

    @property
    def customer(self) -> Customer:
        return self.stop.customer


@dataclass(frozen=True)
class DriverSheet:
    alerts: list[str]
    at_fault: set[str | None]
    """The customers that the alerts concern."""
    loading: dict[int, list[LoadingLine]]
    """By trip, the last stop first."""
    remarks: dict[str, list[str]]
    """By customer, its rules about other orders."""


def driver_sheets(plan: Plan, routes: list[view.RouteView]) -> list[DriverSheet]:
    short = {entry.customer: entry for entry in plan.unserved}
    receivers = {customer.deliver_to for customer in view.instance_of(plan).customers}
    broken = defaultdict[int | str | None, list[tuple[str | None, str]]](list)
    for violation in (violation for violation in plan.violations if violation.rule != "unserved"):
        broken[violation.route or violation.customer].append((violation.customer, violation.message))
    sheets, remarks = [], Remarks(view.instance_of(plan))
    for position, route in enumerate(routes, 1):
        faults, loading = list(broken[position]), defaultdict[int, list[LoadingLine]](list)
        for number, stop in enumerate(route.stops, 1):
            faults += broken[stop.customer.id]
            if entry := short.get(stop.customer.id):
                amounts = ((entry.delivery, "deliver"), (entry.pickup, "pick up"))
                left = " and ".join(f"{said_amount(amount)} to {verb}" for amount, verb in amounts if amount)
                faults.append((entry.customer, f"{view.label(stop.customer)} is left short by {left}"))
            # What was loaded is what was planned, and a second try has the goods of the first.
            loaded = stop.as_planned
            is_listed = any(line.customer.id == stop.customer.id for line in loading.get(stop.trip, ()))
            if (
                (loaded.delivery or stop.customer.extra_delivery)
                and stop.customer.id not in receivers
                and not is_listed
            ):
                loading[stop.trip].insert(0, _loading_line(number, loaded))
        alerts = list(dict.fromkeys(message[0].upper() + message[1:] for _, message in faults))
        rules = {stop.customer.id: list(remarks.of(stop.customer, route.vehicle)) for stop in route.stops}
        sheets.append(DriverSheet(alerts, {customer for customer, _ in faults}, dict(loading), rules))
    return sheets


def _loading_line(number: int, stop: view.Stop) -> LoadingLine:
    customer = stop.customer
    share = stop.delivery / customer.delivery if customer.delivery else 1
    extra = {measure: amount * share for measure, amount in customer.extra_delivery.items()}
    return LoadingLine(number, stop, view.load_text(stop.delivery, extra), references_in(customer.notes))


def address_of(place: Customer | Depot) -> str:
    """All of it, whether that is a field or is spread over notes. Empty if there is none."""
    if place.address or isinstance(place, Depot):
        return place.address or ""
    parts = {field: place.notes[heading] for heading, field in address_parts(place.notes).items()}
    return joined_address(parts) if "address" in parts else ""


def other_notes(customer: Customer) -> dict[str, str]:
    """Those that say more than its address does."""
    address, parts = address_of(customer), address_parts(customer.notes)
    return {
        heading: text
        for heading, text in customer.notes.items()
        if text != address and not (heading in parts and text in address)
    }


def navigation_link(place: Customer | Depot) -> str | None:
    """To its coordinates. Where those are only estimated, or lacking, a phone's own maps know the address better."""
    if place.lat is not None and not (place.address and is_estimated(place.address_match)):
        return f"{_DIRECTIONS}{place.lat:.6f}%2C{place.lon:.6f}"
    return address_link(place)


def address_link(place: Customer | Depot) -> str | None:
    """None where someone gave the coordinates, since the address might lead away from them."""
    address, is_given = address_of(place), place.lat is not None and place.address_match in (None, "chosen")
    return _DIRECTIONS + quote(address, safe="") if address and not is_given else None


def phone_link(heading: str, text: str) -> str | None:
    """Only for a note that is one plain number, so that no wrong one is ever dialled."""
    number = re.sub(r"[ \-.()]", "", re.sub(r"(?<=\d) ?\(0\)", "", text))
    return f"tel:{number}" if is_phone(heading) and re.fullmatch(r"\+?[0-9]{5,15}", number) else None
