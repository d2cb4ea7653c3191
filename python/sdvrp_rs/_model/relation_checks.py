"""The checks of the rules between orders that span several records."""

from __future__ import annotations

from collections.abc import Sequence
from graphlib import CycleError, TopologicalSorter

from .._base.errors import InputError, quote
from .._base.limits import MAX_INCOMPATIBLE_KINDS
from . import fields as f
from .day_checks import require_known
from .records import Customer, Rules, VehicleType

_MOST_NAMED_IN_A_CIRCLE = 12


def check_relations(customers: Sequence[Customer], fleet: Sequence[VehicleType], rules: Rules) -> None:
    types, by_id = [kind.id for kind in fleet], {customer.id: customer for customer in customers}
    for customer in customers:
        if customer.preferred_vehicles:
            require_known(customer, "preferred_vehicles", customer.preferred_vehicles, types, "vehicle type")
        if customer.after_orders:
            require_known(customer, "after_orders", customer.after_orders, by_id, "customer")
        if customer.deliver_to and (receiver := by_id[customer.deliver_to]).max_ride is not None:
            message = f"it has a max_ride, but a shipment's is set on its sender, {quote(customer.id)}"
            raise f.fault(receiver, "customer", message, field="max_ride")
    if any(customer.after_orders for customer in customers):
        _refuse_a_circle(by_id)
    if rules.incompatible:
        _check_kinds(customers, rules)


def _refuse_a_circle(customers: dict[str, Customer]) -> None:
    """A shipment's receiver comes after its sender, so that may close a circle too."""
    order = TopologicalSorter({name: customer.after_orders for name, customer in customers.items()})
    for sender in customers.values():
        if sender.deliver_to:
            order.add(sender.deliver_to, sender.id)
    try:
        order.prepare()
    except CycleError as error:
        circle: list[str] = error.args[1][::-1]
        named = [quote(name) for name in circle[:_MOST_NAMED_IN_A_CIRCLE]]
        if len(named) < len(circle):
            named.append("more")
        at_fault = next(customers[name] for name in circle if customers[name].after_orders)
        message = f"after_orders go in a circle: {named[0]} comes after {', which comes after '.join(named[1:])}"
        raise f.fault(at_fault, "customer", message, field="after_orders") from None


def paired_kinds(rules: Rules) -> list[str]:
    """The kinds of goods that are incompatible with some other, each once."""
    return list(dict.fromkeys(kind for pair in rules.incompatible for kind in pair))


def _check_kinds(customers: Sequence[Customer], rules: Rules) -> None:
    paired = paired_kinds(rules)
    if len(paired) > MAX_INCOMPATIBLE_KINDS:
        raise InputError(f"rules: incompatible names {len(paired)} kinds; the limit is {MAX_INCOMPATIBLE_KINDS}")
    spellings = {kind.strip().casefold(): kind for kind in paired}
    for customer in customers:
        kind = customer.goods_kind
        if kind and kind not in paired and (other := spellings.get(kind.strip().casefold())):
            message = f"its goods_kind is {quote(kind)}, but incompatible has {quote(other)}; spell them alike"
            raise f.fault(customer, "customer", message, field="goods_kind")
