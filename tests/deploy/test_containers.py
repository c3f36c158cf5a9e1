"""The Compose file and the Dockerfile, as far as they can be tried without an engine."""

import asyncio
import getpass
import json
import os
import re
import subprocess
import sys

import aiomqtt
import pytest
import typer
import yaml

from pumphouse.cli.app import build_app
from pumphouse.dashboards.board import GRAFANA_VERSION
from tests.deploy.files import DEPLOY, ROOT, relocated
from tests.servers import PATIENCE_S, InfluxServer, wait_for
from tests.support import PUMPHOUSE, free_port, program

SERVICES = yaml.safe_load((DEPLOY / "compose.yaml").read_text())["services"]
DOCKERFILE = (DEPLOY / "Dockerfile").read_text()


def instructions(name):
    return re.findall(rf"^{name} (.*)", DOCKERFILE, re.MULTILINE)


def test_compose_accepts_the_file_and_finds_all_that_it_mounts():
    command = [program("docker-compose"), "-f", DEPLOY / "compose.yaml", "config"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    services = yaml.safe_load(done.stdout)["services"]
    assert set(services) == {"plant", "controller", "mosquitto", "influxdb", "grafana"}
    mounts = [volume.split(":")[0] for service in SERVICES.values() for volume in service.get("volumes", ())]
    assert [(DEPLOY / source).exists() for source in mounts if source.startswith(".")] == [True] * 4


def test_every_image_is_pinned_and_grafanas_is_the_one_that_the_dashboards_name():
    images = [service["image"] for service in SERVICES.values() if "build" not in service]
    for image in images + instructions("FROM"):
        assert re.match(r"[\w/-]+:\d+\.\d+\.\d+", image), image
    assert SERVICES["grafana"]["image"].endswith(f":{GRAFANA_VERSION}")


def test_only_the_console_and_grafana_are_published_on_loopback_and_with_no_default_password():
    published = {name: service["ports"] for name, service in SERVICES.items() if "ports" in service}
    assert published == {"controller": ["127.0.0.1:8080:8080"], "grafana": ["127.0.0.1:3000:3000"]}
    grafana = SERVICES["grafana"]["environment"]
    assert grafana["GF_SECURITY_DISABLE_INITIAL_ADMIN_CREATION"] == "true"
    assert grafana["GF_AUTH_ANONYMOUS_ORG_ROLE"] == "Viewer"


def test_grafana_finds_its_dashboards_and_the_controllers_database():
    mounts = {"/etc/grafana/provisioning": DEPLOY / "grafana"}
    (provider,) = yaml.safe_load((DEPLOY / "grafana/dashboards/pumphouse.yaml").read_text())["providers"]
    source = yaml.safe_load((DEPLOY / "grafana/datasources/pumphouse.yaml").read_text())["datasources"][0]
    home = SERVICES["grafana"]["environment"]["GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH"]
    assert home.startswith(f"{provider['options']['path']}/") and (ROOT / relocated(home, mounts)).is_file()
    assert f"--influx-url={source['url']}" in SERVICES["controller"]["command"]


def test_the_image_runs_a_valid_command_as_an_ordinary_user():
    ((user,), (default,)) = instructions("USER"), instructions("CMD")
    name, *options = json.loads(default)
    assert int(user) >= 1000 and f"--uid {user}" in DOCKERFILE
    assert typer.main.get_command(build_app([name])).commands[name].make_context(name, options).params["data"]


def test_the_image_copies_only_what_exists_and_is_let_through():
    admitted = {line[1:] for line in (ROOT / ".dockerignore").read_text().splitlines() if line[:1] == "!"}
    copied = {source for line in instructions("COPY") if "--from" not in line for source in line.split()[:-1]}
    assert copied == admitted
    assert all((ROOT / source).exists() for source in copied)


@pytest.fixture
def stack(cli, launch, tmp_path):
    """Compose's own commands and configuration, as processes on loopback."""
    assert cli("init", tmp_path).code == 0
    plant, console, broker = free_port(), free_port(), free_port()
    with InfluxServer(tmp_path / "influx") as influx:
        places = {
            "0.0.0.0": "127.0.0.1",
            "plant:5020": f"127.0.0.1:{plant}",
            "--port=5020": f"--port={plant}",
            "--port=8080": f"--port={console}",
            "localhost:8080": f"127.0.0.1:{console}",
            "http://influxdb:8086": influx.url,
            "mosquitto:1883": f"127.0.0.1:{broker}",
            "listener 1883": f"user {getpass.getuser()}\nlistener {broker} 127.0.0.1",
            "/etc/pumphouse": tmp_path,
            "/var/lib/pumphouse": tmp_path / "data",
        }
        (tmp_path / "mosquitto.conf").write_text(relocated((DEPLOY / "mosquitto.conf").read_text(), places))
        launch([program("mosquitto"), "-c", tmp_path / "mosquitto.conf"])
        for name in ("plant", "controller"):
            launch([*PUMPHOUSE, *(relocated(word, places) for word in SERVICES[name]["command"])])
        yield influx, broker, relocated(SERVICES["controller"]["healthcheck"]["test"][-1], places)


def test_the_commands_of_the_stack_bring_the_plant_to_the_database_and_the_broker(stack):
    async def first_message():
        async with aiomqtt.Client("127.0.0.1", broker) as client:
            await client.subscribe("pumphouse-simulated/#")
            return await asyncio.wait_for(anext(client.messages), PATIENCE_S)

    def is_healthy():
        command, direct = [sys.executable, "-c", health_check], os.environ | {"no_proxy": "*"}
        return subprocess.run(command, env=direct, capture_output=True).returncode == 0

    influx, broker, health_check = stack
    (row,) = wait_for(lambda: influx.query("SELECT last(lake_m) FROM station GROUP BY *"), "a lake level")
    assert (row["station"], row["simulated"]) == ("Tega", "true")
    assert wait_for(is_healthy, "the health check")
    assert "Tega" in str(asyncio.run(first_message()).topic)
