"""The words for why a customer is not served. rust/src/check/reasons.rs has the proofs."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache
from typing import TYPE_CHECKING

from .._base.errors import quote
from .._base.text import figure
from .._model import fields as f
from .._model.instance import Instance
from .._model.lost_shipments import with_other_ends
from .._model.records import was_not_found
from .records import Unserved
from .route import Route
from .words import Words

if TYPE_CHECKING:
    from .._core import _Reason, _Shortfalls

NO_ROOM = "the search found no room for it"
_MAX_TYPES_NAMED = 4
_SHARES_A_ROUTE = "it must share a route with {0:id} (same_route or after_orders), but "
_CAUSES = {
    "failed": "the visit failed at {0:time}{1:on day}",
    "failed, no retry": "the visit failed at {0:time}{1:on day}, and its vehicle does not come back",
    "partial": "the visit at {0:time}{1:on day} was reported as partial, and the rest was not handed over",
    "partial, no retry": "the visit at {0:time}{1:on day} was reported as partial, and its vehicle does not come back",
    "on board": "its shipment is on board a vehicle that cannot bring it",
    "closed": "its last window closed before {0:time}",
    "no visit left": "the rest needs another visit, and it allows only {0}",
    "days are past": "too few of its days are left",
    "off on its days": "no vehicle works on any of them",
    "too few days": "the vehicles that can serve it work on too few of them for its frequency of {0}",
    "too long for the week": "the shortest trip takes {0:duration}, and max_total_duration is {1:duration}",
    "too much for one vehicle": "it needs {0} visits, and its one vehicle (same_vehicle) has {1:counted trip}",
    "no vehicles": "there are no vehicles: every count is 0",
    "never leaves": "no vehicle may leave before {0:time}, nor after {1:time}",
    "lacks skill": "no vehicle has the skill {0:skill}",
    "not allowed": "its allowed_vehicles admit no vehicle that there is",
    "too few stops": "its shipment takes two visits, and max_stops is {0}",
    "too bulky": "it is too bulky: a visit must move {0} of {1:measure}, and a vehicle holds {2}",
    "no road to it": "no road leads to it",
    "no road from it": "no road leads from it back to the depot",
    "roads closed": "every road to it passes a customer whose window has closed by then",
    "too far": "the shortest trip is {0:distance} long, and max_distance is {1:distance}",
    "too late": "the earliest arrival is {0:time}, and its acceptable window closes at {1:time}",
    "released after departure": "it is released too late, at {0:time}: routes must leave by {1:time}, and none reloads",
    "released too late": (
        "it is released too late, at {0:time}: the earliest arrival is then {1:time}, "
        "and its acceptable window closes at {2:time}"
    ),
    "sent too late": "its shipment arrives at {0:time} at the earliest, and its acceptable window closes at {1:time}",
    "ends too late": "the earliest end of a route through it is {0:time}, and routes must end by {1:time}",
    "too long": "the shortest trip takes {0:duration}, and max_duration is {1:duration}",
    "ride too long": "its shortest ride takes {0:duration}, and max_ride is {1:duration}",
    "ends out of phase": "its shipment's sender has phase {0}, and so must come after the receiver, which has {1}",
    "ends incompatible": "the two ends of its shipment have incompatible kinds of goods",
    "blocked by max_ride": "even alone, its ride takes longer than max_ride",
    "blocked by traffic": "even alone, the traffic keeps it from being served in time",
    "blocked by rest": "even alone, it does not fit around the rests that the driver must take",
    "blocked by max_driving": "even alone, it takes longer at the wheel than max_driving",
    "blocked by break": "even alone, it does not fit around the driver's break",
    "blocked by max_duration": "even alone, it takes longer than max_duration",
    "blocked by max_distance": "even alone, its route is longer than max_distance",
    "blocked by end": "even alone, its route ends after the shift does, or after the depot closes",
    "blocked by several": "even alone, no route keeps its window and all the limits of the driver's day",
    "no time to handle": "there is time to handle {0:amount} in a visit, which is too little for any visit",
    "unit too large": "it splits in units of {0:amount}, and the largest vehicle carries {1:amount}",
    "too many visits": "it needs {0} visits and allows {1}",
    "parts too small": "it needs {0} visits, too many for its min_split of {1:amount}",
    "too few vehicles": "it needs {0} visits, and {1:counted vehicle} can reach it",
    "too few trips": "it needs {0} visits, and the vehicles that can reach it have {1:counted trip} in all",
    "its size": "its {0:kind} is {1:amount}, and the largest vehicle that can reach it carries {2:amount}",
    "its bulk": "its {0:kind} is {1:amount}, and it is so bulky that no vehicle holds more than {2:amount} of it",
    "its handling": "it moves {0:amount}, and there is time to handle {1:amount} in a visit",
    "able fleet carries": "the fleet that can reach it carries {0:amount} of the {1:amount} ordered",
    "fleet carries": "the fleet carries {0:amount} of the {1:amount} ordered for {2:kind}",
    "fleet carries on all trips": "out of trips: the fleet carries {0:amount} of the {1:amount} ordered for {2:kind}",
    "fleet stops": "the fleet may make {0:counted stop} in all (max_stops), and {1} customers are required",
}
# These are about the plan at hand, and not about direct legs, where they are not proven.
_CAUSES_IN_A_GROUP = {
    "predecessor unserved": "it must come after {0:id} (after_orders), which is not served in full",
    "no vehicle for group": _SHARES_A_ROUTE + "no vehicle may serve both",
    "group incompatible": _SHARES_A_ROUTE + "their goods are incompatible, and no vehicle for both makes a second trip",
    "group out of phase": _SHARES_A_ROUTE + "their phases conflict, and no vehicle for both makes a second trip",
    "group is down": _SHARES_A_ROUTE + "the vehicle that served that is down",
    "no room with group": _SHARES_A_ROUTE + "the search found no room for it there",
}
_OF_WHAT_HAPPENED = {
    *("failed", "failed, no retry", "partial", "partial, no retry"),
    *("on board", "closed", "no visit left", "days are past"),
}
# Where vehicle types have different causes, these speak of the one type.
_CAUSES_OF_A_TYPE = _CAUSES | {
    "off on its days": "no vehicle works on them",
    "lacks skill": "the skill {0:skill} is lacking",
    "not allowed": "it is not among the allowed_vehicles",
}
# A problem in VROOM's JSON gets its reasons under the names that it has for those limits.
_CAUSES_FOR_VROOM = {
    "too few stops": "its shipment takes two visits, and max_tasks is {0}",
    "too far": "the shortest trip is {0} km, and max_distance is {1} km",
    "blocked by max_driving": "even alone, it takes longer at the wheel than max_travel_time",
    "fleet stops": "the fleet may make {0:counted stop} in all (max_tasks), and {1} customers are required",
}


def shortfalls_of(words: Words, columns: _Shortfalls, no_room: str) -> tuple[list[Unserved], list[Unserved]]:
    """The unserved, and the skipped. `no_room` is the reason where the core has none."""
    model, reasons = words.model, [_worded(words, reason) for reason in columns["reasons"]]

    @cache
    def optional(skip_cost: float) -> tuple[str, bool]:
        if words.instance._vroom:
            return "the search found no room for it beside the tasks that are served", False
        return f"it is optional, and is left out at its skip cost of {figure(skip_cost)}", False

    given = [
        reasons[index] if index is not None else optional(model.nodes[node].skip_cost) if skipped else (no_room, False)
        for node, skipped, index in zip(columns["customer"], columns["is_skipped"], columns["reason"], strict=True)
    ]
    customers = words.ids[columns["customer"]].tolist()
    if words.instance.days:
        # Whoever left an order out of a plan that is only checked may not have tried its days.
        is_searched = no_room.startswith(NO_ROOM)
        for index, (reason, proven) in enumerate(given):
            if is_searched or columns["reason"][index] is not None:
                given[index] = _with_days(words, columns, index) + reason, proven
    if off_the_map := _off_the_map(words.instance) if customers else {}:
        given = [
            (off_the_map[customer], True) if customer in off_the_map else own
            for customer, own in zip(customers, given, strict=True)
        ]
    entries = f.in_bulk(
        Unserved,
        customer=customers,
        delivery=[ticks / model.scale for ticks in columns["delivery"]],
        pickup=[ticks / model.scale for ticks in columns["pickup"]],
        reason=[reason for reason, _ in given],
        proven=[proven for _, proven in given],
    )
    both = list(zip(entries, columns["is_skipped"], strict=True))
    return [entry for entry, skipped in both if not skipped], [entry for entry, skipped in both if skipped]


def _off_the_map(instance: Instance) -> Mapping[str, str]:
    """By id, why no road leads to a stop or to the other end of its shipment. The core sees only that none does."""
    if instance._vroom:
        return instance._vroom.off_the_map
    distance, reasons = instance.travel.distance, {}
    for node, customer in enumerate(instance.customers, len(instance.depots)):
        if was_not_found(customer) and math.isinf(distance[0, node]):
            nearest = f" ({customer.address_found})" if customer.address_found else ""
            reasons[customer.id] = f"its address, {quote(customer.address)}, is not on the map{nearest}"
    return with_other_ends(reasons, instance.customers)


def _with_days(words: Words, columns: _Shortfalls, index: int) -> str:
    """What the reason of the shortfall at `index` begins with, where there are several days."""
    node, reason = columns["customer"][index], columns["reason"][index]
    causes = {cause["name"] for cause in columns["reasons"][reason]["causes"]} if reason is not None else set()
    if causes & _OF_WHAT_HAPPENED or (reason is None and columns["is_skipped"][index]):
        return ""
    own, frequency = words.model.nodes[node], words.model.calendar_of(node).frequency
    days = words.say("{:days}", [own.days])
    if columns["delivery"][index] + columns["pickup"][index] == frequency * (own.delivery + own.pickup) and (
        own.delivery + own.pickup or frequency == 1
    ):
        return f"it fits on none of its days ({days}): "
    if frequency == 1:
        return f"the whole of it fits on none of its days ({days}): "
    return f"it fits on fewer than {frequency} of its days ({days}): "


def with_drivers_notes(unserved: Sequence[Unserved], routes: Sequence[Route]) -> list[Unserved]:
    notes = {
        visit.customer: visit.note
        for route in routes
        for visit in route.visits
        if visit.outcome != "done" and visit.note
    }
    return [
        replace(entry, reason=f"{entry.reason} ({notes[entry.customer]})") if entry.customer in notes else entry
        for entry in unserved
    ]


def _worded(words: Words, reason: _Reason) -> tuple[str, bool]:
    by_type, about, proven = reason["by_type"], reason["about"], reason["is_proven"]
    own_words = _CAUSES_FOR_VROOM if words.instance._vroom else {}
    causes, causes_of_a_type = _CAUSES | _CAUSES_IN_A_GROUP | own_words, _CAUSES_OF_A_TYPE | own_words
    # The ids of VROOM's vehicles begin with the word "vehicle".
    for_type = "for {:type}, " if words.instance._vroom else "for type {:type}, "
    text = ": ".join(words.say(causes[cause["name"]], cause["numbers"]) for cause in reason["causes"]) or "; ".join(
        words.say(for_type, [cause["vehicle"] or 0]) + words.say(causes_of_a_type[cause["name"]], cause["numbers"])
        for cause in by_type[:_MAX_TYPES_NAMED]
    )
    text += "; no other type can serve it either" * (len(by_type) > _MAX_TYPES_NAMED)
    if not proven and not any(cause["name"] in _CAUSES_IN_A_GROUP for cause in reason["causes"]):
        text = f"by the direct legs, {text}"
    return text if about is None else words.say("at {:id}, the other end of its shipment: ", [about]) + text, proven
