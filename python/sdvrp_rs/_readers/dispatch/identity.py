"""Which of one day's customers is which of another's. An id alone cannot say, since it may be that of an invoice."""

from __future__ import annotations

import json
import unicodedata
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from difflib import SequenceMatcher

from ..note_headings import is_account
from ..orders.entries import PLACE, Entry
from .amendments import Texts

_PLAIN_MARKS = str.maketrans("‘’“”–—", "''\"\"--")
_LEAST_LIKENESS = 0.6
"""Of two spellings of one name."""


def place_key(entry: Entry) -> str:
    """One name at one place is one customer, whatever its id."""
    return json.dumps([_name_of(entry), *(entry.values.get(name) for name in PLACE)])


def is_placed(entry: Entry) -> bool:
    return not entry.values.keys().isdisjoint(PLACE)


def is_alike(name: str | None, other: str | None) -> bool:
    """A name that is missing contradicts none."""
    return not (name and other) or SequenceMatcher(None, _plain(name), _plain(other)).ratio() >= _LEAST_LIKENESS


def _plain(name: str) -> str:
    """Whatever its case, its spaces, and the form of its apostrophes and dashes."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().translate(_PLAIN_MARKS).split())


def _name_of(entry: Entry) -> str:
    return str(entry.values.get("name") or entry.values["id"])


def ids_now(earlier: Sequence[Entry], present: Sequence[Entry]) -> dict[str, str]:
    """By its earlier id, the present one of each customer that is among both."""
    by_place = {place_key(entry): entry for entry in reversed(present)}
    by_id, ids = {entry.values["id"]: entry for entry in present}, {}
    for entry in earlier:
        namesake = by_id.get(entry.values["id"])
        if same := namesake if namesake and _is_the_same(entry, namesake) else by_place.get(place_key(entry)):
            ids[entry.values["id"]] = same.values["id"]
    return ids


def _has_an_account(entry: Entry) -> bool:
    return is_account(entry.header_of("id") or "")


def _is_the_same(one: Entry, other: Entry) -> bool:
    """For two with one id. A customer may move or be renamed, but is another if both have changed."""
    if _has_an_account(other):
        return True
    if not is_placed(one) or not is_placed(other):
        return is_alike(one.values.get("name"), other.values.get("name"))
    if all(one.values.get(name) == other.values.get(name) for name in PLACE):
        return True
    if "name" in one.values and "name" in other.values:
        return _plain(one.values["name"]) == _plain(other.values["name"])
    return not any(character.isdecimal() for character in one.values["id"])


def with_free_id(entry: Entry, taken: Collection[str]) -> Entry:
    """For a customer whose id another has now."""
    name = entry.values["id"]
    if name in taken:
        name = _name_of(entry)
    while name in taken:
        name = f"{name} (earlier)"
    return entry if name == entry.values["id"] else entry._replace(values=entry.values | {"id": name})


def with_known_customers(
    own: Sequence[Entry], known: Sequence[Entry], typed: Mapping[str, Texts]
) -> tuple[list[Entry], dict[str, str]]:
    """A file's customers and the known ones. Also, by the file's id of each that has no place, the known one's."""
    customers, renamed = dict[str, Entry](), {}
    finder = _Finder(known, typed)
    for entry in own:
        if not is_placed(entry) and (found := finder.meant_by(entry)):
            renamed[entry.values["id"]] = found.values["id"]
            stated = {name: value for name, value in entry.values.items() if name not in ("id", "name")}
            entry = Entry(found.values | stated)
        customers.setdefault(entry.values["id"], entry)
    present = ids_now(known, list(customers.values()))
    for entry in known:
        if entry.values["id"] not in present:
            entry = with_free_id(entry, customers)
            customers[entry.values["id"]] = entry
    return list(customers.values()), renamed


class _Finder:
    def __init__(self, known: Sequence[Entry], typed: Mapping[str, Texts]) -> None:
        self._by_id = {entry.values["id"].casefold(): entry for entry in known}
        self._by_name = defaultdict[str, list[Entry]](list)
        for entry in known:
            names = _name_of(entry), typed.get(entry.values["id"], {}).get("name") or _name_of(entry)
            for name in set(map(_plain, names)):
                self._by_name[name].append(entry)

    def meant_by(self, entry: Entry) -> Entry | None:
        """A name comes before an id, since a table's ids may be those of its orders."""
        same_id = self._by_id.get(entry.values["id"].casefold())
        same_name = self._by_name.get(_plain(_name_of(entry)), [])
        if _has_an_account(entry):
            # A namesake with another account is another branch. One that is known by its name alone is not.
            return same_id or next((own for own in same_name if own.values["id"] == _name_of(own)), None)
        if len(same_name) == 1:
            return same_name[0]
        return same_id if same_id and is_alike(same_id.values.get("name"), entry.values.get("name")) else None
