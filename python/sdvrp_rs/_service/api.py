"""The routes for programs: solving, checking, planning again, jobs, and VROOM's."""

from __future__ import annotations

import json
from typing import Annotated, Any

from fastapi import APIRouter, Query, Request, Response

from . import schemas, tasks
from .schemas import CheckQuery, FormatQuery, Job, SearchQuery, giving, taking
from .state import Service, Shared, while_connected
from .tasks import Answer

router = APIRouter(responses=schemas.REFUSALS)
SearchLimits = Annotated[SearchQuery, Query()]
_MAX_WARNING_BYTES = 3000
"""Proxies refuse an answer whose headers take more than about 4 kB."""


def response_of(answer: Answer, format_name: str = "json") -> Response:
    """Any format but JSON is a download, so that no page made of a user's text runs under the server's origin."""
    warnings, headers = [message[:500] for message in answer.warnings], {}
    while len(json.dumps(warnings)) > _MAX_WARNING_BYTES:
        warnings[-2:] = ["and more"]
    if warnings:
        headers["Sdvrp-Warnings"] = json.dumps(warnings)
    if format_name != "json":
        headers["Content-Disposition"] = f'attachment; filename="plan.{format_name}"'
    return Response(answer.content, headers=headers, media_type=schemas.MEDIA_TYPES[format_name])


async def _planned(service: Service, request: Request, kind: str, query: SearchQuery) -> Response:
    search = query.search()

    async def work(body: bytes) -> Answer:
        if not service.searchers.has_room_for(search.threads):
            # Bad input should not have to wait for its turn.
            await service.helpers.run(tasks.vet, body, kind)
        return await service.search_for_a_caller(body, kind, search)

    async with service.admitted(request) as body:
        return response_of(await while_connected(request, work(body)))


@router.post("/api/solve", openapi_extra=taking(schemas.INSTANCE), responses=giving(schemas.PLAN))
async def solve(service: Shared, request: Request, query: SearchLimits) -> Response:
    """Answers with the plan when the search is done. Hanging up stops it."""
    return await _planned(service, request, "solve", query)


@router.post("/api/replan", openapi_extra=taking(schemas.REPLAN), responses=giving(schemas.PLAN))
async def replan(service: Shared, request: Request, query: SearchLimits) -> Response:
    """Goes on from an earlier plan, for the instance as it is now."""
    return await _planned(service, request, "replan", query)


@router.post("/api/check", openapi_extra=taking(schemas.CHECK), responses=schemas.ANY_FORMAT)
async def check(service: Shared, request: Request, query: Annotated[CheckQuery, Query()]) -> Response:
    """Prices a plan afresh, and lists the rules that it breaks."""
    async with service.admitted(request, is_brief=True) as body:
        work = service.helpers.run(tasks.check, body, query.retime, f".{query.format}")
        return response_of(await while_connected(request, work), query.format)


_VROOM: dict[str, Any] = {"openapi_extra": taking(schemas.VROOM_PROBLEM), "responses": giving(schemas.VROOM_ANSWER)}


@router.post("/vroom", **_VROOM)
@router.post("/vroom/", include_in_schema=False)
@router.post("/vroom/optimization", **_VROOM)
# From its version 2.4, the client of openrouteservice adds /vroom/v0 to its base_url.
@router.post("/vroom/vroom/v0", include_in_schema=False)
@router.post("/vroom/v0", include_in_schema=False)
async def vroom(service: Shared, request: Request, query: SearchLimits) -> Response:
    """VROOM's JSON in and out, with the statuses of vroom-express."""
    return await _planned(service, request, "vroom", query)


@router.post(
    "/api/jobs",
    status_code=202,
    response_model=Job,
    openapi_extra=taking({"anyOf": [schemas.INSTANCE, schemas.REPLAN, schemas.VROOM_PROBLEM]}),
)
async def submit_job(service: Shared, request: Request, response: Response, query: SearchLimits) -> Any:
    """Takes the body of any route that searches, and answers as soon as the job is checked and stored."""
    search = query.search()
    async with service.admitted(request) as body:
        vetted = await while_connected(request, service.helpers.run(tasks.vet, body, "job"))
        job = await service.jobs.submit(body, search, vetted.warnings)
    response.headers["Location"] = f"/api/jobs/{job}"
    return await service.jobs.status(job)


@router.get("/api/jobs", response_model=list[Job])
async def list_jobs(service: Shared) -> Any:
    """The latest 200, with the newest first."""
    return await service.jobs.latest()


@router.get("/api/jobs/{job}", response_model=Job)
async def follow_job(service: Shared, job: str) -> Any:
    """Its state, and the cost of its best plan so far."""
    return await service.jobs.status(job)


@router.post("/api/jobs/{job}/stop", response_model=Job)
async def stop_job(service: Shared, job: str) -> Any:
    """Ends the search, and keeps its best plan as the result."""
    await service.jobs.stop(job)
    return await service.jobs.status(job)


@router.get("/api/jobs/{job}/result", responses=schemas.ANY_FORMAT)
async def fetch_result(service: Shared, request: Request, job: str, query: Annotated[FormatQuery, Query()]) -> Response:
    """The plan of a job that is done or stopped."""
    async with service.admitted(request, is_brief=True):
        body, result = await service.jobs.result(job)
        if query.format == "json":
            return response_of(Answer(result, []))
        work = service.helpers.run(tasks.export, body, result, f".{query.format}")
        return response_of(await while_connected(request, work), query.format)


@router.delete("/api/jobs/{job}", status_code=204, response_model=None)
async def delete_job(service: Shared, job: str) -> None:
    """Ends it if need be, and forgets it."""
    await service.jobs.delete(job)
