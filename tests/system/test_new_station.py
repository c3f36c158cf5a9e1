"""The manual's walk from a maker's table to a simulation, run as it is written."""

import os
import re
import shlex
import subprocess
from pathlib import Path

from tests.support import PUMPHOUSE, program

PAGE = Path(__file__).parents[2] / "docs" / "new-station.md"


def test_the_pages_commands_do_what_it_says(tmp_path):
    blocks = re.findall(r"^```sh\n(.*?)^```", PAGE.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE)
    script = "\n".join([f'pumphouse() {{ {shlex.join(PUMPHOUSE)} "$@"; }}', *blocks])
    done = subprocess.run(
        [program("sh"), "-ec", script],
        cwd=tmp_path,
        env=os.environ | {"PYTHONUTF8": "1"},
        capture_output=True,
        encoding="utf-8",
        timeout=300,
        check=False,
    )
    assert done.returncode == 0, done.stderr
    for promised in (
        "at 18.33 m³/min",
        "extrapolated to shut-off",
        "Mill Polder is valid",
        "in the preferred region",
        "Peak lake level",
        "East's impeller is worn",
    ):
        assert promised in done.stdout
    assert "warning:" not in done.stdout
    assert "violation of" not in done.stdout
    assert all(
        (tmp_path / name).stat().st_size > 1000 for name in ("curves.html", "storm.html", "iolist.csv")
    )
