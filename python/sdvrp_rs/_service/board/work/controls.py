"""Naming the board's own controls, where a message would name an option."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from ...._base.interface import InputError, Remedy, worded_by
from ..fields import SETTINGS

_ELSEWHERE = {
    "capacity": "a capacity under “Fleet”",
    "vehicles": "a number under “Fleet”",
    "now": "“The time is now” under “During the day”",
    "encoding": "a workbook instead",
    "roads": "a map of your region to the server as it starts (see “Roads” in the manual)",
    "sheet": "a “Sheet” under “Orders”",
    "date": "a “Date” under “Orders”",
}


@contextmanager
def naming_controls() -> Iterator[None]:
    """For a task of the board. An error is worded here, before it leaves."""
    with worded_by(_as_control):
        try:
            yield
        except InputError as error:
            raise InputError(str(error), kind=error.kind) from None


def _as_control(remedy: Remedy) -> str:
    name, value = remedy
    if name in ("column", "ignore"):
        if isinstance(value, dict) and "HEADER" not in value.values():
            choices = [f"“{field.replace('_', ' ')}” for “{header}”" for field, header in value.items()]
        elif name == "ignore" and value:
            choices = [f"“ignore” for “{header}”" for header in (value if isinstance(value, list) else [value])]
        else:
            choices = ["a choice"]
        return f"{' and '.join(choices)} under “Columns”"
    typed = {True: "yes", False: "no"}[value] if isinstance(value, bool) else value
    if own := next((fields[name] for fields in SETTINGS.values() if name in fields), None):
        box = f"“{own.label}” under “Settings”"
        return box if typed is None else f"“{typed}” as {box}"
    setting = name if typed is None else f"{name}: {typed}"
    return _ELSEWHERE.get(name, f"“{setting}” on the workbook's sheet of settings")
