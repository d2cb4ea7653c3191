"""What a group of a table's optional columns adds to its records."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from .._base.errors import quote

Changes = dict[str, dict[str, Any]]
"""Fields, by the id of their record."""


@dataclass
class Addition:
    meaning: str
    headers: list[str]
    customers: Changes = field(default_factory=lambda: defaultdict(dict))
    vehicles: Changes = field(default_factory=lambda: defaultdict(dict))
    has_clock_times: bool = False
    fault: str | None = None
    """Why it cannot be used."""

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
