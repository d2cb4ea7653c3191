"""The words of addresses, which are data: `words.ini` lists them by language, and says what each list is for."""

from __future__ import annotations

import unicodedata
from configparser import ConfigParser
from importlib.resources import files

_LETTERS = str.maketrans({"ł": "l", "ø": "o", "đ": "d", "æ": "a", "œ": "o", "ı": "i"} | dict.fromkeys("'’`´", ""))
_UMLAUTS = (("ae", "a"), ("oe", "o"), ("ue", "u"))
_COMPASS = {"north": 1j, "south": -1j, "east": 1 + 0j, "west": -1 + 0j}
_COMPASS |= {one + other: _COMPASS[one] + _COMPASS[other] for one in ("north", "south") for other in ("east", "west")}


def folded(text: str) -> str:
    """In lower case and without accents. Since ü may be typed as u or as ue, all three become u."""
    text = unicodedata.normalize("NFKD", text.casefold().translate(_LETTERS)).casefold()
    if not text.isascii():
        text = unicodedata.normalize("NFC", "".join(letter for letter in text if not unicodedata.combining(letter)))
    for pair, vowel in _UMLAUTS:
        while pair in text:
            text = text.replace(pair, vowel)
    return text


_LANGUAGES = ConfigParser(interpolation=None)
_LANGUAGES.read_string(files(__package__).joinpath("words.ini").read_text("utf-8"))


def _entries_by_language(name: str) -> list[list[list[str]]]:
    lists = (language[name] for language in _LANGUAGES.values() if name in language)
    return [[folded(entry).split() for entry in text.split(",")] for text in lists]


def _entries(*names: str) -> list[list[str]]:
    return [entry for name in names for language in _entries_by_language(name) for entry in language]


def _words(*names: str) -> frozenset[str]:
    return frozenset(word for entry in _entries(*names) for word in entry)


def _standard_forms() -> dict[str, str]:
    """Entries that share a word get one form. So "St" need not be told to be "Street" or "Saint"."""
    groups: dict[str, frozenset[str]] = {}
    for entry in _entries("usual_kinds", "other_kinds", "titles", *_COMPASS):
        merged = frozenset(entry).union(*(groups.get(word, ()) for word in entry))
        groups |= dict.fromkeys(merged, merged)
    forms = {word: min(group, key=lambda form: (len(form), form)) for word, group in groups.items()}
    for language in (*_entries_by_language("ordinals"), *_entries_by_language("cardinals")):
        forms |= {word: str(value) for value, entry in enumerate(language, 1) for word in entry}
    # A single I, V or X is more often a letter.
    units = ("", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix")
    numerals = {"x" * (value // 10) + units[value % 10]: str(value) for value in range(32)}
    return forms | {numeral: value for numeral, value in numerals.items() if len(numeral) > 1}


STANDARD_FORMS = _standard_forms()
KINDS = _words("usual_kinds", "other_kinds")
USUAL_KINDS = frozenset(STANDARD_FORMS[word] for word in _words("usual_kinds"))
"""In their standard forms."""
ENDINGS = tuple(sorted(_words("endings"), key=lambda ending: (-len(ending), ending)))
TITLES = _words("titles")
PARTICLES = _words("particles")
DIRECTIONS = {word: step / abs(step) for name, step in _COMPASS.items() for word in _words(name)}
"""Each as a step of length 1, with east as the real part and north as the imaginary one."""
ORDINAL_ENDINGS = _words("ordinal_endings")
BEFORE_NUMBER = _words("before_number") | {"#"}
AFTER_NUMBER = _words("after_number")
INSIDE = _words("inside")
CORNER = _words("corner") | {"&"}
POSITION = _words("position")
JOINED = {word: entry[0] for entry in _entries("joined") for word in entry}
COUNTED = _words("counted")
BEFORE_TOWN = _words("before_town")
TOWN_ENDINGS = tuple(sorted(_words("town_endings")))
AREA_ENDINGS = _words("area_endings")
JOINING = CORNER | POSITION | BEFORE_TOWN
NO_TOWNS = CORNER | POSITION | INSIDE | BEFORE_NUMBER
"""What follows one of these, up to the next comma, is no town."""
