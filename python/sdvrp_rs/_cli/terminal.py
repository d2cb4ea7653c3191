"""Exit statuses, messages and the live progress line."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from enum import IntEnum

import click

from .._base.text import printable
from .._plan.records import Progress


class Status(IntEnum):
    OK = 0
    BROKEN_RULES = 1
    BAD_INPUT = 2
    UNSERVED = 3
    INTERRUPTED = 130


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
