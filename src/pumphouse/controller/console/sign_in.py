"""Signing in and out. The form needs no other file, so nothing else has to be open to strangers."""

import base64
import hashlib
import html
import math
from pathlib import Path
from string import Template
from urllib.parse import parse_qsl

from aiohttp import web

from pumphouse.controller.console.access.sessions import Sessions
from pumphouse.controller.console.language import catalogue
from pumphouse.controller.console.routes import CONSOLE, LANGUAGE_COOKIE, Route, language, read_body
from pumphouse.controller.logic.phrase import Phrase, say
from pumphouse.controller.rate import RateLimit

YEAR_S = 365 * 86_400
MAX_WAITING = 32
SESSIONS = web.AppKey("sessions", Sessions)

_FORM = Template(Path(__file__).with_suffix(".html").read_text(encoding="utf-8"))
_STYLE = _FORM.template.partition("<style>")[2].partition("</style>")[0]
_STYLE_HASH = base64.b64encode(hashlib.sha256(_STYLE.encode()).digest()).decode()
_POLICY = (
    f"default-src 'none'; style-src 'sha256-{_STYLE_HASH}'; "
    "img-src data:; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)


def cookie_name(request: web.Request) -> str:
    """Browsers share cookies between ports, and one machine may serve several stations."""
    port = request.host.rpartition(":")[2]
    return f"pumphouse-session-{port}" if port.isascii() and port.isdigit() else "pumphouse-session"


def form(request: web.Request, status: int = 200, message: Phrase | None = None) -> web.Response:
    if not request.app[SESSIONS].accounts.users:
        message = say(
            "There are no accounts yet. Control is running. On the controller's computer, run: {command}",
            command="pumphouse user add NAME --data DIR",
        )
    phrases = {
        "sign_in": say("Sign in"),
        "name": say("Name"),
        "password": say("Password"),
        "message": message,
    }
    words = catalogue(language(request))
    texts = {key: html.escape(phrase.render(words)) if phrase else "" for key, phrase in phrases.items()}
    return web.Response(
        text=_FORM.substitute(texts, language=language(request)),
        status=status,
        content_type="text/html",
        headers={"Content-Security-Policy": _POLICY},
    )


class SignIn:
    """Failures count against the address that they came from, so a stranger cannot lock the operator out."""

    def __init__(self, sessions: Sessions) -> None:
        self._sessions = sessions
        self._by_name = RateLimit(burst=5, per_s=1 / 30)
        self._by_address = RateLimit(burst=15, per_s=1 / 10)
        self._waiting = 0

    def routes(self) -> list[Route]:
        return [
            Route("GET", "/sign-in", "anyone", self._show, "The sign-in page", returns="text/html"),
            Route("POST", "/sign-in", "anyone", self._enter, "Sign in with the form's name and password"),
            Route("POST", "/sign-out", "viewer", self._leave, "End this session"),
        ]

    async def _show(self, request: web.Request) -> web.Response:
        return form(request)

    async def _enter(self, request: web.Request) -> web.Response:
        fields = dict(parse_qsl((await read_body(request)).decode(errors="replace")))
        name = fields.get("name", "")[:64]
        known = self._sessions.accounts.find(name)
        attempt = (request.remote, known or name.casefold())
        wait_s = self._by_name.take(attempt) or self._by_address.take(request.remote)
        if wait_s or self._waiting >= MAX_WAITING:
            seconds = math.ceil(wait_s or 1)
            response = form(request, 429, say("Too many tries; wait {seconds} s", seconds=seconds))
            response.headers["Retry-After"] = str(seconds)
            return response
        self._waiting += 1
        try:
            secret = await self._sessions.sign_in(name, fields.get("password", ""))
        finally:
            self._waiting -= 1
        console, address = request.app[CONSOLE], request.remote or ""
        user = known or "?"  # an unknown name is often a password in the wrong box, so it is not kept
        if secret is None:
            text = say("A sign-in as {user} from {address} failed", user=user, address=address)
            console.audit("sign-in-failed", text, user)
            return form(request, 401, say("The name or the password is wrong"))
        self._by_name.give_back(attempt)
        self._by_address.give_back(request.remote)
        console.audit("signed-in", say("{user} signed in from {address}", user=user, address=address), user)
        await self._sessions.sign_out(request.cookies.get(cookie_name(request), ""))
        return self._welcome(request, secret)

    def _welcome(self, request: web.Request, secret: str) -> web.Response:
        response = web.Response(status=303, headers={"Location": "/"})
        response.set_cookie(
            cookie_name(request),
            secret,
            max_age=int(self._sessions.life_s),
            httponly=True,
            samesite="Strict",
            secure=request.secure or request.headers.get("Origin", "").startswith("https:"),
        )
        response.set_cookie(LANGUAGE_COOKIE, language(request), max_age=YEAR_S, samesite="Strict")
        return response

    async def _leave(self, request: web.Request) -> web.Response:
        await self._sessions.sign_out(request.cookies.get(cookie_name(request), ""))
        response = web.Response(status=303, headers={"Location": "/sign-in"})
        response.del_cookie(cookie_name(request))
        return response
