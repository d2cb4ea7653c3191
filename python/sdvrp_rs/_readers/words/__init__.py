"""The words of tables, in all languages at once. They are data: `fields.ini` and `languages/`."""

from __future__ import annotations

import re
import unicodedata
from functools import cache, lru_cache
from importlib.resources import files

Concepts = frozenset[str]
"""What one word may mean. An unknown word has none."""

_UNKNOWN: Concepts = frozenset()
_LONGEST_HEADER, _LONGEST_PHRASE, _SHORTEST_PART = 80, 4, 3
_ACCENTS = re.compile("[\u0300-\u036f]")
_PLAIN_LETTERS = (("ł", "l"), ("ı", "i"), ("đ", "d"), ("ø", "o"), ("œ", "oe"))
_IDEOGRAPHS = "\u3040-\u30ff\u3400-\u9fff\uac00-\ud7af"
_WORD = re.compile(rf"\d+|[{_IDEOGRAPHS}]+|[^\W\d_{_IDEOGRAPHS}]+")
_SHORT_PARTS = ("id", "kg", "nr", "no", "tw")
"""Other words of two letters occur within longer ones by chance."""


def simplify(text: str) -> str:
    """Only the letters and digits, in lower case."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", text).casefold())


def _folded(text: str) -> str:
    """In lower case and without accents, which people often leave out of headers."""
    text = _ACCENTS.sub("", unicodedata.normalize("NFKD", text).casefold())
    for letter, plain in _PLAIN_LETTERS:
        text = text.replace(letter, plain)
    return unicodedata.normalize("NFC", text)


def _sections(text: str) -> dict[str, dict[str, str]]:
    """From INI text. `configparser` would take longer for these files than reading a small table does."""
    sections: dict[str, dict[str, str]] = {}
    for line in text.replace("\n  ", " ").splitlines():
        if line.startswith("["):
            section = sections.setdefault(line.strip("[]"), {})
        elif line and not line.startswith("#"):
            key, _, value = line.partition(" = ")
            section[key] = f"{section.get(key, '')} {value}".strip()
    return sections


@cache
def fields_file() -> dict[str, dict[str, str]]:
    return _sections(files(__package__).joinpath("fields.ini").read_text("utf-8"))


@cache
def key_of_name(section: str) -> dict[str, str]:
    """For a section of `fields.ini` that lists names under keys."""
    return {name: key for key, names in fields_file()[section].items() for name in names.split()}


@cache
def _languages() -> dict[str, dict[str, str]]:
    texts = (file.read_text("utf-8") for file in files(__package__).joinpath("languages").iterdir())
    return _sections("\n".join(texts))


@cache
def _dictionary(section: str) -> dict[str, Concepts]:
    found: dict[str, Concepts] = {}
    for concept, words in _languages()[section].items():
        own = frozenset([concept])
        for word in _folded(words).split():
            found[word] = found[word] | own if word in found else own
    return found


def _look_up(word: str, section: str) -> Concepts:
    known = _dictionary(section)
    stems = (known.get(word[:length] + "*") for length in range(len(word), 1, -1))
    return known.get(word) or next(filter(None, stems), _UNKNOWN)


@lru_cache(maxsize=4096)
def meanings_of_cell(text: str) -> Concepts:
    """Those of the whole text."""
    if len(text) > _LONGEST_HEADER:
        return _UNKNOWN
    return _look_up("".join(_WORD.findall(_folded(text))), "cells")


def cell_words(concept: str) -> list[str]:
    """As they are spelt."""
    return _languages()["cells"][concept].split()


@lru_cache(maxsize=256)
def month_named(word: str) -> int | None:
    """Its number, from its name or from the beginning of that."""
    names, start = _folded(_languages()["cells"]["months"]).split(), _folded(word)
    months = {place % 12 + 1 for place, name in enumerate(names) if name.startswith(start)}
    return months.pop() if len(months) == 1 else None


def meanings_in_a_schedule(word: str) -> Concepts:
    return _dictionary("schedules").get(_folded(word), _UNKNOWN) - {"weekdays"}


@lru_cache(maxsize=1024)
def weekdays_named(word: str) -> dict[int, int]:
    """For each list of names in which the word is one or begins just one: its day, from 0 for Monday.

    The English list is number 0. One letter is too little, but in a script whose letters are words.
    """
    lists, start = _weekday_lists(), _folded(word)
    if len(start) < 2 and not re.match(f"[{_IDEOGRAPHS}]", start):
        return {}
    found = {}
    for number, names in enumerate(lists):
        days = [day for day, name in enumerate(names) if start in (name, name + "s")]
        days = days or [
            day
            for day, name in enumerate(names)
            if name.startswith(start.removesuffix("s") if len(start) > 3 else start)
        ]
        if len(days) == 1:
            found[number] = days[0]
    return found


@cache
def _weekday_lists() -> list[list[str]]:
    names = _folded(_languages()["schedules"]["weekdays"]).split()
    lists = [names[first : first + 7] for first in range(0, len(names), 7)]
    return sorted(lists, key=lambda own: (own[0] != "monday", own))


@lru_cache(maxsize=4096)
def words_of(header: str) -> tuple[Concepts, ...]:
    """The concepts of each word. Unknown words in brackets are only remarks, and are left out."""
    if len(header) > _LONGEST_HEADER:
        return (_UNKNOWN,)
    main, *remarks = re.split(
        r"[(\[（]", re.sub(r"['’]s\b", "", header).replace("#", " number ").replace("№", " number "), maxsplit=1
    )
    return (*_phrase(main), *filter(None, _phrase("".join(remarks))))


def has_word(header: str, *concepts: str) -> bool:
    return any(not word.isdisjoint(concepts) for word in words_of(header))


def _phrase(text: str) -> list[Concepts]:
    spaced = "".join(f" {letter}" if _begins_a_word(text, position) else letter for position, letter in enumerate(text))
    words, found = _WORD.findall(_folded(spaced)), list[Concepts]()
    while words:
        lengths = range(min(_LONGEST_PHRASE, len(words)), 1, -1)
        length = next((n for n in lengths if "".join(words[:n]) in _dictionary("headers")), 1)
        found += _parts("".join(words[:length]))
        del words[:length]
    return found


def _begins_a_word(text: str, position: int) -> bool:
    """Within camelCase, or within a name such as TWStart."""
    if not position or not text[position].isupper():
        return False
    return text[position - 1].islower() or text[position + 1 : position + 3].islower()


def _parts(word: str) -> list[Concepts]:
    """Of a compound, or of text in a script without spaces."""
    if concepts := _dictionary("headers").get(word):
        return [concepts]
    if re.match(f"[{_IDEOGRAPHS}]", word):
        return _longest_matches(word)
    return _compound(word) or [_look_up(word, "headers")]


def _longest_matches(text: str) -> list[Concepts]:
    known, found = _dictionary("headers"), []
    while text:
        length = next((n for n in range(len(text), 0, -1) if text[:n] in known), 1)
        found.append(known.get(text[:length], _UNKNOWN))
        text = text[length:]
    return found


@lru_cache(maxsize=4096)
def _compound(word: str) -> list[Concepts] | None:
    """None unless all its parts are known. In German and Dutch, an s or an n may link two."""
    known = _dictionary("headers")
    for length in range(len(word), 1, -1):
        part, rest = word[:length], word[length:]
        if part in known and (length >= _SHORTEST_PART or part in _SHORT_PARTS):
            if not rest:
                return [known[part]]
            if tail := _compound(rest) or (rest[0] in "sn" and _compound(rest[1:])):
                return [known[part], *tail]
    return None
