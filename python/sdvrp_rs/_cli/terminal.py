"""Exit statuses, messages and the live progress line."""

from __future__ import annotations

import codecs
import io
import os
import sys
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from enum import IntEnum

import click

from .._base.text import printable, width_of
from .._plan.records import Progress


class Status(IntEnum):
    OK = 0
    BROKEN_RULES = 1
    BAD_INPUT = 2
    UNSERVED = 3
    INTERRUPTED = 130


def prepare_streams() -> None:
    """Windows gives a file or a pipe a code page that lacks most letters, so there they get UTF-8 like its console."""
    codecs.register_error("sdvrp-lookalike", _lookalike)
    is_chosen = sys.platform != "win32" or bool(os.environ.get("PYTHONIOENCODING"))
    for stream, errors in ((sys.stdout, "sdvrp-lookalike"), (sys.stderr, "backslashreplace")):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=None if is_chosen else "utf-8", errors=errors)


def _lookalike(error: UnicodeError) -> tuple[str, int]:
    """For a letter that the encoding lacks, one without its accent or question marks, so that columns stay in line."""
    assert isinstance(error, UnicodeEncodeError)
    letter = error.object[error.start]
    plain = unicodedata.normalize("NFD", letter)[0]
    return plain if plain.isascii() else "?" * width_of(letter), error.start + 1


def say(message: str) -> None:
    """One line on stderr. If that is on a full disk, the work goes on without it."""
    with suppress(OSError):
        click.echo(printable(message), err=True)


@contextmanager
def progress_line(is_wanted: bool) -> Iterator[Callable[[Progress], None] | None]:
    """An `on_progress` that keeps one line up to date, if stderr is a terminal."""
    width = 0

    def draw(line: str) -> None:
        nonlocal width
        click.echo(f"\r{line:{width}}\r", err=True, nl=False)
        width = len(line)

    def show(progress: Progress) -> None:
        unserved = f"  unserved {progress.unserved}" if progress.unserved else ""
        draw(f"{progress.seconds:6.1f} s  iteration {progress.iteration:,}  best cost {progress.cost:,.2f}{unserved}")

    try:
        yield show if is_wanted and sys.stderr.isatty() else None
    finally:
        if width:
            draw("")
