"""A vehicle's breaks."""

from __future__ import annotations

from itertools import pairwise

from ... import _core
from ..._base.errors import InputError, located
from ..._model import records
from ..._model.vroom import Break
from .values import ALWAYS, Entry

_FIELDS = ("id", "description", "time_windows", "service", "max_load")
_SHORTEST_OWN_BREAK = 1e-4


def read_breaks(vehicle: Entry, shift: tuple[int, int], is_plan_mode: bool) -> list[Break]:
    """In the order of their list, or by their first windows if only that order fits in the shift."""
    listed = []
    for label, entry in vehicle.entries("breaks", "break", _FIELDS):
        with located(label):
            if "max_load" in entry:
                raise InputError("max_load is not supported")
            listed.append(Break(entry.id, entry.description, entry.whole("service"), entry.windows() or (ALWAYS,)))
    for breaks in (listed, sorted(listed, key=lambda each: each.windows[0])):
        if _core.vroom_breaks_fit(breaks, *shift):
            return breaks
    if is_plan_mode:
        return listed
    raise InputError("its breaks do not fit in its time_window, one after another and each within its own windows")


def as_own_breaks(breaks: list[Break], shift: tuple[int, int]) -> list[records.Break] | None:
    """Breaks of our own model that allow the same routes, if there are any.

    Our routes owe no break that could lie wholly before or after them, whereas VROOM's take every one. The two agree
    once each window is cut to the shift, as long as the breaks cannot overlap: one that is not owed then has room
    before or after the route.
    """
    own = []
    for each in breaks:
        (opens, closes), *further = each.windows
        ready, due = max(opens, shift[0]), min(closes, shift[1] - each.duration)
        if further or ready > due:
            return None
        own.append(records.Break(ready=ready, due=due, duration=each.duration or _SHORTEST_OWN_BREAK))
    if any(earlier.due + earlier.duration > later.ready for earlier, later in pairwise(own)):
        return None
    return own
