"""A planner's own table again, with the place that was found for each address, so that it can be corrected and kept."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from .._base.errors import InputError, collected_warnings, located
from .._model.instance import Instance, stops_of
from .._readers import OpenedSource, files, opened_file
from .._readers.cells.grid import Grid
from .._readers.options import separate
from .._readers.sources import with_mapping
from .._readers.tables.sheet import Sheet
from .cell_tables import as_csv, writable
from .spreadsheet import workbook

_ADDED = {name: name for name in ("lat", "lon", "address_found", "address_match")} | {"address_looked_up": "address"}
"""By the header of each further column, the stop's field that it has."""


def placed_table(path: str, options: dict[str, Any], suffix: str) -> bytes:
    """It has the cells' values, without formats or formulas. So it is read back, to be sure that it means the same."""

    def read(content: bytes, **changes: Any) -> OpenedSource:
        reading, settings = separate(options)
        return opened_file(content, path, replace(with_mapping(reading), **changes), settings)

    with located(path):
        source = files.content_of(path)[0]
        try:
            instance, _, found = read(source)
        except InputError as error:
            if error.kind != "no_capacity":
                raise
            # Places do not depend on the fleet, which the table may leave to the options of each run.
            options = options | {"capacity": 1}
            with collected_warnings():
                instance, _, found = read(source)
        if not any(stop.address_match for stop in stops_of(instance)) or not found:
            raise InputError("only a table with addresses to look up is converted to a table; convert this to .json")
        grids = found.grids.all or found.grids.orders
        if suffix == ".csv" and len(grids) > 1:
            raise InputError("it has several sheets, so convert it to .xlsx")
        sheets = {sheet.name: sheet for sheet in found.roles}
        tables = {grid.name or "Orders": _rows(grid, sheets.get(grid.name), instance) for grid in grids}
        content = (
            workbook(tables) if suffix == ".xlsx" else as_csv(next(iter(tables.values())), grids[0].delimiter or ",")
        )
        with collected_warnings():
            if read(content, encoding=None).instance != instance:
                raise InputError(f"as {suffix} it would not read back the same; convert it to .json")
    return content


def _rows(grid: Grid, sheet: Sheet | None, instance: Instance) -> list[list[Any]]:
    width = max(len(row) for _, row in grid.rows)
    rows = {number: [*map(writable, row), *[None] * (width - len(row))] for number, row in grid.rows}
    if not sheet or "address" not in sheet.columns:
        return list(rows.values())
    found = {stop.address: stop for stop in stops_of(instance) if stop.address_match}
    for name, field in _ADDED.items():
        index = sheet.columns[name].index if name in sheet.columns else len(rows[sheet.header_row])
        for number, row in rows.items() if name not in sheet.columns else ():
            row.append(name if number == sheet.header_row else None)
        for number, record in sheet.records:
            if (stop := found.get(record.get("address"))) and "lat" not in record:
                rows[number][index] = getattr(stop, field)
    return list(rows.values())
