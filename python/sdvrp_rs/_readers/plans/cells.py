"""Text in a stop list's cells."""

from __future__ import annotations

from ..tables.sheet import Sheet


def unguarded(sheet: Sheet, text: str) -> str:
    """In CSV, the writer puts an apostrophe before text that a spreadsheet would take for a formula."""
    return text[1:] if sheet.delimiter and text[0] == "'" and text[1:2] in tuple("=+-@'") else text
