"""Users' TOML files: read as they were saved, validated, and refused with a place and a cause."""

import tomllib
from pathlib import Path
from typing import TypeVar

from pydantic import BaseModel, ValidationError

from pumphouse.plant.errors import InputError

Model = TypeVar("Model", bound=BaseModel)


def read_toml_text(path: Path) -> str:
    try:
        return path.read_text(encoding="utf-8-sig")
    except (OSError, UnicodeError) as error:
        raise InputError(f"{path}: {error}") from None


def parse_toml(text: str, model: type[Model], origin: str, *, newest_format: int) -> Model:
    try:
        return model.model_validate(tomllib.loads(text))
    except (tomllib.TOMLDecodeError, ValidationError) as error:
        raise InputError(f"{origin}: {error}") from None
