"""Writing instances and plans. A file is rendered whole in memory, then put in place atomically."""

from __future__ import annotations

import os
from importlib import import_module
from pathlib import Path

from .._base import atomic
from .._base.errors import InputError, located
from .._model.instance import Instance, stops_of
from .._plan.records import Plan
from .plot import require_plottable

# By extension: the module and function that render it.
_FORMATS = {
    ".json": ("plan_json", "plan_json"),
    ".sol": ("sol", "render"),
    ".csv": ("stop_list", "render_csv"),
    ".xlsx": ("stop_list", "render_xlsx"),
    ".html": ("report", "render"),
    ".geojson": ("geojson", "render"),
    ".png": ("plot", "render_png"),
    ".svg": ("plot", "render_svg"),
}


def check_output(path: str | os.PathLike[str], instance: Instance | None) -> None:
    """Refuses now what `write_plan` would refuse after the search."""
    suffix = Path(path).suffix.lower()
    with located(os.fspath(path)):
        if suffix not in _FORMATS:
            raise InputError(
                f"a plan is written as {', '.join(_FORMATS)}, not as {suffix or 'a file with no extension'}"
            )
        if instance is None and suffix != ".json":
            raise InputError("this plan has no instance yet; write check(instance, plan) instead")
        if instance and suffix == ".geojson" and any(stop.lat is None for stop in stops_of(instance)):
            raise InputError("GeoJSON needs lat and lon for every stop")
        if instance and suffix in (".png", ".svg"):
            require_plottable(instance)
    atomic.check_writable(path)


def write_plan(plan: Plan, path: str | os.PathLike[str]) -> None:
    check_output(path, plan.instance)
    module, function = _FORMATS[Path(path).suffix.lower()]
    content = getattr(import_module(f".{module}", __name__), function)(plan)
    if module == "stop_list":
        from .edits import keep_edits

        keep_edits(path)
    atomic.write(path, content)
