"""A day's times, amounts and reports in its user's own words and units."""

from __future__ import annotations

import datetime as dt
import math

from ...._base.interface import Clock, figure
from ...._model.interface import Customer
from ...._readers.interface import Workday
from ...._writers.interface import view, windows_shown
from ..records import DriversReport

_OUTCOMES = {"partial": "partly done", "retry": "to be tried again"}


def date_words(date: str) -> str:
    own = dt.date.fromisoformat(date)
    return f"{own:%A} {own.day} {own:%B %Y}"


def _in_number(measure: str, count: float) -> str:
    """Only for the usual pieces, since a measure may have any name."""
    return measure.removesuffix("s") if count == 1 and measure in ("pallets", "cases", "crates", "parcels") else measure


class Wording:
    def __init__(self, workday: Workday) -> None:
        self.notation = notation = workday.notation
        self.number, self.amount = notation.number, notation.amount
        self.length, self.money = notation.length, notation.money
        source, instance = workday.instance or workday.draft, workday.instance
        self.clock = Clock(source.clock, source.date, source.time_zone) if source else Clock()
        self.pieces = instance.rules.split_by if instance else None
        """The measure that orders are split by."""
        self._names = {customer.id: customer.name for customer in instance.customers} if instance else {}
        self._min_satisfaction = instance.rules.min_satisfaction if instance else 0.0

    def time(self, minutes: float) -> str:
        return self.notation.time(minutes, self.clock)

    def hour(self, minutes: float) -> str:
        """Shorter, where there is little room."""
        return self.time(minutes).replace(":00 AM", " AM").replace(":00 PM", " PM")

    def duration(self, minutes: float) -> str:
        if not self.clock:
            return figure(minutes, 2)
        hours, rest = divmod(round(minutes), 60)
        return f"{hours} h {rest:02}" if hours else f"{rest} min"

    def window(self, customer: Customer) -> str:
        """As its box takes it."""
        return "; ".join(self.span(own[1], own[2]) for own in windows_shown(customer, self._min_satisfaction))

    def span(self, ready: float | None, due: float | None) -> str:
        first, last = (self.hour(end) if end is not None and math.isfinite(end) else "" for end in (ready, due))
        return f"{first} – {last}" if first and last else f"after {first}" if first else last and f"before {last}"

    def share(self, customer: Customer, amount: float, kind: str = "delivery") -> str:
        """Such as "5 of 6 pallets, 3,585 lb"."""
        ordered, extra = getattr(customer, kind), getattr(customer, f"extra_{kind}")
        is_share = bool(ordered) and not math.isclose(amount, ordered)

        def counted(total: float) -> str:
            return (
                f"{self.number(total * amount / ordered)} of {self.number(total)}" if is_share else self.number(total)
            )

        pieces = [f"{counted(total)} {_in_number(measure, total)}" for measure, total in extra.items() if total]
        if not pieces and is_share:
            return f"{self.number(amount)} of {self.amount(ordered)}"
        return ", ".join([*pieces, self.amount(amount)] if amount or not pieces else pieces)

    def pieces_of(self, customer: Customer, delivery: float) -> float | None:
        """None unless its order is split in whole pieces."""
        total = customer.extra_delivery.get(self.pieces or "")
        return round(total * delivery / customer.delivery, 2) if total and total > 1 and customer.delivery else None

    def goods(self, stop: view.Stop) -> str:
        """What a visit is to move."""
        planned, customer = stop.as_planned, stop.customer
        delivery = f"deliver {self.share(customer, planned.delivery)}"
        pickup = f"collect {self.share(customer, planned.pickup, 'pickup')}"
        pickup += f" for {self._names.get(customer.deliver_to) or customer.deliver_to}" if customer.deliver_to else ""
        has_only_pieces = not customer.delivery and any(customer.extra_delivery.values())
        return (
            "; ".join([delivery] * bool(planned.delivery or has_only_pieces) + [pickup] * bool(planned.pickup))
            or "call"
        )

    def load(self, amount: float, extra: dict[str, float]) -> str:
        return ", ".join(
            [
                *(f"{self.number(own)} {_in_number(measure, own)}" for measure, own in extra.items() if own),
                self.amount(amount),
            ]
        )

    def report(self, report: DriversReport, customer: Customer | None = None) -> str:
        """Such as "failed at 08:40: nobody home"."""
        words = _OUTCOMES.get(report.outcome, report.outcome)
        if report.time is not None:
            words += f"{', since' if report.outcome == 'retry' else ' at'} {self.time(report.time)}"
        if report.delivery is not None:
            words += (
                f", delivered {self.share(customer, report.delivery) if customer else self.amount(report.delivery)}"
            )
        if report.pickup is not None:
            words += f", collected {self.amount(report.pickup)}"
        return f"{words}: {report.note}" if report.note else words
