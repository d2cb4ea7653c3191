"""The words for each rule that the core finds broken. rust/src/check/ decides which are."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from typing import TYPE_CHECKING

import numpy as np

from .._base.errors import quote
from .._base.text import figure
from .._model import fields as f
from .records import Unserved, Violation
from .words import Words

if TYPE_CHECKING:
    from .._core import _Checked, _Violation

_STARTS = "starts at {node:stop} at {value:time}"
_TAKES_BREAK = "takes break {detail:ordinal} at {value:time}"
# By the core's name: the public name, and the message.
_RULES = {
    "Repeat": ("repeat", "visits {node:stop} {value} times on one trip; once is the most"),
    "Capacity": ("capacity", "carries a load of {value:amount} PLACE, above its capacity of {limit:amount}"),
    "ExtraCapacity": ("extra_capacity", "carries {value} of {detail:measure} PLACE, above its capacity of {limit}"),
    "NotOnBoard": ("on_board", "delivers goods to {node:stop} that it did not load"),
    "NoRoad": ("road", "drives from {detail:id} to {node:id}, where there is no road"),
    "Distance": ("max_distance", "has a distance of {value:distance}, above its max_distance of {limit:distance}"),
    "Duration": ("max_duration", "has a duration of {value:duration}, above its max_duration of {limit:duration}"),
    "Stops": ("max_stops", "has {value} visits, above its max_stops of {limit}"),
    "Skill": ("skills", "visits {node:stop}, but its vehicle lacks the skill {detail:skill}"),
    "NotAllowed": ("allowed_vehicles", "visits {node:stop}, whose allowed_vehicles do not include its type"),
    "Shipment": ("shipment", "parts {node:stop} from the other end of its shipment: one trip takes both, sender first"),
    "Ride": (
        "max_ride",
        "has the goods of {node:stop} on board for {value:duration}, above its max_ride of {limit:duration}",
    ),
    "Phase": ("phase", "visits {node:stop} after {detail:id} on one trip, though its phase is lower"),
    "Incompatible": ("incompatible", "has {node:stop} on one trip with {detail:id}, whose goods are incompatible"),
    "SameRoute": ("same_route", "visits {node:stop}, but another route visits {detail:id}, which has its same_route"),
    "OutOfOrder": ("after_orders", "visits {node:stop} before {detail:id}, which is among its after_orders"),
    "PredecessorElsewhere": (
        "after_orders",
        "visits {node:stop}, but another route visits {detail:id}, which is among its after_orders",
    ),
    "PredecessorUnserved": (
        "after_orders",
        "visits {node:stop}, but no route serves {detail:id}, which is among its after_orders",
    ),
    "EmptyTrip": ("trip", "has a trip with no visit, beside its reload at {node:stop}"),
    "ReloadDepot": ("reload_depots", "reloads at {node:stop}, which is not among its reload_depots"),
    "Trips": ("max_trips", "makes {value} trips, above its max_trips of {limit}"),
    "EarlyDeparture": (
        "departure",
        "leaves at {value:time}, but its depot and shift allow {limit:time} at the earliest",
    ),
    "LateDeparture": ("departure", "leaves at {value:time}, after its latest departure of {limit:time}"),
    "Release": ("release", "leaves its depot at {value:time}, before the release of {node:stop} at {limit:time}"),
    "BeforeArrival": ("arrival", _STARTS + ", but only arrives at {limit:time}"),
    "BeforeWindow": ("window", _STARTS + ", before its acceptable window opens at {limit:time}"),
    "AfterWindow": ("window", _STARTS + ", after its acceptable window closes at {limit:time}"),
    "Waiting": ("waiting", "waits by choice at {node:stop} until {value:time}; service must start at {limit:time}"),
    "EarlyReload": ("reload", "reloads at {node:stop} at {value:time}, before it opens at {limit:time}"),
    "LateReload": ("reload", "reloads at {node:stop} until {value:time}, after it closes at {limit:time}"),
    "EarlyBreak": ("break", _TAKES_BREAK + ", before {limit:time}"),
    "LateBreak": ("break", _TAKES_BREAK + ", after {limit:time}"),
    "BreakOnDuty": ("break", _TAKES_BREAK + ", but is only free from {limit:time}"),
    "BreakAfterEnd": ("break", _TAKES_BREAK + ", after it ends at {limit:time}"),
    "MissedBreak": (
        "break",
        "has no time for break {detail:ordinal}, which must start from {value:time} to {limit:time}",
    ),
    "RestOnDuty": ("rest", "takes a rest at {value:time}, but is only free from {limit:time}"),
    "RestAfterEnd": ("rest", "takes a rest at {value:time}, after it ends at {limit:time}"),
    "DrivingWithoutRest": (
        "rest",
        "is at the wheel for {value:duration} without a rest, which is due after {limit:duration}",
    ),
    "WorkWithoutRest": ("rest", "works for {value:duration} without a rest, which is due after {limit:duration}"),
    "Driving": ("max_driving", "is at the wheel for {value:duration}, above its max_driving of {limit:duration}"),
    "LateEnd": ("end", "ends at {value:time}, after its depot closes or its shift ends (shift_end) at {limit:time}"),
    "Count": ("count", "the plan uses {value:counted vehicle} of type {detail:type}{day:on day}; its count is {limit}"),
    "TooMuch": (
        "amount",
        "{node:stop} has a {detail:kind} of {value:amount} in the plan{day:on day}, but ordered {limit:amount}",
    ),
    "OddShares": ("split_unit", "{node:stop} has its {detail:kind} split as SHARES, not in UNITS"),
    "TooManyVisits": ("max_visits", "{node:stop} has {value} visits{day:on day}, but allows {limit}"),
    "TooSmall": ("min_split", "{node:stop} has a visit that moves {value:amount}, LEAST"),
    "DayOff": ("days", "is on a day on which its vehicle type does not work"),
    "SecondRoute": ("vehicle", "is a second route for vehicle {value} of its type on that day"),
    "VehicleNumber": ("count", "has vehicle {value} of its type, whose count is {limit}"),
    "TotalDuration": (
        "max_total_duration",
        "brings its vehicle's routes to a duration of {value:duration} in all, "
        "above its max_total_duration of {limit:duration}",
    ),
    "WrongDay": ("days", "visits {node:stop}, whose days do not include that one"),
    "Frequency": ("frequency", "{node:stop} is served on {value} days, but its frequency is {limit}"),
    "DaysApart": ("days_apart", "{node:stop} is served on {day:day} and {detail:day}, but its days_apart is {limit}"),
    "Pattern": ("patterns", "{node:stop} is served on {detail:days}, which is none of its patterns"),
    "SameVehicle": ("same_vehicle", "visits {node:stop}, which has same_vehicle and another vehicle on route OTHER"),
}


_OF_ONE_DAYS_VISITS = ("TooMuch", "TooManyVisits")


def worded(words: Words, checked: _Checked, broken: _Violation) -> Violation:
    route, node, detail, value, limit = (
        broken["route"],
        broken["node"],
        broken["detail"],
        broken["value"],
        broken["limit"],
    )
    rule, message = _RULES[broken["rule"]]
    message = message.replace("PLACE", "from the depot" if node is None else "after {node:stop}")
    least = "less than its min_split of {limit:amount}" if value else "but each visit must move something"
    if "SHARES" in message:
        rules, units = words.instance.rules, "units of {limit:amount}"
        if rules.split_by:
            measure = rules.split_by.replace("{", "{{").replace("}", "}}")
            units = f"units of {figure(rules.split_unit)} {measure}" if rules.split_unit else f"whole {measure}"
        message = message.replace("UNITS", units)
        all_shares = checked["activities"]["pickup" if detail else "delivery"]
        shares = [share for at, share in zip(checked["activities"]["node"], all_shares, strict=True) if at == node]
        message = message.replace("SHARES", " + ".join(words.say("{:amount}", [share]) for share in shares))
    if "OTHER" in message:
        message = message.replace("OTHER", str(checked["routes"][detail]["who"]["route_number"]))
    if broken["rule"] in _OF_ONE_DAYS_VISITS and words.model.calendar_of(node or 0).is_split_over_days:
        message = message.replace("{day:on day}", "")
    figures = {"node": node or 0, "detail": detail, "value": value, "limit": limit, "day": broken["day"]}
    message = words.say(message.replace("LEAST", least), [], **figures)
    customer = words.id_of(node) if node is not None and node >= words.model.depots else None
    if route is None:
        return Violation(rule=rule, message=message, customer=customer)
    who = checked["routes"][route]["who"]
    name = words.route_name(who["route_number"], who["vehicle"], who["vehicle_number"])
    return Violation(
        rule=rule,
        message=f"{name}{words.on_day(who['day'])} {message}",
        route=route + 1,
        customer=customer,
    )


def of_unserved(words: Words, entries: Sequence[Unserved]) -> list[Violation]:
    model = words.model

    @cache
    def lack(*amounts: float) -> str:
        left = [
            f"{figure(amount)} of its {kind} of {figure(ordered / model.scale)}"
            for kind, amount, ordered in zip(("delivery", "pickup"), amounts, amounts[2:], strict=False)
            if amount
        ]
        return " and ".join(left) + " left" if left else "no visit"

    nodes = [model.node_of[entry.customer] for entry in entries]
    ordered = model.orders.ticks[np.array(nodes, np.intp) - model.depots].tolist()
    if words.instance.days:
        times = (model.calendar_of(node).frequency for node in nodes)
        ordered = [[ticks * frequency for ticks in own] for own, frequency in zip(ordered, times, strict=True)]
    messages = [
        f"customer {quote(entry.customer)} is not served in full: it has {lack(entry.delivery, entry.pickup, *amounts)}"
        for entry, amounts in zip(entries, ordered, strict=True)
    ]
    customers = [entry.customer for entry in entries]
    return f.in_bulk(Violation, rule=["unserved"] * len(entries), message=messages, customer=customers)
