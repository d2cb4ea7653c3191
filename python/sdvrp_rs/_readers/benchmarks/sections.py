"""The layout that VRPLIB and Liu, Tang and Yao's files share: `KEY : value` lines, then named sections of numbers."""

from __future__ import annotations

import re
from collections.abc import Collection
from dataclasses import dataclass, field

import numpy as np

from ..._base.errors import InputError, quote, suggestion
from ..._base.limits import MAX_NODES
from ..._model.travel import Matrix
from .. import tokens

_SECTION = re.compile(r"(\w+_SECTION)\s*:?", re.I)
_KEY = re.compile(r"([A-Za-z]\w*)\s*(?:[:=]\s*|\s+)(.*)")
_PLAIN_NUMBERS = re.compile(r"[-+0-9.eE\s]*")


@dataclass
class Sections:
    keys: dict[str, tuple[int, str]] = field(default_factory=dict)
    lines: dict[str, list[tuple[int, str]]] = field(default_factory=dict)
    has_end: bool = False
    """Whether a line says EOF."""

    @classmethod
    def of(cls, text: str) -> Sections:
        found, current = cls(), None
        lines = tokens.numbered_lines(text)
        for number, line in lines:
            if current is not None and not line[0].isalpha():
                current.append((number, line))
            elif line.upper() == "EOF":
                found.has_end = True
                if extra := next(lines, None):
                    raise InputError(f"line {extra[0]}: there is more after EOF: {quote(extra[1])}")
            elif match := _SECTION.fullmatch(line) or _KEY.fullmatch(line):
                name = match[1].upper()
                if (name in found.keys and name != "COMMENT") or name in found.lines:
                    raise InputError(f"line {number}: {name} is given twice")
                if match.re is _SECTION:
                    current = found.lines[name] = []
                else:
                    found.keys[name], current = (number, match[2].strip().strip('"')), None
            else:
                raise InputError(f"line {number}: expected KEY : value, a section or numbers, not {quote(line)}")
        return found

    def refuse_unknown(self, keys: Collection[str], sections: Collection[str]) -> None:
        """What is not understood may be a constraint, so it is never skipped."""
        for name, (line, _) in self.keys.items():
            if name not in keys:
                raise InputError(f"line {line}: {name} is not supported{suggestion(name, map(str.lower, keys))}")
        for name in self.lines:
            if name not in sections:
                raise InputError(f"{name} is not supported{suggestion(name, map(str.lower, sections))}")

    def text(self, key: str) -> str:
        return self.keys.get(key, (0, ""))[1]

    def number(self, key: str) -> float | None:
        return tokens.number(self.keys[key][1], self.keys[key][0]) if key in self.keys else None

    def count(self, key: str, high: int = MAX_NODES) -> int:
        if (value := self.number(key)) is None:
            raise InputError(f"{key} is missing")
        return tokens.whole(value, key, self.keys[key][0], 1, high)

    def rows(self, name: str, width: int, ids: range, separator: str | None = None) -> list[tuple[int, list[float]]]:
        """The (line, values) for each id, in the order of `ids`. Each must be there once."""
        rows: dict[int, tuple[int, list[float]]] = {}
        for line, content in self.lines[name]:
            first, *values = (tokens.number(token.strip(), line) for token in content.split(separator))
            if len(values) != width:
                raise InputError(f"line {line}: {name} needs {width + 1} values a line, not {quote(content)}")
            index = tokens.whole(first, f"an id in {name}", line, ids[0], ids[-1])
            if index in rows:
                raise InputError(f"line {line}: duplicate id {index} in {name}, already on line {rows[index][0]}")
            rows[index] = line, values
        if len(rows) < len(ids):
            absent = next(index for index in ids if index not in rows)
            raise InputError(f"{name} has {len(rows)} of its {len(ids)} lines; there is none for {absent}")
        return [rows[index] for index in ids]

    def lists(self, name: str, ids: range, entries: range) -> list[tuple[int, ...]]:
        """For each id, the sorted entries on its lines, which may be any number."""
        found: dict[int, set[int]] = {index: set() for index in ids}
        for line, content in self.lines[name]:
            first, *values = (tokens.number(token, line) for token in content.split())
            index = tokens.whole(first, f"an id in {name}", line, ids[0], ids[-1])
            found[index] |= {
                tokens.whole(value, f"a node in {name}", line, entries[0], entries[-1]) for value in values
            }
        return [tuple(sorted(found[index])) for index in ids]

    def flat(self, name: str, separator: str = " ") -> Matrix:
        """All numbers of a section, however its lines are wrapped."""
        if name not in self.lines:
            raise InputError(f"{name} is missing")
        lines, chunks = self.lines[name], [np.empty(0)]
        step = max(1, 10**6 // len(lines[0][1])) if lines else 1
        for start in range(0, len(lines), step):
            block = lines[start : start + step]
            content = " ".join(line for _, line in block).replace(separator, " ")
            try:
                if not _PLAIN_NUMBERS.fullmatch(content):
                    raise ValueError
                chunks.append(np.array(content.split(), dtype=np.float64))
            except ValueError:
                values = [
                    tokens.number(token, n) for n, line in block for token in line.replace(separator, " ").split()
                ]
                chunks.append(np.array(values))
        return np.concatenate(chunks)
