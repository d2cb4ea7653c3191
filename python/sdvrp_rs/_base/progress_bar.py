"""A progress bar for slow preparations, on a terminal."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

is_quiet = ContextVar("is_quiet", default=False)


@contextmanager
def progress_bar(label: str, steps: int) -> Iterator[Callable[[], None]]:
    """Yields a function to call after each step."""
    import click

    is_hidden = is_quiet.get() or steps < 2 or not (sys.stderr and sys.stderr.isatty())
    with click.progressbar(length=steps, label=label, hidden=is_hidden, file=sys.stderr, show_eta=False) as bar:
        yield lambda: bar.update(1)
