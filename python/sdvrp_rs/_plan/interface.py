"""All that the service may use of this package. It is apart from `__init__`, so that other callers load less."""

from .by_hand import goods_on_board, outlook_of, require_allowed, with_best_places
from .check import check
from .clocks import now_in_minutes, on_one_clock, reported_minutes
from .closing import Closed, close_day
from .listed import ListedRoute, Listing
from .records import Cost, Plan, Progress, Unserved, Violation, now_for
from .reports import vet_reports
from .resolve import resolve
from .route import Reload, Route, Visit, activities_of, has_left, with_activities
from .stated import Update
from .words import stand_in_type, vehicle_name

__all__ = [
    "Closed",
    "Cost",
    "ListedRoute",
    "Listing",
    "Plan",
    "Progress",
    "Reload",
    "Route",
    "Unserved",
    "Update",
    "Violation",
    "Visit",
    "activities_of",
    "check",
    "close_day",
    "goods_on_board",
    "has_left",
    "now_for",
    "now_in_minutes",
    "on_one_clock",
    "outlook_of",
    "reported_minutes",
    "require_allowed",
    "resolve",
    "stand_in_type",
    "vehicle_name",
    "vet_reports",
    "with_activities",
    "with_best_places",
]
