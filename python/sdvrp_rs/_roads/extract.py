"""An OpenStreetMap extract, routed in this process by osrm-bindings."""

from __future__ import annotations

import hashlib
import os
import platform
import re
import shutil
import subprocess
import sys
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from .._base.errors import quote
from .._base.findings import Remedy
from .._base.progress_bar import progress_bar
from . import cache
from .router import Point, RoadsError, Table

BUILT_IN_PROFILES = ("car", "bicycle", "foot")
_CELLS_A_REQUEST = 2_000_000
"""OSRM's answer takes some hundred bytes a cell, and Ctrl-C has to wait for it."""
_FULL_DISK_BYTES = 10_000_000


class Extract:
    def __init__(self, path: str) -> None:
        self.path = Path(path).absolute()
        try:
            with self.path.open("rb") as file:
                head = file.read(2000)
        except (OSError, ValueError) as error:
            raise RoadsError(f"{path}: cannot read it: {getattr(error, 'strerror', None) or error}") from None
        if b"OSMHeader" not in head[:20] and not re.search(rb"<osm[\s>]", head):
            raise RoadsError(f"{path}: it is not an OpenStreetMap extract, as .osm.pbf or .osm")
        self.format = "pbf" if b"OSMHeader" in head[:20] else "osm"
        if not all(find_spec(module) for module in ("osrm", "osmium", "platformdirs")):
            raise RoadsError(
                "roads from an extract need the 'roads' extra: install the package again with [roads] after its name"
                + "".join(f", {need}" for need in _unmet_needs())
                + "; your own OSRM server, as ",
                Remedy("roads", "http://HOST:PORT"),
                ", needs neither",
            )

    @cached_property
    def digest(self) -> str:
        return _digest([self.path])

    def router(self, profile: str) -> ExtractRouter:
        """`profile` is a built-in one, or the path of the user's own."""
        script = _package() / "share" / "profiles" / f"{profile}.lua" if profile in BUILT_IN_PROFILES else Path(profile)
        if not script.is_file():
            raise RoadsError(f"there is no profile file {quote(profile)}")
        scripts = [script, *sorted(script.parent.glob("lib/*.lua"))]
        key = f"graph-{self.digest}-{_digest(scripts)}-{version('osrm-bindings')}"
        graph = cache.entry(key, lambda folder: self._build(_in_ascii(script.absolute().parent) / script.name, folder))
        return ExtractRouter(_in_ascii(graph) / "map.osrm")

    def _build(self, script: Path, folder: Path) -> None:
        source, suffix = self.path, {"pbf": ".osm.pbf", "osm": ".osm"}[self.format]
        if not source.name.endswith(suffix) or (sys.platform == "win32" and not str(source).isascii()):
            # OSRM tells the format by the name. Its tools run in `folder`.
            shutil.copyfile(source, folder.parent / f"source{suffix}")
            source = Path("..", f"source{suffix}")
        steps = {
            "extract": ["--profile", str(script), "--output", "map.osrm", str(source)],
            "partition": ["map.osrm"],
            "customize": ["map.osrm"],
        }
        with progress_bar(f"Preparing {script.stem} roads from {self.path.name}, once", len(steps)) as advance:
            for tool, arguments in steps.items():
                if cause := _run(tool, arguments, folder):
                    if shutil.disk_usage(folder).free < _FULL_DISK_BYTES or "No space" in cause:
                        raise OSError(0, "the disk is full")
                    raise RoadsError(
                        f"{self.path.name}: OSRM could not prepare it with {script.name}; "
                        f"it may be cut short, damaged or without roads ({cause})"
                    )
                advance()


def _unmet_needs() -> Iterator[str]:
    """OSRM's wheels exist only for these."""
    if sys.version_info < (3, 12):
        yield "with Python 3.12 or later"
    if (mac := platform.mac_ver()[0]) and int(mac.partition(".")[0]) < 15:
        yield "on macOS 15 or later"


def _package() -> Path:
    import osrm

    return _in_ascii(Path(osrm.__file__).parent.parent) / "osrm"


def _in_ascii(folder: Path) -> Path:
    """On Windows, OSRM cannot open a path with other letters, such as a user's name. A folder's short name has none."""
    if sys.platform == "win32" and not str(folder).isascii():
        import ctypes

        short = ctypes.create_unicode_buffer(32_768)
        if ctypes.windll.kernel32.GetShortPathNameW(str(folder), short, len(short)):
            return Path(short.value)
    return folder


def _digest(paths: Iterable[Path]) -> str:
    digest = hashlib.sha256()
    for path in paths:
        with path.open("rb") as file:
            while chunk := file.read(1 << 22):
                digest.update(chunk)
    return digest.hexdigest()[:20]


def _run(tool: str, arguments: list[str], folder: Path) -> str | None:
    """Why the tool failed, if it did. It runs directly, so that Ctrl-C ends it."""
    environment = os.environ | {
        # The user's own profile may use OSRM's library. On Windows, the tools' DLLs are beside the package.
        "LUA_PATH": f"{_package() / 'share' / 'profiles' / '?.lua'};{os.environ.get('LUA_PATH', ';')}",
        "PATH": f"{_package().parent / 'osrm_bindings.libs'}{os.pathsep}{os.environ.get('PATH', '')}",
    }
    command = [str(_package() / "bin" / f"osrm-{tool}"), "--verbosity", "ERROR", *arguments]
    run = subprocess.run(command, cwd=folder, env=environment, capture_output=True, check=False)
    lines = re.sub(r"\x1b\[\d*m|\[[^\]\n]*\] ?", "", (run.stdout + run.stderr).decode(errors="replace")).split("\n")
    said = [line.strip() for line in lines if line.strip()]
    return (said[-1][:200] if said else f"osrm-{tool} ended with status {run.returncode}") if run.returncode else None


class ExtractRouter:
    def __init__(self, graph: Path) -> None:
        import osrm

        self._osrm: Any = osrm
        try:
            self._engine = self._osrm.OSRM(storage_config=str(graph), algorithm="MLD", use_shared_memory=False)
        except RuntimeError as error:
            remedy = f"delete {graph.parent}"
            if sys.platform == "win32" and not str(graph).isascii():
                remedy = "set SDVRP_CACHE to a folder whose path has only the letters A to Z"
            raise RoadsError(f"the cached roads cannot be opened; {remedy} ({error})") from None

    def table(self, points: Sequence[Point]) -> Table:
        return self.part_of_table(points, range(len(points)), range(len(points)))

    def part_of_table(self, points: Sequence[Point], rows: Sequence[int], columns: Sequence[int]) -> Table:
        """From some of the points to some. Its snaps are those of the rows."""
        (metres, seconds), snaps = np.empty((2, len(rows), len(columns))), []
        step = _CELLS_A_REQUEST // len(columns)
        for start in range(0, len(rows), step):
            request = self._osrm.TableParameters(
                coordinates=list(points),
                sources=list(rows[start : start + step]),
                destinations=list(columns),
                annotations=["distance", "duration"],
                generate_hints=False,
            )
            try:
                answer = self._engine.Table(request)
            except RuntimeError as error:
                raise RoadsError(f"OSRM found no roads for these stops ({error})") from None
            for matrix, name in ((metres, "distances"), (seconds, "durations")):
                matrix[start : start + step] = np.array([list(row) for row in answer[name]], dtype=float)
            snaps += [(waypoint["distance"], *waypoint["location"]) for waypoint in answer["sources"]]
        return Table.of(metres, seconds, [snap[0] for snap in snaps], [(lon, lat) for _, lon, lat in snaps])

    def nearest_km(self, point: Point) -> float:
        answer = self._engine.Nearest(self._osrm.NearestParameters(coordinates=[point]))
        return float(answer["waypoints"][0]["distance"]) / 1000

    def line(self, origin: Point, target: Point) -> list[Point] | None:
        request = self._osrm.RouteParameters(coordinates=[origin, target], overview="full", geometries="geojson")
        try:
            answer = self._engine.Route(request)
        except RuntimeError:
            return None
        return [(point[0], point[1]) for point in answer["routes"][0]["geometry"]["coordinates"]]
