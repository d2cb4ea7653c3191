"""Opening, changing and planning a day. A change names the revision that it was made on, which must be the latest."""

from __future__ import annotations

import datetime as dt
import re
from typing import Annotated, Any, Literal

from fastapi import Query, Request, Response

from ... import schemas
from ...api import response_of
from ...limits import RefusalError
from ...schemas import FormatQuery, parsed, taking_form
from ...state import Service, Shared
from ..forms import Amending, Change, Editing, Entry, Screen, Searching, Text, View
from ..records import File
from ..store.days import Status
from ..work import tasks
from .common import board_router, despite_reports, run, shown

router = board_router("/api/days")
_A_FILE = {"requestBody": {"content": {"application/octet-stream": {"schema": {"type": "string", "format": "binary"}}}}}


def _file_name(name: str) -> str:
    """It is only ever shown, and never opened."""
    return re.split(r"[/\\]", name)[-1] or "orders"


@router.get("")
async def list_days(service: Shared) -> Any:
    """The one that was changed last comes first."""
    return await service.days.latest()


@router.post("", status_code=201, openapi_extra=_A_FILE)
async def open_file(
    service: Shared, request: Request, name: Text = "orders", remember: bool = False, date: dt.date | None = None
) -> Any:
    """Starts a day from the file in the body. A file that cannot be read is kept too, so that it can be set right.

    With `remember`, the day has what the board keeps from day to day, and adds to it. It then needs no file.
    """
    async with service.admitted(request, is_brief=True) as body:
        return {"id": await service.sequence.start((_file_name(name), body), remember, date)}


@router.post("/examples/{kind}", status_code=201)
async def open_example(service: Shared, kind: Literal["pharmacy", "parcel-hub", "wholesaler", "week"]) -> Any:
    """Starts a day from one of the example workbooks. The board remembers nothing of it."""
    file = f"{kind}.xlsx", await run(service, tasks.example, kind)
    return {"id": await service.sequence.start_example(file)}


@router.get("/{day}")
async def show_day(service: Shared, request: Request, day: str, screen: Screen | None = None) -> Any:
    """Its revision and state, and one of its screens as HTML."""
    async with service.admitted(request, is_brief=True):
        return await shown(service, day, View(screen=screen))


@router.post("/{day}/view", openapi_extra=taking_form(View))
async def show_view(service: Shared, request: Request, day: str) -> Any:
    """The same, with only those parts of the screen and layers of the map that the page lacks. It changes nothing."""
    async with service.admitted(request, is_brief=True) as body:
        return await shown(service, day, parsed(View, body))


@router.delete("/{day}", status_code=204, response_model=None)
async def delete_day(service: Shared, day: str) -> None:
    """With its versions, links and reports. The board goes on remembering the customers of one that was planned."""
    await service.searches.stop(day)
    head = await service.days.head(day)
    if head.standing.is_remembered and head.version.plan:
        await service.sequence.memory()
    await service.days.delete(day)


async def _amend(service: Service, day: str, revision: int, entries: list[Entry], file: File | None = None) -> Status:
    head = await service.days.head(day, revision)
    version = await run(service, tasks.amend, head, entries, file)
    is_in_sequence = head.standing.is_remembered or head.standing.week
    before, after = head.version.facts, version.facts
    if is_in_sequence and (after.date is None or (after.date, after.days) != (before.date, before.days)):
        name, content = file or (head.file_name, head.content)
        later = await service.sequence.caught_up(head._replace(file_name=name, content=content, version=version))
        version = later._replace(label=version.label)
    return await service.days.add(day, revision, version, head.reports, file)


@router.put("/{day}/file", openapi_extra=_A_FILE)
async def replace_file(service: Shared, request: Request, day: str, revision: int, name: Text = "orders") -> Any:
    """Keeps what was typed into the forms, any plan, and all that has happened."""
    async with service.admitted(request, is_brief=True) as body:
        if not body:
            raise RefusalError(422, "that file is empty")
        return await despite_reports(lambda: _amend(service, day, revision, [], (_file_name(name), body)))


@router.post("/{day}/amendments", openapi_extra=taking_form(Amending))
async def amend_day(service: Shared, request: Request, day: str) -> Any:
    """Changes orders, customers, the fleet, the options or how columns are read. A refusal names its `entry`."""
    async with service.admitted(request, is_brief=True) as body:
        given = parsed(Amending, body)
        status = await despite_reports(lambda: _amend(service, day, given.revision, given.entries))
        return await shown(service, day, given.view) if given.view else status


@router.post("/{day}/edits", openapi_extra=taking_form(Editing))
async def edit_plan(service: Shared, request: Request, day: str) -> Any:
    """Changes the plan by hand, and answers with the plan's screen."""
    async with service.admitted(request, is_brief=True) as body:
        given = parsed(Editing, body)

        async def edit() -> None:
            head = await service.days.head(day, given.revision)
            await service.days.add(day, given.revision, await run(service, tasks.edit, head, given), head.reports)

        await despite_reports(edit)
        return await shown(service, day, given.view or View(screen="plan"))


@router.post("/{day}/history/{step}", status_code=204, response_model=None, openapi_extra=taking_form(Change))
async def step_through_history(
    service: Shared, request: Request, day: str, step: Literal["undo", "redo", "accept", "discard"]
) -> None:
    """The last two are for a proposal."""
    async with service.admitted(request, is_brief=True) as body:
        revision, steps = parsed(Change, body).revision, -1 if step == "undo" else 1

        async def go_over() -> None:
            head, target = await service.days.head_and_neighbour(day, revision, steps)
            if head.is_handed_out or head.standing.started_days:
                await run(service, tasks.vet_step, head, target)
            await service.days.step(day, revision, steps, head.reports)

        await (service.days.discard_proposal(day, revision) if step == "discard" else despite_reports(go_over))


@router.post("/{day}/search", status_code=202, openapi_extra=taking_form(Searching))
async def start_search(service: Shared, request: Request, day: str) -> Any:
    """It uses all cores, and goes on if the page is closed."""
    async with service.admitted(request) as body:
        given = parsed(Searching, body)
        await run(service, tasks.vet, await service.days.head(day, given.revision), given)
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
