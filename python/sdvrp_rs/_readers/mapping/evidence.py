"""What a column's cells look like."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Any

from ..._base.clock import Stamp, dates_in, stamp_in
from ..._base.errors import InputError
from ..cells.grid import cell_text
from ..cells.lists import read_breaks, read_rest
from ..priorities import read_priority
from ..tables.dates import date_in
from ..tables.headers import Match, Rank
from ..tables.sheet import Column, Sheet
from ..tables.values import end_in, fault_in, read_cell, with_a_unit
from ..words import has_word, key_of_name, meanings_of_cell, month_named, simplify, weekdays_named, words_of

LONGEST_STAY = 240
"""In minutes. Under a header such as "Visit time", anything later is a time of day."""
_SERIAL_DAYS = 43_831, 54_789
"""From 2020 to 2050."""
_WIDEST_AREA = 10
"""In degrees."""
_NO_RULE = ("record", "estimated", "money", "cost", "billing", "product", "vehicle", "driver", "status", "cancelled")


def mostly(column: Column, test: Callable[[Any], object]) -> bool:
    return 2 * sum(bool(test(cell)) for cell in column.sample) > len(column.sample)


def number_in(cell: Any) -> float | None:
    """Roughly, since the decimal mark is not known yet."""
    try:
        return float(cell_text(cell).replace(",", "."))
    except ValueError:
        return None


def is_number(cell: Any) -> bool:
    return not fault_in(cell, "number")


def is_date(cell: Any) -> bool:
    """With no time of day."""
    if stamp := stamp_in(cell):
        return bool(stamp.date and not stamp.minutes)
    return not fault_in(cell, "date") and bool(dates_in(date_in(cell))) and not is_clock_range(cell)


def holds_serial_dates(column: Column) -> bool:
    """A first or a last date as a spreadsheet's count of days, which shows where a cell has lost its format."""
    is_headed_so = has_word(column.header, "date") and has_word(column.header, "earliest", "latest")
    return is_headed_so and mostly(column, lambda cell: _SERIAL_DAYS[0] <= (number_in(cell) or 0) < _SERIAL_DAYS[1])


def names_days(cell: Any) -> bool:
    """Whether it is a date or a schedule, and not just numbers."""
    return not fault_in(cell, "days") and (is_date(cell) or bool(re.search(r"[^\W\d_]", cell_text(cell))))


def is_named_as_a_day(sheet_name: str) -> bool:
    return day_in_name(sheet_name) is not None


def day_in_name(sheet_name: str) -> str | None:
    """The date or the day of the week that a sheet is named after, as in "Tue" or "Orders Tuesday"."""
    if is_date(sheet_name):
        return date_in(sheet_name)
    words = re.findall(r"[^\W\d_]+", sheet_name)
    # In "Mon 2 Mar", the last word is no Tuesday.
    days = [word for word in words if weekdays_named(word) and (len(word) > 2 or len(words) == 1)]
    return days[0] if days and (len(days) == 1 or month_named(days[1])) else None


def is_clock_time(cell: Any) -> bool:
    return stamp_in(cell) is not None and not is_date(cell)


def is_clock_range(cell: Any) -> bool:
    if not isinstance(cell, str) or not re.search(r"\d", cell) or fault_in(cell, "window"):
        return False
    start, end = read_cell(cell, "window", "", ".")[0]
    return isinstance(start if end is None else end, Stamp)


def is_point(cell: Any) -> bool:
    return isinstance(cell, str) and "." in cell and not fault_in(cell, "point")


def is_address(cell: Any) -> bool:
    """Several words, and a house number."""
    return isinstance(cell, str) and len(re.findall(r"[^\W\d]{2,}", cell)) > 1 and bool(re.search(r"\b\d", cell))


def holds_degrees(column: Column) -> bool:
    """Decimals of many places, all near each other."""
    if not column.sample or not mostly(column, lambda cell: re.fullmatch(r"-?\d{1,3}[.,]\d{3,}", cell_text(cell))):
        return False
    numbers = [number for cell in column.sample if (number := number_in(cell))]
    return max(map(abs, numbers), default=999) <= 180 and max(numbers) - min(numbers) < _WIDEST_AREA


def may_be_a_window(first: Column, second: Column) -> bool:
    """Whether two columns have round numbers, the first always the smaller, as minutes or hours of a day would be."""
    pairs = [(number_in(start), number_in(end)) for start, end in set(zip(first.cells, second.cells, strict=True))]
    spans = [(start, end) for start, end in pairs if start is not None and end is not None]
    if not spans or any(start >= end for start, end in spans):
        return False
    if has_word(first.header, "begin", "earliest") and has_word(second.header, "end", "latest"):
        return True
    hints = {"time", "min", "max", "first", "second", "filler", "minutes", "seconds"}
    is_unexplained = all(not word or word & hints for column in (first, second) for word in words_of(column.header))
    are_round = all(start % 5 == 0 and end % 5 == 0 for start, end in spans) and max(spans)[1] >= LONGEST_STAY
    return is_unexplained and are_round and len(spans) > 2


def is_a_record(header: str) -> bool:
    """Whether it says that its column is about the past, money or the like, and so is no rule for a stop."""
    is_time_of_ordering = has_word(header, "order") and has_word(header, "time", "date") and len(words_of(header)) == 2
    return is_time_of_ordering or any(word and word <= set(_NO_RULE) for word in words_of(header))


def role_in(cell: Any) -> str | None:
    """What a cell of a column of types makes its row: a depot, a warehouse, a pickup or a delivery."""
    text = cell_text(cell)
    meanings = meanings_of_cell(text)
    if role := next((role for role in ("depot", "warehouse", "pickup", "delivery") if role in meanings), None):
        return role
    # In "Customer pickup", it may well be the customer who collects.
    words = [word for word in words_of(text) if word.isdisjoint(("order", "filler", "stop"))]
    if words and all(word & {"pickup", "return"} for word in words):
        return "pickup"
    return code if (code := key_of_name("codes").get(simplify(text))) != "doubtful" else None


def holds_types(column: Column, is_headed_so: bool) -> bool:
    """Whether some row is a depot or a pickup. A lone P says so only among codes that are all known."""
    roles = {cell: role_in(cell) for cell in column.sample if isinstance(cell, str)}
    words = {role for cell, role in roles.items() if len(cell) > 2 or not cell.isascii()}
    if all(roles.values()) and "pickup" in roles.values() and (is_headed_so or "delivery" in roles.values()):
        return True
    return bool(words & {"depot", "warehouse", "pickup"}) if is_headed_so else all(roles.values()) and "depot" in words


def fits(sheet: Sheet, column: Column, match: Match) -> bool:
    """Whether the cells can be that field. Under a header that is only known by its words, more of them must."""
    name, kind, is_named = match.field, sheet.schema.fields[match.field].kind, match.rank >= Rank.LOOSE
    if name == "type":
        return holds_types(column, is_headed_so=True)
    if kind == "mark" or name == "is_active":
        are_numbers = name == "is_pickup" and not has_word(column.header, "flag") and mostly(column, is_number)
        return not are_numbers and not any(fault_in(cell, kind) for cell in column.sample)
    if kind == "date":
        are_days = is_named or mostly(column, stamp_in) or mostly(column, lambda cell: cell_text(cell).isalpha())
        return mostly(column, is_date) or (name == "date" and (are_days or mostly(column, names_days)))
    if kind in ("days", "patterns"):
        # A number alone is likelier a term of payment, or how many days a driver works.
        if match.rank < Rank.NAME:
            return mostly(column, names_days)
        return not all(map(is_number, column.sample)) if kind == "days" else any(map(names_days, column.sample))
    if name in ("id", "name", "address", "pickup_address", "city", "deliver_to"):
        is_numbered = name not in ("id", "deliver_to") and not is_named and mostly(column, is_number)
        return not (is_numbered or mostly(column, is_point) or mostly(column, is_clock_time))
    if kind in ("time", "window", "duration") and not _may_be_times(column, kind, match.rank):
        return False

    def is_valid(cell: Any) -> bool:
        return fault_of(sheet, column, name, cell) is None

    return any(map(is_valid, column.sample)) if is_named else mostly(column, is_valid)


def _may_be_times(column: Column, kind: str, rank: Rank) -> bool:
    if kind == "duration":
        is_late = mostly(column, lambda cell: (stamp := stamp_in(cell)) and stamp.minutes > LONGEST_STAY)
        return rank >= Rank.LOOSE or not is_late or has_word(column.header, "max", "duration")
    if holds_serial_dates(column):
        return False
    if (has_word(column.header, "date") or rank < Rank.NAME) and all(map(is_date, column.sample)):
        return False
    if rank >= Rank.LOOSE or has_word(column.header, "window", "time", "shift", "hours"):
        return True
    # Under "Deliver to", a number is likelier a customer's than a time.
    may_be_numbers = rank == Rank.WORDS and not has_word(column.header, "delivery", "customer", "pickup")
    return may_be_numbers or mostly(column, is_clock_time) or mostly(column, is_clock_range)


def fault_of(sheet: Sheet, column: Column, name: str, cell: Any) -> InputError | None:
    """Why one cell cannot be that field."""
    kind, text = sheet.schema.fields[name].kind, cell_text(cell)
    try:
        if name == "priority":
            read_priority(text)
        elif kind == "rest":
            read_rest(text)
        elif kind == "breaks" and not text.isdigit():
            read_breaks(text, is_clock=False)
    except InputError as error:
        return error
    is_bare = kind == "time" and re.fullmatch(r"0\d\.?\d\d", text)
    if is_bare or end_in(cell, name) or (kind in ("amount", "number") and shared_unit(column)):
        return None
    return fault_in(re.sub(r"\b0(\d)\.?(\d\d)\b", r"\1:\2", text) if kind == "window" else cell, kind)


def shared_unit(column: Column) -> str:
    """Where every cell states the same one, as "35 kg" does."""
    if not column.sample or not isinstance(column.sample[0], str) or not with_a_unit(column.sample[0]):
        return ""
    units = {parts[1] if (parts := with_a_unit(cell_text(cell))) else "" for cell in column.sample}
    return units.pop() if len(units) == 1 else ""
