"""Finding the cell behind an error about a record."""

from __future__ import annotations

import re

from ..._base.errors import quote
from .sheet import Sheet

_ABOUT = re.compile(r"(customer|vehicle type) (.+?): (.*)", re.S)
_COLUMN_OF = {"break": "break", "windows": "window", "window": "window", "shipment": "deliver_to"}


def with_cell(orders: Sheet, fleet: Sheet, message: str) -> str:
    """The message, after the row of the record that it is about, and the column of the first field that it names."""
    if not (about := _ABOUT.fullmatch(message)):
        return message
    sheet = orders if about[1] == "customer" else fleet
    row = next((row for row, record in sheet.records if quote(record.get("id")) == about[2]), None)
    if row is None:
        return message
    for word in re.findall(r"[a-z_]+", re.sub(r"'.*?'", "", about[3])):
        wanted = _COLUMN_OF.get(word, word)
        # A working day's columns are filed as "fleet max_trips 7" or "volume amount 4".
        keys = (
            key
            for key in reversed(sheet.columns)
            if re.search(rf"(^| ){wanted}" + r"( \d+)?$" * (word not in _COLUMN_OF), key)
        )
        if word.startswith("extra_"):
            measure = re.search(r"'(.*?)'", about[3])
            keys = (key for key in sheet.columns if measure and f"{measure[1]} " in key)
        if key := next(keys, None):
            return f"{sheet.place(row, key)}: {message}"
    return f"{sheet.place(row)}: {message}"
