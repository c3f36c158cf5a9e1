"""Translations: a folder for each language, holding files that map English templates to its own."""

import json
from collections.abc import Mapping
from functools import cache
from pathlib import Path

FOLDER = Path(__file__).parent / "translations"
LANGUAGES = ("en", "ja")


@cache
def catalogue(language: str) -> Mapping[str, str]:
    words: dict[str, str] = {}
    for path in sorted((FOLDER / language).glob("*.json")):
        words |= json.loads(path.read_bytes())
    return words


def choose_language(*wishes: str) -> str:
    """The first that is known. Each wish is a tag or an Accept-Language list.

    >>> choose_language("", "fr, ja-JP;q=0.9, en;q=0.8")
    'ja'
    """
    tags = (tag.strip()[:2].lower() for wish in wishes for tag in wish.split(",")[:20])
    return next((tag for tag in tags if tag in LANGUAGES), "en")
