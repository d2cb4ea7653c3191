"""All that the service may use of this package. It is apart from `__init__`, so that other callers load less."""

from . import read_request
from .addresses import doubts_about, not_found_among
from .amendments import Amendments
from .draft import Draft
from .files import decode as decode_text
from .json_text import load as load_json
from .mapping.choices import fields_of
from .mapping.survey import bad_cells, samples_of
from .mapping.tables import Tables
from .plans.listing import with_past
from .sources import draft_of
from .sources import opened as open_content
from .vroom.options import MOST_EFFORT

__all__ = [
    "MOST_EFFORT",
    "Amendments",
    "Draft",
    "Tables",
    "bad_cells",
    "decode_text",
    "doubts_about",
    "draft_of",
    "fields_of",
    "load_json",
    "not_found_among",
    "open_content",
    "read_request",
    "samples_of",
    "with_past",
]
