"""The columns that the user chose with --column, shared out among the sheets that have them."""

from __future__ import annotations

from collections.abc import Sequence

from ..._base.errors import InputError, quote, suggestion
from ..cells.grid import HEADER_ROWS, Grid, cell_text
from .columns import STOPS, VEHICLES, Matcher, Schema, no_such_column, simplify
from .day_columns import FLEET, ORDERS
from .sheet import best_header

_DEPOT_HOURS = {"open": "ready", "close": "due"}
_NOTE = ("note", "notes")


class Chosen:
    def __init__(self, pairs: Sequence[tuple[str, str]]) -> None:
        self.notes = [header for name, header in pairs if name in _NOTE]
        """Those that are passed on to the drivers."""
        self._pairs = [(_DEPOT_HOURS.get(name, name), header) for name, header in pairs if name not in _NOTE]
        self._used: set[tuple[str, str]] = set()
        known = [*STOPS, *ORDERS, *VEHICLES, *FLEET, _NOTE[0]]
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


def set_aside(grids: Sequence[Grid | None], headers: Sequence[str], option: str) -> set[str]:
    """Keeps the columns with these headers from being matched. Returns the headers as the sheets spell them."""
    found: set[str] = set()
    tops = [
        (grid, [cell_text(c) for _, row in grid.rows[:HEADER_ROWS] for c in row]) for grid in grids if grid and headers
    ]
    for header in headers:
        own = [(grid, text) for grid, cells in tops for text in cells if text == header.strip()]
        own = own or [
            (grid, text) for grid, cells in tops for text in cells if simplify(text) == (simplify(header) or None)
        ]
        if not own:
            known = (cell_text(cell) for grid, _ in tops if grid.rows for cell in grid.rows[0][1])
            raise InputError(f"{option}: there is no column {quote(header)}{suggestion(header, filter(None, known))}")
        for grid, text in own:
            grid.set_aside.add(text)
            found.add(text)
    return found
