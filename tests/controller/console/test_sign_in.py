import asyncio
import shutil
import ssl
import subprocess
from pathlib import Path

import pytest
from aiohttp import WSMsgType

from pumphouse.controller.console.access import sessions as sessions_module
from pumphouse.controller.console.access.accounts import editing_accounts
from pumphouse.controller.console.access.sessions import Sessions
from pumphouse.controller.console.server import serve_console
from pumphouse.plant.errors import InputError
from tests.controller.console.rig import PASSWORD, add_accounts, fetch, poll, running
from tests.servers import PATIENCE_S, eventually
from tests.support import edited_station, program


async def sign_in(client, name="operator", password=PASSWORD, **options):
    return await fetch(client, "/sign-in", "POST", data={"name": name, "password": password}, **options)


async def test_a_session_runs_from_sign_in_to_sign_out(guarded):
    async with guarded.client() as client:
        assert (await sign_in(client, password="wrong")).status == 401
        (cookie,) = (
            each for name, each in (await sign_in(client, " Operator")).cookies.items() if "session" in name
        )
        assert cookie["httponly"] and cookie["samesite"] == "Strict"
        assert (await (await fetch(client, "/api/me")).json())["role"] == "operator"
        assert cookie.value not in (guarded.data / "sessions.json").read_text()
        await fetch(client, "/sign-out", "POST")
        replayed = await fetch(client, "/api/me", headers={"Cookie": f"{cookie.key}={cookie.value}"})
        assert replayed.status == 401


async def test_a_session_outlives_a_restart(guarded):
    async with guarded.client() as client:
        await sign_in(client)
        await guarded.stop_serving()
        await guarded.serve(sign_in=True)
        assert (await fetch(client, "/api/me")).status == 200


async def test_a_session_expires(tmp_path, tokens):
    now_s = 0
    sessions = Sessions(tmp_path, life_s=60, clock=lambda: now_s)
    await sessions.load()
    secret = await sessions.sign_in("viewer", PASSWORD)
    now_s = 59
    assert sessions.by_cookie(secret).name == "viewer"
    now_s = 60
    assert sessions.by_cookie(secret) is None


async def test_revoking_ends_sessions_tokens_and_open_streams(guarded, tokens, cli):
    async with guarded.client() as person, guarded.client(tokens["operator"]) as script:
        await sign_in(person)
        async with person.ws_connect("/api/live") as stream, asyncio.timeout(PATIENCE_S):
            assert (await stream.receive()).type == WSMsgType.TEXT
            assert cli("user", "revoke", "operator", "--data", guarded.data).code == 0
            async for _ in stream:
                pass
        assert [(await fetch(client, "/api/me")).status for client in (person, script)] == [401, 401]


async def test_guessing_is_slowed_without_locking_others_out(guarded):
    async with guarded.client() as client:
        guesses = await asyncio.gather(*(sign_in(client, password=f"guess {n}") for n in range(8)))
        assert sorted(response.status for response in guesses) == [401] * 5 + [429] * 3
        assert (await sign_in(client)).status == 429
        assert (await sign_in(client, "engineer")).status == 303
        await poll(client, "/api/events?search=sign-in-failed", lambda entries: len(entries) == 5)


async def test_the_first_start_says_how_to_make_an_account_while_control_runs(tega, tmp_path, caplog):
    async with running(tega, tmp_path, sign_in=True) as rig, rig.client() as client:
        assert "pumphouse user add" in caplog.text
        assert "pumphouse user add" in await (await fetch(client, "/sign-in")).text()
        assert (await fetch(client, "/healthz")).status == 200
        assert (await sign_in(client, "admin", "admin")).status == 401
        token = add_accounts(tmp_path)["viewer"]
        async with rig.client(token) as script:
            await poll(script, "/api/me", bool)


async def test_a_damaged_accounts_file_leaves_the_last_good_ones_in_force(guarded, caplog):
    (guarded.data / "accounts.json").write_text("{")
    await eventually(lambda: "damaged" in caplog.text)
    async with guarded.client() as client:
        assert (await sign_in(client)).status == 303


async def test_a_full_disk_does_not_keep_the_operator_out(guarded, monkeypatch):
    def full(path, content):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(sessions_module, "write_privately", full)
    async with guarded.client() as client:
        await sign_in(client)
        assert (await fetch(client, "/api/me")).status == 200


async def test_a_scripts_account_cannot_sign_in_with_an_empty_password(tmp_path):
    with editing_accounts(tmp_path) as accounts:
        accounts.add("logger", "viewer")
    sessions = Sessions(tmp_path, 60)
    await sessions.load()
    assert await sessions.sign_in("logger", "") is None


async def test_files_of_format_1_still_open(tmp_path):
    shutil.copytree(Path(__file__).parent / "format-1", tmp_path, dirs_exist_ok=True)
    sessions = Sessions(tmp_path, 60, clock=lambda: 0)
    await sessions.load()
    assert sessions.by_cookie("example-cookie").name == sessions.by_token("example-token").name == "佐藤"
    assert await sessions.sign_in("佐藤", PASSWORD)


async def test_tls_serves_a_listed_name_with_a_secure_cookie(tmp_path, tokens):
    request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key.pem -out cert.pem"
    names = "-subj /CN=test -addext subjectAltName=IP:127.0.0.1"
    arguments = [program("openssl"), *request.split(), *names.split()]
    await asyncio.to_thread(subprocess.run, arguments, cwd=tmp_path, check=True, capture_output=True)
    table = '[console]\nnames = ["Tega.example"]\ntls_certificate = "cert.pem"\ntls_key = "key.pem"'
    trusted = ssl.create_default_context(cafile=tmp_path / "cert.pem")
    async with running(edited_station(append=table), tmp_path, sign_in=True) as rig, rig.client() as client:
        response = await sign_in(client, ssl=trusted, headers={"Host": "tega.example"})
    assert rig.url.startswith("https://") and response.cookies["pumphouse-session"]["secure"]


async def test_a_missing_certificate_is_named(tmp_path):
    station = edited_station(append='[console]\ntls_certificate = "cert.pem"\ntls_key = "key.pem"')
    with pytest.raises(InputError, match=r"console\.tls_certificate.*cert\.pem"):
        async with running(station, tmp_path, sign_in=True):
            pass


async def test_a_port_in_use_is_named(demo):
    with pytest.raises(InputError, match=f"port {demo.port}.*--port"):
        async with serve_console(demo.console, data=None, sign_in=False, port=demo.port):
            pass


async def test_without_sign_in_it_stays_on_loopback_whatever_the_file_says(tmp_path):
    station = edited_station(append='[console]\nhost = "127.0.0.2"\nnames = ["tega.example"]')
    async with running(station, tmp_path) as rig, rig.client() as client:
        assert rig.url.startswith("http://127.0.0.1:")
        assert (await fetch(client, "/", headers={"Host": "tega.example"})).status == 403


@pytest.mark.parametrize("line", ['host = "http://tega:80"', 'tls_key = "key.pem"', "session_s = 1"])
def test_a_mistake_in_the_console_table_is_refused(line):
    with pytest.raises(InputError, match="console"):
        edited_station(append=f"[console]\n{line}")
