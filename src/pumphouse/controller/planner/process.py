"""The controller's end of the planning process, which it starts when needed and kills when it fails."""

import asyncio
import os
import pickle
import sys
from contextlib import suppress

from pumphouse.controller.logic.phrase import say
from pumphouse.controller.planner.forecast import LookAheadError
from pumphouse.controller.planner.protocol import LENGTH, Answer, Briefing, Question, framed

NICENESS = 10  # on a busy computer the scan comes first
KILL_S = 2.0  # a process stuck on a dead network drive cannot even be killed


class PlannerProcess:
    def __init__(self, briefing: Briefing, patience_s: float) -> None:
        self._briefing, self.patience_s = briefing, patience_s
        self.child: asyncio.subprocess.Process | None = None

    @property
    def has_died(self) -> bool:
        return self.child is not None and self.child.returncode is not None

    async def ask(self, question: Question) -> Answer:
        """After a failure, the next question starts a new process."""
        try:
            async with asyncio.timeout(self.patience_s):
                return await self._exchange(question)
        except TimeoutError:
            why = say("the planner gave no answer in {seconds:.0f} s", seconds=self.patience_s)
        except (OSError, EOFError):
            why = say("the planner has stopped")
        await self.close()
        raise LookAheadError(why)

    async def close(self) -> None:
        child, self.child = self.child, None
        if child:
            with suppress(ProcessLookupError):
                child.kill()
            with suppress(TimeoutError):
                async with asyncio.timeout(KILL_S):
                    await child.communicate(b"")

    async def _exchange(self, question: Question) -> Answer:
        if self.has_died:
            raise EOFError
        opening = b""
        if self.child is None:
            self.child, opening = await _start(), framed(self._briefing)
        assert self.child.stdin and self.child.stdout
        self.child.stdin.write(opening + framed(question))
        await self.child.stdin.drain()
        (length,) = LENGTH.unpack(await self.child.stdout.readexactly(LENGTH.size))
        answer: Answer = pickle.loads(await self.child.stdout.readexactly(length))
        return answer


async def _start() -> asyncio.subprocess.Process:
    child = await asyncio.create_subprocess_exec(
        *(sys.executable, "-P", "-m", "pumphouse.controller.planner.worker"),
        stdin=asyncio.subprocess.PIPE,
        stdout=asyncio.subprocess.PIPE,
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
        start_new_session=True,  # Ctrl-C is for the controller, which then ends this
    )
    with suppress(OSError):
        os.setpriority(os.PRIO_PROCESS, child.pid, NICENESS)
    return child
