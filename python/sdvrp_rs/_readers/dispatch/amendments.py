"""What someone has typed into forms on top of a file. Each value is text, and is read as the same cell would be."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from ..._base.errors import InputError, located, quote, suggestion
from ..._base.findings import Place
from ..._model import fields as f
from ..options import OPTIONS, PARTS
from ..tables.settings_sheet import setting_value

Texts = Mapping[str, str]
BY_FIELD = ("vehicles", "places", "added", "orders", "customers", "stops")
READING_OPTIONS = ("depot_at", "depot", "sheet", "decimal")
_FORM_OPTIONS = [name for name, option in OPTIONS.items() if option.kind not in ("path", "source")]
_DISPLAY_CHOICES = {"goods": None, "currency": None, "distance": ("km", "mi"), "clock": ("12", "24")}
_LONGEST_UNIT = 12


@dataclass(frozen=True)
class Amendments:
    """An empty text restores a field's default, or the file's own option."""

    columns: Texts = field(default_factory=dict)
    """By header: a field, "note" or "ignore"."""
    options: Texts = field(default_factory=dict)
    """Also those that say how to read."""
    display: Texts = field(default_factory=dict)
    """The units and the clock to show."""
    vehicles: Mapping[str, Texts] = field(default_factory=dict)
    customers: Mapping[str, Texts] = field(default_factory=dict)
    """Those of an order book, by id."""
    orders: Mapping[str, Texts] = field(default_factory=dict)
    """Likewise, by the key of a row. One that the book lacks is a new order, and names its customer."""
    places: Mapping[str, Texts] = field(default_factory=dict)
    """By a stop's id: its lat and lon, another address, or both."""
    stops: Mapping[str, Texts] = field(default_factory=dict)
    """By a stop's id, its other fields. They win over its orders'."""
    added: Mapping[str, Texts] = field(default_factory=dict)
    """Stops that have no customer in an order book."""
    cancelled: Texts = field(default_factory=dict)
    """By a stop's id."""

    def with_text(self, part: str, name: str, field_name: str | None, text: str) -> Amendments:
        """Without a field, an empty text takes back all that was typed about a record."""
        entries: dict[str, Any] = dict(getattr(self, part))
        if part in BY_FIELD and field_name:
            entries[name] = {**entries.get(name, {}), field_name: text}
        elif part in BY_FIELD and text:
            raise InputError(f"an entry of {part} needs a field")
        elif part in (*BY_FIELD, "cancelled") and not text:
            entries.pop(name, None)
        else:
            entries[name] = text
        changes: dict[str, Any] = {part: entries}
        return replace(self, **changes)

    def over(self, earlier: Amendments) -> Amendments:
        """These, and whatever `earlier` ones they leave standing. A place replaces the earlier one whole."""
        parts: dict[str, Any] = {}
        for part, own in vars(self).items():
            parts[part] = {**getattr(earlier, part), **own}
            if part in BY_FIELD and part != "places":
                parts[part] |= {name: {**getattr(earlier, part).get(name, {}), **own[name]} for name in own}
        return Amendments(**parts)

    def model_options(self) -> dict[str, Any]:
        typed = ((name, text) for name, text in self.options.items() if text and name not in READING_OPTIONS)
        return {name: option_value(name, text) for name, text in typed}


def option_value(name: str, text: str) -> Any:
    """It refuses what no instance could take."""
    if name not in _FORM_OPTIONS:
        raise InputError(f"unknown option {quote(name)}{suggestion(name, _FORM_OPTIONS)}")
    option = OPTIONS[name]
    with located(Place(field=name)):
        value = setting_value(name, "", text, ".")
        if option.part and option.kind in ("number", "count", "duration"):
            f.declared(PARTS[option.part])[option.field].check(name.replace("_", " "), value)
    return value


def require_readable_text(part: str, name: str, text: str) -> None:
    """For what can be judged without a file. The `name` is that of an option or a unit."""
    if part == "display":
        _require_fit_to_display(name, text)
    elif part == "options" and text and name not in READING_OPTIONS:
        option_value(name, text)


def _require_fit_to_display(name: str, text: str) -> None:
    if name not in _DISPLAY_CHOICES:
        raise InputError(f"unknown unit to show {quote(name)}{suggestion(name, _DISPLAY_CHOICES)}")
    if text and (choices := _DISPLAY_CHOICES[name]):
        f.one_of(*choices)(name, text)
    if len(text) > _LONGEST_UNIT:
        raise InputError(f"{quote(text)} is too long for a unit")
