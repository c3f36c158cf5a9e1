"""The OpenAPI document, made from the routes' own declarations so that it cannot fall behind them."""

import re
from collections.abc import Sequence
from importlib.metadata import version
from typing import Any

from pydantic import TypeAdapter

from pumphouse.controller.console.routes import Route

_JSON = "application/json"
_REFUSAL = {
    "description": "Refused: 400 malformed, 401 not signed in, 403 not allowed, 413 too large, 429 too fast",
    "content": {_JSON: {"schema": {"type": "object", "properties": {"error": {"type": "string"}}}}},
}


def openapi_document(routes: Sequence[Route]) -> dict[str, Any]:
    typed = [route for route in routes if route.returns and not isinstance(route.returns, str)]
    answers, definitions = TypeAdapter.json_schemas(
        [(f"{route.method} {route.path}", "serialization", TypeAdapter(route.returns)) for route in typed],
        ref_template="#/components/schemas/{model}",
    )
    paths: dict[str, dict[str, object]] = {}
    for route in routes:
        answer = answers.get((f"{route.method} {route.path}", "serialization"))
        path = re.sub(r":[^}]*}", "}", route.path)
        paths.setdefault(path, {})[route.method.lower()] = _operation(route, path, answer)
    phrase = {"type": "string", "description": "Text, in the language of `lang` or Accept-Language"}
    return {
        "openapi": "3.1.0",
        "info": {"title": "Pumphouse", "version": version("pumphouse")},
        "paths": paths,
        "components": {
            "schemas": definitions["$defs"] | {"Phrase": phrase},
            "securitySchemes": {"token": {"type": "http", "scheme": "bearer"}},
        },
    }


def _operation(route: Route, path: str, answer: object) -> dict[str, object]:
    success: dict[str, object] = {"description": route.summary}
    if route.returns:
        success["content"] = {_JSON: {"schema": answer}} if answer else {route.returns: {}}
    operation: dict[str, object] = {
        "summary": route.summary,
        "x-role": route.role,
        "security": [] if route.role == "anyone" else [{"token": []}],
        "parameters": _parameters(route, path),
        "responses": {"200" if route.returns else "default": success, "4XX": _REFUSAL},
    }
    if route.body:
        operation["requestBody"] = {"required": True, "content": {_JSON: {"schema": route.body}}}
    return operation


def _parameters(route: Route, path: str) -> list[dict[str, object]]:
    query = route.query.model_json_schema() if route.query else {}
    return [
        {"name": name, "in": "path", "required": True, "schema": {"type": "string"}}
        for name in re.findall(r"{(\w+)}", path)
    ] + [
        {"name": name, "in": "query", "required": name in query.get("required", ()), "schema": schema}
        for name, schema in query.get("properties", {}).items()
    ]
