"""The instructor's page. Its address holds a secret, which only the terminal shows."""

import secrets

from aiohttp import web

from pumphouse.controller.console.routes import Handler, Route, json_response, page, refuse
from pumphouse.controller.logic.messages import Reply
from pumphouse.controller.logic.phrase import say
from pumphouse.plant.signals import station_signals
from pumphouse.sim.pacing import FASTEST, Order
from pumphouse.sim.physics.faults import CATALOGUE
from pumphouse.sim.trainer.acts import INSTRUCTORS_ACTIONS, Act
from pumphouse.sim.trainer.classroom import Classroom
from pumphouse.sim.trainer.snapshot import take_snapshot
from pumphouse.sim.trainer.tally import measure_value
from pumphouse.sim.trainer.timeline import fault_label
from pumphouse.sim.trainer.trainee_api import STATIC
from pumphouse.sim.trainer.weather import WEATHER_KEYS

SHOWN_ENTRIES = 40
_OF_TIME = ("pause", "resume", "speed", "slow-for-alarms", "save", "restore", "rewind")


class InstructorApi:
    def __init__(self, classroom: Classroom) -> None:
        self.key = secrets.token_urlsafe(16)
        self._room = classroom
        station = classroom.station
        self._inputs = [signal for signal in station_signals(station) if signal.kind != "output"]
        self._faults = {
            name: {
                "description": kind.description,
                "targets": targets,
                "severe": kind.severe,
                "worst": kind.worst,
            }
            for name, kind in CATALOGUE.items()
            if (targets := kind.targets(station))
        }

    def routes(self) -> list[Route]:
        api = "/api/instructor/{key}"
        return [
            Route(
                "GET",
                "/instructor/{key}",
                "engineer",
                self._keyed(page(STATIC / "instructor.html")),
                "The instructor's page",
            ),
            Route("GET", api, "engineer", self._keyed(self._state), "The true state, faults and snapshots"),
            Route("POST", api, "engineer", self._keyed(self._order), "Steer time, faults and weather"),
        ]

    def _keyed(self, handler: Handler) -> Handler:
        async def checked(request: web.Request) -> web.StreamResponse:
            if not secrets.compare_digest(
                request.match_info["key"].encode(errors="replace"), self.key.encode()
            ):
                raise refuse(403, say("Use the instructor's link from the terminal"))
            return await handler(request)

        return checked

    async def _state(self, request: web.Request) -> web.Response:
        room, session, rig = self._room, self._room.session, self._room.present()
        truth, claims, view = rig.plant.truth(), rig.logic.inputs.values, rig.logic.view()
        file, measures, result = (
            room.lesson.file,
            session.tally.measures(),
            room.debrief and room.debrief.result,
        )
        state = {
            "phase": room.phase,
            "time_s": room.clock.position_s,
            "speed": room.clock.speed,
            "slowed": room.speed != room.clock.speed,
            "slows_for_alarms": room.slows_for_alarms,
            "teaches": file.teaches and file.teaches.model_dump(),
            "weather": {key: line(rig.time_s) for key, line in session.weather.lines.items()},
            "whole_inflow_m3_s": rig.plant.weather.inflow_m3_s(rig.time_s),
            "active": [fault_label(fault) for fault in rig.plant.active_faults],
            "planned": [
                {"fault": fault_label(each.fault), "at_s": each.fault.start_s, "when": each.written_when}
                for each in session.planned
            ],
            "catalogue": self._faults,
            "readings": [
                {
                    "tag": each.tag,
                    "unit": each.unit,
                    "true": truth.get(each.tag),
                    "claimed": claims.get(each.tag),
                }
                for each in self._inputs
            ],
            "pumps": {name: pump.state for name, pump in view.pumps.items()},
            "objectives": [
                {
                    "value": measure_value(each.measure, measures[each.measure]),
                    "met": each.is_met_by(measures[each.measure]),
                }
                for each in file.objectives
            ],
            "timeline": session.timeline[-SHOWN_ENTRIES:],
            "snapshots": [{"file": str(path), "time_s": each.time_s} for path, each in room.snapshots],
            "result": result and {"score": result.score, "passed": result.passed},
        }
        return json_response(request, state)

    async def _order(self, request: web.Request) -> web.Response:
        room, order = self._room, await Order.read(request, *_OF_TIME, *INSTRUCTORS_ACTIONS)
        if room.phase in ("rewinding", "marking"):
            reply = Reply(False, say("That is not possible now"))
        elif order.action in INSTRUCTORS_ACTIONS:
            value = order.number(-1e6, 1e6) if order.action in WEATHER_KEYS else None
            reply = room.act(Act(order.action, order.target, value))
        elif order.action in ("save", "restore", "rewind"):
            reply = await self._travel(order)
        else:
            reply = self._set_pace(order)
        return json_response(request, reply)

    def _set_pace(self, order: Order) -> Reply:
        room = self._room
        if order.action == "speed":
            room.clock.speed = order.number(1, FASTEST)
        elif order.action == "slow-for-alarms":
            room.slows_for_alarms = bool(order.number(0, 1))
        elif room.phase == "finished":
            return Reply(False, say("The lesson is over"))
        else:
            room.set_phase("running" if order.action == "resume" else "paused")
        return Reply(True, say("Done"))

    async def _travel(self, order: Order) -> Reply:
        room = self._room
        if order.action == "save":
            return Reply(True, say("Saved as {file}", file=str(room.save_snapshot())))
        if order.action == "rewind":
            snapshot = take_snapshot(room.session, order.number(0, room.clock.position_s))
        else:
            snapshot = room.snapshots[int(order.number(0, len(room.snapshots) - 1))][1]
        room.keep_progress()
        await room.restore(snapshot)
        return Reply(True, say("Rewound, and paused"))
