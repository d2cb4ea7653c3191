"""A user's own units and clock, for text that people read. Files and JSON never use them."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

from .text import DAY, MINUTES_AN_HOUR, WallClock, figure, moment

KM_IN_A_MILE = 1.609344
_NARROW_SPACE = "\u202f"
_WITHOUT_DECIMALS = 100
"""From here on, an amount with more than one decimal is shown as a whole number."""


@dataclass(frozen=True)
class Notation:
    goods: str = ""
    """The name of the orders' own unit. Amounts are not converted."""
    distance: str = ""
    """Either "km" or "mi", where the instance's distances are kilometres."""
    currency: str = ""
    has_am_and_pm: bool = False

    def time(self, minutes: float, clock: bool | WallClock) -> str:
        if not (clock and self.has_am_and_pm and math.isfinite(minutes)):
            return moment(minutes, clock)
        days, of_day = divmod(round(minutes if isinstance(clock, bool) else clock.wall(minutes)), DAY)
        hour, minute = divmod(of_day, MINUTES_AN_HOUR)
        text = f"{(hour - 1) % 12 + 1}:{minute:02} {'AM' if hour < 12 else 'PM'}"
        return f"{text} {days:+}d" if days else text

    def number(self, value: float) -> str:
        is_a_long_fraction = abs(value) >= _WITHOUT_DECIMALS and round(value, 1) != round(value, 6)
        return self._grouped(figure(value, 0 if is_a_long_fraction else 2))

    def amount(self, value: float) -> str:
        return f"{self.number(value)} {self.goods}".strip()

    def length(self, value: float) -> str:
        converted = value / KM_IN_A_MILE if self.distance == "mi" else value
        return f"{self._grouped(figure(converted, 1))} {self.distance}".strip()

    def money(self, value: float) -> str:
        sign, digits = "-" if round(value, 2) < 0 else "", self._grouped(f"{abs(value):.2f}")
        if self.currency.isalpha():
            return f"{sign}{digits} {self.currency}"
        return f"{sign}{self.currency}{digits}"

    def _grouped(self, digits: str) -> str:
        """Where kilometres are usual, a comma may be taken for a decimal mark."""
        whole, point, decimals = digits.partition(".")
        if not whole.isdecimal():
            return digits
        separator = "," if self.distance == "mi" or self.has_am_and_pm else _NARROW_SPACE
        return f"{int(whole):,}".replace(",", separator) + point + decimals


_in_force: ContextVar[Notation | None] = ContextVar("notation", default=None)


@contextmanager
def noted_in(notation: Notation | None) -> Iterator[None]:
    """Within it, messages use that notation. With None, they have the model's own figures and names."""
    before = _in_force.set(notation)
    try:
        yield
    finally:
        _in_force.reset(before)


def notation_in_force() -> Notation | None:
    return _in_force.get()


def said_time(minutes: float, clock: bool | WallClock, precise: bool = False) -> str:
    """A time in a message."""
    notation = _in_force.get()
    return notation.time(minutes, clock) if notation else moment(minutes, clock, precise)


def said_amount(amount: float) -> str:
    """An amount of goods in a message."""
    notation = _in_force.get()
    return notation.amount(amount) if notation else figure(amount)


def said_money(value: float, is_signed: bool = False) -> str:
    notation = _in_force.get()
    if notation is None:
        return f"{round(value, 2) + 0.0:+.2f}" if is_signed else figure(value, 2)
    return "+" * (is_signed and round(value, 2) >= 0) + notation.money(value)
