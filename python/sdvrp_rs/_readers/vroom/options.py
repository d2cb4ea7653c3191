"""A request's `options`, as loosely as vroom-express takes them."""

from __future__ import annotations

from typing import Any

from ..._base.errors import InputError, located, quote
from ..._model import fields as f
from ..._model.vroom import Options
from .values import Entry

MOST_EFFORT = 5
_FLAG_WORDS = {"true": True, "1": True, "false": False, "0": False, "": False}


def read_options(problem: Entry) -> Options:
    """`t`, the number of threads, is passed over: the service's own query chooses them."""
    source = problem.get("options")
    with located("options"):
        # PHP writes an empty object as an empty list.
        given = Entry(source or {}, "it")
        effort, seconds = _number(given, "x"), _number(given, "l")
        return Options(
            wants_geometry=_flag(given, "g"),
            is_plan_mode=_flag(given, "c"),
            effort=None if effort is None else min(int(effort), MOST_EFFORT),
            seconds=seconds,
        )


def _flag(given: Entry, name: str) -> bool:
    value = given.get(name, False)
    if isinstance(value, bool | int | float):
        return bool(value)
    if isinstance(value, str) and value.strip().lower() in _FLAG_WORDS:
        return _FLAG_WORDS[value.strip().lower()]
    raise InputError(f"{name} must be true or false, or 1 or 0, not {quote(value)}")


def _number(given: Entry, name: str) -> float | None:
    value: Any = given.get(name)
    if value is None:
        return None
    if isinstance(value, str):
        try:
            value = float(value)
        except ValueError:
            raise InputError(f"{name} must be a number, not {quote(value)}") from None
    return float(f.not_negative(name, value))
