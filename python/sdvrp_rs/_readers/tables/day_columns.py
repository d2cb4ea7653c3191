"""The column names of a working day, and finding the further measures that both sheets have."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

from ..._model.records import Customer, VehicleType
from ..cells.grid import cell_text
from . import header_words
from .columns import Column, Field, columns_of, readings, simplify, with_phrases
from .units import is_mass, is_volume

_OF_SENDERS = {"lat": "angle", "lon": "angle", "x": "number", "y": "number", "address": "note"}
_OF_SENDERS |= {"ready": "time", "due": "time", "window": "window", "service_time": "duration"}
SENDER_COLUMNS = [f"pickup_{name}" for name in _OF_SENDERS]
"""Where one row holds both ends of a shipment."""

_ORDERS = {
    **{f"pickup_{name}": Field(kind) for name, kind in _OF_SENDERS.items()},
    **columns_of(Customer, of_a_day=True),
    "priority": columns_of(Customer, of_a_day=True)["priority"]._replace(kind="text"),
    "shipment": Field("text", "shipmentid shipmentno shipmentnumber 运单 运单号"),
    "window_2": Field("window", "timewindow2 secondwindow secondtimewindow deliverywindow2 时间窗2"),
    "ready_2": Field("time", "readytime2 open2 from2 start2 windowstart2 window2start twstart2 时间窗2开始"),
    "due_2": Field("time", "duetime2 close2 to2 until2 end2 windowend2 window2end twend2 时间窗2结束"),
}
ORDERS = with_phrases(_ORDERS, header_words.ORDERS)

_FLEET = {
    "weight": Field("number", "maxweight maximumweight weightcapacity weightlimit capacityweight 重量"),
    **columns_of(VehicleType, of_a_day=True),
    "break_ready": Field("time", "breakstart breakfrom breakearliest earliestbreak lunchstart lunchfrom 休息开始"),
    "break_due": Field("time", "breaklatest latestbreak breaklateststart breakstartby"),
    "break_end": Field("time", "breakto breakuntil lunchend lunchuntil lunchto 休息结束"),
    "break_duration": Field("duration", "breaklength breaktime lunchduration 休息时长"),
}
FLEET = with_phrases(_FLEET, header_words.FLEET)

_MEASURES = {
    "weight": "weight kg payload grossweight totalweight 重量",
    "volume": "volume vol cube cbm m3 体积 容积",
    "pallets": "pallets pallet palletspaces palletplaces 托盘 托盘数",
    **{
        name: name
        for name in ("crates", "cases", "boxes", "parcels", "cages", "litres", "liters", "seats", "loadingmetres")
    },
}
PIECES = ("pallets", "cages", "crates", "cases", "boxes", "parcels", "seats")
"""The measures that cannot be cut, the largest first."""
_MEASURE_OF = {word: name for name, words in _MEASURES.items() for word in words.split()}
# ArcGIS numbers its further measures.
_MEASURE_OF |= {word: f"measure {n}" for n in range(2, 10) for word in (str(n), f"quantity{n}")}
_CAPACITY = re.compile(r"(?:extracapacity|capacity|maximum|max|最大)?(.*?)(?:capacity|limit)?")
_AMOUNT = re.compile(r"(?:extra)?(delivery|pickup|collection|returns?)?(.*?)(delivery|pickup)?")
_SAME_UNITS = {"cbm": "m3", "cubicmetres": "m3", "cubicmeters": "m3", "立方米": "m3", "litres": "l", "liters": "l"}


def measure_of(column: Column) -> str | None:
    """The usual measure that a column's header or unit names."""
    if is_mass(column.unit) or is_volume(column.unit):
        return "weight" if is_mass(column.unit) else "volume"
    # Without a unit, a payload may be in any.
    words = sorted(header_words.words_of(column.header) - {"payload", "litres", "liters"} | {column.unit})
    return next((_MEASURE_OF[word] for word in words if word in _MEASURE_OF and not word.isdigit()), None)


def measure_name(text: str) -> str:
    return _MEASURE_OF.get(simplify(text), simplify(text))


def _named(header: list[Any], kind: str) -> Iterator[tuple[str, Column]]:
    for index, text in enumerate(map(cell_text, header)):
        name, unit = readings(text)[-1]
        if name:
            yield name, Column(index, text, kind, _SAME_UNITS.get(unit, unit))


def measure_columns(orders: list[Any], fleet: list[Any], wanted: str | None) -> dict[str, list[tuple[str, Column]]]:
    """For each measure in both headers, its columns: capacity, and any of delivery, pickup and the plain amount.

    Its name is a usual one, or is marked as a capacity on the vehicles' sheet. The `wanted` one needs no capacity.
    """
    capacities: dict[str, list[tuple[str, Column]]] = {wanted: []} if wanted else {}
    for name, column in _named(fleet, "number"):
        bare = (match[1] if (match := _CAPACITY.fullmatch(name)) else "") or column.unit
        if bare in _MEASURE_OF or (bare and bare != name):
            capacities.setdefault(_MEASURE_OF.get(bare, bare), []).append(("capacity", column))
    found: dict[str, list[tuple[str, Column]]] = {}
    for name, column in _named(orders, "amount"):
        if (match := _AMOUNT.fullmatch(name)) and (measure := _MEASURE_OF.get(match[2], match[2])) in capacities:
            kind = {None: "amount", "delivery": "delivery"}.get(match[1] or match[3], "pickup")
            found.setdefault(measure, capacities[measure].copy()).append((kind, column))
    return found
