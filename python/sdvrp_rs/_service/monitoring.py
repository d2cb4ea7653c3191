"""The routes for load balancers and for Prometheus."""

from __future__ import annotations

from fastapi import APIRouter, Request, Response

from .._core import __version__
from .state import Shared

HEALTH_PATHS = ("/health", "/vroom/health")
router = APIRouter()


@router.get(HEALTH_PATHS[0], openapi_extra={"security": []})
@router.head(HEALTH_PATHS[0], include_in_schema=False)
@router.api_route(HEALTH_PATHS[1], methods=["GET", "HEAD"], include_in_schema=False)
async def health() -> dict[str, str]:
    """Needs no token."""
    return {"status": "ok", "version": __version__}


@router.get("/metrics", response_class=Response, responses={200: {"content": {"text/plain": {}}}})
async def metrics(service: Shared, request: Request) -> Response:
    """Counts of requests, jobs and cores, in the text format of Prometheus."""
    content, media_type = service.metrics.exposition(request.headers.get("accept", ""))
    return Response(content, headers={"Content-Type": media_type})
