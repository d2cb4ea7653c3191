"""All that the service may use of this package. It is apart from `__init__`, so that other callers load less."""

from .address_match import doubt_in
from .fields import Declaration, declared, known_fields
from .instance import Instance, clock_of, stops_of
from .records import Costs, Customer, Depot, Rules, VehicleType, was_not_found
from .records.stops import windows_of
from .travel import Travel

__all__ = [
    "Costs",
    "Customer",
    "Declaration",
    "Depot",
    "Instance",
    "Rules",
    "Travel",
    "VehicleType",
    "clock_of",
    "declared",
    "doubt_in",
    "known_fields",
    "stops_of",
    "was_not_found",
    "windows_of",
]
