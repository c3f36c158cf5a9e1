"""Draining a backlog, scans while the servers hang, and trends of an hour and of a month."""

import asyncio
import statistics
import time
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

from pumphouse.controller.history.database import newest_id, reading
from pumphouse.controller.history.forwarder import InfluxForwarder
from pumphouse.controller.history.influx import MAX_LINES
from pumphouse.controller.history.lines import lines_between
from pumphouse.controller.history.queries import History
from pumphouse.controller.history.sender import Sender
from pumphouse.controller.mqtt.bridge import MqttBridge
from pumphouse.plant.station import load_station
from pumphouse.plant.station.telemetry import InfluxSettings, MqttSettings
from tests.controller.history.rig import START_S, Rig, record_flood, running
from tests.servers import InfluxServer, MosquittoServer

BACKLOG_S = 2 * 3600
MONTH_S = 30 * 86_400
SCANS = 60


def seconds_for(work):
    began_s = time.perf_counter()
    work()
    return time.perf_counter() - began_s


def drain(path, station, influx):
    with reading(path) as database:
        lines = lines_between(database, 0, newest_id(database))
    bodies = ["\n".join(lines[at : at + MAX_LINES]).encode() for at in range(0, len(lines), MAX_LINES)]

    def forward(database):
        with closing(
            Sender(path, InfluxSettings(url=influx.url, database=database), len(station.pumps))
        ) as sender:
            while sender.backlog:
                sender.send_some()

    def post(database):
        for body in bodies:
            influx.post(f"/write?db={database}", body)

    times_s = {forward: [], post: []}
    for work in (forward, post) * 3:
        influx.query("CREATE DATABASE backlog")
        times_s[work].append(seconds_for(lambda work=work: work("backlog")))
        assert influx.query("SELECT count(lake_m) FROM station", "backlog")[0]["count"] == BACKLOG_S
        influx.query("DROP DATABASE backlog")
    ours, peer = (len(lines) / min(each) for each in times_s.values())
    print(
        f"backlog: {ours:,.0f} lines/s; prebuilt lines posted: {peer:,.0f}; "
        f"ratio {ours / peer:.2f} (at least 0.5)"
    )


async def scan_times_ms(rig):
    """From when each scan was due until its observers had finished; and the share of a core used."""
    times_ms, period_s = [], rig.controller.station.control.scan_s
    due_s, cpu_s = time.monotonic(), time.process_time()
    for _ in range(SCANS):
        due_s += period_s
        await asyncio.sleep(due_s - time.monotonic())
        rig.clock.advance(period_s)
        await rig.controller.scan_once()
        times_ms.append(1000 * (time.monotonic() - due_s))
    return times_ms, (time.process_time() - cpu_s) / (SCANS * period_s)


async def scans(folder, station, influx, broker):
    results = {}
    with Rig(folder, station, time.time()) as rig:
        results["no servers"] = await scan_times_ms(rig)
        forwarder = InfluxForwarder(rig.controller, rig.journal, InfluxSettings(url=influx.url, timeout_s=2))
        bridge = MqttBridge(rig.controller, rig.journal, MqttSettings(url=broker.url, timeout_s=2))
        async with running(forwarder.run(), bridge.run()):
            await asyncio.sleep(2)
            results["both answering"] = await scan_times_ms(rig)
            with influx.frozen(), broker.frozen():
                results["both hanging"] = await scan_times_ms(rig)
    peer_ms = statistics.median(results["no servers"][0])
    for name, (times_ms, core) in results.items():
        median_ms = statistics.median(times_ms)
        print(
            f"scan, {name}: median {median_ms:.2f} ms, {median_ms / peer_ms:.2f} of that with no servers "
            f"(about 1); worst {max(times_ms):.1f} ms (under 100); {core:.1%} of a core"
        )


def trends(hour, month):
    names = ["station.lake_m", "station.river_m", "P1.flow_m3_s"]
    hour_s, month_s = (
        min(seconds_for(lambda h=history, s=span_s: h.trend(names, START_S, START_S + s)) for _ in range(3))
        for history, span_s in ((hour, 3600), (month, MONTH_S))
    )
    print(
        f"trend of a month: {month_s * 1000:.0f} ms; of an hour: {hour_s * 1000:.0f} ms; "
        f"ratio {month_s / hour_s:.1f} (about 1)"
    )


def main():
    station = load_station()
    with TemporaryDirectory() as name:
        folder = Path(name)
        record_flood(folder / "hours", station, range(BACKLOG_S))
        record_flood(
            folder / "month", station, range(0, MONTH_S, 1800)
        )  # fills every summary that its trend reads
        hours = History(folder / "hours")
        month_mb = hours.path.stat().st_size * MONTH_S / BACKLOG_S / 2**20
        print(
            f"30 days of six noisy pumps: {month_mb:.0f} MB; the default bound: {station.journal.max_mb} MB"
        )
        trends(hours, History(folder / "month"))
        with InfluxServer(folder / "influx") as influx, MosquittoServer(folder / "broker") as broker:
            drain(hours.path, station, influx)
            asyncio.run(scans(folder / "live", station, influx, broker))


if __name__ == "__main__":
    main()
