"""The cells in which a table's orders name a group, a kind of goods or each other."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Container, Iterator, Sequence

from ..._base.errors import InputError, quote, suggestion
from ..._base.findings import Remedy
from ..words import meanings_of_cell
from .entries import Book, Entry, Line

_LINKS = (" and ", " & ", ", ")


def spell_alike(lines: Sequence[Line]) -> None:
    """Names that differ only in their case get the spelling of the first. A cell that says no names no group."""
    for values in (line.values for line in lines if _says_no(line.values.get("same_route", ""))):
        del values["same_route"]
    for field in ("same_route", "goods_kind"):
        spellings: dict[str, str] = {}
        for values in (line.values for line in lines if field in line.values):
            values[field] = spellings.setdefault(values[field].casefold(), values[field])


def _says_no(text: str) -> bool:
    # A lone N may be the north.
    return text.casefold() in ("n/a", "none") or (len(text) > 1 and "no" in meanings_of_cell(text))


def refuse_a_depots_ride_limit(depots: Sequence[Entry], others: Sequence[Entry]) -> None:
    """A limit that was filled down the whole column does no harm, but one on the depot alone would be lost."""
    stated = next((depot for depot in depots if "max_ride" in depot.values), None)
    if stated and not any("max_ride" in entry.values for entry in others):
        message = "a depot has no max_ride; write it on the orders' rows, or limit them all by passing "
        raise InputError(message, Remedy("max_ride"), at=stated.place("max_ride"))


def settle_predecessors(lines: Sequence[Line], book: Book) -> None:
    """Turns each entry of after_orders into an id. It may be one in another case, or the name of just one customer."""
    followers = [line for line in lines if "after_orders" in line.values]
    if not followers:
        return
    ids, by_text = {line.values["id"] for line in lines}, defaultdict[str, set[str]](set)
    for values in (line.values for line in lines):
        for text in (values["id"], values.get("name", "")):
            by_text[text.casefold()].add(values["id"])

    def id_of(text: str, line: Line) -> str:
        found = {text} if text in ids else by_text.get(text.casefold(), set())
        if len(found) == 1:
            return next(iter(found))
        if found:
            fault = "names several customers; give an id"
        elif any(customer.values["id"] == text for customer in book.customers):
            fault = "has no order on this day"
        else:
            fault = "is no customer" + (
                suggestion(text, ids) or "; if it has been served, keep its row or clear this entry"
            )
        raise InputError(f"in after_orders, {quote(text)} {fault}", at=line.place("after_orders"))

    for line in followers:
        line.values["after_orders"] = [id_of(text, line) for text in _rejoined(line.values["after_orders"], by_text)]


def _rejoined(texts: Sequence[str], known: Container[str]) -> Iterator[str]:
    """A name such as "Fish and Chips" has been cut into several entries. The longest known name wins."""
    while texts:
        runs = ((link.join(texts[:count]), count) for count in range(len(texts), 1, -1) for link in _LINKS)
        name, count = next((run for run in runs if run[0].casefold() in known), (texts[0], 1))
        yield name
        texts = texts[count:]
