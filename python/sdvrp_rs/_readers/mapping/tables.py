"""A file's sheets, with a field for each column that is read."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial

from ..._base.errors import InputError, quote, warn
from ..._base.findings import Finding, Remedy
from ..cells import grid as grids
from ..cells.frames import grid_of
from ..cells.grid import Grid, cell_text
from ..options import Reading
from ..tables.headers import Rank, schema_of
from ..tables.settings_sheet import setting_names
from ..tables.sheet import IGNORE, Column, Sheet, sheet_of
from ..words import meanings_of_cell
from .assign import assign
from .by_cells import read_by_cells
from .choices import Choice, apply_choices, choices_in, with_chosen_headers
from .file import choices_in_mapping
from .marks import warn_of_unsure_marks
from .measures import measure_name, read_measures
from .references import join, objections_to_stops
from .sheet_roles import Roles, roles_of, warn_of_ignored
from .time_units import read_time_units
from .unread import doubts_about_amounts, find_problems, warn_of_unread

_NEVER_A_GUESS = ("id", "lat", "lon", "pickup_lat", "pickup_lon", "type", "status", "priority")
"""For these, a known word in the header and fitting cells leave no doubt."""
_BETWEEN_ORDERS = ("max_ride", "phase", "same_route", "after_orders", "goods_kind", "preferred_vehicles")
"""Tables have long had columns that only look like these rules, so any but a sure header is announced."""


@dataclass
class Tables:
    name: str
    grids: Roles
    orders: list[Sheet]
    """Several where a workbook has a sheet a day."""
    customers: Sheet | None = None
    depots: Sheet | None = None
    vehicles: Sheet | None = None
    key: Column | None = None
    """The column of the customers by which the orders name them."""
    given_units: list[Column] = field(default_factory=list)
    """The columns of times whose unit only their cells showed."""
    has_known_places: bool = False
    """Whether it has no x and y, and its customers are known on earth from earlier days."""

    @property
    def roles(self) -> dict[Sheet, str]:
        others = {self.customers: "customers", self.depots: "depots", self.vehicles: "vehicles"}
        return dict.fromkeys(self.orders, "orders") | {sheet: role for sheet, role in others.items() if sheet}

    @property
    def is_on_earth(self) -> bool:
        return any(sheet.columns.keys() & {"lat", "lat_lon"} for sheet in self.roles)

    @property
    def problems(self) -> list[Finding]:
        """Each stops the run."""
        return [column.problem for sheet in self.roles for column in sheet.all_columns if column.problem]

    def require_no_problem(self) -> None:
        """The error has the remedies of them all, so that one more run is enough."""
        if problems := self.problems:
            first, *others = problems
            further = (part for other in others for part in (f". Also, {other.place}: ", *other.parts))
            raise InputError(Finding(first.kind, (*first.parts, *further), first.places))

    def doubts(self) -> list[Finding]:
        """For showing beside a plan's verdict."""
        return list(
            dict.fromkeys(doubt for sheet in self.orders for doubt in doubts_about_amounts(sheet, self.vehicles))
        )

    def warn(self, of_guesses: bool) -> None:
        for sheet in self.roles:
            for column in sheet.all_columns if of_guesses else ():
                is_guess = column.rank == Rank.CELLS or (
                    column.rank == Rank.SOME_WORDS and column.field not in _NEVER_A_GUESS
                )
                is_guess |= column.rank < Rank.NAME and column.field in _BETWEEN_ORDERS
                if column.field not in ("", IGNORE) and (is_guess or column in self.given_units):
                    message = f"it is read as {column.field}, since {column.reason}"
                    warn(message, kind="guessed_column", at=sheet.place(None, column))
            warn_of_unread(sheet)
            warn_of_unsure_marks(sheet)
            _warn_of_words_among_phases(sheet)


def _warn_of_words_among_phases(sheet: Sheet) -> None:
    if not (column := sheet.columns.get("phase")):
        return
    texts = [cell_text(cell) for cell in column.distinct]
    has_words = any(meanings_of_cell(text) & {"first", "last"} for text in texts)
    if has_words and any(re.search("[1-9]", text) for text in texts):
        message = "first is phase -1 and last is phase 1, so a stop with a number may come before or after them"
        warn(message, kind="unsure_column", at=sheet.place(None, column))


def from_text(text: str, name: str, reading: Reading) -> Tables:
    schema = with_chosen_headers(schema_of("stops"), _choices(reading))
    return _mapped(name, Roles([grids.from_text(text, schema.rate)]), reading)


def from_workbook(data: bytes, name: str, reading: Reading) -> Tables:
    from ..cells.workbook import sheets

    schema = with_chosen_headers(schema_of("stops"), _choices(reading))
    return _mapped(name, roles_of(sheets(data), reading.sheet, reading.mapping.get("sheets", {}), schema), reading)


def from_frame(source: object, reading: Reading) -> Tables:
    return _mapped("", Roles([grid_of(source)]), reading)


def _choices(reading: Reading) -> list[Choice]:
    return [*choices_in_mapping(reading.mapping), *choices_in(reading.column, reading.ignore)]


def _mapped(name: str, roles: Roles, reading: Reading) -> Tables:
    roles.depots = roles.depots if reading.depots is None else grid_of(reading.depots, "depots")
    roles.vehicles = roles.vehicles if reading._fleet is None else grid_of(reading._fleet, "vehicles")
    choices = _choices(reading)

    def sheet(grid: Grid, kind: str = "stops") -> Sheet:
        found = sheet_of(grid, with_chosen_headers(schema_of(kind), choices))
        found.schema = schema_of(kind)
        return found

    tables = Tables(name, roles, [sheet(grid) for grid in roles.orders])
    tables.customers = sheet(roles.customers) if roles.customers else None
    tables.vehicles = sheet(roles.vehicles, "vehicles") if roles.vehicles else None
    if lone := roles.places_alone:
        if roles.depots or reading.depot_at or reading.depot or any(map(_mentions_a_depot, tables.roles)):
            warn_of_ignored([lone])
        else:
            roles.depots = lone
            warn(f"the sheet {quote(lone.name)} is read as the depots", kind="guessed_sheet")
    tables.depots = sheet(roles.depots) if roles.depots else None
    apply_choices(tables.roles, choices)
    _map_columns(tables, reading)
    return tables


def _mentions_a_depot(sheet: Sheet) -> bool:
    if sheet.is_fleet:
        return False
    texts = (cell for column in sheet.all_columns for cell in column.distinct if isinstance(cell, str))
    return any(meanings_of_cell(text) & {"depot", "warehouse"} for text in texts)


def _map_columns(tables: Tables, reading: Reading) -> None:
    fleet, settings = tables.vehicles, setting_names(tables.grids.settings)
    options = reading._model.keys() | settings.keys()
    if fleet:
        _map_fleet(fleet)
    for sheet, role in tables.roles.items():
        if sheet is not fleet:
            assign(sheet, partial(objections_to_stops, fleet=fleet, has_a_row_each=role != "orders", options=options))
            needs_places = not reading.has_matrix and not (role == "orders" and tables.customers)
            read_by_cells(sheet, numbers_of(reading.depot_at), needs_places)
    if tables.customers:
        keys = [join(orders, tables.customers) for orders in tables.orders]
        tables.key = keys[0]
        if not all(keys):
            warn(f"ignored sheets: {quote(tables.customers.name)}, since no order names one of its rows")
            tables.customers = None
    tables.has_known_places = reading._known.is_on_earth and not any("x" in own.columns for own in tables.roles)
    split_by = reading._model.get("split_by") or settings.get("split_by")
    wanted = [measure_name(split_by)] if isinstance(split_by, str) else []
    has_known_fleet = reading._known.has_fleet and not fleet
    wanted += reading._known.measures if not fleet else ()
    with_amounts = [*tables.orders, *filter(None, [tables.customers])]
    has_capacity = reading._model.get("capacity") is not None or "capacity" in settings or has_known_fleet
    read_measures(with_amounts, fleet, has_capacity, has_capacity or "capacity" in reading._model, wanted)
    has_addresses = any("address" in own.columns and "x" not in own.columns for own in tables.roles)
    is_on_earth = tables.is_on_earth or has_addresses or tables.has_known_places
    is_in_minutes = is_on_earth and not reading.has_matrix
    tables.given_units = read_time_units(list(tables.roles), is_in_minutes)
    is_fleet_limited = fleet is not None or "vehicles" in options or has_known_fleet
    for sheet in tables.roles:
        find_problems(sheet, [other for other in tables.roles if other is not sheet], is_fleet_limited)


def _map_fleet(fleet: Sheet) -> None:
    for column in fleet.all_columns:
        if all(isinstance(cell, float) or cell_text(cell).isdigit() or _is_unlimited(cell) for cell in column.distinct):
            column.clear(_is_unlimited)
    assign(fleet)
    columns = fleet.columns
    if "break_ready" in columns and "breaks" in columns and "break_duration" not in columns:
        fleet.read_as(columns["breaks"], "break_duration", columns["breaks"].rank, "beside its start, it is a length")


def _is_unlimited(cell: object) -> bool:
    return "unlimited" in meanings_of_cell(cell_text(cell))


def numbers_of(depot_at: str | Sequence[float] | None) -> tuple[float, float] | None:
    """The option's two numbers. None for an address."""
    if depot_at is None or (isinstance(depot_at, str) and re.search(r"[^\W\d_]{2}", depot_at)):
        return None
    try:
        first, second = re.split(r"\s*[,;\s]\s*", depot_at.strip()) if isinstance(depot_at, str) else depot_at
        return float(first), float(second)
    except (TypeError, ValueError):
        message = f" takes two numbers, as X,Y or LAT,LON, or an address, not {quote(depot_at)}"
        raise InputError(Remedy("depot_at"), message) from None
