"""Comparing and quoting what users wrote."""

import re
import unicodedata
from collections.abc import Iterable, Sequence


def plain(text: str) -> str:
    """Without the differences that typing leaves: width, superscripts, kinds of dash and space.

    >>> plain(" Ｑ（m³／s） ")
    'Q(m3/s)'
    """
    if not text.isascii():
        text = re.sub("[\u2010-\u2015\u2212]", "-", unicodedata.normalize("NFKC", text))
        text = text.replace("\u200b", "").replace("\u2215", "/")
    return text.strip()


def words(text: str) -> str:
    """Lower-case words with one space between.

    >>> words("waterLevel_m")
    'water level m'
    """
    return " ".join(re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", plain(text)).casefold()))


def mentions(text: str, names: Iterable[str]) -> bool:
    """Whether a name occurs in the text: as whole words, or anywhere if it is Japanese."""
    spaced = f" {words(text)} "
    return any((f" {key} " if key.isascii() else key) in spaced for key in map(words, names) if key)


def quoted(text: str) -> str:
    """Short, and with no control character that could reach a terminal."""
    return repr(text if len(text) <= 60 else f"{text[:57]}...")


def listed(items: Sequence[str], most: int = 8) -> str:
    return ", ".join(items[:most]) + (f" and {len(items) - most} more" if len(items) > most else "")
