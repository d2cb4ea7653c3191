"""All that the service may use of this package. It is apart from `__init__`, so that other callers load less."""

from . import actuals, rendered, view
from .carrying import LEFT_OVER, leftovers_of, share_of_week
from .driver_sheets import (
    DriverSheet,
    address_link,
    address_of,
    driver_sheets,
    navigation_link,
    other_notes,
    phone_link,
)
from .geography import CREDIT, legs_of, position
from .report import Axis, windows_shown
from .rules import rules_in_force
from .vroom_json import answer as vroom_answer
from .vroom_json import require_expressible

__all__ = [
    "CREDIT",
    "LEFT_OVER",
    "Axis",
    "DriverSheet",
    "actuals",
    "address_link",
    "address_of",
    "driver_sheets",
    "leftovers_of",
    "legs_of",
    "navigation_link",
    "other_notes",
    "phone_link",
    "position",
    "rendered",
    "require_expressible",
    "rules_in_force",
    "share_of_week",
    "view",
    "vroom_answer",
    "windows_shown",
]
