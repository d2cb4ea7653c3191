"""What the service accepts. docs/service.md lists these."""

from __future__ import annotations

MAX_BODY_BYTES = 32_000_000
MAX_HELD_BYTES = 8 * MAX_BODY_BYTES
"""Of all the requests that are being answered."""
MAX_FORM_BYTES = 1_000_000
"""Of the JSON that the board sends, which the server's own process reads."""
MAX_CONTAINERS = 1_000_000
"""A list or an object takes twenty times the memory of its text."""
MAX_STOPS = 5_000
MAX_SECONDS = 3_600
MAX_THREADS = 64
MAX_WAITING = 64
"""Requests and jobs that are accepted and not finished, beyond those that the cores are busy with."""
UPLOAD_SECONDS = 60
SHUTDOWN_SECONDS = 20
"""For the requests in hand to get their answers."""
KEPT_DAYS = 7
MAX_VERSIONS = 200
"""Of a day on the board."""


class RefusalError(Exception):
    """An answer other than the one that was asked for, with its HTTP status."""

    def __init__(self, status: int, message: str) -> None:
        super().__init__(status, message)
        self.status, self.message = status, message


class FieldError(RefusalError):
    """A refusal that is about one of a form's entries, by its position among them."""

    def __init__(self, message: str, entry: int) -> None:
        super().__init__(422, message)
        self.args, self.entry = (message, entry), entry


def too_large() -> RefusalError:
    return RefusalError(413, f"the body is larger than the limit of {MAX_BODY_BYTES // 10**6} MB")


def shutting_down() -> RefusalError:
    return RefusalError(503, "the server is shutting down; send the request again")
