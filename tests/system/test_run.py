import json
import os
import socket
import subprocess
from tempfile import TemporaryDirectory

import pytest

from pumphouse.plant.station import example_text
from tests.servers import PATIENCE_S, InfluxServer, MosquittoServer, wait_for
from tests.support import free_port, program
from tests.system.processes import Site, operator_token, running_controller, running_plant


@pytest.fixture
def site(tmp_path):
    with Site(tmp_path) as site:
        yield site


def test_a_second_controller_on_the_same_folder_or_plant_is_refused(site, tmp_path):
    with running_controller(tmp_path, site.port) as first:
        assert first.request("/healthz")[0] == 200
        assert first.request("/api/state")[0] == 401
        for data, reason in (("data", "using this data folder"), ("other", "driving this plant")):
            with running_controller(tmp_path, site.port, data=data) as second:
                assert second.wait() == 2
                assert f"another controller is {reason}" in second.output
                assert len(second.output.splitlines()) == 1
        assert not list((tmp_path / "other").iterdir())
        site.wait_for_writes()
        assert first.terminate() == 0


def test_watching_writes_nothing_and_refuses_commands_that_move_plant(site, tmp_path):
    token = operator_token(tmp_path / "data")
    with running_controller(tmp_path, site.port, "--watch-only") as watcher:
        assert watcher.state(token)["lake_m"] == pytest.approx(1.92, abs=0.02)
        for action, done in (("emergency_stop", False), ("acknowledge", True)):
            assert json.loads(watcher.request("/api/commands", {"action": action}, token)[1])["done"] == done
        assert watcher.terminate() == 0
    assert site.writes == 0


def test_control_goes_on_while_the_consoles_port_is_taken_and_systemd_hears_of_it(site, tmp_path):
    with (
        TemporaryDirectory() as short_path,  # a socket's path is limited to about 100 bytes
        socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as systemd,
        socket.create_server(("127.0.0.1", 0)) as squatter,
    ):
        systemd.bind(f"{short_path}/notify")
        systemd.settimeout(PATIENCE_S)
        environment, port = os.environ | {"NOTIFY_SOCKET": systemd.getsockname()}, squatter.getsockname()[1]
        with running_controller(tmp_path, site.port, "--port", port, env=environment) as controller:
            assert [systemd.recv(100), systemd.recv(100)] == [b"READY=1\nWATCHDOG=1", b"WATCHDOG=1"]
            controller.wait_for_line("cannot listen")
            site.wait_for_writes()
            squatter.close()
            assert controller.request("/healthz")[0] == 200
            assert controller.url == f"http://127.0.0.1:{port}"
            assert controller.output.count("no accounts yet") == 1


def test_with_the_plant_off_it_stays_healthy_and_shows_no_level(tmp_path):
    (tmp_path / "station.toml").write_text(example_text("tega"), encoding="utf-8")
    token = operator_token(tmp_path / "data")
    with running_controller(tmp_path, free_port()) as controller:
        assert controller.request("/healthz")[0] == 200
        assert controller.state(token)["lake_m"] is None
        assert controller.output.count("does not answer") == 1


def test_the_options_send_telemetry_to_influxdb_and_mqtt(site, tmp_path):
    with (
        InfluxServer(tmp_path / "influx") as influx,
        MosquittoServer(tmp_path / "broker") as broker,
        running_controller(
            tmp_path, site.port, "--influx-url", influx.url, "--mqtt-url", broker.url
        ) as controller,
    ):
        listen = [program("mosquitto_sub"), "-p", str(broker.port), "-t", "#", "-C", "1", "-W", "60", "-v"]
        assert "Tega" in subprocess.run(listen, capture_output=True, text=True, check=True).stdout
        rows = wait_for(lambda: influx.query("SELECT last(lake_m) FROM station"), "a point")
        assert rows[0]["last"] == pytest.approx(1.92, abs=0.02)
        assert controller.terminate() == 0
    assert "Traceback" not in controller.output


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["--plant", "5020"], "--plant: '5020' is not a host and port"),
        (["--plant", "127.0.0.1:99999"], "is not a host and port"),
        (["--host", "pumps..example"], "--host: 'pumps..example' is not a name or an address"),
        (["--host", ""], "--host"),
        (["--influx-url", "nowhere"], "--influx-url"),
        (["--data", "station.toml"], "it is not a folder"),
    ],
)
def test_a_bad_option_gets_one_message(cli, tmp_path, monkeypatch, arguments, said):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "station.toml").write_text(example_text("tega"), encoding="utf-8")
    outcome = cli("run", "--station", "station.toml", "--data", "data", *arguments)
    assert (outcome.code, len(outcome.err.splitlines())) == (2, 1)
    assert said in outcome.err


def test_a_plant_that_cannot_listen_says_so_once(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as squatter:
        for arguments in (("--port", squatter.getsockname()[1]), ("--host", "pumps..example")):
            with running_plant(tmp_path, *arguments) as plant:
                assert (plant.wait(), len(plant.output.splitlines())) == (2, 1), plant.output
