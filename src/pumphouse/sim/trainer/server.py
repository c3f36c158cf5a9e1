"""Serves one lesson on loopback."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, closing
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from pumphouse.controller.console.console import Extension
from pumphouse.controller.console.server import serve_console
from pumphouse.sim.trainer.classroom import Classroom, Enrolment
from pumphouse.sim.trainer.instructor_api import InstructorApi
from pumphouse.sim.trainer.snapshot import Snapshot
from pumphouse.sim.trainer.trainee_api import STATIC, TraineeApi


@dataclass(frozen=True, slots=True)
class Served:
    classroom: Classroom
    trainee_url: str
    instructor_url: str
    playing: "asyncio.Task[None]"  # it ends only by failing


@asynccontextmanager
async def serve_lesson(
    enrolment: Enrolment, port: int, resume: Snapshot | None = None
) -> AsyncIterator[Served]:
    with (
        TemporaryDirectory(prefix="pumphouse-training-") as scratch,
        closing(Classroom(enrolment, Path(scratch))) as room,
    ):
        if resume:
            await room.restore(resume)
        trainee, instructor = TraineeApi(room), InstructorApi(room)
        routes = [*trainee.routes(), *instructor.routes()]
        room.console.extension = Extension(routes, STATIC, "trainee.js", trainee.state)
        async with serve_console(room.console, data=None, sign_in=False, port=port) as url:
            playing = asyncio.create_task(room.clock.run(room.tick))
            try:
                yield Served(room, url, f"{url}instructor/{instructor.key}", playing)
            finally:
                playing.cancel()
                room.keep_progress()
