"""The values of VROOM's JSON. They are whole numbers, and null is the same as no value."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from itertools import pairwise
from typing import Any

from ..._base.errors import InputError, located, quote, suggestion, warn
from ..._model import fields as f
from ..._model.vroom import Place

END_OF_TIME = 2**32 - 1
ALWAYS = (0, END_OF_TIME)
_LARGEST_ID = 2**64 - 1


class Entry:
    """One JSON object. Like VROOM, it passes over keys that are not `known`, but it says so."""

    def __init__(self, source: Any, kind: str, known: Collection[str] | None = None) -> None:
        if not isinstance(source, Mapping):
            raise InputError(f"{kind} must be an object, not {quote(source)}")
        self._values = {name: value for name, value in source.items() if value is not None}
        for name in self._values if known else ():
            if known and name not in known:
                hint = suggestion(name, known)
                warn(f"{quote(name)} is no field of VROOM's {kind}, and is ignored{hint * hint.endswith('?')}")

    def __contains__(self, name: str) -> bool:
        return name in self._values

    def get(self, name: str, default: Any = None) -> Any:
        return self._values.get(name, default)

    def required(self, name: str) -> Any:
        if name not in self:
            raise InputError(f"{name} is missing")
        return self._values[name]

    @property
    def id(self) -> int:
        return whole("id", self.required("id"), _LARGEST_ID)

    @property
    def description(self) -> str | None:
        return f.text("description", self.get("description")) if "description" in self else None

    def whole(self, name: str, default: int = 0, most: int = END_OF_TIME) -> int:
        return whole(name, self.get(name, default), most)

    def limit(self, name: str) -> int | None:
        """Some clients say "no limit" with the largest number that they have."""
        value = self.whole(name, _LARGEST_ID, _LARGEST_ID)
        return value if value < END_OF_TIME else None

    def listed(self, name: str) -> list[Any]:
        return listed(name, self.get(name, []))

    def skills(self) -> list[str]:
        return [str(skill) for skill in sorted({whole("skills", skill) for skill in self.listed("skills")})]

    def amounts(self, name: str, measures: int) -> list[int]:
        amounts = [whole(name, amount, 10**15) for amount in self.listed(name)] or [0] * measures
        if len(amounts) != measures:
            raise InputError(f"{name} has {len(amounts)} amounts, but the first vehicle's capacity has {measures}")
        return amounts

    def windows(self) -> tuple[tuple[int, int], ...]:
        if self.get("time_windows") == []:
            raise InputError("time_windows is empty; leave it out if any time will do")
        windows = sorted(window("time_windows", each) for each in self.listed("time_windows"))
        for earlier, later in pairwise(windows):
            if later[0] <= earlier[1]:
                raise InputError(f"its time_windows {quote(list(earlier))} and {quote(list(later))} overlap")
        return tuple(windows)

    def per_type(self, name: str) -> dict[str, int]:
        times = Entry(self.get(name) or {}, name)._values
        if "" in times:
            raise InputError(f"in {name}, a type has no name")
        return {str(kind): whole(f"{name} {quote(kind)}", seconds) for kind, seconds in times.items()}

    def place(self, name: str) -> Place | None:
        index, location = self.whole(f"{name}_index") if f"{name}_index" in self else None, self.get(name)
        if location is not None:
            if not isinstance(location, list | tuple) or len(location) < 2:
                raise InputError(f"{name} must be [lon, lat], not {quote(location)}")
            location = f.any_number(name, location[0]), f.any_number(name, location[1])
        return None if index is None and location is None else Place(index, location)

    def entries(self, name: str, kind: str, known: Collection[str]) -> Iterator[tuple[str, Entry]]:
        """Each object of a list, with the words that place an error in it."""
        for position, source in enumerate(self.listed(name)):
            with located(f"{name}[{position}]"):
                entry = Entry(source, kind, known)
            yield f"{kind} {quote(entry.get('id'))}" if "id" in entry else f"{name}[{position}]", entry


def whole(name: str, value: Any, most: int = END_OF_TIME) -> int:
    is_whole = type(value) is int or (isinstance(value, float) and value.is_integer())
    if not (is_whole and 0 <= value <= most):
        raise InputError(f"{name} must be a whole number from 0 to {most}, not {quote(value)}")
    return int(value)


def listed(name: str, value: Any) -> list[Any]:
    if not isinstance(value, list | tuple):
        raise InputError(f"{name} must be a list, not {quote(value)}")
    return list(value)


def window(name: str, value: Any) -> tuple[int, int]:
    if not isinstance(value, list | tuple) or len(value) != 2:
        raise InputError(f"in {name}, a window must be [start, end], not {quote(value)}")
    start, end = whole(name, value[0]), whole(name, value[1])
    if start > end:
        raise InputError(f"in {name}, the window {quote(list(value))} ends before it starts")
    return start, end
