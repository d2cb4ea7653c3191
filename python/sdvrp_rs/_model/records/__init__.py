"""The parts of an instance. Field names are those of the JSON format; None means the default.

Amounts, distances, times and money are each in one unit of the user's choice. With lat and lon, distances are
kilometres and times minutes. A time of day may be given as a clock time, such as "08:30", which becomes minutes.
"""

from .settings import Costs, Rules
from .stops import Customer, Depot, Window, acceptable_window, fuzzy_window, was_not_found, windows_of
from .vehicles import Break, Rest, VehicleType, capacity_of

__all__ = [
    "Break",
    "Costs",
    "Customer",
    "Depot",
    "Rest",
    "Rules",
    "VehicleType",
    "Window",
    "acceptable_window",
    "capacity_of",
    "fuzzy_window",
    "was_not_found",
    "windows_of",
]
