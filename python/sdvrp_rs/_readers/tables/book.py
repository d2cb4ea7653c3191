"""Which of a workbook's sheets holds what."""

from __future__ import annotations

import re
from dataclasses import dataclass

from ..._base.errors import InputError, quote, suggestion, warn
from ..cells.grid import Grid
from .columns import STOPS, VEHICLES, Matcher, simplify
from .day_columns import FLEET
from .sheet import best_header

_NAMES = {
    "vehicles": "vehicles vehicle vehicletypes fleet trucks 车辆 车型 车队",
    "depots": "depots depot warehouses 配送中心 仓库 车场",
    "settings": "settings options parameters config 设置 参数 参数设置",
}
# These count only for a sheet that has the columns to match.
_LOOSE_NAMES = {
    "vehicles": _NAMES["vehicles"] + " vans lorries drivers roster resources 司机 运力",
    "depots": _NAMES["depots"] + " warehouse hubs hub bases 网点",
}
_FILLER = re.compile(r"(list|data|info|information|details|master|sheet|table|信息|列表|数据|明细|表)+$")
_PLACES, _AMOUNTS = {"x", "lat"}, {"delivery", "pickup"}


@dataclass
class Book:
    orders: Grid
    customers: Grid | None = None
    """The places, where the orders only name their customers."""
    depots: Grid | None = None
    vehicles: Grid | None = None
    settings: Grid | None = None


def sort_sheets(grids: list[Grid], chosen: str | None, matcher: Matcher) -> Book:
    special: dict[str, Grid] = {}
    candidates = [grid for grid in grids if len(grids) > 1 and grid.name != chosen]
    for role, names in _NAMES.items():
        named = [grid for grid in candidates if simplify(grid.name) in names.split()]
        named += [grid for grid in candidates if _is_loosely(role, grid) and _has_columns_of(role, grid)]
        special |= {role: named[0]} if named else {}
    others = [grid for grid in grids if all(grid is not taken for taken in special.values())]
    fields = {grid.name: _fields(grid, matcher) for grid in others}
    places = [grid for grid in others if fields[grid.name] & _PLACES and not fields[grid.name] & _AMOUNTS]
    lines = [grid for grid in others if fields[grid.name] & _AMOUNTS and not fields[grid.name] & _PLACES]
    if chosen:
        found = [grid for grid in others if grid.name.casefold() == chosen.casefold()]
        if not found:
            raise InputError(f"there is no sheet {quote(chosen)}{suggestion(chosen, (g.name for g in grids))}")
    else:
        found = [grid for grid in others if best_header(grid, matcher)[0] >= 3]
        if lines and len(places) == 1 and all(grid in (*lines, *places) for grid in found):
            found = lines
        found = [grid for grid in found if fields[grid.name] & _AMOUNTS] or found or others[:1]
    if len(found) != 1:
        names = " and ".join(quote(grid.name) for grid in found[:5])
        raise InputError(
            f"the sheets {names} all look like orders; choose one with --sheet" if found else "no sheet holds orders"
        )
    if found[0] in lines and len(places) == 1:
        special["customers"] = places[0]
    if ignored := [quote(g.name) for g in others if g is not found[0] and g is not special.get("customers")]:
        warn(f"ignored sheets: {', '.join(ignored)}")
    return Book(found[0], **special)


def _is_loosely(role: str, grid: Grid) -> bool:
    return _FILLER.sub("", simplify(grid.name)) in _LOOSE_NAMES.get(role, "").split()


def _has_columns_of(role: str, grid: Grid) -> bool:
    if role == "vehicles":
        return bool(_fields(grid, Matcher({**VEHICLES, "weight": FLEET["weight"]})) & {"capacity", "weight"})
    return bool(_fields(grid, Matcher(STOPS)) & _PLACES)


def _fields(grid: Grid, matcher: Matcher) -> set[str]:
    """Those that any one of its columns could be."""
    header = grid.rows[best_header(grid, matcher)[1]][1]
    chosen = {name for name, text in matcher.chosen.items() if simplify(text) in (simplify(str(c)) for c in header)}
    return chosen | {name for cell in header for name in Matcher(matcher.schema).match([cell])}
