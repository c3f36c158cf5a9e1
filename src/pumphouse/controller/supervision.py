"""Keeps the parts around the scan running, and ends a long-lived command on a signal."""

import asyncio
import logging
import signal
import sys
from collections.abc import Awaitable, Callable, Coroutine

from pumphouse.plant.errors import InputError

FIRST_PAUSE_S, LONGEST_PAUSE_S = 0.5, 5.0
THREAD_TURN_S = 0.0005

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
    asyncio.run(main())
