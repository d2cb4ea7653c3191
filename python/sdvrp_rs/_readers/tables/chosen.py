"""The columns that the user chose with --column, shared out among the sheets that have them."""

from __future__ import annotations

from collections.abc import Sequence

from ..._base.errors import InputError, quote, suggestion
from ..cells.grid import HEADER_ROWS, Grid, cell_text
from .columns import STOPS, VEHICLES, Matcher, Schema, no_such_column, simplify
from .day_columns import FLEET, ORDERS
from .sheet import best_header

_DEPOT_HOURS = {"open": "ready", "close": "due"}


class Chosen:
    def __init__(self, pairs: Sequence[tuple[str, str]]) -> None:
        self._pairs = [(_DEPOT_HOURS.get(name, name), header) for name, header in pairs]
        self._used: set[tuple[str, str]] = set()
        known = [*STOPS, *ORDERS, *VEHICLES, *FLEET]
        for name, _ in self._pairs:
            if name not in known:
                raise InputError(f"--column: unknown field {quote(name)}{suggestion(name, dict.fromkeys(known))}")

    def for_finding_orders(self) -> Matcher:
        return Matcher(STOPS, {name: header for name, header in self._pairs if name in STOPS})

    def on(self, grid: Grid | None, schema: Schema, if_unused: bool = False) -> dict[str, str]:
        """The headers by field, of those that the sheet has. `if_unused` leaves out what another sheet has taken."""
        rows = grid.rows[:HEADER_ROWS] if grid and self._pairs else []
        cells = {simplify(cell_text(cell)) for _, row in rows for cell in row}
        found = [pair for pair in self._pairs if pair[0] in schema and simplify(pair[1]) in cells]
        found = [pair for pair in found if not (if_unused and pair in self._used)]
        self._used.update(found)
        return dict(found)

    def require_all_used(self, grids: Sequence[tuple[Grid | None, Schema]]) -> None:
        for name, header in self._pairs:
            if (name, header) not in self._used:
                sheets = [(grid, Matcher(schema)) for grid, schema in grids if grid and grid.rows]
                rows = [grid.rows[best_header(grid, matcher)[1]][1] for grid, matcher in sheets]
                headers = [text for row in rows for cell in row if (text := cell_text(cell))]
                if simplify(header) in map(simplify, headers):
                    raise InputError(f"--column {name}: the sheet with the column {quote(header)} has no such field")
                raise no_such_column(name, header, headers)
