"""From a grid to typed records: finding the header, and reading each cell by its column's kind."""

from __future__ import annotations

import re
import unicodedata
from bisect import bisect_left, bisect_right
from dataclasses import dataclass, field, replace
from itertools import chain, repeat
from typing import Any

from ..._base.clock import Stamp, read_stamp
from ..._base.errors import InputError, located, quote, suggestion, warn
from ..cells.corrections import failure_in
from ..cells.grid import HEADER_ROWS, Grid, Merge, cell_text
from ..cells.lists import entries, ranges
from ..cells.numerals import decimal_marks, read_number
from .columns import Column, Matcher, Schema, readings, simplify
from .header_words import WINDOW, has_word
from .units import MINUTES_IN, Units, is_known, minutes_in, unit_of

_FLAGS = dict.fromkeys(("true", "yes", "y", "1", "on", "是"), True) | dict.fromkeys(
    ("false", "no", "n", "0", "off", "否"), False
)
_WORDY_KINDS = ("text", "note", "flag", "list", "breaks", "rest", "traffic")
_UNLIMITED = ("any", "unlimited", "nolimit", "不限")
_WHOLE_OF = {"ready": "window", "due": "window", "shift_start": "shift", "shift_end": "shift"}
_DASHES = ("-", "–", "—")
_TOTAL = re.compile(r"(grand |sub)?totals?:?|sum:?|summe|合计|总计|小计", re.I)


@dataclass
class Sheet:
    """A table's records, each with its row number. A time is a Stamp if it was a clock time."""

    name: str
    columns: dict[str, Column]
    records: list[tuple[int, dict[str, Any]]]
    header: list[Any] = field(default_factory=list)
    rows: list[tuple[int, list[Any]]] = field(default_factory=list)
    """The cells behind the records."""
    delimiter: str | None = None
    merged: dict[int, int] = field(default_factory=dict)
    """For each column with merged cells, the first such row."""
    joined: tuple[int, Sheet, dict[int, int]] | None = None
    """Where the columns of another sheet begin, that sheet, and its row for each of these."""
    header_row: int = 0

    def unread(self) -> list[Any]:
        """The header, with the columns in use blanked out."""
        used = {column.index for column in self.columns.values()}
        return ["" if index in used else cell for index, cell in enumerate(self.header)]

    def cells(self, index: int) -> list[Any]:
        """Those of a column that are not empty."""
        return [cell for _, row in self.rows if (cell := content(row, index)) != ""]

    def column_of(self, name: str) -> Column:
        """That of a field that some record has. One cell may hold both ends of a window or of a shift."""
        return self.columns.get(name) or self.columns[_WHOLE_OF.get(name, "window")]

    def place(self, row: int, name: str | None = None) -> str:
        column = self.columns.get(name or "") or self.columns.get(_WHOLE_OF.get(name or "", ""))
        if self.joined and (row < 0 or (column and column.index >= self.joined[0])):
            return self.joined[1].place(self.joined[2][row], name)
        return (
            (f"sheet {self.name!r}, " if self.name else "")
            + f"row {row}"
            + (f", column {quote(column.header)}" if column else "")
        )


def best_header(grid: Grid, matcher: Matcher) -> tuple[int, int]:
    """The rating and index of the first row that is most like a header."""
    ratings = [matcher.rate(row) for _, row in grid.rows[:HEADER_ROWS]] or [0]
    return max(ratings), ratings.index(max(ratings))


def read_sheet(grid: Grid, matcher: Matcher, decimal: str | None) -> Sheet:
    rating, start = best_header(grid, matcher)
    if not rating:
        first = ", ".join(cell_text(cell) for cell in grid.rows[0][1][:10]) if grid.rows else ""
        raise InputError(
            f"no header with known columns ({', '.join(list(matcher.schema)[:8])}, ...) was found; "
            f"the first row is {quote(first)}. Name the columns with --column FIELD=HEADER"
        )
    header = grid.rows[start][1]
    set_aside = {index: text for index, cell in enumerate(header) if (text := cell_text(cell)) in grid.set_aside}
    columns = matcher.match(["" if index in set_aside else cell for index, cell in enumerate(header)])
    body = grid.rows[start + 1 :]
    if body and _holds_units(body[0][1], columns):
        header, body = _with_units(header, body[0][1]), body[1:]
        for name, column in columns.items():
            if not column.unit:
                columns[name] = replace(column, unit=readings(cell_text(header[column.index]))[-1][1])
    sheet = Sheet(grid.name, columns, [], header, delimiter=grid.delimiter, header_row=grid.rows[start][0])
    sheet.rows = _data_rows(sheet, grid, body)
    _fill_merges(sheet, [merge for merge in grid.merges if merge.top > grid.rows[start][0]])
    sheet.columns = {name: column for name, column in columns.items() if not column.is_loose or _fits(sheet, column)}
    _clear_unlimited_counts(sheet)
    _refuse_several_amounts(sheet)
    sheet = read_columns(sheet, sheet.columns, decimal)
    sheet.columns |= {f"set aside {index}": Column(index, text, "note", "") for index, text in set_aside.items()}
    return sheet


def _clear_unlimited_counts(sheet: Sheet) -> None:
    for _, row in sheet.rows if "count" in sheet.columns else ():
        if simplify(cell_text(content(row, sheet.columns["count"].index))) in _UNLIMITED:
            row[sheet.columns["count"].index] = ""


def _refuse_several_amounts(sheet: Sheet) -> None:
    """ArcGIS lists measures with spaces between, and "2 100" must not become 2100."""
    for name, column in sheet.columns.items():
        for number, row in sheet.rows if has_word(column.header, "quantities|capacities") else ():
            if len(cell_text(content(row, column.index)).split()) > 1:
                raise InputError(f"{sheet.place(number, name)}: it holds several amounts; give each measure a column")


def _holds_units(row: list[Any], columns: dict[str, Column]) -> bool:
    texts = [cell_text(row[c.index]) for c in columns.values() if c.kind not in _WORDY_KINDS and c.index < len(row)]
    if any(re.match(r"[-+.]?\d", text) for text in texts):
        return False
    if all(content(row, index) == "" for index in range(len(row))):
        return True
    return any(re.fullmatch(r"[(\[（].*[)\]）]|°", text) or is_known(_unit_in(text)) for text in texts)


def _unit_in(text: str) -> str:
    return unit_of(unicodedata.normalize("NFKC", text).casefold())


def _with_units(header: list[Any], units: list[Any]) -> list[Any]:
    texts = (cell_text(unit).strip("()[]（）") for unit in chain(units, repeat("")))
    return [f"{name} ({unit})" if name and _unit_in(unit) else name for name, unit in zip(header, texts, strict=False)]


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


def _fits(sheet: Sheet, column: Column) -> bool:
    """Whether some cell is of the column's kind."""
    if column.is_by_words and column.kind in ("time", "window") and not has_word(column.header, f"{WINDOW}|time|shift"):
        # Under "Deliver to", a number is likelier a customer's than a time.
        return any(
            read_stamp(cell) or (column.kind == "window" and ":" in cell_text(cell))
            for cell in sheet.cells(column.index)
        )
    return any(is_of_kind(content(row, column.index), column.kind) for _, row in sheet.rows)


def is_of_kind(cell: Any, kind: str) -> bool:
    try:
        return cell != "" and read_cell(cell, kind, "", ".") is not None
    except InputError:
        return False


def convert_units(sheet: Sheet, units: Units) -> None:
    """Times are in minutes already."""
    for name, column in sheet.columns.items():
        if column.unit and column.kind in ("number", "amount"):
            known: dict[float, float] = {}
            for row, record in sheet.records:
                if (value := record.get(name)) is not None:
                    if value not in known:
                        with located(sheet.place(row, name)):
                            known[value] = units.converted(name, column.unit, value)
                    record[name] = known[value]


def read_columns(source: Sheet, columns: dict[str, Column], decimal: str | None) -> Sheet:
    """The sheet with the records of these columns. Its other columns in use help to tell the decimal mark."""
    sheet, rows, every = replace(source, columns=columns), source.rows, source.columns | columns
    cells = {name: _column(rows, column.index) for name, column in every.items()}
    numeric = {name: column for name, column in every.items() if column.kind not in _WORDY_KINDS}
    marks = {name: decimal_marks(cells[name], column.kind == "angle") for name, column in numeric.items()}
    everywhere = set().union(*marks.values()) or ({"."} if sheet.delimiter not in (";", "\t") else set())
    sheet.records = [(number, {}) for number, _ in rows]
    for name, column in sheet.columns.items():
        if column.kind == "amount" and column.index in sheet.merged:
            raise InputError(
                f"{sheet.place(sheet.merged[column.index], name)}: the amount is in merged cells, so it may be "
                "for each or for all of them; unmerge them, and give each its own"
            )
        evidence = marks.get(name) or everywhere
        is_assumed = not any(marks.values())
        mark = decimal or (next(iter(evidence)) if len(evidence) == 1 else None)
        # Columns repeat themselves, so each distinct text or number is read once.
        known: dict[str | float, Any] = {}
        takes_floats = column.kind in ("number", "amount", "angle")
        for (number, record), cell in zip(sheet.records, cells[name], strict=True):
            if takes_floats and type(cell) is float:
                record[name] = cell
            elif type(cell) not in (str, float):
                record[name] = _located_cell(sheet, number, name, cell, mark)
            elif cell in known:
                record[name] = known[cell]
            elif type(cell) is float:
                record[name] = known[cell] = _located_cell(sheet, number, name, cell, mark)
            elif cell and (column.kind == "note" or (column.kind == "text" and cell[0] != "#")):
                record[name] = cell
            elif cell:
                doubted = is_assumed and not decimal and "," in cell
                record[name] = known[cell] = _located_cell(sheet, number, name, cell, None if doubted else mark)
    return sheet


def _located_cell(sheet: Sheet, row: int, name: str, cell: Any, decimal: str | None) -> Any:
    try:
        return read_cell(cell, sheet.columns[name].kind, sheet.columns[name].unit, decimal)
    except InputError as error:
        raise InputError(f"{sheet.place(row, name)}: {error}") from None


def _column(rows: list[tuple[int, list[Any]]], index: int) -> list[Any]:
    """A column's contents. Text that starts and ends with a letter or digit needs no cleaning."""
    cells = (row[index] if index < len(row) else "" for _, row in rows)
    return [
        c if type(c) is float or (type(c) is str and c[:1].isalnum() and c[-1].isalnum()) else content([c], 0)
        for c in cells
    ]


def content(row: list[Any], index: int) -> Any:
    cell = row[index] if index < len(row) else ""
    if isinstance(cell, str):
        cell = cell_text(cell)
        # Spreadsheet exports protect leading zeros as ="007".
        return "" if cell in _DASHES else cell[2:-1].strip() if cell.startswith('="') and cell.endswith('"') else cell
    return cell


def _data_rows(sheet: Sheet, grid: Grid, body: list[tuple[int, list[Any]]]) -> list[tuple[int, list[Any]]]:
    """The rows below the header, less repeats of it, notes and totals. One of the wrong length may have slipped."""
    header, rows, short = grid.rows[len(grid.rows) - len(body) - 1][1], [], []
    width = max(index for index, cell in enumerate(sheet.header) if cell_text(cell)) + 1
    needed = max((column.index for column in sheet.columns.values()), default=0) + 1
    places = [sheet.columns[name].index for name in ("x", "lat") if name in sheet.columns]
    last_row = grid.rows[-1][0]
    for number, row in body:
        if row == header:
            continue
        # A spreadsheet's last row may total every column, coordinates too.
        is_placed = number != last_row and any(content(row, index) != "" for index in places)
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
    return is_sentence or filled[0].startswith("# ") or _TOTAL.fullmatch(filled[0]) is not None


def report_ignored(sheet: Sheet, schema: Schema) -> None:
    header, rows, ignored = sheet.header, sheet.rows, []
    used = {column.index for column in sheet.columns.values()}
    unused = [name for name in schema if name not in sheet.columns]
    for index in range(max((len(row) for _, row in rows), default=0)):
        name = cell_text(header[index]) if index < len(header) else ""
        if index not in used and (name or any(content(row, index) != "" for _, row in rows)):
            hint = suggestion(name, unused)
            hint = f" ({hint[2:]})" if name and hint.endswith("?") else ""
            ignored.append(quote(name) + hint if name else f"column {index + 1}, which has no name")
    if ignored:
        where = f" of sheet {sheet.name!r}" if sheet.name else ""
        warn(f"ignored columns{where}: {', '.join(ignored)}; --column FIELD=HEADER puts one to use")


def read_cell(cell: Any, kind: str, unit: str, decimal: str | None) -> Any:
    """The value of a cell that is not empty."""
    if isinstance(cell, str) and cell[:1] == "#" and (failure := failure_in(cell)):
        raise InputError(failure)
    if kind in ("text", "note", "breaks", "rest", "traffic"):
        return cell_text(cell)
    if kind == "list":
        return entries(cell_text(cell))
    if kind == "flag":
        if (flag := _FLAGS.get(simplify(cell_text(cell)))) is None:
            raise InputError(f"{quote(cell)} is neither yes nor no")
        return flag
    if kind == "window":
        return [[read_cell(end, "time", unit, decimal) for end in ends] for ends in ranges(cell_text(cell))]
    if kind in ("time", "duration"):
        return _time(cell, kind, unit, decimal)
    if kind == "angle":
        return read_number(cell.rstrip("° ") if isinstance(cell, str) else cell, decimal, is_small=True)
    return read_number(cell, decimal)


def _time(cell: Any, kind: str, unit: str, decimal: str | None) -> Stamp | float:
    if stamp := read_stamp(cell):
        if kind == "duration" and stamp.date:
            raise InputError(f"{quote(str(cell))} is a date, not a length of time")
        is_mm_ss = unit == "mmss" and cell_text(cell).count(":") == 1
        return stamp if kind == "time" else stamp.minutes / (60 if is_mm_ss else 1)
    if isinstance(cell, str) and not cell.isdigit():
        if (
            kind == "duration"
            and (parts := re.fullmatch(r"([\d.,]+)\s*(\D+)", cell))
            and parts[2].lower() in MINUTES_IN
        ):
            cell, unit = parts[1], parts[2].lower()
        elif not re.fullmatch(r"[-+]?[\d\s.,']+(e[-+]?\d+)?", cell, re.I):
            raise InputError(f"{quote(cell)} is neither a number nor a time such as 08:30")
    if kind == "time" and isinstance(cell, str) and re.fullmatch(r"0\d[.,]?[0-5]\d", cell):
        raise InputError(
            f"{quote(cell)} is ambiguous: write a clock time like 08:30, or minutes without a leading zero"
        )
    return read_number(cell, decimal) * minutes_in(unit)
