"""One form for all the usual ways to write a name: case, accents, hyphens and abbreviations make no difference."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence

_LETTERS = str.maketrans({"ł": "l", "ø": "o", "đ": "d", "æ": "a", "œ": "o", "ı": "i", "'": "", "’": ""})
_SHORT = (
    "st:street str:strasse rd:road ave:avenue av:avenue blvd:boulevard bd:boulevard dr:drive ln:lane ct:court pl:place "
    "sq:square ter:terrace terr:terrace pkwy:parkway hwy:highway cir:circle cres:crescent cl:close gdns:gardens "
    "aly:alley hts:heights trl:trail mt:mount ft:fort n:north s:south e:east w:west ne:northeast nw:northwest "
    "se:southeast sw:southwest saint:sankt ul:ulica avda:avenida jr:junior"
)
_IN_FULL = dict(pair.split(":") for pair in _SHORT.split())
_AS_A_TITLE = {"st": "sankt", "dr": "doktor"}
_DIRECTIONS = {"north", "south", "east", "west", "northeast", "northwest", "southeast", "southwest"}
_KINDS = "street road avenue boulevard drive lane court place square terrace parkway highway circle crescent close way"
_KINDS += " alley trail ulica"
_ENDINGS = ("strasse", "weg", "gasse", "platz", "allee", "straat", "laan", "gatan", "vej")
_SHORT_ENDING = re.compile(r"(?<=\w\w)(str|pl)$")
_HOUSE_NUMBER = re.compile(r"\d{1,6}[a-z]?([-/]\d{0,5}[a-z]?)*")
_WORD = re.compile(r"\d+[a-z]?(?:[-/](?:\d+[a-z]?|[a-z])\b)+|\d\w*|[^\W\d_]+|[,#]")


def words_of(text: str) -> list[str]:
    """Commas and # count as words. Since ü may be typed as u or as ue, all three become u."""
    text = unicodedata.normalize("NFKD", text.casefold()).translate(_LETTERS)
    text = re.sub("(?<=[aou])e+", "", "".join(c for c in text if not unicodedata.combining(c)))
    # "5 a" is one number, but "5 E Main St" is not.
    text = re.sub(r"(?<=\d) ([a-z])(?= *($|[,;\n]|\d))", r"\1", text)
    return _WORD.findall(re.sub(r"[;\n|()]", ",", text))


_KIND_WORDS = set(words_of(_KINDS))


def is_number(word: str) -> bool:
    return _HOUSE_NUMBER.fullmatch(word) is not None


def _in_full(words: Sequence[str]) -> list[str]:
    """St and Dr are titles before a name, and kinds of street after one."""
    full = []
    for position, word in enumerate(words):
        is_title = word in _AS_A_TITLE and any(
            _IN_FULL.get(later, later) not in _DIRECTIONS for later in words[position + 1 :]
        )
        word = _AS_A_TITLE[word] if is_title else _IN_FULL.get(word, word)
        full += words_of(_SHORT_ENDING.sub(lambda end: "strasse" if end[1] == "str" else "platz", word))
    return full


def key_of(words: Sequence[str]) -> str:
    return "".join(re.sub(r"(?<=\d)(st|nd|rd|th)$", "", word) for word in _in_full(words) if word not in ",#")


def shortened_keys(words: Sequence[str]) -> set[str]:
    """Those of a street's name without its direction, its kind, or both: North Charles Street as Charles."""
    full, omissions = _in_full(words), (_DIRECTIONS, _KIND_WORDS, _DIRECTIONS | _KIND_WORDS)
    keys = {key_of([word for word in full if word not in gone]) for gone in omissions}
    return keys - {"", key_of(words)}


def ends_a_street(word: str) -> bool:
    last = "".join(_in_full([word]))
    return last in _KIND_WORDS or last.endswith(_ENDINGS)
