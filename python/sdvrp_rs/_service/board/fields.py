"""The boxes of the forms for vehicles and settings, and a vehicle's rules as the text that those boxes take."""

from __future__ import annotations

from typing import Any, NamedTuple

from ..._base.interface import KM_IN_A_MILE, moment
from ..._model.interface import Instance, VehicleType, clock_of, declared

SIZE_OF_UNIT = {"mi": KM_IN_A_MILE, "permi": 1 / KM_IN_A_MILE, "perh": 1 / 60}
"""In the instance's own: kilometres and minutes."""


class Box(NamedTuple):
    label: str
    unit: str = ""
    """One of goods, money, distance, speed, time, per distance and per time."""
    example: str = ""


VEHICLE = {
    "Who and what": {
        "driver": Box("Driver"),
        "count": Box("How many", example="as many as needed"),
        "capacity": Box("Capacity", "goods"),
        "skills": Box("Skills", example="like cold, liftgate"),
        "days": Box("Works on", example="every day"),
    },
    "Hours": {
        "shift_start": Box("Shift starts"),
        "latest_departure": Box("Leaves by"),
        "shift_end": Box("Shift ends"),
        "breaks": Box("Lunch and other breaks", example="like 11:30-13:00/30"),
        "rest": Box("Rests by hours driven", example="like eu, or 45/270/360"),
        "max_duration": Box("Longest day", "time"),
        "max_driving": Box("Longest at the wheel", "time"),
        "max_total_duration": Box("Longest week", "time"),
    },
    "Route": {
        "max_stops": Box("Most stops"),
        "max_distance": Box("Longest route", "distance"),
        "max_trips": Box("Trips a day"),
        "reload_time": Box("Reloading takes", "time"),
        "depot": Box("Starts at", example="the first depot"),
        "end_depot": Box("Ends at", example="where it starts"),
        "reload_depots": Box("Reloads at", example="where it starts"),
        "returns": Box("Returns to a depot", example="yes or no"),
        "speed_factor": Box("Speed, as a share of the usual"),
        "profile": Box("Roads for", example="car"),
    },
    "Costs": {
        "fixed_cost": Box("Cost a day", "money"),
        "distance_cost": Box("Cost of driving", "per distance"),
        "time_cost": Box("Wage", "per time"),
        "driving_cost": Box("Further cost at the wheel", "per time"),
        "service_cost": Box("Further cost at stops", "per time"),
        "overtime_after": Box("Overtime begins after", "time"),
        "overtime_cost": Box("Further cost of overtime", "per time"),
        "fuel_empty": Box("Fuel when empty", "fuel"),
        "fuel_full": Box("Fuel when full", "fuel"),
    },
}
SETTINGS = {
    "Orders": {
        "service_time": Box("Time at each stop", "time"),
        "split": Box("May orders be split?", example="yes or no"),
        "split_by": Box("Split only in whole", example="pallets, or none"),
        "one_is_first": Box("Is priority 1 the most urgent?", example="yes or no"),
        "tolerance": Box("Early or late allowed by", "time"),
        "early_cost": Box("Cost of being early", "per time"),
        "late_cost": Box("Cost of being late", "per time"),
        "unpreferred": Box("Worth of the usual driver, a visit", "money", "0 turns it off"),
        "incompatible": Box("Goods that never share a trip", example="like bleach/food"),
    },
    "Driving": {
        "speed": Box("Speed without roads", "speed"),
        "traffic": Box("Slow traffic", example="like 07:00-09:00/0.7"),
        "break": Box("Everyone's break", example="like 11:30-13:00/30"),
        "rest": Box("Everyone's rests by hours driven", example="eu or none"),
        "fuel_price": Box("Price of fuel", "money"),
    },
    "The file": {
        "depot_at": Box("Depot, if the file has none", example="an address, or lat, lon"),
        "depot": Box("Depot, by the id of its row"),
        "days": Box("Days to plan", example="like Mon-Sat"),
        "time_zone": Box("Time zone", example="like America/New_York"),
        "decimal": Box("Decimal mark", example=". or ,"),
    },
}


def texts_of(kind: VehicleType, instance: Instance) -> dict[str, str]:
    """By field, in the instance's own units."""
    names = (name for group in VEHICLE.values() for name in group)
    texts = {name: _text(getattr(kind, name), declared(VehicleType)[name].kind, instance) for name in names}
    return texts | {f"extra_capacity {measure}": f"{most:.12g}" for measure, most in kind.extra_capacity.items()}


def _text(value: Any, kind: str, instance: Instance) -> str:
    def time(minutes: float) -> str:
        if not instance.clock:
            return f"{minutes:.12g}"
        return moment(clock_of(instance).wall(minutes) % (24 * 60), True, precise=True)

    if value is None:
        return ""
    if kind == "time":
        return time(value)
    if kind == "breaks":
        return "; ".join(f"{time(own.ready)}-{time(own.due)}/{own.duration:.12g}" for own in value)
    if kind == "rest":
        lengths = value.duration, value.after_driving, value.after_working
        return "/".join("" if own is None else f"{own:.12g}" for own in lengths).rstrip("/")
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, tuple):
        return ", ".join(value)
    return value if isinstance(value, str) else f"{value:.12g}"
