"""The routes behind a driver's page. They take a link's key in place of the token, and know only that link's route."""

from __future__ import annotations

from typing import Any

from fastapi import APIRouter, Request

from .. import schemas
from ..guard import presented_token
from ..schemas import parsed, taking_form
from ..state import Service, Shared
from . import tasks
from .records import Call, Day, Reporting

PATHS = ("/api/driver", "/api/driver/reports")
router = APIRouter(responses=schemas.REFUSALS, tags=["board"])


async def _page(service: Service, day: str, vehicle: str) -> dict[str, Any]:
    page = await service.helpers.run(tasks.drivers_page, await service.days.head(day), vehicle)
    return {"parts": {"screen": page.content}}


def _call_meant(day: Day, vehicle: str, given: Reporting) -> Call:
    """Unless it says which visit it is about, a report goes past each try that the plan repeats."""
    call = Call(vehicle, given.customer, given.occurrence)
    while "occurrence" not in given.model_fields_set and call in day.reports and day.reports[call].outcome == "retry":
        next_try = call._replace(occurrence=call.occurrence + 1)
        if next_try not in day.version.visits or (given.is_withdrawal and next_try not in day.reports):
            break
        call = next_try
    return call


@router.get(PATHS[0])
async def show_route(service: Shared, request: Request) -> Any:
    """The route of the link whose key is sent as the token."""
    day, vehicle = await service.days.linked(presented_token(request.headers)[-1])
    async with service.admitted(request, is_brief=True):
        return await _page(service, day, vehicle)


@router.post(PATHS[1], openapi_extra=taking_form(Reporting))
async def report_stop(service: Shared, request: Request) -> Any:
    """Says how one of its stops went. The next plan for the rest of the day starts from that."""
    day, vehicle = await service.days.linked(presented_token(request.headers)[-1])
    async with service.admitted(request, is_brief=True) as body:
        given, report = parsed(Reporting, body), None
        head = await service.days.head(day)
        call = _call_meant(head, vehicle, given)
        if not given.is_withdrawal:
            report = (await service.helpers.run(tasks.vetted_report, head, call, given)).content
        await service.days.report(day, call, report)
        return await _page(service, day, vehicle)
