"""Snapshots and results on disk: JSON with a format number."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Any, TypeVar

from pydantic import TypeAdapter, ValidationError

from pumphouse.controller.wire_format import decode_json
from pumphouse.plant.errors import InputError
from pumphouse.plant.text_file import decode_text, read_bytes

FORMAT = 1
MAX_BYTES = 20_000_000

Stored = TypeVar("Stored")


def stored_json(dataclass: Any) -> bytes:
    return json.dumps({"format": FORMAT, **asdict(dataclass)}, allow_nan=False).encode()


def read_stored(path: Path, kind: type[Stored], what: str) -> Stored:
    text, mend = decode_text(read_bytes(path, MAX_BYTES), str(path)), f"give a {what} that the trainer saved"
    try:
        document = decode_json(text.encode(), max_bytes=MAX_BYTES)
    except InputError as error:
        raise InputError(f"{path}: {error}; {mend}") from None
    version = document.get("format") if isinstance(document, dict) else None
    if type(version) is not int:
        raise InputError(f"{path}: it has no format number; {mend}")
    if version > FORMAT:
        raise InputError(
            f"{path}: it has format {version}, but this Pumphouse reads up to {FORMAT}; upgrade Pumphouse"
        )
    try:
        return TypeAdapter(kind).validate_python(document)
    except ValidationError as error:
        fault = error.errors()[0]
        raise InputError(
            f"{path}: {'.'.join(map(str, fault['loc']))}: {fault['msg'].lower()}; {mend}"
        ) from None
