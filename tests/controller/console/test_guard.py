import asyncio
import re

import pytest

from pumphouse.controller.console.access import doorway
from pumphouse.controller.console.access.sessions import Sessions
from pumphouse.controller.console.console import Extension
from pumphouse.controller.console.routes import Route, json_response
from pumphouse.controller.console.server import Site
from pumphouse.controller.rate import MAX_KEYS, RateLimit
from tests.controller.console.rig import ROLES, command, fetch, poll, running

OPEN = {("GET", "/healthz"), ("GET", "/sign-in"), ("POST", "/sign-in")}
LEAST_ROLE = {("POST", "/api/commands"): "operator", ("POST", "/added"): "engineer"}


async def added(request):
    return json_response(request, {})


async def test_every_route_admits_exactly_the_roles_that_it_should(tega, tmp_path, tokens):
    """The routes come from aiohttp's own router, so a new one that is open or takes a POST fails here."""
    extension = Extension(routes=[Route("POST", "/added", "engineer", added, "Added")])
    async with running(tega, tmp_path, sign_in=True, extension=extension) as rig:
        router = Site(rig.console, Sessions(tmp_path, 60), []).app.router
        routes = {(route.method, route.resource.canonical) for route in router.routes()}
        assert routes > OPEN | LEAST_ROLE.keys()
        assert {path for method, path in routes - OPEN - LEAST_ROLE.keys() if method != "GET"} == {
            "/sign-out"
        }
        for role in (None, *ROLES):
            async with rig.client(tokens.get(role)) as client:
                for method, pattern in routes:
                    response = await fetch(client, re.sub(r"{.*}", "P1", pattern), method)
                    turned_away = response.status in (401, 403) and response.content_type != "text/html"
                    least = LEAST_ROLE.get((method, pattern), "viewer")
                    if (method, pattern) in OPEN:
                        assert not turned_away, (role, pattern)
                    elif role is None:
                        assert response.status == 401, pattern
                    elif ROLES.index(role) < ROLES.index(least):
                        assert response.status == 403, (role, pattern)
                    else:
                        assert not turned_away and response.status < 500, (role, pattern)


@pytest.mark.parametrize(("method", "path"), [("GET", "/nowhere"), ("DELETE", "/api/state"), ("HEAD", "/")])
async def test_a_stranger_cannot_tell_which_routes_exist(guarded, method, path):
    async with guarded.client() as client:
        assert (await fetch(client, path, method)).status == 401


async def test_a_browser_gets_the_sign_in_form_with_its_401(guarded):
    async with guarded.client() as client:
        response = await fetch(client, "/", headers={"Accept": "text/html", "Accept-Language": "ja"})
    assert response.status == 401
    assert 'type="password"' in await response.text() and "パスワード" in await response.text()


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "http://other.example"},
        {"Origin": "null"},
        {"Origin": "http://127.0.0.1:1"},
        {"Host": "other.example"},
        {"Host": "localhost.other.example:80"},
        {"Host": "other.example", "Origin": "http://other.example"},
    ],
)
async def test_a_foreign_origin_or_host_is_refused_even_in_the_demo(demo, headers):
    async with demo.client() as client:
        stop = await fetch(
            client, "/api/commands", "POST", json={"action": "emergency_stop"}, headers=headers
        )
        assert stop.status == 403
        assert (await fetch(client, "/api/live", headers=headers)).status == 403
    assert not demo.view.emergency_stop


async def test_its_own_origin_or_none_is_accepted(demo):
    local = f"localhost:{demo.port}"
    async with demo.client() as client:
        for headers in ({}, {"Origin": demo.url.rstrip("/")}, {"Host": local, "Origin": f"http://{local}"}):
            response = await fetch(client, "/api/commands", "POST", json={"action": "reset"}, headers=headers)
            assert (await response.json())["done"]


@pytest.mark.parametrize(
    ("body", "status"),
    [
        (b" " * 20_000, 413),
        (b"[" * 5000, 400),
        (b"\xff\xfe", 400),
        (b"", 400),
        (b'{"action": "plan"}', 400),
        (b'{"action": ["reset"]}', 400),
        (b'{"action": "reset", "role": "engineer"}', 400),
        (b'{"action": "set", "target": "high_lake_m", "value": NaN}', 400),
    ],
    ids=lambda value: str(value)[:30],
)
async def test_a_huge_deep_or_malformed_command_gets_a_reason(demo, body, status):
    async with demo.client() as client:
        response = await fetch(client, "/api/commands", "POST", data=body)
    assert response.status == status and (await response.json())["error"]


async def test_a_body_of_undeclared_length_is_cut_off_too(demo):
    async def pieces():
        for _ in range(3):
            yield b" " * 10_000

    async with demo.client() as client:
        assert (await fetch(client, "/api/commands", "POST", data=pieces())).status == 413


async def test_a_flood_of_requests_is_slowed_but_the_emergency_stop_gets_through(demo):
    async def flood(client, *request, **options):
        for _ in range(30):
            responses = await asyncio.gather(*(fetch(client, *request, **options) for _ in range(100)))
            if slowed := [response for response in responses if response.status == 429]:
                return slowed[0].headers["Retry-After"]
        return None

    async with demo.client() as client:
        assert await flood(client, "/api/me")
        assert await flood(client, "/api/commands", "POST", json={"action": "acknowledge"})
        assert (await command(client, "emergency_stop"))["done"]


async def test_a_viewers_attempt_to_command_is_journalled(guarded, tokens):
    async with guarded.client(tokens["viewer"]) as client:
        await command(client, "emergency_stop")
        (entry,) = await poll(client, "/api/events?search=forbidden", bool)
    assert entry["event"]["data"]["user"] == "viewer" and not guarded.view.emergency_stop


async def test_silent_connections_make_way_for_an_operator(guarded, tokens, monkeypatch):
    monkeypatch.setattr(doorway, "MAX_STRANGERS", 3)
    silent = [await asyncio.open_connection("127.0.0.1", guarded.port) for _ in range(4)]
    async with guarded.client(tokens["operator"]) as client:
        assert (await fetch(client, "/api/state")).status == 200
    assert await silent[0][0].read() == b""
    for _, writer in silent:
        writer.close()


@pytest.mark.parametrize("garble", [b"Content-Length: -1", b"Cookie: " + b"x" * 9000, b"no colon"], ids=len)
async def test_garbled_http_is_refused_without_a_traceback_in_the_log(demo, caplog, garble):
    reader, writer = await asyncio.open_connection("127.0.0.1", demo.port)
    writer.write(b"POST /api/commands HTTP/1.1\r\nHost: localhost\r\n" + garble + b"\r\n\r\n")
    status = await reader.readline()
    writer.close()
    assert b" 400 " in status
    assert "Traceback" not in caplog.text


async def test_only_the_pages_own_files_are_served_and_under_a_strict_policy(demo):
    async with demo.client() as client:
        for name in ("..%2Fserver.py", "%2Fetc%2Fhostname", "index.html"):
            assert (await fetch(client, f"/static/{name}")).status == 404
        policy = (await fetch(client, "/")).headers["Content-Security-Policy"]
    assert "default-src 'none'" in policy and "unsafe" not in policy


def test_a_rate_limit_refills_with_time_and_stays_bounded():
    now_s = 0.0
    limit = RateLimit(burst=2, per_s=0.5, clock=lambda: now_s)
    assert [limit.take("a") for _ in range(3)] == [0, 0, 2]
    now_s = 2.0
    assert [limit.take("a") for _ in range(2)] == [0, 2]
    for key in range(MAX_KEYS):
        limit.take(key)
    assert limit.take("a") == 0
