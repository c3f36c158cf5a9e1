"""Against a real Mosquitto."""

import asyncio
import json
import subprocess
import time
from collections import defaultdict
from contextlib import asynccontextmanager
from datetime import UTC, datetime

import aiomqtt
import psutil
import pytest

from pumphouse.controller.mqtt import bridge, commands
from pumphouse.controller.mqtt.bridge import MqttBridge
from pumphouse.plant.station.telemetry import MqttSettings
from tests.controller.history.rig import Rig, running
from tests.servers import MosquittoServer, eventually
from tests.support import edited_station, program

ROOT = "pumphouse/Tega"


@pytest.fixture
def broker(tmp_path, monkeypatch):
    monkeypatch.setattr(bridge, "FIRST_PAUSE_S", 0.05)
    with MosquittoServer(tmp_path / "broker") as server:
        yield server


@asynccontextmanager
async def station_on(broker, station, *, simulated=False, subscriptions=(), **options):
    settings = MqttSettings(url=broker.url, **({"commands": True, "alarm_after_s": 0.1} | options))
    with Rig(broker.folder.parent / "data", station, time.time(), simulated) as rig:
        link = MqttBridge(rig.controller, rig.journal, settings)
        for subscription in subscriptions:
            link.subscribe(*subscription)
        async with running(link.run(), rig.controller.run()):
            yield rig


class Office:
    """A remote user, who hears everything."""

    def __init__(self, client):
        self.client, self.heard = client, defaultdict(list)

    async def listen(self):
        async for message in self.client.messages:
            if not message.topic.value.endswith("commands"):
                self.heard[message.topic.value].append(json.loads(message.payload))

    async def online(self, flag=True):
        await eventually(lambda: self.heard[f"{ROOT}/online"][-1:] == [flag], "the online flag")

    async def ask(self, payload, retain=False):
        replies = self.heard[f"{ROOT}/replies"]
        before = len(replies)
        await self.client.publish(f"{ROOT}/commands", payload, qos=1, retain=retain)
        return (await eventually(lambda: replies[before:], "a reply"))[0]


@asynccontextmanager
async def office_on(broker, **options):
    async with aiomqtt.Client("127.0.0.1", broker.port, **options) as client:
        await client.subscribe("#", qos=1)
        office = Office(client)
        async with running(office.listen()):
            yield office


def command(**changes):
    whole = {"id": "c1", "expires": time.time() + 200, "action": "mode", "target": "A", "value": "manual"}
    return json.dumps({key: value for key, value in (whole | changes).items() if value is not None})


def mode(rig):
    return rig.controller.view().groups["A"].mode


async def test_a_late_subscriber_finds_state_alarms_and_the_flag_retained(broker, tega):
    async with office_on(broker) as early, station_on(broker, tega) as rig:
        rig.plant.values["emergency.ok"] = False
        await eventually(lambda: any(each["alarms"] for each in early.heard[f"{ROOT}/alarms"]))
        async with office_on(broker) as late:
            await eventually(lambda: len(late.heard) >= 3)
    state = late.heard[f"{ROOT}/state"][-1]
    assert (state["lake_m"], state["emergency_stop"], state["pumps"]["P1"]["flow_m3_s"]) == (1.7, True, None)
    assert late.heard[f"{ROOT}/alarms"][-1]["alarms"][0]["priority"] == "urgent"
    assert late.heard[f"{ROOT}/online"] == [True]
    assert any((each["kind"], each["code"]) == ("alarm", "raised") for each in early.heard[f"{ROOT}/events"])
    async with office_on(broker) as after:
        await after.online(False)


async def test_a_command_is_obeyed_journalled_and_answered(broker, tega):
    expires = datetime.fromtimestamp(time.time() + 200, UTC).isoformat()
    async with station_on(broker, tega) as rig, office_on(broker) as office:
        await office.online()
        reply = await office.ask(command(expires=expires, user="aoi"))
        assert (reply["id"], reply["done"], mode(rig)) == ("c1", True, "manual")
    (entry,) = rig.history.events(kinds=["command"])
    assert (entry.event.data["source"], entry.event.data["user"]) == ("mqtt", "aoi")


async def test_a_remote_command_meets_the_same_interlocks(broker, tega):
    async with station_on(broker, tega) as rig, office_on(broker) as office:
        await office.online()
        assert (await office.ask(command()))["done"]
        assert (await office.ask(command(id="c2", action="emergency_stop", target=None, value=None)))["done"]
        reply = await office.ask(command(id="c3", action="handle", value="first"))
        assert not reply["done"] and "mergency" in reply["text"]
        assert rig.controller.view().groups["A"].handle == "stop"


async def test_remote_commands_are_off_by_default(broker, tega):
    async with station_on(broker, tega, commands=tega.mqtt.commands) as rig, office_on(broker) as office:
        await office.online()
        assert "switched off" in (await office.ask(command()))["text"]
        assert mode(rig) == "auto"


async def test_late_oversized_malformed_and_retained_commands_are_refused_and_journalled(broker, tega):
    refused = {
        command(expires=time.time() - 60): "expired",
        command(expires=time.time() + 86_400): "must expire within",
        command(expires=None): "Give expires",
        command(expires="2030-01-01T00:00"): "time zone",
        command(id=None): "needs an id",
        command(role="engineer"): "only these keys",
        command(action="plan"): "must be one of",
        command(note="x" * 100_000): "longer than",
        "[]": "JSON object",
        b"\xff\x00": "not JSON",
    }
    async with station_on(broker, tega) as rig, office_on(broker) as office:
        await office.online()
        for payload, complaint in refused.items():
            reply = await office.ask(payload)
            assert not reply["done"] and complaint in reply["text"]
        assert "retained" in (await office.ask(command(), retain=True))["text"]
        assert mode(rig) == "auto"
    assert [entry.event.data["done"] for entry in rig.history.events(kinds=["command"])] == [False] * 11


async def test_an_old_retained_command_is_refused_on_connecting(broker, tega):
    async with office_on(broker) as office:
        await office.client.publish(f"{ROOT}/commands", command(), qos=1, retain=True)
        async with station_on(broker, tega) as rig:
            (reply,) = await eventually(lambda: office.heard[f"{ROOT}/replies"])
            assert "retained" in reply["text"] and mode(rig) == "auto"


async def test_a_repeated_command_is_refused_even_after_a_restart(broker, tega):
    async with office_on(broker) as office:
        for first_is_done in (True, False):
            async with station_on(broker, tega):
                await office.online()
                assert (await office.ask(command()))["done"] is first_is_done
                assert "already" in (await office.ask(command()))["text"]
            await office.online(False)


async def test_a_hundred_commands_together_are_each_answered_in_order(broker, tega):
    async with station_on(broker, tega), office_on(broker) as office:
        await office.online()
        for number in range(100):
            await office.client.publish(f"{ROOT}/commands", command(id=str(number)))
        replies = office.heard[f"{ROOT}/replies"]
        await eventually(lambda: len(replies) == 100)
    assert [reply["id"] for reply in replies] == [str(number) for number in range(100)]


async def test_a_runaway_sender_is_refused_but_an_emergency_stop_still_gets_through(
    broker, tega, monkeypatch
):
    monkeypatch.setattr(commands, "COMMANDS_IN_A_BURST", 2)
    monkeypatch.setattr(commands, "COMMANDS_PER_S", 1e-6)
    async with station_on(broker, tega) as rig, office_on(broker) as office:
        await office.online()
        assert [(await office.ask(command(id=name)))["done"] for name in "abcd"] == [True, True, False, False]
        assert (await office.ask(command(action="emergency_stop", target=None, value=None)))["done"]
    assert len(rig.history.events(kinds=["command"])) == 3


async def test_no_command_is_lost_in_a_burst_of_messages(broker, tega):
    def send_burst():
        lines = "\n".join(["junk"] * 3000 + [command(action="emergency_stop", target=None, value=None)])
        send = [program("mosquitto_pub"), "-p", str(broker.port), "-t", f"{ROOT}/commands", "-l"]
        subprocess.run(send, input=lines, text=True, check=True)

    async with station_on(broker, tega) as rig:
        async with office_on(broker) as office:
            await office.online()
        send_burst()  # the loop stands still meanwhile, so all of it is waiting at once
        await eventually(lambda: rig.controller.view().emergency_stop, "the emergency stop")


async def test_without_the_journal_only_an_emergency_stop_is_obeyed(broker, tega, tmp_path):
    (tmp_path / "data").write_text("a file, where the data folder should be")
    async with station_on(broker, tega) as rig, office_on(broker) as office:
        await office.online()
        assert "journal" in (await office.ask(command()))["text"]
        assert (await office.ask(command(id="c2", action="emergency_stop", target=None, value=None)))["done"]
        assert rig.controller.view().emergency_stop


async def test_after_the_broker_restarts_state_is_republished_and_commands_and_subscriptions_work(
    broker, tega
):
    forecasts = []
    async with station_on(broker, tega, subscriptions=[("weather/+", forecasts.append)]) as rig:
        async with office_on(broker) as office:
            await office.online()
        broker.stop()
        await eventually(lambda: "broker-down" in rig.controller.troubles)
        await asyncio.to_thread(broker.start)
        async with office_on(broker) as office:
            await eventually(lambda: office.heard[f"{ROOT}/state"] and office.heard[f"{ROOT}/alarms"])
            assert (await office.ask(command()))["done"]
            await office.client.publish("weather/rain", "[1]")
            await eventually(lambda: forecasts == [b"[1]"] and not rig.controller.troubles)


async def test_a_broker_that_accepts_and_says_nothing_is_given_up_on_and_tried_again(broker, tega):
    ports = set()

    def attempts():
        ours = [
            each
            for each in psutil.Process().net_connections()
            if each.raddr and each.raddr.port == broker.port
        ]
        assert len(ours) <= 1
        ports.update(each.laddr.port for each in ours)
        return len(ports)

    async with station_on(broker, tega, timeout_s=0.5) as rig:
        with broker.frozen():
            await eventually(lambda: attempts() >= 3 and "broker-down" in rig.controller.troubles)
        async with office_on(broker) as office:
            await office.online()


async def test_an_odd_name_is_one_topic_level_and_a_simulation_has_its_own_tree(broker):
    station = edited_station(('name = "Tega"', """name = '手賀 "1", a/b #2 +'"""), ('"P1"', '"１号機"'))
    async with station_on(broker, station, simulated=True), office_on(broker) as office:
        states = await eventually(lambda: office.heard['pumphouse-simulated/手賀 "1", a%2Fb %232 %2B/state'])
    assert "１号機" in states[0]["pumps"]


@pytest.mark.filterwarnings("ignore:unclosed <ssl:ResourceWarning")  # paho, after a failed handshake
async def test_tls_with_a_login_from_the_environment(tmp_path, tega, monkeypatch):
    monkeypatch.setattr(bridge, "FIRST_PAUSE_S", 0.05)
    monkeypatch.setenv("PUMPHOUSE_MQTT_PASSWORD", "wrong")
    with MosquittoServer(tmp_path / "broker", tls=True, login=("tega", "s3cret")) as broker:
        async with station_on(broker, tega) as rig:
            assert "CERTIFICATE" in str(await eventually(lambda: rig.controller.troubles.get("broker-down")))
        async with station_on(broker, tega, username="tega", ca_file=str(broker.certificate)) as rig:
            assert "authorized" in str(await eventually(lambda: rig.controller.troubles.get("broker-down")))
            monkeypatch.setenv("PUMPHOUSE_MQTT_PASSWORD", "s3cret")
            await eventually(lambda: "broker-down" not in rig.controller.troubles)


@pytest.mark.parametrize("turns", range(4))
async def test_stopping_just_as_the_broker_answers_still_stops(broker, tega, tmp_path, turns):
    with Rig(tmp_path, tega) as rig:
        with broker.frozen():
            task = asyncio.create_task(
                MqttBridge(rig.controller, rig.journal, MqttSettings(url=broker.url)).run()
            )
            await asyncio.sleep(0.2)
        time.sleep(0.1)  # noqa: ASYNC251 - the answer must arrive while the loop stands still
        for _ in range(turns):
            await asyncio.sleep(0)
        task.cancel()
        stopped, _ = await asyncio.wait([task], timeout=20)
        task.cancel()
    assert stopped
