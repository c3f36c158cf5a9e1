"""Hashes of secrets, and the private files that hold them."""

import hashlib
import os
import tempfile
import unicodedata
from pathlib import Path

from argon2 import PasswordHasher
from argon2.exceptions import InvalidHashError, VerificationError

# Argon2id at OWASP's recommended cost. The library's default of 64 MiB would double the service's memory.
_HASHER = PasswordHasher(time_cost=2, memory_cost=19_456, parallelism=1)


def as_typed(text: str) -> str:
    """A Japanese keyboard may give either width of a letter.

    >>> as_typed("ｓａｔｏ")
    'sato'
    """
    return unicodedata.normalize("NFKC", text)


def hash_password(password: str) -> str:
    return _HASHER.hash(as_typed(password))


def password_matches(password_hash: str | None, password: str) -> bool:
    """Without a hash it takes just as long, so that timing does not tell which names exist."""
    if password_hash is None:
        hash_password(password)
        return False
    try:
        return _HASHER.verify(password_hash, as_typed(password))
    except (VerificationError, InvalidHashError):
        return False


def digest(secret: str) -> str:
    """For random tokens, which are too long to guess and so need no slow hash."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def write_privately(path: Path, content: bytes) -> None:
    """Replace a file in one step, readable by its folder's owner alone."""
    handle, name = tempfile.mkstemp(dir=path.parent, prefix=f".{path.name}.")
    draft = Path(name)
    try:
        with os.fdopen(handle, "wb") as file:
            file.write(content)
            file.flush()
            os.fsync(handle)
        if hasattr(os, "geteuid") and os.geteuid() == 0:  # under sudo, the service must still read it
            folder = path.parent.stat()
            os.chown(draft, folder.st_uid, folder.st_gid)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
