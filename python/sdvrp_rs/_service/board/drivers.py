"""The routes behind a driver's page. They take a link's key in place of the token, and know only that link's route."""

from __future__ import annotations

from typing import Any

from fastapi import APIRouter, Request

from .. import schemas
from ..guard import presented_token
from ..schemas import parsed, taking_form
from ..state import Service, Shared
from . import tasks
from .records import Call, Reporting

PATHS = ("/api/driver", "/api/driver/reports")
router = APIRouter(responses=schemas.REFUSALS, tags=["board"])


async def _page(service: Service, day: str, vehicle: str) -> dict[str, Any]:
    page = await service.helpers.run(tasks.drivers_page, await service.days.head(day), vehicle)
    return {"parts": {"screen": page.content}}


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
        call = Call(vehicle, given.customer, given.occurrence)
        if not given.is_withdrawal:
            report = (await service.helpers.run(tasks.vetted_report, await service.days.head(day), call, given)).content
        await service.days.report(day, call, report)
        return await _page(service, day, vehicle)
