import os
from dataclasses import dataclass
from json import loads
from pathlib import Path

import pytest
from hypothesis import settings

from pumphouse.cli.app import main
from pumphouse.plant.station import load_example

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=50, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def tega():
    return load_example("tega")


@pytest.fixture(scope="session")
def wet_well():
    return load_example("wet-well")


@pytest.fixture(scope="session")
def shared():
    """The folder of other people's records and schemas, which the project does not carry."""
    if "PUMPHOUSE_SHARED" not in os.environ:
        pytest.skip("PUMPHOUSE_SHARED does not name the folder of reference data")
    return Path(os.environ["PUMPHOUSE_SHARED"])


@dataclass
class Outcome:
    code: int
    out: str
    err: str

    @property
    def json(self):
        assert self.code == 0, self.err
        return loads(self.out)


@pytest.fixture
def cli(capsys):
    """Runs the command in this process."""

    def run(*arguments):
        with pytest.raises(SystemExit) as exit_:
            main([str(argument) for argument in arguments])
        return Outcome(exit_.value.code, *capsys.readouterr())

    return run
