"""From text to words, and from words to a key in which case, accents, hyphens and abbreviations make no difference."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache

from .vocabulary import AFTER_NUMBER, JOINED, ORDINAL_ENDINGS, PARTICLES, STANDARD_FORMS, folded

PUNCTUATION = (",", "#", "&")
"""The marks that count as words."""
_IDEOGRAPHS = "\u3040-\u30ff\u3400-\u9fff"
_LETTER = rf"[^\W\d_{_IDEOGRAPHS}\uac00-\ud7af]"
"""Of the scripts in which letters may be joined to a number, as in 12b."""
_CHINESE_DIGITS = {digit: value for value, digit in enumerate("一二三四五六七八九", 1)}
_CHINESE_NUMBER = re.compile(f"(?:([{''.join(_CHINESE_DIGITS)}])?(十))?([{''.join(_CHINESE_DIGITS)}])?(?=丁目|号|號)")
_POSTCODE = r"[a-z]{1,2}\d[a-z\d]? ?\d[a-z]{2}|[a-z]\d[a-z] ?\d[a-z]\d"
"""British and Canadian ones."""
_PHONE = r"(?<![\w/-])(?:\(?\d{3}\)?[-. ]\d{3}[-.]\d{4}|\+\d[\d ./-]{7,})(?!\w)"
_TENS = {"twenty": 2, "thirty": 3, "forty": 4, "fifty": 5, "sixty": 6, "seventy": 7, "eighty": 8, "ninety": 9}
_ORDINAL_ENDING = "|".join(sorted(ORDINAL_ENDINGS))
_ORDINAL = re.compile(rf"(\d+)-?(?:{_ORDINAL_ENDING})")
_NUMBER = re.compile(rf"\d{{1,6}}(?:½|{'|'.join(sorted(AFTER_NUMBER))}|{_LETTER}\d{{0,2}})?(?:[-/]\w{{1,5}})*")
_WORD = re.compile(
    rf"\b(?:{_POSTCODE})\b"
    rf"|\d+{_LETTER}?(?:[-/](?:\d+{_LETTER}?|{_LETTER}|{_ORDINAL_ENDING})(?!{_LETTER}|\d))+"
    rf"|\d(?:\d|{_LETTER})*|[{_IDEOGRAPHS}]|[^\W\d_{_IDEOGRAPHS}]+|[,#&]"
)
_REWRITES = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (r"[‐-―−]|(?<=\d)ー(?=\d)", "-"),
        (_PHONE, ","),
        (r"(?<=\d)[ -]1[/⁄]2\b|(?<=\d)1⁄2", "½"),
        (r"\bn\.? ?°|\bn\.o\b", " no "),
        (r"\b([ns])\. ?([ew])\b\.", r"\1\2 "),
        # Abbreviations with a mark inside: P.zza, V.le, пр-т, C/, and s/n or snc, which mean "without a number".
        (r"\b([pvcl])\.(zza|za|le|so|go|da)\b", r"\1\2"),
        (r"\b(пр|б)-(кт|т|р|д)\b", r"\1\2"),
        (r"\bs/n\b|\bsnc\b|\bc/o\b", ","),
        (r"\bc/", "c "),
        # Japanese addresses count districts, blocks and houses: 1丁目9番1号, or 1-9-1.
        (r"(?<=\d)番地?(?=\d)", "-"),
        (rf"(?<=[{_IDEOGRAPHS}])(?<!目) ?(\d+)-(?=\d+-\d)", r"\1丁目"),
        (r"(?<=\d)号(?=楼)", ""),
        (r"(?<=\d)(号|號|番地?|번지)", " , "),
        (r"(?<=\d) ?- ?(?=\d{1,4}\b)|(?<=\d) (?:&|and|to) (?=\d+ \D)", "-"),
        (r"(?<=\d) ?/ ?(?=\d)", "/"),
        (rf"(?<=\d) ({'|'.join(sorted(AFTER_NUMBER))})\b", r"\1"),
        *((rf"(?<=\d),? *{word}\.? *(?=\d)", short) for word, short in JOINED.items()),
        # "5 a" is one number, but neither "5 E Main St" nor "210 E 400 S" is.
        (rf"(?<=\d) (?![nsew]\b)({_LETTER})(?= *($|[,;\n]| \d{{4}}))", r"\1"),
        (r"(?<=\d)(?=(?!quater)[a-z]{4})", " "),
        (rf"\b(?=(?:{_POSTCODE})\b)", ","),
        # What is in brackets is a remark, as a flat's number after # is.
        (r"\(", ",#"),
        (r"[;\n|)，、]|\s-\s", ","),
        (rf"[@+]|(?<!\d)/|/(?=\s|{_LETTER}{{2}})", " & "),
    )
]


def words_of(text: str) -> list[str]:
    """Commas, # and & count as words, and so does each Chinese or Japanese character."""
    text = _CHINESE_NUMBER.sub(_in_digits, folded(re.sub(r"(?<=\d)\.?[ºª°]", "th ", text)))
    for pattern, replacement in _REWRITES:
        text = pattern.sub(replacement, text)
    words: list[str] = []
    for word in _WORD.findall(text):
        if words and words[-1] in _TENS and len(units := standard(word)) == 1 and units.isdigit() and word.isalpha():
            words[-1] = f"{_TENS[words[-1]]}{units}th"
        elif word != "," or words[-1:] != [","]:
            words.append(word.replace(" ", ""))
    return words


def _in_digits(number: re.Match[str]) -> str:
    tens, ten, units = number.groups()
    return str(10 * _CHINESE_DIGITS.get(tens, bool(ten)) + _CHINESE_DIGITS.get(units, 0)) if number[0] else ""


def word_at(words: Sequence[str], at: int) -> str:
    """An address begins and ends as if with a comma."""
    return words[at] if 0 <= at < len(words) else ","


@lru_cache(maxsize=65_536)
def is_number(word: str) -> bool:
    """Whether it has the form of a house number, which an ordinal such as 5th has not."""
    return bool(_NUMBER.fullmatch(word)) and not _ORDINAL.fullmatch(word)


def is_ordinal(word: str) -> bool:
    """Also 2e, which is one in Dutch and French, and may be a house number too."""
    return standard(word) != word and word[0].isdecimal()


def is_postcode(word: str) -> bool:
    """For those with letters, which their form gives away."""
    return bool(re.fullmatch(_POSTCODE, word))


def is_hangul(word: str) -> bool:
    return "\uac00" <= word <= "\ud7af"


def is_ideograph(word: str) -> bool:
    return "\u3040" <= word <= "\u9fff"


@lru_cache(maxsize=65_536)
def standard(word: str) -> str:
    """The one form of a word and its abbreviations. For an ordinal, that is its digits."""
    ordinal = _ORDINAL.fullmatch(word) or re.fullmatch(r"(\d)e", word)
    return ordinal[1] if ordinal else STANDARD_FORMS.get(word, word)


def key_of(words: Iterable[str]) -> str:
    """For the name of a town or a place. `names` has those of a street."""
    words = [word for word in words if word not in PUNCTUATION]
    return "".join(map(standard, [word for word in words if word not in PARTICLES] or words))
