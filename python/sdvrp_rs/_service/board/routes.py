"""The board's routes. A change names the revision that it was made on, and is refused unless that is the latest."""

from __future__ import annotations

import re
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Query, Request, Response

from .. import schemas
from ..api import response_of
from ..schemas import FormatQuery, parsed, taking_form
from ..state import Service, Shared
from . import tasks
from .records import Amending, Change, Editing, Linking, Screen, Searching, Text

router = APIRouter(prefix="/api/days", responses=schemas.REFUSALS, tags=["board"])
_A_FILE = {"requestBody": {"content": {"application/octet-stream": {"schema": {"type": "string", "format": "binary"}}}}}


def _file_name(name: str) -> str:
    """It is only ever shown, and never opened."""
    return re.split(r"[/\\]", name)[-1] or "orders"


async def _shown(service: Service, day: str, screen: Screen | None) -> dict[str, Any]:
    status, content = await service.days.shown(day)
    drawn: dict[str, Any] = (await service.helpers.run(tasks.show, content, screen)).content
    return status | drawn


@router.get("")
async def list_days(service: Shared) -> Any:
    """The one that was changed last comes first."""
    return await service.days.latest()


@router.post("", status_code=201, openapi_extra=_A_FILE)
async def open_file(service: Shared, request: Request, name: Text = "orders") -> Any:
    """Starts a day from the file in the body. A file that cannot be read is kept too, so that it can be set right."""
    async with service.admitted(request, is_brief=True) as body:
        return {"id": await service.days.create((_file_name(name), body))}


@router.post("/examples/{kind}", status_code=201)
async def open_example(service: Shared, kind: Literal["pharmacy", "parcel-hub", "wholesaler"]) -> Any:
    """Starts a day from one of the example workbooks."""
    return {"id": await service.days.create((f"{kind}.xlsx", (await service.helpers.run(tasks.example, kind)).content))}


@router.get("/{day}")
async def show_day(service: Shared, request: Request, day: str, screen: Screen | None = None) -> Any:
    """Its revision and state, and one of its screens as HTML."""
    async with service.admitted(request, is_brief=True):
        return await _shown(service, day, screen)


@router.delete("/{day}", status_code=204, response_model=None)
async def delete_day(service: Shared, day: str) -> None:
    """With its versions, links and reports."""
    await service.searches.stop(day)
    await service.days.delete(day)


@router.put("/{day}/file", openapi_extra=_A_FILE)
async def replace_file(service: Shared, request: Request, day: str, revision: int, name: Text = "orders") -> Any:
    """Keeps what was typed into the forms, and any plan."""
    async with service.admitted(request, is_brief=True) as body:
        head = (await service.days.head(day, revision))._replace(file_name=_file_name(name), content=body)
        version = await service.helpers.run(tasks.amend, head, [], f"Opened {head.file_name}")
        return await service.days.add(day, revision, version.content, (head.file_name, body))


@router.post("/{day}/amendments", openapi_extra=taking_form(Amending))
async def amend_day(service: Shared, request: Request, day: str) -> Any:
    """Changes how columns are read, the options, the fleet or a stop's place."""
    async with service.admitted(request, is_brief=True) as body:
        given = parsed(Amending, body)
        head = await service.days.head(day, given.revision)
        version = await service.helpers.run(tasks.amend, head, given.entries, "Changed the orders or the fleet")
        return await service.days.add(day, given.revision, version.content)


@router.post("/{day}/edits", openapi_extra=taking_form(Editing))
async def edit_plan(service: Shared, request: Request, day: str) -> Any:
    """Moves or locks a stop, and answers with the parts of the plan's screen that have changed."""
    async with service.admitted(request, is_brief=True) as body:
        given = parsed(Editing, body)
        head = await service.days.head(day, given.revision)
        version, parts = (await service.helpers.run(tasks.edit, head, given)).content
        return await service.days.add(day, given.revision, version) | {"parts": parts}


@router.post("/{day}/history/{step}", status_code=204, response_model=None, openapi_extra=taking_form(Change))
async def step_through_history(
    service: Shared, request: Request, day: str, step: Literal["undo", "redo", "accept", "discard"]
) -> None:
    """The last two are for a proposal."""
    async with service.admitted(request, is_brief=True) as body:
        revision = parsed(Change, body).revision
    if step == "discard":
        await service.days.discard_proposal(day, revision)
    else:
        await service.days.step(day, revision, -1 if step == "undo" else 1)


@router.post("/{day}/search", status_code=202, openapi_extra=taking_form(Searching))
async def start_search(service: Shared, request: Request, day: str) -> Any:
    """It uses all cores, and goes on if the page is closed."""
    async with service.admitted(request) as body:
        given = parsed(Searching, body)
        await service.helpers.run(tasks.vet, await service.days.head(day, given.revision), given)
        await service.searches.begin(day, given)
    return service.searches.progress(day)


@router.get("/{day}/search")
async def follow_search(service: Shared, day: str) -> Any:
    """The cost of the best plan so far, and the ids along each of its routes."""
    return service.searches.progress(day)


@router.post("/{day}/search/stop", status_code=204, response_model=None)
async def stop_search(service: Shared, day: str) -> None:
    """Keeps the best plan so far."""
    await service.searches.stop(day)


@router.get("/{day}/plan", responses=schemas.ANY_FORMAT)
async def export_plan(service: Shared, request: Request, day: str, query: Annotated[FormatQuery, Query()]) -> Response:
    """The plan that stands, and not one that is only proposed."""
    async with service.admitted(request, is_brief=True):
        answer = await service.helpers.run(tasks.export, await service.days.head(day), f".{query.format}")
        return response_of(answer, query.format)


@router.post("/{day}/links", openapi_extra=taking_form(Linking))
async def make_link(service: Shared, request: Request, day: str) -> Any:
    """The key for a driver's page, which is at /driver#KEY."""
    async with service.admitted(request, is_brief=True) as body:
        return {"key": await service.days.link(day, parsed(Linking, body).vehicle)}


@router.delete("/{day}/links", status_code=204, response_model=None)
async def withdraw_link(service: Shared, day: str, vehicle: Text) -> None:
    """The driver's reports are kept."""
    await service.days.withdraw_link(day, vehicle)
