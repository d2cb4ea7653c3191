"""The route map through Matplotlib, without pyplot's global state."""

from __future__ import annotations

import io
import warnings
from typing import TYPE_CHECKING, Any

from .._plan.records import Plan
from .._text import counted, printable
from . import require_plottable, view

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def figure(plan: Plan) -> Figure:
    instance, tours = view.instance_of(plan), view.tours_of(plan)
    require_plottable(instance)
    from matplotlib.figure import Figure

    places = view.flat_places(instance) or {}
    drawing = Figure(figsize=(9, 8), layout="constrained")
    axes, size = drawing.subplots(), 4 if len(places) < 300 else 1.5
    for tour in tours:
        xs, ys = zip(*(places[stop.id] for stop in tour.path), strict=True)
        axes.plot(xs, ys, "-o", color=tour.colour, linewidth=size / 3, markersize=size)
    marks: list[tuple[str, list[str], dict[str, Any]]] = [
        ("split", list(view.splits_of(tours)), {"marker": "D", "facecolors": "none", "edgecolors": "black"}),
        ("unserved", [entry.customer for entry in plan.unserved], {"marker": "x", "color": "#c1272d"}),
        ("skipped", [entry.customer for entry in plan.skipped], {"marker": ".", "color": "grey"}),
        ("depot", [depot.id for depot in instance.depots], {"marker": "s", "color": "black"}),
    ]
    for name, ids, style in marks:
        if ids:
            axes.scatter(
                [places[i][0] for i in ids], [places[i][1] for i in ids], s=20 * size, label=name, zorder=3, **style
            )
    title = f"{printable(instance.name) or 'Plan'}: {counted(len(tours), 'route')}, cost {plan.cost.total:,.2f}"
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
