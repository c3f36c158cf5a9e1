"""`accounts.json` in the data folder. The `user` command writes it, and the console only reads it."""

import fcntl
import json
import os
import re
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Literal

from pydantic import BaseModel, Field

from pumphouse.controller.console.access.secrecy import as_typed, digest, hash_password, write_privately
from pumphouse.controller.logic.messages import Role
from pumphouse.plant.errors import InputError

FORMAT = 1
FILE_NAME = "accounts.json"
PASSWORD_LENGTHS = range(8, 257)


def _new_stamp() -> str:
    return secrets.token_hex(8)


class Account(BaseModel):
    role: Role
    password_hash: str | None = None  # a script's account has none
    stamp: str = Field(default_factory=_new_stamp)  # sessions begun under another stamp are void
    tokens: dict[str, str] = {}  # the digest of each, by its label

    def set_password(self, password: str) -> None:
        if len(password) not in PASSWORD_LENGTHS or not password.replace("\u3000", " ").isprintable():
            raise InputError(
                f"the password must be {PASSWORD_LENGTHS[0]} to {PASSWORD_LENGTHS[-1]} printable characters; "
                "a few unrelated words make a good one"
            )
        self.password_hash = hash_password(password)
        self.end_sessions()

    def end_sessions(self) -> None:
        self.stamp = _new_stamp()

    def issue_token(self, label: str) -> str:
        label = _plain_name(label)
        if label in self.tokens:
            raise InputError(f"there is already a token called {label!r}; revoke it or choose another label")
        token = f"pumphouse_{secrets.token_urlsafe(32)}"
        self.tokens[label] = digest(token)
        return token

    def revoke_token(self, label: str) -> None:
        if self.tokens.pop(as_typed(label).strip(), None) is None:
            raise InputError(f"there is no token called {label!r}; `pumphouse user list` shows them")


class Accounts(BaseModel):
    format: Literal[1] = 1
    users: dict[str, Account] = {}

    def add(self, name: str, role: Role) -> Account:
        name = _plain_name(name)
        if self.find(name):
            raise InputError(f"{name!r} already has an account; change it with `pumphouse user password`")
        return self.users.setdefault(name, Account(role=role))

    def find(self, name: str) -> str | None:
        """The name as it is kept. Case is ignored, because tablets capitalise the first letter."""
        wanted = as_typed(name).strip().casefold()
        return next((known for known in self.users if known.casefold() == wanted), None)

    def require(self, name: str) -> str:
        known = self.find(name)
        if known is None:
            raise InputError(f"{name!r} has no account; `pumphouse user list` shows those who have")
        return known


def read_accounts(data: Path) -> Accounts:
    path = data / FILE_NAME
    try:
        content = json.loads(path.read_bytes())
        if (
            isinstance(content, dict)
            and isinstance(content.get("format"), int)
            and content["format"] > FORMAT
        ):
            raise InputError(f"{path}: a newer Pumphouse wrote it (format {content['format']}); upgrade")
        return Accounts.model_validate(content)
    except FileNotFoundError:
        return Accounts()
    except OSError as error:
        raise InputError(
            f"{path}: cannot read it ({error.strerror}); check the folder and its owner"
        ) from None
    except (ValueError, RecursionError):
        raise InputError(
            f"{path}: it is damaged; restore it, or move it away and add the users again"
        ) from None


@contextmanager
def editing_accounts(data: Path) -> Iterator[Accounts]:
    """The file changes only if the block succeeds, and two editors take turns."""
    try:
        data.mkdir(parents=True, exist_ok=True)
        lock = os.open(data / "accounts.lock", os.O_RDONLY | os.O_CREAT, 0o644)
        try:
            fcntl.flock(lock, fcntl.LOCK_EX)
            accounts = read_accounts(data)
            yield accounts
            write_privately(data / FILE_NAME, accounts.model_dump_json(indent=2).encode())
        finally:
            os.close(lock)
    except OSError as error:
        raise InputError(
            f"{data}: cannot write there ({error.strerror}); check --data and its owner"
        ) from None


def _plain_name(text: str) -> str:
    name = as_typed(text).strip()
    if not re.fullmatch(r"\w[\w .@'-]{0,47}", name):
        raise InputError(f"{text!r} cannot be a name; use 1 to 48 letters, digits, spaces and . @ ' _ -")
    return name
