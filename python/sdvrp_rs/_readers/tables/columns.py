"""Column names, in English and Chinese, and matching a header row against them."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, NamedTuple

from ..._base.errors import InputError, quote, suggestion
from ..._model.fields import declared
from ..._model.records import Customer, VehicleType
from ..cells.grid import cell_text
from . import header_words
from .units import MINUTES_IN, SUFFIX, is_known, unit_of


class Field(NamedTuple):
    """`kind` is one of those of a `Declaration`, or else window.

    `vague` names count only where `names` find no column, and `loose` ones where neither do. A table may use a loose
    name for something else, so such a column is passed over if it has no fitting cell. The same goes
    for a header that fits one of the `phrases` of `header_words`, which come last.
    """

    kind: str
    names: str = ""
    vague: str = ""
    loose: str = ""
    phrases: tuple[str, ...] = ()


Schema = Mapping[str, Field]


def columns_of(record: type, *, of_a_day: bool) -> dict[str, Field]:
    """Those that the record declares: its main ones, or those of a working day, which are read rule by rule."""
    fields = (
        (name, field) for name, field in declared(record).items() if field.kind and bool(field.meaning) == of_a_day
    )
    return {name: Field(field.kind, field.synonyms, field.vague, field.loose) for name, field in fields}


def with_phrases(schema: Schema, phrases: Mapping[str, list[str]]) -> Schema:
    return {name: field._replace(phrases=tuple(phrases.get(name, ()))) for name, field in schema.items()}


_OF_CUSTOMERS, _OF_VEHICLES = (columns_of(record, of_a_day=False) for record in (Customer, VehicleType))
_STOPS = {
    "id": _OF_CUSTOMERS["id"],
    "type": Field("text", "stoptype nodetype locationtype 类型 节点类型", "kind role 类别"),
    **_OF_CUSTOMERS,
    "window": Field(
        "window",
        "timewindow deliverywindow 时间窗",
        "hours openinghours 营业时间",
        "slot timeslot deliveryslot 配送时间窗",
    ),
}
STOPS = with_phrases(_STOPS, header_words.STOPS)
_SHIFT = Field("window", loose="shift hours workinghours shifthours shifttime shifttimes 班次 工作时间")
# As an amount, a count in merged cells is refused.
VEHICLES = with_phrases(
    _OF_VEHICLES | {"count": _OF_VEHICLES["count"]._replace(kind="amount"), "shift": _SHIFT}, header_words.VEHICLES
)
_LONGEST_PHRASE = 60
_RATE_IN_NAME = re.compile(r"per(?:hour|hr|mile|km)$|hourly|每小时|每公里")


@dataclass(frozen=True)
class Column:
    index: int
    header: str
    kind: str
    unit: str
    is_loose: bool = False
    is_by_words: bool = False


@lru_cache(maxsize=256)
def simplify(text: str) -> str:
    """Only the letters and digits, in lower case."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", text).casefold())


@lru_cache(maxsize=4096)
def readings(header: str) -> tuple[tuple[str, str], ...]:
    """The (name, unit) pairs that a header may mean: "Service (min)" is service, in minutes."""
    text = unicodedata.normalize("NFKC", header[:200]).casefold().strip()
    if parts := re.fullmatch(rf"(.+?)(?:[(\[](.*)[)\]]|[\s_/]({SUFFIX}))\W*", text, re.S):
        name, unit = simplify(parts[1]), unit_of(parts[2] or parts[3] or "")
        other_name = unit if len(unit) > 2 and unit not in MINUTES_IN else ""
        rate = f"{name}per{unit.removeprefix('per')}" if unit.startswith("per") or "/" in text else ""
        return (simplify(text), ""), (other_name, ""), (rate, unit), (name, unit)
    return ((simplify(text), ""),)


def no_such_column(name: str, header: str, headers: Iterable[str]) -> InputError:
    return InputError(f"--column {name}: there is no column {quote(header)}{suggestion(header, headers)}")


class Matcher:
    """Matches header rows against a schema. `chosen` maps fields to headers, as the user asked."""

    def __init__(self, schema: Schema, chosen: Mapping[str, str] | None = None) -> None:
        self.schema, self.chosen = schema, dict(chosen or {})
        self._plain = {simplify(name): name for name, field in schema.items() if name not in field.loose.split()}
        self._plain |= {synonym: name for name, field in schema.items() for synonym in field.names.split()}
        self._known = {
            *self._plain,
            *(word for field in schema.values() for word in f"{field.vague} {field.loose}".split()),
        }
        self._known |= {readings(header)[0][0] for header in self.chosen.values()}

    def rate(self, row: list[Any]) -> int:
        """How many cells are column names."""
        cells = (cell for cell in row if isinstance(cell, str) and cell)
        return sum(
            any(name in self._known for name, _ in readings(cell) if name) or bool(self._phrased(cell))
            for cell in cells
        )

    def _phrased(self, header: str) -> str | None:
        """The field whose phrases a header fits."""
        if len(header) > _LONGEST_PHRASE or not header[:1].isalpha():
            return None
        unit = readings(header)[-1][1]
        return next(
            (name for name, field in self.schema.items() if header_words.fits(header, unit, field.phrases)), None
        )

    def match(self, row: list[Any]) -> dict[str, Column]:
        """The column for each field that has one."""
        free = {index: header for index, cell in enumerate(row) if (header := cell_text(cell))}
        found: dict[str, Column] = {}

        def claim(name: str, candidates: list[int], is_loose: bool = False) -> None:
            if len(candidates) > 1:
                headers = " and ".join(quote(free[index]) for index in candidates[:3])
                raise InputError(
                    f"the columns {headers} all mean {name}; rename one, or choose with --column {name}=HEADER"
                )
            for index in candidates:
                header = free.pop(index)
                found[name] = Column(index, header, self.schema[name].kind, self._unit(header), is_loose)

        for name, header in self.chosen.items():
            same = [index for index, text in free.items() if text == header.strip()]
            claim(name, same or [index for index, text in free.items() if simplify(text) == simplify(header)])
            if name not in found:
                raise no_such_column(name, header, free.values())
        meanings = {
            index: next((self._plain[n] for n, _ in readings(text) if n in self._plain), None)
            for index, text in free.items()
        }
        for name in [name for name in self.schema if name not in found]:
            claim(name, [index for index, meaning in meanings.items() if meaning == name])
        for name, field in self.schema.items():
            rivals = [[i for i, text in free.items() if readings(text)[-1][0] == word] for word in field.vague.split()]
            if name not in found:
                # Any label will do, but two candidates for an amount or a time are a real doubt.
                first = next((indices[:1] for indices in rivals if indices), [])
                claim(
                    name,
                    first if field.kind in ("text", "note") else [index for indices in rivals for index in indices],
                )
        for name, field in self.schema.items():
            for word in field.loose.split() if name not in found else ():
                if name not in found:
                    fitting = [i for i, text in free.items() if any(word == n for n, _ in readings(text))]
                    claim(name, fitting if len(fitting) == 1 else [], is_loose=True)
        phrased = {index: self._phrased(text) for index, text in free.items()}
        for name in [name for name in self.schema if name not in found]:
            if len(fitting := [index for index, meaning in phrased.items() if meaning == name]) == 1:
                claim(name, fitting, is_loose=True)
                found[name] = replace(found[name], is_by_words=True)
        return found

    def _unit(self, header: str) -> str:
        """Brackets may hold a translation of the name instead. A name such as HourlyCost implies a unit."""
        name, unit = readings(header)[-1]
        if unit in self._known and not is_known(unit):
            return ""
        if not unit.startswith("per") and (rate := _RATE_IN_NAME.search(name)):
            return unit_of(rate[0].replace("hourly", "perhour"))
        return unit or (name if name == "kg" else "")
