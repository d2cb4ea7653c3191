"""What several columns, or a header, add to a row's days."""

from __future__ import annotations

import re

from ..._base.clock import Stamp, dates_in
from ..._base.errors import warn
from ..._base.limits import MAX_DAYS
from ..cells.schedules import read_schedule
from ..tables.sheet import Sheet
from ..words import has_word, meanings_in_a_schedule
from .entries import Record


def settle_day_ranges(sheet: Sheet) -> None:
    """Makes one `day_range` of a first and a last date in two columns, unless they only date the ends of a window."""
    records = [record for _, record in sheet.records]
    for record in records:
        if "day_range" in record and "due_date" in record and read_schedule(record["day_range"]).is_one_day:
            record["day_range"] += f" to {record.pop('due_date')}"
        elif "day_range" in record:
            # Under "Deliver between", two days with an "and" are the ends of a range.
            record["day_range"] = re.sub(r"^(?:between )?(.+) (?:and|&) ", r"\1 to ", record["day_range"], flags=re.I)
    if not _has_ranges(sheet, records):
        return
    for record in records:
        first, last = record.pop("ready_date", None), record.pop("due_date", None)
        if first or last:
            record["day_range"] = f"{first} to {last}" if first and last else f"from {first}" if first else f"by {last}"


def _has_ranges(sheet: Sheet, records: list[Record]) -> bool:
    ends = [sheet.columns[name] for name in ("ready_date", "due_date") if name in sheet.columns]
    if len(ends) < 2 or "day_range" in sheet.columns:
        return False
    texts = {record[name] for record in records for name in ("ready_date", "due_date") if name in record}
    has_times = any(isinstance(record.get(name), Stamp) for record in records for name in ("ready", "due"))
    is_of_delivery = any(has_word(column.header, "delivery", "earliest", "latest") for column in ends)
    if len(texts) < 2:
        return False
    if has_times and not any(map(_spans_days, records)):
        return False
    spans = [
        max(own) - min(own) for own in zip(*((dates_in(text) * 2)[:2] for text in texts if dates_in(text)), strict=True)
    ]
    if spans and min(spans).days >= MAX_DAYS and not is_of_delivery:
        message = f"its dates span more than {MAX_DAYS} days, so they are not taken as the days for delivery"
        warn(message, kind="unsure_column", at=sheet.place(None, ends[0]))
        return False
    return True


def _spans_days(record: Record) -> bool:
    """Whether its two dates differ, and not just because its window runs past midnight."""
    ready, due = record.get("ready"), record.get("due")
    is_overnight = isinstance(ready, Stamp) and isinstance(due, Stamp) and due.minutes <= ready.minutes
    return (
        "ready_date" in record
        and record["ready_date"] != record.get("due_date", record["ready_date"])
        and not is_overnight
    )


def settle_weekly_frequencies(sheet: Sheet) -> None:
    """Under a header such as "Visits per week", a number is for each week."""
    column = sheet.columns.get("frequency")
    if column and any("week" in meanings_in_a_schedule(word) for word in re.findall(r"[^\W\d_]{2,}", column.header)):
        for _, record in sheet.records:
            if record.get("frequency", "").isdecimal():
                record["frequency"] += "x week"
