"""What a group of a table's optional columns adds to its records."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from .._base.errors import quote
from .._model.records import Customer

Changes = dict[str, dict[str, Any]]
"""Fields, by the id of their record."""


class Link(NamedTuple):
    """A shipment, as a table states it."""

    sender: str
    receiver: str
    amount: float | None = None
    """Where one of the sender's several lines gives it."""


@dataclass
class Addition:
    meaning: str
    headers: list[str]
    customers: Changes = field(default_factory=lambda: defaultdict(dict))
    vehicles: Changes = field(default_factory=lambda: defaultdict(dict))
    senders: list[Customer] = field(default_factory=list)
    """Further stops, where a row holds both ends of a shipment."""
    links: list[Link] = field(default_factory=list)
    has_clock_times: bool = False
    least_priorities: dict[str, int] = field(default_factory=dict)
    """Where priorities are numbers: by customer, the least among its lines, should 1 be the most urgent."""
    fault: str | None = None
    """Why none of its cells can be the rule, so that its columns must be for another purpose."""

    @property
    def announcement(self) -> str:
        columns = " and ".join(map(quote, self.headers))
        subject = f"the columns {columns} are" if len(self.headers) > 1 else f"the column {columns} is"
        if self.fault:
            return f"{subject} ignored, so the plan takes no account of {self.meaning}: {self.fault}"
        return f"{subject} read as {self.meaning}"


def merged(fields: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """The changes, with each further measure beside those that `fields` has."""
    return {
        name: {**fields.get(name, {}), **value} if name.startswith("extra_") else value
        for name, value in changes.items()
    }
