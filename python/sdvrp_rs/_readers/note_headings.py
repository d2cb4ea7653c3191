"""What the heading of a note says of its text."""

from __future__ import annotations

import re
from collections.abc import Mapping

_REFERENCE = re.compile(r"order|invoice|^po\b|reference|单号|订单", re.I)
_ACCOUNT = re.compile(
    r"^\W*(?:acct|account|cust(?:omer)?|client|kunden)[\W_]*(?:#|no|nr|num(?:ber|mer)?|id|code)\W*$|^\W*acc(?:oun)?t\W*$",
    re.I,
)
_PHONE = re.compile(r"phone|\btel\b|mobile|电话|手机", re.I)


def is_reference(heading: str) -> bool:
    """Whether it is the number of an order or an invoice."""
    return bool(_REFERENCE.search(heading))


def is_account(heading: str) -> bool:
    """Whether it is the number that a customer keeps from order to order."""
    return bool(_ACCOUNT.search(heading))


def is_phone(heading: str) -> bool:
    return bool(_PHONE.search(heading))


def references_in(notes: Mapping[str, str]) -> str:
    return ", ".join(text for heading, text in notes.items() if is_reference(heading))
