"""Helpers that tests in several folders share."""

import os
import shutil
import socket
import sys

import pytest

from pumphouse.plant.station import example_text, parse_station

PUMPHOUSE = [sys.executable, "-m", "pumphouse"]


def program(name):
    """The path of a real program. Without it the test skips, or under CI fails."""
    path = shutil.which(name, path=f"{os.environ['PATH']}:/usr/sbin")
    if path is None:
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(f"{name} is not installed")
    return path


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def edited_text(*replacements, example="tega", append=""):
    """An example's text after each (old, new) replacement."""
    text = example_text(example)
    for old, new in replacements:
        assert old in text, old
        text = text.replace(old, new)
    return f"{text}\n{append}"


def edited_station(*replacements, example="tega", append=""):
    return parse_station(edited_text(*replacements, example=example, append=append))


def hagibis_arguments(shared):
    """The Tone's flood of October 2019, against that typhoon's rain scaled to 207 mm."""
    return [
        *("--lake", "1.8", "--from", "2019-10-11 09:00", "--to", "2019-10-21 09:00"),
        *("--river", str(shared / "data/mlit_stage_hagibis_201910.csv")),
        *("--river-column", "s303031283302009", "--river-unit", "m"),
        *(
            "--rain",
            str(shared / "data/miyagase_rain_hagibis.csv"),
            "--rain-unit",
            "mm/h",
            "--rain-scale",
            "0.32",
        ),
    ]
