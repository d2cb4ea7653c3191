"""A grid as a header, rows and columns, less its titles, notes and totals."""

from __future__ import annotations

import re
import unicodedata
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice, zip_longest
from typing import Any

from ..._base.errors import InputError, quote, warn
from ..._base.findings import Finding, Place, Remedy
from ..._base.limits import MAX_COLUMNS
from ..cells.grid import HEADER_ROWS, Grid, Merge, cell_text
from ..words import meanings_of_cell
from .headers import Rank, Schema, matches, unit_in
from .units import is_known, unit_of

Record = dict[str, Any]
Row = tuple[int, list[Any]]

SCHEDULE_KINDS = ("days", "patterns", "frequency")
WORDY_KINDS = (
    "text",
    "note",
    "flag",
    "mark",
    "date",
    "point",
    "list",
    "phase",
    "breaks",
    "rest",
    "traffic",
    *SCHEDULE_KINDS,
)
IGNORE = "ignore"
"""In place of a field, for a column that the user has set aside."""
REPEATABLE = ("note", "status", "is_cancelled")
"""The fields that several columns may have."""
_SAMPLE = 60
_UNTIDY = re.compile(r"\0(?:[^\w\0-]|-\0|(?<=[^\w\0]\0))")
"""Among cells with a zero byte between them: one with a space or a sign at either end."""
_DASHES = ("-", "–", "—")


@dataclass(eq=False)
class Column:
    """Its cells, and how they are read."""

    index: int
    header: str
    """It is unique in its sheet: a repeated one is numbered, and a missing one is such as "column 7"."""
    cells: list[Any]
    """One a row. An empty one is ""."""
    stated_unit: str = ""
    """From a row of units under the header."""
    field: str = ""
    measure: str = ""
    """The name of a further measure."""
    kind: str = "note"
    unit: str = ""
    rank: Rank = Rank.CELLS
    reason: str = ""
    """Why it is read so, or why it is not read."""
    is_expected: bool = False
    """Whether a mapping knows of it, so that leaving it unread needs no warning."""
    problem: Finding | None = None
    """Set if it would change the plan, and cannot be read."""

    @cached_property
    def distinct(self) -> list[Any]:
        """The cells that are not empty, each once."""
        return [cell for cell in dict.fromkeys(self.cells) if cell != ""]

    @cached_property
    def sample(self) -> list[Any]:
        return self.distinct[:_SAMPLE]

    def clear(self, is_empty: Callable[[Any], bool]) -> None:
        """Empties the cells that only say that there is no value."""
        self.cells = ["" if is_empty(cell) else cell for cell in self.cells]
        self.distinct = [cell for cell in self.distinct if not is_empty(cell)]


@dataclass(eq=False)
class Sheet:
    name: str
    schema: Schema
    header: list[Any]
    header_row: int
    delimiter: str | None
    rows: list[Row] = field(default_factory=list)
    all_columns: list[Column] = field(default_factory=list)
    merged: dict[int, int] = field(default_factory=dict)
    """For each column with merged cells, the first such row."""
    records: list[tuple[int, Record]] = field(default_factory=list)
    """Once the cells are read: each row's number, and its values by field."""

    @property
    def columns(self) -> dict[str, Column]:
        """By field. Of several notes or further measures, it has the last."""
        return {column.field: column for column in self.all_columns if column.field}

    @property
    def is_fleet(self) -> bool:
        return "capacity" in self.schema.fields

    @property
    def unread(self) -> list[Column]:
        """Those that hold something."""
        return [column for column in self.all_columns if not column.field and column.distinct]

    def afresh(self, schema: Schema) -> Sheet:
        """The same cells, with no column read."""
        columns = [Column(own.index, own.header, own.cells, own.stated_unit) for own in self.all_columns]
        return replace(self, schema=schema, all_columns=columns, records=[])

    def read_as(self, column: Column, name: str, rank: Rank, reason: str, kind: str = "") -> None:
        column.field, column.rank, column.reason, column.problem = name, rank, reason, None
        column.kind = kind or (self.schema.fields[name].kind if name != IGNORE else "note")
        column.unit = self.unit_of(column, column.kind)

    def unit_of(self, column: Column, kind: str) -> str:
        if kind in WORDY_KINDS:
            return ""
        return unit_in(column.header, kind, self.schema) or column.stated_unit

    def place(self, row: int | None, column: str | Column | None = None) -> Place:
        """The column may be given by its field."""
        found = self.columns.get(column) if isinstance(column, str) else column
        return Place(sheet=self.name, row=row, column=found.header if found else None)


def best_header(grid: Grid, schema: Schema) -> tuple[int, int]:
    """The rating and index of the first row that is most like a header."""
    best = 0, 0
    for index, (_, row) in enumerate(islice(grid.rows, HEADER_ROWS)):
        # Rating a row takes time, and one with few texts cannot win.
        if sum(isinstance(cell, str) and not cell[:1].isdigit() and cell != "" for cell in row) > best[0]:
            best = max(best, (schema.rate(row), -index))
    return best[0], -best[1]


def sheet_of(grid: Grid, schema: Schema) -> Sheet:
    """No column has a field yet."""
    rating, start = best_header(grid, schema)
    if rating < 2:
        start = _unknown_header(grid, start if rating else None)
    number, header = grid.rows[start]
    sheet, body = Sheet(grid.name, schema, header, number, grid.delimiter), grid.rows[start + 1 :]
    fields = {index: [match.field for match in matches(cell_text(cell), schema)] for index, cell in enumerate(header)}
    numeric = [i for i, names in fields.items() if any(schema.fields[name].kind not in WORDY_KINDS for name in names)]
    units = body.pop(0)[1] if body and _holds_units(body[0][1], numeric) else []
    sheet.rows = _data_rows(sheet, grid, body, fields)
    _fill_merges(sheet, [merge for merge in grid.merges if merge.top > number])
    seen = Counter[str]()
    for index, raw in enumerate(zip_longest(header, *(row for _, row in sheet.rows), fillvalue="")):
        text, cells = cell_text(content(header, index)), _cleaned(list(raw[1:]))
        if text or any(cell != "" for cell in cells):
            seen[text] += 1
            label = f"{text} (column {index + 1})" if seen[text] > 1 else text
            unit = _unit_in(cell_text(content(units, index)).strip("()[]（）"))
            sheet.all_columns.append(Column(index, label if text else f"column {index + 1}", cells, unit))
    return sheet


def _unknown_header(grid: Grid, known: int | None) -> int:
    """Where hardly a word is known, the header is the first full row of text that stands above numbers."""
    rows = [[text for cell in row if (text := cell_text(cell))] for _, row in grid.rows[:HEADER_ROWS]]
    has_numbers = [any(re.match(r"[-+]?\d", text) for text in row) for row in rows]
    for index, row in enumerate(rows[:-1]):
        if len(row) > 1 and not has_numbers[index] and has_numbers[index + 1] and len(row) >= len(rows[index + 1]):
            return index if known is None or known > index + 1 else min(index, known)
    if known is not None:
        return known
    raise InputError(
        f"no header was found; the first row is {quote(', '.join(rows[0][:10]) if rows else '')}. ",
        "Give the table a row of headers, such as id, lat, lon and delivery, or name its own with ",
        Remedy("column", {"FIELD": "HEADER"}),
        kind="no_header",
    )


def _holds_units(row: list[Any], numeric: list[int]) -> bool:
    if any(re.match(r"[-+.]?\d", cell_text(cell)) for cell in row if cell_text(cell) not in ("24h", "100km")):
        return False
    if all(content(row, index) == "" for index in range(len(row))):
        return True
    texts = (cell_text(content(row, index)) for index in numeric)
    return any(re.fullmatch(r"[(\[（].*[)\]）]|°", text) or is_known(_unit_in(text)) for text in texts)


def _unit_in(text: str) -> str:
    return unit_of(unicodedata.normalize("NFKC", text).casefold())


def _fill_merges(sheet: Sheet, merges: list[Merge]) -> None:
    """Only the first of merged cells holds their value."""
    numbers = [number for number, _ in sheet.rows] if merges else []
    for merge in merges:
        rows = sheet.rows[bisect_left(numbers, merge.top) : bisect_right(numbers, merge.bottom)]
        columns = range(merge.left, min(merge.right + 1, len(sheet.header)))
        if len(rows) * len(columns) > 1 and rows[0][0] == merge.top and content(rows[0][1], merge.left) != "":
            for column in columns:
                sheet.merged.setdefault(column, merge.top)
                for _, row in rows:
                    row[column] = rows[0][1][merge.left]


def _cleaned(cells: list[Any]) -> list[Any]:
    """Most columns need no cleaning, which one search of all their text shows."""
    types = set(map(type, cells))
    texts = cells if types == {str} else [cell for cell in cells if type(cell) is str]
    if bool in types or _UNTIDY.search("\0".join(["", *texts, ""])):
        return [content(cells, index) for index in range(len(cells))]
    return cells


def content(row: list[Any], index: int) -> Any:
    cell = row[index] if index < len(row) else ""
    if isinstance(cell, str):
        cell = cell_text(cell)
        # Spreadsheet exports protect leading zeros as ="007".
        return "" if cell in _DASHES else cell[2:-1].strip() if cell.startswith('="') and cell.endswith('"') else cell
    # As a key, True would be the same as 1.
    return str(cell) if isinstance(cell, bool) else cell


def _data_rows(sheet: Sheet, grid: Grid, body: list[Row], fields: dict[int, list[str]]) -> list[Row]:
    """The rows below the header, less repeats of it, notes and totals. `fields` has those that each header may name."""
    rows, short, last_row = [], [], grid.rows[-1][0]
    width = max(index for index, cell in enumerate(sheet.header) if cell_text(cell)) + 1
    needed = max((index for index, names in fields.items() if set(names) - {"note", "status"}), default=0) + 1
    place = next((index for index, names in fields.items() if "x" in names or "lat" in names), MAX_COLUMNS)
    for number, row in body:
        if row == sheet.header:
            continue
        # A spreadsheet's last row may total every column, coordinates too.
        is_placed = number != last_row and place < len(row) and row[place] != ""
        if not is_placed and _is_remark(row, width):
            warn(
                f"{sheet.place(number)} looks like a note or a total, and was skipped: "
                + quote(next(filter(None, row), ""))
            )
            continue
        if grid.delimiter and len(row) > width and any(cell.strip() for cell in row[width:]):
            raise InputError(
                f"row {number} has {len(row)} cells, but the header has {width}; "
                f"a value that holds {grid.delimiter!r} must be in quotes"
            )
        if grid.delimiter and len(row) < needed:
            if grid.ends_abruptly and number == last_row:
                raise InputError(f"the file ends too soon: row {number} has {len(row)} of its {width} cells")
            short.append(number)
        rows.append((number, row))
    if short:
        warn(
            f"{len(short)} rows, such as row {short[0]}, have fewer cells than the header; the rest were taken as empty"
        )
    return rows


def _is_remark(row: list[Any], width: int) -> bool:
    filled = [text for cell in row if (text := cell_text(cell))] or [""]
    is_sentence = len(filled) == 1 and width > 2 and len(filled[0].split()) > 2
    return is_sentence or filled[0].startswith("# ") or "total" in meanings_of_cell(filled[0])
