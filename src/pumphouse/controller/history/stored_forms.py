"""Phrases and views as the journal holds them."""

import json
import zlib
from functools import cache
from typing import Any

from pydantic import ConfigDict, TypeAdapter

from pumphouse.controller.logic.phrase import Phrase
from pumphouse.controller.logic.view import StationView

KEEP_INFINITY = ConfigDict(ser_json_inf_nan="constants")


def phrase_json(phrase: Phrase) -> str:
    """
    >>> parse_phrase(phrase_json(Phrase("{a}: {b}", {"a": 1, "b": Phrase("no")}))).render({"no": "いいえ"})
    '1: いいえ'
    """
    return json.dumps(phrase, default=lambda each: [each.template, each.values], ensure_ascii=False)


def parse_phrase(text: str) -> Phrase:
    return _phrase(*json.loads(text))


def _phrase(template: str, values: dict[str, Any]) -> Phrase:
    return Phrase(
        template, {name: _phrase(*each) if isinstance(each, list) else each for name, each in values.items()}
    )


@cache
def _views() -> TypeAdapter[tuple[StationView]]:
    return TypeAdapter(tuple[StationView], config=KEEP_INFINITY)  # a bare dataclass takes no config


def pack_view(view: StationView) -> bytes:
    return zlib.compress(_views().dump_json((view,), warnings=False), 4)


def unpack_view(packed: bytes) -> StationView:
    return _views().validate_json(zlib.decompress(packed))[0]
