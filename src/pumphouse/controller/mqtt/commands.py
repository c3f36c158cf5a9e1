"""Remote commands. One is obeyed only if it is fresh, new and well formed; every one gets a reply."""

import asyncio
from collections.abc import Mapping
from datetime import datetime

from pumphouse.controller.history.journal import Journal
from pumphouse.controller.logic.messages import Command, Event, Reply
from pumphouse.controller.logic.phrase import Phrase, say
from pumphouse.controller.loop import Controller
from pumphouse.controller.rate import RateLimit
from pumphouse.controller.wire_format import (
    MAX_WORD_LENGTH,
    MessageError,
    decode_json,
    parse_command,
    text_field,
)
from pumphouse.plant.station.telemetry import MqttSettings

ENVELOPE_KEYS = ("id", "expires", "user")
CLAIM_WAIT_S = 3.0
STOP_CLAIM_WAIT_S = 0.1
COMMANDS_IN_A_BURST, COMMANDS_PER_S = 200, 2


class RemoteCommands:
    def __init__(self, controller: Controller, journal: Journal, settings: MqttSettings) -> None:
        self._controller, self._journal, self._settings = controller, journal, settings
        # So that a runaway sender cannot crowd real history out of the journal.
        self._limit = RateLimit(COMMANDS_IN_A_BURST, COMMANDS_PER_S)

    async def answer(self, payload: bytes, *, retained: bool) -> tuple[str | None, Reply]:
        """The command's id, if it has one, and the reply."""
        within_rate = not self._limit.take("anyone")
        command_id, command = None, None
        try:
            envelope = decode_json(payload)
            command_id = _command_id(envelope)
            command = parse_command(
                {key: value for key, value in envelope.items() if key not in ENVELOPE_KEYS},
                source="mqtt",
                user=text_field(envelope, "user", MAX_WORD_LENGTH),
                role=self._settings.command_role,
            )
            if not self._settings.commands:
                raise MessageError(say("Remote commands are switched off at this station"))
            if retained:
                raise MessageError(say("A retained command is never obeyed"))
            if not within_rate and command.action != "emergency_stop":
                raise MessageError(say("Too many commands are waiting; try again"))
            self._check_fresh(envelope)
            await self._check_new(command_id, command)
            self._check_fresh(envelope)
        except MessageError as refusal:
            if within_rate:
                self._note_refusal(command_id, command, refusal.phrase)
            return command_id, Reply(False, refusal.phrase)
        return command_id, await self._controller.submit(command)

    def _check_fresh(self, envelope: Mapping[str, object]) -> None:
        life_s, limit_s = (
            _expiry_s(envelope) - self._controller.clock.wall_s(),
            self._settings.max_command_life_s,
        )
        if life_s <= 0:
            raise MessageError(say("The command expired {late_s:.0f} s ago", late_s=-life_s))
        if life_s > limit_s:
            raise MessageError(say("A command must expire within {limit_s:.0f} s", limit_s=limit_s))

    async def _check_new(self, command_id: str, command: Command) -> None:
        """The id is on disk before the command acts, so that no restart can let it act twice."""
        is_stop = command.action == "emergency_stop"  # which must not depend on the disk
        try:
            async with asyncio.timeout(STOP_CLAIM_WAIT_S if is_stop else CLAIM_WAIT_S):
                is_new = await asyncio.wrap_future(self._journal.keeper.claim(command_id))
        except OSError:
            if is_stop:
                return
            raise MessageError(say("Remote commands need the journal, which cannot be written")) from None
        if not is_new:
            raise MessageError(say("A command with this id has been received already"))

    def _note_refusal(self, command_id: str | None, command: Command | None, why: Phrase) -> None:
        data: dict[str, str | float | bool] = {"source": "mqtt", "done": False, "id": command_id or ""}
        target, action = (command.target, command.action) if command else ("", "malformed")
        if command:
            value = "" if command.value is None else command.value
            data |= {"value": str(value), "user": command.user, "note": command.note}
        self._journal.note(Event(self._controller.clock.now_s(), "command", target, action, why, data))


def _command_id(envelope: object) -> str:
    if not isinstance(envelope, dict):
        raise MessageError(say("A command is a JSON object"))
    if not (command_id := text_field(envelope, "id", MAX_WORD_LENGTH)):
        raise MessageError(say("A remote command needs an id"))
    return command_id


def _expiry_s(envelope: Mapping[str, object]) -> float:
    expires = envelope.get("expires")
    if isinstance(expires, int | float) and not isinstance(expires, bool):
        return float(expires)
    try:
        if isinstance(expires, str) and (moment := datetime.fromisoformat(expires)).tzinfo:
            return moment.timestamp()
    except ValueError:
        pass
    raise MessageError(say("Give expires as Unix seconds, or in ISO 8601 with its time zone"))
