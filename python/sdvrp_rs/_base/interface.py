"""All that the service may use of this package. It is apart from `__init__`, so that other callers load less."""

from .clock import Stamp, dates_in, option_minutes
from .dates import Clock
from .day_names import date_of, day_label, day_labels, on_day, weekday_of
from .errors import InputError, collected_warnings, located, quote, quote_some, warnings_so_far
from .findings import Finding, Remedy, as_flag, worded_by
from .garbage import collection_paused
from .notation import KM_IN_A_MILE, noted_in, said_time
from .text import counted, figure, moment

__all__ = [
    "KM_IN_A_MILE",
    "Clock",
    "Finding",
    "InputError",
    "Remedy",
    "Stamp",
    "as_flag",
    "collected_warnings",
    "collection_paused",
    "counted",
    "date_of",
    "dates_in",
    "day_label",
    "day_labels",
    "figure",
    "located",
    "moment",
    "noted_in",
    "on_day",
    "option_minutes",
    "quote",
    "quote_some",
    "said_time",
    "warnings_so_far",
    "weekday_of",
    "worded_by",
]
