"""The one place where the bytes of a user's file become text."""

import codecs
import re
from itertools import islice
from pathlib import Path

from pumphouse.plant.errors import InputError

UNREADABLE = "\ufffd"  # stands for a character in a code page that could not be told

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark it begins with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_SAMPLE = 65_536
_CHUNK_BYTES = 1 << 20


def read_bytes(path: Path, limit_bytes: int) -> bytes:
    try:
        with path.open("rb") as file:
            if path.stat().st_size <= limit_bytes:
                chunks = iter(lambda: file.read(_CHUNK_BYTES), b"")
                data = b"".join(islice(chunks, limit_bytes // _CHUNK_BYTES + 1))  # a pipe states no size
                if len(data) <= limit_bytes:
                    return data
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file; check the name and the folder") from None
    except IsADirectoryError:
        raise InputError(f"{path}: this is a folder; name a file in it") from None
    except OSError as error:
        raise InputError(
            f"{path}: cannot read it ({error.strerror}); check the path and its rights"
        ) from None
    raise too_large(str(path), limit_bytes)


def too_large(origin: str, limit_bytes: int) -> InputError:
    return InputError(
        f"{origin}: it is larger than the limit of {limit_bytes / 1e6:g} MB; "
        "check that it is the right file, or cut it down to what you need"
    )


def decode_text(data: bytes, origin: str) -> str:
    r"""Text with "\n" line ends, from Unicode, Japanese or Western encodings.

    Statistical detectors go wrong on files that hold only a word or two outside ASCII, as most records do.
    So any other code page is not guessed: its characters become `UNREADABLE`.

    >>> decode_text("水位\r\n".encode("cp932"), "a.csv"), decode_text("m³/s".encode("cp1252"), "a.csv")
    ('水位\n', 'm³/s')
    """
    text = _decode(data)
    sample = text[:_SAMPLE].rstrip("\x00")
    if len(re.findall(r"[\x01-\x08\x0e-\x19]", sample)) > 2 + len(sample) / 100:
        raise InputError(f"{origin}: this is not a text file; save or export it as text in UTF-8")
    # Joined files carry a mark each, loggers pad with NUL, and DOS ends a file with Ctrl-Z.
    for leftover in "\ufeff\x00\x1a":
        text = text.replace(leftover, "")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _decode(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding, "replace")
    even, odd = data[0:2000:2].count(0), data[1:2000:2].count(0)
    if abs(even - odd) > max(1, len(data[:2000]) / 8):
        return data.decode("utf-16-be" if even > odd else "utf-16-le", "replace")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError as error:
        # Judge from the line of the first odd byte: it may come after megabytes of digits.
        start = data.rfind(b"\n", 0, error.start) + 1 if error.start > _SAMPLE // 2 else 0
        return data.decode(_legacy_encoding(data[start : start + _SAMPLE]), "replace")


def _legacy_encoding(sample: bytes) -> str:
    as_utf8 = re.sub(r"[\x00-\x7f]+", "", sample.decode("utf-8", "replace"))
    if as_utf8.count(UNREADABLE) * 2 <= len(as_utf8):
        return "utf-8"  # with a stray byte
    if _is_shift_jis(sample):
        return "cp932"
    as_euc = sample.decode("euc_jp", "replace")
    if UNREADABLE not in as_euc[:-1] and re.search("[ぁ-ヶ]{2}|水位|雨量|流量|降水|時刻|日時", as_euc):
        return "euc_jp"
    # Western words have an accent here and there; other scripts have nothing else.
    return "ascii" if re.search(rb"[\xb0-\xff][\xa1-\xff]{2}[\xb0-\xff]", sample) else "cp1252"


def _is_shift_jis(sample: bytes) -> bool:
    """Most of it must be kana and everyday kanji, and not lone ones inside Latin words."""
    text = sample.decode("cp932", "replace")
    text = re.sub(
        r"(?<=[A-Za-z])[^\x00-\x7f](?![^\x00-\x7f])|(?<![^\x00-\x7f])[^\x00-\x7f](?=[A-Za-z])", "\ufffd", text
    )
    foreign = [letter.encode("cp932", "replace") for letter in text if not letter.isascii()]
    return sum(b"\x81\x40" <= code <= b"\x98\x72" for code in foreign) * 2 > len(foreign)
