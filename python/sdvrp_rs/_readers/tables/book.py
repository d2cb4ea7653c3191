"""Which of a workbook's sheets holds what."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

from ..._base.errors import InputError, quote, suggestion, warn
from ..cells.grid import Grid
from .columns import STOPS, VEHICLES, Matcher, simplify
from .day_columns import FLEET
from .header_words import has_word
from .sheet import best_header

_NAMES = {
    "vehicles": "vehicles vehicle vehicletypes fleet trucks 车辆 车型 车队",
    "depots": "depots depot warehouses 配送中心 仓库 车场",
    "settings": "settings options parameters config 设置 参数 参数设置",
    "traffic": "traffic rushhours rushhour congestion 拥堵 路况",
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
    traffic: Grid | None = None
    places_alone: Grid | None = None
    """A further sheet with only places. They are the depots, if nothing else is."""
    grids: Sequence[Grid] = ()
    """All of a workbook's, in order."""


def sort_sheets(grids: list[Grid], chosen: str | None, matcher: Matcher) -> Book:
    special: dict[str, Grid] = {}
    candidates = [grid for grid in grids if len(grids) > 1 and grid.name != chosen]
    for role, names in _NAMES.items():
        named = [grid for grid in candidates if simplify(grid.name) in names.split()]
        named += [grid for grid in candidates if _is_loosely(role, grid) and _has_columns_of(role, grid)]
        special |= {role: named[0]} if named else {}
    if "vehicles" not in special:
        unnamed = [grid for grid in candidates if all(grid is not taken for taken in special.values())]
        fleets = [grid for grid in unnamed if _is_a_fleet(grid, matcher)]
        special |= {"vehicles": fleets[0]} if len(fleets) == 1 and len(unnamed) > 1 else {}
    others = [grid for grid in grids if all(grid is not taken for taken in special.values())]
    fields = {grid.name: _fields(grid, matcher) for grid in others}
    # Beside coordinates, an address is only a note for the driver.
    placing = _PLACES if any(own & _PLACES for own in fields.values()) else {"address"}
    places = [grid for grid in others if fields[grid.name] & placing and not fields[grid.name] & _AMOUNTS]
    lines = [grid for grid in others if fields[grid.name] & _AMOUNTS and not fields[grid.name] & placing]
    if chosen:
        found = [grid for grid in others if grid.name.casefold() == chosen.casefold()]
        if not found:
            raise InputError(f"there is no sheet {quote(chosen)}{suggestion(chosen, (g.name for g in grids))}")
    else:
        found = [grid for grid in others if best_header(grid, matcher)[0] >= 3]
        if lines and len(places) == 1 and all(grid in (*lines, *places) for grid in found):
            found = lines
        found = [grid for grid in found if fields[grid.name] & _AMOUNTS] or found or places or others[:1]
        if len(found) == 2 and not lines:
            found = [grid for grid in found if not _may_be_depots(grid, matcher)] or found
    if len(found) != 1:
        names = " and ".join(quote(grid.name) for grid in found[:5])
        raise InputError(
            f"the sheets {names} all look like orders; choose one with --sheet" if found else "no sheet holds orders"
        )
    if found[0] in lines and len(places) == 1:
        special["customers"] = places[0]
    ignored = [grid for grid in others if grid is not found[0] and grid is not special.get("customers")]
    homes = [grid for grid in ignored if grid in places and _may_be_depots(grid, matcher)]
    if len(homes) == 1 and "depots" not in special:
        special["places_alone"] = homes[0]
    warn_of_ignored([grid for grid in ignored if grid is not special.get("places_alone")])
    return Book(found[0], grids=grids, **special)


def warn_of_ignored(grids: list[Grid]) -> None:
    if grids:
        warn(f"ignored sheets: {', '.join(quote(grid.name) for grid in grids)}")


def _is_a_fleet(grid: Grid, matcher: Matcher) -> bool:
    """By columns that only vehicles have."""
    own = _fields(grid, Matcher({**VEHICLES, **FLEET})) - {
        "id",
        "weight",
        "skills",
        "shift_start",
        "shift_end",
        "depot",
    }
    of_stops = _fields(grid, matcher)
    return bool(own & {"capacity", "max_stops"} or len(own) > 1) and not (of_stops & _PLACES and "capacity" not in own)


def _may_be_depots(grid: Grid, matcher: Matcher) -> bool:
    """A single place, or several under a name such as Start Points."""
    rows = len(grid.rows) - 1 - best_header(grid, matcher)[1]
    return rows == 1 or has_word(grid.name, "depot|depots|warehouse|warehouses|hub|hubs|base|bases|yard|origin|start")


def _is_loosely(role: str, grid: Grid) -> bool:
    return _FILLER.sub("", simplify(grid.name)) in _LOOSE_NAMES.get(role, "").split()


def _has_columns_of(role: str, grid: Grid) -> bool:
    if role == "vehicles":
        return bool(_fields(grid, Matcher({**VEHICLES, "weight": FLEET["weight"]})) & {"capacity", "weight"})
    return bool(_fields(grid, Matcher(STOPS)) & {*_PLACES, "address"})


def _fields(grid: Grid, matcher: Matcher) -> set[str]:
    """Those that any one of its columns could be."""
    header = grid.rows[best_header(grid, matcher)[1]][1]
    chosen = {name for name, text in matcher.chosen.items() if simplify(text) in (simplify(str(c)) for c in header)}
    return chosen | {name for cell in header for name in Matcher(matcher.schema).match([cell])}
