"""How one day follows another: what a new day starts with, and what it takes in from the day before."""

from __future__ import annotations

import asyncio
import datetime as dt
from typing import Any

from ..limits import RefusalError
from ..pool import Pool
from ..tasks import Task
from .records import NOTHING, Day, Facts, File, Standing, Version, packed
from .store.days import Days
from .store.history import History
from .work import handover


class Sequence:
    def __init__(self, days: Days, history: History, helpers: Pool) -> None:
        self._days, self._history, self._helpers = days, history, helpers
        self._remembering = asyncio.Lock()

    async def _run(self, task: Task, *arguments: Any) -> Any:
        return (await self._helpers.run(task, *arguments)).content

    async def start(self, file: File, is_remembered: bool, date: dt.date | None = None) -> str:
        """A new day. A `date` chooses one of the file's, or stands in for one that it lacks."""
        version = Version(f"Opened {file[0]}")
        if date:
            version = version._replace(amendments=packed({"options": {"date": date.isoformat()}}))
        day = Day(*file, version, {}, Standing(is_remembered=is_remembered))
        if is_remembered:
            day = day._replace(version=await self._run(handover.with_memory, version, await self.memory()))
            day = day._replace(version=await self.caught_up(day))
        return await self._days.create(file, day.version._replace(label=version.label), day.standing)

    async def start_example(self, file: File) -> str:
        return await self._days.create(file, Version(f"Opened {file[0]}", facts=Facts(is_example=True)), Standing())

    async def go_on_with(self, file: File) -> str:
        """A server that is started again with the same file, within a shift, goes on with that file's day."""
        return await self._days.of_this_shift(file) or await self.start(file, is_remembered=True)

    async def start_from_week(self, week: Day, name: str) -> str:
        memory = await self.memory() if week.standing.is_remembered else None
        day = await self._run(handover.day_of_week, week, name, memory)
        version = (await self.caught_up(day))._replace(label=day.version.label)
        return await self._days.create((day.file_name, day.content), version, day.standing, name)

    async def memory(self) -> bytes:
        """With all that the remembered days have said so far. They are taken in only now, so that no edit waits."""
        async with self._remembering:
            memory = await self._history.memory()
            while changed := await self._history.first_unremembered():
                later = await self._run(
                    handover.remembered, memory, changed.day, changed.earlier_amendments, changed.is_new_file
                )
                await self._history.remember(changed, later)
                memory = later or memory
            return memory

    async def caught_up(self, day: Day, takes_leftovers: bool = True, memory: bytes | None = None) -> Version:
        """The day with a date, and with the leftovers and the usual drivers of the days before that date."""
        if day.version.facts.date is None:
            day = day._replace(version=await self._run(handover.dated, day, await self._next_date()))
        facts = day.version.facts
        if facts.date is None:
            return day.version
        earlier, left = await self._history.before(day.standing, facts.date), NOTHING
        if earlier.day is None and facts.follows is None and memory is None:
            return day.version
        if earlier.day:
            # A week leaves them to the first of its days that is started.
            left = await self._left_by(earlier.day, takes_leftovers and not facts.days)
        version = await self._run(handover.with_inheritance, day, left, earlier.usual_vehicles, memory)
        return Version(*version)._replace(facts=version.facts._replace(follows=earlier.stamp))

    async def _left_by(self, day: Day, takes_leftovers: bool) -> bytes:
        try:
            return bytes(await self._run(handover.left_by, day, takes_leftovers))
        except RefusalError as refusal:
            if refusal.status != 422:
                raise
            return packed({"notice": f"what the day before has left could not be taken in: {refusal.message}"})

    async def _next_date(self) -> dt.date:
        latest, today = await self._history.latest_date(), dt.date.today()
        return max(today, dt.date.fromisoformat(latest) + dt.timedelta(days=1)) if latest else today
