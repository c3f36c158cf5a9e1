import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pumphouse.controller.logic.messages import Command, Event
from pumphouse.controller.logic.phrase import say
from pumphouse.controller.wire_format import ACTIONS, MessageError, decode_json, parse_command, to_json


def parse(decoded):
    return parse_command(decoded, source="console", user="aoi", role="operator")


def test_a_command_carries_who_sent_it_and_its_note():
    decoded = decode_json(
        '\ufeff{"action": "handle", "target": "A", "value": "series", "note": "増水"}'.encode()
    )
    assert parse(decoded) == Command("handle", "A", "series", "console", "aoi", "operator", "増水")


@pytest.mark.parametrize(
    ("decoded", "complaint"),
    [
        ([], "JSON object"),
        ({"action": "plan"}, "action must be one of"),
        ({"action": ["reset"]}, "action must be one of"),
        ({"action": "reset", "role": "engineer"}, "only these keys"),
        ({"action": "reset", "value": 1}, "takes no value"),
        ({"action": "reset", "target": 1}, "target must be text"),
        ({"action": "reset", "note": "x" * 501}, "at most 500"),
        ({"action": "reset", "note": "\ud800"}, "note must be text"),
        ({"action": "handle", "value": "stop"}, "needs a target"),
        ({"action": "handle", "target": "A", "value": "fast"}, "value must be one of"),
        ({"action": "shelve", "target": "x", "value": True}, "needs a number"),
        ({"action": "set", "target": "x", "value": 10**400}, "needs a number"),
    ],
)
def test_a_malformed_command_is_refused_with_the_reason(decoded, complaint):
    with pytest.raises(MessageError, match=complaint):
        parse(decoded)


@pytest.mark.parametrize(
    ("payload", "complaint"),
    [
        (b" " * 5000, "longer than"),
        (b"[" * 4000, "nested"),
        (b"[NaN]", "finite"),
        (b"[1e999]", "finite"),
        (b"9" * 400, "finite"),
        (b'{"a": 1, "a": 2}', "twice"),
        (b"\xff", "not JSON"),
        (b"", "not JSON"),
    ],
)
def test_json_beyond_the_limits_is_refused(payload, complaint):
    with pytest.raises(MessageError, match=complaint):
        decode_json(payload)


def test_brackets_inside_text_are_not_nesting():
    assert decode_json(json.dumps(['"' + "[" * 50]).encode()) == ['"' + "[" * 50]


ANYTHING = st.none() | st.booleans() | st.integers() | st.floats() | st.text() | st.lists(st.text())


@given(st.fixed_dictionaries({"action": st.sampled_from(ACTIONS), "target": ANYTHING, "value": ANYTHING}))
def test_any_message_gives_a_command_or_a_clean_refusal(message):
    try:
        assert parse(decode_json(json.dumps(message).encode())).action == message["action"]
    except MessageError as refusal:
        assert str(refusal)


def test_an_event_becomes_plain_json_in_the_readers_language():
    event = Event(1.0, "trip", "P1", "hot", say("{pump} tripped", pump="P1"), {"at_c": float("nan")})
    assert to_json(event, {"{pump} tripped": "{pump} 故障停止"}) == {
        "time_s": 1.0,
        "kind": "trip",
        "subject": "P1",
        "code": "hot",
        "text": "P1 故障停止",
        "data": {"at_c": None},
    }
