"""Declaring a record's fields, and validating them."""

from __future__ import annotations

import dataclasses
import datetime as dt
import math
from collections import Counter, deque
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from itertools import compress, repeat
from numbers import Integral, Real
from operator import attrgetter, is_not
from typing import Any, NamedTuple, TypeVar

import numpy as np

from .._base.clock import ClockTime, read_stamp
from .._base.dates import zone_named
from .._base.errors import InputError, finding_of, quote, suggestion
from .._base.findings import Minutes, Part, Place
from .._base.limits import MAX_MAGNITUDE
from .._base.text import moment
from .frozen_map import FrozenMap
from .given_ids import GivenId

Check = Callable[[str, Any], Any]
Record = TypeVar("Record")


class Declaration(NamedTuple):
    """All that the Python layer knows of a field. Options, columns, the summary and refusals are derived from it.

    Attributes:
        kind: How a cell or an option states it: text, note (any text), number, amount, angle, count, flag, time,
            duration, list, phase, pairs, breaks, rest, traffic, days, patterns or frequency.
            `_readers/words/fields.ini` has the headers of its column.
        unit: What a unit in its header is converted as; see `Units.converted`.
        help, option: With help, it has an option, by default of its own name.
        words: How the summary states it.
        needs: The simplest algorithm that models it: "hgvnsa", "exact" or "auto".
        waiting: The waiting rule that it needs, if any.
    """

    check: Check
    default: Any = None
    kind: str = ""
    unit: str = ""
    help: str = ""
    option: str = ""
    words: str = ""
    needs: str = "hgvnsa"
    waiting: str = ""


def checked(check: Check, default: Any = None, **declared: str) -> Any:
    """A dataclass field that `validate` passes through `check`. None stands for the default. See `Declaration`."""
    return dataclasses.field(default=default, metadata={"declaration": Declaration(check, default, **declared)})


def declared(kind: type) -> dict[str, Declaration]:
    """By name, in order."""
    fields = dataclasses.fields(kind)
    return {field.name: field.metadata["declaration"] for field in fields if "declaration" in field.metadata}


def is_set(record: Any, name: str, field: Declaration) -> bool:
    return bool(getattr(record, name) != field.default)


def validate(record: Any, kind: str) -> None:
    """Checks and normalises the fields of a frozen dataclass in place."""
    checks, values_of, defaults = _validation(type(record))  # type: ignore[arg-type]
    values = values_of(record)
    try:
        # Most fields have their defaults, and passing over those outside the loop makes a large table quicker to read.
        for (name, check, default), value in compress(zip(checks, values, strict=False), map(is_not, values, defaults)):
            if (valid := default if value is None else check(name, value)) is not value:
                object.__setattr__(record, name, valid)
    except InputError as error:
        raise InputError(finding_of(error).within(place_of(record, kind, name))) from None


def place_of(record: Any, kind: str, field: str | None = None) -> Place:
    return Place(record=kind, id=getattr(record, "id", None), field=field)


def fault(record: Any, kind: str, *message: Part, field: str | None = None) -> InputError:
    return InputError(*message, at=place_of(record, kind, field))


def require(record: Any, kind: str, *names: str) -> None:
    for name in names:
        if getattr(record, name) is None:
            raise fault(record, kind, f"{name} is missing", field=name)


def in_order(record: Any, kind: str, *names: str) -> None:
    """Those of the named fields that are set must not fall."""
    previous = None
    for name in names:
        if (value := getattr(record, name)) is not None:
            if previous and previous[1] > value:
                message = f"{previous[0]} ", _shown(previous[1]), f" is after {name} ", _shown(value)
                raise fault(record, kind, *message, field=previous[0])
            previous = name, value


def _shown(time: float) -> Part:
    if isinstance(time, ClockTime) and time.stamp.date:
        return f"on {time.stamp.date} at {moment(time.stamp.minutes, True)}"
    return Minutes(float(time))


@cache
def _checks(kind: type) -> list[tuple[str, Check, Any]]:
    return [(name, field.check, field.default) for name, field in declared(kind).items()]


@cache
def _validation(kind: type) -> tuple[list[tuple[str, Check, Any]], Callable[[Any], tuple[Any, ...]], list[Any]]:
    """The checks, what gets a record's values for them, and their defaults."""
    checks = _checks(kind)
    # With one name alone, `attrgetter` would give no tuple.
    return checks, attrgetter(*(name for name, _, _ in checks), "__class__"), [default for _, _, default in checks]


def names_of(kind: type) -> tuple[str, ...]:
    return _names(kind)


@cache
def _names(kind: type) -> tuple[str, ...]:
    return tuple(f.name for f in dataclasses.fields(kind) if f.init and not f.name.startswith("_"))


def known_fields(source: Any, names: tuple[str, ...], kind: str) -> dict[str, Any]:
    """`source` as keyword arguments, if it is a mapping with no unknown name."""
    if not isinstance(source, Mapping):
        raise InputError(f"{kind} must be an object with named fields, not {quote(source)}")
    for name in source:
        if name not in names:
            owner = f"{kind} {quote(source['id'])}" if source.get("id") else kind
            raise InputError(f"{owner}: unknown field {quote(name)}{suggestion(name, names)}")
    return dict(source)


def build(kind: type[Record], source: Any, label: str) -> Record:
    """A record from itself, or from a mapping of its fields."""
    return source if isinstance(source, kind) else kind(**known_fields(source, names_of(kind), label))


def in_bulk(kind: type[Record], **columns: Sequence[Any]) -> list[Record]:
    """Records from a column for each field, or else its default, unchecked.

    A frozen dataclass's own constructor is several times slower, which a huge plan's time limit would feel.
    """
    records = list(map(object.__new__, repeat(kind, len(next(iter(columns.values()))))))
    for field in dataclasses.fields(kind):  # type: ignore[arg-type]
        deque(map(getattr(kind, field.name).__set__, records, columns.get(field.name, repeat(field.default))), 0)
    return records


def as_fields(record: Any) -> dict[str, Any]:
    """The fields that differ from their defaults."""
    values = ((name, getattr(record, name), default) for name, _, default in _checks(type(record)))  # type: ignore[arg-type]
    return {name: value for name, value, default in values if isinstance(value, np.ndarray) or value != default}


def number(low: float = -MAX_MAGNITUDE, high: float = MAX_MAGNITUDE, *, unbounded: float | None = None) -> Check:
    """A finite number in a range. The infinity `unbounded` means "no limit", like None."""

    def check(name: str, value: Any) -> float | None:
        if type(value) is float and value and low <= value <= high:
            return value
        if type(value) not in (float, int) and not _is_number(value):
            raise InputError(f"{name} must be a number, not {quote(value)}")
        if value == value and low <= value <= high:
            return float(value) + 0.0
        if value == unbounded:
            return None
        if value != value or value in (math.inf, -math.inf):
            raise InputError(f"{name} must be a finite number, not {'NaN' if value != value else quote(value)}")
        if value < low and low in (0, _TINY):
            raise InputError(f"{name} must {'be above 0' if low else 'not be negative'}, but is {quote(value)}")
        raise InputError(f"{name} must be between {low:g} and {high:g}, but is {quote(value)}")

    return check


def or_clock_time(check: Check) -> Check:
    """Also takes a time of day such as "08:30", with or without a date."""

    def check_time(name: str, value: Any) -> Any:
        if type(value) is ClockTime:
            return value
        if (stamp := None if type(value) is float else read_stamp(value)) is None:
            return check(name, value)
        minutes = check(name, stamp.minutes)
        return minutes if isinstance(value, dt.timedelta) else ClockTime(stamp)

    return check_time


def _is_number(value: Any) -> bool:
    return (isinstance(value, Real) and not isinstance(value, bool)) or type(value).__name__ == "Decimal"


def whole(low: int, high: int = 10**9) -> Check:
    def check(name: str, value: Any) -> int:
        if not _is_number(value) or value != value or not low <= value <= high or value != int(value):
            raise InputError(f"{name} must be a whole number from {low} to {high}, not {quote(value)}")
        return int(value)

    return check


def one_of(*choices: str) -> Check:
    def check(name: str, value: Any) -> str:
        if not isinstance(value, str) or value not in choices:
            raise InputError(f"{name} must be one of {', '.join(choices)}, not {quote(value)}")
        return str(value)

    return check


def flag(name: str, value: Any) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise InputError(f"{name} must be true or false, not {quote(value)}")
    return bool(value)


def text(name: str, value: Any) -> str:
    if not isinstance(value, str):
        raise InputError(f"{name} must be text, not {quote(value)}")
    if not value.isascii() and any("\ud800" <= c <= "\udfff" for c in value):
        raise InputError(f"{name} is not valid Unicode: {quote(value)}")
    return str(value)


def date(name: str, value: Any) -> str:
    return value.strftime("%Y-%m-%d") if isinstance(value, dt.date) else text(name, value)


def time_zone(name: str, value: Any) -> str:
    """From its name, or from a `ZoneInfo`."""
    zone = text(name, getattr(value, "key", value)).strip()
    zone_named(zone)
    return zone


def identifier(name: str, value: Any) -> str:
    if not isinstance(value, str) and isinstance(value, Integral) and not isinstance(value, bool):
        return str(value)
    if not text(name, value).strip():
        raise InputError(f"{name} is empty")
    return str(value)


def given_identifier(name: str, value: Any) -> str:
    """An id that remembers if it came as a number."""
    if isinstance(value, GivenId):
        return value
    checked_id = identifier(name, value)
    return checked_id if isinstance(value, str) else GivenId(checked_id, int(value))


def identifiers(name: str, value: Any) -> tuple[str, ...]:
    """Names or ids, each once. A set is sorted, so that its order is the same in every run."""
    if not isinstance(value, list | tuple | set | frozenset):
        raise InputError(f"{name} must be a list, not {quote(value)}")
    names = [identifier(f"an entry of {name}", entry) for entry in value]
    return tuple(dict.fromkeys(sorted(names) if isinstance(value, set | frozenset) else names))


def day(name: str, value: Any) -> str:
    """The name of a day, which may be given as a date."""
    return date(name, value) if isinstance(value, dt.date) else identifier(name, value)


def days(name: str, value: Any) -> tuple[str, ...]:
    if not isinstance(value, list | tuple | set | frozenset):
        raise InputError(f"{name} must be a list of days, not {quote(value)}")
    names = [day(f"an entry of {name}", entry) for entry in value]
    if repeated := next((own for own, count in Counter(names).items() if count > 1), None):
        raise InputError(f"{name} has the day {quote(repeated)} twice")
    return tuple(sorted(names) if isinstance(value, set | frozenset) else names)


def day_patterns(name: str, value: Any) -> tuple[tuple[str, ...], ...]:
    if not isinstance(value, list | tuple):
        raise InputError(f"{name} must be a list of lists of days, not {quote(value)}")
    return tuple(days(f"an entry of {name}", entry) for entry in value)


def pairs(name: str, value: Any) -> tuple[tuple[str, str], ...]:
    """Pairs of two different names."""
    if not isinstance(value, list | tuple | set | frozenset):
        raise InputError(f"{name} must be a list of pairs, not {quote(value)}")
    found = []
    for entry in value:
        if not isinstance(entry, list | tuple | set | frozenset) or len(entry) != 2:
            raise InputError(f"each entry of {name} must be a pair of two names, not {quote(entry)}")
        names = identifiers(name, entry)
        if len(names) == 1:
            raise InputError(f"{name} pairs {quote(names[0])} with itself")
        found.append((names[0], names[1]))
    return tuple(dict.fromkeys(sorted(found) if isinstance(value, set | frozenset) else found))


def named(check: Check) -> Check:
    """A mapping from names to values that pass `check`. A value of None is left out."""

    def check_all(name: str, value: Any) -> FrozenMap[Any]:
        if not isinstance(value, Mapping):
            raise InputError(f"{name} must be an object of names and values, not {quote(value)}")
        stated = ((identifier(f"a name in {name}", key), item) for key, item in value.items() if item is not None)
        return FrozenMap((key, check(f"{name} {quote(key)}", item)) for key, item in stated)

    return check_all


def record_of(kind: type, label: str) -> Check:
    """A record, given as itself or as a mapping of its fields."""
    return lambda _, value: build(kind, value, label)


def list_of(kind: type, label: str) -> Check:
    """Records, each given as itself or as a mapping of its fields."""

    def check(name: str, value: Any) -> tuple[Any, ...]:
        if not isinstance(value, list | tuple):
            raise InputError(f"{name} must be a list, not {quote(value)}")
        return tuple(build(kind, item, label) for item in value)

    return check


_TINY = 1e-12
any_number = number()
not_negative = number(0)
positive = number(_TINY)
amounts = named(not_negative)
ceiling = number(0, unbounded=math.inf)
any_time = or_clock_time(any_number)
deadline = or_clock_time(number(unbounded=math.inf))
opening = or_clock_time(number(unbounded=-math.inf))
