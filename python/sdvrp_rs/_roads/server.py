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
from typing import Any
from urllib.parse import urlsplit

import numpy as np

from .._base.errors import quote
from .._base.progress_bar import progress_bar
from .router import Point, RoadsError, Table

TIME_OUT_SECONDS = 15.0
PAUSES_SECONDS = (0.5, 1.5)
"""Before each further try."""
_BLOCK = 100
"""osrm-routed's default limit on a table's side."""
_MAX_ANSWER_BYTES = 50_000_000
_BUSY = (429, 500, 502, 503, 504)
_NEGATIVE_BY_ROUNDING = -5


class _TooBigError(Exception):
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
                failure = f"did not answer within {TIME_OUT_SECONDS:g} s"
            except OSError as error:
                failure = f"cannot be reached: {error.strerror or error}"
            except http.client.HTTPException:
                failure = "breaks off its answer, or does not speak HTTP"
            # A server that is slow twice will be slow a third time.
            if pause is None or (failure.startswith("did not") and pause != PAUSES_SECONDS[0]):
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
        return RoadsError(f"the OSRM server at {self.address} {failure}")


class ServerRouter:
    def __init__(self, server: Server, profile: str) -> None:
        self._server, self._profile = server, profile

    @contextmanager
    def _answer(self, service: str, points: Sequence[Point], query: str, *allowed: str) -> Iterator[Any]:
        """Any fault in taking the answer apart is the server's."""
        places = ";".join(f"{lon:.6f},{lat:.6f}" for lon, lat in points)
        answer = self._server.ask(f"/{service}/v1/{self._profile}/{places}?generate_hints=false{query}")
        if answer["code"] not in ("Ok", *allowed):
            raise self._server.error(f"refuses: {quote(answer['code'])}, {quote(answer.get('message', ''))}")
        try:
            yield answer
        except (LookupError, TypeError, ValueError, OverflowError):
            raise self._server.error(f"gives a {service} answer that is incomplete or makes no sense") from None

    def table(self, points: Sequence[Point]) -> Table:
        block = _BLOCK
        while block:
            try:
                return self._in_blocks(points, block)
            except _TooBigError:
                block = min(block, len(points)) // 2
        raise self._server.error("refuses even the smallest table as too big")

    def _in_blocks(self, points: Sequence[Point], block: int) -> Table:
        size = len(points)
        metres, seconds, snaps = np.empty((size, size)), np.empty((size, size)), np.empty(size)
        spans = [slice(start, start + block) for start in range(0, size, block)]
        with progress_bar(f"Asking {self._server.address}", len(spans) ** 2) as advance:
            for rows, columns in product(spans, spans):
                sources, targets = points[rows], points[columns]
                # OSRM wants at least two points, so a lone one is asked for twice.
                first = 0 if rows == columns and len(sources) > 1 else len(sources)
                ends = (";".join(map(str, side)) for side in (range(len(sources)), range(first, first + len(targets))))
                query = "&annotations=distance,duration&sources={}&destinations={}".format(*ends)
                with self._answer("table", [*sources[:first], *targets], query) as answer:
                    shape = len(sources), len(targets)
                    metres[rows, columns] = _numbers(answer["distances"], shape)
                    seconds[rows, columns] = _numbers(answer["durations"], shape)
                    snaps[rows] = _numbers([point["distance"] for point in answer["sources"]], shape[:1])
                advance()
        return Table.of(metres, seconds, np.nan_to_num(snaps).tolist())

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
