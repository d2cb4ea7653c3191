"""An address that a table gives in one cell or in several."""

from __future__ import annotations

import re

from ..cells.grid import cell_text
from .columns import Column, readings
from .sheet import Sheet, read_columns

_COORDINATES = {"lat", "lon", "x", "y"}
_BARE_NUMBERS = ("number", "no", "nr", "numero")
_OWNER = "(delivery|customer|shipping|shipto|dropoff|destination|site)?"
# In the order in which they follow the column that is read as the address.
_PARTS = (
    "(house|street|building)(no|nr|num|number)|hausn(r|ummer)|huisnummer|numero|number|no|nr",
    "address(line)?[23]|street2",
    "post(al)?code|zip(code)?|plz|postleitzahl|codepostal",
    "city|town|village|suburb|locality|municipality|ort|stadt|gemeinde|plaats|ville",
)


def house_number_taken_for_id(sheet: Sheet) -> str | None:
    """The header of a column such as No, if it is read as the id but follows streets that have no numbers."""
    address, key = sheet.columns.get("address"), sheet.columns.get("id")
    if not address or not key or key.index != address.index + 1 or "x" in sheet.columns:
        return None
    is_needed = "address_match" in sheet.columns or "lat" not in sheet.columns
    streets = [cell_text(cell) for cell in sheet.cells(address.index)]
    lacks_numbers = 2 * sum(map(_has_number, streets)) < len(streets)
    return key.header if is_needed and lacks_numbers and readings(key.header)[-1][0] in _BARE_NUMBERS else None


def _has_number(street: str) -> bool:
    return re.search(r"\b\d+[a-zA-Z]?\b", street) is not None


def read_addresses(sheet: Sheet, has_matrix: bool) -> None:
    """Leaves an `address` only on the records that need it, for lack of coordinates or to explain those."""
    if "address" not in sheet.columns:
        return
    unplaced = "address_match" in sheet.columns or any(not own.keys() & _COORDINATES for _, own in sheet.records)
    columns = _further_parts(sheet) if unplaced and not has_matrix else {}
    for (_, record), (_, parts) in zip(sheet.records, read_columns(sheet, columns, None).records, strict=True):
        address = record.pop("address", None)
        if parts:
            record["notes"] = record.get("notes", {}) | {columns[name].header: text for name, text in parts.items()}
        if (number := parts.pop("address 0", None)) and address:
            # A column named Number may be anything, but not beside a street that has none.
            address += f" {number}" * (_is_house_number(columns["address 0"]) or not _has_number(address))
        if address and ("address_match" in record or not (has_matrix or record.keys() & _COORDINATES)):
            record["address"] = ", ".join([address, *parts.values()])
        if "address_match" in record and "lat" not in record:
            del record["address_match"]
            record.pop("address_found", None)
    sheet.columns = sheet.columns | columns


def _is_house_number(column: Column) -> bool:
    return readings(column.header)[-1][0] not in _BARE_NUMBERS


def _further_parts(sheet: Sheet) -> dict[str, Column]:
    main = sheet.columns["address"]
    taken = {column.index for name, column in sheet.columns.items() if not name.startswith("note ")}
    headers = {
        index: text for index, cell in enumerate(sheet.header) if index not in taken and (text := cell_text(cell))
    }
    found = {}
    for position, pattern in enumerate(_PARTS):
        for index, text in headers.items():
            if re.fullmatch(f"{_OWNER}({pattern})", readings(text)[-1][0]):
                found[f"address {position}"] = Column(index, text, "note", "")
    if (number := found.get("address 0")) and not _is_house_number(number) and abs(number.index - main.index) > 1:
        del found["address 0"]
    return found
