"""Who is signed in. Sessions outlive a restart, so that the board comes back with nobody at the keyboard."""

import asyncio
import logging
import secrets
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from pydantic import BaseModel

from pumphouse.controller.console.access.accounts import Accounts, read_accounts
from pumphouse.controller.console.access.secrecy import digest, password_matches, write_privately
from pumphouse.controller.logic.messages import Role
from pumphouse.plant.errors import InputError

FILE_NAME = "sessions.json"
MAX_SESSIONS_EACH = 100

log = logging.getLogger(__name__)


@dataclass(frozen=True, slots=True)
class Visitor:
    name: str
    role: Role
    expires_s: float | None = None  # Unix time; None for a token, or where nobody signs in


class Session(BaseModel):
    user: str
    stamp: str
    expires_s: float


class SessionsFile(BaseModel):
    format: Literal[1] = 1
    sessions: dict[str, Session] = {}  # by the digest of the cookie


class Sessions:
    """Answers from memory; the disk and the password hash are used only from worker threads."""

    def __init__(self, data: Path, life_s: float, clock: Callable[[], float] = time.time) -> None:
        self.data = data
        self.life_s = life_s
        self.accounts = Accounts()
        self._clock = clock
        self._sessions: dict[str, Session] = {}
        self._token_owners: dict[str, str] = {}
        self._complaint = ""
        self._hashing = asyncio.Lock()  # one at a time, for each takes 19 MiB
        self._saving = asyncio.Lock()

    async def load(self) -> None:
        await self.reread_accounts()
        try:
            saved = await asyncio.to_thread((self.data / FILE_NAME).read_bytes)
            self._sessions = SessionsFile.model_validate_json(saved).sessions
        except FileNotFoundError:
            pass
        except (OSError, ValueError):
            log.warning("%s cannot be read, so everyone must sign in again", self.data / FILE_NAME)

    async def reread_accounts(self) -> None:
        """A file that has turned bad leaves the last good accounts in force."""
        try:
            self.accounts = await asyncio.to_thread(read_accounts, self.data)
        except InputError as error:
            if str(error) != self._complaint:
                log.error("%s", error)
            self._complaint = str(error)
            return
        self._complaint = ""
        users = self.accounts.users.items()
        self._token_owners = {token: name for name, account in users for token in account.tokens.values()}

    async def sign_in(self, typed_name: str, password: str) -> str | None:
        """The new session's secret, if the password is right."""
        name = self.accounts.find(typed_name)
        account = self.accounts.users[name] if name else None
        password_hash = account.password_hash if account else None
        async with self._hashing:
            matches = await asyncio.to_thread(password_matches, password_hash, password)
        if not (matches and name and account):
            return None
        secret = secrets.token_urlsafe(32)
        expires_s = self._clock() + self.life_s
        self._sessions[digest(secret)] = Session(user=name, stamp=account.stamp, expires_s=expires_s)
        own = [key for key, session in self._sessions.items() if session.user == name]
        for key in own[:-MAX_SESSIONS_EACH]:
            del self._sessions[key]
        await self._save()
        return secret

    async def sign_out(self, secret: str) -> None:
        if self._sessions.pop(digest(secret), None):
            await self._save()

    def by_cookie(self, secret: str) -> Visitor | None:
        session = self._sessions.get(digest(secret))
        account = self.accounts.users.get(session.user) if session else None
        if session and account and account.stamp == session.stamp and self._clock() < session.expires_s:
            return Visitor(session.user, account.role, session.expires_s)
        return None

    def by_token(self, token: str) -> Visitor | None:
        name = self._token_owners.get(digest(token))
        return Visitor(name, self.accounts.users[name].role) if name else None

    async def _save(self) -> None:
        async with self._saving:
            now_s = self._clock()
            self._sessions = {key: kept for key, kept in self._sessions.items() if now_s < kept.expires_s}
            content = SessionsFile(sessions=self._sessions).model_dump_json().encode()
            try:
                await asyncio.to_thread(write_privately, self.data / FILE_NAME, content)
            except OSError as error:  # a full disk must not keep the operator out
                log.warning("cannot save the sessions (%s); they will end with this run", error.strerror)
