"""What the board's routes share."""

from __future__ import annotations

from collections.abc import Awaitable, Callable
from typing import Any, TypeVar

from fastapi import APIRouter

from ... import schemas
from ...state import Service
from ...tasks import Task
from ..forms import View
from ..store.days import OvertakenError
from ..work import tasks

Result = TypeVar("Result")
_TRIES = 3


def board_router(prefix: str = "") -> APIRouter:
    return APIRouter(prefix=prefix, responses=schemas.REFUSALS, tags=["board"])


async def run(service: Service, task: Task, *arguments: Any) -> Any:
    return (await service.helpers.run(task, *arguments)).content


async def shown(service: Service, day: str, view: View) -> dict[str, Any]:
    """The day's status, and the parts of a view that its page lacks."""
    status, content = await service.days.shown(day)
    drawn: dict[str, Any] = await run(service, tasks.show, content, view)
    return status | drawn


async def despite_reports(change: Callable[[], Awaitable[Result]]) -> Result:
    """Works a change out again if a driver's report has overtaken it."""
    for _ in range(_TRIES - 1):
        try:
            return await change()
        except OvertakenError:
            continue
    return await change()
