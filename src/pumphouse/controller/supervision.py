"""Keeps the parts around the scan running, and ends a long-lived command on a signal."""

import asyncio
import ctypes
import logging
import signal
import sys
from collections.abc import Awaitable, Callable, Coroutine

from pumphouse.plant.errors import InputError

FIRST_PAUSE_S, LONGEST_PAUSE_S = 0.5, 5.0
THREAD_TURN_S = 0.0005
M_TRIM_THRESHOLD, M_MMAP_THRESHOLD = -1, -3  # of mallopt(3)
LARGE_BLOCK_BYTES = 2**20

Part = Callable[[], Awaitable[None]]

log = logging.getLogger(__name__)


async def supervise(name: str, part: Part) -> None:
    """Run a part until it returns, starting it again whenever it fails. A repeated failure is logged once."""
    pause_s, last_failure = FIRST_PAUSE_S, None
    while True:
        try:
            return await part()
        except Exception as error:
            if repr(error) != last_failure:
                is_a_bug = not isinstance(error, InputError)
                log.error(
                    "%s: %s. Control goes on, and it will be tried again", name, error, exc_info=is_a_bug
                )
            last_failure = repr(error)
        await asyncio.sleep(pause_s)
        pause_s = min(2 * pause_s, LONGEST_PAUSE_S)


def run_until_signalled(work: Coroutine[None, None, None]) -> None:
    """SIGTERM or Ctrl-C cancels the work, once, and counts as a normal end."""

    async def main() -> None:
        task = asyncio.create_task(work)
        for number in (signal.SIGTERM, signal.SIGINT):
            asyncio.get_running_loop().add_signal_handler(number, lambda: task.cancelling() or task.cancel())
        await asyncio.wait([task])
        if not task.cancelled():
            task.result()

    # A scan gives up the interpreter at every socket call, and a busy thread would keep it for 5 ms.
    sys.setswitchinterval(THREAD_TURN_S)
    _give_back_large_blocks()
    asyncio.run(main())


def _give_back_large_blocks() -> None:
    """Left to tune itself, glibc keeps a password hash's 19 MiB for each thread that has checked one."""
    if mallopt := getattr(ctypes.CDLL(None), "mallopt", None):
        mallopt(M_MMAP_THRESHOLD, LARGE_BLOCK_BYTES)
        mallopt(M_TRIM_THRESHOLD, 2 * LARGE_BLOCK_BYTES)
