"""Priorities as people write them: in words, in letters, or in numbers that count either way."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import replace

from .._base.errors import InputError, quote
from .._model.records import Customer

_WORDS = {
    3: "critical emergency highest",
    2: "urgent veryhigh rush asap top vip 紧急",
    1: "high h important yes y true x 高 是",
    0: "normal medium m standard regular routine no n false none 中 普通 正常 否",
    -1: "low l 低",
    -2: "lowest verylow",
}
_RANKS = {word: rank for rank, words in _WORDS.items() for word in words.split()}
_CLASSES = "abcdef"


def read_priority(text: str) -> tuple[str, int]:
    """The kind of a cell, which is "words", "classes" or "numbers", and its priority. Class A, or P1, comes first."""
    word = re.sub(r"[\s_]+|priority|(?<=[a-z])-(?=[a-z])", "", text.casefold())
    if word in _RANKS:
        return "words", _RANKS[word]
    if len(word) == 1 and word in _CLASSES:
        return "classes", len(_CLASSES) - _CLASSES.index(word)
    if re.fullmatch(r"p[0-9]", word):
        return "classes", 10 - int(word[1])
    if number := re.fullmatch(r"([-+]?[0-9]{1,9})(?:[.,]0)?", word):
        return "numbers", int(number[1])
    raise InputError(f"{quote(text)} is no priority, such as high, normal, low or a whole number")


def with_one_first(customers: list[Customer], least: Mapping[str, int], origins: Mapping[str, str]) -> list[Customer]:
    """Turns positive priorities round. Customers that have none stay last.

    `least` has the smallest among a customer's order lines, and `origins` the customer that a further stop came from.
    """
    own = [least.get(c.id, least.get(origins.get(c.id, c.id), c.priority)) if c.priority else 0 for c in customers]
    last = max(own, default=0)
    return [
        replace(c, priority=last + 1 - number) if number > 0 else c for c, number in zip(customers, own, strict=True)
    ]
