"""What Prometheus is told. docs/operating.md lists the names."""

from __future__ import annotations

from collections.abc import Callable

from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram, ProcessCollector
from prometheus_client.exposition import choose_encoder

_SECONDS = (0.01, 0.05, 0.25, 1, 2.5, 10, 30, 60, 300, 1200, 3600)
"""A request takes from a moment to an hour."""


class Metrics:
    def __init__(self) -> None:
        self._registry = registry = CollectorRegistry()
        ProcessCollector(registry=registry)
        self._requests = Counter(
            "sdvrp_requests_total", "Requests that have ended.", ["method", "route", "status"], registry=registry
        )
        self._seconds = Histogram(
            "sdvrp_request_duration_seconds", "How long they took.", ["route"], buckets=_SECONDS, registry=registry
        )
        self._jobs = Counter("sdvrp_jobs_ended_total", "Jobs that have ended.", ["state"], registry=registry)

    def count_request(self, method: str, route: str, status: int, seconds: float) -> None:
        self._requests.labels(method, route, status).inc()
        self._seconds.labels(route).observe(seconds)

    def count_job(self, state: str) -> None:
        self._jobs.labels(state).inc()

    def watch(self, name: str, meaning: str, value: Callable[[], float]) -> None:
        Gauge(name, meaning, registry=self._registry).set_function(value)

    def exposition(self, accept: str) -> tuple[bytes, str]:
        """In the format that an Accept header asks for, with its media type."""
        encode, media_type = choose_encoder(accept)
        return encode(self._registry), media_type
