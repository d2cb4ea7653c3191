"""A day's file, as far as it can be read."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from ..._base.errors import InputError, collected_warnings, finding_of
from ..._base.findings import Finding
from ..._base.notation import Notation
from .. import sources
from ..json_text import load, looks_like_json
from ..mapping.tables import Tables
from ..options import Known, Reading
from ..orders.entries import Book
from ..orders.from_tables import book_of
from ..orders.storage import book_from
from ..tables.units import KM_IN

_CURRENCY = re.compile(r"[$€£¥₹]|\b(?:EUR|USD|GBP|CHF|CAD|AUD|SEK|NOK|DKK|PLN|CZK|BRL|MXN|ZAR)\b")
_MILES = {name for name, km in KM_IN.items() if km == KM_IN["mi"]} | {"mph"}
_POUNDS = ("lb", "lbs", "pound", "pounds")
_AM_OR_PM = re.compile(r"\d ?[ap]\.?m\b", re.I)


class Choices(NamedTuple):
    """All that bears on how a file is read."""

    columns: tuple[tuple[str, str], ...] = ()
    """Headers, each with its field."""
    options: tuple[tuple[str, str], ...] = ()
    """Those that say how to read."""
    model: tuple[tuple[str, str | None], ...] = ()
    """See `Reading._model`."""
    known: Known = Known()

    def reading(self) -> Reading:
        options = dict(self.options)
        return Reading(
            column=[(name, header) for header, name in self.columns if name != "ignore"],
            ignore=[header for header, name in self.columns if name == "ignore"],
            depot_at=options.get("depot_at"),
            depot=options.get("depot"),
            sheet=options.get("sheet"),
            decimal=options.get("decimal"),
            _model=dict(self.model),
            _is_from_a_request=True,
            _known=self.known,
        )


@dataclass
class Source:
    """A table has a book, and so has a day with no file at all. Other formats have only their text."""

    tables: Tables | None = None
    book: Book | None = None
    text: str | None = None
    error: Finding | None = None
    warnings: list[Finding] = field(default_factory=list)
    notation: Notation | None = None
    """The units and the clock that its table suggests."""


@lru_cache(maxsize=4)
def source_of(name: str, content: bytes, choices: Choices) -> Source:
    """Callers share the result, so none may change it."""
    source = Source()
    with collected_warnings() as source.warnings:
        try:
            _read(source, name, content, choices.reading())
        except InputError as error:
            source.error = finding_of(error)
    return source


def _read(source: Source, name: str, content: bytes, reading: Reading) -> None:
    if not content and reading._known.has_depot:
        source.book = Book(name)
        return
    found = sources.opened(content, name, reading)
    if isinstance(found, Tables):
        source.tables, source.notation = found, _notation_of(found)
        source.book = book_of(found, reading)
    elif looks_like_json(found) and sources.is_order_book(document := load(found)):
        source.book = book_from(document)
    else:
        source.text = found


def _notation_of(tables: Tables) -> Notation:
    """Those who weigh in pounds are taken to drive miles, and with dollars to say AM and PM."""
    columns = [column for sheet in tables.roles for column in sheet.all_columns]
    amounts = [column for name in ("delivery", "pickup", "capacity") for column in columns if column.field == name]
    goods = next((column.unit for column in amounts if column.unit), "")
    units = {part for column in columns for part in column.unit.split("per")}
    is_in_miles = bool(units & _MILES) or (goods in _POUNDS and "km" not in units)
    currency = next((found[0] for column in columns if (found := _CURRENCY.search(column.header))), "")
    times = (cell for column in columns if column.kind in ("time", "window") for cell in column.sample)
    has_am_and_pm = any(isinstance(cell, str) and _AM_OR_PM.search(cell) for cell in times)
    is_american = is_in_miles and currency in ("", "$", "USD")
    return Notation(goods, "mi" if is_in_miles else "km", currency, has_am_and_pm or is_american)


class Layout(NamedTuple):
    of_orders: frozenset[str]
    """The headers by which a layout is known again."""
    headers: frozenset[str]
    """Those of all its sheets."""


@lru_cache(maxsize=4)
def layout_of(name: str, content: bytes, sheet: str | None) -> Layout | None:
    """None unless it is a table."""
    with collected_warnings():
        try:
            tables = sources.opened(content, name, Reading(sheet=sheet))
        except InputError:
            return None
    if not isinstance(tables, Tables):
        return None
    headers = {own: frozenset(column.header for column in own.all_columns) for own in tables.roles}
    return Layout(headers[tables.orders[0]], frozenset[str]().union(*headers.values()))


@lru_cache(maxsize=2)
def sheet_names_in(content: bytes) -> list[str]:
    """None unless it is a workbook that can be opened."""
    from ..cells.workbook import sheets
    from ..files import is_workbook

    with collected_warnings():
        try:
            return [grid.name for grid in sheets(content)] if is_workbook(content) else []
        except InputError:
            return []
