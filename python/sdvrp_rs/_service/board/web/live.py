"""A day while it runs: its links, its reports, its changes and its end."""

from __future__ import annotations

from typing import Any, Literal

from fastapi import Request, Response

from ... import schemas
from ...api import response_of
from ...schemas import parsed, taking_form
from ...state import Shared
from ..forms import DispatchersReporting, Ending, Linking, Text
from ..records import Call
from ..work import tasks
from .common import board_router, run

router = board_router("/api/days/{day}")
_NO_CONTENT: dict[str, Any] = {"status_code": 204, "response_model": None}


@router.get("/changes")
async def wait_for_a_change(service: Shared, day: str, stamp: Text = "") -> Any:
    """Answers with the day's stamp as soon as that is another than the given one, or else after 20 seconds."""
    return {"stamp": await service.changes.stamp_after(day, stamp)}


@router.post("/links", openapi_extra=taking_form(Linking))
async def make_link(service: Shared, request: Request, day: str) -> Any:
    """The key for a driver's page, which is at /driver#KEY. On a remembered day, it follows them to later ones."""
    async with service.admitted(request, is_brief=True) as body:
        return {"key": await service.links.make(day, parsed(Linking, body).vehicle)}


@router.delete("/links", **_NO_CONTENT)
async def withdraw_link(service: Shared, day: str, vehicle: Text) -> None:
    """By the vehicle, or by its driver's name. Their reports are kept."""
    await service.links.withdraw(day, vehicle)


@router.post("/send", **_NO_CONTENT)
async def send_to_drivers(service: Shared, day: str) -> None:
    """Drivers' own links show the day from now on, once they are done with any earlier one."""
    await service.links.send_day(day)


@router.post("/reports", **_NO_CONTENT, openapi_extra=taking_form(DispatchersReporting))
async def enter_report(service: Shared, request: Request, day: str) -> None:
    """Enters, corrects or withdraws a report for any driver."""
    async with service.admitted(request, is_brief=True) as body:
        given, report = parsed(DispatchersReporting, body), None
        call = Call(given.vehicle, given.customer, given.occurrence)
        if not given.is_withdrawal:
            vetted = await run(service, tasks.vetted_report, await service.days.head(day), call, given)
            report = vetted._replace(is_by_dispatcher=True)
        await service.reports.enter(day, {call: report})


@router.delete("/notices", **_NO_CONTENT)
async def clear_notices(service: Shared, day: str) -> None:
    """Those about reports that came too late to be taken in."""
    await service.reports.clear_notices(day)


@router.post("/end", **_NO_CONTENT, openapi_extra=taking_form(Ending))
async def end_day(service: Shared, request: Request, day: str) -> None:
    """Drivers' links go on to the next day that is sent. Reports are still taken."""
    async with service.admitted(request, is_brief=True) as body:
        given, head = parsed(Ending, body), await service.days.head(day)
        if closing := await run(service, tasks.closing_reports, head, given.unreported):
            await service.reports.enter(day, closing)
        await service.days.set_ended(day, True)


@router.delete("/end", **_NO_CONTENT)
async def reopen_day(service: Shared, day: str) -> None:
    """The reports that ending it has entered stay, until each is withdrawn."""
    await service.days.set_ended(day, False)


@router.get("/actuals", responses={200: {"content": {schemas.MEDIA_TYPES[name]: {} for name in ("xlsx", "csv")}}})
async def export_actuals(
    service: Shared, request: Request, day: str, format: Literal["xlsx", "csv"] = "xlsx"
) -> Response:
    """Planned against actual, for each visit, and in a workbook also for each route."""
    async with service.admitted(request, is_brief=True):
        return response_of(
            await service.helpers.run(tasks.export_actuals, await service.days.head(day), f".{format}"), format
        )
