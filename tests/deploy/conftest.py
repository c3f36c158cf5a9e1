import subprocess
from contextlib import ExitStack

import pytest


@pytest.fixture
def launch():
    """Starts a command that is killed when the test ends."""
    with ExitStack() as stack:

        def start(command, **options):
            process = stack.enter_context(subprocess.Popen(command, **options))
            stack.callback(process.kill)
            return process

        yield start
