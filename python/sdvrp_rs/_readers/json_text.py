"""Strict JSON: no repeated keys, no runaway nesting, and a known format and version."""

from __future__ import annotations

import json
import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from .._base.errors import InputError, quote
from .._base.json_text import VERSION
from .._base.limits import MAX_NESTING

_LEADING_COMMENTS = re.compile(r"\A(?:\s*(?://[^\n]*\n|#[^\n]*\n|/\*(?:[^*]|\*(?!/))*\*/))*")


def looks_like_json(text: str) -> bool:
    """Also with comments before it, so that the error can be about those."""
    head = _LEADING_COMMENTS.sub("", text[:20_000], 1)
    return re.match(r"\s*(\{|\[\s*[{\]\[/])", head) is not None


def load(text: str) -> Any:
    _check_nesting(text)
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        is_cut = error.pos >= len(text.rstrip()) or error.msg.startswith("Unterminated")
        cause = "the file ends too soon" if is_cut else f"{error.msg} at {quote(text[error.pos : error.pos + 20])}"
        if text.startswith(("//", "/*", "#"), error.pos):
            cause = "JSON allows no comments; remove them"
        elif re.search(r",\s*$", text[max(error.pos - 200, 0) : error.pos]) and text.startswith(("]", "}"), error.pos):
            cause = "JSON allows no comma after the last entry"
        raise InputError(f"line {error.lineno}, column {error.colno}: not valid JSON: {cause}") from None
    except InputError:
        raise
    except ValueError:
        raise InputError("not valid JSON: a number has thousands of digits") from None


def document(source: Any, expected: str) -> dict[str, Any]:
    """The top-level object of one of our own formats, less its format and version."""
    if not isinstance(source, Mapping):
        raise InputError(f"expected a JSON object in the format {expected!r}, not a {type(source).__name__}")
    content = dict(source)
    kind, version = content.pop("format", None), content.pop("version", None)
    if kind not in (None, expected):
        raise InputError(f"its format is {quote(kind)}, where {expected!r} is needed")
    if version not in (None, VERSION) or version is True:
        raise InputError(f"its version is {quote(version)}, and this release reads version {VERSION}")
    return content


def listed(content: dict[str, Any], name: str) -> list[Any]:
    value = content.get(name)
    if not isinstance(value, list | tuple):
        raise InputError(f"{name} is missing" if value is None else f"{name} must be a list, not {quote(value)}")
    return list(value)


def _check_nesting(text: str) -> None:
    bare = re.sub(r"\\.", "", text, flags=re.S) if "\\" in text else text
    marks = np.frombuffer(bare.encode(errors="replace").translate(None, _NOT_STRUCTURE), np.uint8)
    # NumPy 1.24.0's isin and logical_xor.accumulate give wrong answers for some long arrays.
    opens, closes = (marks == ord("[")) | (marks == ord("{")), (marks == ord("]")) | (marks == ord("}"))
    steps = opens.astype(np.int8) - closes
    steps[(marks == ord('"')).cumsum(dtype=np.uint8) % 2 == 1] = 0
    if steps.cumsum(dtype=np.int32).max(initial=0) > MAX_NESTING:
        raise InputError(f"the JSON is nested deeper than the limit of {MAX_NESTING} levels")


_NOT_STRUCTURE = bytes(set(range(256)) - set(b'[]{}"'))


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    content = dict(pairs)
    if len(content) < len(pairs):
        from collections import Counter

        repeated = Counter(name for name, _ in pairs).most_common(1)[0][0]
        owner = f" in {quote(content['id'])}" if "id" in content else ""
        raise InputError(f"the field {quote(repeated)} is given twice{owner}")
    return content
