"""Every request passes here: its Host and Origin, who sent it, their role, and their rate."""

from collections.abc import Iterable, Mapping
from typing import get_args

from aiohttp import web
from aiohttp.typedefs import Middleware

from pumphouse.controller.console import sign_in
from pumphouse.controller.console.access.doorway import Doorway
from pumphouse.controller.console.access.sessions import Sessions, Visitor
from pumphouse.controller.console.routes import (
    CONSOLE,
    VISITOR,
    Handler,
    RefusedError,
    Route,
    json_response,
    refuse,
    too_fast,
)
from pumphouse.controller.history.database import JournalError
from pumphouse.controller.logic.messages import Role
from pumphouse.controller.logic.phrase import say
from pumphouse.controller.rate import RateLimit
from pumphouse.controller.wire_format import MessageError
from pumphouse.plant.errors import InputError

ROLES: tuple[Role, ...] = get_args(Role)  # each may do all that the one before it may
LOOPBACK_NAMES = frozenset({"localhost", "127.0.0.1", "::1"})
LOCAL_VISITOR = Visitor("local", "engineer")

# Plotly fills an empty <style> element through the CSSOM; this is the hash of the empty string.
_EMPTY_STYLE = "'sha256-47DEQpj8HBSa+/TImW+5JCeuQeRkm5NMpJWZG3hSuFU='"
SAFE_HEADERS = {
    "Content-Security-Policy": (
        f"default-src 'none'; script-src 'self'; style-src 'self' {_EMPTY_STYLE}; img-src 'self' data:; "
        "connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
    ),
    "Cache-Control": "no-store",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",  # under "no-referrer", a form's Origin would be "null"
    "X-Content-Type-Options": "nosniff",
}


class Guard:
    def __init__(self, sessions: Sessions | None, names: Iterable[str]) -> None:
        self.sessions = sessions  # None where nobody signs in
        self.doorway = Doorway()
        self._names = LOOPBACK_NAMES | set(names)
        self._requests = RateLimit(burst=600, per_s=50)
        self._audits = RateLimit(burst=20, per_s=0.1)  # so that a viewer cannot flood the journal

    def identify(self, request: web.Request) -> Visitor | None:
        if self.sessions is None:
            return LOCAL_VISITOR
        scheme, _, token = request.headers.get("Authorization", "").partition(" ")
        if scheme.lower() == "bearer":
            return self.sessions.by_token(token.strip())
        return self.sessions.by_cookie(request.cookies.get(sign_in.cookie_name(request), ""))

    def middleware(self, routes: Mapping[object, Route]) -> Middleware:
        """`routes` gives the declaration behind each of aiohttp's own route objects."""

        @web.middleware
        async def guarded(request: web.Request, handler: Handler) -> web.StreamResponse:
            try:
                self._check_host(request)
                _check_origin(request)
                self._admit(request, routes.get(request.match_info.route))
                return await handler(request)
            except MessageError as error:
                return _answer(request, refuse(400, error.phrase))
            except JournalError as error:
                return _answer(
                    request, refuse(503, say("The history cannot be read: {cause}", cause=str(error)))
                )
            except InputError as error:
                return _answer(request, refuse(400, say("Not understood: {cause}", cause=str(error))))
            except RefusedError as refusal:
                return _answer(request, refusal)

        return guarded

    def _admit(self, request: web.Request, route: Route | None) -> None:
        who = self.identify(request)
        if who:
            request[VISITOR] = who
            self.doorway.recognise(request.protocol)
        else:
            self.doorway.arrive(request.protocol)
        allowed = (
            who and route and (route.role == "anyone" or ROLES.index(who.role) >= ROLES.index(route.role))
        )
        if not (allowed and route and route.limits_itself):
            wait_s = self._requests.take((request.remote, who and who.name))
            if wait_s:
                raise too_fast(wait_s)
        if route and route.role == "anyone":
            return
        if who is None:
            raise RefusedError(401, say("Sign in first"), {"WWW-Authenticate": "Bearer"})
        if route is None:
            status = 405 if isinstance(request.match_info.http_exception, web.HTTPMethodNotAllowed) else 404
            raise refuse(status, say("There is no such route; /api/openapi.json lists them"))
        if not allowed:
            if not self._audits.take(who.name):
                text = say("{user} was refused the use of {path}", user=who.name, path=route.path)
                request.app[CONSOLE].audit("forbidden", text, who.name)
            raise refuse(403, say("Your account may not do that"))

    def _check_host(self, request: web.Request) -> None:
        """A foreign site whose name has been pointed at this machine still sends its own name."""
        host = request.headers.get("Host", "").lower()
        name, _, port = host.rpartition(":")
        if not (port.isascii() and port.isdigit()):
            name = host
        name = name.removeprefix("[").removesuffix("]")
        own_address = request.get_extra_info("sockname", (None,))[0]
        if name not in self._names and name != own_address:
            raise refuse(403, say("The console does not answer to that name; add it to console.names"))


def _check_origin(request: web.Request) -> None:
    """Browsers name the page behind each POST and WebSocket. Scripts name none, and hold no one's cookie."""
    origin, host = request.headers.get("Origin"), request.headers["Host"].lower()
    if origin is not None and origin.lower() not in (f"{request.scheme}://{host}", f"https://{host}"):
        raise refuse(403, say("Requests from another site's pages are refused"))


def _answer(request: web.Request, refusal: RefusedError) -> web.Response:
    is_person = request.method == "GET" and "text/html" in request.headers.get("Accept", "")
    if refusal.status == 401 and is_person:
        response = sign_in.form(request, status=401)
    else:
        response = json_response(request, {"error": refusal.reason}, refusal.status)
    response.headers.update(refusal.headers)
    return response


async def add_safe_headers(request: web.Request, response: web.StreamResponse) -> None:
    response.headers["Server"] = "Pumphouse"
    for name, value in SAFE_HEADERS.items():
        response.headers.setdefault(name, value)
