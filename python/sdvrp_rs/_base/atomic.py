"""Atomic writes: a failure at any point leaves an existing file as it was."""

from __future__ import annotations

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import Any

from .errors import InputError, quote


class HeldOpenError(InputError):
    """An existing file cannot be replaced, most likely because another program has it open."""


def free_name(path: Path, word: str) -> Path:
    """A name beside `path` that no file has, such as stops-old-2.xlsx."""
    names = (path.with_name(f"{path.stem}-{word}-{number}{path.suffix}") for number in count(1))
    return next(name for name in names if not name.exists())


@contextmanager
def _draft_beside(path: str | os.PathLike[str]) -> Iterator[tuple[Path, Path]]:
    """The real target, and a new file in its folder that is gone afterwards."""
    draft = None
    try:
        target = Path(os.path.realpath(path))
        if target.exists() and not target.is_file():
            raise OSError(0, "it is a folder" if target.is_dir() else "it is not a regular file")
        if target.exists() and not os.access(target, os.W_OK):
            raise OSError(0, "it is read-only")
        if target.exists():
            # Windows refuses this while a program such as Excel has the file open.
            target.open("r+b").close()
        if not target.parent.is_dir():
            raise OSError(0, "its folder does not exist")
        draft = target.with_name(f".sdvrp-{os.urandom(6).hex()}.tmp")
        draft.touch(exist_ok=False)
        yield target, draft
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        if isinstance(error, PermissionError) and Path(path).is_file():
            raise HeldOpenError(f"{os.fspath(path)}: cannot write it: {cause}; is it open in Excel?") from None
        raise InputError(f"{os.fspath(path)}: cannot write it: {cause}") from None
    finally:
        if draft:
            with suppress(OSError):
                draft.unlink()


def check_writable(path: str | os.PathLike[str]) -> None:
    with _draft_beside(path):
        pass


def write(path: str | os.PathLike[str], content: str | bytes) -> None:
    with _draft_beside(path) as (target, draft):
        with draft.open("wb") as file:
            file.write(content.encode() if isinstance(content, str) else content)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)


def write_to(file: Any, content: str | bytes, is_text: bool = True) -> None:
    """To a file that is open already, as text or as binary. Keeping that safe is left to whoever opened it."""
    if not hasattr(file, "write"):
        raise InputError(f"expected a path or an open file, not {quote(file)}")
    data = content.encode() if isinstance(content, str) else content
    try:
        try:
            file.write(data)
        except TypeError:
            if not is_text:
                raise InputError("this format is not text, so its file must be open in binary mode") from None
            file.write(data.decode("utf-8-sig").replace("\r\n", "\n"))
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(f"cannot write to the open file: {error}") from None
