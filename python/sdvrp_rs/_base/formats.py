"""How a record reaches the file formats without importing them. The package's `__init__` connects the two."""

from __future__ import annotations

import os
from collections.abc import Callable
from typing import IO, Any

Target = str | os.PathLike[str] | IO[str] | IO[bytes]
"""A path, or a file that is open for writing."""

_finders: list[Callable[[str], Callable[..., Any]]] = []


def connect(find: Callable[[str], Callable[..., Any]]) -> None:
    """`find` gives the function of the readers or writers that has a name."""
    _finders[:] = [find]


def call(name: str, *arguments: object) -> Any:
    return _finders[0](name)(*arguments)
