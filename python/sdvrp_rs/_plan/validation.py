"""Whether a plan that a program built has values of the right kinds."""

from __future__ import annotations

from .._base.errors import InputError, located, quote
from .._model import fields as f
from .records import Plan
from .route import ACTUAL_TIMES, OUTCOMES, STAGES, BreakTaken, Rates, Reload, RestTaken, Route, Visit

_figure = f.number(-1e308, 1e308)
_CHECKS: dict[str, f.Check] = {
    **dict.fromkeys(("customer", "vehicle_type", "depot", "deliver_to"), f.identifier),
    **dict.fromkeys(("reason", "rule", "message", "note"), f.text),
    **dict.fromkeys(("feasible", "optimal", "proven", "locked", "down", "retry"), f.flag),
    **dict.fromkeys(("delivery", "pickup", "planned_delivery", "planned_pickup", "margin"), f.not_negative),
    **dict.fromkeys(ACTUAL_TIMES, f.any_time),
    "outcome": f.one_of(*OUTCOMES),
    "date": f.date,
    **dict.fromkeys(("day", "today"), f.day),
    "days": f.days,
    "time_zone": f.time_zone,
    "short_of_margin": f.identifiers,
    **dict.fromkeys(("route", "vehicle", "number"), f.whole(1)),
    **dict.fromkeys(("distance", "driving"), f.number(0, 1e308)),
    "now": f.any_number,
    "after": f.whole(0),
    "stage": f.one_of(*STAGES),
    "extra_load": f.named(_figure),
}
_PARTS = {"visits": Visit, "reloads": Reload, "breaks": BreakTaken, "rests": RestTaken}
_ALWAYS_READ = ("delivery", "pickup", "start", "locked")


def check_of(name: str) -> f.Check:
    """For the field of that name, in whichever record of a plan."""
    return _CHECKS.get(name, _figure)


def require_plan(plan: Plan) -> None:
    if not isinstance(plan, Plan):
        raise InputError(f"expected a Plan, such as read_plan() returns, not {quote(plan)}")
    _validate_fields(plan, ("now", "margin", "date", "time_zone", "days", "today"))
    for position, route in enumerate((*plan.routes, *plan.idle), 1):
        if not isinstance(route, Route) or not all(
            isinstance(record, kind) for name, kind in _PARTS.items() for record in getattr(route, name)
        ):
            raise InputError(
                f"route {position}: a plan holds Route objects, "
                "and a route Visit, Reload, BreakTaken and RestTaken objects"
            )


def validate(route: Route, position: int, is_recorded: bool) -> None:
    """Only where the route `is_recorded` are its loads, legs and further times read."""
    with located(f"route {position}"):
        times = [*(reload.start for reload in route.reloads), *(taken.start for taken in route.breaks)]
        for name, time in [("departure", route.departure), *(("the start of a reload or break", t) for t in times)]:
            if time is not None:
                f.any_number(name, time)
        for rest in route.rests:
            f.any_number("the start of a rest", rest.start)
        for reload in route.reloads:
            f.whole(0, len(route.visits))("a reload's after", reload.after)
        if len({f.whole(1)("a break's number", taken.number) for taken in route.breaks}) < len(route.breaks):
            raise InputError("it takes one break twice")
        _validate_fields(route, ("number", "vehicle", "down", "day"))
        for visit in route.visits:
            _validate_fields(visit, _ALWAYS_READ)
        if is_recorded:
            rates = [] if route.rates is None else [route.rates]
            if not all(isinstance(each, Rates) for each in rates):
                raise InputError(f"rates must be a Rates object, not {quote(route.rates)}")
            for record in (route, *rates, *route.visits, *route.reloads, *route.breaks, *route.rests):
                _validate_fields(record, f.names_of(type(record)))


def _validate_fields(record: object, names: tuple[str, ...]) -> None:
    for name in names:
        if name not in (*_PARTS, "rates") and (value := getattr(record, name)) is not None:
            check = f.any_number if name in ("arrival", "start", "leave", "load") else check_of(name)
            try:
                check(name, value)
            except InputError:
                if not isinstance(record, Visit):
                    raise
                check(f"the {name} at customer {quote(record.customer)}", value)
