"""Writing instances and plans. A file is rendered whole in memory, then put in place atomically."""

from __future__ import annotations

import os
from importlib import import_module
from pathlib import Path

from .._base import atomic
from .._base.errors import InputError, located
from .._base.formats import Target
from .._model import vroom
from .._model.instance import Instance, found_stops_of
from .._plan.records import Plan
from .plot import require_plottable
from .vroom_json import require_expressible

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
    vroom.SUFFIX: ("vroom_json", "render"),
}


def _suffix_of(path: str | os.PathLike[str]) -> str:
    return vroom.SUFFIX if os.fspath(path).lower().endswith(vroom.SUFFIX) else Path(path).suffix.lower()


def check_output(path: str | os.PathLike[str], instance: Instance | None, suffix: str | None = None) -> None:
    """Refuses now what `write_plan` would refuse after the search."""
    with located(os.fspath(path)):
        _check_format(suffix or _suffix_of(path), instance)
    atomic.check_writable(path)


def _check_format(suffix: str, instance: Instance | None) -> None:
    if suffix not in _FORMATS:
        raise InputError(f"a plan is written as {', '.join(_FORMATS)}, not as {suffix or 'a file with no extension'}")
    if instance is None and suffix != ".json":
        raise InputError("this plan has no instance yet; write check(instance, plan) instead")
    if instance and suffix == ".geojson" and any(stop.lat is None for stop in found_stops_of(instance)):
        raise InputError("GeoJSON needs lat and lon for every stop")
    if instance and suffix in (".png", ".svg"):
        require_plottable(instance)
    if instance and suffix == vroom.SUFFIX:
        require_expressible(instance)


def rendered(plan: Plan, suffix: str) -> bytes:
    _check_format(suffix, plan.instance)
    content = _rendered(plan, suffix)
    return content.encode() if isinstance(content, str) else content


def write_plan(plan: Plan, target: Target, format_name: str | None = None) -> None:
    suffix = format_name and "." + str(format_name).lower().lstrip(".")
    if not isinstance(target, str | os.PathLike):
        name = getattr(target, "name", None)
        suffix = suffix or (_suffix_of(name) if isinstance(name, str) else "") or ".json"
        _check_format(suffix, plan.instance)
        atomic.write_to(target, _rendered(plan, suffix), is_text=suffix not in (".xlsx", ".png"))
        return
    check_output(target, plan.instance, suffix)
    content = _rendered(plan, suffix := suffix or _suffix_of(target))
    if suffix in (".csv", ".xlsx"):
        from .edits import keep_edits

        keep_edits(target)
    atomic.write(target, content)


def _rendered(plan: Plan, suffix: str) -> str | bytes:
    module, function = _FORMATS[suffix]
    content: str | bytes = getattr(import_module(f".{module}", __name__), function)(plan)
    return content
