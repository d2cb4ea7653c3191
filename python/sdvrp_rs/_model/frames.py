"""What type checkers are told of data frames, since neither pandas nor Polars is a dependency."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any, Protocol


class Frame(Protocol):
    """A pandas or Polars data frame."""

    @property
    def columns(self) -> object: ...


Table = Frame | Iterable[Mapping[str, Any]]
