"""The server's log. No line holds a token, a key, or anything that a request said."""

from __future__ import annotations

import logging
import time
import traceback

logger = logging.getLogger("sdvrp_rs.service")


def to_stderr(level: str) -> None:
    """A program that has set up `logging` itself keeps its own handlers."""
    handler = logging.StreamHandler()
    formatter = logging.Formatter("%(asctime)s %(levelname)s %(message)s", "%Y-%m-%dT%H:%M:%SZ")
    formatter.converter = time.gmtime
    handler.setFormatter(formatter)
    logging.basicConfig(handlers=[handler])
    logger.setLevel(level.upper())


def log_failure(what: str, error: BaseException) -> None:
    """An exception's own text may quote a customer, so only its type and its place are given."""
    frames = "".join(traceback.format_tb(error.__traceback__))
    logger.error("%s failed\nTraceback (most recent call last):\n%s%s", what, frames, type(error).__name__)
