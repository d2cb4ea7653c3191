"""What the readers do about the rules between orders, once the stops of the day are known."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from .._base.errors import probably_meant, quote, quote_some, suggestion
from .._base.findings import Finding, Remedy
from .._model import fields as f
from .._model.instance import Instance
from .._model.records import Customer
from .._model.relation_checks import paired_kinds
from .cells.lists import entries


def after_all_stops(stops: Sequence[Customer], origins: Mapping[str, str]) -> list[Customer]:
    """To come after a table's customer is to come after each stop that its rows have become."""
    own_ids, stops_of = {stop.id for stop in stops}, defaultdict[str, list[str]](list)
    for name in (stop.id for stop in stops):
        stops_of[origins.get(name, name)].append(name)

    def settled(stop: Customer) -> Customer:
        earlier = [own for name in stop.after_orders for own in stops_of.get(name, [name])]
        # A later line of a customer may come after its own first stop.
        is_own = origins.get(stop.id) in stop.after_orders and origins[stop.id] in own_ids
        return replace(stop, after_orders=[name for name in earlier if not (is_own and name == stop.id)])

    return [settled(stop) if stop.after_orders else stop for stop in stops]


def with_rides_on_senders(stops: Sequence[Customer]) -> list[Customer]:
    """A table may state a shipment's ride limit on either of its rows."""
    limits = {stop.id: stop.max_ride for stop in stops if stop.max_ride is not None}
    receivers = {stop.deliver_to for stop in stops}

    def settled(stop: Customer) -> Customer:
        if stop.deliver_to in limits:
            return replace(stop, max_ride=min(limits[end] for end in (stop.id, stop.deliver_to) if end in limits))
        return replace(stop, max_ride=None) if stop.id in receivers and stop.id in limits else stop

    return list(map(settled, stops))


def waiting_for(stops: Sequence[Customer], gone: Collection[str]) -> list[str]:
    """The ids of the other stops that come directly after any that are `gone`."""
    return [stop.id for stop in stops if stop.id not in gone and any(name in gone for name in stop.after_orders)]


def spelt_as_the_orders(pairs: Any, stops: Sequence[Customer]) -> list[list[str]]:
    """A planner does not mean Bleach and bleach to differ."""
    spellings = {stop.goods_kind.casefold(): stop.goods_kind for stop in stops if stop.goods_kind}
    return [[spellings.setdefault(kind.casefold(), kind) for kind in pair] for pair in f.pairs("incompatible", pairs)]


def with_further_pairs(stated: Any, further: Any) -> Any:
    """An option adds to the file's incompatible kinds, since to drop one is seldom meant. An empty list drops all."""
    pairs = f.pairs("incompatible", further)
    return [*f.pairs("incompatible", stated or ()), *pairs] if pairs else []


def refuse_misstated_rules(instance: Instance) -> None:
    """A table's cell that would be read as a name of its own, though it plainly means others."""
    paired = {kind.casefold() for kind in paired_kinds(instance.rules)}
    for customer in instance.customers:
        kinds = (customer.goods_kind or "").casefold()
        if kinds not in paired and paired.intersection(entries(kinds.replace("/", ";"))):
            message = f"its goods_kind {quote(customer.goods_kind)} lists several kinds; give each a line of its own"
            raise f.fault(customer, "customer", message, field="goods_kind")
    ids = {customer.id.casefold() for customer in instance.customers}
    for customer in _alone_in_a_group(instance):
        group = (customer.same_route or "").casefold()
        # Groups and customers are both often numbered.
        if group in ids and group != customer.id.casefold() and not group.isdigit():
            message = f"its same_route {quote(customer.same_route)} is a customer; write one group's name on both rows"
            raise f.fault(customer, "customer", message, field="same_route")


def _alone_in_a_group(instance: Instance) -> list[Customer]:
    sizes = Counter(customer.same_route for customer in instance.customers)
    return [customer for customer in instance.customers if customer.same_route and sizes[customer.same_route] == 1]


def idle_rules(instance: Instance) -> Iterator[Finding]:
    """The rules that are stated in part, and so have no effect."""
    kinds = dict.fromkeys(customer.goods_kind for customer in instance.customers if customer.goods_kind)
    paired = paired_kinds(instance.rules)
    for kind in (kind for kind in kinds if kind not in paired):
        if meant := probably_meant(kind, (own for own in paired if own in kinds)):
            message = f"the goods_kind {quote(kind)} may share a trip with any other; did you mean {quote(meant)}?"
            yield Finding("idle_rule", (message,))
    if unknown := [kind for kind in paired if kind not in kinds]:
        message = f"incompatible names {quote_some(unknown)}, and no order has that goods_kind"
        if kinds:
            yield Finding("idle_rule", (message + suggestion(unknown[0], kinds),))
        else:
            remedy = Remedy("column", {"goods_kind": "HEADER"})
            yield Finding("idle_rule", (f"{message}; if a table has a column for it, pass ", remedy))
    if kinds and not instance.rules.incompatible:
        message = f"kinds of goods such as {quote(next(iter(kinds)))} may all share a trip; to keep two apart, pass "
        yield Finding("idle_rule", (message, Remedy("incompatible")))
    if groups := [customer.same_route or "" for customer in _alone_in_a_group(instance)]:
        yield Finding("idle_rule", (f"only one order has the same_route {quote_some(groups)}, so none goes with it",))
    if not instance.costs.unpreferred and any(own.preferred_vehicles is not None for own in instance.customers):
        message = "preferred vehicles count for nothing until a visit by another has a price; pass "
        yield Finding("idle_rule", (message, Remedy("unpreferred")))
