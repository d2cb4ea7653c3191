"""The cells in which a table's orders name a group, a kind of goods or each other."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

from ..._base.errors import InputError, quote, suggestion
from .entries import Book, Line


def spell_alike(lines: Sequence[Line]) -> None:
    """Names that differ only in their case get the spelling of the first."""
    for field in ("same_route", "goods_kind"):
        spellings: dict[str, str] = {}
        for values in (line.values for line in lines if field in line.values):
            values[field] = spellings.setdefault(values[field].casefold(), values[field])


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
        texts = line.values["after_orders"]
        # A name such as "Fish and Chips" has been cut into a list.
        wholes = (link.join(texts) for link in (" and ", " & ", ", "))
        texts = next(([whole] for whole in wholes if whole.casefold() in by_text), texts)
        line.values["after_orders"] = [id_of(text, line) for text in texts]
