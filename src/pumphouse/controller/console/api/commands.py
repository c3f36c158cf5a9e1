"""Commands from people and scripts. The logic judges, answers and journals each one."""

import asyncio

from aiohttp import web

from pumphouse.controller.console.api.state import Live
from pumphouse.controller.console.routes import (
    CONSOLE,
    Route,
    json_response,
    read_json,
    refuse,
    too_fast,
    visitor,
)
from pumphouse.controller.logic.messages import Reply
from pumphouse.controller.logic.phrase import say
from pumphouse.controller.rate import RateLimit
from pumphouse.controller.wire_format import ACTIONS, MAX_NOTE_LENGTH, MAX_WORD_LENGTH, parse_command

ANSWER_PATIENCE_S = 10
COMMAND_SCHEMA = {
    "type": "object",
    "required": ["action"],
    "additionalProperties": False,
    "properties": {
        "action": {"enum": list(ACTIONS)},
        "target": {"type": "string", "maxLength": MAX_WORD_LENGTH},
        "value": {"type": ["string", "number", "null"]},
        "note": {"type": "string", "maxLength": MAX_NOTE_LENGTH},
    },
}


class CommandApi:
    def __init__(self, live: Live) -> None:
        self._live = live
        self._limit = RateLimit(burst=120, per_s=5)

    def routes(self) -> list[Route]:
        summary = "Give a command; `done` says whether it was carried out, and `text` why not"
        return [
            Route(
                "POST",
                "/api/commands",
                "operator",
                self._command,
                summary,
                body=COMMAND_SCHEMA,
                returns=Reply,
                limits_itself=True,
            )
        ]

    async def _command(self, request: web.Request) -> web.Response:
        console, who = request.app[CONSOLE], visitor(request)
        command = parse_command(await read_json(request), source="console", user=who.name, role=who.role)
        # The emergency stop has an allowance of its own, which no flood of other requests can use up.
        wait_s = self._limit.take((who.name, command.action == "emergency_stop"))
        if wait_s:
            raise too_fast(wait_s)
        if console.mark == "replay":
            return json_response(request, Reply(False, say("A replay cannot be operated")))
        if console.paused:
            return json_response(request, Reply(False, say("Time is paused; resume first")))
        if not console.is_scanning and command.action != "emergency_stop":  # it would act who knows when
            raise refuse(503, say("The controller is not scanning; use the local panel"))
        try:
            async with asyncio.timeout(ANSWER_PATIENCE_S):
                reply = await console.controller.submit(command)
        except TimeoutError:
            raise refuse(504, say("No answer came, and the command may yet act; check the plant")) from None
        self._live.hurry()
        return json_response(request, reply)
