"""The OpenAPI description, made from the same declarations that serve the routes and run the jobs."""

import asyncio
import inspect
import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from importlib.metadata import version
from typing import NotRequired

from pydantic import TypeAdapter
from pydantic.json_schema import JsonSchemaMode
from pydantic.json_schema import JsonSchemaValue as Schema
from typing_extensions import TypedDict

from galleria_collector.http.application import ROUTES
from galleria_collector.http.routing import Call, Route, route
from galleria_collector.ingest.envelope import PacketBody
from galleria_collector.jobs.routes import JobOutcome
from galleria_collector.jobs.task import AnyTask
from galleria_receiver import packet

_SCHEMAS = "#/components/schemas/"
_SECURITY: dict[str, list[dict[str, list[str]]]] = {
    "anyone": [],
    "receiver": [{"receiver": [], "signature": []}],
    "device": [{"deviceKey": []}, {"devicePassword": []}],
}
_SCHEMES = {
    "token": {"type": "http", "scheme": "bearer"},
    "deviceKey": {"type": "http", "scheme": "bearer", "description": "The device's own key"},
    "devicePassword": {"type": "http", "scheme": "basic", "description": "Any user, and the device's key"},
    "receiver": {"type": "apiKey", "in": "header", "name": packet.RECEIVER_HEADER},
    "signature": {
        "type": "apiKey",
        "in": "header",
        "name": packet.SIGNATURE_HEADER,
        "description": "The hex HMAC-SHA256 of the body under the receiver's key",
    },
}


class Error(TypedDict):
    error: str


class Content(TypedDict):
    description: NotRequired[str]
    content: dict[str, dict[str, Schema]]


Parameter = TypedDict("Parameter", {"name": str, "in": str, "required": bool, "schema": Schema})
Operation = TypedDict(
    "Operation",
    {
        "operationId": str,
        "tags": list[str],
        "summary": str,
        "x-role": str,
        "security": list[dict[str, list[str]]],
        "parameters": list[Parameter],
        "requestBody": NotRequired[Content],
        "responses": dict[str, Content],
    },
)


class Components(TypedDict):
    schemas: dict[str, Schema]
    securitySchemes: dict[str, dict[str, str]]


class OpenApi(TypedDict):
    openapi: str
    info: dict[str, str]
    paths: dict[str, dict[str, Operation]]
    components: Components


@route("GET", "/v1/openapi.json", "This API as OpenAPI 3.1")
async def openapi(call: Call) -> OpenApi:
    """Each kind of job has its parameters among the schemas as job.KIND, and its result as result.KIND."""
    tasks = tuple(call.collector.jobs.tasks.values())
    return await asyncio.to_thread(describe, call.request.app[ROUTES], tasks)


class Schemas:
    """The schemas of many types, made together so that two classes of one name are told apart."""

    def __init__(self, types: Iterable[type]) -> None:
        adapters: list[tuple[type, JsonSchemaMode, TypeAdapter[object]]] = [
            (each, "validation", TypeAdapter(each)) for each in dict.fromkeys(types)
        ]
        made, shared = TypeAdapter.json_schemas(adapters, ref_template=_SCHEMAS + "{model}")
        self.named: dict[str, Schema] = shared["$defs"]
        self._of_type = {each: schema for (each, _), schema in made.items()}
        for schema in self.named.values():
            _drop_private_keys(schema)

    def reference(self, declared: type) -> Schema:
        return self._of_type[declared]

    def in_full(self, declared: type) -> Schema:
        schema = self._of_type[declared]
        return self.named[schema["$ref"].removeprefix(_SCHEMAS)] if "$ref" in schema else schema


@lru_cache(maxsize=1)
def describe(routes: tuple[Route, ...], tasks: tuple[AnyTask, ...]) -> OpenApi:
    of_routes = [kind for each in routes for kind in (each.body, each.query, each.reply) if kind is not None]
    of_tasks = [kind for each in tasks for kind in (each.params, each.result)]
    schemas = Schemas([Error, PacketBody, *of_routes, *of_tasks])
    paths: dict[str, dict[str, Operation]] = {}
    for declared in routes:
        paths.setdefault(declared.path, {})[declared.method.lower()] = _operation(declared, schemas)
    _add_jobs(sorted(tasks, key=lambda task: task.kind), schemas)
    return {
        "openapi": "3.1.0",
        "info": {"title": "Galleria collector", "version": version("galleria")},
        "paths": paths,
        "components": {"schemas": schemas.named, "securitySchemes": _SCHEMES},
    }


def _add_jobs(tasks: Sequence[AnyTask], schemas: Schemas) -> None:
    for task in tasks:
        role = "staff" if task.writes else "read-only"
        schemas.named[f"job.{task.kind}"] = schemas.in_full(task.params) | {"x-role": role}
        schemas.named[f"result.{task.kind}"] = schemas.reference(task.result)
    results = [{"$ref": f"{_SCHEMAS}result.{task.kind}"} for task in tasks]
    schemas.in_full(JobOutcome)["properties"]["result"] = {"anyOf": [*results, {"type": "null"}]}


def _operation(declared: Route, schemas: Schemas) -> Operation:
    about_reply = " ".join((inspect.getdoc(declared.handler) or "Success").split())
    operation: Operation = {
        "operationId": "_".join([declared.method.lower(), *re.findall(r"\w+", declared.path)]),
        "tags": [declared.handler.__module__.split(".")[-2]],
        "summary": declared.summary,
        "x-role": declared.role,
        "security": _SECURITY.get(declared.role, [{"token": []}]),
        "parameters": _parameters(declared, schemas),
        "responses": {
            str(declared.status): {
                "description": about_reply,
                "content": {declared.media_type: {"schema": schemas.reference(declared.reply)}},
            },
            "default": {"description": "A refusal, in words for people", **_json(schemas.reference(Error))},
        },
    }
    if declared.body is not None:
        operation["requestBody"] = _json(schemas.in_full(declared.body))
    elif declared.role == "receiver":
        lenient = {"title": "Packet", "additionalProperties": True}
        operation["requestBody"] = _json(schemas.in_full(PacketBody) | lenient)
    elif declared.role == "device":
        operation["requestBody"] = {
            "description": "In the maker's own format, whatever its type",
            **_json({}),
        }
    return operation


def _parameters(declared: Route, schemas: Schemas) -> list[Parameter]:
    query = {} if declared.query is None else schemas.in_full(declared.query)
    in_path: list[Parameter] = [
        {"name": name, "in": "path", "required": True, "schema": {"type": "string"}}
        for name in re.findall(r"\{(\w+)\}", declared.path)
    ]
    in_query: list[Parameter] = [
        {"name": name, "in": "query", "required": name in query.get("required", ()), "schema": schema}
        for name, schema in query.get("properties", {}).items()
    ]
    return in_path + in_query


def _drop_private_keys(schema: Schema) -> None:
    """Keys of a job's result that begin with an underscore stay in the collector."""
    for key in [key for key in schema.get("properties", ()) if key.startswith("_")]:
        del schema["properties"][key]
        schema["required"] = [each for each in schema.get("required", ()) if each != key]


def _json(schema: Schema) -> Content:
    return {"content": {"application/json": {"schema": schema}}}
