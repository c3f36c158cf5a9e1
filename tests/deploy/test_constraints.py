"""The pins for an offline install."""

import re
import tomllib
from importlib.metadata import distribution

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from packaging.version import Version

from tests.deploy.files import DEPLOY, ROOT

LINES = [line for line in (DEPLOY / "constraints.txt").read_text().splitlines() if not line.startswith("#")]
PINS = {canonicalize_name(name): version for name, _, version in (line.partition("==") for line in LINES)}
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
TARGET = {"python_version": "3.11", "python_full_version": "3.11.14", "sys_platform": "linux"}


def test_each_line_is_a_name_and_one_version():
    assert [line for line in LINES if not re.fullmatch(r"[\w.-]+==[\w.]+", line)] == []


def test_every_runtime_dependency_is_pinned_within_its_range_and_so_are_theirs():
    waiting, seen = [Requirement(text) for text in PROJECT["dependencies"]], set()
    while waiting:
        wanted = waiting.pop()
        name = canonicalize_name(wanted.name)
        assert name in PINS and PINS[name] in wanted.specifier, (
            f"deploy/constraints.txt does not meet {wanted}"
        )
        installed = distribution(name)
        if wanted in seen or Version(installed.version) != Version(PINS[name]):
            continue  # another version may need other things
        seen.add(wanted)
        markers = [TARGET | {"extra": extra} for extra in ("", *wanted.extras)]
        needs = map(Requirement, installed.requires or ())
        waiting += [need for need in needs if not need.marker or any(map(need.marker.evaluate, markers))]


def test_no_development_tool_is_pinned():
    tools = {canonicalize_name(Requirement(text).name) for text in PROJECT["optional-dependencies"]["dev"]}
    assert tools & set(PINS) <= {"six"}  # transitions needs it too
