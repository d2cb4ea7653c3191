"""From a stored day to its instance and its priced plan. A worker remembers the latest, so that an edit is quick."""

from __future__ import annotations

import json
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import lru_cache

from ..._base.interface import Finding, InputError, Remedy, collected_warnings, finding_of, quote_some
from ..._model.interface import Instance, likely_slips
from ..._plan.interface import Cost, Plan, check
from ..._readers.interface import Amendments, Draft, Tables, draft_of, open_content
from ..._writers.interface import rendered
from ..tasks import require_few_stops
from .records import Day, Entry, Version, calls_of

_BY_FIELD = ("vehicles", "places", "added")


@dataclass(eq=False)
class Opened:
    """As far as the file could be read."""

    amendments: Amendments
    roads: tuple[str, ...]
    draft: Draft | None = None
    instance: Instance | None = None
    error: Finding | None = None
    warnings: list[Finding] = field(default_factory=list)
    tables: Tables | None = None
    latest: tuple[bytes, Plan] | None = None
    """The plan that was last priced, and its JSON."""

    def required(self) -> Instance:
        if self.instance is None:
            raise InputError(self.error or "")
        return self.instance

    def plan_of(self, version: Version) -> Plan:
        if version.plan is None:
            raise InputError("this day has no plan yet")
        if self.latest is None or self.latest[0] != version.plan:
            stored = Plan.from_dict(json.loads(version.plan))
            self.latest = version.plan, self.checked(stored)
        return self.latest[1]

    def checked(self, plan: Plan) -> Plan:
        """It keeps the reasons that only the search knew."""
        priced = check(self.required(), replace(plan, cost=Cost()))
        known = {entry.customer: entry.reason for entry in (*plan.unserved, *plan.skipped) if not entry.proven}
        unserved, skipped = (
            [each if each.proven else replace(each, reason=known.get(each.customer, each.reason)) for each in entries]
            for entries in (priced.unserved, priced.skipped)
        )
        return replace(priced, unserved=unserved, skipped=skipped)

    def version_with(self, plan: Plan, version: Version) -> Version:
        self.latest = rendered(plan, ".json"), plan
        return version._replace(plan=self.latest[0], visits=tuple(call for r in plan.routes for call in calls_of(r)))


def opened(day: Day, roads: tuple[str, ...], amendments: str | None = None) -> Opened:
    return _opened(day.file_name, day.content, amendments or day.version.amendments, roads)


@lru_cache(maxsize=2)
def _opened(file_name: str, content: bytes, amendments: str, roads: tuple[str, ...]) -> Opened:
    result = Opened(Amendments(**json.loads(amendments)), roads)
    reading = result.amendments.reading()
    with collected_warnings() as result.warnings:
        try:
            options, own_roads = result.amendments.model_options(), {"roads": roads} if roads else {}
            found = open_content(content, file_name, reading)
            result.tables = None if isinstance(found, str) else found
            draft = result.draft = draft_of(found, file_name, options | own_roads, reading)
            _require_one_day(draft)
            require_few_stops(len(draft.depots) + len(draft.customers) + len(result.amendments.added))
            result.amendments.amend(draft, options)
            result.instance = draft.finish(options | (own_roads if draft.could_use_roads else {}), reading)
            result.warnings += likely_slips(result.instance)
        except InputError as error:
            result.error = finding_of(error)
    return result


def _require_one_day(draft: Draft) -> None:
    if draft.days:
        message = f"the orders are for {len(draft.days)} days, and the board plans one: {quote_some(draft.days, 7)}"
        choice = ("; pass ", Remedy("date", draft.days[0])) if draft.is_table else ()
        raise InputError(message, *choice, kind="several_dates")


def amended(amendments: str, entries: Iterable[Entry]) -> str:
    parts, given = json.loads(amendments), set()
    for entry in entries:
        part, value = parts.setdefault(entry.part, {}), entry.value.strip()
        if entry.part in _BY_FIELD and entry.field:
            # A new place replaces the earlier one, whether that was an address or a point.
            if entry.part == "places" and entry.name not in given:
                part.pop(entry.name, None)
                given.add(entry.name)
            part.setdefault(entry.name, {})[entry.field] = value
        elif entry.part in _BY_FIELD and value:
            raise InputError(f"an entry of {entry.part} needs a field")
        elif value:
            part[entry.name] = value
        else:
            part.pop(entry.name, None)
    return json.dumps(parts)
