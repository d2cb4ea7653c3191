"""All that the service may use of this package. It is apart from `__init__`, so that other callers load less."""

from . import read_request
from .address_notes import address_parts, joined_address
from .addresses import doubts_about, not_found_among
from .dispatch.amendments import READING_OPTIONS, Amendments, require_readable_text
from .dispatch.inheritance import inheritance_from
from .dispatch.memory import Memory
from .dispatch.order_rows import APART, OrderRow
from .dispatch.source import sheet_names_in
from .dispatch.workday import Workday
from .files import decode as decode_text
from .json_text import load as load_json
from .mapping.choices import fields_of
from .mapping.survey import bad_cells, samples_of
from .note_headings import is_phone, references_in
from .options import OPTIONS
from .orders.dates import dates_of
from .plans.listing import with_past
from .plans.plan_json import route_from
from .tables.values import read_cell
from .vroom.options import MOST_EFFORT

__all__ = [
    "APART",
    "MOST_EFFORT",
    "OPTIONS",
    "READING_OPTIONS",
    "Amendments",
    "Memory",
    "OrderRow",
    "Workday",
    "address_parts",
    "bad_cells",
    "dates_of",
    "decode_text",
    "doubts_about",
    "fields_of",
    "inheritance_from",
    "is_phone",
    "joined_address",
    "load_json",
    "not_found_among",
    "read_cell",
    "read_request",
    "references_in",
    "require_readable_text",
    "route_from",
    "samples_of",
    "sheet_names_in",
    "with_past",
]
