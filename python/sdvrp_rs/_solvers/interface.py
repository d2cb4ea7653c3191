"""All that the service may use of this package. It is apart from `__init__`, so that other callers load less."""

from .cluster import cancellation_test, explained
from .run import RouteWatcher, Run
from .solve import solve, vet_search

__all__ = ["RouteWatcher", "Run", "cancellation_test", "explained", "solve", "vet_search"]
