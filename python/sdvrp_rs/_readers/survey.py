"""A file as it was read, for showing to its author: what each column became, and every cell that cannot be read."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from .._base.errors import InputError, collected_warnings
from . import files
from .cells import grid as grids
from .cells.grid import Grid, cell_text
from .draft import Draft
from .options import Reading
from .tables.book import Book, sort_sheets
from .tables.chosen import Chosen
from .tables.columns import STOPS, VEHICLES, Matcher, Schema
from .tables.day_columns import FLEET, ORDERS
from .tables.sheet import Sheet, best_header, content, read_cell

_SAMPLES = 3


class SurveyedColumn(NamedTuple):
    header: str
    meaning: str
    """Empty if it is not read."""
    samples: list[str]


class SurveyedSheet(NamedTuple):
    name: str
    columns: list[SurveyedColumn]
    fields: list[str]
    """What a column of it may be read as."""
    bad_cells: list[str]


def of_draft(draft: Draft) -> list[SurveyedSheet]:
    roles = ((role, draft.sheets.get(role)) for role in ("joined", "depots", "vehicles"))
    return [_surveyed(sheet, role == "vehicles", []) for role, sheet in roles if sheet and sheet.header]


def of_unreadable(data: bytes, reading: Reading) -> list[SurveyedSheet]:
    """The reader stops at the first fault, so this matches the main columns afresh and tries each of their cells."""
    with suppress(InputError), collected_warnings():
        chosen = Chosen(reading.column)
        book = _book(data, chosen.for_finding_orders())
        own = [(book.orders, STOPS), (book.customers, STOPS), (book.depots, STOPS), (book.vehicles, VEHICLES)]
        sheets = [(_matched(grid, schema, chosen, reading), schema) for grid, schema in own if grid and grid.rows]
        return [_surveyed(sheet, schema is VEHICLES, list(_bad_cells(sheet))) for sheet, schema in sheets]
    return []


def _book(data: bytes, matcher: Matcher) -> Book:
    if files.is_workbook(data):
        from .cells.workbook import sheets

        return sort_sheets(sheets(data), None, matcher)
    if (text := files.decode(data, None)).lstrip().startswith(("{", "[")):
        raise InputError("it is no table")
    return Book(grids.from_text(text, matcher.rate))


def _matched(grid: Grid, schema: Schema, chosen: Chosen, reading: Reading) -> Sheet:
    matcher = Matcher(schema, chosen.on(grid, schema))
    start = best_header(grid, matcher)[1]
    sheet = Sheet(grid.name, {}, [], grid.rows[start][1], grid.rows[start + 1 :])
    with suppress(InputError):
        sheet.columns = matcher.match(["" if cell_text(cell) in reading.ignore else cell for cell in sheet.header])
    return sheet


def _bad_cells(sheet: Sheet) -> Iterator[str]:
    for number, row in sheet.rows:
        for name, column in sheet.columns.items():
            if (cell := content(row, column.index)) != "":
                faults = [_fault(cell, column.kind, column.unit, mark) for mark in ".,"]
                if all(faults):
                    yield f"{sheet.place(number, name)}: {faults[0]}"


def _fault(cell: object, kind: str, unit: str, decimal: str) -> str | None:
    try:
        read_cell(cell, kind, unit, decimal)
    except InputError as error:
        return str(error)
    return None


def _surveyed(sheet: Sheet, is_fleet: bool, bad_cells: list[str]) -> SurveyedSheet:
    meanings: dict[int, str] = {}
    for key, column in sorted(sheet.columns.items(), key=lambda entry: entry[0].startswith("note ")):
        meanings.setdefault(column.index, _meaning(key))
    columns = [
        SurveyedColumn(header, meanings.get(index, ""), [cell_text(cell) for cell in sheet.cells(index)[:_SAMPLES]])
        for index, header in enumerate(map(cell_text, sheet.header))
        if header
    ]
    fields = [*VEHICLES, *FLEET] if is_fleet else [*STOPS, *ORDERS, "note"]
    return SurveyedSheet(sheet.name, columns, list(dict.fromkeys(fields)), bad_cells)


def _meaning(key: str) -> str:
    """A sheet files its columns under keys such as "fleet max_trips 7", "note Phone" and "address 2"."""
    if key.startswith(("note ", "set aside ")):
        return "note" * key.startswith("note ")
    return re.sub(r"^(fleet|their) | \d+$", "", re.sub(r"^address \d$", "part of the address", key))
