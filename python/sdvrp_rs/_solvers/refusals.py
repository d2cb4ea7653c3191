"""The fields that only some algorithms model."""

from __future__ import annotations

from .._base.errors import InputError
from .._model import fields as f
from .._model.instance import Instance
from .._model.records import Customer, Rules, VehicleType
from .._model.travel import Travel

_SIMPLEST_FIRST = ("hgvnsa", "exact", "auto")


def fields_beyond(algorithm: str, instance: Instance) -> list[str]:
    """Those that the instance sets, and that the algorithm does not model."""
    records = {
        Customer: instance.customers,
        VehicleType: instance.vehicle_types,
        Rules: [instance.rules],
        Travel: [instance.travel],
    }
    used = [
        name
        for kind, own in records.items()
        for name, field in f.declared(kind).items()
        if _SIMPLEST_FIRST.index(field.needs) > _SIMPLEST_FIRST.index(algorithm)
        and any(f.is_set(record, name, field) for record in own)
    ]
    if instance.days:
        used = ["several days", *(name for name in used if name != "days")]
    return used + ["several windows"] * any(len(customer.windows) > 1 for customer in instance.customers)


def refuse(method: str, features: list[str]) -> None:
    if features:
        raise InputError(f"{method} does not model {', '.join(features)}; use the algorithm 'auto'")
