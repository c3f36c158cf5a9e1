"""The real `run` process with six pumps delivering: its start, its appetite, and how fast it trips."""

import math
import os
import random
import socket
import threading
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import psutil

from tests.servers import PATIENCE_S, InfluxServer, MosquittoServer, wait_for
from tests.system.processes import Site, operator_token, running_controller

STEADY_S, TRIPPING_S = 10, 25
FREQUENT_STARTS = ("starts_per_hour = 3", "starts_per_hour = 60")


@contextmanager
def timed_start(folder, site, *options):
    """The controller, and the time from its launch until it reports its first scan to systemd."""
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as systemd:
        systemd.bind(str(folder / f"notify-{time.monotonic_ns()}"))
        systemd.settimeout(PATIENCE_S)
        environment, began_s = os.environ | {"NOTIFY_SOCKET": systemd.getsockname()}, time.monotonic()
        with running_controller(folder, site.port, *options, env=environment) as controller:
            systemd.recv(100)
            yield controller, time.monotonic() - began_s


def appetite(controller):
    process = psutil.Process(controller.popen.pid)
    return process.cpu_percent(STEADY_S), process.memory_info().rss / 1e6


@contextmanager
def busy_console(controller, token):
    """Each page is asked for twenty times a second."""
    done, now_s = threading.Event(), time.time()
    trend = f"/api/trend?names=station.lake_m,P1.flow_m3_s&from_s={now_s - 3600}&to_s={now_s + 60}"

    def browse(path):
        while not done.wait(0.05):
            status, text = controller.request(path, token=token)
            assert status in (200, 429), text

    browsers = [
        threading.Thread(target=browse, args=(path,)) for path in ("/api/state", "/api/events", trend)
    ]
    for browser in browsers:
        browser.start()
    try:
        yield
    finally:
        done.set()
        for browser in browsers:
            browser.join()


def trip_delays_s(site, controller, token):
    """From a motor's protection relay opening to its output dropping, both at the rack's terminals."""
    delays_s, chance, end_s = [], random.Random(1), time.monotonic() + TRIPPING_S
    while time.monotonic() < end_s:
        time.sleep(chance.uniform(0, 0.2))
        running = [name for name in site.plant.station.pumps if site.outputs[f"{name}.motor.run"]]
        if running:
            name, tripped_s = chance.choice(running), time.monotonic()
            site.force(f"{name}.motor.ok", False)
            tag = f"{name}.motor.run"
            dropped = wait_for(
                lambda tag=tag, since_s=tripped_s: [
                    at_s
                    for at_s, changed, on in site.changes
                    if (changed, on) == (tag, False) and at_s > since_s
                ]
            )
            delays_s.append(dropped[0] - tripped_s)
            site.force(f"{name}.motor.ok", True)
            site.wait_for_writes(4)
            controller.request("/api/commands", {"action": "reset"}, token)
    return sorted(delays_s)


def main():
    with ExitStack() as stack:
        folder = Path(stack.enter_context(TemporaryDirectory()))
        token = operator_token(folder / "data")
        site = stack.enter_context(Site(folder, FREQUENT_STARTS, lake_m=2.5))
        influx = stack.enter_context(InfluxServer(folder / "influx"))
        broker = stack.enter_context(MosquittoServer(folder / "broker"))
        telemetry = ("--influx-url", influx.url, "--mqtt-url", broker.url)
        with timed_start(folder, site, *telemetry) as (controller, first_start_s):
            wait_for(
                lambda: all(pump["state"] == "running" for pump in controller.state(token)["pumps"].values())
            )
            cpu_percent, memory_mb = appetite(controller)
        with (
            timed_start(folder, site, *telemetry) as (controller, restart_s),
            busy_console(controller, token),
        ):
            delays_s = trip_delays_s(site, controller, token)
        assert influx.query("SELECT count(lake_m) FROM station")

    scan_s, watchdog_s = site.plant.station.control.scan_s, site.plant.station.io.watchdog_s
    p99_s = delays_s[math.ceil(0.99 * len(delays_s)) - 1]
    print("The service, with InfluxDB and MQTT on")
    for what, start_s in (("first start", first_start_s), ("restart after a kill", restart_s)):
        share = f"{start_s / watchdog_s:.3f} of the watchdog"
        print(f"  {what} to first scan: {start_s:.2f} s, {share} (target: 0.1)")
    print(f"  six pumps running: {cpu_percent:.1f}% of a core (target: 5), {memory_mb:.0f} MB (target: 120)")
    p99 = f"p99 of {len(delays_s)} is {1000 * p99_s:.0f} ms, {p99_s / scan_s:.2f} scans"
    print(f"  trip to output drop, console busy: {p99} (target: 2)")


if __name__ == "__main__":
    main()
