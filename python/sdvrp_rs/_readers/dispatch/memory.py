"""What is kept from day to day: customers, the fleet, depots, settings, and all that was typed about them.

A file wins where it says something new. What was typed stands for as long as the files go on saying what they said.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import Any

from ..._base.errors import InputError, quote
from ..._base.notation import Notation
from ..note_headings import is_reference
from ..options import Known
from ..orders.entries import WINDOW, Book, Entry, Record
from ..orders.storage import book_from, content_of
from .amendments import READING_OPTIONS, Amendments, Texts
from .identity import ids_now, is_alike, is_placed, place_key, with_known_customers
from .source import Layout

_OF_ONE_DAY = ("date", "days")
_OF_A_LAYOUT = ("depot", "decimal")
_USUAL_OF_A_CUSTOMER = (*WINDOW, "window", "window_2", "ready_2", "due_2", "service_time", "setup_time", "skills")
"""Where a table has no sheet of customers, its orders state these."""
_LEAST_LIKENESS = 0.7
"""The share of their headers that two tables of one layout have in common."""
_STATED_BY = {"window": ("ready", "due", "window"), "breaks": ("breaks", "break_ready", "break_duration")}


@dataclass(frozen=True)
class Memory:
    book: Book = field(default_factory=Book)
    """As the files had it, with no orders."""
    notation: Notation = field(default_factory=Notation)
    typed: Amendments = field(default_factory=Amendments)
    """Its places go by `place_key`."""
    layouts: Sequence[Mapping[str, Any]] = ()
    """Each has the `headers` of its orders, and the `columns` and `options` that were chosen for it."""

    @classmethod
    def parse(cls, content: Mapping[str, Any]) -> Memory:
        if not content:
            return cls()
        book, notation = book_from(content["book"]), Notation(**content["notation"])
        return cls(book, notation, Amendments(**content["typed"]), content["layouts"])

    def content(self) -> dict[str, Any]:
        parts = {"book": content_of(self.book), "notation": asdict(self.notation), "typed": vars(self.typed)}
        return parts | {"layouts": self.layouts}

    @property
    def known(self) -> Known:
        kinds = [vehicle.values for vehicle in self.book.vehicles]
        measures = {measure for kind in kinds for measure in kind.get("extra_capacity", ())}
        has_depot = bool(self.book.depots)
        return Known(has_depot, bool(kinds), has_depot and not _is_on_a_plane(self.book), tuple(sorted(measures)))

    def choices_for(self, layout: Layout) -> Amendments:
        """Those that were made for the most similar layout, if any is similar enough."""
        best = max(self.layouts, key=lambda kept: _likeness(kept, layout), default=None)
        if best is None or _likeness(best, layout) < _LEAST_LIKENESS:
            return Amendments()
        columns = {header: name for header, name in best["columns"].items() if header in layout.headers}
        return Amendments(columns=columns, options=best["options"])

    def suits(self, book: Book) -> bool:
        """Places on a plane have nothing to do with places on earth."""
        has_places = any(map(is_placed, (*book.depots, *book.customers)))
        return not (self.book.depots and has_places) or _is_on_a_plane(book) == _is_on_a_plane(self.book)

    def completed(self, book: Book, notation: Notation | None) -> Book:
        """A file's book, with the customers, depots, fleet and settings that it lacks."""
        if not book.vehicles and self.book.vehicles:
            self.require_same_goods(notation, "the fleet that the board keeps")
        customers, renamed = with_known_customers(book.customers, self.book.customers, self.typed.customers)
        orders = [_for_customer(order, renamed.get(order.values["customer"])) for order in book.orders]
        return replace(
            book,
            customers=customers,
            orders=orders,
            depots=book.depots or self.book.depots,
            vehicles=book.vehicles or self.book.vehicles,
            settings=self.book.settings | book.settings,
        )

    def require_same_goods(self, notation: Notation | None, what: str) -> None:
        ours, theirs = self.notation.goods, notation.goods if notation else ""
        if ours and theirs and ours.rstrip("s") != theirs.rstrip("s"):
            raise InputError(f"these orders are in {quote(theirs)}, and {what} in {quote(ours)}; use one unit for both")

    def typed_for(self, book: Book) -> Amendments:
        """What was typed on earlier days, and still holds for a `completed` book."""
        places = {
            entry.values["id"]: self.typed.places[key]
            for entry in (*book.depots, *book.customers)
            if self.typed.places and (key := place_key(entry)) in self.typed.places
        }
        added = {name: self.typed.places[name] for name in self.typed.customers if name in self.typed.places}
        return replace(self._typed_beside(book), places=added | places)

    def _typed_beside(self, book: Book) -> Amendments:
        kept, typed = self.book, self.typed
        fleet, earlier_fleet = _by_id(book.vehicles), _by_id(kept.vehicles)
        is_same_fleet = fleet.keys() == earlier_fleet.keys() or not fleet.keys().isdisjoint(earlier_fleet)
        vehicles = {
            name: texts
            for name, texts in typed.vehicles.items()
            if name in fleet or (is_same_fleet and name not in earlier_fleet)
        }
        options = {
            name: text for name, text in typed.options.items() if book.settings.get(name) == kept.settings.get(name)
        }
        return replace(
            typed,
            vehicles=_still_holding(vehicles, earlier_fleet, fleet),
            customers=self._typed_about_customers(book),
            options=options,
        )

    def _typed_about_customers(self, book: Book) -> dict[str, Texts]:
        """By their ids in that book. One that was added by hand yields its id to a file's customer of another name."""
        ids, earlier, present = (
            ids_now(self.book.customers, book.customers),
            _by_id(self.book.customers),
            _by_id(book.customers),
        )
        typed = {ids[name]: texts for name, texts in self.typed.customers.items() if name in ids}
        typed = _still_holding(typed, {ids[name]: earlier[name] for name in ids}, present)
        for name, texts in self.typed.customers.items():
            if name not in earlier:
                is_another = name in present and not is_alike(present[name].get("name"), texts.get("name"))
                if is_another or name not in present:
                    typed[texts["name"] if is_another else name] = texts
        return typed

    def with_file(self, book: Book, notation: Notation) -> Memory:
        """After a day with that `completed` book."""
        book = replace(book, customers=_with_usual_values(book))
        settings = {name: value for name, value in book.settings.items() if name not in _OF_ONE_DAY}
        parts = [[Entry(entry.values) for entry in part] for part in (book.customers, book.depots, book.vehicles)]
        kept = Book("", parts[0], [], parts[1], parts[2], settings, book.distance_unit_km)
        return replace(self, book=kept, notation=notation, typed=self._typed_beside(book))

    def with_typed(self, book: Book, before: Amendments, after: Amendments) -> Memory:
        """After a day's own amendments have changed. What was undone there is forgotten here."""
        keys = {entry.values["id"]: place_key(entry) for entry in (*book.depots, *book.customers)}
        places = [{keys.get(name, name): texts for name, texts in own.places.items()} for own in (before, after)]
        options = _changed(self.typed.options, before.options, after.options)
        typed = Amendments(
            options={name: text for name, text in options.items() if name not in (*_OF_ONE_DAY, *READING_OPTIONS)},
            display=_changed(self.typed.display, before.display, after.display),
            vehicles=_changed_fields(self.typed.vehicles, before.vehicles, after.vehicles),
            customers=_changed_fields(self.typed.customers, before.customers, after.customers),
            places=_changed(self.typed.places, *places),
        )
        return replace(self, typed=typed)

    def with_layout(self, layout: Layout, chosen: Amendments) -> Memory:
        options = {name: text for name, text in chosen.options.items() if name in _OF_A_LAYOUT}
        own = {"headers": sorted(layout.of_orders), "columns": chosen.columns, "options": options}
        others = [kept for kept in self.layouts if set(kept["headers"]) != layout.of_orders]
        return replace(self, layouts=[own, *others])


def _is_on_a_plane(book: Book) -> bool:
    return any("x" in entry.values for entry in (*book.depots, *book.customers))


def _likeness(kept: Mapping[str, Any], layout: Layout) -> float:
    headers = set(kept["headers"])
    return len(headers & layout.of_orders) / len(headers | layout.of_orders)


def _by_id(entries: Sequence[Entry]) -> dict[str, Record]:
    return {entry.values["id"]: entry.values for entry in entries}


def _for_customer(order: Entry, customer: str | None) -> Entry:
    return order if customer is None else order._replace(values=order.values | {"customer": customer})


def _with_usual_values(book: Book) -> list[Entry]:
    """A customer that has no row of its own takes its hours, its phone and the like from its first order."""
    firsts = {order.place(): order.values for order in book.orders if order.row is not None}
    customers = []
    for customer in book.customers:
        order = firsts.get(customer.place(), {})
        usual = {name: order[name] for name in _USUAL_OF_A_CUSTOMER if name in order and not _is_dated(order[name])}
        if notes := {heading: text for heading, text in order.get("notes", {}).items() if not is_reference(heading)}:
            usual["notes"] = notes
        customers.append(customer._replace(values=usual | customer.values))
    return customers


def _is_dated(value: Any) -> bool:
    return any(map(_is_dated, value)) if isinstance(value, list) else bool(getattr(value, "date", None))


def _still_holding(
    typed: Mapping[str, Texts], earlier: Mapping[str, Record], present: Mapping[str, Record]
) -> dict[str, Texts]:
    """Without the fields of which the present file says something else than the earlier one did."""

    def holds(name: str, field_name: str) -> bool:
        main, _, key = field_name.partition(" ")
        old, new = earlier.get(name, {}), present.get(name, {})
        if key:
            old, new, main = old.get(main, {}), new.get(main, {}), key
        return all(new[own] == old.get(own) for own in _STATED_BY.get(main, (main,)) if own in new)

    return {name: {key: text for key, text in texts.items() if holds(name, key)} for name, texts in typed.items()}


def _changed(kept: Mapping[str, Any], before: Mapping[str, Any], after: Mapping[str, Any]) -> dict[str, Any]:
    standing = {name: value for name, value in kept.items() if name in after or name not in before}
    return standing | {name: value for name, value in after.items() if before.get(name) != value}


def _changed_fields(
    kept: Mapping[str, Texts], before: Mapping[str, Texts], after: Mapping[str, Texts]
) -> dict[str, Texts]:
    changed = {
        name: _changed(kept.get(name, {}), before.get(name, {}), after.get(name, {})) for name in {**kept, **after}
    }
    return {name: texts for name, texts in changed.items() if texts}
