"""The instance JSON format."""

from __future__ import annotations

from typing import Any

from .._base.errors import InputError
from .._base.limits import MAX_NODES
from .._model import fields as f
from .._model.instance import FORMAT, Instance
from .._model.records import Costs, Customer, Depot, Rules, VehicleType
from .._model.travel import Travel
from .draft import Draft
from .json_text import document, listed


def from_dict(source: Any) -> Draft:
    content = f.known_fields(document(source, FORMAT), f.names_of(Instance), "instance")

    def given(name: str, default: Any) -> Any:
        return default if content.get(name) is None else content[name]

    def part(name: str, kind: type) -> dict[str, Any]:
        return f.known_fields(given(name, {}), f.names_of(kind), name)

    if len(listed(content, "customers")) > MAX_NODES:
        raise InputError(f"there are {len(content['customers'])} customers; the limit is {MAX_NODES} stops")
    return Draft(
        name=given("name", ""),
        days=f.days("days", given("days", ())),
        date=given("date", None),
        time_zone=given("time_zone", None),
        clock=f.flag("clock", given("clock", False)),
        depots=[f.build(Depot, depot, "depot") for depot in listed(content, "depots")],
        customers=[f.build(Customer, customer, "customer") for customer in content["customers"]],
        vehicle_types=[
            f.known_fields(v, f.names_of(VehicleType), "vehicle type") for v in listed(content, "vehicle_types")
        ],
        costs=part("costs", Costs),
        rules=part("rules", Rules),
        travel=part("travel", Travel),
    )
