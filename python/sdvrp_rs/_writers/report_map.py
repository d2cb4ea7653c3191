"""The report's map as SVG geometry, on a canvas whose larger side is 1,000 units."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from .geography import FlatMap

_SIZE, _MARGIN = 1000, 40
_STEPS_A_UNIT = 10
"""Lines are in whole steps, which keeps the file small, and still looks smooth when zoomed."""
_STREET_BYTES = 2_500_000


@dataclass(frozen=True)
class ReportMap:
    box: str
    dot: float
    units_a_distance: float
    points: dict[str, tuple[float, float]]
    routes: list[str]
    """Each route's path, with a subpath for each leg."""
    middles: list[list[tuple[float, float, float]]]
    """For each route and leg, the point halfway along it, and its heading there in degrees."""
    streets: dict[str, str]
    line_scale = 1 / _STEPS_A_UNIT


def report_map(flat: FlatMap) -> ReportMap:
    sides = flat.high - flat.low
    scale = _SIZE / (sides.max() or 1)

    def on_canvas(points: Any) -> Any:
        return (points - (flat.low[0], flat.high[1])) * (scale, -scale)

    streets, room = {}, _STREET_BYTES
    for kind, lines in flat.streets.items():
        path = "".join(_subpath(on_canvas(line), coarseness=4) for line in lines)
        if (room := room - len(path)) < 0:
            break
        streets[kind] = path
    legs = [[on_canvas(leg) for leg in route] for route in flat.legs]
    points = on_canvas(np.array(list(flat.places.values()))).round(2).tolist()
    return ReportMap(
        box=f"{-_MARGIN} {-_MARGIN} {sides[0] * scale + 2 * _MARGIN:.0f} {sides[1] * scale + 2 * _MARGIN:.0f}",
        dot=round(min(max(60 / math.sqrt(len(points)), 1.5), 8), 1),
        units_a_distance=scale,
        points={name: (x, y) for name, (x, y) in zip(flat.places, points, strict=True)},
        routes=["".join(map(_subpath, route)) for route in legs],
        middles=[[_middle(leg) for leg in route] for route in legs],
        streets=dict(reversed(streets.items())),
    )


def _subpath(points: Any, coarseness: int = 1) -> str:
    steps = np.rint(points * _STEPS_A_UNIT / coarseness).astype(int) * coarseness
    moves = (steps[1:] - steps[:-1]).tolist()
    text = " ".join(f"{x} {y}" for x, y in moves if x or y).replace(" -", "-")
    return f"M{steps[0, 0]} {steps[0, 1]}l{text}" if text else ""


def _middle(points: Any) -> tuple[float, float, float]:
    moves = points[1:] - points[:-1]
    if not moves.any():
        return round(points[0, 0], 1), round(points[0, 1], 1), 0
    along = np.hypot(*moves.T).cumsum()
    index = int(np.searchsorted(along, along[-1] / 2))
    east, south = moves[index]
    x, y = points[index + 1] - moves[index] * (along[index] - along[-1] / 2) / math.hypot(east, south)
    return round(x, 1), round(y, 1), round(math.degrees(math.atan2(south, east)))
