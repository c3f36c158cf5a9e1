"""The text of a TOML file and the line of each key in it, which tomllib does not keep."""

import re
from collections import Counter
from dataclasses import dataclass

from pumphouse.plant.errors import InputError
from pumphouse.plant.text_file import UNREADABLE

Key = tuple[str | int, ...]

MAX_DEPTH = 20
_MAX_WORD = 200
_TOKEN = re.compile(
    r"(?P<comment>#[^\n]*)"
    r"|(?P<space>(?:[^\S\n]|\u200b)+)"
    r'''|(?P<string>"""(?:\\.|[^\\])*?(?:"{3,5}|\\?\Z)|'{3}.*?(?:'{3,5}|\Z)|"(?:\\.|[^"\\\n])*+"?|'[^'\n]*'?)'''
    r"""|(?P<word>[^\s\u200b#"'\[\]{}=,.]+)"""
    r"|(?P<mark>.)",
    re.DOTALL,
)


def dotted(key: Key) -> str:
    """
    >>> dotted(("pairs", 0, "name")), dotted(("io", "points", "lake.level"))
    ('pairs[0].name', 'io.points."lake.level"')
    """
    return "".join(f"[{part}]" if isinstance(part, int) else f".{_written(part)}" for part in key).lstrip(".")


def _written(name: str) -> str:
    return name if re.fullmatch(r"[\w-]{1,60}", name) else f'"{repr(name[:60])[1:-1]}"'


@dataclass(slots=True)
class _Open:
    """A list or an inline table that has begun."""

    key: Key
    item: int | None  # the list's present one; None in a table


class Source:
    """It follows TOML as far as the first fault, which is all that a message needs."""

    def __init__(self, text: str, origin: str) -> None:
        self.origin = origin
        self.lines: dict[Key, int] = {}
        self.first_keys: dict[int, Key] = {}  # by line
        self._line = 1
        self._table: Key = ()
        self._key: Key = ()
        self._names: list[str] | None = []  # the key being read; None while in a value
        self._header_brackets = 0
        self._open: list[_Open] = []
        self._entries: Counter[Key] = Counter()
        self.text = _TOKEN.sub(self._take, text.removeprefix("\ufeff"))

    def fault(self, key: Key, complaint: str, line: int | None = None) -> InputError:
        line = line or self.line_of(key)
        place = self.origin if line is None else f"{self.origin}, line {line}"
        return InputError(": ".join(filter(None, (place, dotted(key), complaint))))

    def line_of(self, key: Key) -> int | None:
        """The key's line, or else that of the nearest table round it."""
        return next((self.lines[key[:n]] for n in range(len(key), 0, -1) if key[:n] in self.lines), None)

    def text_of(self, line: int) -> str:
        return self.text.split("\n")[line - 1][:1000]

    def _take(self, token: re.Match[str]) -> str:
        kind, text = token.lastgroup, token[0]
        if kind == "comment":
            return ""  # so that nothing in one, in whatever encoding, can be a fault
        if kind == "space":
            return " "  # TOML refuses the no-break and full-width spaces that come with pasted text
        if kind == "mark":
            self._take_mark(text)
        else:
            self._take_word(text, is_string=kind == "string")
        self._line += text.count("\n")
        return text

    def _take_word(self, text: str, *, is_string: bool) -> None:
        key = self._key if self._names is None else ()
        if UNREADABLE in text:
            raise self.fault(
                key, "its characters are in an unknown encoding; save the file as UTF-8", self._line
            )
        if len(text) > _MAX_WORD and not is_string:
            raise self.fault(
                key, f"a word is past the limit of {_MAX_WORD} characters; correct it", self._line
            )
        if self._names is None:
            self._note(self._value_key())
        else:
            self._names.append(text.strip("\"'"))

    def _take_mark(self, mark: str) -> None:
        if mark == "\n" and not self._open:
            self._names, self._header_brackets = [], 0
        elif mark == "=" and self._names is not None:
            self._key = (*(self._open[-1].key if self._open else self._table), *self._names)
            self._names = None
            self._note(self._key)
            self.first_keys.setdefault(self._line, self._key)
        elif mark in "[]" and self._names is not None and not self._open:
            self._take_header_bracket(mark, self._names)
        elif mark in "[{":
            self._open.append(_Open(self._value_key(), 0 if mark == "[" else None))
            self._note(self._open[-1].key)
            self._check_depth(len(self._open))
            self._names = None if mark == "[" else []
        elif mark in "]}" and self._open:
            self._key, self._names = self._open.pop().key, None
        elif mark == "," and self._open:
            if self._open[-1].item is None:
                self._names = []
            else:
                self._open[-1].item += 1
        elif mark == "." and self._names:
            self._check_depth(len(self._names))

    def _take_header_bracket(self, mark: str, names: list[str]) -> None:
        if mark == "[":
            self._header_brackets += 1
            return
        self._table = ()
        for position, name in enumerate(names, 1):
            self._table += (name,)
            if position == len(names) and self._header_brackets == 2:
                self._entries[self._table] += 1
            if count := self._entries[self._table]:
                self._table += (count - 1,)
        self._note(self._table)
        self.first_keys.setdefault(self._line, self._table)
        self._key, self._names = self._table, None

    def _value_key(self) -> Key:
        inner = self._open[-1] if self._open else None
        return self._key if inner is None or inner.item is None else (*inner.key, inner.item)

    def _note(self, key: Key) -> None:
        while key and key not in self.lines:
            self.lines[key] = self._line
            key = key[:-1]

    def _check_depth(self, depth: int) -> None:
        if depth > MAX_DEPTH:
            complaint = (
                f"it nests past the limit of {MAX_DEPTH} levels; look for a bracket that is not closed"
            )
            raise self.fault((), complaint, self._line)
