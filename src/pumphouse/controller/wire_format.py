"""JSON to and from the outside, for the console and MQTT alike."""

import json
import math
import re
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from functools import cache
from typing import Any, get_args

from pumphouse.controller.logic.messages import Action, Command, Handle, Role
from pumphouse.controller.logic.phrase import Phrase, say
from pumphouse.plant.errors import InputError
from pumphouse.plant.hydraulics import Arrangement
from pumphouse.plant.station.station import Mode

MAX_JSON_BYTES = 4096
MAX_JSON_DEPTH = 8
MAX_WORD_LENGTH = 100
MAX_NOTE_LENGTH = 500
MAX_NUMBER = 1e9

COMMAND_KEYS = ("action", "target", "value", "note")
ACTIONS: tuple[Action, ...] = tuple(action for action in get_args(Action) if action != "plan")
CHOICES: dict[Action, tuple[str, ...]] = {
    "handle": get_args(Handle),
    "mode": get_args(Mode),
    "changeover": get_args(Arrangement),
    "sluice": ("auto", "open", "shut"),
}
_NEED_A_TARGET = ("handle", "mode", "shelve", "unshelve", "set")
_STRING_OR_BRACKET = re.compile(r'"(?:[^"\\]|\\.)*+"?|[\[\]{}]', re.DOTALL)
_NOT_TEXT = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\ud800-\udfff]")


class MessageError(InputError):
    """A message from outside is refused; `phrase` says why, in any language."""

    def __init__(self, phrase: Phrase) -> None:
        super().__init__(str(phrase))
        self.phrase = phrase


def decode_json(payload: bytes, *, max_bytes: int = MAX_JSON_BYTES, max_depth: int = MAX_JSON_DEPTH) -> Any:
    """Bounded in size and nesting; every number is finite, and no key comes twice.

    >>> decode_json(b'{"action": "reset"}')
    {'action': 'reset'}
    """
    if len(payload) > max_bytes:
        raise MessageError(say("The message is longer than {limit} bytes", limit=max_bytes))
    try:
        text = payload.decode("utf-8-sig")
        _check_depth(text, max_depth)
        return json.loads(
            text, parse_float=_finite, parse_int=_whole, parse_constant=_finite, object_pairs_hook=_object
        )
    except ValueError as error:
        raise MessageError(say("The message is not JSON in UTF-8: {why}", why=str(error))) from None


def _check_depth(text: str, max_depth: int) -> None:
    depth = 0
    for token in _STRING_OR_BRACKET.finditer(text):
        depth += (token[0] in "[{") - (token[0] in "]}")
        if depth > max_depth:
            raise MessageError(say("The message is nested more than {limit} deep", limit=max_depth))


def _finite(text: str) -> float:
    if not math.isfinite(number := float(text)):
        raise MessageError(say("Every number must be finite"))
    return number


def _whole(text: str) -> int:
    _finite(text)
    return int(text)


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(result := dict(pairs)) < len(pairs):
        raise MessageError(say("The message gives a key twice"))
    return result


def parse_command(decoded: object, *, source: str, user: str, role: Role) -> Command:
    """Checks the form only. Whether the target exists, and the command is allowed, is for the logic to say.

    >>> parse_command({"action": "sluice", "value": "shut"}, source="mqtt", user="", role="operator").value
    'shut'
    """
    if not isinstance(decoded, dict):
        raise MessageError(say("A command is a JSON object"))
    if not decoded.keys() <= set(COMMAND_KEYS):
        raise MessageError(say("A command has only these keys: {keys}", keys=", ".join(COMMAND_KEYS)))
    action = decoded.get("action")
    if action not in ACTIONS:
        raise _not_one_of("action", ACTIONS)
    target = text_field(decoded, "target", MAX_WORD_LENGTH)
    if action in _NEED_A_TARGET and not target:
        raise MessageError(say("The action {action} needs a target", action=action))
    note = text_field(decoded, "note", MAX_NOTE_LENGTH)
    return Command(action, target, _value(action, decoded), source, user, role, note)


def text_field(decoded: Mapping[str, object], key: str, max_length: int) -> str:
    """The text under a key; empty if the key is absent or null."""
    text = decoded.get(key)
    if text is None:
        return ""
    if not isinstance(text, str) or len(text) > max_length or _NOT_TEXT.search(text):
        raise MessageError(say("{key} must be text of at most {limit} characters", key=key, limit=max_length))
    return text


def _value(action: Action, decoded: Mapping[str, object]) -> str | float | None:
    value = decoded.get("value")
    if action in CHOICES:
        if value not in CHOICES[action]:
            raise _not_one_of("value", CHOICES[action])
        return str(value)
    if action not in ("shelve", "set"):
        if value is not None:
            raise MessageError(say("The action {action} takes no value", action=action))
        return None
    if action == "set" and isinstance(value, str):
        return text_field(decoded, "value", MAX_WORD_LENGTH)
    if isinstance(value, bool) or not isinstance(value, int | float) or not abs(value) <= MAX_NUMBER:
        raise MessageError(say("The action {action} needs a number as its value", action=action))
    return float(value)


def _not_one_of(key: str, choices: tuple[str, ...]) -> MessageError:
    return MessageError(say("{key} must be one of: {choices}", key=key, choices=", ".join(choices)))


def to_json(item: object, translations: Mapping[str, str] | None = None) -> Any:
    """A view, event or reply as plain JSON values. Phrases become text, and a number that is not finite null.

    >>> from pumphouse.controller.logic.messages import Reply
    >>> to_json(Reply(True, say("Done")), {"Done": "完了"})
    {'done': True, 'text': '完了'}
    """
    if item is None or isinstance(item, str | int):
        return item
    if isinstance(item, float):
        return item if math.isfinite(item) else None
    if isinstance(item, Phrase):
        return item.render(translations or {})
    if isinstance(item, list | tuple):
        return [to_json(each, translations) for each in item]
    if isinstance(item, set | frozenset):
        return sorted(item)
    if isinstance(item, Mapping):
        return {key: to_json(value, translations) for key, value in item.items()}
    kind: type = type(item)
    return {name: to_json(getattr(item, name), translations) for name in _field_names(kind)}


@cache
def _field_names(kind: type) -> tuple[str, ...]:
    if not is_dataclass(kind):
        raise TypeError(f"{kind.__name__} has no JSON form")
    return tuple(field.name for field in fields(kind))
