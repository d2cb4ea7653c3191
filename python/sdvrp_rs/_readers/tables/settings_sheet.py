"""A workbook's settings sheet: one option a row, its name and then its value."""

from __future__ import annotations

import re
from datetime import timedelta
from typing import Any

from ..._base.clock import Stamp, date_text
from ..._base.errors import InputError, located, quote, suggestion
from ..._base.findings import Place, Remedy
from ..cells.grid import Grid, cell_text
from ..cells.numerals import decimal_marks, read_number
from ..options import OPTIONS
from ..words import key_of_name, simplify
from .headers import readings
from .units import Units
from .values import read_cell

ANNOUNCE = "announce_columns"
"""A setting of this sheet alone: whether warnings name the columns whose meaning was guessed."""
_NAMES = {simplify(ANNOUNCE): ANNOUNCE} | {
    simplify(name): name for name, option in OPTIONS.items() if option.kind != "path"
}
_HEADERS = ("setting", "settings", "option", "options", "name", "key", "parameter", "field", "参数", "设置", "名称")


def read_settings(grid: Grid, decimal: str | None, units: Units) -> dict[str, Any]:
    pairs = _pairs(grid)
    marks = decimal_marks(value for _, (_, value) in pairs)
    decimal = decimal or (marks.pop() if len(marks) == 1 else None)
    settings: dict[str, Any] = {}
    for number, (label, value) in pairs:
        if cell_text(value) == "" or simplify(cell_text(label)) in _HEADERS:
            continue
        with located(Place(sheet=grid.name, row=number)):
            if not (found := _option(cell_text(label))):
                raise InputError(f"unknown setting {quote(label)}{suggestion(label, OPTIONS)}")
            name, unit = found
            if name == "incompatible":
                settings[name] = "; ".join(filter(None, [settings.get(name), *_pairs_of_kinds(grid, number, value)]))
                continue
            if name in settings:
                raise InputError(f"{name} is set twice")
            settings[name] = setting_value(name, unit, value.strip() if isinstance(value, str) else value, decimal)
            if name in OPTIONS and OPTIONS[name].kind == "number":
                settings[name] = units.converted(name, unit, settings[name])
    return settings


def _pairs_of_kinds(grid: Grid, number: int, value: Any) -> list[str]:
    """The setting's value, and any further pairs in its row. A remark there has more words."""
    cells = map(cell_text, dict(grid.rows)[number])
    further = (text for text in cells if re.fullmatch(r"\w+([ -]\w+)? ?/ ?\w+([ -]\w+)?", text))
    return list(dict.fromkeys([setting_value("incompatible", "", value, None), *further]))


def setting_names(grid: Grid | None) -> dict[str, Any]:
    """The options that the sheet sets, each with its cell as it is."""
    named = ((_option(cell_text(label)), value) for _, (label, value) in (_pairs(grid) if grid else ()))
    return {option[0]: value for option, value in named if option and cell_text(value)}


def _pairs(grid: Grid) -> list[tuple[int, list[Any]]]:
    """Each label and value, with its row's number. They may also be a header and one row."""
    start = min(index for _, row in grid.rows for index, cell in enumerate(row) if cell_text(cell))
    pairs = [(number, [*row, "", ""][start : start + 2]) for number, row in grid.rows]
    if len(pairs) == 2 and all(_option(cell_text(cell)) for cell in pairs[0][1]):
        (_, names), (number, values) = grid.rows
        return [(number, [name, value]) for name, value in zip(names, values, strict=False) if cell_text(name)]
    return pairs


def _option(label: str) -> tuple[str, str] | None:
    known = _NAMES | key_of_name("settings")
    return next(((known[name], unit) for name, unit in readings(label) if name in known), None)


def setting_value(name: str, unit: str, cell: Any, decimal: str | None) -> Any:
    if name == "min_satisfaction" and isinstance(cell, str) and cell.endswith("%"):
        return read_number(cell[:-1].strip(), decimal) / 100
    if name == "roads":
        # Opening someone's workbook must not reach out to a host of their choosing, nor to a network share.
        if re.match(r"\w{2,}:|[\\/]{2}", path := cell_text(cell)):
            raise InputError(
                "a workbook may name an extract, but not a server; pass that yourself, with ", Remedy("roads")
            )
        return path
    if name == "date":
        return date_text(cell)
    if name == ANNOUNCE:
        return read_cell(cell, "flag", "", None)
    value = read_cell(cell, OPTIONS[name].kind, unit, decimal)
    if isinstance(value, Stamp):
        # As a time of day, so that it counts as a clock time wherever the option is applied.
        return timedelta(minutes=value.minutes)
    return value.lower().replace(" ", "_") if OPTIONS[name].kind == "text" else value
