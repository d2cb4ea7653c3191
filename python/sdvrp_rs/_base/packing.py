"""A JSON value as one word of text, which a spreadsheet leaves alone and a reader can tell is whole."""

from __future__ import annotations

import base64
import binascii
import json
import zlib
from collections.abc import Iterable
from typing import Any

from .errors import InputError

_MARK = "r1"
"""Names this encoding. As it starts with a letter, no spreadsheet takes the word for a number or a formula."""
_COMMON = (
    b'"extra_load":{"deliver_to":"early":"late":"locked":true,"down":true,"idle":[{"reloads":[{"after":"depot":"'
    b'"breaks":[{"number":1,"start":"now":"stage":"next""stage":"done"{"route":{"number":"vehicle_type":"","vehicle":'
    b'"departure":"end":"rates":{"fixed_cost":"distance_cost":"fuel_cost":0,"load_cost":0,"time_cost":0}},"done":'
    b'"visit":{"customer":"","arrival":"start":"leave":"load":"satisfaction":1,"distance":"driving":'
)
"""What zlib may refer to. It is part of the encoding, so it must never change."""
_MAX_BYTES = 1 << 28


def pack(value: Any) -> str:
    packer = zlib.compressobj(9, zdict=_COMMON)
    data = packer.compress(json.dumps(value, separators=(",", ":")).encode()) + packer.flush()
    return _MARK + base64.urlsafe_b64encode(data).decode().rstrip("=")


_BEGINNING = pack(0)[:8].casefold()


def is_packed(text: str) -> bool:
    """By how it begins, which is the same for every value."""
    return text[:8].casefold() == _BEGINNING


def unpack(text: str, most_bytes: int = _MAX_BYTES) -> Any:
    unpacker = zlib.decompressobj(zdict=_COMMON)
    try:
        data = unpacker.decompress(base64.urlsafe_b64decode(text.removeprefix(_MARK) + "=="), most_bytes)
        if unpacker.eof:
            return json.loads(data)
    except (binascii.Error, zlib.error, ValueError, RecursionError):
        pass
    raise InputError("the record has been changed or cut short")


def checksum(lines: Iterable[str]) -> str:
    """Of their words, whatever the spaces between them."""
    return f"{zlib.crc32(' '.join(word for line in lines for word in line.split()).encode()):08x}"
