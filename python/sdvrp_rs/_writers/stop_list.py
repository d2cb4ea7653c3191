"""Stop lists for dispatchers. They have no stop numbers: moving a row is all it takes to move a stop."""

from __future__ import annotations

import csv
import io
import json
from collections.abc import Mapping
from datetime import timedelta
from typing import Any

from .._base.packing import checksum, pack, unpack
from .._base.text import moment, unambiguous_figure
from .._model.instance import clock_of
from .._model.records import Customer
from .._plan.records import Plan
from . import view
from .driver_sheets import other_notes
from .glance import Glance
from .records import TIMES
from .records import records as records_of
from .spreadsheet import guarded, workbook

_COLUMNS = (
    "route",
    "vehicle_type",
    "customer",
    "name",
    "delivery",
    "pickup",
    "load",
    "arrival",
    "wait",
    "start",
    "leave",
)
_COLUMNS_AFTER = ("satisfaction", "route_departure", "route_end")
_STATE = ("stage", "basis", "outcome", "outcome_note", "locked")
_NOTE = "note: "
"""Before a note's heading, so that none is ever read back as another column."""


def _rows(plan: Plan) -> list[list[Any]]:
    """Reloads, breaks and rests have rows of their own. A plan without any needs no column to tell them from visits."""
    clock, records = clock_of(view.instance_of(plan)), records_of(plan, of_visits_alone=False)
    may_reload = any(kind.max_trips > 1 for kind in view.instance_of(plan).vehicle_types)
    has_others = may_reload or any(record["activity"] != "visit" for record in records)
    further_loads = [name for record in records[:1] for name in record if name.startswith("load_")]
    notes = {customer.id: _notes_with_address(customer) for customer in view.instance_of(plan).customers}
    headings = dict.fromkeys(_NOTE + heading for own in notes.values() for heading in own)
    optional = ["vehicle_number"] * any("vehicle_number" in record for record in records[:1]) + [
        "activity"
    ] * has_others
    state = [name for name in _STATE if records and name in records[0]]
    columns = [*_COLUMNS[:2], *optional, *_COLUMNS[2:], *_COLUMNS_AFTER, *further_loads, *state, *headings, "record"]
    if plan.days:
        columns.insert(1, "day")

    def cell(record: dict[str, Any], name: str) -> Any:
        if name in headings:
            return notes.get(record["customer"], {}).get(name.removeprefix(_NOTE), "")
        if record[name] is None or name == "locked":
            return "yes" if record[name] else None
        if name in TIMES and clock:
            return timedelta(minutes=round(clock.wall(record[name])))
        if name in ("delivery", "pickup", "satisfaction") and record["activity"] != "visit":
            return None
        return round(record[name], 2) if name in (*TIMES, "wait", "satisfaction") else record[name]

    return [columns, *([cell(record, name) for name in columns] for record in records)]


def _notes_with_address(customer: Customer) -> Mapping[str, str]:
    """A table's address is among its notes already."""
    if not customer.address or len(other_notes(customer)) < len(customer.notes):
        return customer.notes
    return {"Address": customer.address, **customer.notes}


def render_csv(plan: Plan) -> bytes:
    def text(cell: Any) -> str:
        if isinstance(cell, timedelta):
            return moment(cell / timedelta(minutes=1), True)
        if isinstance(cell, str):
            return guarded(cell)
        return "" if cell is None else unambiguous_figure(cell)

    stream = io.StringIO()
    rows = [[text(cell) for cell in row] for row in _rows(plan)]
    if sealed := next((row for row in rows[1:] if row[-1]), None):
        sealed[-1] = pack(unpack(sealed[-1]) | {"seal": _seal(rows, sealed)})
    csv.writer(stream).writerows(rows)
    # The byte-order mark tells spreadsheet programs that it is UTF-8.
    return stream.getvalue().encode("utf-8-sig")


def is_unedited_csv(content: bytes) -> bool:
    """Whether it has the cells that `render_csv` wrote. Its first record holds a checksum of all the others."""
    try:
        rows = [*filter(None, csv.reader(io.StringIO(content.decode("utf-8-sig"))))]
        sealed = next((row for row in rows[1:] if row[-1]), None)
        if sealed is None:
            header = [*_COLUMNS, *_COLUMNS_AFTER, "record"]
            return len(rows) < 2 and all([name for name in row if name != "day"] == header for row in rows)
        return bool(unpack(sealed[-1])["seal"] == _seal(rows, sealed))
    except (ValueError, LookupError, TypeError, csv.Error):
        return False


def _seal(rows: list[list[str]], sealed: list[str]) -> str:
    return checksum([json.dumps([row[:-1] if row is sealed else row for row in rows])])


def render_xlsx(plan: Plan) -> bytes:
    totals: list[list[Any]] = [["item", "value"], ["Status", view.status(plan)]]
    totals += [*(["But", str(doubt)] for doubt in view.instance_of(plan)._doubts), ["Total cost", plan.cost.total]]
    totals += [[f"Cost of {name}", value] for name, value in view.cost_parts(plan.cost)]
    totals += map(list, view.key_figures(plan, view.routes_of(plan)).items())
    totals += (["Balance", line] for line in view.balance(plan))
    totals += (["Margin", line] for line in view.margin(plan))
    sheets = {"Stops": _rows(plan), "Summary": totals}
    if plan.days:
        glance = Glance(plan, view.routes_of(plan))
        sheets["Days"], sheets["Vehicle hours"] = glance.figures(), glance.vehicle_hours()
        sheets["Customer days"] = glance.customer_table()
    if changes := view.changes(plan):
        sheets["Changes"] = [["change"], *([line] for line in changes)]
    if left_out := [
        [entry.customer, entry.delivery, entry.pickup, entry.reason] for entry in (*plan.unserved, *plan.skipped)
    ]:
        sheets["Unserved"] = [["customer", "delivery left", "pickup left", "reason"], *left_out]
    return workbook(sheets, hidden={"record"})
