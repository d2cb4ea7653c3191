"""All that the service may use of this package. It is apart from `__init__`, so that other callers load less."""

from .dates import Clock
from .errors import InputError, collected_warnings, finding_of, located, quote, quote_some, warnings_so_far
from .findings import Finding, Remedy, as_flag, worded_by
from .garbage import collection_paused
from .text import counted, figure, moment

__all__ = [
    "Clock",
    "Finding",
    "InputError",
    "Remedy",
    "as_flag",
    "collected_warnings",
    "collection_paused",
    "counted",
    "figure",
    "finding_of",
    "located",
    "moment",
    "quote",
    "quote_some",
    "warnings_so_far",
    "worded_by",
]
