"""Our JSON as it is written, with one record a line."""

from __future__ import annotations

import json
import math
from collections.abc import Mapping
from dataclasses import fields
from typing import Any

import numpy as np

VERSION = 1


def document(kind: str, content: dict[str, Any]) -> str:
    return _dump(plain({"format": kind, "version": VERSION} | content)) + "\n"


def as_dict(kind: str, content: dict[str, Any]) -> dict[str, Any]:
    """What a JSON parser makes of the document."""
    return dict(json.loads(document(kind, content)))


def plain(value: Any) -> Any:
    """Whole numbers lose their decimal point, and a missing road becomes null. Records become their stated fields."""
    if isinstance(value, float):
        return None if value == math.inf else int(value) if value.is_integer() and abs(value) < 1e15 else value
    if isinstance(value, str | int | None | np.ndarray):
        return value
    if isinstance(value, tuple | list):
        return type(value)(map(plain, value))
    if not isinstance(value, Mapping):
        value = {field.name: item for field in fields(value) if (item := getattr(value, field.name)) is not None}
    return {name: plain(item) for name, item in value.items()}


def _spans_lines(value: Any) -> bool:
    """Lists and matrices do, and what holds them."""
    if isinstance(value, dict | tuple):
        return any(map(_spans_lines, value.values() if isinstance(value, dict) else value))
    return isinstance(value, list | np.ndarray)


def _dump(value: Any, indent: str = "") -> str:
    inner = indent + " "
    if isinstance(value, dict) and _spans_lines(value):
        lines = (f"{inner}{_dump(name)}: {_dump(item, inner)}" for name, item in value.items())
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(value, np.ndarray) and value.ndim == 1:
        return json.dumps(plain(value.tolist()))
    if _spans_lines(value) and len(value):
        return "[\n" + ",\n".join(inner + _dump(item, inner) for item in value) + f"\n{indent}]"
    return json.dumps(value, ensure_ascii=False)
