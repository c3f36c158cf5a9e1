"""One attempt's connection to the broker."""

import asyncio
import hashlib
import logging
import socket
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from urllib.parse import urlsplit

import aiomqtt
from paho.mqtt.packettypes import PacketTypes
from paho.mqtt.properties import Properties

from pumphouse.controller.history.credentials import secret, tls_context
from pumphouse.plant.station.telemetry import MqttSettings

KEEPALIVE_S = 15
MAX_PACKET_BYTES = 2_000_000  # the broker drops anything larger before it reaches us

_library_log = logging.getLogger(f"{__name__}.aiomqtt")
_library_log.setLevel(logging.CRITICAL)  # it would repeat, on every attempt, what the bridge reports once


@asynccontextmanager
async def connect(
    settings: MqttSettings, root: str, hear: Callable[[aiomqtt.Message], None]
) -> AsyncIterator[aiomqtt.Client]:
    """Each message goes to `hear` as it arrives, and none to `client.messages`."""

    class Unqueued(asyncio.Queue[aiomqtt.Message]):
        """aiomqtt fills its queue faster than it can be emptied, so a burst would pile up or be dropped."""

        def put_nowait(self, item: aiomqtt.Message) -> None:
            hear(item)

    address = urlsplit(settings.url or "")
    tls, username, password = await asyncio.to_thread(
        lambda: (
            tls_context(settings),
            secret("PUMPHOUSE_MQTT_USERNAME") or settings.username,
            secret("PUMPHOUSE_MQTT_PASSWORD", settings.password_file),
        )
    )
    limits = Properties(PacketTypes.CONNECT)  # type: ignore[no-untyped-call]
    limits.MaximumPacketSize = MAX_PACKET_BYTES
    client = aiomqtt.Client(
        address.hostname or "",
        address.port or (8883 if tls else 1883),
        # Always the same, so that a dead session's will is sent before the new session speaks.
        identifier=f"pumphouse{hashlib.sha256(root.encode()).hexdigest()[:14]}",
        protocol=aiomqtt.ProtocolVersion.V5,  # older versions hide that a live message was published retained
        clean_start=True,
        username=username,
        password=password,
        tls_context=tls,
        will=aiomqtt.Will(f"{root}/online", "false", qos=1, retain=True),
        timeout=settings.timeout_s,
        keepalive=KEEPALIVE_S,
        properties=limits,
        queue_type=Unqueued,
        socket_options=[(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)],
        logger=_library_log,
    )
    try:
        try:
            await client.__aenter__()
        finally:
            # Before Python 3.12, the wait_for inside it swallows a cancellation that comes with the answer.
            if (task := asyncio.current_task()) and task.cancelling():
                raise asyncio.CancelledError
        yield client
    finally:
        # Hanging up without a goodbye makes the broker send the will, and cannot wait on a silent broker.
        # aiomqtt has no call for it, and leaves the socket open after an attempt times out.
        await asyncio.sleep(0)  # it may have yet to register the socket with the loop
        client._client._reset_sockets()
        if client._disconnected.done() and not client._disconnected.cancelled():
            client._disconnected.exception()  # seen, so that asyncio does not log it
