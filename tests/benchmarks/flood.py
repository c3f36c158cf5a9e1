"""The Hagibis run beside pyswmm, and its cost with ten times the pumps or ten times the flood."""

import json
import os
import subprocess
import sys
import time
from datetime import datetime, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

from pumphouse.plant.hydraulics import station_hydraulics
from pumphouse.plant.station import load_station
from pumphouse.plant.tables import parse_time, read_series
from pumphouse.sim.batch.flood import recorded_flood
from tests.support import PUMPHOUSE, edited_text, hagibis_arguments

FLOOR_M = -1.0  # SWMM measures depths up from a node's floor
HOUR_S = 3600


def whole_process(*command, repeats=3):
    """The least wall time of several runs, and what the command printed."""
    times_s = []
    for _ in range(repeats):
        began_s = time.perf_counter()
        printed = subprocess.run([str(part) for part in command], capture_output=True, check=True).stdout
        times_s.append(time.perf_counter() - began_s)
    return min(times_s), printed.decode()


def simulate(*arguments):
    seconds, printed = whole_process(*PUMPHOUSE, "simulate", *arguments, "--json")
    result = json.loads(printed)
    assert not result["violations"], result["violations"]
    return seconds, result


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
        ours_s, result = simulate(*hagibis_arguments(shared))
        peer_s, peak_m = whole_process(
            sys.executable, "-m", "tests.benchmarks.swmm_peer", folder / "tega.inp"
        )
        print(f"Hagibis, whole process: {ours_s:.2f} s, peak {result['peak_lake_m']:.3f} m")
        print(f"  pyswmm at 1 s: {peer_s:.2f} s, peak {float(peak_m.split()[-1]):.3f} m")
        print(f"  {peer_s / ours_s:.1f} times as fast (target: 3)")
        for what, arguments in (
            (
                "60 pumps",
                [*ten_tegas(folder / "ten.toml"), *write_record(folder / "a.csv", flood, inflow_scale=10)],
            ),
            ("a flood ten times as long", write_record(folder / "b.csv", flood, repeats=10)),
        ):
            seconds, result = simulate(*arguments)
            ratio = f"{seconds / ours_s:.1f} times the Hagibis run (target: at most 11)"
            print(f"{what}: {seconds:.2f} s, {result['starts']} starts, {ratio}")


if __name__ == "__main__":
    main()
