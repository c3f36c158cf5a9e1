"""What a route is, and the helpers that handlers share."""

import asyncio
import json
import math
from collections.abc import Awaitable, Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal, TypeVar

from aiohttp import web
from pydantic import BaseModel, ValidationError

from pumphouse.controller.console.access.sessions import Visitor
from pumphouse.controller.console.console import Console
from pumphouse.controller.console.language import catalogue, choose_language
from pumphouse.controller.logic.messages import Role
from pumphouse.controller.logic.phrase import Phrase, say
from pumphouse.controller.wire_format import decode_json, to_json
from pumphouse.plant.errors import InputError

MAX_BODY_BYTES = 16_384
BODY_PATIENCE_S = 10
LANGUAGE_COOKIE = "pumphouse-language"

CONSOLE = web.AppKey("console", Console)
VISITOR = web.RequestKey("visitor", Visitor)

Handler = Callable[[web.Request], Awaitable[web.StreamResponse]]
Model = TypeVar("Model", bound=BaseModel)


@dataclass(frozen=True, slots=True)
class Route:
    """The only way to add a route, so that none can lack a role. The rest feeds the OpenAPI document."""

    method: Literal["GET", "POST"]
    path: str
    role: Role | Literal["anyone"]  # the least that may use it
    handler: Handler
    summary: str
    query: type[BaseModel] | None = None
    body: Mapping[str, object] | None = None  # a JSON schema
    returns: Any = None  # the type of a JSON answer, or a media type
    limits_itself: bool = False  # spared the general limit on rate


class RefusedError(Exception):
    def __init__(self, status: int, reason: Phrase, headers: Mapping[str, str]) -> None:
        super().__init__(str(reason))
        self.status = status
        self.reason = reason
        self.headers = headers


def refuse(status: int, reason: Phrase, *, retry_s: float = 0) -> RefusedError:
    """Raise this to answer `{"error": reason}` in the visitor's language."""
    return RefusedError(status, reason, {"Retry-After": str(math.ceil(retry_s))} if retry_s else {})


def too_fast(retry_s: float) -> RefusedError:
    reason = say("Too many requests; try again in {seconds} s", seconds=math.ceil(retry_s))
    return refuse(429, reason, retry_s=retry_s)


def visitor(request: web.Request) -> Visitor:
    return request[VISITOR]


def language(request: web.Request) -> str:
    return choose_language(
        request.query.get("lang", ""),
        request.cookies.get(LANGUAGE_COOKIE, ""),
        request.headers.get("Accept-Language", ""),
    )


def encode(value: object, language: str) -> bytes:
    return json.dumps(to_json(value, catalogue(language)), separators=(",", ":"), allow_nan=False).encode()


def json_response(request: web.Request, value: object, status: int = 200) -> web.Response:
    """Dataclasses become objects, and phrases become text in the visitor's language."""
    return web.Response(body=encode(value, language(request)), status=status, content_type="application/json")


async def read_body(request: web.Request) -> bytes:
    too_large = refuse(413, say("The request is larger than {limit} bytes", limit=MAX_BODY_BYTES))
    if (request.content_length or 0) > MAX_BODY_BYTES:
        raise too_large
    try:
        async with asyncio.timeout(BODY_PATIENCE_S):
            return await request.read()
    except web.HTTPRequestEntityTooLarge:
        raise too_large from None
    except (TimeoutError, ConnectionError, web.RequestPayloadError):
        raise refuse(408, say("The request did not arrive whole")) from None


async def read_json(request: web.Request) -> object:
    return decode_json(await read_body(request), max_bytes=MAX_BODY_BYTES)


def read_query(request: web.Request, model: type[Model]) -> Model:
    try:
        return model.model_validate({key: value for key, value in request.query.items() if key != "lang"})
    except ValidationError as error:
        fault = error.errors()[0]
        raise InputError(": ".join([*map(str, fault["loc"][:1]), fault["msg"]])) from None


def page(path: Path) -> Handler:
    """A handler that serves one HTML file."""

    async def serve(request: web.Request) -> web.Response:
        body = await asyncio.to_thread(path.read_bytes)
        return web.Response(body=body, content_type="text/html", charset="utf-8")

    return serve


def hang_up(request: web.Request) -> None:
    """A polite close would wait for a browser that has stopped reading."""
    if request.transport:
        request.transport.abort()
