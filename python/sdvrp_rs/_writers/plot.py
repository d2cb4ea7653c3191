"""The route map through Matplotlib, without pyplot's global state."""

from __future__ import annotations

import io
import warnings
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

import numpy as np

from .._base.errors import InputError
from .._base.text import counted, printable
from .._model.instance import Instance, stops_of
from .._plan.records import Plan
from . import view
from .geography import CREDIT, flat_map

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_STREET_STYLES = {
    "main": ("#c4cad1", 1.2),
    "river": ("#b5d5ee", 2),
    "street": ("#d8dde2", 0.6),
    "lane": ("#e8ebee", 0.4),
}


def require_plottable(instance: Instance) -> None:
    if any(stop.lat is None and stop.x is None for stop in stops_of(instance)):
        raise InputError("a plot needs coordinates for every stop; the .html report works without them")
    if not find_spec("matplotlib"):
        raise InputError("plots need Matplotlib: install the 'plot' extra, or run pip install matplotlib")


def figure(plan: Plan) -> Figure:
    instance, routes = view.instance_of(plan), view.routes_of(plan)
    require_plottable(instance)
    from matplotlib.collections import LineCollection
    from matplotlib.figure import Figure

    flat = flat_map(instance, routes)
    assert flat
    places, drawing = flat.places, Figure(figsize=(9, 8), layout="constrained")
    axes, size = drawing.subplots(), 4 if len(places) < 300 else 1.5
    for kind, lines in flat.streets.items():
        colour, width = _STREET_STYLES[kind]
        axes.add_collection(LineCollection(lines, colors=colour, linewidths=width, zorder=0), autolim=False)
    for route, legs in zip(routes, flat.legs, strict=True):
        if instance._roads:
            axes.plot(*np.vstack(legs).T, color=route.colour, linewidth=size / 3)
        stops, line = np.array([places[stop.id] for stop in route.path]), "o" if instance._roads else "-o"
        axes.plot(*stops.T, line, color=route.colour, linewidth=size / 3, markersize=size)
    if instance._roads:
        axes.text(0.99, 0.01, CREDIT, transform=axes.transAxes, ha="right", fontsize=8)
    marks: list[tuple[str, list[str], dict[str, Any]]] = [
        ("split", list(view.splits_of(routes)), {"marker": "D", "facecolors": "none", "edgecolors": "black"}),
        ("unserved", [entry.customer for entry in plan.unserved], {"marker": "x", "color": "#c1272d"}),
        ("skipped", [entry.customer for entry in plan.skipped], {"marker": ".", "color": "grey"}),
        ("depot", [depot.id for depot in instance.depots], {"marker": "s", "color": "black"}),
    ]
    for name, ids, style in marks:
        if ids:
            axes.scatter(
                [places[i][0] for i in ids], [places[i][1] for i in ids], s=20 * size, label=name, zorder=3, **style
            )
    title = f"{printable(instance.name) or 'Plan'}: {counted(len(routes), 'route')}, cost {plan.cost.total:,.2f}"
    axes.set_title(title, parse_math=False)
    if instance.depots[0].lat is not None:
        axes.set(xlabel="km east of the first depot", ylabel="km north of the first depot")
    axes.set_aspect("equal", adjustable="datalim")
    axes.legend(loc="upper right")
    return drawing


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
