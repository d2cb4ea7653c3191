"""The route map through Matplotlib, without pyplot's global state."""

from __future__ import annotations

import io
import math
import warnings
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

import numpy as np

from .._base.day_names import day_label
from .._base.errors import InputError
from .._base.text import counted, printable
from .._model.instance import Instance, found_stops_of
from .._plan.records import Plan
from . import view
from .geography import CREDIT, FlatMap, flat_map

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_INCHES_A_DAY = 4.5
_STREET_STYLES = {
    "main": ("#c4cad1", 1.2),
    "river": ("#b5d5ee", 2),
    "street": ("#d8dde2", 0.6),
    "lane": ("#e8ebee", 0.4),
}


def require_plottable(instance: Instance) -> None:
    if any(stop.lat is None and stop.x is None for stop in found_stops_of(instance)):
        raise InputError("a plot needs coordinates for every stop; the .html report works without them")
    if not find_spec("matplotlib"):
        raise InputError("plots need Matplotlib: install the 'plot' extra, or run pip install matplotlib")


def figure(plan: Plan) -> Figure:
    """One map, or one for each day."""
    instance, routes = view.instance_of(plan), view.routes_of(plan)
    require_plottable(instance)
    from matplotlib.figure import Figure

    flat = flat_map(instance, routes)
    assert flat
    title = f"{printable(instance.name) or 'Plan'}: {counted(len(routes), 'route')}, cost {plan.cost.total:,.2f}"
    if not plan.days:
        drawing = Figure(figsize=(9, 8), layout="constrained")
        axes = _draw(drawing.subplots(), plan, routes, flat, None)
        axes.set_title(title, parse_math=False)
        if instance.depots[0].lat is not None:
            axes.set(xlabel="km east of the first depot", ylabel="km north of the first depot")
        return drawing
    columns = math.ceil(math.sqrt(len(plan.days)))
    rows = math.ceil(len(plan.days) / columns)
    drawing = Figure(figsize=(_INCHES_A_DAY * columns, _INCHES_A_DAY * rows), layout="constrained")
    drawing.suptitle(title, parse_math=False)
    for position, day in enumerate(plan.days, 1):
        axes = _draw(drawing.add_subplot(rows, columns, position), plan, routes, flat, day)
        axes.set_title(printable(day_label(day)), parse_math=False)
        axes.update_datalim([flat.low, flat.high])
    return drawing


def _draw(axes: Axes, plan: Plan, routes: list[view.RouteView], flat: FlatMap, day: str | None) -> Axes:
    from matplotlib.collections import LineCollection

    instance, places = view.instance_of(plan), flat.places
    size = 4 if len(places) < 300 else 1.5
    for kind, lines in flat.streets.items():
        colour, width = _STREET_STYLES[kind]
        axes.add_collection(LineCollection(lines, colors=colour, linewidths=width, zorder=0), autolim=False)
    for route, legs in zip(routes, flat.legs, strict=True):
        if route.day != day:
            continue
        if instance._roads:
            axes.plot(*np.vstack(legs).T, color=route.colour, linewidth=size / 3)
        stops = np.array([places[stop.id] for stop in route.path if stop.id in places])
        line = "o" if instance._roads else "-o"
        axes.plot(*stops.T, line, color=route.colour, linewidth=size / 3, markersize=size)
    if instance._roads:
        axes.text(0.99, 0.01, CREDIT, transform=axes.transAxes, ha="right", fontsize=8)
    splits = [name for name, shares in view.splits_of(routes).items() if view.is_split_on(day, shares)]
    marks: list[tuple[str, list[str], dict[str, Any]]] = [
        ("split", splits, {"marker": "D", "facecolors": "none", "edgecolors": "black"}),
        ("unserved", [entry.customer for entry in plan.unserved], {"marker": "x", "color": "#c1272d"}),
        ("skipped", [entry.customer for entry in plan.skipped], {"marker": ".", "color": "grey"}),
        ("depot", [depot.id for depot in instance.depots], {"marker": "s", "color": "black"}),
    ]
    for name, ids, style in marks:
        if points := [places[stop] for stop in ids if stop in places]:
            east, north = np.array(points).T
            axes.scatter(east, north, s=20 * size, label=name, zorder=3, **style)
    axes.set_aspect("equal", adjustable="datalim")
    axes.legend(loc="upper right")
    return axes


def _render(plan: Plan, extension: str) -> bytes:
    stream = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure(plan).savefig(stream, format=extension, dpi=130)
    return stream.getvalue()


def render_png(plan: Plan) -> bytes:
    return _render(plan, "png")


def render_svg(plan: Plan) -> bytes:
    return _render(plan, "svg")
