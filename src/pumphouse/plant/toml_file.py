"""Users' TOML files: read as they were saved, validated, and refused with a place and a cause."""

import tomllib
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from pumphouse.plant.errors import InputError
from pumphouse.plant.text_file import decode_text, read_bytes, too_large
from pumphouse.plant.toml_faults import syntax_fault, validation_fault
from pumphouse.plant.toml_source import Source

Model = TypeVar("Model", bound=BaseModel)

MAX_BYTES = 2_000_000


def read_toml_text(path: Path) -> str:
    return decode_text(read_bytes(path, MAX_BYTES), str(path))


def parse_toml(text: str, model: type[Model], origin: str, *, newest_format: int) -> Model:
    if len(text) > MAX_BYTES:
        raise too_large(origin, MAX_BYTES)
    source = Source(text, origin)
    try:
        document = tomllib.loads(source.text)
    except tomllib.TOMLDecodeError as error:
        raise syntax_fault(source, error) from None
    _check_format(source, document, newest_format)
    try:
        return model.model_validate(document)
    except ValidationError as error:
        raise validation_fault(source, model, error) from None


def _check_format(source: Source, document: dict[str, Any], newest: int) -> None:
    """Before anything else, because a newer file's keys would all look misspelt."""
    if not document:
        raise InputError(
            f"{source.origin}: it holds no settings; check that it is the right file, and was saved"
        )
    version = document.get("format")
    if version is None:
        raise source.fault(
            ("format",), f"it is missing; put format = {newest} at the top, above every [table]"
        )
    if type(version) is not int or version < 1:
        raise source.fault(("format",), f"it must be a bare whole number; write format = {newest}")
    if version > newest:
        complaint = (
            f"the file has format {version}, but this Pumphouse reads up to {newest}; upgrade Pumphouse"
        )
        raise source.fault(("format",), complaint)
