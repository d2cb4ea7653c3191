"""Walking through a workbook's XML without building its tree, which for a large sheet would fill the memory."""

from __future__ import annotations

from collections.abc import Callable
from xml.parsers import expat

from ..._base.errors import InputError


def walk(xml: bytes, on_start: Callable[[str, dict[str, str]], None], on_text: Callable[[str], None]) -> None:
    """Names keep the prefixes that they are written with, which is how calamine knows them."""

    def refuse(*_: object) -> None:
        raise InputError("it declares a document type, which no spreadsheet program writes")

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = on_start, on_text, refuse
    parser.Parse(xml, True)
