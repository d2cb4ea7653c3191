"""All that a day takes over from the days before it. It is stored with the day, so later days cannot change it."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any

from ..._base.errors import warn
from ..._base.text import counted
from ..._model.records import Customer
from ..draft import Draft
from ..orders.entries import Book, Entry
from ..orders.storage import book_from, content_of
from .identity import ids_now, with_free_id
from .memory import Memory


@dataclass(frozen=True)
class Leftovers:
    """The orders that a day has not served, and those that it has put off."""

    book: Book = field(default_factory=Book)
    """Those that are rows of an order book, with their customers."""
    stops: Sequence[Mapping[str, Any]] = ()
    """The others, such as shipments, as the fields of a `Customer`."""

    @classmethod
    def parse(cls, content: Mapping[str, Any]) -> Leftovers:
        return cls(book_from(content["book"]), content["stops"]) if content else cls()

    def content(self) -> dict[str, Any]:
        return {"book": content_of(self.book), "stops": self.stops}

    def beside(self, customers: Sequence[Entry]) -> tuple[list[Entry], list[Entry]]:
        """A later day's `customers` with those that it lacks, and these orders under the ids that they have there."""
        ids, complete = ids_now(self.book.customers, customers), {entry.values["id"]: entry for entry in customers}
        for entry in self.book.customers:
            if (name := entry.values["id"]) not in ids:
                own = with_free_id(entry, complete)
                ids[name], complete[own.values["id"]] = own.values["id"], own
        orders = (order.values | {"customer": ids[order.values["customer"]]} for order in self.book.orders)
        return list(complete.values()), list(map(Entry, orders))

    def __len__(self) -> int:
        return len(self.book.orders) + len(self.stops)


@dataclass(frozen=True)
class Inheritance:
    memory: Memory
    leftovers: Leftovers
    usual_vehicles: Mapping[str, str]
    """By a customer's id, the type that has served it most often of late."""
    unpreferred_cost: float
    """What keeping the usual driver is worth, unless the day has a price of its own."""
    goes_by_accounts: bool
    """Whether a column of account numbers gives the ids, even where the names could. Those last from day to day."""

    def add_stops(self, draft: Draft) -> None:
        """Adds the leftovers that are no rows of an order book."""
        if self.leftovers.stops and draft.travel.get("distance") is not None:
            warn(f"this file has a matrix, so it cannot take in the {counted(len(self.leftovers), 'order')} left over")
            return
        if self.leftovers.book.orders and not draft.is_table:
            warn(f"this file is no table, so {counted(len(self.leftovers.book.orders), 'order')} left over must wait")
        taken, kinds = {stop.id for stop in draft.customers}, {kind.get("id") for kind in draft.vehicle_types}

        def free(name: str) -> str:
            return free(f"{name}, left over") if name in taken else name

        for fields in self.leftovers.stops:
            stop = Customer(**fields)
            changes: dict[str, Any] = {"id": free(stop.id), "after_orders": list(map(free, stop.after_orders))}
            changes["deliver_to"] = stop.deliver_to and free(stop.deliver_to)
            changes["preferred_vehicles"] = [kind for kind in stop.preferred_vehicles or () if kind in kinds] or None
            draft.customers.append(replace(stop, **changes))
            draft.stated[changes["id"]] = fields.keys()

    def prefer(self, usual_vehicles: Mapping[str, str], draft: Draft, options: Mapping[str, Any]) -> None:
        """A customer's own preference wins. A price of 0 turns this off."""
        price = {**draft.settings, **options}.get("unpreferred", draft.costs.get("unpreferred") or None)
        kinds = {kind.get("id") for kind in draft.vehicle_types} | draft.vehicle_changes.keys()
        if price == 0 or not (price or self.unpreferred_cost) or len(kinds) < 2 or draft.vroom:
            return

        def with_preference(stop: Customer) -> Customer:
            usual = usual_vehicles.get(draft.ordered_by.get(stop.id, stop.id))
            if usual is None or usual not in kinds or stop.preferred_vehicles is not None:
                return stop
            return replace(stop, preferred_vehicles=[usual])

        draft.customers = list(map(with_preference, draft.customers))
        if price is None and any(stop.preferred_vehicles for stop in draft.customers):
            draft.costs["unpreferred"] = self.unpreferred_cost


@lru_cache(maxsize=4)
def inheritance_from(text: str) -> Inheritance:
    """From its JSON, in which every part may be missing. Callers share the result."""
    content = json.loads(text)
    memory, leftovers = Memory.parse(content.get("memory", {})), Leftovers.parse(content.get("leftovers", {}))
    usual = content.get("usual_vehicles", {}), content.get("unpreferred_cost", 0.0)
    return Inheritance(memory, leftovers, *usual, content.get("goes_by_accounts", False))
