"""The sheet of vehicles, whose rows are either single vehicles or types."""

from __future__ import annotations

import re
from typing import Any

from ..._base.errors import InputError, quote
from ..cells.grid import Grid, cell_text
from .columns import VEHICLES, Column, Field, Matcher, readings, simplify
from .day_columns import measure_of
from .sheet import Sheet, read_columns, read_sheet

_DRIVER = {"driver": Field("text", "drivername 司机 司机姓名")}
_OF_ONE_VEHICLE = re.compile(r"vehicle(id|no|number)|reg(istration)?|.*plate|车牌号?|车辆编号|driver.*|司机.*")
_OF_A_TYPE = re.compile(r".*(type|class|model|型)")
_TYPE_WORD = re.compile(
    r"\D*(van|truck|lorry|car|bike|bicycle|trailer|artic|rigid|small|medium|large|big|车|式)\D*", re.I
)


def read_fleet(grid: Grid, chosen: dict[str, str], orders: Sheet, decimal: str | None) -> Sheet:
    """The capacity is the one in the same measure as the orders' amounts."""
    fleet = read_sheet(grid, Matcher(VEHICLES, chosen), decimal)
    amount, capacity = orders.columns.get("delivery") or orders.columns.get("pickup"), fleet.columns.get("capacity")
    measures = [column and measure_of(column) for column in (amount, capacity)]
    if amount and capacity and all(measures) and measures[0] != measures[1] and {"weight", "volume"} & {*measures}:
        unread = (
            Column(i, text, "number", readings(text)[-1][1]) for i, text in enumerate(map(cell_text, fleet.unread()))
        )
        alike = [column.header for column in unread if measure_of(column) == measures[0]]
        if len(alike) == 1 and "capacity" not in chosen:
            fleet = read_sheet(grid, Matcher(VEHICLES, chosen | {"capacity": alike[0]}), decimal)
        elif not (amount.unit and capacity.unit):
            raise InputError(
                f"the orders' column {quote(amount.header)} and the vehicles' column {quote(capacity.header)} are in "
                "different measures; choose two that match, with --column delivery=HEADER or --column capacity=HEADER"
            )
    for row, record in fleet.records:
        if shift := record.pop("shift", None):
            if len(shift) > 1 or "shift_start" in record or "shift_end" in record:
                raise InputError(f"{fleet.place(row, 'shift')}: a vehicle has one shift, with one start and one end")
            record["shift_start"], record["shift_end"] = shift[0]
    return fleet


def settle_fleet(fleet: Sheet, decimal: str | None) -> tuple[list[dict[str, Any]], str | None]:
    """Gives each row an id, and a count of one if it names a vehicle or driver. Also, any doubt about the rows."""
    records = [record for _, record in fleet.records]
    columns: dict[str, Column] = {}
    for index, cell in enumerate(fleet.unread()):
        columns |= Matcher(_DRIVER).match([""] * index + [cell])
    for record, (_, driver) in zip(records, read_columns(fleet, columns, decimal).records, strict=True):
        record |= driver
    fleet.columns = fleet.columns | columns
    names = [record.get("id") for record in records]
    header = readings(fleet.columns["id"].header)[-1][0] if "id" in fleet.columns else ""
    # Such as "Van 1", under a header that says neither type nor id.
    are_numbered = header in ("vehicle", "van", "truck") and all(re.search(r"\d$", name or "") for name in names)
    unlimited = []
    for number, record in enumerate(records, 1):
        if "driver" in record and ("id" not in record or names.count(record["id"]) > 1):
            record["id"] = record["driver"]
        record.setdefault("id", str(number))
        # ArcGIS calls its vehicles routes.
        if (
            "driver" in record
            or are_numbered
            or _OF_ONE_VEHICLE.fullmatch(header)
            or (simplify(fleet.name) == "routes")
        ):
            record.setdefault("count", 1)
        elif "count" not in fleet.columns and not _OF_A_TYPE.fullmatch(header):
            unlimited += [] if _TYPE_WORD.fullmatch(record["id"]) else [record["id"]]
    doubt = (
        f"sheet {fleet.name!r} has no count column, so each row, such as {quote(unlimited[0])}, is a type with "
        "unlimited vehicles; if a row is one vehicle, add a count of 1, or head its column Vehicle ID"
        if unlimited and (header or len(records) > 1)
        else None
    )
    return records or [{"id": "1"}], doubt
