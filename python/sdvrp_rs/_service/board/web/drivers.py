"""The routes behind a driver's page. They take a link's key in place of the token, and know only that link's route."""

from __future__ import annotations

from typing import Any

from fastapi import Request
from pydantic import NaiveDatetime

from ...guard import presented_token
from ...limits import RefusalError
from ...schemas import parsed, taking_form
from ...state import Service, Shared
from ..forms import DriversReporting
from ..records import Call, Day, not_on_route
from ..work import tasks
from .common import board_router, run

PATHS = ("/api/driver", "/api/driver/reports")
router = board_router()


async def _page(service: Service, key: str, clock: NaiveDatetime | None) -> dict[str, Any]:
    day, vehicle = await service.links.linked(key)
    head = await service.days.head(day) if day and vehicle else None
    return {"parts": {"screen": await run(service, tasks.drivers_page, head, vehicle, clock)}}


def _call_meant(day: Day, vehicle: str, given: DriversReporting) -> Call:
    """Unless it says which visit it is about, a report goes past each try that the plan repeats."""
    if "occurrence" in given.model_fields_set:
        return Call(vehicle, given.customer, given.occurrence)
    routes = (route for route in day.version.routes if route.vehicle == vehicle)
    tries = [call for route in routes for call in route.calls if call.customer == given.customer]
    call, *later = tries or [Call(vehicle, given.customer, 0)]
    for next_try in later:
        is_repeated = call in day.reports and day.reports[call].outcome == "retry"
        if not is_repeated or (given.is_withdrawal and next_try not in day.reports):
            break
        call = next_try
    return call


@router.get(PATHS[0])
async def show_route(service: Shared, request: Request, clock: NaiveDatetime | None = None) -> Any:
    """The route of the link whose key is sent as the token. With the phone's `clock`, it has the expected times."""
    await service.links.linked(key := presented_token(request.headers)[-1])
    async with service.admitted(request, is_brief=True):
        return await _page(service, key, clock)


@router.post(PATHS[1], openapi_extra=taking_form(DriversReporting))
async def report_stop(service: Shared, request: Request) -> Any:
    """Says how one of its stops went. The next plan for the rest of the day starts from that."""
    await service.links.linked(key := presented_token(request.headers)[-1])
    async with service.admitted(request, is_brief=True) as body:
        given = parsed(DriversReporting, body)
        day, vehicle = await service.links.linked(key, given.day)
        if day is None or given.day not in (None, day):
            raise RefusalError(409, "that day is no longer yours to report on")
        try:
            await _enter(service, day, vehicle, given)
        except RefusalError as refusal:
            if given.is_delayed and refusal.status in (409, 422):
                driver = await service.links.name_of(key)
                await service.reports.add_notice(day, _notice(driver, given, refusal))
            raise
        return await _page(service, key, given.clock)


async def _enter(service: Service, day: str, vehicle: str | None, given: DriversReporting) -> None:
    if vehicle is None:
        raise not_on_route(Call("", given.customer, given.occurrence))
    head = await service.days.head(day)
    call = _call_meant(head, vehicle, given)
    report = None if given.is_withdrawal else await run(service, tasks.vetted_report, head, call, given)
    await service.reports.enter(day, {call: report})


def _notice(driver: str, given: DriversReporting, refusal: RefusalError) -> str:
    said = {name: getattr(given, name) for name in ("time", "delivery", "pieces", "pickup", "note")}
    details = "".join(f", {name} {value}" for name, value in said.items() if value is not None)
    outcome = "not done after all" if given.is_withdrawal else given.outcome or "done"
    return f"{driver} reported {given.customer} without a signal ({outcome}{details}), but {refusal.message}"
