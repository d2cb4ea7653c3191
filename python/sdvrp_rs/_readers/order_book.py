"""The public face of an order book."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from .._base import atomic
from .._base.errors import InputError, located, quote
from .._base.findings import Place
from .._base.json_text import as_dict, document
from .._model.instance import Instance
from . import files, sources
from .json_text import load, looks_like_json
from .mapping.tables import from_frame
from .options import separate
from .orders import storage
from .orders.dates import dates_of
from .orders.day import draft_of_day
from .orders.entries import FORMAT, Book, Entry
from .orders.from_tables import book_of

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from .keywords import ReadKeywords

Part = Literal["customers", "orders", "depots", "vehicles"]


@dataclass(frozen=True, repr=False)
class OrderBook:
    """Customers with their places, dated orders, depots, vehicles and settings. `read_orders` makes one."""

    _book: Book
    _folder: Path = field(default_factory=Path, compare=False)

    @property
    def dates(self) -> list[str]:
        """Those of its orders, each once."""
        return dates_of(self._book.orders)

    def instance(self, **options: Unpack[ReadKeywords]) -> Instance:
        """That of all its days, or with `date` of one. It takes the model's options of `read`."""
        reading, settings = separate(options)
        sources.require_no_table_options(reading)
        draft = draft_of_day(self._book, settings)
        draft.folder = self._folder
        return draft.finish(settings, reading)

    def cell_of(self, part: Part, position: int, name: str) -> Place | None:
        """The cell that a value of an entry came from, if any did. Positions count from 0, as in `to_dict()`."""
        entry = self._entries(part)[position]
        return entry.place(name) if name in entry.values and entry.header_of(name) else None

    def edited(self, part: Part, position: int | None, **values: Any) -> OrderBook:
        """A book with these values in one entry, or with a new entry if `position` is None. None removes a value."""
        entries = self._entries(part)
        if position is None:
            entries.append(storage.edited(Entry({}), part, values))
        else:
            entries[position] = storage.edited(entries[position], part, values)
        changes: dict[str, Any] = {part: entries}
        return replace(self, _book=replace(self._book, **changes))

    def _entries(self, part: str) -> list[Entry]:
        if part not in storage.PARTS:
            raise InputError(f"an order book has {', '.join(storage.PARTS)}, and no {quote(part)}")
        return list(getattr(self._book, part))

    def to_dict(self) -> dict[str, Any]:
        """The book in the shape of its JSON, which `read_orders` takes back."""
        return as_dict(FORMAT, storage.content_of(self._book))

    def write(self, path: str | os.PathLike[str]) -> None:
        """Writes the book as JSON, atomically. `read_orders`, `read` and the command all take that file."""
        atomic.write(path, document(FORMAT, storage.content_of(self._book)))

    def __repr__(self) -> str:
        sizes = ", ".join(f"{part}={len(getattr(self._book, part))}" for part in storage.PARTS)
        return f"<OrderBook {self._book.name!r}: {sizes}>"


def read_orders(source: Any, **options: Unpack[ReadKeywords]) -> OrderBook:
    """Reads an order book from a table, as `read` takes it, or from its own JSON or dict.

    The options are those of `read`. The model's become the book's settings, which fill in what it leaves blank.
    """
    reading, settings = sources.for_any_day(options)
    path = files.name_of(source) if files.is_file(source) else ""
    with located(Place(file=path)):
        if files.is_file(source):
            data, encoding = files.content_of(source)
            content: Any = sources.opened(data, path, replace(reading, encoding=encoding or reading.encoding))
        else:
            content = source if isinstance(source, Mapping) else from_frame(source, reading)
        if isinstance(content, str | Mapping):
            content = load(content) if isinstance(content, str) and looks_like_json(content) else content
            if not sources.is_order_book(content):
                raise InputError("an order book is read from a table or from its own JSON, and this is neither")
            sources.require_no_table_options(reading)
            book = storage.book_from(content)
        else:
            book = book_of(content, reading)
    book.settings |= storage.storable(settings)
    return OrderBook(book, Path(path).parent)
