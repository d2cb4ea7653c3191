"""A shipment is lost with either of its ends."""

from __future__ import annotations

from collections.abc import Iterable

from .._base.errors import quote
from .records import Customer


def with_other_ends(reasons: dict[str, str], customers: Iterable[Customer]) -> dict[str, str]:
    """`reasons` says by id why no road leads to some stops. This adds the other ends of their shipments."""
    others = {}
    for sender in customers:
        if sender.deliver_to:
            for lost, other in ((sender.id, sender.deliver_to), (sender.deliver_to, sender.id)):
                if lost in reasons:
                    others[other] = f"at {quote(lost)}, the other end of its shipment: {reasons[lost]}"
    return others | reasons
