"""Columns that only drivers need: addresses, phones, instructions, order numbers and the date."""

from __future__ import annotations

import re
from collections.abc import Container

from ..._base.clock import date_text
from ..._base.errors import quote, warn
from ..cells.grid import cell_text
from .columns import Column, readings
from .sheet import Sheet, read_columns

_NOTE = re.compile(
    r"(delivery|customer|street|shipping|contact|driver|special)?"
    r"(address(line)?\d?|street|city|town|postcode|postalcode|zip(code)?|(tele)?phone(no|number)?|tel|mobile|contact"
    r"(name|person)?|notes?|comments?|remarks?|instructions?)"
    r"|(order|invoice|po)(no|nr|number|id|ref)?|reference"
    r"|(收货|客户|详细)?地址|(联系)?电话|手机号?|联系人|备注|订单编?号|单号"
)
_DATE = re.compile(r"(delivery|service|route|planned)?(date|day)|(配送|送货)?日期")


def read_notes(sheet: Sheet, chosen: Container[str]) -> None:
    """Gives records their `notes`, under the columns' own headers, and marks those columns as read."""
    headers = {index: text for index, cell in enumerate(sheet.unread()) if (text := cell_text(cell))}
    headers |= {
        column.index: column.header
        for name, column in sheet.columns.items()
        if column.header in chosen or name == "address"
    }
    address = sheet.columns["address"].index if "address" in sheet.columns else None
    columns = {
        f"note {text}": Column(index, text, "note", "")
        for index, text in sorted(headers.items())
        if text in chosen or index == address or _NOTE.fullmatch(readings(text)[-1][0])
    }
    if columns:
        for (_, record), (_, notes) in zip(sheet.records, read_columns(sheet, columns, None).records, strict=True):
            record["notes"] = {columns[name].header: text for name, text in notes.items()}
        sheet.columns = sheet.columns | columns


def read_date(sheet: Sheet) -> str | None:
    """The day of the plan, if a column gives one for all rows. Orders of several days get a warning."""
    for index, cell in enumerate(sheet.unread()):
        if (header := cell_text(cell)) and _DATE.fullmatch(readings(header)[-1][0]):
            dates = sorted({date_text(row[index]) for _, row in sheet.rows if index < len(row)} - {""})
            if len(dates) == 1:
                sheet.columns = sheet.columns | {"date": Column(index, header, "note", "")}
                return dates[0]
            if dates:
                warn(f"column {quote(header)} has {len(dates)} dates, but all orders are planned for one day")
    return None
