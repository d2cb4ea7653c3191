"""From a file, an inheritance and amendments to an instance, keeping each step for whoever shows or edits it."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

from ..._base.errors import InputError, collected_warnings, finding_of, quote_some
from ..._base.findings import Finding, Place
from ..._base.notation import Notation
from ..._model.instance import Instance, stops_of
from ..._model.slips import likely_slips
from .. import sources
from ..addresses import lacks_a_place
from ..draft import Draft
from ..note_headings import is_account
from ..orders.day import draft_of_day
from ..orders.entries import Book
from .amendments import READING_OPTIONS, Amendments
from .identity import ids_now
from .inheritance import Inheritance
from .memory import Memory
from .order_rows import OrderRow, amended_book
from .source import Choices, Layout, Source, layout_of, source_of
from .typed_fields import amend

Found = Mapping[str, Mapping[str, Any]]
"""By an address, the fields that looking it up has given."""
_OF_A_LOOKUP = ("lat", "lon", "address_found", "address_match")


class Workday:
    """As far as it could be read. It is a week if its instance has several days."""

    def __init__(self, name: str, content: bytes, inheritance: Inheritance, own: Amendments) -> None:
        self.name, self.content, self.inheritance, self.own = name, content, inheritance, own
        self.memory = inheritance.memory
        self.typed = own
        """With what still holds of the earlier days' amendments."""
        self.source = Source()
        self.completed: Book | None = None
        """The file's book with what it lacks from memory, before any amendment."""
        self.book: Book | None = None
        self.rows: list[OrderRow] = []
        self.draft: Draft | None = None
        self.instance: Instance | None = None
        self.error: Finding | None = None
        self.warnings: list[Finding] = []

    def read(self, roads: tuple[str, ...], found: Found, vet_size: Callable[[int], None]) -> None:
        """Addresses that have been `found` are not looked up again."""
        with collected_warnings() as warnings:
            try:
                self._read(roads, found, vet_size)
            except InputError as error:
                self.error = finding_of(error)
        self.warnings = [*self.source.warnings, *warnings]

    def _read(self, roads: tuple[str, ...], found: Found, vet_size: Callable[[int], None]) -> None:
        if self.memory.layouts and self.layout:
            self.typed = self.own.over(self.memory.choices_for(self.layout))
        if self.inheritance.goes_by_accounts and self.layout:
            self.typed = self.typed.over(_by_account(self.layout, self.typed))
        choices = self._choices()
        self.source = source_of(self.name, self.content, choices)
        if self.source.book and not self.memory.suits(self.source.book):
            self.memory = Memory(layouts=self.memory.layouts)
            self.source = source_of(self.name, self.content, choices := self._choices())
        if self.source.error:
            raise InputError(self.source.error)
        own_roads = {"roads": roads} if roads else {}
        if self.source.book:
            self.book, self.rows = self._amended_book(self.source.book)
            options = self.typed.model_options()
            draft = draft_of_day(self.book, options | own_roads)
        else:
            options = self.typed.model_options()
            draft = sources.draft_of(self.source.text or "", self.name, options | own_roads, choices.reading())
        self.draft = draft
        self.inheritance.add_stops(draft)
        vet_size(len(draft.depots) + len(draft.customers) + len(self.typed.added))
        amend(draft, self.typed, options)
        self.inheritance.prefer(self.usual_vehicles, draft, options)
        if roads:
            _place_as_found(draft, found)
        self._require_places(draft)
        self.instance = draft.finish(options | (own_roads if draft.could_use_roads else {}), choices.reading())

    @cached_property
    def slips(self) -> list[Finding]:
        """Apart from the `warnings`, since they take a while to find, and few screens show them."""
        return list(likely_slips(self.instance)) if self.instance else []

    @property
    def layout(self) -> Layout | None:
        return layout_of(self.name, self.content, self.own.options.get("sheet") or None)

    def _choices(self) -> Choices:
        typed, kept = self.typed, self.memory.typed
        options = {name: text for name, text in typed.options.items() if text}
        # Typing another value for the same field must not make the file be read again.
        fields = {name for own in (typed, kept) for texts in own.vehicles.values() for name in texts}
        model: dict[str, str | None] = dict.fromkeys(sorted(fields))
        for name, text in sorted({**kept.options, **options}.items()):
            model[name] = text if name == "split_by" else name
        return Choices(
            columns=tuple((header, name) for header, name in typed.columns.items() if name),
            options=tuple((name, options[name]) for name in READING_OPTIONS if name in options),
            model=tuple(model.items()),
            known=self.memory.known,
        )

    def _amended_book(self, of_file: Book) -> tuple[Book, list[OrderRow]]:
        book = self.completed = self.memory.completed(of_file, self.source.notation)
        self.typed = self.typed.over(self.memory.typed_for(book))
        if self.inheritance.leftovers.book.orders:
            self.inheritance.memory.require_same_goods(self.source.notation, "those that are left over")
        customers, carried = self.inheritance.leftovers.beside(book.customers)
        return amended_book(replace(book, customers=customers), carried, self.typed)

    @cached_property
    def usual_vehicles(self) -> Mapping[str, str]:
        """By the ids that the customers have on this day."""
        usual, known = self.inheritance.usual_vehicles, self.memory.book.customers
        if not (usual and known and self.completed):
            return usual
        ids, earlier = ids_now(known, self.completed.customers), {entry.values["id"] for entry in known}
        added = {name: kind for name, kind in usual.items() if name not in earlier}
        return added | {ids[name]: kind for name, kind in usual.items() if name in ids}

    def _require_places(self, draft: Draft) -> None:
        """Where customers are known from earlier days, a new one is easily left without a place."""
        if not (self.book and (self.memory.book.depots or self.typed.customers)):
            return
        unplaced = [
            stop.id
            for stop in draft.customers
            if (stop.lat, stop.x, stop.address) == (None, None, None)
            and draft.place_changes.keys().isdisjoint(
                (stop.id, draft.origins.get(stop.id), draft.ordered_by.get(stop.id))
            )
        ]
        if unplaced:
            raise InputError(
                f"no place is known for {quote_some(unplaced)}", kind="no_place", at=Place(field="address")
            )

    @cached_property
    def found(self) -> Found:
        return {
            stop.address: {name: getattr(stop, name) for name in _OF_A_LOOKUP}
            for stop in (stops_of(self.instance) if self.instance else ())
            if stop.address and stop.address_found and stop.lat is not None and stop.address_match != "chosen"
        }

    @cached_property
    def stop_of_row(self) -> dict[str, str]:
        """By the key of each row that is part of this day, the id of its stop."""
        stops = {id(line.entry): line.values["id"] for line in (self.draft.lines if self.draft else ())}
        return {row.key: stops[id(row.entry)] for row in self.rows if id(row.entry) in stops}

    @property
    def suggested_notation(self) -> Notation:
        """A file of orders alone says little, so the earlier days' units stand."""
        own, kept = self.source.notation, self.memory.notation if self.source.text is None else Notation()
        if own and (not self.memory.book.depots or (self.source.book and self.source.book.vehicles)):
            return own
        return replace(kept, goods=(own and own.goods) or kept.goods, distance=kept.distance or "km")

    @cached_property
    def notation(self) -> Notation:
        suggested, typed = self.suggested_notation, self.typed.display
        depots = self.draft.depots if self.draft else []
        is_on_a_plane = any(depot.lat is None and depot.address is None for depot in depots)
        return Notation(
            goods=typed.get("goods") or suggested.goods,
            distance="" if is_on_a_plane else typed.get("distance") or suggested.distance,
            currency=typed.get("currency") or suggested.currency,
            has_am_and_pm=typed["clock"] == "12" if typed.get("clock") else suggested.has_am_and_pm,
        )

    def remembered_in(self, memory: Memory, earlier: Amendments, is_new_file: bool) -> Memory:
        """The `memory` with this day's file if it is new, and with what was typed since the `earlier` amendments."""
        if not (self.source.book and self.completed):
            return memory
        if not memory.suits(self.source.book):
            memory = Memory(layouts=memory.layouts)
        if is_new_file:
            memory = memory.with_file(memory.completed(self.source.book, None), self.suggested_notation)
        has_new_choices = (self.own.columns, self.own.options) != (earlier.columns, earlier.options)
        if has_new_choices and self.layout:
            memory = memory.with_layout(self.layout, self.typed)
        return memory.with_typed(self.completed, earlier, self.own)


def _by_account(layout: Layout, chosen: Amendments) -> Amendments:
    accounts = list(filter(is_account, layout.of_orders))
    is_open = len(accounts) == 1 and {"id", "customer"}.isdisjoint(chosen.columns.values())
    return Amendments(columns={accounts[0]: "id"} if is_open else {})


def _place_as_found(draft: Draft, found: Found) -> None:
    """That also keeps a place from shifting when other orders come and go, which bear on a look-up."""
    for stop in draft.stops:
        name = draft.ordered_by.get(stop.id, stop.id)
        typed = draft.place_changes.get(name)
        is_open = typed.get("lat") is None and "x" not in typed if typed else lacks_a_place(stop)
        address = (typed or {}).get("address") or stop.address
        if is_open and address and address in found and stop.id not in draft.origins:
            draft.place_changes[name] = {**(typed or {}), **found[address]}
