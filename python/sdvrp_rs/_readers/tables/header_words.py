"""Headers that are known by their words, in whatever order and spelling: TimeWindowStart1, start_of_window, TW from.

A phrase lists groups of words. A header fits it if it has a word from each group, and no others but fillers.
"""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache

_FILLERS = {"the", "of", "at", "in", "1", "time", "customer", "order", "stop", "job", "task", "vehicle", "route"}
_FILLERS |= {"requested", "required", "preferred", "total", "field"}
_JOINED = {"timewindow": "time window", "timeslot": "time slot", "dropoff": "drop", "pick up": "pickup"}
_JOINED |= {"drop off": "drop", "starttime": "start time", "endtime": "end time"}

WINDOW = "window|tw|slot"
VISIT = "delivery|deliver|drop|visit|service|arrival|arrive|complete|opening|receiving|appointment"
BEGINS = "start|starts|from|begin|begins|open|opens|after|earliest|min"
ENDS = "end|ends|to|until|till|finish|close|closes|before|by|latest|max"
AMOUNT = "quantity|quantities|qty|demand|load|weight|units|pieces|size"
DELIVERY, PICKUP = "delivery|deliver|drop|destination|dest|receiver|to", "pickup|collection|collect|origin|sender|from"
LAT, LON = "lat|latitude", "lon|lng|long|longitude"
SHIFT = "shift|work|working|duty|driver|availability|available"
DEPOT = "depot|location|base|warehouse|hub|site|yard"
MOST = "max|maximum|limit"
_POINT = "geo|gps|location|address|site|point|coordinate|coord|position|wgs84|store|depot"
_SECOND = "2|second"

STOPS = {
    "lat": [f"{LAT} {DELIVERY}|{_POINT}", LAT],
    "lon": [f"{LON} {DELIVERY}|{_POINT}", LON],
    "x": [f"x {DELIVERY}|{_POINT}"],
    "y": [f"y {DELIVERY}|{_POINT}"],
    "delivery": [f"{AMOUNT} delivery|deliver|drop|shipment|cargo", AMOUNT],
    "pickup": [f"{AMOUNT} pickup|collection|collect|return|returns"],
    "ready": [f"{BEGINS} {WINDOW}", f"{BEGINS} {VISIT}", f"{BEGINS} {VISIT} {WINDOW}"],
    "due": [f"{ENDS} {WINDOW}", f"{ENDS} {VISIT}", f"{ENDS} {VISIT} {WINDOW}"],
    "window": [WINDOW, f"{WINDOW}|hours {VISIT}|business"],
    "service_time": [
        f"duration|minutes|seconds {VISIT}|unload|unloading|dwell",
        "duration|service|unloading|dwell",
        "time stop",
    ],
}
ORDERS = {
    "ready_2": [f"{BEGINS} {WINDOW}|{VISIT} {_SECOND}", f"{BEGINS} {VISIT} {WINDOW} {_SECOND}"],
    "due_2": [f"{ENDS} {WINDOW}|{VISIT} {_SECOND}", f"{ENDS} {VISIT} {WINDOW} {_SECOND}"],
    "skills": ["specialty|specialties|skills|skill name|names|needed"],
    "release": ["inbound arrive"],
    "pickup_lat": [f"{LAT} {PICKUP}"],
    "pickup_lon": [f"{LON} {PICKUP}"],
    "pickup_x": [f"x {PICKUP}"],
    "pickup_y": [f"y {PICKUP}"],
    "pickup_address": [f"address|street {PICKUP}"],
    "pickup_ready": [f"{BEGINS} pickup|collection", f"{BEGINS} pickup|collection {WINDOW}"],
    "pickup_due": [f"{ENDS} pickup|collection", f"{ENDS} pickup|collection {WINDOW}"],
    "pickup_window": [f"{WINDOW} pickup|collection"],
    "pickup_service_time": ["duration|service pickup|collection"],
}
VEHICLES = {
    "capacity": ["capacity|capacities", f"capacity|{MOST} load|cargo|carrying|quantity"],
    "shift_start": [
        f"{BEGINS} {SHIFT}|{WINDOW}",
        f"{BEGINS} {SHIFT} {WINDOW}",
        "earliest start|departure",
        "start|from",
    ],
    "shift_end": [f"{ENDS} {SHIFT}|{WINDOW}", f"{ENDS} {SHIFT} {WINDOW}", "latest end|return|finish", "end|to"],
    "latest_departure": ["latest start|departure"],
    "depot": [f"start|starting|home|origin {DEPOT}", f"start|starting|home|origin {DEPOT} name|id", f"{DEPOT} name|id"],
    "end_depot": [f"end|ending|finish|return {DEPOT}", f"end|ending|finish|return {DEPOT} name|id"],
    "fixed_cost": ["fixed cost|costs", "cost per vehicle|route"],
    "distance_cost": ["cost per unit distance"],
    "time_cost": ["cost per unit time"],
    "max_duration": [f"{MOST} time|duration|hours", f"{MOST} {SHIFT} time|duration|hours|length"],
    "max_distance": [f"{MOST} distance|mileage", f"{MOST} distance travel|driving"],
}
FLEET = {
    "max_stops": [f"{MOST}|capacity orders|stops|shipments|jobs|tasks|visits|deliveries", f"{MOST} order|stop count"],
    "skills": ["specialty|specialties|skills|skill name|names|offered"],
}


@lru_cache(maxsize=4096)
def words_of(header: str) -> frozenset[str]:
    """In lower case, and without what is in brackets."""
    text = re.sub(r"[(\[].*", "", unicodedata.normalize("NFKC", header[:200]))
    text = " ".join(re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+|[^\W\da-zA-Z_]+", text)).casefold()
    for joined, apart in _JOINED.items():
        text = re.sub(rf"\b{joined}\b", apart, text)
    return frozenset(text.split())


def has_word(header: str, group: str) -> bool:
    return not words_of(header).isdisjoint(group.split("|"))


@lru_cache(maxsize=1 << 14)
def fits(header: str, unit: str, phrases: tuple[str, ...]) -> bool:
    """The header's `unit` is a filler too."""
    words = words_of(header) - {unit}
    for groups in ([set(group.split("|")) for group in phrase.split()] for phrase in phrases):
        # With two words of one group, such as "from" and "to", it means something else.
        is_whole = words <= _FILLERS.union(*groups) and len(words - _FILLERS) <= len(groups)
        if is_whole and all(words & group for group in groups):
            return True
    return False
