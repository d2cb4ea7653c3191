"""A screen in parts, so that a page is sent only those that it lacks."""

from __future__ import annotations

import hashlib
import re
from collections.abc import Mapping
from functools import cache
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from ...._base.interface import counted, day_label
from ...._writers.interface import address_link, address_of, navigation_link, other_notes, phone_link

WHOLE = "screen"
_PLACEHOLDER = re.compile(r"<!--part ([\w-]+)-->")
"""No user's text can look like one, since the templates escape all text."""


def digest_of(text: str) -> str:
    return hashlib.blake2b(text.encode(errors="replace"), digest_size=8).hexdigest()


@cache
def templates() -> Environment:
    loader = PackageLoader("sdvrp_rs._service.board")
    environment = Environment(
        loader=loader,
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    filters = address_link, address_of, navigation_link, other_notes, phone_link, counted, day_label, digest_of
    environment.filters |= {function.__name__: function for function in filters}
    environment.filters["sentence"] = lambda text: str(text)[:1].upper() + str(text)[1:]
    environment.filters["name_of"] = lambda place: place.name or place.id
    environment.filters["pairs"] = lambda texts: [(text, text) for text in texts]
    return environment


def macros(template: str) -> Any:
    return templates().get_template(template).module


class Parts:
    """Each is an element with the part's name as its id, and may hold others."""

    def __init__(self) -> None:
        self._html: dict[str, str] = {}

    def __call__(self, name: str, html: str = "", caller: Any = None) -> Markup:
        """What stands for it in the part around it. A template may give the `html` as a call's body."""
        self._html[name] = str(caller() if caller else html).strip()
        return Markup(f"<!--part {name}-->")

    @property
    def digests(self) -> dict[str, str]:
        return {name: digest_of(html) for name, html in self._html.items()}

    def lacking(self, known: Mapping[str, str]) -> dict[str, str]:
        digests, found, waiting = self.digests, {}, [WHOLE]
        while waiting:
            name = waiting.pop()
            if known.get(name) == digests[name]:
                waiting += _PLACEHOLDER.findall(self._html[name])
            else:
                found[name] = self._complete(name)
        return found

    def _complete(self, name: str) -> str:
        return _PLACEHOLDER.sub(lambda inner: self._complete(inner[1]), self._html[name])
