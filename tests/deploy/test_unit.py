"""The systemd unit."""

import configparser
import os
import shlex
import socket
import subprocess
import sys
from pathlib import Path

from tests.deploy.files import DEPLOY, relocated
from tests.servers import PATIENCE_S
from tests.support import PUMPHOUSE, free_port, program

TEXT = (DEPLOY / "pumphouse.service").read_text()
START_UP_S = 2


def section(name):
    unit = configparser.ConfigParser(interpolation=None)
    unit.read_string(TEXT)
    return unit[name]


def analyze(tmp_path, *arguments):
    unit = tmp_path / "pumphouse.service"
    unit.write_text(relocated(TEXT, {"/opt/pumphouse/current/bin": Path(sys.executable).parent}))
    unit.chmod(0o644)
    return subprocess.run([program("systemd-analyze"), *arguments, unit], capture_output=True, text=True)


def test_systemd_accepts_the_unit_without_a_complaint(tmp_path):
    done = analyze(tmp_path, "verify")
    assert done.returncode == 0, done.stderr
    assert "pumphouse" not in done.stderr  # a misspelt key is only a warning


def test_systemd_rates_its_exposure_low(tmp_path):
    done = analyze(tmp_path, "security", "--offline=true", "--threshold=30")
    assert done.returncode == 0, done.stdout + done.stderr


def test_a_hung_controller_is_back_well_before_the_racks_drop_their_outputs(tega):
    service = section("Service")
    outage_s = sum(service.getint(key) for key in ("WatchdogSec", "TimeoutAbortSec", "RestartSec"))
    assert outage_s + START_UP_S < 0.6 * tega.io.watchdog_s
    assert (service["Restart"], section("Unit")["StartLimitIntervalSec"]) == ("always", "0")


def test_no_hardening_hides_the_serial_ports():
    service = section("Service")
    assert service["SupplementaryGroups"] == "dialout"
    assert not any(
        key in service for key in ("PrivateDevices", "ProtectClock", "DevicePolicy", "DeviceAllow")
    )


def test_its_command_reports_ready_feeds_the_watchdog_and_stops_cleanly(cli, launch, tmp_path):
    assert cli("init", tmp_path).code == 0
    places = {"/etc/pumphouse": tmp_path, "/var/lib/pumphouse": tmp_path / "data"}
    _, *arguments = (relocated(word, places) for word in shlex.split(section("Service")["ExecStart"]))
    plant_port = free_port()
    launch([*PUMPHOUSE, "plant", f"--port={plant_port}"])
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as systemd:
        systemd.bind(str(tmp_path / "n"))
        systemd.settimeout(PATIENCE_S)
        controller = launch(
            [*PUMPHOUSE, *arguments, f"--plant=127.0.0.1:{plant_port}", "--port=0"],
            env=os.environ | {"NOTIFY_SOCKET": systemd.getsockname()},
        )
        assert b"READY=1" in systemd.recv(100)
        assert systemd.recv(100) == b"WATCHDOG=1"
        controller.terminate()
        assert controller.wait(PATIENCE_S) == 0
