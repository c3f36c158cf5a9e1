"""The Hagibis run beside pyswmm, and its cost with ten times the pumps or ten times the flood."""

import json
import math
import os
import subprocess
import sys
import time
from datetime import datetime, timedelta
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from timeit import timeit

from pumphouse.plant.hydraulics import station_hydraulics
from pumphouse.plant.station import load_station
from pumphouse.plant.tables import parse_time, read_series
from pumphouse.sim.batch.flood import recorded_flood
from pumphouse.sim.physics import Weather
from pumphouse.sim.rig import Rig
from tests.support import PUMPHOUSE, edited_text, hagibis_arguments

FLOOR_M = -1.0  # SWMM measures depths up from a node's floor
HOUR_S = 3600


def take_turns(commands, rounds=3):
    """The least wall time of each whole process, and what it printed. Turns even out a machine's drift."""
    least_s, printed = {}, {}
    for _ in range(rounds):
        for name, command in commands.items():
            began_s = time.perf_counter()
            printed[name] = subprocess.run(list(map(str, command)), capture_output=True, check=True).stdout
            least_s[name] = min(least_s.get(name, math.inf), time.perf_counter() - began_s)
    return least_s, printed


def simulate(*arguments):
    return [*PUMPHOUSE, "simulate", *arguments, "--json"]


def scans_s(*stations):
    """The least time of one scan of each station, logic and plant, with every pump delivering."""
    rigs = [Rig(station, Weather.steady(4.0, 7 * len(station.pumps)), lake_m=2.4) for station in stations]
    for rig in rigs:
        rig.run_until(7200)
        assert all(pump.state == "running" for pump in rig.logic.view().pumps.values())
    rounds = [[timeit(partial(rig.step, 0), number=200) / 200 for rig in rigs] for _ in range(5)]
    return [min(times_s) for times_s in zip(*rounds, strict=True)]


def hagibis(station, shared):
    zone, data = station.zone, shared / "data"
    river = read_series(
        data / "mlit_stage_hagibis_201910.csv", "level", column="s303031283302009", unit="m", zone=zone
    )
    rain = read_series(data / "miyagase_rain_hagibis.csv", "rain", unit="mm/h", scale=0.32, zone=zone)
    from_s, to_s = (parse_time(text, zone) for text in ("2019-10-11 09:00", "2019-10-21 09:00"))
    return recorded_flood(station, river=river, water=rain, from_s=from_s, to_s=to_s, lake_m=1.8)


def swmm_model(station, flood):
    pump, lake = station_hydraulics(station)["main"], station.lake
    links = [(f"single{index}", "single") for index in range(6)] + [
        (f"pair{index}", "pair") for index in range(3)
    ]
    end = datetime(2019, 10, 11) + timedelta(seconds=flood.duration_s)
    lines = ["[OPTIONS]", "FLOW_UNITS CMS", "FLOW_ROUTING DYNWAVE", "ROUTING_STEP 1", "VARIABLE_STEP 0"]
    lines += ["START_DATE 10/11/2019", f"END_DATE {end:%m/%d/%Y}", "END_TIME 00:00", "REPORT_STEP 01:00:00"]
    lines += ["[STORAGE]", f"lake {FLOOR_M} 10 {flood.lake_m - FLOOR_M} TABULAR area", "[OUTFALLS]"]
    lines += [f"river{index} {FLOOR_M} TIMESERIES river NO" for index in range(10)]
    lines += [
        "[PUMPS]",
        *(f"{name} lake river{n} {curve} OFF" for n, (name, curve) in enumerate(links, start=1)),
    ]
    lines += [
        "[ORIFICES]",
        "sluice lake river0 SIDE 0 1.0 NO 0",
        "[XSECTIONS]",
        "sluice RECT_CLOSED 1 30 0 0",
    ]
    lines += ["[INFLOWS]", "lake FLOW inflow", "[CURVES]", f"area STORAGE 0 {lake.area_m2[0]}"]
    lines += [
        f"area {level - FLOOR_M} {area}" for level, area in zip(lake.level_m, lake.area_m2, strict=True)
    ]
    for curve, series, paths in (("single", False, 6), ("pair", True, 3)):
        for index, flow in enumerate(reversed(pump.head_m.xs[::4])):
            lift_m = pump.lift_m(flow, series) - station.intake.resistance_s2_m5 * (paths * flow) ** 2
            lines.append(f"{curve} {'' if index else 'PUMP3'} {lift_m} {flow}")
    lines.append("[TIMESERIES]")
    for name, line in (("river", flood.weather.river_m), ("inflow", flood.weather.inflow_m3_s)):
        lines += [f"{name} {s / HOUR_S} {line(s)}" for s in range(0, int(flood.duration_s) + 1, 900)]
    return "\n".join(lines) + "\n"


def write_record(path, flood, *, repeats=1, inflow_scale=1):
    """The same flood, end to end."""
    weather, period_s = flood.weather, int(flood.duration_s)
    rows = (
        f"{s},{weather.river_m(s % period_s):.3f},{inflow_scale * weather.inflow_m3_s(s % period_s):.3f}"
        for s in range(0, repeats * period_s + 1, HOUR_S // 2)
    )
    path.write_text("\n".join(["time_s,level_m,inflow_m3_s", *rows]))
    return ["--river", path, "--inflow", path, "--lake", flood.lake_m]


def ten_tegas(path):
    """Ten times the pumps, and ten times the lake, intake, sluice and vacuum to go with them."""
    pairs = "".join(
        f'[[pairs]]\nname = "G{n}"\npumps = ["G{n}a", "G{n}b"]\ntype = "main"\n' for n in range(27)
    )
    path.write_text(
        edited_text(
            ("[4.5e6, 5.6e6, 6.5e6, 11.6e6, 22e6, 29e6]", "[45e6, 56e6, 65e6, 116e6, 220e6, 290e6]"),
            ("at_flow_m3_s = 40", "at_flow_m3_s = 400"),
            ("effective_area_m2 = 30", "effective_area_m2 = 300"),
            ("start_step_m = 0.04", "start_step_m = 0.004"),
            ("stop_step_m = 0.02", "stop_step_m = 0.002"),
            ("displacement_m3_min = 15", "displacement_m3_min = 150"),
            append=pairs,
        )
    )
    return ["--station", path]


def main():
    if "PUMPHOUSE_SHARED" not in os.environ:
        sys.exit("PUMPHOUSE_SHARED must name the folder that holds the flood's records")
    shared, station = Path(os.environ["PUMPHOUSE_SHARED"]), load_station()
    flood = hagibis(station, shared)
    with TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "tega.inp").write_text(swmm_model(station, flood))
        larger = ten_tegas(folder / "ten.toml")
        seconds, printed = take_turns(
            {
                "hagibis": simulate(*hagibis_arguments(shared)),
                "swmm": [sys.executable, "-m", "tests.benchmarks.swmm_peer", folder / "tega.inp"],
                "A flood ten times as long": simulate(*write_record(folder / "a.csv", flood, repeats=10)),
                "60 pumps": simulate(*larger, *write_record(folder / "b.csv", flood, inflow_scale=10)),
            }
        )
        six_s, sixty_s = scans_s(station, load_station(larger[1]))
    peer_s, peer_m = seconds.pop("swmm"), float(printed.pop("swmm").split()[-1])
    results = {name: json.loads(text) for name, text in printed.items()}
    assert not any(result["violations"] for result in results.values())
    ours_s = seconds.pop("hagibis")
    print(f"Hagibis, whole process: {ours_s:.2f} s, peak {results['hagibis']['peak_lake_m']:.3f} m")
    print(f"  pyswmm at 1 s: {peer_s:.2f} s, peak {peer_m:.3f} m; {peer_s / ours_s:.1f}x as fast (target: 3)")
    for name, each_s in seconds.items():
        ratio = f"{each_s / ours_s:.1f}x the Hagibis run (target: at most 11)"
        print(f"{name}: {each_s:.2f} s, {results[name]['starts']} starts, {ratio}")
    print(
        f"One scan of 60 pumps: {1e3 * sixty_s:.2f} ms, {sixty_s / six_s:.1f}x that of 6 (target: at most 11)"
    )


if __name__ == "__main__":
    main()
