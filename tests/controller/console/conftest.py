import pytest

from tests.controller.console.rig import add_accounts, running


@pytest.fixture
async def demo(tega, tmp_path):
    """A console that asks for no password."""
    async with running(tega, tmp_path) as rig:
        yield rig


@pytest.fixture
def tokens(tmp_path):
    return add_accounts(tmp_path)


@pytest.fixture
async def guarded(tega, tmp_path, tokens):
    async with running(tega, tmp_path, sign_in=True) as rig:
        yield rig
