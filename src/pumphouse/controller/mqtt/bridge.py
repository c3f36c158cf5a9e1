"""The station on MQTT. The scan only appends to a bounded queue; everything else happens in `run`."""

import asyncio
import logging
from collections import deque
from collections.abc import Callable
from contextlib import suppress

import aiomqtt
from paho.mqtt.subscribeoptions import SubscribeOptions

from pumphouse.controller.history.journal import Journal
from pumphouse.controller.history.outage import Outage
from pumphouse.controller.logic.phrase import say
from pumphouse.controller.loop import Controller, ScanRecord
from pumphouse.controller.mqtt.commands import RemoteCommands
from pumphouse.controller.mqtt.connection import connect
from pumphouse.controller.mqtt.topics import (
    Outgoing,
    alarm_list,
    document,
    event_content,
    state_content,
    topic_root,
)
from pumphouse.plant.station.telemetry import MqttSettings

MAX_UNSENT = 2000  # events and replies; beyond it the oldest go, and the journal still has them
FIRST_PAUSE_S, LONGEST_PAUSE_S = 0.5, 4.0
GOODBYE_S = 1.0

log = logging.getLogger(__name__)


class MqttBridge:
    def __init__(self, controller: Controller, journal: Journal, settings: MqttSettings) -> None:
        self.root = topic_root(settings.prefix, controller.station.name, simulated=controller.simulated)
        self._controller, self._settings = controller, settings
        self._commands = RemoteCommands(controller, journal, settings)
        self._outage = Outage("broker-down", settings.alarm_after_s)
        self._callbacks: list[tuple[str, Callable[[bytes], None]]] = []
        self._unsent: deque[Outgoing] = deque(maxlen=MAX_UNSENT)
        self._answering: set[asyncio.Task[None]] = set()
        self._news = asyncio.Event()
        self._pause_s = FIRST_PAUSE_S
        controller.observers.append(self._observe)

    def subscribe(self, topic: str, callback: Callable[[bytes], None]) -> None:
        """Call it before `run`. The callback gets each payload on the event loop, and must not block."""
        self._callbacks.append((topic, callback))

    async def run(self) -> None:
        """Until it is cancelled."""
        try:
            while True:
                try:
                    async with connect(self._settings, self.root, self._hear) as client:
                        await self._converse(client)
                except Exception as error:  # MqttError above all, but none may end the attempts
                    self._outage.failed(say("The MQTT broker cannot be reached: {why}", why=str(error)))
                await asyncio.sleep(self._pause_s)
                self._pause_s = min(2 * self._pause_s, LONGEST_PAUSE_S)
        finally:
            for task in self._answering:
                task.cancel()

    def _observe(self, record: ScanRecord) -> None:
        for event in record.scan.events:
            self._send(Outgoing("events", document(record.wall_s, **event_content(event))))
        self._outage.report(self._controller.troubles)

    def _send(self, message: Outgoing) -> None:
        self._unsent.append(message)
        self._news.set()

    async def _converse(self, client: aiomqtt.Client) -> None:
        tasks = [asyncio.create_task(_until_disconnected(client)), asyncio.create_task(self._speak(client))]
        try:
            for ended in (await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED))[0]:
                ended.result()
        except asyncio.CancelledError:
            await _end(tasks)
            with suppress(aiomqtt.MqttError, TimeoutError):
                async with asyncio.timeout(GOODBYE_S):
                    await self._publish_unsent(client)
                    await self._publish(client, Outgoing("online", "false", retain=True))
            raise
        finally:
            await _end(tasks)

    def _hear(self, message: aiomqtt.Message) -> None:
        payload = bytes(message.payload)
        if message.topic.value == f"{self.root}/commands":
            if payload and len(self._answering) < MAX_UNSENT:  # an empty one clears a retained command
                task = asyncio.create_task(self._answer(payload, retained=message.retain))
                self._answering.add(task)
                task.add_done_callback(self._answering.discard)
            return
        for topic, callback in self._callbacks:
            try:
                if message.topic.matches(topic):
                    callback(payload)
            except Exception:
                log.exception("a message on %s could not be handled", topic)

    async def _answer(self, payload: bytes, *, retained: bool) -> None:
        command_id, reply = await self._commands.answer(payload, retained=retained)
        wall_s = self._controller.clock.wall_s()
        self._send(Outgoing("replies", document(wall_s, id=command_id, done=reply.done, text=reply.text)))

    async def _speak(self, client: aiomqtt.Client) -> None:
        for topic in (f"{self.root}/commands", *(topic for topic, _ in self._callbacks)):
            await client.subscribe(topic, options=SubscribeOptions(qos=1, retainAsPublished=True))
        await self._publish(client, Outgoing("online", "true", retain=True))
        self._outage.ended()
        alarms, due_s, loop = None, 0.0, asyncio.get_running_loop()
        while True:
            self._news.clear()
            had_events = await self._publish_unsent(client)
            if self._controller.health.scans and (had_events or loop.time() >= due_s):
                due_s = loop.time() + self._settings.state_every_s
                view, wall_s = self._controller.view(), self._controller.clock.wall_s()
                await self._publish(
                    client, Outgoing("state", document(wall_s, **state_content(view)), retain=True)
                )
                if alarms != (alarms := alarm_list(view)):
                    await self._publish(
                        client, Outgoing("alarms", document(wall_s, alarms=alarms), retain=True)
                    )
                self._pause_s = FIRST_PAUSE_S
            with suppress(TimeoutError):
                async with asyncio.timeout(max(due_s - loop.time(), self._controller.station.control.scan_s)):
                    await self._news.wait()

    async def _publish_unsent(self, client: aiomqtt.Client) -> bool:
        """Returns whether an event was among them."""
        had_events = False
        for _ in range(len(self._unsent)):
            message = self._unsent[0]
            await self._publish(client, message)
            if self._unsent[0] is message:
                self._unsent.popleft()
            had_events |= message.leaf == "events"
        return had_events

    async def _publish(self, client: aiomqtt.Client, message: Outgoing) -> None:
        await client.publish(f"{self.root}/{message.leaf}", message.payload, qos=1, retain=message.retain)


async def _until_disconnected(client: aiomqtt.Client) -> None:
    await anext(client.messages)  # none comes this way, so it can only raise


async def _end(tasks: list[asyncio.Task[None]]) -> None:
    # Before Python 3.12, wait_for inside aiomqtt can swallow a cancellation, so it is repeated.
    while running := [task for task in tasks if task.cancel()]:
        await asyncio.wait(running, timeout=0.05)
    await asyncio.gather(*tasks, return_exceptions=True)
