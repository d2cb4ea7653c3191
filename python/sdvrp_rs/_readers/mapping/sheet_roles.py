"""Which of a workbook's sheets holds what."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ..._base.errors import InputError, quote, suggestion, warn
from ..._base.findings import Remedy
from ..cells.grid import Grid
from ..tables.headers import Schema, schema_of
from ..tables.sheet import IGNORE, best_header
from ..words import has_word, key_of_name, simplify, words_of
from .assign import named_fields
from .choices import AUTO
from .evidence import is_named_as_a_day
from .measures import measure_name

ROLES = ("orders", "customers", "depots", "vehicles", "settings", "traffic")
_CONCEPTS = {"vehicles": {"vehicle", "driver"}, "depots": {"depot"}, "settings": {"settings"}, "traffic": {"traffic"}}
_COORDINATES, _AMOUNTS = {"x", "lat"}, {"delivery", "pickup"}
_ALSO_OF_STOPS = {
    "id",
    "skills",
    "shift",
    "shift_start",
    "shift_end",
    "depot",
    "count",
    "driver",
    "lat",
    "lon",
    "x",
    "y",
}


@dataclass
class Roles:
    orders: list[Grid]
    customers: Grid | None = None
    """The places, where the orders only name their customers."""
    depots: Grid | None = None
    vehicles: Grid | None = None
    settings: Grid | None = None
    traffic: Grid | None = None
    places_alone: Grid | None = None
    """A further sheet with only places. They are the depots, if nothing else is."""
    all: Sequence[Grid] = ()
    """Those of a workbook, in order."""


def roles_of(grids: list[Grid], chosen: str | None, stated: Mapping[str, str], schema: Schema) -> Roles:
    """`chosen` is the name of the sheet of orders, and `stated` has roles by the names of sheets."""
    stated = {name: role for name, role in stated.items() if role != AUTO}
    special = {stated[grid.name]: grid for grid in grids if stated.get(grid.name) in ROLES[1:]}
    candidates = [grid for grid in grids if len(grids) > 1 and grid.name != chosen and grid.name not in stated]
    for role in (role for role in _CONCEPTS if role not in special):
        named = [grid for grid in candidates if key_of_name("sheets").get(simplify(grid.name)) == role]
        named += [grid for grid in candidates if _is_named_as(role, grid)]
        special |= {role: named[0]} if named else {}
    unnamed = [grid for grid in candidates if grid not in special.values()]
    fleets = [grid for grid in unnamed if "vehicles" not in special and _is_a_fleet(grid)]
    if len(fleets) == 1 and len(unnamed) > 1:
        special["vehicles"] = fleets[0]
    others = [grid for grid in grids if grid not in special.values() and stated.get(grid.name) != IGNORE]
    fields = {grid: _fields(grid, schema) for grid in others}
    # Beside coordinates, an address is only a note for the driver.
    placing = _COORDINATES if any(own & _COORDINATES for own in fields.values()) else {"address"}
    places = [grid for grid in others if fields[grid] & placing and not fields[grid] & _AMOUNTS]
    lines = [grid for grid in others if fields[grid] & _AMOUNTS and not fields[grid] & placing]
    if lines and len(places) > 1 and "customers" not in special:
        # Of several sheets of places, the customers' is the one whose rows the orders name.
        names = {cell for _, row in lines[0].rows[1:] for cell in row if isinstance(cell, str) and cell}
        shared = {grid: sum(not names.isdisjoint(row) for _, row in grid.rows[1:]) for grid in places}
        if shared[best := max(places, key=shared.__getitem__)]:
            special["customers"] = best
    has_customers = "customers" in special or len(places) == 1
    if chosen:
        found = [grid for grid in grids if grid.name.casefold() == chosen.casefold()]
        if not found:
            raise InputError(f"there is no sheet {quote(chosen)}{suggestion(chosen, (g.name for g in grids))}")
    elif not (found := [grid for grid in others if stated.get(grid.name) == "orders"]):
        found = [grid for grid in others if best_header(grid, schema)[0] >= 3]
        if lines and has_customers and all(grid in (*lines, *places) for grid in found):
            found = lines
        found = [grid for grid in found if fields[grid] & _AMOUNTS] or found or places or others[:1]
        if len(found) == 2 and not lines:
            found = [grid for grid in found if not _may_be_depots(grid, schema)] or found
    if not found:
        raise InputError("no sheet holds orders", kind="no_orders")
    # A sheet a day is one list of orders, if each has its date in a column or as its name.
    if len(found) > 1 and not all("date" in fields[grid] or is_named_as_a_day(grid.name) for grid in found):
        listed = " and ".join(quote(grid.name) for grid in found[:5])
        remedy = Remedy("sheet", found[0].name)
        raise InputError(
            f"the sheets {listed} all look like orders; choose one, as with ", remedy, kind="several_sheets"
        )
    if found[0] in lines and len(places) == 1:
        special.setdefault("customers", places[0])
    ignored = [grid for grid in others if grid not in (*found, special.get("customers"))]
    homes = [grid for grid in ignored if grid in places and _may_be_depots(grid, schema)]
    if len(homes) == 1 and "depots" not in special:
        special["places_alone"] = homes[0]
    warn_of_ignored([grid for grid in ignored if grid is not special.get("places_alone")])
    return Roles(found, all=grids, **special)


def warn_of_ignored(grids: list[Grid]) -> None:
    if grids:
        names = ", ".join(quote(grid.name) for grid in grids)
        warn(f"ignored sheets: {names}; ", Remedy("mapping"), " can say what a sheet holds", kind="ignored_sheets")


def _is_named_as(role: str, grid: Grid) -> bool:
    """By the words of its name. Vehicles and depots must also have the columns to match."""
    words = [word for word in words_of(grid.name) if word.isdisjoint(("filler", "type"))]
    if not words or not all(word & _CONCEPTS[role] for word in words):
        return False
    if role == "vehicles":
        measures = {measure_name(str(cell)) for _, row in grid.rows[:1] for cell in row}
        return "weight" in measures or "capacity" in _fields(grid, schema_of("vehicles"))
    return role != "depots" or bool(_fields(grid, schema_of("stops")) & {*_COORDINATES, "address"})


def _is_a_fleet(grid: Grid) -> bool:
    """By columns that only vehicles have."""
    own = _fields(grid, schema_of("vehicles")) - _ALSO_OF_STOPS
    has_places = _fields(grid, schema_of("stops")) & _COORDINATES
    return "capacity" in own or (not has_places and ("max_stops" in own or len(own) > 1))


def _may_be_depots(grid: Grid, schema: Schema) -> bool:
    """A single place, or several under a name such as Start Points."""
    rows = len(grid.rows) - 1 - best_header(grid, schema)[1]
    return rows == 1 or has_word(grid.name, "depot", "origin", "begin")


def _fields(grid: Grid, schema: Schema) -> set[str]:
    """Those that any one of its columns could be."""
    return named_fields(grid.rows[best_header(grid, schema)[1]][1], schema)
