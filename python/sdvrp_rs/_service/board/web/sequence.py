"""What goes from one day to the next."""

from __future__ import annotations

from typing import Any

from fastapi import Request

from ...schemas import parsed, taking_form
from ...state import Shared
from ..forms import CatchingUp, Starting
from ..work import handover
from .common import board_router, despite_reports, run

router = board_router("/api")


@router.get("/memory")
async def show_memory(service: Shared, request: Request) -> Any:
    """How many customers and vehicle types the board remembers."""
    async with service.admitted(request, is_brief=True):
        return await run(service, handover.size_of, await service.sequence.memory())


@router.delete("/memory", status_code=204, response_model=None)
async def forget(service: Shared) -> None:
    """Forgets the customers, the fleet, the settings, the layouts and the drivers' own links. The days stay."""
    await service.history.forget()


@router.post("/days/{day}/remember", status_code=204, response_model=None)
async def remember_day(service: Shared, request: Request, day: str) -> None:
    """Lets later days follow one that has stood on its own, such as a day of an earlier release."""
    async with service.admitted(request, is_brief=True):
        status, _ = await service.days.shown(day)
        head = await service.days.head(day, status["revision"])
        version = await run(service, handover.adopted, head)
        await service.days.add(day, status["revision"], version, head.reports)
        await service.history.include(day)


@router.post("/days/{day}/catch-up", openapi_extra=taking_form(CatchingUp))
async def catch_up(service: Shared, request: Request, day: str) -> Any:
    """Takes in afresh what the day before has left, and what the board has learnt since this day was started."""
    async with service.admitted(request, is_brief=True) as body:
        given = parsed(CatchingUp, body)

        async def take_in() -> Any:
            head = await service.days.head(day, given.revision)
            memory = await service.sequence.memory() if head.standing.is_remembered else None
            version = await service.sequence.caught_up(head, given.takes_leftovers, memory)
            label = "Took in the day before" if given.takes_leftovers else "Left out what the day before had left"
            return await service.days.add(day, given.revision, version._replace(label=label), head.reports)

        return await despite_reports(take_in)


@router.post("/days/{day}/days", status_code=201, openapi_extra=taking_form(Starting))
async def start_day_of_week(service: Shared, request: Request, day: str) -> Any:
    """Makes one of a week's days a day of its own, with its orders and routes. The week then leaves it as it is."""
    async with service.admitted(request, is_brief=True) as body:
        given = parsed(Starting, body)
        return {"id": await service.sequence.start_from_week(await service.days.head(day, given.revision), given.day)}
