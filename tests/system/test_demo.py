import os
import socket
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from pumphouse.controller.history.database import FILE_NAME
from tests.servers import wait_for
from tests.support import edited_text
from tests.system.processes import start

ROOT = Path(__file__).parents[2]
FAST = ("demo", "--no-browser", "--port", 0, "--speed", 1000)


def is_delivering(demo):
    return any(pump["state"] == "running" for pump in demo.state()["pumps"].values())


def test_the_demo_delivers_from_a_built_wheel_outside_the_checkout_and_leaves_nothing_behind(tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "--target", "wheel", "--directory", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "installed")
    (tmp_path / "scratch").mkdir()
    environment = os.environ | {
        "PYTHONPATH": str(tmp_path / "installed"),
        "TMPDIR": str(tmp_path / "scratch"),
    }
    where = [sys.executable, "-c", "import pumphouse; print(pumphouse.__file__)"]
    assert subprocess.check_output(where, cwd=tmp_path, env=environment, text=True).startswith(str(tmp_path))

    with start(tmp_path, *FAST, cwd=tmp_path, env=environment) as demo:
        status, page = demo.request("/")
        assert status == 200
        assert "<html" in page
        wait_for(lambda: is_delivering(demo), "a pump to deliver")
        assert list((tmp_path / "scratch").iterdir())
        assert demo.terminate() == 0
    assert not list((tmp_path / "scratch").iterdir())
    assert "Traceback" not in demo.output


def test_the_demo_contacts_nothing_that_the_station_file_names(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as real:
        real.setblocking(False)
        port, path = real.getsockname()[1], tmp_path / "station.toml"
        servers = f'[influx]\nurl = "http://127.0.0.1:{port}"\n[mqtt]\nurl = "mqtt://127.0.0.1:{port}"'
        rack = f'[io.devices.plc]\nhost = "127.0.0.1"\nport = {port}'
        path.write_text(edited_text(example="wet-well", append=f"{servers}\n{rack}"))
        with start(tmp_path, *FAST, "--station", path, "--data", tmp_path / "data") as demo:
            demo.wait_for_line("motor started")
            assert demo.request("/healthz")[0] == 200
        with pytest.raises(BlockingIOError):
            real.accept()


def test_the_demo_keeps_out_of_a_real_stations_data_folder(cli, tmp_path):
    (tmp_path / FILE_NAME).write_text("years of history")
    outcome = cli(*FAST, "--data", tmp_path)
    assert outcome.code == 2
    assert "holds a station's journal" in outcome.err
    assert (tmp_path / FILE_NAME).read_text() == "years of history"


def test_a_port_that_is_taken_gets_a_message(cli):
    with socket.create_server(("127.0.0.1", 0)) as squatter:
        outcome = cli("demo", "--port", squatter.getsockname()[1])
    assert outcome.code == 2
    assert "is taken" in outcome.err
