"""Giving a place to each stop that has only an address."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from importlib.util import find_spec
from typing import Any, TypeVar

from .._base.errors import InputError, quote
from .._base.findings import Finding, Remedy
from .._base.text import counted
from .._model import fields as f
from .._model.address_match import NOT_FOUND, doubt_in
from .._model.records import Customer, Depot, was_not_found
from .address_notes import address_parts

Stop = TypeVar("Stop", Depot, Customer)
_HEADINGS = {
    "street": "found only roughly",
    "town": "perhaps in another place",
    "spelling": "found under another spelling",
}


def lacks_a_place(stop: Depot | Customer) -> bool:
    return stop.address is not None and stop.lat is None and stop.x is None


def looked_up(stops: Sequence[Depot | Customer], roads: Any) -> dict[str, dict[str, Any]]:
    """By id, the new fields of each stop that has only an address."""
    from .._roads.extract import Extract
    from .._roads.sources import Sources

    addresses = {stop.id: stop.address or "" for stop in stops if lacks_a_place(stop)}
    if not isinstance(source := Sources(roads).main, Extract):
        raise InputError(
            f"{quote(next(iter(addresses)))} has only an address, and an OSRM server knows none; "
            "pass an OpenStreetMap extract as ",
            Remedy("roads"),
            ", or give lat and lon",
        )
    if not find_spec("rapidfuzz"):
        raise InputError("addresses need the 'roads' extra: install the package again with [roads] after its name")
    from .._roads.addresses.finder import Found, find_all

    known = [(stop.lat, stop.lon) for stop in stops if stop.lat is not None and stop.lon is not None]
    fields: dict[str, dict[str, Any]] = {}
    for name, result in find_all(source, addresses, known).items():
        if isinstance(result, Found):
            found = f"{result.address} ({result.remark})" if result.remark else result.address
            fields[name] = {"lat": result.lat, "lon": result.lon, "address_found": found, "address_match": result.match}
        else:
            nearest = f"nearest: {', '.join(result.nearest_names)}" if result.nearest_names else "it names no street"
            fields[name] = {"address_found": nearest, "address_match": NOT_FOUND}
    return fields


def with_fields(stops: Sequence[Stop], fields: dict[str, dict[str, Any]]) -> list[Stop]:
    return [_changed(stop, fields[stop.id]) if stop.id in fields else stop for stop in stops]


def _changed(stop: Stop, fields: dict[str, Any]) -> Stop:
    """The notes that hold an earlier address would send the driver there."""
    if isinstance(stop, Customer) and fields.get("address", stop.address) != stop.address:
        earlier = address_parts(stop.notes)
        fields = fields | {"notes": {heading: text for heading, text in stop.notes.items() if heading not in earlier}}
    return replace(stop, **fields)


def require_found(depots: Sequence[Depot]) -> None:
    if depot := next(filter(was_not_found, depots), None):
        raise InputError(
            f"the map has no such street as {quote(depot.address)} ({depot.address_found}); "
            "correct the address, or give lat and lon",
            kind="unknown_street",
            at=f.place_of(depot, "depot", "address"),
        )


def not_found_among(stops: Sequence[Depot | Customer]) -> list[Finding]:
    """One finding for all of them, or none."""
    lost = [
        f"{quote(stop.id)}, at {quote(stop.address)} ({stop.address_found})" for stop in filter(was_not_found, stops)
    ]
    heading = f"{counted(len(lost), 'stop')} not on the map, and so left unserved: "
    remedy = "; correct the address, or give lat and lon"
    return [Finding.of(heading, "; ".join(lost), remedy, kind="unknown_street")] if lost else []


def doubts_about(stops: Sequence[Depot | Customer]) -> list[Finding]:
    """Each names all its stops, however many, since any of them may be far from where it belongs."""
    by_doubt = {doubt: [stop for stop in stops if doubt_in(stop.address_match) == doubt] for doubt in _HEADINGS}
    return [
        Finding.of(
            f"{counted(len(own), 'stop')} {_HEADINGS[doubt]}: ",
            "; ".join(f"{quote(stop.id)} is at {stop.address_found}" for stop in own),
            kind="unsure_address",
        )
        for doubt, own in by_doubt.items()
        if own
    ]
