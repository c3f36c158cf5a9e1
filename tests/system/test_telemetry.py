"""`run` as a real process, with a real plant, database and broker around it."""

import asyncio
from collections import Counter

import aiomqtt

from pumphouse.controller.history.queries import History
from tests.servers import PATIENCE_S, InfluxServer, MosquittoServer, wait_for
from tests.system.processes import Site, running_controller


def journalled(history, to_s):
    """By time in milliseconds."""
    points = {
        "station": [(at_s, lake_m) for at_s, (lake_m,) in history.rows(["station.lake_m"], to_s=to_s)],
        "pump": [
            (at_s, state)
            for at_s, states in history.rows([f"P{number}.state" for number in range(1, 7)], to_s=to_s)
            for state in states
        ],
        "signal": [(change.wall_s, change.tag) for change in history.changes(to_s=to_s)],
        "step,alarm,trip,command,event": [
            (entry.wall_s, str(entry.event.text)) for entry in history.iter_events(to_s=to_s)
        ],
    }
    return {
        name: Counter((round(at_s * 1000), value) for at_s, value in each) for name, each in points.items()
    }


def forwarded(influx, to_s):
    columns = {
        "station": "lake_m",
        "pump": "state",
        "signal": "signal",
        "step,alarm,trip,command,event": "text",
    }
    return {
        name: Counter(
            (row["time"], row[column])
            for row in influx.query(f"SELECT * FROM {name} WHERE time < {round(to_s * 1000)}ms", epoch="ms")
        )
        for name, column in columns.items()
    }


def test_after_an_outage_and_a_kill_every_journalled_point_is_in_influxdb_exactly_once(tmp_path):
    history = History(tmp_path / "data" / "journal.sqlite")

    def samples():
        return len(list(history.rows([])))

    with (
        InfluxServer(tmp_path / "influx") as influx,
        Site(tmp_path, ("watchdog_s = 20", "watchdog_s = 60")) as site,
    ):
        with running_controller(tmp_path, site.port, "--influx-url", influx.url):
            wait_for(lambda: influx.query("SELECT lake_m FROM station"), "the first points")
            influx.stop()
            before_outage = samples()
            site.force("bilge.high", True)
            wait_for(
                lambda: history.events(kinds=["alarm"], search="bilge") and samples() > before_outage + 2
            )
        before_restart = samples()
        influx.start()
        assert len(influx.query("SELECT * FROM station")) < before_restart
        with running_controller(tmp_path, site.port, "--influx-url", influx.url) as controller:
            wait_for(lambda: samples() > before_restart + 1)
            to_s = history.span()[1]
            wait_for(lambda: influx.query(f"SELECT * FROM health WHERE time > {round(to_s * 1000)}ms"))
            wait_for(lambda: forwarded(influx, to_s) == journalled(history, to_s), "the backlog")
    assert all(journalled(history, to_s).values())
    assert "Traceback" not in controller.output


async def test_a_killed_controller_is_shown_offline_by_its_will(tmp_path):
    with MosquittoServer(tmp_path / "broker") as broker, Site(tmp_path) as site:
        async with aiomqtt.Client("127.0.0.1", broker.port) as client, asyncio.timeout(PATIENCE_S):
            await client.subscribe("pumphouse-simulated/Tega/online")
            with running_controller(tmp_path, site.port, "--mqtt-url", broker.url):
                assert (await anext(client.messages)).payload == b"true"
            assert (await anext(client.messages)).payload == b"false"
