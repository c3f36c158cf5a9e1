"""What the trainee's page adds to the console. Nothing here may tell of the true state, or of a fault."""

import asyncio
from pathlib import Path

from aiohttp import web

from pumphouse.controller.console.routes import Route, json_response, language, refuse
from pumphouse.controller.logic.messages import Reply
from pumphouse.controller.logic.phrase import say
from pumphouse.sim.pacing import Order
from pumphouse.sim.trainer.acts import Act
from pumphouse.sim.trainer.classroom import Classroom
from pumphouse.sim.trainer.debrief import limit_wording
from pumphouse.sim.trainer.field_work import JOBS, STAFFS
from pumphouse.sim.trainer.snapshot import take_snapshot

STATIC = Path(__file__).parent / "static"
SHOWN_REPORTS = 3
_DEBRIEF_POLICY = (
    "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: blob:; "
    "frame-ancestors 'none'"
)


class TraineeApi:
    def __init__(self, classroom: Classroom) -> None:
        self._room = classroom

    def routes(self) -> list[Route]:
        return [
            Route("GET", "/api/training", "viewer", self._lesson, "The briefing, objectives and field jobs"),
            Route(
                "POST",
                "/api/training",
                "operator",
                self._order,
                "Begin, ask for a hint, or order a field job",
            ),
            Route("GET", "/debrief", "viewer", self._debrief, "The debrief, once the lesson is over"),
        ]

    def state(self) -> dict[str, object]:
        room, session = self._room, self._room.session
        errand, result = session.errand, room.debrief and room.debrief.result
        reports = [entry for entry in session.timeline if entry.who == "field"][-SHOWN_REPORTS:]
        return {
            "phase": room.phase,
            "time_s": room.clock.position_s,
            "speed": room.speed,
            "job": errand and JOBS[errand.job].about(errand.target),
            "job_left_s": errand and errand.done_s - room.clock.position_s,
            "reports": reports,
            "hints": [room.lesson.file.hints[index].text.model_dump() for index in session.hints],
            "result": result and {"score": result.score, "passed": result.passed},
        }

    async def _lesson(self, request: web.Request) -> web.Response:
        room, tongue = self._room, language(request)
        file = room.lesson.file
        jobs = {
            name: {
                "label": job.label,
                "minutes": job.minutes,
                "targets": {target: STAFFS.get(target, target) for target in targets if target},
            }
            for name, job in JOBS.items()
            if (targets := job.targets(room.station))
        }
        lesson = {
            "title": file.title.spoken_in(tongue),
            "briefing": file.briefing.spoken_in(tongue),
            "objectives": [
                {"text": each.text.spoken_in(tongue), "limit": limit_wording(each)}
                for each in file.objectives
            ],
            "duration_s": room.session.end_s,
            "trainee": room.enrolment.trainee,
            "has_hints": bool(file.hints),
            "jobs": jobs,
        }
        return json_response(request, lesson)

    async def _order(self, request: web.Request) -> web.Response:
        room, order = self._room, await Order.read(request, "begin", "again", "hint", *JOBS)
        reply = Reply(False, say("That is not possible now"))
        if order.action == "begin":
            if room.phase == "briefing":
                room.set_phase("running")
                reply = Reply(True, say("The lesson has begun"))
        elif order.action == "again":
            if room.phase == "finished":
                await room.restore(take_snapshot(room.session, 0))
                reply = Reply(True, say("Back at the briefing"))
        elif room.phase == "running":
            reply = room.act(Act(order.action, order.target))
        return json_response(request, reply)

    async def _debrief(self, request: web.Request) -> web.Response:
        if self._room.debrief is None:
            raise refuse(409, say("The debrief comes when the lesson is over"))
        html = await asyncio.to_thread(self._room.debrief.html, language(request))
        return web.Response(
            text=html, content_type="text/html", headers={"Content-Security-Policy": _DEBRIEF_POLICY}
        )
