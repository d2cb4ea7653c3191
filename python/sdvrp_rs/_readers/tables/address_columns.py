"""An address that a table gives in one cell or in several."""

from __future__ import annotations

import re

from ..cells.grid import cell_text
from .columns import Column, readings
from .sheet import Sheet, read_columns

_COORDINATES = {"lat", "lon", "x", "y"}
_OWNER = "(delivery|customer|shipping|shipto|dropoff|destination|site)?"
# In the order in which they follow the column that is read as the address.
_PARTS = (
    "(house|street|building)(no|nr|num|number)|hausn(r|ummer)|huisnummer|numero|number|no|nr",
    "address(line)?[23]|street2",
    "post(al)?code|zip(code)?|plz|postleitzahl|codepostal",
    "city|town|village|suburb|locality|municipality|ort|stadt|gemeinde|plaats|ville",
)


def read_addresses(sheet: Sheet, has_matrix: bool) -> None:
    """Leaves an `address` only on the records that need it, for lack of coordinates or to explain those."""
    if "address" not in sheet.columns:
        return
    unplaced = "address_match" in sheet.columns or any(not own.keys() & _COORDINATES for _, own in sheet.records)
    columns = _further_parts(sheet) if unplaced and not has_matrix else {}
    for (_, record), (_, parts) in zip(sheet.records, read_columns(sheet, columns, None).records, strict=True):
        address = record.pop("address", None)
        if address and "address 0" in parts:
            # A column named Number may be anything, but not beside a street that has none.
            number = parts.pop("address 0")
            address += f" {number}" * (
                not re.search(r"\b\d+[a-zA-Z]?\b", address) or _is_house_number(columns["address 0"])
            )
        if address and ("address_match" in record or not (has_matrix or record.keys() & _COORDINATES)):
            record["address"] = ", ".join([address, *parts.values()])
        if "address_match" in record and "lat" not in record:
            del record["address_match"]
            record.pop("address_found", None)
    sheet.columns = sheet.columns | columns


def _is_house_number(column: Column) -> bool:
    return readings(column.header)[-1][0] not in ("number", "no", "nr", "numero")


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
