"""The routes' queries, and the shapes in the OpenAPI document. The readers alone decide what a body may hold."""

from __future__ import annotations

from typing import Any, Literal, TypeVar

from fastapi.exceptions import RequestValidationError
from pydantic import BaseModel, ConfigDict, Field, ValidationError

from .._base.interface import InputError, quote
from .._model.interface import Costs, Customer, Declaration, Depot, Rules, Travel, VehicleType, declared
from .._solvers.interface import Run
from .limits import MAX_FORM_BYTES, MAX_SECONDS, MAX_THREADS, RefusalError
from .tasks import Search

Json = dict[str, Any]
Format = Literal["json", "sol", "csv", "xlsx", "html", "geojson", "png", "svg", "vroom.json"]
MEDIA_TYPES = {
    "json": "application/json",
    "sol": "text/plain",
    "csv": "text/csv",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "html": "text/html",
    "geojson": "application/geo+json",
    "png": "image/png",
    "svg": "image/svg+xml",
    "vroom.json": "application/json",
}


class Strict(BaseModel):
    """A misspelt name is refused, not passed over."""

    model_config = ConfigDict(extra="forbid")


Model = TypeVar("Model", bound=Strict)


def parsed(model: type[Model], body: bytes) -> Model:
    """FastAPI's own reading of a body would know none of the service's limits."""
    if len(body) > MAX_FORM_BYTES:
        raise RefusalError(413, f"the body is larger than the limit of {MAX_FORM_BYTES // 10**6} MB for this route")
    try:
        return model.model_validate_json(body)
    except ValidationError as error:
        raise RequestValidationError([{**each, "loc": ("body", *each["loc"])} for each in error.errors()]) from None


def _inlined(model: type[Strict]) -> Json:
    """Its schema, with no references to others."""
    schema = model.model_json_schema()
    definitions = schema.pop("$defs", {})

    def whole(part: Any) -> Any:
        if isinstance(part, dict) and "$ref" in part:
            return whole(definitions[part["$ref"].rpartition("/")[2]])
        return {name: whole(each) for name, each in part.items()} if isinstance(part, dict) else part

    return dict(whole(schema))


class SearchQuery(Strict):
    time_limit: float | None = Field(
        None, description=f"Seconds, up to {MAX_SECONDS}; waiting for a core is not counted."
    )
    iterations: int | None = Field(None, description="Steps. With no limit at all, the search stops by itself.")
    seed: int = Field(0, description="The same seed, iterations and threads give the same plan.")
    threads: int = Field(
        1, description=f"Up to {MAX_THREADS}. The search waits until that many cores, or all, are free."
    )
    balance: float | None = Field(None, description="The percentage of further cost that may buy more even days.")
    margin: float | None = Field(None, description="How long before its window closes each visit is to start.")

    def search(self) -> Search:
        search = Search(**self.model_dump())
        Run(**search._asdict())
        for name, value, most in (("time_limit", self.time_limit, MAX_SECONDS), ("threads", self.threads, MAX_THREADS)):
            if value and value > most:
                raise InputError(f"{name} is {quote(value)}; the service's limit is {most}")
        return search


class FormatQuery(Strict):
    format: Format = "json"


class CheckQuery(FormatQuery):
    retime: bool = Field(False, description="Keeps the order and departures, and lets delays accumulate.")


class Refusal(BaseModel):
    error: str


class JobProgress(BaseModel):
    seconds: float
    iteration: int
    cost: float = Field(description="Of the best plan so far.")
    unserved: int


class Job(BaseModel):
    id: str
    state: Literal["queued", "running", "done", "stopped", "failed"]
    submitted: str
    finished: str | None
    progress: JobProgress | None
    warnings: list[str]
    error: str | None


_TYPES_BY_KIND: dict[str, str | list[str]] = {
    **dict.fromkeys(("number", "amount", "angle", "duration"), "number"),
    **dict.fromkeys(("breaks", "traffic", "list", "pairs"), "array"),
    **dict.fromkeys(("count", "phase"), "integer"),
    **{"text": "string", "note": "string", "flag": "boolean", "time": ["number", "string"]},
}


def _object(required: str, description: str = "", /, **properties: Json) -> Json:
    return {"type": "object", "description": description, "required": required.split(), "properties": properties}


def _list(items: Json) -> Json:
    return {"type": "array", "items": items}


def _record(kind: type, required: str = "") -> Json:
    def described(field: Declaration) -> Json:
        both = {"type": _TYPES_BY_KIND.get(field.kind), "description": field.help}
        return {name: value for name, value in both.items() if value}

    return _object(required, **{name: described(field) for name, field in declared(kind).items()})


_INSTANCE = {
    "depots": [{"id": "depot", "x": 0, "y": 0}],
    "vehicle_types": [{"id": "van", "capacity": 10}],
    "customers": [{"id": "A", "x": 3, "y": 4, "delivery": 6}, {"id": "B", "x": 6, "y": 8, "delivery": 7}],
}
_PLAN = {"routes": [{"visits": [{"customer": "A"}]}, {"visits": [{"customer": "B"}]}]}
_VROOM_PROBLEM = {
    "vehicles": [{"id": 1, "start_index": 0, "end_index": 0}],
    "jobs": [{"id": 1, "location_index": 1}],
    "matrices": {"car": {"durations": [[0, 600], [600, 0]]}},
}
_ANY_OBJECTS = _list({"type": "object"})

INSTANCE = _object(
    "depots vehicle_types customers",
    "Instance JSON, as docs/formats.md defines it.",
    name={"type": "string"},
    clock={"type": "boolean", "description": "Whether times are minutes after midnight."},
    date={"type": "string", "description": "Minute zero is the midnight that begins it."},
    time_zone={"type": "string", "description": "An IANA name, such as Europe/Berlin."},
    depots=_list(_record(Depot, "id")),
    vehicle_types=_list(_record(VehicleType, "id")),
    customers=_list(_record(Customer, "id")),
    costs=_record(Costs),
    rules=_record(Rules),
    travel=_record(Travel),
) | {"examples": [_INSTANCE]}
PLAN = _object(
    "routes",
    "Plan JSON, as docs/formats.md defines it.",
    feasible={"type": "boolean"},
    cost=_object("", total={"type": "number"}),
    routes=_list(_object("visits", visits=_list(_object("customer", customer={"type": "string"})))),
    unserved=_ANY_OBJECTS,
    skipped=_ANY_OBJECTS,
    violations=_ANY_OBJECTS,
)
CHECK = _object("instance plan", instance=INSTANCE, plan=PLAN) | {"examples": [{"instance": _INSTANCE, "plan": _PLAN}]}
REPLAN = _object(
    "instance plan",
    instance=INSTANCE,
    plan=PLAN,
    now={"type": ["number", "string"], "description": "What has begun by then stays, and so do the goods on board."},
    down=_list({"type": "string", "description": "A vehicle that is out of service from now on, as TYPE/NUMBER."}),
    change_cost={"type": "number", "description": "What the search counts for giving a customer to another vehicle."},
) | {"examples": [{"instance": _INSTANCE, "plan": _PLAN, "now": 3}]}
VROOM_PROBLEM = _object(
    "vehicles",
    "VROOM's JSON. docs/vroom.md says which fields are honoured.",
    vehicles=_ANY_OBJECTS,
    jobs=_ANY_OBJECTS,
    shipments=_ANY_OBJECTS,
    matrices={"type": "object"},
    options={"type": "object"},
) | {"examples": [_VROOM_PROBLEM]}
VROOM_ANSWER = _object(
    "code summary routes unassigned",
    code={"type": "integer"},
    summary={"type": "object"},
    routes=_ANY_OBJECTS,
    unassigned=_ANY_OBJECTS,
)

_ANY_JSON = {"application/json": {"schema": {"anyOf": [PLAN, VROOM_ANSWER]}}}
ANY_FORMAT: dict[int | str, Json] = {200: {"content": {media: {} for media in MEDIA_TYPES.values()} | _ANY_JSON}}
REFUSALS: dict[int | str, Json] = {"4XX": {"model": Refusal, "description": "The request is refused, with the cause."}}


def taking(schema: Json) -> Json:
    return {"requestBody": {"required": True, "content": {"application/json": {"schema": schema}}}}


def taking_form(model: type[Strict]) -> Json:
    return taking(_inlined(model))


def giving(schema: Json) -> dict[int | str, Json]:
    return {200: {"content": {"application/json": {"schema": schema}}}}
