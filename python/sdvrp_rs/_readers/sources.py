"""From any source to its draft. The format is found from the content; each reader is imported when it is needed."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from .._base.errors import InputError
from .._base.findings import Remedy
from . import files
from .draft import Draft
from .json_text import load, looks_like_json
from .options import Reading, separate
from .orders.entries import FORMAT

if TYPE_CHECKING:
    from .mapping.tables import Tables


def require_no_table_options(reading: Reading) -> None:
    for name in ("column", "ignore", "mapping", "sheet", "depot", "depot_at"):
        if getattr(reading, name):
            raise InputError(Remedy(name), " is for tables, and this is not one")
    if reading.depots is not None or reading._fleet is not None:
        raise InputError("a frame of vehicles or depots is for tables, and this is not one")


def with_mapping(reading: Reading) -> Reading:
    """With its mapping loaded. The options that the mapping holds count where none is given."""
    if isinstance(reading.mapping, dict) and not reading.mapping:
        return reading
    from .mapping.file import read_mapping

    mapping = read_mapping(reading.mapping)
    options = mapping.get("options", {})
    if reading.depot or reading.depot_at:
        options = {name: value for name, value in options.items() if name not in ("depot", "depot_at")}
    unset = {name: value for name, value in options.items() if getattr(reading, name) is None}
    return replace(reading, mapping=mapping, **unset)


def for_any_day(options: Mapping[str, Any]) -> tuple[Reading, dict[str, Any]]:
    """As `separate`, with the mapping loaded. A capacity may come later, with the day, so amounts count in any case."""
    reading, settings = separate(options)
    return replace(with_mapping(reading), _model={"capacity": None} | settings), settings


def is_vroom(content: Any) -> bool:
    return isinstance(content, Mapping) and "customers" not in content and bool({"jobs", "shipments"} & {*content})


def is_order_book(content: Any) -> bool:
    return isinstance(content, Mapping) and content.get("format") == FORMAT


def draft_of_json(content: Any, name: str, settings: dict[str, Any], reading: Reading) -> Draft:
    """A VROOM problem takes the roads out of the `settings`, since it needs them in its own units."""
    require_no_table_options(reading)
    if is_order_book(content):
        from .orders.day import draft_of_day
        from .orders.storage import book_from

        return draft_of_day(book_from(content), settings)
    if is_vroom(content):
        from .vroom.problem import from_vroom

        return from_vroom(content, name, settings.pop("roads", None))
    from .instance_json import from_dict

    return from_dict(content)


def draft_of_tables(tables: Tables, settings: dict[str, Any], reading: Reading) -> Draft:
    from .orders.day import draft_of_day
    from .orders.from_tables import book_of

    return draft_of_day(book_of(tables, reading), settings)


def opened(data: bytes, path: str, reading: Reading) -> Tables | str:
    """A file's tables, or else its text."""
    if files.is_workbook(data):
        from .mapping.tables import from_workbook

        return from_workbook(data, files.stem(path), reading)
    text = files.decode(data, reading.encoding)
    if looks_like_json(text) or _benchmark_reader(text):
        return text
    from .mapping.tables import from_text

    return from_text(text, files.stem(path), reading)


def draft_of(content: Tables | str, path: str, settings: dict[str, Any], reading: Reading) -> Draft:
    """From what was `opened`."""
    if not isinstance(content, str):
        return draft_of_tables(content, settings, reading)
    if looks_like_json(content) or not (parse := _benchmark_reader(content)):
        return draft_of_json(load(content), files.stem(path), settings, reading)
    require_no_table_options(reading)
    return parse(content, files.stem(path))


def _benchmark_reader(text: str) -> Callable[[str, str], Draft] | None:
    head = text[:20_000].upper()
    if re.search(r"^\s*(DIMENSION\s*[: \t=]\s*[-+\d]|NODE(_COORD)?_SECTION\s*:?\s*$)", head, re.M):
        from .benchmarks.vrplib import parse
    elif re.search(r"^\s*SIZE\s*:.*^\s*NODES\s*$", head[:2000], re.M | re.S):
        from .benchmarks.sartori import parse
    elif re.search(r"CUST\s*NO\.?\s+XCOORD", head) and "CAPACITY" in head:
        from .benchmarks.solomon import parse
    elif re.match(r"\s*\d+[ \t]+[\d.]+[ \t]+[\d.]+\s*\n\s*0([ \t]+[-\d.]+){8}\s*\n", head):
        from .benchmarks.li_lim import parse
    elif re.match(r"\s*\d([ \t]+\d+){3}[ \t]*\n(\s*[\d.]+[ \t]+[\d.]+[ \t]*\n)+\s*[01]([ \t]+[-\d.]+){6}", head):
        from .benchmarks.cordeau import parse
    elif re.match(r"\s*\d+([ \t]+[\d.]+){4}\s*\n\s*0([ \t]+[-\d.]+){6}\s*\n", head):
        from .benchmarks.dial_a_ride import parse
    elif re.match(r"(\s*#.*\n)*\s*[-+\d.]+[ \t]+[-+\d.]+(\s+[-+\d.]|\s*$)", head):
        from .benchmarks.dimacs import parse
    else:
        return None
    return parse
