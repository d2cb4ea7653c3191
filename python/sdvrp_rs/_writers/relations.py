"""The rules between orders, in words for those who read a plan."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import cached_property

from .._model.instance import Instance
from .._model.records import Customer, VehicleType
from .._plan.words import label
from .view import time_span

_MOST_NAMED = 3


class Remarks:
    """What to say beside the stops of one instance."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance

    @cached_property
    def _customers(self) -> Mapping[str, Customer]:
        return {customer.id: customer for customer in self._instance.customers}

    @cached_property
    def _followers(self) -> Mapping[str, list[str]]:
        followers: dict[str, list[str]] = {}
        for customer in self._instance.customers:
            for name in customer.after_orders:
                followers.setdefault(name, []).append(customer.id)
        return followers

    @cached_property
    def _phases(self) -> list[int]:
        return sorted({0, *(customer.phase for customer in self._instance.customers)})

    def of(self, customer: Customer, vehicle: VehicleType) -> Iterator[str]:
        """For a visit by that vehicle."""
        if customer.phase:
            yield self._phase(customer.phase)
        if customer.max_ride is not None:
            yield f"on board for at most {time_span(customer.max_ride, self._instance.clock)}"
        if customer.after_orders:
            yield f"after {self._named(customer.after_orders)}"
        if followers := self._followers.get(customer.id):
            yield f"before {self._named(tuple(followers))}"
        if customer.same_route:
            yield f"group {customer.same_route}"
        if customer.goods_kind:
            yield f"goods: {customer.goods_kind}"
        if customer.preferred_vehicles is not None and vehicle.id not in customer.preferred_vehicles:
            yield f"prefers {' or '.join(customer.preferred_vehicles[:_MOST_NAMED]) or 'no vehicle'}"

    def _phase(self, phase: int) -> str:
        """Words say it only where no other phase lies on the same side of the usual one."""
        if self._phases[:2] == [phase, 0]:
            return "comes first"
        return "comes last" if self._phases[-2:] == [0, phase] else f"phase {phase}"

    def _named(self, ids: tuple[str, ...]) -> str:
        names = [label(self._customers[name]) for name in ids[:_MOST_NAMED]]
        if len(ids) > _MOST_NAMED:
            names.append(f"{len(ids) - _MOST_NAMED} more")
        return " and ".join(names)
