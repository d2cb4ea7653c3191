"""The user's own OSRM server. Only the address that they gave is asked: no proxy is used, and no redirect followed."""

from __future__ import annotations

import http.client
import json
import re
import time
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import urlsplit

import numpy as np

from .._base.errors import quote
from .._base.progress_bar import progress_bar
from .router import NoRoadNearError, Point, RoadsError, ServerError, Table

TIME_OUT_SECONDS = 15.0
PAUSES_SECONDS = (0.5, 1.5)
"""Before each further try."""
_BLOCK = 100
"""osrm-routed's default limit on a table's side."""
_SLOW_DIVISOR = 4
"""After a time-out, blocks are asked for with a side that is so many times shorter."""
_MAX_ANSWER_BYTES = 50_000_000
_BUSY = (429, 500, 502, 503, 504)
_NEGATIVE_BY_ROUNDING = -5


_Snap = tuple[float, Point]
"""How many metres a point was moved onto a road, and where to."""


class _Block(NamedTuple):
    metres: Any
    seconds: Any
    snaps: list[_Snap]


class _TooBigError(Exception):
    pass


class _TooSlowError(ServerError):
    pass


class Server:
    def __init__(self, address: str) -> None:
        try:
            self._parts = parts = urlsplit(address)
            is_valid = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
        except ValueError:
            is_valid = False
        if not is_valid or parts.query or parts.username or not re.fullmatch(r"[!-~]+", address):
            raise RoadsError("a server's address must be like http://HOST:PORT, with no user name or query")
        self.address = address

    def router(self, profile: str) -> ServerRouter:
        """osrm-routed serves one profile, whatever its name; a proxy in front of several may choose by it."""
        return ServerRouter(self, re.sub("[^A-Za-z0-9]", "", Path(profile).stem) or "car")

    def ask(self, path: str) -> dict[str, Any]:
        for pause in (*PAUSES_SECONDS, None):
            try:
                status, body = self._get(self._parts.path.rstrip("/") + path)
                if status not in _BUSY:
                    break
                failure = f"answers with HTTP status {status}"
            except TimeoutError:
                # The same request would take as long again.
                raise _TooSlowError(str(self.error(f"did not answer within {TIME_OUT_SECONDS:g} s"))) from None
            except OSError as error:
                failure = f"cannot be reached: {error.strerror or error}"
            except http.client.HTTPException:
                failure = "breaks off its answer, or does not speak HTTP"
            if pause is None:
                raise self.error(failure)
            time.sleep(pause)
        try:
            answer = json.loads(body)
        except (ValueError, RecursionError):
            answer = None
        if status in (413, 414) or (isinstance(answer, dict) and answer.get("code") == "TooBig"):
            raise _TooBigError
        if not isinstance(answer, dict) or "code" not in answer:
            raise self.error(f"does not answer like OSRM: HTTP status {status}, {quote(body[:50].decode('latin-1'))}")
        return answer

    def _get(self, path: str) -> tuple[int, bytes]:
        kind = http.client.HTTPSConnection if self._parts.scheme == "https" else http.client.HTTPConnection
        deadline, body = time.monotonic() + TIME_OUT_SECONDS, bytearray()
        with closing(kind(self._parts.hostname or "", self._parts.port, timeout=TIME_OUT_SECONDS)) as connection:
            connection.request("GET", path, headers={"User-Agent": "sdvrp_rs"})
            response = connection.getresponse()
            while chunk := response.read1(1 << 20):
                body += chunk
                if time.monotonic() > deadline:
                    raise TimeoutError
                if len(body) > _MAX_ANSWER_BYTES:
                    raise self.error("sends far more than was asked for")
            return response.status, bytes(body)

    def error(self, failure: str) -> RoadsError:
        return ServerError(f"the OSRM server at {self.address} {failure}")


class ServerRouter:
    def __init__(self, server: Server, profile: str) -> None:
        self._server, self._profile = server, profile

    @contextmanager
    def _answer(self, service: str, points: Sequence[Point], query: str, *allowed: str) -> Iterator[Any]:
        """Any fault in taking the answer apart is the server's."""
        places = ";".join(f"{lon:.6f},{lat:.6f}" for lon, lat in points)
        answer = self._server.ask(f"/{service}/v1/{self._profile}/{places}?generate_hints=false{query}")
        number = re.search(r"coordinate (\d{1,9})", str(answer.get("message")))
        if answer["code"] == "NoSegment" and number and int(number[1]) < len(points):
            raise NoRoadNearError(points[int(number[1])])
        if answer["code"] not in ("Ok", *allowed):
            raise self._server.error(f"refuses: {quote(answer['code'])}, {quote(answer.get('message', ''))}")
        try:
            yield answer
        except (AttributeError, LookupError, TypeError, ValueError, OverflowError):
            raise self._server.error(f"gives a {service} answer that is incomplete or makes no sense") from None

    def table(self, points: Sequence[Point]) -> Table:
        block, was_slow = _BLOCK, False
        while block:
            try:
                return self._in_blocks(points, block)
            except _TooBigError:
                block = min(block, len(points)) // 2
            except _TooSlowError:
                if was_slow:
                    raise
                block, was_slow = max(min(block, len(points)) // _SLOW_DIVISOR, 1), True
        raise self._server.error("refuses even the smallest table as too big")

    def _in_blocks(self, points: Sequence[Point], block: int) -> Table:
        size = len(points)
        spans = [slice(start, start + block) for start in range(0, size, block)]
        if len(spans) == 1:
            metres, seconds, snaps = self._block(points, points)
            return Table.of(metres, seconds, [moved for moved, _ in snaps], [place for _, place in snaps])
        metres, seconds, snaps = np.empty((size, size)), np.empty((size, size)), self._snapped(points, spans)
        places = [place for _, place in snaps]
        with progress_bar(f"Asking {self._server.address}", len(spans) ** 2) as advance:
            for rows, columns in product(spans, spans):
                metres[rows, columns], seconds[rows, columns], _ = self._block(places[rows], places[columns])
                advance()
        return Table.of(metres, seconds, [moved for moved, _ in snaps], places)

    def _snapped(self, points: Sequence[Point], spans: list[slice]) -> list[_Snap]:
        """Each point's place on a road, as one request for them all would give it.

        OSRM moves a point from a small piece of road to the main network, unless all points of the request lie on that
        piece. So each block is asked about with the first point beside it. If even that is moved in some blocks and
        not in others, its place on the main network serves instead.
        """
        answers = [self._block(points[span], points[:1], with_targets=True).snaps for span in spans]
        anchors = [snaps.pop() for snaps in answers]
        if len({place for _, place in anchors}) > 1:
            answers = [self._block(points[span], [max(anchors)[1]]).snaps for span in spans]
        return [snap for snaps in answers for snap in snaps]

    def _block(self, sources: Sequence[Point], targets: Sequence[Point], with_targets: bool = False) -> _Block:
        """Its snaps are those of the sources, and `with_targets` then those of the targets."""
        # OSRM wants at least two points, so a lone one is asked for twice.
        first = 0 if sources == targets and len(sources) > 1 else len(sources)
        ends = (";".join(map(str, side)) for side in (range(len(sources)), range(first, first + len(targets))))
        query = "&annotations=distance,duration&sources={}&destinations={}".format(*ends)
        with self._answer("table", [*sources[:first], *targets], query) as answer:
            shape, asked = (len(sources), len(targets)), [*sources, *(targets if with_targets else ())]
            waypoints = [*answer["sources"], *(answer.get("destinations", [{}]) if with_targets else ())]
            moved = np.nan_to_num(_numbers([each.get("distance") for each in waypoints], (len(asked),))).tolist()
            places = [each.get("location", point) for each, point in zip(waypoints, asked, strict=True)]
            snaps = [(metres, (float(lon), float(lat))) for metres, (lon, lat) in zip(moved, places, strict=True)]
            return _Block(_numbers(answer["distances"], shape), _numbers(answer["durations"], shape), snaps)

    def nearest_km(self, point: Point) -> float:
        with self._answer("nearest", [point], "") as answer:
            return float(answer["waypoints"][0]["distance"]) / 1000

    def line(self, origin: Point, target: Point) -> list[Point] | None:
        try:
            with self._answer("route", [origin, target], "&overview=full&geometries=geojson", "NoRoute") as answer:
                if answer["code"] != "Ok":
                    return None
                line = [(float(lon), float(lat)) for lon, lat in answer["routes"][0]["geometry"]["coordinates"]]
                if not (line and np.all(np.abs(line) <= 180)):
                    raise ValueError
                return line
        except _TooBigError:
            raise self._server.error("refuses a route between two points as too big") from None


def _numbers(values: Any, shape: tuple[int, ...]) -> Any:
    """With NaN for null."""
    numbers = np.array(values, dtype=float)
    if numbers.shape != shape or (numbers < _NEGATIVE_BY_ROUNDING).any() or (numbers > 1e9).any():
        raise ValueError
    return numbers
